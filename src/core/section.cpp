#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.hpp"
#include "core/parameters.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

/// Of one table's keys, and of the tables in one list. Reading takes as long as their count
/// squared.
constexpr std::size_t most_entries = 10'000;

template <class Number>
constexpr bool is_whole = std::is_integral_v<Number>;

/// Takes numbers however they were written: 100000, 1e5 or "100000".
template <class Number>
std::optional<Number> as_number(const Value& value) {
    if (const auto* whole = std::get_if<std::int64_t>(&value.content)) {
        return static_cast<Number>(*whole);
    }
    std::optional<double> real;
    if (const auto* text = std::get_if<std::string>(&value.content)) {
        real = parse_number(*text);
    } else if (const auto* number = std::get_if<double>(&value.content)) {
        real = *number;
    }
    if (!real || (is_whole<Number> && !whole_number(*real))) {
        return std::nullopt;
    }
    return static_cast<Number>(*real);
}

template <class Scalar>
std::optional<Value> value_of(const std::optional<Scalar>& scalar) {
    return scalar ? std::optional(Value{*scalar}) : std::nullopt;
}

template <class Number>
Value list_of(const std::vector<Number>& numbers) {
    Value list{Value::List{}};
    for (const Number number : numbers) {
        list.children.push_back({number});
    }
    return list;
}

/// A formula that is only a number is shown as one.
Value value_of_formula(std::string_view text) {
    const auto number = parse_number(text);
    return number ? Value{*number} : Value{std::string(text)};
}

Declaration declare(std::string type, std::optional<Value> fallback, std::string allowed,
                    std::string_view unit, std::string_view meaning) {
    return {"",
            std::move(type),
            std::move(fallback),
            std::move(allowed),
            std::string(unit),
            std::string(meaning)};
}

}  // namespace

const Value* Section::claim(Text key) const {
    table_->known_keys.emplace_back(key);
    return table_->given != nullptr ? table_->given->find(key) : nullptr;
}

const Input& Section::input() const {
    return parameters_->input_;
}

bool Section::has(Text key) const {
    return table_->given != nullptr && table_->given->find(key) != nullptr;
}

std::string Section::origin(Text key) const {
    return parameters_->origin(*table_, key, has(key) ? table_->given->find(key) : nullptr);
}

bool Section::is_recording() const {
    return parameters_->mode_ != Parameters::Mode::quick;
}

void Section::record(Text key, Declaration declaration, std::optional<Value> value) const {
    declaration.key = table_->prefix + std::string(key);
    declaration.on_resume = on_resume_;
    declaration.former_fallback = former_fallback_;
    if (value) {
        parameters_->resolved_.set(declaration.key, *value, Input::Case::exact);
    }
    declaration.value = std::move(value);
    parameters_->declarations_.push_back(std::move(declaration));
}

void Section::explain(Text purpose, Text example, Text shown_as) const {
    if (parameters_->mode_ == Parameters::Mode::describe) {
        const std::string& prefix = table_->prefix;
        parameters_->table_help_.push_back({prefix.substr(0, prefix.rfind('.')),
                                            std::string(purpose), std::string(example),
                                            std::string(shown_as)});
    }
}

void Section::refuse(Text key, const Value& given, const std::string& expected) const {
    throw InputError(fmt::format("{}: must be {}, but is {}",
                                 parameters_->origin(*table_, key, &given), expected,
                                 given.to_toml()));
}

void Section::require(bool holds, Text key, Text otherwise) const {
    const Parameters::Mode mode = parameters_->mode_;
    const bool enforced = mode == Parameters::Mode::record || mode == Parameters::Mode::quick;
    if (!holds && enforced && parameters_->first_failure_.empty()) {
        parameters_->first_failure_ = fmt::format("{}: {}", origin(key), otherwise);
    }
}

void Section::warn(Text key, Text message) const {
    // A slip that is repeated in several keys is reported for the first.
    const auto says_it = [&](const std::string& earlier) { return earlier.ends_with(message); };
    if (is_recording() && std::ranges::none_of(parameters_->warnings_, says_it)) {
        parameters_->warnings_.push_back(fmt::format("{}: {}", origin(key), message));
    }
}

