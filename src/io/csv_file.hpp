#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace morphogen {

/// One line of CSV. Cells are quoted as needed, and text that a spreadsheet would run as a formula
/// gets a leading apostrophe.
std::string csv_line(const std::vector<std::string>& cells);

/// A table that is written in one go, however long, and appears only once it is whole.
class WholeCsvFile {
public:
    WholeCsvFile(std::filesystem::path path, const std::vector<std::string>& header);

    void add(std::string_view text);
    /// As `format_number` writes it.
    void add(double number);
    void end_row();
    void finish();

private:
    std::filesystem::path path_;
    File file_;
    std::string pending_;
};

/// A table that grows by whole rows, so that it can be read while a run goes on. For one rank.
class CsvFile {
public:
    /// Starts a new table.
    CsvFile(const std::filesystem::path& path, const std::vector<std::string>& header);
    /// Continues a table, dropping what came after its first `kept_bytes`.
    CsvFile(const std::filesystem::path& path, std::int64_t kept_bytes);

    /// Rows wait in memory until `flush`.
    void add_row(const std::vector<std::string>& cells) { pending_ += csv_line(cells); }
    /// If the disk fills, the file is left as it was.
    void flush();
    /// Flushes to the disk itself, and returns the file's length.
    std::int64_t sync();

private:
    File file_;
    std::int64_t length_ = 0;
    std::string pending_;
};

}  // namespace morphogen
