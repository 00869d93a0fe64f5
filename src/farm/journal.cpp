#include "farm/journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "io/formats.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

constexpr std::string_view heading_start = "morphogen journal, format ";
constexpr std::int64_t longest_block_heading = 20;
constexpr std::int64_t window_bytes = 8192;
constexpr double seconds_between_syncs = 30;

std::string heading() {
    return fmt::format("{}{}\n", heading_start, journal_format);
}

/// FNV-1a, but eight bytes at a time.
std::uint64_t checksum(std::string_view block) {
    static_assert(std::endian::native == std::endian::little);
    std::uint64_t sum = 0xcbf29ce484222325U + block.size();
    for (std::size_t at = 0; at < block.size(); at += 8) {
        std::uint64_t word = 0;
        if (at + 8 <= block.size()) {
            std::memcpy(&word, &block[at], 8);
        } else {
            std::memcpy(&word, &block[at], block.size() - at);
        }
        sum = std::rotl((sum ^ word) * 0x100000001b3U, 29);
    }
    return sum;
}

bool comes_before(const Journal::Entry& first, const Journal::Entry& second) {
    return first.member < second.member;
}

}  // namespace

std::filesystem::path Journal::path_in(const std::filesystem::path& folder) {
    return folder / "members.journal";
}

Journal::Journal(const std::filesystem::path& folder)
    : path_(path_in(folder)), next_sync_seconds_(wall_seconds() + seconds_between_syncs) {
    if (!std::filesystem::exists(path_)) {
        return;
    }
    const auto file_length = static_cast<std::int64_t>(std::filesystem::file_size(path_));
    const std::string start(bytes_at(0, std::min(file_length, window_bytes)));
    if (start.starts_with(heading())) {
        length_ = static_cast<std::int64_t>(heading().size());
        read_blocks(file_length);
    } else if (start.starts_with(heading_start) &&
               std::strtoll(&start[heading_start.size()], nullptr, 10) > journal_format) {
        throw InputError(fmt::format("{} needs a newer morphogen", path_.string()));
    }
    damaged_bytes_ = file_length - length_;
    window_.clear();  // it may hold damaged bytes, which `append` replaces
}

void Journal::read_blocks(std::int64_t file_length) {
    while (length_ < file_length) {
        const auto start =
            bytes_at(length_, std::min(longest_block_heading, file_length - length_));
        Unpacker block_heading(start);
        std::uint64_t length = 0;
        std::uint64_t expected = 0;
        try {
            length = block_heading.count();
            expected = block_heading.count();
        } catch (const RunError&) {
            return;
        }
        const std::int64_t offset = length_ + (block_heading.rest().data() - start.data());
        if (length > static_cast<std::uint64_t>(file_length - offset)) {
            return;
        }
        const std::string_view block = bytes_at(offset, static_cast<std::int64_t>(length));
        if (checksum(block) != expected) {
            return;
        }
        index(block, offset);
    }
}

void Journal::index(std::string_view block, std::int64_t offset) {
    Outcome outcome;
    std::uint32_t names = 0;
    for (Unpacker records(block); !records.rest().empty();) {
        Unpacker record(records.text());
        if (unpack_heading(record, outcome)) {
            names = std::ranges::find(name_lists_, outcome.names) - name_lists_.begin();
            if (names == name_lists_.size()) {
                name_lists_.push_back(outcome.names);
            }
        }
        const std::string_view body = record.rest();
        entries_.push_back({outcome.member, offset + (body.data() - block.data()),
                            static_cast<std::uint32_t>(body.size()), names});
    }
    length_ = offset + static_cast<std::int64_t>(block.size());
}

void Journal::append(std::string_view block) {
    if (!block.empty()) {
        if (!writer_) {
            writer_.emplace(path_, O_WRONLY | O_CREAT | O_APPEND);
        }
        // Cuts off what a kill or a full disk left unfinished.
        if (std::filesystem::file_size(path_) != static_cast<std::uintmax_t>(length_)) {
            std::filesystem::resize_file(path_, length_);
        }
        std::string bytes = length_ == 0 ? heading() : "";
        pack_count(bytes, block.size());
        pack_count(bytes, checksum(block));
        const std::int64_t offset = length_ + static_cast<std::int64_t>(bytes.size());
        writer_->write(bytes.append(block));
        index(block, offset);
    }
    if (wall_seconds() >= next_sync_seconds_) {
        sync();
    }
}

void Journal::sync() {
    if (writer_) {
        writer_->sync();
    }
    next_sync_seconds_ = wall_seconds() + seconds_between_syncs;
}

void Journal::close() {
    if (writer_) {
        writer_->close();
        writer_.reset();
    }
}

std::span<const Journal::Entry> Journal::entries() {
    if (const auto unsorted = entries_.begin() + sorted_; unsorted != entries_.end()) {
        std::stable_sort(unsorted, entries_.end(), comes_before);
        const auto overlap = std::upper_bound(entries_.begin(), unsorted, *unsorted, comes_before);
        std::inplace_merge(overlap, unsorted, entries_.end(), comes_before);
        sorted_ = size();
    }
    return entries_;
}

std::span<const Journal::Entry> Journal::entries(IndexRange members) {
    const auto all = entries();
    return {std::ranges::lower_bound(all, members.begin, {}, &Entry::member),
            std::ranges::lower_bound(all, members.end, {}, &Entry::member)};
}

const Outcome& Journal::read(const Entry& entry, Outcome::Rows rows) {
    outcome_.member = entry.member;
    if (names_in_outcome_ != entry.names) {
        outcome_.names = name_lists_[entry.names];
        names_in_outcome_ = entry.names;
    }
    unpack_body(Unpacker(bytes_at(entry.offset, entry.length)), outcome_, rows);
    return outcome_;
}

std::vector<std::string> Journal::names() const {
    auto lists = name_lists_;
    std::ranges::sort(lists, [](const auto& first, const auto& second) {
        return first.size() != second.size() ? first.size() > second.size() : first < second;
    });
    std::vector<std::string> names;
    for (const auto& list : lists) {
        for (const std::string& name : list) {
            if (std::ranges::count(names, name) == 0) {
                names.push_back(name);
            }
        }
    }
    return names;
}

std::string_view Journal::bytes_at(std::int64_t offset, std::int64_t length) {
    if (offset < window_offset_ || offset + length > window_offset_ + std::ssize(window_)) {
        if (!reader_.is_open()) {
            reader_.rdbuf()->pubsetbuf(nullptr, 0);
            reader_.open(path_, std::ios::binary);
        }
        reader_.clear();
        window_.resize(std::max(length, window_bytes));
        window_.resize(reader_.seekg(offset).read(window_.data(), std::ssize(window_)).gcount());
        window_offset_ = offset;
        if (std::ssize(window_) < length) {
            throw RunError(fmt::format("cannot read {}", path_.string()));
        }
    }
    return std::string_view(window_).substr(offset - window_offset_, length);
}

}  // namespace morphogen
