#include "models/reaction_diffusion/narrow_features.hpp"

#include <cmath>
#include <deque>

#include "fem/fields.hpp"
#include "mesh/simplex.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// The amount that the nodes see may be off by this share. An edge is placed only to the nearest
/// node, so a spot of three or four cells comes close to it.
constexpr double most_error_in_amount = 0.4;

// These keep the search much shorter than the run.
constexpr std::int64_t most_cells = 1000000;
constexpr std::int64_t most_cuts = 20000;
constexpr std::int64_t most_cuts_in_a_cell = 200;

/// A formula of position alone.
class Profile {
public:
    /// `graph` has x, y and z as its last three variables.
    Profile(const Graph& graph, NodeId root, int variable_count) {
        std::vector<NodeId> variables(variable_count - 3, graph_.constant(0));
        variables.insert(variables.end(),
                         {graph_.variable(0), graph_.variable(1), graph_.variable(2)});
        root_ = graph_.import(graph, root, variables);
    }

    double at(const Point& point) {
        graph_.evaluate(std::array{point.x, point.y, point.z}, values_);
        return values_[root_];
    }

    /// No less than how much it varies between these points.
    double variation_between(std::span<const Point> points) {
        std::array<Interval, 3> box;
        for (int axis = 0; axis < 3; ++axis) {
            const auto [low, high] = std::ranges::minmax(points, {}, axes[axis]);
            box[axis] = {low[axis], high[axis]};
        }
        enclose(graph_, box, intervals_);
        return intervals_[root_].width();
    }

private:
    Graph graph_;
    NodeId root_ = 0;
    std::vector<double> values_;
    std::vector<Interval> intervals_;
};

/// A cell or a part of one.
template <int Dimension>
struct Piece {
    std::array<Point, Dimension + 1> corners;
    double size = 0;

    std::pair<int, int> longest_edge() const {
        std::pair<int, int> longest{0, 1};
        for (int last = 2; last <= Dimension; ++last) {
            for (int first = 0; first < last; ++first) {
                if (squared(corners[last] - corners[first]) >
                    squared(corners[longest.second] - corners[longest.first])) {
                    longest = {first, last};
                }
            }
        }
        return longest;
    }

    Piece half(int moved_corner, const Point& middle) const {
        Piece result{corners, size / 2};
        result.corners[moved_corner] = middle;
        return result;
    }
};

/// Compares the amount of a profile at the nodes with that on cells that are cut again and again.
template <int Dimension>
class AmountCheck {
public:
    AmountCheck(Profile& profile, Domain& domain) : profile_(profile), domain_(domain) {
        std::vector<double> values(domain.mesh().owned_nodes);
        for (int node = 0; node < std::ssize(values); ++node) {
            values[node] = profile.at(domain.point(node));
        }
        const auto [lowest, highest] = extremes_of(domain, {values});
        negligible_ = 0.03 * std::max(-lowest, highest);
        steep_ = std::max(negligible_, (highest - lowest) / 4);

        const double mean = integral_of(domain, {values}) / domain.size();
        for (double& value : values) {
            value = std::max(value - mean, 0.0);
        }
        amount_at_nodes_ = integral_of(domain, {values});
    }

    bool fails() {
        const Communicator& ranks = domain_.mesh().ranks;
        const std::vector<Piece<Dimension>> cells = steep_cells();
        const std::int64_t count = ranks.sum(static_cast<std::int64_t>(cells.size()));
        const std::int64_t cuts = std::min(most_cuts_in_a_cell, most_cuts / (count + 1));
        double net = 0;
        double gross = 0;
        for (const Piece<Dimension>& cell : cells) {
            const double missed = amount_missed_in(cell, cuts);
            net += missed;
            gross += std::abs(missed);
        }
        // Errors that mostly cancel are those of a fair sample, as of ripples that stand for noise.
        const double error = std::abs(ranks.sum(net));
        return error > std::max(most_error_in_amount * amount_at_nodes_, ranks.sum(gross) / 2);
    }

private:
    bool may_be_steep(const Piece<Dimension>& piece) {
        return profile_.variation_between(piece.corners) > steep_;
    }

