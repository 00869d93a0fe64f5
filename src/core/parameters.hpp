#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/expression/expression.hpp"
#include "core/input.hpp"
#include "core/range.hpp"

namespace morphogen {

/// What may happen to a parameter between the legs of one run.
enum class OnResume { fixed, may_increase, may_change };

/// All that is known about one parameter. Help and the check on --resume are made from these.
struct Declaration {
    std::string key;  ///< in full: "boundary[0].value"
    std::string type;
    std::optional<Value> fallback;
    std::string allowed;
    std::string unit;
    std::string meaning;
    std::vector<std::string> options{};  ///< of a choice
    std::optional<Value> value{};        ///< as given, or else the fallback
    OnResume on_resume = OnResume::fixed;
    /// What earlier versions stored when it was left out, if that was something else.
    std::optional<double> former_fallback{};
};

/// What the reference says of a whole table. See Section::explain.
struct TableHelp {
    std::string table;  ///< in full: "boundary[0]"; empty for the top level
    std::string purpose;
    std::string example;
    std::string shown_as;
};

class Parameters;

/// One table of an input. Each call declares a parameter and returns its checked value:
///
///     end = time.real("end", 10, above(0), "time", "The run stops at this time.");
///
/// The arguments are always key, default, allowed values, unit ("" if none) and meaning.
/// The meaning is one or more whole sentences, which the reference prints.
class Section {
public:
    using Text = std::string_view;

    /// Gives this table its opening in the reference: what it is for, and an example in TOML. A
    /// model's examples must together make a valid input. Tables that the user names, such as
    /// species.u and species.v, share one heading if they are `shown_as` the same.
    void explain(Text purpose, Text example, Text shown_as = "") const;

    double real(Text key, double fallback, Range range, Text unit, Text meaning) const;
    std::int64_t integer(Text key, std::int64_t fallback, Range range, Text unit,
                         Text meaning) const;
    /// For a limit or setting that does not apply when left out.
    std::optional<double> optional_real(Text key, Range range, Text unit, Text meaning) const;
    std::optional<std::int64_t> optional_integer(Text key, Range range, Text unit,
                                                 Text meaning) const;

    /// Lists of any length; `require` a length where one is needed.
    std::vector<double> reals(Text key, const std::vector<double>& fallback, Range range, Text unit,
                              Text meaning) const;
    std::vector<std::int64_t> integers(Text key, const std::vector<std::int64_t>& fallback,
                                       Range range, Text unit, Text meaning) const;

    /// A list of anything, which its reader checks; empty if left out.
    std::vector<Value> values(Text key, Text meaning) const;

    bool flag(Text key, bool fallback, Text meaning) const;
    std::string text(Text key, Text fallback, Text meaning) const;
    /// One of `options`, in their spelling. The first is the default.
    std::string choice(Text key, const std::vector<std::string>& options, Text meaning) const;
    /// A number, or a formula in `variables`.
    Expression expression(Text key, Text fallback, const std::vector<std::string>& variables,
                          Text unit, Text meaning) const;
    std::optional<Expression> optional_expression(Text key,
                                                  const std::vector<std::string>& variables,
                                                  Text unit, Text meaning) const;

    /// One such, or a list of them; empty if left out with no fallback.
    std::vector<Expression> expressions(Text key, std::optional<double> fallback,
                                        const std::vector<std::string>& variables, Text unit,
                                        Text meaning) const;

    /// A file's absolute path; in the input it may be relative to the input file. Empty if left
    /// out.
    std::string file(Text key, Text meaning) const;

    /// The keys given in this table, in order, for tables whose names the user chooses.
    /// Help is shown `example` instead.
    std::vector<std::string> keys(Text example) const;
    /// Whether any sub-table has this key.
    bool any_table_has(Text key) const;
    /// Whether the key is given as text that is not a number.
    bool has_formula(Text key) const;

    /// A sub-table; an empty one if the input has none.
    Section table(Text key) const;
    /// The entries of [[key]], padded with empty tables to at least `fewest`.
    std::vector<Section> tables(Text key, std::size_t fewest = 0) const;

    /// This section, for parameters that --resume may raise (an end) or change (a cadence).
    Section extendable() const;
    Section adjustable() const;