void Section::require_few_entries(Text key, const Value* given) const {
    if (given != nullptr && given->children.size() > most_entries) {
        throw InputError(fmt::format("{}: has {} entries, and the limit is {}", origin(key),
                                     given->children.size(), most_entries));
    }
}

template <class Number>
Number Section::checked_number(Text key, const Value& given, Range range) const {
    const auto number = as_number<Number>(given);
    if (!number || !range.contains(static_cast<double>(*number))) {
        const std::string bounds = range.describe();
        refuse(key, given,
               (is_whole<Number> ? "a whole number" : "a finite number") +
                   (bounds.empty() ? "" : ", " + bounds));
    }
    return *number;
}

template <class Number>
std::optional<Number> Section::number(Text key, std::optional<Number> fallback, Range range,
                                      Text unit, Text meaning) const {
    const Value* given = claim(key);
    const bool is_formula = constants_ != nullptr && has_formula(key);
    std::optional<Number> result = fallback;
    if (is_formula) {
        Value worked_out = *given;
        worked_out.content = parse(key, std::get<std::string>(given->content), {})({});
        result = checked_number<Number>(key, worked_out, range);
    } else if (given != nullptr) {
        result = checked_number<Number>(key, *given, range);
    }
    if (is_recording()) {
        const char* type = is_whole<Number> ? "integer" : "number";
        record(key, declare(type, value_of(fallback), range.describe(), unit, meaning),
               is_formula ? Value{given->content} : value_of(result));
    }
    return result;
}

template <class Number>
std::vector<Number> Section::numbers(Text key, const std::vector<Number>& fallback, Range range,
                                     Text unit, Text meaning) const {
    std::vector<Number> result = fallback;
    if (const Value* given = claim(key)) {
        if (!given->is_list()) {
            refuse(key, *given, "a list of numbers in square brackets");
        }
        result.clear();
        for (const Value& element : given->children) {
            result.push_back(checked_number<Number>(key, element, range));
        }
    }
    if (is_recording()) {
        const char* type = is_whole<Number> ? "list of integers" : "list of numbers";
        record(key, declare(type, list_of(fallback), range.describe(), unit, meaning),
               list_of(result));
    }
    return result;
}

double Section::real(Text key, double fallback, Range range, Text unit, Text meaning) const {
    return *number<double>(key, fallback, range, unit, meaning);
}

std::int64_t Section::integer(Text key, std::int64_t fallback, Range range, Text unit,
                              Text meaning) const {
    return *number<std::int64_t>(key, fallback, range, unit, meaning);
}

std::optional<double> Section::optional_real(Text key, Range range, Text unit, Text meaning) const {
    return number<double>(key, std::nullopt, range, unit, meaning);
}

std::optional<std::int64_t> Section::optional_integer(Text key, Range range, Text unit,
                                                      Text meaning) const {
    return number<std::int64_t>(key, std::nullopt, range, unit, meaning);
}

std::vector<double> Section::reals(Text key, const std::vector<double>& fallback, Range range,
                                   Text unit, Text meaning) const {
    return numbers(key, fallback, range, unit, meaning);
}

std::vector<std::int64_t> Section::integers(Text key, const std::vector<std::int64_t>& fallback,
                                            Range range, Text unit, Text meaning) const {
    return numbers(key, fallback, range, unit, meaning);
}

std::vector<Value> Section::values(Text key, Text meaning) const {
    const Value* given = claim(key);
    if (given != nullptr && (!given->is_list() || given->children.empty())) {
        refuse(key, *given, "a list of one or more values in square brackets");
    }
    if (is_recording()) {
        record(key, declare("list", std::nullopt, "", "", meaning),
               given != nullptr ? std::optional(*given) : std::nullopt);
    }
    return given != nullptr ? given->children : std::vector<Value>();
}

