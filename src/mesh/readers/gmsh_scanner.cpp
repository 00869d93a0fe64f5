#include "mesh/readers/gmsh_scanner.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

constexpr std::string_view blanks = " \t\r\n";

/// Part of a word, safe to print.
std::string excerpt(std::string_view word) {
    std::string shown(word.substr(0, 20));
    std::replace_if(
        shown.begin(), shown.end(), [](char letter) { return letter < ' ' || letter > '~'; }, '?');
    return shown;
}

}  // namespace

void GmshScanner::fail(const std::string& cause) const {
    const auto line = 1 + std::count(bytes_.begin(), bytes_.begin() + at_, '\n');
    throw InputError(binary_ ? fmt::format("byte {}: {}", at_, cause)
                             : fmt::format("line {}: {}", line, cause));
}

void GmshScanner::fail_as_cut_short() const {
    throw InputError(fmt::format("the file is cut short, in its ${} section", section_));
}

std::string_view GmshScanner::word() {
    const std::size_t start = bytes_.find_first_not_of(blanks, at_);
    if (start == std::string_view::npos) {
        fail_as_cut_short();
    }
    at_ = std::min(bytes_.find_first_of(blanks, start), bytes_.size());
    return bytes_.substr(start, at_ - start);
}

std::string_view GmshScanner::rest_of_line() {
    const std::size_t start = at_;
    at_ = std::min(bytes_.find('\n', start), bytes_.size() - 1) + 1;
    return trimmed(bytes_.substr(start, at_ - start));
}

void GmshScanner::skip_line_starting_with(std::string_view first_word) {
    const std::size_t start = at_;
    if (word() == first_word) {
        rest_of_line();
    } else {
        at_ = start;
    }
}

std::string GmshScanner::open_section() {
    if (bytes_.find_first_not_of(blanks, at_) == std::string_view::npos) {
        return "";
    }
    const std::string_view heading = word();
    if (heading.size() < 2 || !heading.starts_with('$')) {
        fail(fmt::format("expected a section such as $Nodes, but found '{}'", excerpt(heading)));
    }
    section_ = excerpt(heading.substr(1));
    rest_of_line();
    // Known at once, before the missing part can be mistaken for a bad number.
    if (bytes_.find("$End" + section_, at_) == std::string_view::npos) {
        fail_as_cut_short();
    }
    return section_;
}

void GmshScanner::close_section() {
    if (const std::string_view found = word(); !found.starts_with("$End" + section_)) {
        fail(fmt::format("expected $End{}, but found '{}'; a count is wrong", section_,
                         excerpt(found)));
    }
}

void GmshScanner::skip_section() {
    at_ = bytes_.find("$End" + section_, at_);
}

void GmshScanner::start_binary(int bytes_per_size) {
    binary_ = true;
    bytes_per_size_ = bytes_per_size;
    const auto one = raw<std::int32_t>();
    swapped_ = one == 1 << 24;
    if ((one != 1 && !swapped_) || (bytes_per_size != 4 && bytes_per_size != 8)) {
        fail("the binary header is damaged; was the file copied as text?");
    }
}

std::int64_t GmshScanner::text_integer() {
    const std::string_view found = word();
    const auto number = whole_number(parse_number(found).value_or(NAN));
    if (!number) {
        fail(fmt::format("expected a whole number in ${}, but found '{}'", section_,
                         excerpt(found)));
    }
    return *number;
}

std::int64_t GmshScanner::size() {
    return binary_ && bytes_per_size_ == 8 ? raw<std::int64_t>() : integer();
}

double GmshScanner::real() {
    if (binary_) {
        return raw<double>();
    }
    const std::string_view found = word();
    const auto number = parse_number(found);
    if (!number) {
        fail(fmt::format("expected a number in ${}, but found '{}'", section_, excerpt(found)));
    }
    return *number;
}

std::int64_t GmshScanner::plausible(std::int64_t count) const {
    if (count < 0 || static_cast<std::size_t>(count) > bytes_.size() - at_) {
        fail(fmt::format("a count of {} in ${} is more than the file holds", count, section_));
    }
    return count;
}

}  // namespace morphogen
