#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "lattice/decomposition.hpp"
#include "mesh/mesh.hpp"

// Wavelength, anisotropy, spots, holes and shape, as docs/patterns.md defines them.

namespace morphogen {

/// The values of the observable `pattern_shape`. Stored results hold them, so they never change.
enum class PatternShape { uniform = 0, spots = 1, stripes = 2, labyrinth = 3, holes = 4 };

/// All are 0 for a uniform field, so that a fitness made of them is still a number.
struct PatternMeasures {
    double wavelength = 0;
    double anisotropy = 0;
    std::int64_t spots = 0;
    std::int64_t holes = 0;
    PatternShape shape = PatternShape::uniform;

    std::vector<Observable> observables() const;
    void append_to(std::vector<Observable>& earlier) const;
};

/// Unless the user says otherwise, a field is uniform if it varies by less than this share of its
/// own magnitude.
constexpr double least_relative_contrast = 0.01;

/// Declares and reads the key `pattern` of a model's table [measure].
bool wants_pattern_measures(const Section& measure);

/// Of a lattice of which this rank holds `block`, in sites. The answer is the same to the last bit
/// on any number of ranks. Collective.
PatternMeasures measure_pattern(const LatticeShape& shape, const Block& block,
                                std::span<const std::uint8_t> sites, const Communicator& ranks);
/// Refuses a lattice that is too large for that. Collective.
void require_room_to_measure(const LatticeShape& shape, const Communicator& ranks,
                             const std::string& origin);

/// Of values at the nodes and ghosts of a mesh that has grown to `points`. They are uniform if they
/// vary by no more than `least_contrast`. Collective.
PatternMeasures measure_pattern(const Mesh& mesh, std::span<const Point> points,
                                std::vector<double> values, double least_contrast);

}  // namespace morphogen
