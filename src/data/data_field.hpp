#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "core/vector3.hpp"
#include "data/picture.hpp"
#include "data/profile.hpp"

namespace morphogen {

/// Measured values over space: a picture, from 0 for black to 1 for white, or a table of values
/// along x. Every rank holds all of it, at 8 bytes for a pixel.
class DataField {
public:
    /// Collective; the root reads the file. Throws InputError on all ranks, starting with `origin`.
    DataField(const std::filesystem::path& file, const std::string& origin,
              const Communicator& ranks);

    /// A picture covers the box from `low` to `high` in x and y, with its first row at the top.
    /// This is its mean over the square of side `width` about the point, cut to the box, so amounts
    /// are right on any mesh. If the box has no height, the mean is over the picture's whole
    /// height. A table is interpolated at the point's x.
    double mean_near(const Vector3& point, double width, const Vector3& low,
                     const Vector3& high) const;

    /// Changes if any value does, and not with the file's name or format.
    std::int64_t fingerprint() const { return fingerprint_; }

    /// For the model to pass on. The same on all ranks.
    const std::vector<std::string>& warnings() const { return warnings_; }

private:
    void sum_up(const Picture& picture);
    double mean_of(IndexRange columns, IndexRange rows) const;

    Profile profile_;
    int columns_ = 0;
    int rows_ = 0;
    /// For each corner of a pixel, the sum of the levels above it and to its left.
    std::vector<std::int64_t> sums_;
    std::int64_t fingerprint_ = 0;
    std::vector<std::string> warnings_;
};

}  // namespace morphogen
