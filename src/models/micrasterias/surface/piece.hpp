#pragma once

#include <vector>

#include "fem/ghosts.hpp"
#include "models/micrasterias/surface/membrane.hpp"
#include "pde/steppers/implicit_diffusion.hpp"

namespace morphogen::micrasterias::surface {

/// This rank's share of the membrane, from one remeshing to the next. All calls are collective.
class Piece {
public:
    Piece(const DividedForm& membrane, const Settings& settings);
    Piece(const Piece&) = delete;
    Piece& operator=(const Piece&) = delete;

    /// One step of the chemistry, from `time`.
    void react(double time, double length);
    /// Moves the surface outwards. Returns the area that the growth law asked for.
    double grow(double time, double length);

    OwnNodes own_nodes() const;
    const Mesh& mesh() const { return mesh_; }
    const Operators& operators() const { return operators_; }
    /// Whether a linear solver has failed, and a direct one taken over.
    bool has_fallen_back() const { return solver_.has_fallen_back(); }

private:
    /// At own nodes, averaged over the cells around each.
    struct Slopes {
        Point normal{};
        Point of_x{};
        Point of_y{};
    };

    void diffuse(int species, std::vector<double>& field, double diffusivity, double time,
                 double length);
    void find_rates();
    std::vector<Slopes> find_slopes() const;
    double find_speeds(const std::vector<Slopes>& slopes, double time);
    void even_out(const std::vector<Slopes>& slopes, double time, double length);
    void solve(int index, double diffusivity, std::vector<double>& field, double time);
    void share_points();

    const Settings& settings_;
    Mesh mesh_;
    Operators operators_;
    Ghosts ghosts_;
    Ghosts point_ghosts_;
    ImplicitDiffusion solver_;

    // For own nodes and ghosts. These three are the current ones, not their namesakes in `nodes_`.
    std::vector<double> x_;
    std::vector<double> y_;
    std::vector<double> speeds_;
    std::vector<Node> nodes_;  ///< own nodes

    // Work space.
    std::vector<double> values_;
    std::vector<double> rates_;
    std::vector<double> weights_;
    std::vector<double> right_side_;
};

}  // namespace morphogen::micrasterias::surface