    /// This section, for a parameter whose default has changed, so that older runs still resume.
    Section formerly(double fallback) const;

    /// Accepts a key unread, because another reading of the same input checks it.
    void leave(Text key) const { claim(key); }

    /// This section, with further names for its expressions. Its numbers may then be expressions
    /// of them too. `constants` must outlive it.
    Section knowing(const Constants& constants) const;
    /// Whether any expression read so far, in any table, has used this constant or variable.
    bool has_used(const std::string& name) const;

    const Input& input() const;
    bool has(Text key) const;
    /// "file:line: full.key", to start a message about it.
    std::string origin(Text key) const;
    /// Refuses the input unless `holds`. The error comes only once everything has been read, since
    /// a misspelt key is often the real cause: the code that follows must not rely on `holds`.
    void require(bool holds, Text key, Text otherwise) const;
    /// Tells the user of something that is accepted, but may not be what was meant.
    void warn(Text key, Text message) const;

private:
    friend class Parameters;
    struct Table;

    Section(Parameters* parameters, Table* table) : parameters_(parameters), table_(table) {}

    const Value* claim(Text key) const;
    bool is_recording() const;
    void record(Text key, Declaration declaration, std::optional<Value> value) const;
    [[noreturn]] void refuse(Text key, const Value& given, const std::string& expected) const;
    void require_few_entries(Text key, const Value* given) const;

    Expression parse(Text key, std::string text, const std::vector<std::string>& variables) const;
    Expression checked_formula(Text key, const Value& given,
                               const std::vector<std::string>& variables) const;

    template <class Number>
    Number checked_number(Text key, const Value& given, Range range) const;
    template <class Number>
    std::optional<Number> number(Text key, std::optional<Number> fallback, Range range, Text unit,
                                 Text meaning) const;
    template <class Number>
    std::vector<Number> numbers(Text key, const std::vector<Number>& fallback, Range range,
                                Text unit, Text meaning) const;
    std::optional<Expression> formula(Text key, std::optional<Text> fallback,
                                      const std::vector<std::string>& variables, Text unit,
                                      Text meaning) const;

    Parameters* parameters_;
    Table* table_;
    OnResume on_resume_ = OnResume::fixed;
    std::optional<double> former_fallback_;
    const Constants* constants_ = nullptr;
};

/// A table of the input that some code has opened, and what was asked of it.
struct Section::Table {
    const Value* given = nullptr;
    std::string prefix;  ///< "" or "boundary[0]."
    std::vector<std::string> known_keys{};
};

/// One reading of an input: hands out sections, and at the end rejects what nobody asked for.
class Parameters {
public:
    enum class Mode {
        record,    ///< validate, and keep the declarations
        quick,     ///< only validate, for reading thousands of inputs a second
        trial,     ///< as `record`, but `require` always passes: each value is judged alone
        describe,  ///< for help: every list of tables has an entry, and `require` always passes
    };

    /// `input` must outlive this.
    explicit Parameters(const Input& input, Mode mode = Mode::record);
    Parameters(const Parameters&) = delete;
    Parameters& operator=(const Parameters&) = delete;

    Section root() { return {this, &tables_.front()}; }

    /// Throws for the first unknown key, or else the first failed `require`.
    void finish() const;

    const std::vector<Declaration>& declarations() const { return declarations_; }
    /// Empty except in Mode::describe.
    const std::vector<TableHelp>& table_help() const { return table_help_; }
    /// The input with every default filled in.
    const Input& resolved() const { return resolved_; }
    /// Each once, in the order of reading. A `quick` reading keeps none.
    const std::vector<std::string>& warnings() const { return warnings_; }

private:
    friend class Section;

    Section::Table* open(const Value* given, std::string prefix);
    std::string origin(const Section::Table& table, std::string_view key, const Value* given) const;
    [[noreturn]] void refuse_unknown(const Section::Table& table, const Value& entry) const;

    const Input& input_;
    Mode mode_;
    std::deque<Section::Table> tables_;
    std::vector<Declaration> declarations_;
    std::vector<TableHelp> table_help_;
    Input resolved_;
    std::string first_failure_;
    std::vector<std::string> warnings_;
    std::vector<Expression> expressions_;
};

}  // namespace morphogen
