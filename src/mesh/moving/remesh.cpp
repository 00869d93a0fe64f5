#include "mesh/moving/remesh.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/error.hpp"
#include "core/messages/exact_sums.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/moving/amounts.hpp"
#include "mesh/moving/cells.hpp"
#include "mesh/moving/coarsening.hpp"
#include "mesh/moving/evening_out.hpp"
#include "mesh/moving/splitting.hpp"

namespace morphogen {
namespace {

// No threshold is a round number, since a regular mesh could meet that exactly, and rounding would
// then decide.

/// Remeshing is due below the first angle, and works on triangles below the second. In degrees.
constexpr double due_angle = 19.7;
constexpr double poor_angle = 33.7;
/// Likewise, it works on edges that are this near to their limits.
constexpr double share_of_longest = 0.793;
constexpr double multiple_of_shortest = 1.471;
/// Lengths that differ by less than this share count as equal.
constexpr double tie_margin = 1.3e-4;

constexpr double least_ratio_of_limits = 4;

/// With four grids, every place is well inside a cube of at least one.
constexpr std::array grid_shifts{0.8673, 0.1173, 0.6173, 0.3673};

/// Of this rank's own cells.
template <class Visit>
void for_each_edge_length(const DividedForm& form, const Visit& visit) {
    const std::vector<Point>& points = form.held.shape.points;
    const int edges = form.dimension() == 1 ? 1 : 3;
    for (int cell = 0; cell < form.cell_count(); ++cell) {
        const auto corners = form.cell(cell);
        for (int edge = 0; edge < edges && form.owns_cell(cell); ++edge) {
            visit(norm(points[corners[edge]] - points[corners[(edge + 1) % 3]]));
        }
    }
}

struct Faults {
    std::int64_t total = 0;
    bool has_long_edges = false;
};

Faults count_faults(const DividedForm& form, const RemeshRules& rules) {
    std::array<std::int64_t, 2> counts{};
    std::int64_t& long_edges = counts[0];
    std::int64_t& others = counts[1];
    for_each_edge_length(form, [&](double length) {
        long_edges += length > (1 + tie_margin) * rules.longest_edge ? 1 : 0;
        others += length < (1 - tie_margin) * rules.shortest_edge ? 1 : 0;
    });
    for (int cell = 0; form.dimension() == 2 && cell < form.cell_count(); ++cell) {
        if (form.owns_cell(cell) &&
            least_angle(form.held.shape.points, form.cell(cell)) < due_angle) {
            ++others;
        }
    }
    form.ranks.sum_each<std::int64_t>(counts);
    return {long_edges + others, long_edges > 0};
}

/// A form that would fill only a few patches is better taken as one.
bool is_one_patch(const DividedForm& form, const RemeshRules& rules) {
    const double few_patches_of_nodes = 16 * rules.patch_side * rules.patch_side;
    return form.dimension() == 1 || static_cast<double>(form.total_nodes) <= few_patches_of_nodes;
}

std::vector<int> conserved_columns(const Form& form, const RemeshRules& rules) {
    std::vector<int> columns;
    for (int column = 0; column < form.width; ++column) {
        if (std::find(rules.labels.begin(), rules.labels.end(), column) == rules.labels.end()) {
            columns.push_back(column);
        }
    }
    return columns;
}

/// Returns whether nodes came or went. If it `insists`, a collapse may leave an edge that the next
/// round must split.
bool improve_once(DividedForm& form, const RemeshRules& rules, double grid_shift, bool insists) {
    const std::vector<int> conserved = conserved_columns(form.held, rules);
    const double longest = share_of_longest * rules.longest_edge;
    const auto too_long = [&](int from, int to) {
        const std::vector<Point>& points = form.held.shape.points;
        return squared(points[from] - points[to]) > longest * longest;
    };
    const bool has_split =
        form.total_nodes <= rules.max_nodes && split_form(form, too_long, tie_margin);

    const PatchGrid grid{
        is_one_patch(form, rules) ? INFINITY : rules.patch_side * rules.longest_edge, grid_shift};
    gather_patches(form, grid);
    const bool has_coarsened = coarsen(form, grid, multiple_of_shortest * rules.shortest_edge,
                                       insists ? rules.longest_edge : longest, conserved);
    if (form.dimension() == 2) {
        flip_form(form, grid, conserved, tie_margin);
        even_out(form, grid, poor_angle, conserved);
    }
    update_ghost_nodes(form);
    return has_split || has_coarsened;
}

/// Returns how many of the `faults` remain.
std::int64_t improve(DividedForm& form, const RemeshRules& rules, std::int64_t faults) {
    // Each round blurs the fields a little, so further ones are taken only while there is need.
    constexpr int usual_rounds = 2;
    constexpr int most_rounds = 30;
    const std::vector<double> amounts = amounts_in(form);
    int rounds_in_vain = 0;
    for (int round = 1; round <= most_rounds; ++round) {
        const bool insists = round > usual_rounds && faults > 0;
        const bool has_resized =
            improve_once(form, rules, grid_shifts[round % grid_shifts.size()], insists);
        const std::int64_t before = std::exchange(faults, faults_in(form, rules));
        rounds_in_vain = insists && !has_resized && faults >= before ? rounds_in_vain + 1 : 0;

        const auto grids = is_one_patch(form, rules) ? 1 : std::ssize(grid_shifts);
        const bool has_left_borders = has_resized && round < grids;
        if (rounds_in_vain >= grids ||
            (faults == 0 && round >= usual_rounds && !has_left_borders)) {
            break;
        }
    }
    restore_amounts(form, conserved_columns(form.held, rules), amounts);
    return faults;
}

/// From end to end, which keeps a curve's matrices banded and its frames in order.
void number_along(Form& curve) {
    std::vector<int>& corners = curve.shape.corners;
    std::vector<int> next(curve.node_count(), -1);
    std::vector<bool> is_start(next.size(), true);
    for (std::size_t at = 0; at < corners.size(); at += 2) {
        next[corners[at]] = corners[at + 1];
        is_start[corners[at + 1]] = false;
    }
    const Form before = curve;
    std::vector<int> numbers(next.size(), -1);
    int count = 0;
    for (const bool is_open : {true, false}) {
        for (int first = 0; first < std::ssize(next); ++first) {
            for (int node = first; (is_start[first] || !is_open) && node >= 0 && numbers[node] < 0;
                 node = next[node]) {
                curve.shape.points[count] = before.shape.points[node];
                std::ranges::copy(before.row(node), curve.row(count).begin());
                numbers[node] = count++;
            }
        }
    }
    std::ranges::transform(corners, corners.begin(), [&](int node) { return numbers[node]; });
}

}  // namespace

RemeshRules rules_for_present_edges(const DividedForm& form) {
    std::vector<std::vector<double>> lengths(1);
    for_each_edge_length(form, [&](double length) { lengths[0].push_back(length); });
    const double count = form.ranks.sum(static_cast<double>(lengths[0].size()));
    const double shortest = 0.4 * sums_in_any_order(lengths, form.ranks)[0] / count;
    return {.shortest_edge = shortest, .longest_edge = least_ratio_of_limits * shortest};
}

std::int64_t faults_in(const DividedForm& form, const RemeshRules& rules) {
    return count_faults(form, rules).total;
}

bool remesh(DividedForm& form, const RemeshRules& rules) {
    if (!(rules.longest_edge > (1 - tie_margin) * least_ratio_of_limits * rules.shortest_edge)) {
        throw InputError(
            fmt::format("the longest edge, {:.6g}, must be at least {} times the shortest, {:.6g}",
                        rules.longest_edge, least_ratio_of_limits, rules.shortest_edge));
    }
    const Faults before = count_faults(form, rules);
    if (before.total == 0) {
        return false;
    }
    const bool is_curve = form.dimension() == 1;
    DividedForm improved =
        is_curve ? divide(gather_whole(form), Communicator(MPI_COMM_SELF)) : form;
    const std::int64_t faults_left = improve(improved, rules, before.total);
    // Or else a fault that cannot be mended would have the fields blurred at every step.
    const bool has_helped = faults_left < before.total ||
                            (before.has_long_edges && improved.total_nodes != form.total_nodes);
    if (has_helped && is_curve) {
        number_along(improved.held);
        form = divide(improved.held, form.ranks);
    } else if (has_helped) {
        form = std::move(improved);
    }
    return has_helped;
}

}  // namespace morphogen
