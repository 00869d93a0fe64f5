#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace morphogen {

/// One node of an input: a scalar, or a list or table of further values in the order written.
struct Value {
    struct Table {};
    struct List {};
    using Content = std::variant<Table, List, bool, std::int64_t, double, std::string>;

    Content content;
    std::vector<Value> children{};
    std::string key{};  ///< its name in the table that holds it
    int line = 0;       ///< in the input file; 0 if it was set from outside

    bool is_table() const { return std::holds_alternative<Table>(content); }
    bool is_list() const { return std::holds_alternative<List>(content); }
    bool is_list_of_tables() const;

    /// The entry of that name; failing that, one that differs in letter case only; or null.
    const Value* find(std::string_view name) const;

    /// As it would stand to the right of "=" in TOML.
    std::string to_toml() const;
};

/// Quotes a key if TOML needs that.
std::string toml_key(std::string_view key);

/// A whole TOML document.
std::string toml_document(const Value& table);

}  // namespace morphogen
