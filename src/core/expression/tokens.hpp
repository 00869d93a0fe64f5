#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace morphogen {

/// A word of a formula.
struct Token {
    enum class Kind { number, name, symbol, superscript, end };

    Kind kind = Kind::end;
    std::string_view typed{};
    int position = 0;           ///< of its first character, counted from 1
    std::string_view symbol{};  ///< in its plain spelling: "*" for a typed "×"
    double value = 0;           ///< of a number or a superscript
};

/// Splits UTF-8 text into tokens, which point into it. The last is an `end`. Throws InputError.
std::vector<Token> split_into_tokens(std::string_view text);

/// Whether it is made of Latin or Greek letters, digits and underscores, with no digit first.
bool is_one_name(std::string_view text);

/// One spelling for names that look alike: the micro sign becomes a mu, and k₁ becomes k1.
std::string plain_spelling(std::string_view name);

/// All its bytes, in UTF-8.
std::string_view first_character(std::string_view text);

}  // namespace morphogen
