#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <fstream>
#include <optional>
#include <sstream>
#include <system_error>
#include <utility>
#include <vector>

#include "core/error.hpp"

namespace morphogen {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view partial_suffix = ".partial";

std::optional<std::int64_t> number_of(const std::string& name) {
    std::int64_t number = -1;
    std::from_chars(name.data(), name.data() + name.size(), number);
    return number >= 0 && name == numbered_name(number) ? std::optional(number) : std::nullopt;
}

std::vector<fs::path> entries_of(const fs::path& folder) {
    std::error_code missing;
    return {fs::directory_iterator(folder, missing), fs::directory_iterator()};
}

}  // namespace

void throw_cannot_write(const fs::path& path, int error_number) {
    const fs::path shown =
        path.extension() == partial_suffix ? fs::path(path).replace_extension() : path;
    throw RunError(fmt::format("cannot write {}: {}", shown.string(),
                               std::generic_category().message(error_number)));
}

File::File(fs::path path, int open_flags)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), open_flags | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) {
        throw_cannot_write(path_, errno);
    }
}

File::~File() {
    if (descriptor_ >= 0) {
        ::close(descriptor_);
    }
}

void File::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes.remove_prefix(written);
        } else if (errno != EINTR) {
            throw_cannot_write(path_, errno);
        }
    }
}

void File::sync() const {
    if (::fsync(descriptor_) != 0 && errno != EINVAL) {
        throw_cannot_write(path_, errno);
    }
}

void File::close() {
    if (::close(std::exchange(descriptor_, -1)) != 0) {
        throw_cannot_write(path_, errno);
    }
}

fs::path partial_path(const fs::path& path) {
    return fs::path(path) += partial_suffix;
}

void publish(const fs::path& path) {
    if (std::rename(partial_path(path).c_str(), path.c_str()) != 0) {
        throw_cannot_write(path, errno);
    }
}

void write_whole_file(const fs::path& path, std::string_view text) {
    try {
        File file(partial_path(path), O_WRONLY | O_CREAT | O_TRUNC);
        file.write(text);
        file.close();
        publish(path);
    } catch (const RunError&) {
        ::unlink(partial_path(path).c_str());
        throw;
    }
}

bool rewrite_in_place(const fs::path& path, std::string text) {
    const std::size_t size = read_whole_file(path).size();
    if (text.size() > size) {
        return false;
    }
    text.resize(size, ' ');
    File file(path, O_WRONLY);
    file.write(text);
    file.close();
    return true;
}

std::string read_whole_file(const fs::path& path) {
    std::ostringstream text;
    if (fs::is_regular_file(path)) {
        text << std::ifstream(path, std::ios::binary).rdbuf();
    }
    return text.str();
}

void require_room(const fs::path& path, std::int64_t bytes) {
    const fs::path probe_path = partial_path(fs::absolute(path).parent_path() / ".room");
    const int probe = ::open(probe_path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (probe < 0) {
        throw_cannot_write(path, errno);
    }
    ::unlink(probe_path.c_str());
    const int outcome = ::fallocate(probe, 0, 0, bytes) == 0 ? 0 : errno;
    ::close(probe);
    if (outcome == ENOSPC || outcome == EDQUOT || outcome == EFBIG) {
        throw_cannot_write(path, outcome);
    }
    // Some file systems cannot reserve space; there, only the free total can be checked.
    std::error_code unknown;
    if (outcome != 0 && fs::space(probe_path.parent_path(), unknown).available <
                            static_cast<std::uintmax_t>(bytes)) {
        throw_cannot_write(path, ENOSPC);
    }
}

std::string numbered_name(std::int64_t number) {
    return fmt::format("{:06}.h5", number);
}

std::map<std::int64_t, fs::path> numbered_files(const fs::path& folder) {
    std::map<std::int64_t, fs::path> files;
    for (const fs::path& entry : entries_of(folder)) {
        if (const auto number = number_of(entry.filename())) {
            files[*number] = entry;
        }
    }
    return files;
}

std::vector<fs::path> numbered_and_partial_files(const fs::path& folder, std::int64_t first) {
    std::vector<fs::path> files = entries_of(folder);
    std::erase_if(files, [&](const fs::path& entry) {
        const bool is_partial = entry.extension() == partial_suffix;
        const auto number = number_of(is_partial ? entry.stem() : entry.filename());
        return !number || (!is_partial && *number < first);
    });
    return files;
}

void remove_numbered_files(const fs::path& folder, std::int64_t first) {
    for (const fs::path& file : numbered_and_partial_files(folder, first)) {
        fs::remove(file);
    }
}

}  // namespace morphogen
