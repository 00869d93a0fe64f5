// With M the lumped mass, K the stiffness, n the normal and H the sum of the curvatures:
//
//     chemistry:  (M / dt + M loss + D K) c+ = M (c / dt + rate + loss c),  for Y and then X
//     growth:     (M max(H, least) + L K) V = g M X,   and each node moves by dt V n
//
// `loss` is the part of a species' rate that is taken implicitly. H V is the relative rate at which
// area grows, so that is g X, a little smoothed.

#include "models/micrasterias/surface/piece.hpp"

#include <fmt/format.h>

#include <limits>

#include "core/error.hpp"
#include "mesh/moving/geometry.hpp"
#include "mesh/simplex.hpp"
#include "models/micrasterias/kinetics.hpp"
#include "petsc/log_event.hpp"

namespace morphogen::micrasterias::surface {
namespace {

enum SpeciesIndex { index_of_x, index_of_y, index_of_a };
constexpr int species_count = MembraneKinetics::species;
// The solver's fields are X, Y and the speed, since A does not diffuse.
constexpr int index_of_speed = 2;
constexpr int solved_fields = 3;

// Of the change in one step, so the errors are far below those of the step itself.
constexpr double tolerance = 1e-2;

}  // namespace

Piece::Piece(const DividedForm& membrane, const Settings& settings)
    : settings_(settings),
      mesh_(mesh_of(membrane)),
      operators_(mesh_),
      ghosts_(mesh_, 1),
      point_ghosts_(mesh_, 3),
      solver_(operators_, solved_fields, tolerance),
      values_(static_cast<std::size_t>(mesh_.owned_nodes) * species_count),
      rates_(values_.size()),
      weights_(mesh_.owned_nodes),
      right_side_(mesh_.owned_nodes) {
    for (const int place : nodes_in_mesh_order(membrane)) {
        const Node& node = nodes_.emplace_back(node_in(membrane.held.row(place)));
        x_.push_back(node.x);
        y_.push_back(node.y);
        speeds_.push_back(node.speed);
    }
    nodes_.resize(mesh_.owned_nodes);
    operators_.assemble(mesh_.points);
}

void Piece::solve(int index, double diffusivity, std::vector<double>& field, double time) {
    const LogEvent profiled("SurfaceSolves");
    if (!solver_.solve(index, {weights_, diffusivity, right_side_}, field)) {
        throw RunError(
            fmt::format("diverged at t = {:.6g}; try a shorter time.step, or fewer "
                        "time.steps_per_move",
                        time));
    }
}

void Piece::find_rates() {
    std::vector<MembraneKinetics::Patch> patches(nodes_.size());
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        patches[node] = {nodes_[node].production * settings_.cue.factor_at(mesh_.points[node][1]),
                         nodes_[node].dead != 0};
        values_[node * species_count + index_of_x] = x_[node];
        values_[node * species_count + index_of_y] = y_[node];
        values_[node * species_count + index_of_a] = nodes_[node].a;
    }
    MembraneKinetics(settings_.reactions, std::move(patches)).rates(values_, rates_);
}

void Piece::diffuse(int species, std::vector<double>& field, double diffusivity, double time,
                    double length) {
    const Reactions& k = settings_.reactions;
    find_rates();
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        const bool dead = nodes_[node].dead != 0;
        const double loss = species == index_of_x ? k.d * (dead ? k.dead_decay : 1)
                                                  : (dead ? 0 : k.c * x_[node] * x_[node]);
        const double size = operators_.node_sizes[node];
        weights_[node] = size * (1 / length + loss);
        right_side_[node] =
            weights_[node] * field[node] + size * rates_[node * species_count + species];
    }
    solve(species, diffusivity, field, time);
}

void Piece::react(double time, double length) {
    const Reactions& k = settings_.reactions;
    const double threshold = settings_.death.threshold_at(time + 1e-6 * length);
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        nodes_[node].dead = x_[node] <= threshold ? 1 : nodes_[node].dead;
    }
    const double diffusivity = settings_.diffusivity_at(time);
    diffuse(index_of_y, y_, settings_.diffusion.y_over_x * diffusivity, time, length);
    diffuse(index_of_x, x_, diffusivity, time, length);
    for (double& x : x_) {
        x = std::max(x, least_x);
    }
    find_rates();
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        double& a = nodes_[node].a;
        a += rates_[node * species_count + index_of_a] / (1 / length + 2 * k.kd * a + k.a);
    }
}

