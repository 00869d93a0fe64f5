#include "io/csv_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

void append_cell(std::string& line, std::string_view cell) {
    const bool looks_like_formula =
        cell.substr(0, 1).find_first_of("=+-@\t\r") == 0 && !parse_number(cell);
    const auto needs_quotes = [](char letter) {
        return letter == ',' || letter == '"' || letter == '\n' || letter == '\r';
    };
    if (!looks_like_formula && std::ranges::none_of(cell, needs_quotes)) {
        line += cell;
        return;
    }
    line += looks_like_formula ? "\"'" : "\"";
    for (const char letter : cell) {
        line.append(letter == '"' ? 2 : 1, letter);
    }
    line += '"';
}

const std::filesystem::path& with_header(const std::filesystem::path& path,
                                         const std::vector<std::string>& header) {
    write_whole_file(path, csv_line(header));
    return path;
}

const std::filesystem::path& cut_to(const std::filesystem::path& path, std::int64_t bytes) {
    if (!std::filesystem::is_regular_file(path) ||
        std::filesystem::file_size(path) < static_cast<std::uintmax_t>(bytes)) {
        throw InputError(fmt::format("cannot resume: {} is missing or has lost rows; restore it",
                                     path.string()));
    }
    std::filesystem::resize_file(path, bytes);
    return path;
}

}  // namespace

std::string csv_line(const std::vector<std::string>& cells) {
    std::string line;
    for (const std::string& cell : cells) {
        line += &cell == cells.data() ? "" : ",";
        append_cell(line, cell);
    }
    return line + '\n';
}

WholeCsvFile::WholeCsvFile(std::filesystem::path path, const std::vector<std::string>& header)
    : path_(std::move(path)),
      file_(partial_path(path_), O_WRONLY | O_CREAT | O_TRUNC),
      pending_(csv_line(header)) {}

void WholeCsvFile::add(std::string_view text) {
    append_cell(pending_, text);
    pending_ += ',';
}

void WholeCsvFile::add(double number) {
    // Most cells of a large table are counts, which are much quicker to write as integers.
    if (const auto whole = whole_number(number)) {
        std::array<char, 20> digits{};
        pending_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), *whole).ptr);
    } else {
        pending_ += format_number(number);
    }
    pending_ += ',';
}

void WholeCsvFile::end_row() {
    pending_.back() = '\n';
    if (pending_.size() > 1U << 18U) {
        file_.write(pending_);
        pending_.clear();
    }
}

void WholeCsvFile::finish() {
    file_.write(pending_);
    file_.close();
    publish(path_);
}

CsvFile::CsvFile(const std::filesystem::path& path, const std::vector<std::string>& header)
    : CsvFile(with_header(path, header), static_cast<std::int64_t>(csv_line(header).size())) {}

CsvFile::CsvFile(const std::filesystem::path& path, std::int64_t kept_bytes)
    : file_(cut_to(path, kept_bytes), O_WRONLY | O_APPEND), length_(kept_bytes) {}

void CsvFile::flush() {
    try {
        file_.write(pending_);
    } catch (const RunError&) {
        [[maybe_unused]] const int best_effort = ::ftruncate(file_.descriptor(), length_);
        throw;
    }
    length_ += static_cast<std::int64_t>(pending_.size());
    pending_.clear();
}

std::int64_t CsvFile::sync() {
    flush();
    file_.sync();
    return length_;
}

}  // namespace morphogen
