#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace morphogen {

/// A picture in shades of grey, the way up that a viewer shows it.
struct Picture {
    static constexpr int white = 65535;

    int columns = 0;
    int rows = 0;
    std::vector<std::uint16_t> levels{};  ///< row after row, from the top
    bool has_transparency = false;        ///< what was transparent is now black

    std::uint16_t level(int column, int row) const {
        return levels[static_cast<std::size_t>(row) * columns + column];
    }
    /// From 0 for black to 1 for white.
    double brightness(int column, int row) const { return 1.0 * level(column, row) / white; }
    /// What the user should be told about how it was read.
    std::vector<std::string> warnings() const;
};

/// Whether the file starts as a PNG, JPEG or TIFF file does, whatever its name.
bool is_picture(const std::filesystem::path& path);

/// Colours become grey as 0.299 red + 0.587 green + 0.114 blue, with no correction for gamma.
/// The InputError that it may throw has only the cause.
Picture read_picture(const std::filesystem::path& path);

}  // namespace morphogen
