#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "farm/outcome.hpp"
#include "io/files.hpp"

namespace morphogen {

/// A folder's members.journal: every member's outcome, in the order they came. For one rank.
///
/// It is the farm's checkpoint, and the tables are made from it. After a heading line come blocks
/// of records, each with its length and checksum, so that one torn by a kill is recognised.
class Journal {
public:
    /// Where a member's record is. Only these are held in memory.
    struct Entry {
        std::int64_t member;
        std::int64_t offset;
        std::uint32_t length;
        std::uint32_t names;
    };

    static std::filesystem::path path_in(const std::filesystem::path& folder);

    /// Reads what is there, up to the first damage. Nothing is written before `append`.
    explicit Journal(const std::filesystem::path& folder);

    std::int64_t damaged_bytes() const { return damaged_bytes_; }
    std::int64_t size() const { return static_cast<std::int64_t>(entries_.size()); }

    /// Takes a block from an OutcomePacker. From here on it survives a kill.
    void append(std::string_view block);
    /// From here on, all survives a crash of the machine.
    void sync();
    /// Lets other machines see all of it. `append` opens it again.
    void close();

    /// In member order, until the next `append`.
    std::span<const Entry> entries();
    std::span<const Entry> entries(IndexRange members);
    /// The result holds until the next call.
    const Outcome& read(const Entry& entry, Outcome::Rows rows = Outcome::Rows::all);
    /// Of all observables, in an order that does not depend on which member came first.
    std::vector<std::string> names() const;

private:
    void read_blocks(std::int64_t file_length);
    void index(std::string_view block, std::int64_t offset);
    std::string_view bytes_at(std::int64_t offset, std::int64_t length);

    std::filesystem::path path_;
    std::optional<File> writer_;
    std::int64_t length_ = 0;
    std::int64_t damaged_bytes_ = 0;
    double next_sync_seconds_;

    std::vector<Entry> entries_;
    std::ptrdiff_t sorted_ = 0;
    std::vector<std::vector<std::string>> name_lists_;

    std::ifstream reader_;
    std::string window_;
    std::int64_t window_offset_ = 0;
    Outcome outcome_;
    std::optional<std::uint32_t> names_in_outcome_;
};

}  // namespace morphogen
