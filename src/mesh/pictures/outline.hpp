#pragma once

#include <vector>

#include "data/picture.hpp"
#include "mesh/mesh.hpp"

namespace morphogen {

struct OutlinePoint {
    Point position;  ///< in pixels, from the picture's bottom left corner
    bool is_corner = false;
};

/// A closed polygon with the bright part on its left: an island runs anticlockwise, a hole
/// clockwise.
using Loop = std::vector<OutlinePoint>;

/// Item `index` of a list that is closed into a ring, for any index.
template <class Ring>
auto& round_the(Ring& ring, std::ptrdiff_t index) {
    const std::ptrdiff_t count = std::ssize(ring);
    return ring[(index % count + count) % count];
}

/// The curves along which the picture is half bright, closed along its edge. They are smooth
/// between their corners. `grain` is the size of the ripples to smooth away, and at least one
/// pixel.
std::vector<Loop> outline_of(const Picture& picture, double grain);

}  // namespace morphogen
