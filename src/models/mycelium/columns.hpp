#pragma once

// Stores records one member at a time, so that a checkpoint does not depend on their layout.

#include <cstring>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/state.hpp"
#include "core/vector3.hpp"

namespace morphogen::mycelium {

template <class Member>
using NumberIn = std::conditional_t<std::is_same_v<Member, Vector3>, double, Member>;

template <class Member>
constexpr std::int64_t numbers_in = std::is_same_v<Member, Vector3> ? 3 : 1;

template <class Records, class Record, class Member>
Array column_of(const Records& records, Member Record::*member) {
    std::vector<NumberIn<Member>> numbers(records.size() * numbers_in<Member>);
    auto* next = numbers.data();
    for (const Record& record : records) {
        std::memcpy(next, &(record.*member), sizeof(Member));
        next += numbers_in<Member>;
    }
    return Array::own(std::move(numbers));
}

/// `rows` says where the records belong, and is given the member's width here.
template <class Records, class Record, class Member>
void save_column(StateWriter& state, const std::string& name, const Records& records,
                 Member Record::*member, Rows rows) {
    rows.columns = numbers_in<Member>;
    state.write(name, column_of(records, member), rows);
}

template <class Records, class Record, class Member>
void load_column(StateReader& state, const std::string& name, Records& records,
                 Member Record::*member, Rows rows) {
    rows.columns = numbers_in<Member>;
    std::vector<NumberIn<Member>> numbers(rows.ids.size() * numbers_in<Member>);
    state.read(name, std::span(numbers), rows);
    records.resize(rows.ids.size());
    const auto* next = numbers.data();
    for (Record& record : records) {
        std::memcpy(static_cast<void*>(&(record.*member)), next, sizeof(Member));
        next += numbers_in<Member>;
    }
}

}  // namespace morphogen::mycelium
