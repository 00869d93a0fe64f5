#pragma once

#include <filesystem>
#include <string>

namespace morphogen {

/// Turns text as editors save it into UTF-8 with "\n" line ends.
///
/// UTF-16 and UTF-32 are recognised, with or without a byte-order mark. Anything else that is not
/// valid UTF-8 is taken as Latin-1. `name` is for the message if the bytes are not text.
std::string decode_text(const std::string& bytes, const std::string& name);

/// Reads and decodes a small file that a user wrote.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace morphogen
