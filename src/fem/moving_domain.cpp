#include "fem/moving_domain.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "mesh/simplex.hpp"

namespace morphogen {
namespace {

/// Its sign tells a cell from its mirror image.
template <std::size_t Dimension>
double signed_size(const std::array<Point, Dimension>& edges) {
    std::array<Point, 3> rows{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    std::copy(edges.begin(), edges.end(), rows.begin());
    return dot(rows[0], cross(rows[1], rows[2]));
}

double total_size(const Operators& operators) {
    const std::vector<double>& sizes = operators.node_sizes;
    return operators.mesh.ranks.sum(std::accumulate(sizes.begin(), sizes.end(), 0.0));
}

bool sticks_out(std::span<const Point> points, int dimension) {
    return std::ranges::any_of(points, [&](const Point& point) {
        return (dimension < 2 && point.y != 0) || (dimension < 3 && point.z != 0);
    });
}

}  // namespace

Domain::Domain(Mesh mesh, Growth growth, Mass mass)
    : mesh_(std::move(mesh)),
      growth_(std::move(growth)),
      speeds_(growth_.advects() ? growth_.derivative() : Growth()),
      uniform_(growth_.is_uniform()),
      operators_(mesh_, mass),
      ghosts_(mesh_, 1),
      is_curved_(mesh_.ranks.any(sticks_out(mesh_.points, mesh_.dimension))) {
    // Under uniform growth each node's velocity is a multiple of its starting position.
    operators_.assemble(mesh_.points, growth_.advects() ? mesh_.points : std::span<const Point>());
    if (uniform_ && mass == Mass::lumped) {
        operators_.square_node_sizes(mesh_.points);
    }
    given_size_ = total_size(operators_);
    if (!uniform_) {
        given_node_sizes_ = operators_.node_sizes;
        points_ = mesh_.points;
        velocities_.resize(points_.size());
        dilutions_.resize(points_.size());
    }
}

void Domain::refuse(double time, const std::string& cause) const {
    const ExitCode code = growth_.is_driven ? ExitCode::failed : ExitCode::bad_input;
    Failure{code, fmt::format("{}: at t = {:.6g} {}", growth_.leading_law().origin(), time, cause)}
        .raise();
}

void Domain::move_to(const Instant& instant) {
    // Ranks must agree on this, and one that has no nodes has no velocities either.
    const bool rests = !growth_.moves() ||
                       (growth_.is_driven &&
                        (!is_driving_ || std::max(instant.time, instant_.time) <= move_.start));
    const bool is_there = instant.time == instant_.time || (instant_.time >= 0 && rests);
    const bool lacks_velocity =
        growth_.advects() && instant.earlier && instant.earlier != instant_.earlier;
    if (!is_there || lacks_velocity) {
        instant_.time = -1;  // in case this throws half way
        uniform_ ? rescale(instant) : reassemble(instant);
        instant_ = instant;
    }
}

void Domain::drive(Move move) {
    move_ = std::move(move);
    is_driving_ = true;
    instant_.time = -1;
}

Point Domain::velocity(const Point& start, const Instant& instant) const {
    const double span = instant.time - *instant.earlier;
    if (span == 0) {
        return speeds_.position(start, instant.time);
    }
    return 1 / span *
           (growth_.position(start, instant.time) - growth_.position(start, *instant.earlier));
}

void Domain::rescale(const Instant& instant) {
    scale_ = growth_.scale(instant.time);
    mass_factor_ = std::pow(scale_, size_power());
    stiffness_factor_ = mass_factor_ / (scale_ * scale_);
    if (!(scale_ > 0) || !std::isnormal(mass_factor_) || !std::isnormal(stiffness_factor_)) {
        refuse(instant.time, fmt::format("it is {:.6g}, but must be positive and finite", scale_));
    }
    const bool needs_velocity = growth_.advects() && instant.earlier;
    advection_factor_ = needs_velocity ? mass_factor_ / scale_ * velocity({1, 0, 0}, instant).x : 0;
    dilutions_[0] = 1 / mass_factor_;
    points_are_current_ = false;
}

void Domain::reassemble(const Instant& instant) {
    const bool needs_velocity = growth_.advects() && instant.earlier;
    for (int node = 0; node < mesh_.node_count(); ++node) {
        const Point& start = mesh_.points[node];
        points_[node] = growth_.is_driven ? start + move_.shift(node, instant.time)
                                          : growth_.position(start, instant.time);
        if (needs_velocity) {
            velocities_[node] = velocity(start, instant);
        }
    }
    points_are_current_ = true;
    operators_.assemble(points_, needs_velocity ? velocities_ : std::span<const Point>());
    ++assemblies_;
    if (!mesh_.ranks.all(is_unfolded())) {
        refuse(instant.time, "it folds or collapses the mesh, or is not finite everywhere");
    }
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
        dilutions_[node] = given_node_sizes_[node] / operators_.node_sizes[node];
    }
    ghosts_.update(dilutions_);
}

const Laplacian& Domain::laplacian() {
    if (!laplacian_) {
        laplacian_.emplace(operators_, uniform_ || !growth_.moves());
    } else if (laplacian_assemblies_ != assemblies_) {
        laplacian_->renew();
    }
    laplacian_assemblies_ = assemblies_;
    return *laplacian_;
}

const DualMesh& Domain::dual(int part) {
    const std::span<const Point> measured = uniform_ ? mesh_.points : points_;
    const auto [entry, is_new] = duals_.try_emplace(part, operators_, measured, !uniform_,
                                                    part >= 0 ? &parts_.at(part) : nullptr);
    if (std::exchange(dual_assemblies_[part], assemblies_) != assemblies_ && !is_new) {
        entry->second.measure(measured);
    }
    return entry->second;
}

int Domain::axes() const {
    const std::span<const Point> present = uniform_ ? mesh_.points : points_;
    return mesh_.ranks.max(sticks_out(present, 2) ? 3 : (sticks_out(present, 1) ? 2 : 1));
}

bool Domain::is_curved() const {
    return is_curved_ || (!uniform_ && mesh_.ranks.any(sticks_out(points_, mesh_.dimension)));
}

bool Domain::is_unfolded() const {
    // A curve or surface may turn right over without folding.
    const bool has_sides = !is_curved();
    return with_dimension(mesh_.dimension, [&](auto dimension) {
        for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
            const double given = signed_size(edges_of<dimension()>(mesh_, cell, mesh_.points));
            const double now = signed_size(edges_of<dimension()>(mesh_, cell, points_));
            if (!std::isnormal(operators_.cell_sizes[cell]) || (has_sides && given * now < 0)) {
                return false;
            }
        }
        return true;
    });
}

std::span<const Point> Domain::points() {
    if (uniform_ && scale_ == 1) {
        return mesh_.points;
    }
    if (!std::exchange(points_are_current_, true)) {
        points_.resize(mesh_.points.size());
        std::transform(mesh_.points.begin(), mesh_.points.end(), points_.begin(),
                       [&](const Point& start) { return scale_ * start; });
    }
    return points_;
}

Point Domain::point(int node) const {
    return uniform_ ? scale_ * mesh_.points[node] : points_[node];
}

double Domain::size() const {
    return mass_factor_ * (uniform_ ? given_size_ : total_size(operators_));
}

double Domain::widest_spacing() const {
    const auto& sizes = operators_.cell_sizes;
    const double largest = sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end());
    // A square holds 2 triangles, and a cube 6 tetrahedra.
    const double per_box = std::tgamma(mesh_.dimension + 1);
    return std::pow(per_box * std::pow(scale_, mesh_.dimension) * mesh_.ranks.max(largest),
                    1.0 / mesh_.dimension);
}

}  // namespace morphogen
