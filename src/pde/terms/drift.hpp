#pragma once

#include <optional>

#include "pde/terms/edge_term.hpp"

namespace morphogen {

/// A term that carries a species along, at a speed through each face which a subclass gives.
///
/// What matters is the concentration on the face. Where diffusion smooths the species over more
/// than a cell, the mean of the two nodes will do. Elsewhere it is of third order, leans upstream,
/// and is limited after Suresh and Huynh (1997), which makes no new wiggles but leaves smooth peaks
/// alone. If the speed depends on the species itself, as in a crowd, waves need not run with the
/// flow, so both sides of a face count (Rusanov's flux). An algebraic species always takes the
/// mean, since its equation must be solved exactly.
class Drift : public EdgeTerm {
public:
    Drift(int species, std::shared_ptr<const Formulas> typed, bool is_algebraic)
        : EdgeTerm(species, std::move(typed)), is_algebraic_(is_algebraic) {}

    void add_flows(const MeshState& state, SpeciesColumns& rates) override;
    /// Sets `speeds_` and `carried_` too.
    void add_couplings(const MeshState& state, std::vector<Coupling>& couplings) override;

protected:
    /// Sets `speeds_`: for each edge, its flow per unit of concentration.
    virtual void find_speeds(const MeshState& state) = 0;

    /// The derivative of an edge's speed by one of the coefficients.
    virtual double speed_per_coefficient(const MeshState& state, const DualMesh& dual,
                                         std::size_t edge, int result) const = 0;

    std::vector<double> speeds_;
    std::vector<double> carried_;  ///< the concentration on each face

private:
    /// From 0 where diffusion outruns the drift, to 1 where the drift is twice as fast.
    double upwind_share(const MeshState& state, const DualMesh& dual, std::size_t edge,
                        double speed) const;
    bool needs_upwinding(const MeshState& state) const;
    /// Unless it `leans` upstream, every face takes the mean of its two nodes.
    void find_carried(const MeshState& state, bool leans);
    void find_gradients(const MeshState& state);
    void find_kinks(const MeshState& state);
    double on_face(const MeshState& state, const DualMesh& dual, std::size_t edge,
                   bool from_first) const;
    void find_crowding(const MeshState& state);
    void find_neighbours_range(const MeshState& state);
    void add_crowded_flows(const MeshState& state, SpeciesColumns& rates);

    /// How an edge's speed depends on the species itself.
    struct Crowding {
        double slope;
        double fastest;  ///< of the species, and of its waves
    };

    bool is_algebraic_;
    bool is_crowded_ = false;
    std::vector<Crowding> crowding_;
    std::vector<double> lowest_;  ///< of each node and its neighbours
    std::vector<double> highest_;
    std::vector<Point> gradients_;
    /// For each node: how much of its curvature its neighbours do not share, as at the foot of a
    /// step.
    std::vector<double> kinks_;
    std::optional<Ghosts> gradient_ghosts_;
};

}  // namespace morphogen
