#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace morphogen {

/// An open POSIX file. Failures throw RunError with the path and the system's reason.
class File {
public:
    File(std::filesystem::path path, int open_flags);
    File(const File&) = delete;
    File& operator=(const File&) = delete;
    ~File();

    void write(std::string_view bytes) const;
    /// Waits until the data would survive a crash of the machine.
    void sync() const;
    /// Network file systems report a full disk only here.
    void close();
    int descriptor() const { return descriptor_; }

private:
    std::filesystem::path path_;
    int descriptor_;
};

[[noreturn]] void throw_cannot_write(const std::filesystem::path& path, int error_number);

/// The name under which a file is written until it is whole.
std::filesystem::path partial_path(const std::filesystem::path& path);

/// Gives a finished partial file its real name.
void publish(const std::filesystem::path& path);

/// Write, close, rename: a reader or a kill finds the old file or the new one, never half of one.
void write_whole_file(const std::filesystem::path& path, std::string_view text);

/// Writes `text` over a file that is at least as long, and spaces over the rest. False if it is
/// not.
bool rewrite_in_place(const std::filesystem::path& path, std::string text);

/// All of a file that morphogen wrote; empty if there is none.
std::string read_whole_file(const std::filesystem::path& path);

/// Throws unless the disk and the user's quota have room for `bytes` more beside `path`.
void require_room(const std::filesystem::path& path, std::int64_t bytes);

/// "000042.h5"
std::string numbered_name(std::int64_t number);

/// The files in `folder` that have such names, by number.
std::map<std::int64_t, std::filesystem::path> numbered_files(const std::filesystem::path& folder);

/// Those from `first` on, and any that were left half written.
std::vector<std::filesystem::path> numbered_and_partial_files(const std::filesystem::path& folder,
                                                              std::int64_t first = 0);

/// Removes just those.
void remove_numbered_files(const std::filesystem::path& folder, std::int64_t first = 0);

}  // namespace morphogen
