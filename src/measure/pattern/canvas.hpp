#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/communicator.hpp"
#include "core/vector3.hpp"
#include "measure/pattern/fixed_point.hpp"

namespace morphogen::patterns {

/// One number for each own node of a canvas, and then for each ghost.
using Shades = std::vector<double>;

/// A 3 x 3 matrix, row by row.
using Tensor = std::array<Vector3, 3>;

/// What a pattern is drawn on: this rank's piece of a lattice or a mesh. Every measure is written
/// against this class, and so means the same on both.
class Canvas {
public:
    /// Of the whole canvas.
    struct Geometry {
        int dimension = 2;
        double size = 0;    ///< length, area or volume
        double extent = 0;  ///< the length of its longest side
        bool has_edge = true;
        bool is_evenly_divided = false;  ///< with one spacing everywhere and along all axes
        /// That of the evenly divided line whose Laplacian errs as much on short waves.
        double spacing = 1;
        double shortest_wavelength = 2;
        double eigenvalue_bound = 0;  ///< of `apply_laplacian`
        std::int64_t nodes = 0;
    };
    struct Neighbour {
        int node = 0;
        /// What a border between the two nodes adds to an outline, on average over its directions.
        double border = 0;
        bool is_touching = true;  ///< and not just across a corner
    };

    virtual ~Canvas() = default;

    const Communicator& ranks() const { return ranks_; }
    const Geometry& geometry() const { return geometry_; }
    int own_nodes() const { return static_cast<int>(shares_.size()); }
    int node_count() const { return own_nodes() + ghosts_; }
    /// Own nodes are numbered on from those of the ranks before.
    std::int64_t first_number() const { return first_number_; }

    /// Minus the Laplacian at the own nodes, with no flux through the edges. Needs the ghosts.
    virtual void apply_laplacian(const Shades& shades, Shades& result) const = 0;
    /// At an own node. Needs the ghosts.
    virtual Vector3 gradient(const Shades& shades, int node) const = 0;
    /// It projects a vector onto the canvas at an own node.
    virtual Tensor projection(int node) const = 0;
    /// About how much of the edge of the canvas belongs to an own node.
    virtual double edge_at(int node) const = 0;
    virtual void list_neighbours(int node, std::vector<Neighbour>& neighbours) const = 0;

    /// Collective.
    void update_ghosts(Shades& shades) const;

    /// The part of the canvas that an own node stands for.
    double share(int node) const { return shares_[node]; }
    /// The mean of `value(node)` over the canvas, for values that are mostly below 1. Collective.
    template <class Value>
    double mean(const Value& value) const {
        std::int64_t sum = 0;
        for (int node = 0; node < own_nodes(); ++node) {
            sum += to_fixed_point(shares_[node] * value(node));
        }
        return from_fixed_point(ranks_.sum(sum));
    }
    /// The lowest and the highest value. Collective.
    std::array<double, 2> range(const Shades& shades) const;

protected:
    /// The ghosts are given by their numbers. Collective.
    Canvas(Communicator ranks, int own_nodes, std::span<const std::int64_t> ghosts);

    Geometry geometry_;
    std::vector<double> shares_;

private:
    Communicator ranks_;
    int ghosts_;
    std::int64_t first_number_;
    std::vector<std::vector<int>> ghosts_from_;   ///< each rank
    std::vector<std::vector<int>> nodes_wanted_;  ///< by each rank
};

}  // namespace morphogen::patterns
