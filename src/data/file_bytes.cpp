#include "data/file_bytes.hpp"

#include <cerrno>
#include <fstream>

#include "core/error.hpp"
#include "core/memory.hpp"

namespace morphogen {

std::string read_file_bytes(const std::filesystem::path& path) {
    // Asked first, because opening a pipe would wait for ever.
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored) && !std::filesystem::is_regular_file(path)) {
        throw InputError("it is not a file");
    }
    const auto unreadable = [] {
        return InputError("cannot read it: " + std::generic_category().message(errno));
    };
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw unreadable();
    }
    const std::size_t size = std::filesystem::file_size(path);
    require_memory_of_one_rank(2 * static_cast<double>(size), "the file");
    std::string bytes(size, '\0');
    if (!file.read(bytes.data(), std::ssize(bytes))) {
        throw unreadable();
    }
    return bytes;
}

}  // namespace morphogen