    std::vector<Piece<Dimension>> steep_cells() {
        const Mesh& mesh = domain_.mesh();
        const std::span<const Point> points = domain_.points();
        std::vector<Piece<Dimension>> cells;
        for (int cell = 0; cell < mesh.owned_cells; ++cell) {
            Piece<Dimension> piece;
            std::ranges::transform(mesh.cell(cell), piece.corners.begin(),
                                   [&](int node) { return points[node]; });
            const bool is_seam = mesh.cell_ids[cell] >= mesh.total_cells - mesh.seam_cells;
            if (!is_seam && may_be_steep(piece)) {
                piece.size = Simplex<Dimension>(edges_of<Dimension>(mesh, cell, points)).size;
                cells.push_back(piece);
            }
        }
        return cells;
    }

    /// The largest steep pieces are cut first.
    double amount_missed_in(const Piece<Dimension>& cell, std::int64_t cuts) {
        double missed = 0;
        for (std::deque pieces{cell}; cuts > 0 && !pieces.empty(); --cuts, pieces.pop_front()) {
            const Piece<Dimension> piece = pieces.front();
            const auto [first, last] = piece.longest_edge();
            const Point middle = halfway(piece.corners[first], piece.corners[last]);
            const double expected =
                (profile_.at(piece.corners[first]) + profile_.at(piece.corners[last])) / 2;
            if (const double gain = profile_.at(middle) - expected; std::abs(gain) > negligible_) {
                missed += gain * piece.size / (Dimension + 1);
            }
            for (const auto& half : {piece.half(first, middle), piece.half(last, middle)}) {
                if (may_be_steep(half)) {
                    pieces.push_back(half);
                }
            }
        }
        return missed;
    }

    Profile& profile_;
    Domain& domain_;
    double negligible_ = 0;  ///< a change in value
    double steep_ = 0;
    double amount_at_nodes_ = 0;  ///< of what stands above the mean
};

bool has_narrow_feature(Profile profile, Domain& domain) {
    return with_dimension(domain.mesh().dimension, [&](auto dimension) {
        return AmountCheck<dimension()>(profile, domain).fails();
    });
}

Profile profile_of_start(const Expression& initial) {
    Graph graph;
    const std::array position{graph.variable(0), graph.variable(1), graph.variable(2)};
    std::vector<NodeId> variables(position.begin(), position.end());
    variables.resize(initial.variable_count());
    const NodeId root = initial.add_to(graph, variables);
    return {graph, root, 3};
}

/// The largest parts of a rate that depend on position alone.
std::vector<Profile> profiles_in_rate(const Formulas& rates, int species) {
    const Graph& graph = rates.graph();
    const int first_axis = rates.time_variable() + 1;
    const std::vector<bool> of_position = graph.depending_on(first_axis, first_axis + 3);
    std::vector<bool> of_more = graph.depending_on(0, first_axis);
    const std::vector<bool> of_fields = graph.depending_on(first_axis + 3, rates.variable_count());
    std::transform(of_more.begin(), of_more.end(), of_fields.begin(), of_more.begin(),
                   std::logical_or());
    std::vector<bool> is_reached(graph.size());
    is_reached[rates.roots()[species]] = true;
    std::vector<Profile> profiles;
    for (NodeId id = graph.size() - 1; id >= 0; --id) {
        if (is_reached[id] && of_more[id]) {
            for (const NodeId argument : graph[id].used_arguments()) {
                is_reached[argument] = true;
            }
        } else if (is_reached[id] && of_position[id]) {
            profiles.emplace_back(graph, id, first_axis + 3);
        }
    }
    return profiles;
}

}  // namespace

std::optional<std::string> expression_with_narrow_feature(const Problem& problem,
                                                          const std::vector<Species>& species) {
    Domain& domain = problem.domain();
    if (domain.mesh().total_cells > most_cells) {
        return std::nullopt;
    }
    domain.move_to(Instant::at(0));
    for (const Species& one : species) {
        if (one.initial && !one.initial->is_constant() && !one.starts_from_data &&
            has_narrow_feature(profile_of_start(*one.initial), domain)) {
            return one.initial->origin();
        }
    }
    for (const auto& term : problem.equations.make_terms()) {
        const Formulas* rates = term->formulas();
        for (int rate = 0; rates != nullptr && rate < std::ssize(rates->roots()); ++rate) {
            for (const Profile& profile : profiles_in_rate(*rates, rate)) {
                if (has_narrow_feature(profile, domain)) {
                    return rates->result(rate).origin();
                }
            }
        }
    }
    return std::nullopt;
}

}  // namespace morphogen::reaction_diffusion
