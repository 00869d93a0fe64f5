#include "core/expression/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

struct Spelling {
    std::string_view typed;
    std::string_view plain;
};
using Spellings = std::initializer_list<Spelling>;

// clang-format off
/// A longer symbol comes before one that it starts with.
const Spellings symbols = {
    {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"&&", "&&"}, {"||", "||"},
    {"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"^", "^"}, {"<", "<"}, {">", ">"},
    {"(", "("}, {")", ")"}, {",", ","}, {"?", "?"}, {":", ":"},
    // What comes with a formula that is pasted from a paper: dashes, dots, crosses and slashes.
    {"\u2212", "-"}, {"\u2013", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u2012", "-"},
    {"\u00B7", "*"}, {"\u22C5", "*"}, {"\u2219", "*"}, {"\u2022", "*"}, {"×", "*"}, {"∗", "*"},
    {"÷", "/"}, {"\u2215", "/"}, {"\u2044", "/"},
    {"≤", "<="}, {"⩽", "<="}, {"≥", ">="}, {"⩾", ">="}, {"≠", "!="}, {"√", "√"}};

const Spellings superscript_signs = {{"⁻", "-"}, {"⁺", ""}};
const Spellings superscript_digits = {
    {"⁰", "0"}, {"¹", "1"}, {"²", "2"}, {"³", "3"}, {"⁴", "4"},
    {"⁵", "5"}, {"⁶", "6"}, {"⁷", "7"}, {"⁸", "8"}, {"⁹", "9"}};
const Spellings subscript_digits = {
    {"₀", "0"}, {"₁", "1"}, {"₂", "2"}, {"₃", "3"}, {"₄", "4"},
    {"₅", "5"}, {"₆", "6"}, {"₇", "7"}, {"₈", "8"}, {"₉", "9"}};

/// The signs for micro, ohm and increment, and the second forms of Greek letters.
const Spellings letter_variants = {
    {"\u00B5", "μ"}, {"\u2126", "Ω"}, {"\u2206", "Δ"},
    {"ϵ", "ε"}, {"ϑ", "θ"}, {"ϰ", "κ"}, {"ϱ", "ρ"}, {"ϕ", "φ"}};
// clang-format on

/// UTF-8 sorts as the characters' numbers do.
bool is_between(std::string_view character, std::string_view first, std::string_view last) {
    return character.size() == first.size() && first <= character && character <= last;
}

const Spelling* starting(std::string_view text, Spellings spellings) {
    const auto* found = std::ranges::find_if(
        spellings, [&](const Spelling& spelling) { return text.starts_with(spelling.typed); });
    return found == spellings.end() ? nullptr : found;
}

/// Control characters, and spaces of any width that may or may not break a line.
bool is_blank(std::string_view character) {
    return is_between(character, "\x01", " ") || is_between(character, "\u2000", "\u200B") ||
           character == "\u00A0" || character == "\u202F" || character == "\u205F" ||
           character == "\u2060" || character == "\u3000" || character == "\uFEFF";
}

bool is_letter(std::string_view character) {
    return is_between(character, "a", "z") || is_between(character, "A", "Z") || character == "_" ||
           is_between(character, "α", "ω") || is_between(character, "Α", "Ω") ||
           starting(character, letter_variants) != nullptr;
}

bool is_digit(std::string_view character) {
    return is_between(character, "0", "9") || starting(character, subscript_digits) != nullptr;
}

std::size_t length_of_name(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size()) {
        const std::string_view character = first_character(text.substr(length));
        if (!is_letter(character) && (length == 0 || !is_digit(character))) {
            break;
        }
        length += character.size();
    }
    return length;
}

/// Takes one token after another from the front of a text.
class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text) {}

    Token next() {
        while (!rest_.empty() && is_blank(first_character(rest_))) {
            take(first_character(rest_).size());
        }
        const std::string_view start = rest_;
        Token token{.position = position_};
        if (!rest_.empty()) {
            read(token);
        }
        token.typed = start.substr(0, start.size() - rest_.size());
        return token;
    }

