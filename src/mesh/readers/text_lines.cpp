#include "mesh/readers/text_lines.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/text_file.hpp"

namespace morphogen {

TextLines::TextLines(std::string bytes) : text_(std::move(bytes)) {
    text_ = decode_text(text_, "its content") + '\n';
}

bool TextLines::next() {
    words_.clear();
    std::string word;
    bool is_comment = false;
    while (done_ < text_.size()) {
        const auto letter = static_cast<unsigned char>(text_[done_++]);
        is_comment = (is_comment || letter == '#') && letter != '\n';
        if (!is_comment && std::isspace(letter) == 0) {
            word += static_cast<char>(std::tolower(letter));
        } else if (!word.empty()) {
            words_.push_back(word);
            word.clear();
        }
        line_ += letter == '\n' ? 1 : 0;
        if (letter == '\n' && !words_.empty()) {
            if (words_.back() != "\\") {
                return true;
            }
            words_.pop_back();  // the line goes on in the next
        }
    }
    return false;
}

const std::string& TextLines::word(std::size_t index) const {
    if (index >= words_.size()) {
        refuse("it ends too soon; is the file cut short?");
    }
    return words_[index];
}

double TextLines::number(std::size_t index) const {
    const std::optional<double> value = parse_number(word(index));
    if (!value) {
        refuse(fmt::format("expected a number, but found \"{}\"", abbreviated(word(index), 40)));
    }
    return *value;
}

std::int64_t TextLines::whole(std::string_view word) const {
    const auto value = whole_number(parse_number(word).value_or(NAN));
    if (!value) {
        refuse(fmt::format("expected a whole number, but found \"{}\"", abbreviated(word, 40)));
    }
    return *value;
}

Point TextLines::position(std::size_t first) const {
    return {number(first), number(first + 1), number(first + 2)};
}

void TextLines::refuse(const std::string& cause) const {
    throw InputError(fmt::format("line {}: {}", line_, cause));
}

}  // namespace morphogen
