#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "measure/pattern/pattern.hpp"

namespace morphogen {

struct PicturePattern {
    PatternMeasures measures;  ///< in pixels
    int columns = 0;
    int rows = 0;
    std::vector<std::string> warnings;  ///< each starts with the file's name
};

/// Reads and measures a picture on this rank alone. An InputError starts with the file's name.
PicturePattern measure_picture(const std::filesystem::path& file);

}  // namespace morphogen
