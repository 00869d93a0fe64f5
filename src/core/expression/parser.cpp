// Dijkstra's shunting yard: an operator waits on a stack until one that binds less tightly follows.

#include "core/expression/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "core/error.hpp"
#include "core/expression/functions.hpp"
#include "core/expression/tokens.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

using Op = Operation;

/// From the loosest to the tightest. A `bracket` or a `question` waits for its ")" or ":".
enum class Binding {
    bracket,
    question,
    choice,
    either,
    both,
    comparison,
    sum,
    product,
    sign,
    power
};

struct Operator {
    std::string_view symbol;
    Binding binding;
    Op operation = Op::constant;
    bool swaps_arguments = false;
};
using Operators = std::initializer_list<Operator>;

const Operators prefix_operators = {{"-", Binding::sign, Op::negate},
                                    {"√", Binding::sign, Op::sqrt}};
const Operators infix_operators = {{"||", Binding::either, Op::either},
                                   {"&&", Binding::both, Op::both},
                                   {"<", Binding::comparison, Op::less},
                                   {"<=", Binding::comparison, Op::less_or_equal},
                                   {">", Binding::comparison, Op::less, true},
                                   {">=", Binding::comparison, Op::less_or_equal, true},
                                   {"==", Binding::comparison, Op::equal},
                                   {"!=", Binding::comparison, Op::unequal},
                                   {"+", Binding::sum, Op::add},
                                   {"-", Binding::sum, Op::subtract},
                                   {"*", Binding::product, Op::multiply},
                                   {"/", Binding::product, Op::divide},
                                   {"^", Binding::power, Op::power}};

const Operator* find_operator(const Token& token, Operators operators) {
    const auto* found = std::ranges::find(operators, token.symbol, &Operator::symbol);
    return found == operators.end() ? nullptr : found;
}

/// As in 1 < t <= 2 and a == b == c. In x < 1 == 0, a truth is compared with a number.
bool form_a_chain(Op first, Op second) {
    const auto orders = [](Op one) { return one == Op::less || one == Op::less_or_equal; };
    return (orders(first) && orders(second)) || (first == Op::equal && second == Op::equal);
}

void add_once(std::vector<std::string>& list, const std::string& entry) {
    if (std::ranges::count(list, entry) == 0) {
        list.push_back(entry);
    }
}

/// An operator or an opening bracket whose right side is still being read.
struct Waiting {
    Operator what;
    int position = 0;
    const BuiltInFunction* function = nullptr;  ///< whose bracket this is
    std::size_t first_argument = 0;             ///< its place among the values
    const std::string* call = nullptr;          ///< or else this one's, which looks beyond a point
    std::optional<NodeId> chain_so_far{};       ///< 1 < t, while the "< 2" of 1 < t < 2 waits
};

class Parser {
public:
    Parser(std::string_view text, const std::vector<std::string>& variables,
           const Constants& constants)
        : tokens_(split_into_tokens(text)), names_(variables), constants_(constants) {
        for (const auto& constant : constants) {
            names_.push_back(constant.first);
        }
    }

    ParsedFormula parse() {
        if (tokens_.size() == 1) {
            throw InputError("it is empty");
        }
        do {
            while (read_opening()) {
            }
            values_.push_back(read_value());
            while (read_closing()) {
            }
        } while (read_infix());
        if (finish_group() != nullptr) {
            throw InputError(fmt::format("a bracket is not closed; it opens at character {}",
                                         waiting_.back().position));
        }
        result_.root = values_.back();
        return std::move(result_);
    }

private:
    Graph& graph() { return result_.graph; }
    const Token& token() const { return tokens_[next_]; }

    NodeId pop_value() {
        const NodeId value = values_.back();
        values_.pop_back();
        return value;
    }

    [[noreturn]] void refuse_token(std::string_view advice = "") const {
        if (token().kind == Token::Kind::end) {
            throw InputError("it ends too soon");
        }
        throw InputError(fmt::format("'{}' is not expected at character {}{}", token().typed,
                                     token().position, advice));
    }

