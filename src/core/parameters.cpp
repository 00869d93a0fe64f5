#include "core/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {

Parameters::Parameters(const Input& input, Mode mode) : input_(input), mode_(mode) {
    open(&input.root(), "");
}

Section::Table* Parameters::open(const Value* given, std::string prefix) {
    for (Section::Table& table : tables_) {
        if (table.prefix == prefix) {
            return &table;
        }
    }
    constexpr std::size_t usual_keys = 16;
    Section::Table& table = tables_.emplace_back(Section::Table{given, std::move(prefix)});
    table.known_keys.reserve(usual_keys);
    return &table;
}

std::string Parameters::origin(const Section::Table& table, std::string_view key,
                               const Value* given) const {
    if (given != nullptr && given->line == 0) {
        return fmt::format("{} (command line): {}{}", input_.name(), table.prefix, key);
    }
    const Value* located = given != nullptr ? given : table.given;
    if (located == nullptr || located->line == 0 || located == &input_.root()) {
        return fmt::format("{}: {}{}", input_.name(), table.prefix, key);
    }
    return fmt::format("{}:{}: {}{}", input_.name(), located->line, table.prefix, key);
}

void Parameters::refuse_unknown(const Section::Table& table, const Value& entry) const {
    const std::string where = origin(table, entry.key, &entry);
    if (table.known_keys.empty()) {
        throw InputError(where + ": unknown key");
    }
    const std::string nearest = nearest_word(entry.key, table.known_keys);
    if (same_ignoring_case(nearest, entry.key)) {
        throw InputError(where + ": given twice, in different letter case");
    }
    for (const Section::Table& other : tables_) {
        if (std::count(other.known_keys.begin(), other.known_keys.end(), entry.key) > 0) {
            throw InputError(fmt::format(
                "{}: unknown key here; did you mean '{}{}'? The nearest in this table is '{}'",
                where, other.prefix, entry.key, nearest));
        }
    }
    throw InputError(
        fmt::format("{}: unknown key; did you mean '{}{}'?", where, table.prefix, nearest));
}

void Parameters::finish() const {
    for (const Section::Table& table : tables_) {
        if (table.given == nullptr) {
            continue;
        }
        for (const Value& entry : table.given->children) {
            const auto claims_it = [&](const std::string& key) {
                return key.size() == entry.key.size() && table.given->find(key) == &entry;
            };
            if (std::none_of(table.known_keys.begin(), table.known_keys.end(), claims_it)) {
                refuse_unknown(table, entry);
            }
        }
    }
    if (!first_failure_.empty()) {
        throw InputError(first_failure_);
    }
}

}  // namespace morphogen
