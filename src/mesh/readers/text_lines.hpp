#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// Walks through the lines of a text file as words, past empty lines and comments after a #.
/// Its InputErrors have only the line and the cause.
class TextLines {
public:
    /// Takes any encoding and line ends.
    explicit TextLines(std::string bytes);

    /// False at the end of the file.
    bool next();

    /// In lower case.
    const std::vector<std::string>& words() const { return words_; }
    const std::string& word(std::size_t index) const;
    double number(std::size_t index) const;
    std::int64_t whole(std::string_view word) const;
    /// The three numbers from word `first` on.
    Point position(std::size_t first) const;

    [[noreturn]] void refuse(const std::string& cause) const;

private:
    std::string text_;
    std::size_t done_ = 0;
    std::int64_t line_ = 0;
    std::vector<std::string> words_;
};

}  // namespace morphogen
