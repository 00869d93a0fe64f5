#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "mesh/mesh.hpp"

namespace morphogen {

/// What a mesh file of any format says, unchecked.
struct RawMesh {
    /// A named group of elements is known by its dimension and number.
    using Group = std::pair<int, int>;

    struct Element {
        std::int64_t tag = 0;
        int dimension = 0;
        std::array<std::int64_t, 4> nodes{};  ///< dimension + 1 tags
    };

    std::unordered_map<std::int64_t, Point> nodes;
    std::vector<Element> elements;
    std::map<Group, std::string> group_names;
    std::map<Group, std::vector<std::size_t>> group_elements;  ///< positions in `elements`

    /// Whether the file calls any part a periodic copy of another, with or without saying how.
    bool is_periodic = false;
    /// The tags of nodes that are copies of each other.
    std::vector<std::array<std::int64_t, 2>> periodic_pairs;

    std::vector<std::string> warnings;
};

}  // namespace morphogen
