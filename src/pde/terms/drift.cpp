#include "pde/terms/drift.hpp"

#include <numeric>

namespace morphogen {
namespace {

/// The species along an edge, from the node that it leaves to the one that it enters.
struct Profile {
    Profile(double from, double to, double slope_at_from, double slope_at_to)
        : from(from),
          rise(to - from),
          bend_at_from(2 * (rise - slope_at_from)),
          bend_at_to(2 * (slope_at_to - rise)) {}

    /// The second difference, as far as both ends agree on it.
    double shared_bend() const {
        const auto [low, high] =
            std::minmax({bend_at_from, bend_at_to, 4 * bend_at_from - bend_at_to,
                         4 * bend_at_to - bend_at_from});
        return std::max(low, 0.0) + std::min(high, 0.0);
    }

    double on_face(double kink) const {
        // Half the leaning of the usual third-order formula, which halves what peaks lose.
        const double smooth = rise / 2 - (3 * bend_at_from + bend_at_to) / 24;
        const double rise_before = rise - bend_at_from;
        const double bend =
            std::copysign(std::max(std::abs(shared_bend()) - kink, 0.0), bend_at_from);
        const auto [low, high] = std::minmax({0.0, rise, (rise - bend) / 2});
        const auto [lowest, highest] =
            std::minmax({0.0, rise_before, rise_before / 2 + 4 * bend / 3});
        return from + std::min(std::max({smooth, low, lowest}), std::min(high, highest));
    }

    double from;
    double rise;
    double bend_at_from;
    double bend_at_to;
};

}  // namespace

double Drift::upwind_share(const MeshState& state, const DualMesh& dual, std::size_t edge,
                           double speed) const {
    const double smoothing = state.diffusivities[species_] * dual.weights[edge];
    return speed <= smoothing || is_algebraic_
               ? 0
               : (speed < 2 * smoothing ? speed / smoothing - 1 : 1);
}

bool Drift::needs_upwinding(const MeshState& state) const {
    if (is_algebraic_ || !is_like_diffusion()) {
        return !is_algebraic_;
    }
    const double diffusivity = state.diffusivities[species_];
    const double outrun =
        std::transform_reduce(speeds_.begin(), speeds_.end(), dual_of(state).weights.begin(), 0.0,
                              std::plus(), [=](double speed, double weight) {
                                  return std::max(std::abs(speed) - diffusivity * weight, 0.0);
                              });
    return state.domain->mesh().ranks.any(outrun > 0);
}

void Drift::find_gradients(const MeshState& state) {
    if (!gradient_ghosts_) {
        gradient_ghosts_.emplace(state.domain->mesh(), 3);
    }
    dual_of(state).find_gradients(state.column(species_), gradients_);
    gradient_ghosts_->update({reinterpret_cast<double*>(gradients_.data()), 3 * gradients_.size()});
}

void Drift::find_kinks(const MeshState& state) {
    const DualMesh& dual = dual_of(state);
    const double* values = state.column(species_);
    kinks_.assign(gradients_.size(), 0);
    for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
        const auto [first, second] = dual.edges[edge];
        const Point& span = dual.spans[edge];
        const Profile profile(values[first], values[second], dot(gradients_[first], span),
                              dot(gradients_[second], span));
        const double explained = 4 * std::abs(profile.shared_bend());
        kinks_[first] = std::max(kinks_[first], std::abs(profile.bend_at_from) - explained);
        kinks_[second] = std::max(kinks_[second], std::abs(profile.bend_at_to) - explained);
    }
    state.domain->ghosts().update(kinks_);
}

double Drift::on_face(const MeshState& state, const DualMesh& dual, std::size_t edge,
                      bool from_first) const {
    const double* values = state.column(species_);
    const auto [first, second] = dual.edges[edge];
    const int from = from_first ? first : second;
    const int to = from_first ? second : first;
    const Point span = (from_first ? 1 : -1) * dual.spans[edge];
    const double value =
        Profile(values[from], values[to], dot(gradients_[from], span), dot(gradients_[to], span))
            .on_face(kinks_[from]);
    return state.is_never_negative(species_)
               ? std::clamp(value, 0.0, 3 * std::max(values[from], 0.0))
               : value;
}

void Drift::find_carried(const MeshState& state, bool leans) {
    const DualMesh& dual = dual_of(state);
    const double* values = state.column(species_);
    const bool prefers_mean = is_like_diffusion();
    if (leans) {
        find_gradients(state);
        find_kinks(state);
    }
    carried_.resize(dual.edges.size());
    for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
        const double mean = (values[dual.edges[edge].first] + values[dual.edges[edge].second]) / 2;
        const double share =
            prefers_mean ? upwind_share(state, dual, edge, std::abs(speeds_[edge])) : 1;
        carried_[edge] =
            !leans || share == 0
                ? mean
                : share * on_face(state, dual, edge, speeds_[edge] >= 0) + (1 - share) * mean;
    }
}

