#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/parameters.hpp"
#include "data/measurements.hpp"
#include "measure/pattern/picture_pattern.hpp"

namespace morphogen {

/// The keys of [evolve] that say what to fit.
struct TargetSettings {
    TargetSettings() = default;
    explicit TargetSettings(const Section& table);

    std::string path;  ///< empty if there are no data
    std::vector<std::string> columns;
    std::optional<double> pixel_size;
    std::optional<std::int64_t> checksum;
    std::string origin;  ///< the key and the file, to start a message
};

/// What a fit aims at: measurements in time, or the pattern in a picture.
struct Target {
    /// Reads the file. Throws InputError.
    explicit Target(const TargetSettings& settings);

    /// Each time of a measurement once, in order.
    std::vector<double> distinct_times() const;

    Measurements measured;
    std::vector<std::string> wanted;  ///< the columns that the user chose, if any
    std::optional<PicturePattern> picture;
    std::optional<double> pixel_size;
    std::optional<double> lattice_area;  ///< for a picture, if the model has no observable `size`
    std::int64_t checksum = 0;
    std::string origin;
};

}  // namespace morphogen