private:
    void read(Token& token) {
        if (has_digit_at(0) || (rest_.starts_with('.') && has_digit_at(1))) {
            token.kind = Token::Kind::number;
            token.value = number();
        } else if (const std::size_t length = length_of_name(rest_); length > 0) {
            token.kind = Token::Kind::name;
            take(length);
        } else if (const Spelling* symbol = take_one_of(symbols)) {
            token.kind = Token::Kind::symbol;
            token.symbol = symbol->plain;
        } else {
            token.kind = Token::Kind::superscript;
            token.value = superscript();
        }
    }

    std::string_view take(std::size_t length) {
        const std::string_view taken = rest_.substr(0, length);
        position_ += static_cast<int>(length - std::ranges::count_if(taken, continues_a_character));
        rest_.remove_prefix(length);
        return taken;
    }

    const Spelling* take_one_of(Spellings spellings) {
        const Spelling* found = starting(rest_, spellings);
        if (found != nullptr) {
            take(found->typed.size());
        }
        return found;
    }

    bool has_digit_at(std::size_t at) const {
        return at < rest_.size() && '0' <= rest_[at] && rest_[at] <= '9';
    }

    std::string_view digits() {
        return take(std::min(rest_.find_first_not_of("0123456789"), rest_.size()));
    }

    /// The "e-3" of "1e-3", if one follows.
    std::string exponent() {
        if (!rest_.starts_with('e') && !rest_.starts_with('E')) {
            return "";
        }
        const Spelling* symbol = starting(rest_.substr(1), symbols);
        const bool is_signed = symbol != nullptr && (symbol->plain == "-" || symbol->plain == "+");
        const Spelling sign = is_signed ? *symbol : Spelling();
        if (!has_digit_at(1 + sign.typed.size())) {
            return "";
        }
        take(1 + sign.typed.size());
        return fmt::format("e{}{}", sign.plain, digits());
    }

    double number() {
        const int start = position_;
        std::string plain(digits());
        if (rest_.starts_with('.')) {
            plain += take(1);
            plain += digits();
        }
        return value_of(plain + exponent(), start);
    }

    double superscript() {
        const int start = position_;
        const std::string_view character = first_character(rest_);
        const Spelling* sign = take_one_of(superscript_signs);
        std::string plain;
        while (const Spelling* digit = take_one_of(superscript_digits)) {
            plain += digit->plain;
        }
        if (plain.empty()) {
            refuse(character, start);
        }
        return (sign != nullptr && sign->plain == "-" ? -1 : 1) * value_of(plain, start);
    }

    static double value_of(const std::string& plain, int position) {
        const std::optional<double> value = parse_number(plain);
        if (value && std::isfinite(*value)) {
            return *value;
        }
        const bool rounds_to_zero = plain.find('-') != std::string::npos;
        if (!rounds_to_zero) {
            throw InputError(fmt::format("the number at character {} is too large", position));
        }
        return 0;
    }

    [[noreturn]] static void refuse(std::string_view character, int position) {
        if (character == "=") {
            throw InputError(fmt::format("'=' at character {}; compare with '=='", position));
        }
        const Spellings advice = {{"%", "; the remainder is mod(a, b)"},
                                  {"&", "; 'and' is written &&"},
                                  {"|", "; 'or' is written ||, and a magnitude abs(a)"},
                                  {"[", "; use round brackets"},
                                  {"{", "; use round brackets"}};
        const Spelling* known = starting(character, advice);
        throw InputError(fmt::format("'{}' is not expected at character {}{}",
                                     character[0] == '\0' ? "\\0" : character, position,
                                     known != nullptr ? known->plain : ""));
    }

    std::string_view rest_;
    int position_ = 1;
};

}  // namespace

std::string_view first_character(std::string_view text) {
    std::size_t length = 1;
    while (length < text.size() && continues_a_character(text[length])) {
        ++length;
    }
    return text.substr(0, length);
}

std::vector<Token> split_into_tokens(std::string_view text) {
    Scanner scanner(text);
    std::vector<Token> tokens{scanner.next()};
    while (tokens.back().kind != Token::Kind::end) {
        tokens.push_back(scanner.next());
    }
    return tokens;
}

bool is_one_name(std::string_view text) {
    return !text.empty() && length_of_name(text) == text.size();
}

std::string plain_spelling(std::string_view name) {
    std::string plain;
    while (!name.empty()) {
        const std::string_view character = first_character(name);
        const Spelling* variant = starting(character, letter_variants);
        variant = variant != nullptr ? variant : starting(character, subscript_digits);
        plain += variant != nullptr ? variant->plain : character;
        name.remove_prefix(character.size());
    }
    return plain;
}

}  // namespace morphogen