bool Section::flag(Text key, bool fallback, Text meaning) const {
    bool result = fallback;
    if (const Value* given = claim(key)) {
        const auto* word = std::get_if<std::string>(&given->content);
        const std::string spelling = word != nullptr ? *word : given->to_toml();
        result = same_ignoring_case(spelling, "true");
        if (!result && !same_ignoring_case(spelling, "false")) {
            refuse(key, *given, "true or false");
        }
    }
    if (is_recording()) {
        record(key, declare("true or false", Value{fallback}, "", "", meaning), Value{result});
    }
    return result;
}

std::string Section::text(Text key, Text fallback, Text meaning) const {
    std::string result(fallback);
    if (const Value* given = claim(key)) {
        if (!std::holds_alternative<std::string>(given->content)) {
            refuse(key, *given, "text in quotes");
        }
        result = std::get<std::string>(given->content);
    }
    if (is_recording()) {
        record(key, declare("text", Value{std::string(fallback)}, "", "", meaning), Value{result});
    }
    return result;
}

std::string Section::choice(Text key, const std::vector<std::string>& options, Text meaning) const {
    auto chosen = options.begin();
    if (const Value* given = claim(key)) {
        const auto* word = std::get_if<std::string>(&given->content);
        chosen = std::find_if(options.begin(), options.end(), [&](const std::string& option) {
            return word != nullptr && same_ignoring_case(option, trimmed(*word));
        });
        if (chosen == options.end()) {
            refuse(key, *given, "one of " + joined(options));
        }
    }
    if (is_recording()) {
        Declaration declaration =
            declare("choice", Value{options[0]}, joined(options), "", meaning);
        declaration.options = options;
        record(key, std::move(declaration), Value{*chosen});
    }
    return *chosen;
}

Expression Section::parse(Text key, std::string text,
                          const std::vector<std::string>& variables) const {
    const Expression& result = parameters_->expressions_.emplace_back(
        std::move(text), variables, origin(key), constants_ != nullptr ? *constants_ : Constants());
    for (const std::string& warning : result.warnings()) {
        warn(key, warning);
    }
    return result;
}

bool Section::has_used(const std::string& name) const {
    return std::ranges::any_of(parameters_->expressions_,
                               [&](const Expression& read) { return read.uses(name); });
}

Expression Section::checked_formula(Text key, const Value& given,
                                    const std::vector<std::string>& variables) const {
    const auto* typed = std::get_if<std::string>(&given.content);
    const auto number = as_number<double>(given);
    if (number ? !std::isfinite(*number) : typed == nullptr) {
        refuse(key, given, "a finite number, or an expression in quotes");
    }
    return parse(key, number ? format_number(*number) : *typed, variables);
}

std::optional<Expression> Section::formula(Text key, std::optional<Text> fallback,
                                           const std::vector<std::string>& variables, Text unit,
                                           Text meaning) const {
    std::optional<Expression> result;
    if (const Value* given = claim(key)) {
        result = checked_formula(key, *given, variables);
    } else if (fallback) {
        result = parse(key, std::string(*fallback), variables);
    }
    if (is_recording()) {
        const auto shown = fallback ? std::optional(value_of_formula(*fallback)) : std::nullopt;
        record(key, declare("expression", shown, "in " + joined(variables), unit, meaning),
               result ? std::optional(value_of_formula(result->text())) : std::nullopt);
    }
    return result;
}

Expression Section::expression(Text key, Text fallback, const std::vector<std::string>& variables,
                               Text unit, Text meaning) const {
    return *formula(key, fallback, variables, unit, meaning);
}

std::optional<Expression> Section::optional_expression(Text key,
                                                       const std::vector<std::string>& variables,
                                                       Text unit, Text meaning) const {
    return formula(key, std::nullopt, variables, unit, meaning);
}

