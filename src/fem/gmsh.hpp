#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "fem/mesh.hpp"

namespace morphogen {

/// What a Gmsh file says, unchecked.
struct GmshFile {
    /// A physical group is known by its dimension and number.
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
};

/// Parses format 2.2 or 4.1, text or binary, with straight simplices only. Throws InputError.
///
/// PETSc has a reader too, but it drops z unless told not to, is steered by global options, and
/// trusts the file's counts, so a damaged file can crash it.
GmshFile parse_gmsh(std::string bytes);

}  // namespace morphogen