void Drift::find_crowding(const MeshState& state) {
    const SpeciesColumns* slopes = own_slopes(state);
    is_crowded_ = slopes != nullptr && !is_algebraic_;
    if (!is_crowded_) {
        return;
    }
    const DualMesh& dual = dual_of(state);
    const double* values = state.column(species_);
    crowding_.resize(dual.edges.size());
    for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
        const auto [first, second] = dual.edges[edge];
        double slope = 0;
        for (int result = 0; result < slopes->count(); ++result) {
            slope += speed_per_coefficient(state, dual, edge, result) *
                     ((*slopes)[result][first] + (*slopes)[result][second]) / 2;
        }
        const double mean = (values[first] + values[second]) / 2;
        crowding_[edge] = {slope, 0};
        for (const double value : {values[first], values[second]}) {
            const double speed = speeds_[edge] + slope * (value - mean);
            crowding_[edge].fastest = std::max(
                {crowding_[edge].fastest, std::abs(speed), std::abs(speed + slope * value)});
        }
    }
}

void Drift::find_neighbours_range(const MeshState& state) {
    const double* values = state.column(species_);
    lowest_.assign(values, values + state.domain->mesh().node_count());
    highest_ = lowest_;
    for (const auto [first, second] : dual_of(state).edges) {
        for (const auto& [node, other] : {std::pair(first, second), {second, first}}) {
            lowest_[node] = std::min(lowest_[node], values[other]);
            highest_[node] = std::max(highest_[node], values[other]);
        }
    }
    state.domain->ghosts().update(lowest_);
    state.domain->ghosts().update(highest_);
}

void Drift::add_crowded_flows(const MeshState& state, SpeciesColumns& rates) {
    find_gradients(state);
    find_neighbours_range(state);
    const DualMesh& dual = dual_of(state);
    const double* values = state.column(species_);
    // A node at a peak, even against a wall, shows its own value, and so is not filled further.
    const auto shown_by = [&](int from, int to, const Point& span) {
        const double rise = values[to] - values[from];
        const double room = values[from] - (rise > 0 ? lowest_[from] : highest_[from]);
        const double change = dot(gradients_[from], span) / 2;
        return values[from] + (rise > 0 ? std::max(std::min({change, rise, room}), 0.0)
                                        : std::min(std::max({change, rise, room}), 0.0));
    };
    const auto flow = [&](std::size_t edge) {
        const auto [first, second] = dual.edges[edge];
        const Crowding& crowding = crowding_[edge];
        const double mean = (values[first] + values[second]) / 2;
        const auto flow_of = [&](double value) {
            return (speeds_[edge] + crowding.slope * (value - mean)) * value;
        };
        const double before = shown_by(first, second, dual.spans[edge]);
        const double after = shown_by(second, first, -1 * dual.spans[edge]);
        const double damped =
            (flow_of(before) + flow_of(after) - crowding.fastest * (after - before)) / 2;
        return std::lerp(flow_of(mean), damped, upwind_share(state, dual, edge, crowding.fastest));
    };
    add_edge_flows(state, flow, rates);
}

void Drift::add_flows(const MeshState& state, SpeciesColumns& rates) {
    find_speeds(state);
    find_crowding(state);
    if (is_crowded_) {
        add_crowded_flows(state, rates);
        return;
    }
    if (needs_upwinding(state)) {
        find_carried(state, true);
        add_edge_flows(
            state, [&](std::size_t edge) { return speeds_[edge] * carried_[edge]; }, rates);
        return;
    }
    const DualMesh& dual = dual_of(state);
    const double* values = state.column(species_);
    const auto flow = [&](std::size_t edge) {
        return speeds_[edge] * (values[dual.edges[edge].first] + values[dual.edges[edge].second]) /
               2;
    };
    add_edge_flows(state, flow, rates);
}

/// The limited formula reaches beyond a node's neighbours, so plain upwinding stands in for it.
void Drift::add_couplings(const MeshState& state, std::vector<Coupling>& couplings) {
    find_speeds(state);
    find_crowding(state);
    find_carried(state, !is_crowded_ && needs_upwinding(state));
    const DualMesh& dual = dual_of(state);
    const auto derivatives = [&](std::size_t edge) {
        const double speed = is_crowded_ ? crowding_[edge].fastest : std::abs(speeds_[edge]);
        const double leaning = speed * upwind_share(state, dual, edge, speed);
        return Pair{(speeds_[edge] + leaning) / 2, (speeds_[edge] - leaning) / 2};
    };
    couplings_.clear();
    couplings_.add({.species = species_, .by_species = species_}, *state.domain, dual, derivatives,
                   couplings);
    const auto by_coefficient = [&](std::size_t edge, int result) {
        return speed_per_coefficient(state, dual, edge, result) * carried_[edge];
    };
    add_coefficient_couplings(state, by_coefficient, couplings);
}

}  // namespace morphogen