std::vector<Piece::Slopes> Piece::find_slopes() const {
    const LogEvent profiled("SurfaceAssembly");
    std::vector<Slopes> slopes(mesh_.node_count());
    for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
        const auto corners = mesh_.cell(cell);
        const auto edges = edges_of<2>(mesh_, cell, mesh_.points);
        const Point area = cross(edges[0], edges[1]);  // twice the triangle's, along its normal
        const Point normal = 0.5 / operators_.cell_sizes[cell] * area;
        // A gradient times twice the area.
        const auto slope_of = [&](const std::vector<double>& field) {
            const double base = field[corners[0]];
            return cross(normal, (field[corners[2]] - base) * edges[0] +
                                     (base - field[corners[1]]) * edges[1]);
        };
        const Point of_x = slope_of(x_);
        const Point of_y = slope_of(y_);
        for (const int node : corners) {
            Slopes& sum = slopes[node];
            sum.of_x = sum.of_x + of_x;
            sum.of_y = sum.of_y + of_y;
        }
    }
    slopes.resize(mesh_.owned_nodes);
    const std::vector<Point> normals = mean_normals(mesh_);
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        const double share = 1 / (6 * operators_.node_sizes[node]);
        Slopes& sum = slopes[node];
        sum = {normals[node], share * sum.of_x, share * sum.of_y};
    }
    return slopes;
}

/// Returns the rate at which this rank's area should grow.
double Piece::find_speeds(const std::vector<Slopes>& slopes, double time) {
    const Growth& growth = settings_.growth;
    const Sparsity& sparsity = operators_.sparsity;
    double wanted = 0;
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        const bool dead = nodes_[node].dead != 0;
        if (nodes_[node].on_rim != 0 || (dead && growth.slow_x == 0)) {
            weights_[node] = std::numeric_limits<double>::infinity();
            speeds_[node] = 0;
            continue;
        }
        double bending = 0;  // M H
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            bending += operators_.stiffness[slot] *
                       dot(mesh_.points[sparsity.columns[slot]], slopes[node].normal);
        }
        const double size = operators_.node_sizes[node];
        weights_[node] = std::max(bending, size * growth.least_curvature);
        right_side_[node] = size * growth.rate * std::max(dead ? 0 : x_[node], growth.slow_x);
        wanted += right_side_[node];
    }
    ghosts_.update(speeds_);
    solve(index_of_speed, growth.smoothing, speeds_, time);
    return wanted;
}

/// Slides each moving node along the surface towards the middle of its neighbours, the more the
/// faster it moves. X and Y stay where they are, so the node takes their values at its new place.
void Piece::even_out(const std::vector<Slopes>& slopes, double time, double length) {
    const Sparsity& sparsity = operators_.sparsity;
    const double share_per_speed = 3 * length / settings_.longest_edge_at(time);
    // Slowly growing wall squeezes the triangles in its clefts, and must still keep up with that.
    const double least_share = settings_.growth.slow_x > 0 ? 0.02 * length : 0;
    const std::vector<Point> before = mesh_.points;
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        if (speeds_[node] == 0) {
            continue;
        }
        Point pull{};
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            pull = pull + (before[sparsity.columns[slot]] - before[node]);
        }
        const int neighbours = sparsity.row_starts[node + 1] - sparsity.row_starts[node] - 1;
        const double share =
            std::min(0.5, std::max(least_share, share_per_speed * std::abs(speeds_[node]))) /
            neighbours;
        const Point& normal = slopes[node].normal;
        const Point shift = share * (pull - dot(pull, normal) * normal);
        mesh_.points[node] = before[node] + shift;
        x_[node] += dot(shift, slopes[node].of_x);
        y_[node] += dot(shift, slopes[node].of_y);
    }
    ghosts_.update(x_);
    ghosts_.update(y_);
}

void Piece::share_points() {
    point_ghosts_.update({reinterpret_cast<double*>(mesh_.points.data()), 3 * mesh_.points.size()});
}

double Piece::grow(double time, double length) {
    const std::vector<Slopes> slopes = find_slopes();
    const double wanted = find_speeds(slopes, time);
    const LogEvent profiled("SurfaceAssembly");
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        mesh_.points[node] = mesh_.points[node] + length * speeds_[node] * slopes[node].normal;
    }
    share_points();
    even_out(slopes, time, length);
    share_points();
    operators_.assemble(mesh_.points);
    return length * mesh_.ranks.sum(wanted);
}

OwnNodes Piece::own_nodes() const {
    OwnNodes own{mesh_.points, std::vector<double>(nodes_.size() * node_width)};
    for (std::size_t index = 0; index < nodes_.size(); ++index) {
        Node node = nodes_[index];
        node.x = x_[index];
        node.y = y_[index];
        node.speed = speeds_[index];
        put_node(node, std::span(own.values).subspan(index * node_width, node_width));
    }
    return own;
}

}  // namespace morphogen::micrasterias::surface
