#include "core/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/text.hpp"

namespace morphogen {
namespace {

std::string in_quotes(std::string_view text) {
    std::string result = "\"";
    for (const char letter : text) {
        const auto code = static_cast<unsigned char>(letter);
        if (letter == '"' || letter == '\\') {
            result += {'\\', letter};
        } else if (code < 0x20 || code == 0x7F) {
            result += fmt::format("\\u{:04X}", code);
        } else {
            result += letter;
        }
    }
    return result + '"';
}

std::string scalar_to_toml(const Value::Content& content) {
    if (const auto* flag = std::get_if<bool>(&content)) {
        return *flag ? "true" : "false";
    }
    if (const auto* whole = std::get_if<std::int64_t>(&content)) {
        return std::to_string(*whole);
    }
    if (const auto* real = std::get_if<double>(&content)) {
        return format_number(*real);
    }
    return in_quotes(std::get<std::string>(content));
}

void append_table(std::string& document, const Value& table, const std::string& prefix) {
    for (const Value& entry : table.children) {
        if (!entry.is_table() && !entry.is_list_of_tables()) {
            document += fmt::format("{} = {}\n", toml_key(entry.key), entry.to_toml());
        }
    }
    for (const Value& entry : table.children) {
        const std::string path = prefix + toml_key(entry.key);
        if (entry.is_table()) {
            const bool holds_only_tables =
                !entry.children.empty() &&
                std::all_of(entry.children.begin(), entry.children.end(),
                            [](const Value& child) { return child.is_table(); });
            document += holds_only_tables ? "" : fmt::format("\n[{}]\n", path);
            append_table(document, entry, path + '.');
        } else if (entry.is_list_of_tables()) {
            for (const Value& element : entry.children) {
                document += fmt::format("\n[[{}]]\n", path);
                append_table(document, element, path + '.');
            }
        }
    }
}

}  // namespace

bool Value::is_list_of_tables() const {
    return is_list() && !children.empty() &&
           std::all_of(children.begin(), children.end(),
                       [](const Value& child) { return child.is_table(); });
}

const Value* Value::find(std::string_view name) const {
    const Value* near_match = nullptr;
    for (const Value& child : children) {
        if (child.key.size() != name.size()) {
            continue;
        }
        if (child.key == name) {
            return &child;
        }
        if (near_match == nullptr && same_ignoring_case(child.key, name)) {
            near_match = &child;
        }
    }
    return near_match;
}

std::string Value::to_toml() const {
    if (!is_table() && !is_list()) {
        return scalar_to_toml(content);
    }
    std::vector<std::string> items;
    items.reserve(children.size());
    for (const Value& child : children) {
        items.push_back((is_table() ? toml_key(child.key) + " = " : "") + child.to_toml());
    }
    return is_table() ? "{" + joined(items) + "}" : "[" + joined(items) + "]";
}

std::string toml_key(std::string_view key) {
    const bool bare = !key.empty() && std::all_of(key.begin(), key.end(), [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
    });
    return bare ? std::string(key) : in_quotes(key);
}

std::string toml_document(const Value& table) {
    std::string document;
    append_table(document, table, "");
    return document;
}

}  // namespace morphogen
