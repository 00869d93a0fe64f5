#pragma once

#include "core/placement.hpp"
#include "lattice/decomposition.hpp"
#include "measure/pattern/canvas.hpp"

namespace morphogen::patterns {

/// A lattice with a spacing of 1, of which each rank has a band of whole rows. The Laplacian has
/// nine points, so that it favours no direction.
class LatticeCanvas : public Canvas {
public:
    /// Collective.
    LatticeCanvas(const LatticeShape& shape, const Communicator& ranks);

    /// Deals the ranks' rectangles of the lattice into bands. Collective.
    Shades shades_from(const Block& block, std::span<const std::uint8_t> sites) const;

    void apply_laplacian(const Shades& shades, Shades& result) const override;
    Vector3 gradient(const Shades& shades, int node) const override;
    Tensor projection(int node) const override;
    double edge_at(int node) const override;
    void list_neighbours(int node, std::vector<Neighbour>& neighbours) const override;

private:
    /// The first node of a row of the band, or of the row just before or after it.
    int start_of(int row) const;
    /// Beyond an open edge lies the lattice's mirror image.
    int column_at(int column) const;

    LatticeShape shape_;
    IndexRange band_;
    int width_;
    int height_;  ///< of the band
};

}  // namespace morphogen::patterns