    /// What may come before a value: a sign, a bracket, or a function with its bracket.
    bool read_opening() {
        const BuiltInFunction* function = called_function();
        const std::string* call = called_name();
        next_ += function != nullptr || call != nullptr ? 1 : 0;
        if (token().symbol == "(") {
            waiting_.push_back(
                {{"(", Binding::bracket}, token().position, function, values_.size(), call});
        } else if (const Operator* prefix = find_operator(token(), prefix_operators)) {
            waiting_.push_back({*prefix});
        } else if (token().symbol != "+") {
            return false;
        }
        ++next_;
        return true;
    }

    const BuiltInFunction* called_function() const {
        if (token().kind != Token::Kind::name || tokens_[next_ + 1].symbol != "(") {
            return nullptr;
        }
        const std::string_view name = token().typed;
        const bool is_hidden = !is_reserved(name) && std::ranges::count(names_, name) > 0;
        return is_hidden ? nullptr : find_function(name);
    }

    /// A variable that is named like "mean()" stands for a function that the caller works out.
    const std::string* called_name() const {
        if (token().kind != Token::Kind::name || tokens_[next_ + 1].symbol != "(") {
            return nullptr;
        }
        const std::string wanted = std::string(token().typed) + "()";
        const auto found = std::ranges::find_if(
            names_, [&](const std::string& name) { return same_ignoring_case(name, wanted); });
        return found != names_.end() ? &*found : nullptr;
    }

    NodeId read_value() {
        if (token().kind != Token::Kind::number && token().kind != Token::Kind::name) {
            refuse_token();
        }
        const NodeId value = token().kind == Token::Kind::number ? graph().constant(token().value)
                                                                 : value_of_name(token().typed);
        ++next_;
        return value;
    }

    NodeId value_of_name(std::string_view typed) {
        if (const auto exact = std::ranges::find(names_, typed); exact != names_.end()) {
            return use(*exact);
        }
        if (const auto value = built_in_constant(typed)) {
            return graph().constant(*value);
        }
        const std::string plain = plain_spelling(typed);
        if (const auto alike = std::ranges::find(names_, plain, plain_spelling);
            alike != names_.end()) {
            return use(*alike);
        }
        for (const std::string& name : names_) {
            if (!is_reserved(typed) && same_ignoring_case(plain_spelling(name), plain)) {
                warn_of_case(typed, name);
                return use(name);
            }
        }
        if (!same_ignoring_case(typed, "pi")) {
            refuse_name();
        }
        warn_of_case(typed, "pi");
        return graph().constant(std::numbers::pi);
    }

    /// Takes an element of `names_`.
    NodeId use(const std::string& name) {
        add_once(result_.used_names, name);
        const auto index = static_cast<int>(&name - names_.data());
        const auto variable_count = static_cast<int>(names_.size() - constants_.size());
        return index < variable_count ? graph().variable(index)
                                      : graph().constant(constants_[index - variable_count].second);
    }

    void warn_of_case(std::string_view typed, std::string_view name) {
        add_once(result_.warnings,
                 fmt::format("'{0}' is not defined, so it is read as '{1}'; write '{1}' if that is "
                             "meant, and otherwise define '{0}'",
                             typed, name));
    }

    [[noreturn]] void refuse_name() const {
        if (find_function(token().typed) != nullptr) {
            throw InputError(fmt::format("'{0}' at character {1} is a function; write {0}(...)",
                                         token().typed, token().position));
        }
        throw InputError(fmt::format("unknown name '{}' at character {}; the names here are {}",
                                     token().typed, token().position, joined(names_)));
    }

    /// What may come after a value and leaves one: a superscript or a closing bracket.
    bool read_closing() {
        if (token().kind == Token::Kind::superscript) {
            if (tokens_[next_ - 1].kind == Token::Kind::superscript) {
                refuse_token();
            }
            values_.back() =
                graph().make(Op::power, values_.back(), graph().constant(token().value));
        } else if (token().symbol == ")") {
            close_bracket();
        } else {
            return false;
        }
        ++next_;
        return true;
    }

    void close_bracket() {
        const Waiting* bracket = finish_group();
        if (bracket == nullptr) {
            refuse_token();
        }
        if (const BuiltInFunction* function = bracket->function) {
            const auto arguments = std::span(values_).subspan(bracket->first_argument);
            const int count = function->argument_count;
            if (count != BuiltInFunction::one_or_more && count != std::ssize(arguments)) {
                throw InputError(fmt::format(
                    "{} takes {}, but the bracket at character {} holds {}", function->name,
                    counted(count, "argument"), bracket->position, arguments.size()));
            }
            const NodeId value = function->add_to(graph(), arguments);
            values_.resize(bracket->first_argument);
            values_.push_back(value);
        } else if (bracket->call != nullptr) {
            const std::size_t number = names_.size() - constants_.size() + result_.calls.size();
            add_once(result_.used_names, *bracket->call);
            result_.calls.push_back({*bracket->call, values_.back()});
            values_.back() = graph().variable(static_cast<int>(number));
        }
        waiting_.pop_back();
    }

