#pragma once

#include <functional>
#include <type_traits>
#include <vector>

#include "core/state.hpp"

// For a small model of which every rank holds the whole, as a list of records such as nodes.

namespace morphogen {

/// One number of each record: `column(nodes, &Node::x)`.
template <class T = double, class Records, class Getter>
std::vector<T> column(const Records& records, Getter getter) {
    std::vector<T> values;
    values.reserve(records.size());
    for (const auto& record : records) {
        values.push_back(static_cast<T>(std::invoke(getter, record)));
    }
    return values;
}

/// `Record::for_each_column(visit)` must call `visit(name, &Record::member)` for each member to
/// keep.
template <class Record>
void save_records(const std::vector<Record>& records, StateWriter& state) {
    Record::for_each_column([&]<class T>(const char* name, T Record::*member) {
        state.write(name, Array::own(column<T>(records, member)), Replicated{});
    });
}

template <class Record>
std::vector<Record> load_records(StateReader& state) {
    std::vector<Record> records;
    Record::for_each_column([&]<class T>(const char* name, T Record::*member) {
        const std::vector<T> values = state.read_replicated<T>(name);
        records.resize(values.size());
        for (std::size_t index = 0; index < values.size(); ++index) {
            records[index].*member = values[index];
        }
    });
    return records;
}

}  // namespace morphogen
