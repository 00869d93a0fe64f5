#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "core/placement.hpp"
#include "core/vector3.hpp"

namespace morphogen {

class Hdf5Reader;

/// Reads back a frame. All calls are collective, and throw RunError on all ranks alike.
class FrameReader {
public:
    /// Opens a frame's file, or the last frame of an output folder.
    FrameReader(const std::filesystem::path& path, const Communicator& ranks);
    ~FrameReader();

    /// And not a lattice. The calls below are for meshes.
    bool is_mesh() const;

    std::int64_t point_count() const;
    int corners_per_cell() const;
    bool has_point_field(const std::string& name) const;

    // These give the points with the `ids`, or else all of them.
    std::vector<Vector3> points() const;
    std::vector<Vector3> points(std::span<const std::int64_t> ids) const;
    std::vector<double> field(const std::string& name) const;
    std::vector<double> field(const std::string& name, std::span<const std::int64_t> ids) const;

    /// The ids of the corners of all cells.
    std::vector<std::int64_t> corners() const;

private:
    std::filesystem::path path_;
    std::unique_ptr<Hdf5Reader> file_;
};

}  // namespace morphogen
