#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/snapshot.hpp"
#include "fem/moving_domain.hpp"

// Looking at a solution, which holds all species at each own node. All of these are collective.

namespace morphogen {

/// One species' part of a solution.
struct SpeciesValues {
    std::span<const double> solution;
    int species = 0;
    int species_count = 1;

    double operator[](int node) const { return solution[node * species_count + species]; }
};

struct Extremes {
    double lowest = 0;
    double highest = 0;
};

std::vector<double> with_ghosts(const Domain& domain, const SpeciesValues& values);
Extremes extremes_of(const Domain& domain, const SpeciesValues& values);
double integral_of(const Domain& domain, const SpeciesValues& values);

struct Statistics {
    Extremes extremes;
    double mean = 0;
};
/// Over the own nodes that have a size.
Statistics statistics_of(const SpeciesValues& values, std::span<const double> sizes,
                         const Communicator& ranks);

/// A mesh with these x, y, z for each node. This one does not communicate.
MeshPiece mesh_piece(const Mesh& mesh, Array coordinates);

Snapshot snapshot_of(Domain& domain, const std::vector<std::string>& names,
                     std::span<const double> solution);

}  // namespace morphogen
