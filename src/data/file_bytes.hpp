#pragma once

#include <filesystem>
#include <string>

namespace morphogen {

/// All of a user's file. The InputError that it may throw has only the cause.
std::string read_file_bytes(const std::filesystem::path& path);

}  // namespace morphogen