std::vector<Expression> Section::expressions(Text key, std::optional<double> fallback,
                                             const std::vector<std::string>& variables, Text unit,
                                             Text meaning) const {
    const Value* typed = claim(key);
    const std::optional<Value> given = typed != nullptr ? *typed : value_of(fallback);
    std::vector<Expression> result;
    Value list{Value::List{}};
    if (given) {
        for (const Value& one : given->is_list() && !given->children.empty()
                                    ? std::span(given->children)
                                    : std::span(&*given, 1)) {
            result.push_back(checked_formula(key, one, variables));
            list.children.push_back(value_of_formula(result.back().text()));
        }
    }
    if (is_recording()) {
        const auto shown = !given ? given : (given->is_list() ? list : list.children.front());
        record(key,
               declare("expression, or a list of them", value_of(fallback),
                       "in " + joined(variables), unit, meaning),
               shown);
    }
    return result;
}

std::string Section::file(Text key, Text meaning) const {
    std::optional<Value> path;
    if (const Value* given = claim(key)) {
        const auto* typed = std::get_if<std::string>(&given->content);
        if (typed == nullptr || typed->empty()) {
            refuse(key, *given, "a file's name in quotes");
        }
        const auto folder = input().folder_of(table_->prefix + std::string(key), *given);
        path = Value{std::filesystem::absolute(folder / *typed).string()};
    }
    if (is_recording()) {
        record(key, declare("file", std::nullopt, "", "", meaning), path);
    }
    return path ? std::get<std::string>(path->content) : "";
}

std::vector<std::string> Section::keys(Text example) const {
    std::vector<std::string> names;
    if (parameters_->mode_ == Parameters::Mode::describe) {
        names.emplace_back(example);
    } else if (table_->given != nullptr) {
        for (const Value& entry : table_->given->children) {
            names.push_back(entry.key);
        }
    }
    return names;
}

bool Section::any_table_has(Text key) const {
    return table_->given != nullptr &&
           std::any_of(table_->given->children.begin(), table_->given->children.end(),
                       [&](const Value& entry) { return entry.find(key) != nullptr; });
}

bool Section::has_formula(Text key) const {
    const Value* given = has(key) ? table_->given->find(key) : nullptr;
    return given != nullptr && std::holds_alternative<std::string>(given->content) &&
           !as_number<double>(*given);
}

Section Section::knowing(const Constants& constants) const {
    Section copy = *this;
    copy.constants_ = &constants;
    return copy;
}

Section Section::table(Text key) const {
    const Value* given = claim(key);
    const std::string path = table_->prefix + std::string(key);
    if (given != nullptr && !given->is_table()) {
        refuse(key, *given, fmt::format("a table, as in [{}]", as_heading(path)));
    }
    require_few_entries(key, given);
    Section child = *this;
    child.table_ = parameters_->open(given, path + '.');
    return child;
}

std::vector<Section> Section::tables(Text key, std::size_t fewest) const {
    const std::string path = table_->prefix + std::string(key);
    std::vector<const Value*> entries;
    if (const Value* given = claim(key)) {
        if (!given->is_list_of_tables() && !(given->is_list() && given->children.empty())) {
            refuse(key, *given,
                   fmt::format("a list of tables, as in [[{}]] or {}[0]", as_heading(path), path));
        }
        require_few_entries(key, given);
        for (const Value& entry : given->children) {
            entries.push_back(&entry);
        }
    }
    const std::size_t shown = parameters_->mode_ == Parameters::Mode::describe ? 1 : 0;
    entries.resize(std::max({entries.size(), fewest, shown}), nullptr);

    std::vector<Section> sections(entries.size(), *this);
    for (std::size_t index = 0; index < entries.size(); ++index) {
        const std::string entry_path = fmt::format("{}[{}]", path, index);
        sections[index].table_ = parameters_->open(entries[index], entry_path + '.');
        if (is_recording()) {
            parameters_->resolved_.set(entry_path, {Value::Table{}});
        }
    }
    return sections;
}

Section Section::extendable() const {
    Section copy = *this;
    copy.on_resume_ = OnResume::may_increase;
    return copy;
}

Section Section::formerly(double fallback) const {
    Section copy = *this;
    copy.former_fallback_ = fallback;
    return copy;
}

Section Section::adjustable() const {
    Section copy = *this;
    copy.on_resume_ = OnResume::may_change;
    return copy;
}

}  // namespace morphogen