    /// What stands between two values. False at the end of the text.
    bool read_infix() {
        if (token().kind == Token::Kind::end) {
            return false;
        }
        if (const Operator* infix = find_operator(token(), infix_operators)) {
            start_operator(*infix);
        } else if (token().symbol == "?") {
            finish_tighter_than(Binding::choice);
            waiting_.push_back({{"?", Binding::question}, token().position});
        } else if (token().symbol == ":") {
            finish_tighter_than(Binding::question);
            if (!is_waiting(Binding::question)) {
                refuse_token();
            }
            waiting_.back().what = {":", Binding::choice, Op::select};
        } else if (token().symbol == ",") {
            const Waiting* bracket = finish_group();
            if (bracket == nullptr || bracket->function == nullptr) {
                throw InputError("a comma outside a function; write decimals with a point");
            }
        } else {
            refuse_token("; a product needs its '*'");
        }
        ++next_;
        return true;
    }

    void start_operator(const Operator& infix) {
        finish_tighter_than(infix.binding);
        Waiting started{infix};
        // Equals are worked out from the left, except that 2^3^2 is 2^(3^2).
        if (is_waiting(infix.binding) && infix.binding != Binding::power) {
            const bool is_chain = form_a_chain(waiting_.back().what.operation, infix.operation);
            if (infix.binding == Binding::comparison && !is_chain) {
                add_once(result_.warnings,
                         fmt::format("'{}' compares the 0 or 1 that '{}' gives; add brackets if "
                                     "that is meant, and otherwise join two comparisons with &&",
                                     infix.symbol, waiting_.back().what.symbol));
            }
            const NodeId middle = values_.back();
            finish_operator();
            if (is_chain) {
                started.chain_so_far = std::exchange(values_.back(), middle);
            }
        }
        waiting_.push_back(started);
    }

    bool is_waiting(Binding binding) const {
        return !waiting_.empty() && waiting_.back().what.binding == binding;
    }

    void finish_tighter_than(Binding binding) {
        while (!waiting_.empty() && waiting_.back().what.binding > binding) {
            finish_operator();
        }
    }

    /// Finishes everything since the last open bracket, and gives that bracket if there is one.
    const Waiting* finish_group() {
        finish_tighter_than(Binding::question);
        if (is_waiting(Binding::question)) {
            throw InputError(
                fmt::format("the '?' at character {} has no ':'", waiting_.back().position));
        }
        return waiting_.empty() ? nullptr : &waiting_.back();
    }

    void finish_operator() {
        const Waiting last = waiting_.back();
        waiting_.pop_back();
        std::array<NodeId, 3> arguments{};
        for (int index = argument_count(last.what.operation) - 1; index >= 0; --index) {
            arguments[index] = pop_value();
        }
        if (last.what.swaps_arguments) {
            std::swap(arguments[0], arguments[1]);
        }
        const NodeId value =
            graph().make(last.what.operation, arguments[0], arguments[1], arguments[2]);
        values_.push_back(last.chain_so_far ? graph().make(Op::both, *last.chain_so_far, value)
                                            : value);
    }

    std::vector<Token> tokens_;
    std::size_t next_ = 0;
    std::vector<std::string> names_;  ///< the variables, and then the constants
    const Constants& constants_;

    std::vector<Waiting> waiting_;
    std::vector<NodeId> values_;
    ParsedFormula result_;
};

}  // namespace

ParsedFormula parse_formula(std::string_view text, const std::vector<std::string>& variables,
                            const Constants& constants) {
    const auto length = std::ssize(text) - std::ranges::count_if(text, continues_a_character);
    if (length > longest_formula) {
        throw InputError(
            fmt::format("it has {} characters, and the limit is {}", length, longest_formula));
    }
    return Parser(text, variables, constants).parse();
}

}  // namespace morphogen
