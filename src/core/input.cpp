#include "core/input.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <optional>
#include <sstream>

#include "core/communicator.hpp"
#include "core/error.hpp"
#include "core/expression/tokens.hpp"
#include "core/text.hpp"
#include "core/text_file.hpp"

namespace morphogen {
namespace {

/// Of a dotted key's parts, and of brackets. Reading is recursive, and the stack is finite.
constexpr int deepest_nesting = 32;

Value convert(const toml::node& node, bool from_file) {
    Value value;
    value.line = from_file ? static_cast<int>(node.source().begin.line) : 0;
    if (const auto* table = node.as_table()) {
        for (const auto& [key, child] : *table) {
            value.children.push_back(convert(child, from_file));
            value.children.back().key = key.str();
        }
        // toml++ sorts by key, but the order written matters to people.
        std::stable_sort(
            value.children.begin(), value.children.end(),
            [](const auto& first, const auto& second) { return first.line < second.line; });
    } else if (const auto* list = node.as_array()) {
        value.content = Value::List{};
        for (const auto& child : *list) {
            value.children.push_back(convert(child, from_file));
        }
    } else if (node.is_boolean()) {
        value.content = node.as_boolean()->get();
    } else if (node.is_integer()) {
        value.content = node.as_integer()->get();
    } else if (node.is_floating_point()) {
        value.content = node.as_floating_point()->get();
    } else {
        value.content = node.value_or(std::string("a date or time"));
    }
    return value;
}

std::string line_of(std::string_view text, std::size_t number) {
    std::istringstream lines{std::string(text)};
    std::string line;
    for (std::size_t count = 0; count < number; ++count) {
        if (!std::getline(lines, line)) {
            return "";
        }
    }
    return std::string(trimmed(line).substr(0, 100));
}

/// Names the slips that a TOML parser describes poorly.
std::string_view syntax_hint(std::string_view line) {
    line = trimmed(line.substr(0, line.find('#')));
    for (const std::string_view quote : {"“", "”", "‘", "’"}) {
        if (line.find(quote) != std::string_view::npos) {
            return "; use straight quotes, not curly ones";
        }
    }
    if (line.find("−") != std::string_view::npos || line.find("–") != std::string_view::npos) {
        return "; use a plain minus sign";
    }
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos || line.find_first_of("\"'[{") != std::string_view::npos) {
        return "";
    }
    std::string right_side(trimmed(line.substr(equals + 1)));
    std::replace(right_side.begin(), right_side.end(), ',', '.');
    if (parse_number(right_side)) {
        return "; write a number like 0.5 or 1e5, with a digit on each side of a decimal point";
    }
    return right_side.empty() ? "" : "; words and expressions need quotes";
}

/// Of the comment, quoted text, word or single sign that TOML text starts with.
std::size_t length_of_first_piece(std::string_view toml) {
    if (toml.starts_with('#')) {
        return toml.find('\n');
    }
    for (const std::string_view quote : {R"(""")", "'''", R"(")", "'"}) {
        if (toml.starts_with(quote)) {
            std::size_t at = quote.size();
            while (at < toml.size() && !toml.substr(at).starts_with(quote)) {
                at += toml[at] == '\\' && quote[0] == '"' ? 2 : 1;
            }
            return toml.find_first_not_of(quote[0], at);
        }
    }
    return std::max<std::size_t>(toml.find_first_of(" \t\r\n.=[]{},#\"'"), 1);
}

/// The first line on which a key has too many parts or brackets go too deep; 0 if there is none.
std::ptrdiff_t line_nested_too_deeply(const std::string_view whole) {
    int brackets = 0;
    int dots = 0;
    for (std::string_view toml = whole; !toml.empty();) {
        const char first = toml.front();
        brackets += first == '[' || first == '{' ? 1 : 0;
        brackets -= first == ']' || first == '}' ? 1 : 0;
        const bool ends_key = first == '=' || first == ']';
        if (brackets > deepest_nesting || (ends_key && dots >= deepest_nesting)) {
            return 1 + std::count(whole.data(), toml.data(), '\n');
        }
        dots = ends_key || first == ',' || first == '\n' ? 0 : dots + (first == '.' ? 1 : 0);
        toml.remove_prefix(std::min(toml.size(), length_of_first_piece(toml)));
    }
    return 0;
}

/// TOML wants quotes around a key with a Greek letter. This adds them, so that `α = 1` works.
toml::table parse_toml(std::string_view toml) {
    std::string quoted;
    while (!toml.empty()) {
        const std::string_view piece = toml.substr(0, length_of_first_piece(toml));
        toml.remove_prefix(piece.size());
        const bool is_greek_key =
            std::ranges::any_of(piece, continues_a_character) && is_one_name(piece) &&
            trimmed(toml).substr(0, 1).find_first_of("=.]") != std::string_view::npos;
        quoted += is_greek_key ? fmt::format("\"{}\"", piece) : std::string(piece);
    }
    return toml::parse(quoted);
}

std::vector<std::string> split_key(std::string_view key) {
    std::vector<std::string> parts(1);
    for (const char letter : key) {
        if (letter == '.' || letter == '[') {
            parts.emplace_back();
        } else if (letter != ']' && letter != ' ') {
            parts.back() += letter;
        }
    }
    return parts;
}

std::optional<std::size_t> parse_index(const std::string& text) {
    std::size_t index = 0;
    const char* end = text.data() + text.size();
    const auto [stopped_at, error] = std::from_chars(text.data(), end, index);
    return error == std::errc() && stopped_at == end ? std::optional(index) : std::nullopt;
}

/// Steps one level down, creating what is missing.
Value& child_for(Value& parent, const std::string& part, Input::Case letter_case) {
    if (part.empty()) {
        throw InputError("a part of the key is empty");
    }
    const auto index = parse_index(part);
    if (index && parent.is_table() && parent.children.empty()) {
        parent.content = Value::List{};
    }
    if (parent.is_list()) {
        if (!index || *index > parent.children.size()) {
            throw InputError(
                fmt::format("'{0}' is a list of {1}; give an index from 0, as in {0}[0]",
                            parent.key, parent.children.size()));
        }
        parent.children.resize(std::max(parent.children.size(), *index + 1));
        return parent.children[*index];
    }
    if (!parent.is_table()) {
        throw InputError(fmt::format("'{}' is a single value, with no keys inside", parent.key));
    }
    const Value* found = parent.find(part);
    if (found != nullptr && (letter_case == Input::Case::any || found->key == part)) {
        return parent.children[found - parent.children.data()];
    }
    return parent.children.emplace_back(Value{.content = Value::Table{}, .key = part});
}

}  // namespace

Input Input::from_file(const std::filesystem::path& path, const Communicator& ranks) {
    std::string text;
    ranks.on_root([&] { text = read_text_file(path); });
    ranks.broadcast(text);
    return from_text(text, path.string());
}

Input Input::from_text(std::string_view toml, std::string name) {
    Input input;
    input.name_ = std::move(name);
    if (const auto line = line_nested_too_deeply(toml); line > 0) {
        throw InputError(fmt::format("{}:{}: `{}` is nested more than {} deep", input.name_, line,
                                     line_of(toml, line), deepest_nesting));
    }
    try {
        input.root_ = convert(parse_toml(toml), true);
    } catch (const toml::parse_error& error) {
        const std::string line = line_of(toml, error.source().begin.line);
        throw InputError(fmt::format("{}:{}: not valid TOML at `{}`: {}{}", input.name_,
                                     error.source().begin.line, line, error.description(),
                                     syntax_hint(line)));
    }
    return input;
}

void Input::set(std::string_view key, Value value, Case letter_case) {
    Value* target = &root_;
    try {
        const std::vector<std::string> parts = split_key(key);
        if (parts.size() > deepest_nesting) {
            throw InputError(fmt::format("it is nested more than {} deep", deepest_nesting));
        }
        for (const std::string& part : parts) {
            target = &child_for(*target, part, letter_case);
        }
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: cannot set {}: {}", name_, key, error.what()));
    }
    value.key = target->key;
    *target = std::move(value);
}

std::string Input::spelling_of(std::string_view key) const {
    std::string spelling;
    const Value* found = &root_;
    for (std::string& part : split_key(key)) {
        found = found != nullptr ? found->find(part) : nullptr;
        std::ranges::transform(part, part.begin(),
                               [](unsigned char letter) { return std::tolower(letter); });
        spelling += (spelling.empty() ? "" : ".") + (found != nullptr ? found->key : part);
    }
    return spelling;
}

void Input::find_files_in(std::filesystem::path folder, std::string_view key) {
    folders_.emplace_back(key, std::move(folder));
}

std::filesystem::path Input::folder_of(std::string_view key, const Value& given) const {
    for (const auto& [outer, folder] : folders_) {
        if (is_within(key, outer, *this)) {
            return folder;
        }
    }
    return given.line > 0 ? std::filesystem::path(name_).parent_path() : "";
}

void Input::apply(std::string_view assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) {
        throw InputError(fmt::format("--set {}: expected KEY=VALUE", assignment));
    }
    set(trimmed(assignment.substr(0, equals)), parse_value(assignment.substr(equals + 1)));
}

bool is_within(std::string_view key, std::string_view outer, const Input& input) {
    return (input.spelling_of(key) + '.').starts_with(input.spelling_of(outer) + '.');
}

Value parse_value(std::string_view text) {
    text = trimmed(text);
    if (line_nested_too_deeply(text) > 0) {
        return {std::string(text)};
    }
    try {
        const toml::table parsed = parse_toml(fmt::format("value = {}", text));
        if (parsed.size() == 1) {
            return convert(*parsed.get("value"), false);
        }
    } catch (const toml::parse_error&) {
        // Not TOML, so it is text.
    }
    return {std::string(text)};
}

}  // namespace morphogen
