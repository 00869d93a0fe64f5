#include "mesh/moving/remesh.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/error.hpp"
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

template <class Visit>
void for_each_edge_length(const CellList& shape, const Visit& visit) {
    for (int cell = 0; cell < count_cells(shape); ++cell) {
        const auto corners = corners_of(shape, cell);
        for (int edge = 0; edge < (shape.dimension == 1 ? 1 : 3); ++edge) {
            visit(norm(shape.points[corners[edge]] - shape.points[corners[(edge + 1) % 3]]));
        }
    }
}

struct Faults {
    int long_edges = 0;
    int short_edges = 0;
    int poor_triangles = 0;

    int total() const { return long_edges + short_edges + poor_triangles; }
};

Faults count_faults(const CellList& shape, const RemeshRules& rules) {
    Faults faults;
    for_each_edge_length(shape, [&](double length) {
        faults.long_edges += length > (1 + tie_margin) * rules.longest_edge ? 1 : 0;
        faults.short_edges += length < (1 - tie_margin) * rules.shortest_edge ? 1 : 0;
    });
    for (int cell = 0; shape.dimension == 2 && cell < count_cells(shape); ++cell) {
        faults.poor_triangles +=
            least_angle(shape.points, corners_of(shape, cell)) < due_angle ? 1 : 0;
    }
    return faults;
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
bool improve_once(Form& form, const RemeshRules& rules, std::span<const int> conserved,
                  bool insists) {
    const double longest = share_of_longest * rules.longest_edge;
    const auto too_long = [&](int from, int to) {
        return squared(form.shape.points[from] - form.shape.points[to]) > longest * longest;
    };
    const bool has_split =
        form.node_count() <= rules.max_nodes && split_form(form, too_long, tie_margin);
    const bool has_coarsened = coarsen(form, multiple_of_shortest * rules.shortest_edge,
                                       insists ? rules.longest_edge : longest, conserved);
    if (form.shape.dimension == 2) {
        flip_form(form, conserved, tie_margin);
        even_out(form, poor_angle, conserved);
    }
    return has_split || has_coarsened;
}

void improve(Form& form, const RemeshRules& rules) {
    // Each round blurs the fields a little, so further ones are taken only while faults remain.
    constexpr int usual_rounds = 2;
    constexpr int most_rounds = 30;
    const std::vector<int> conserved = conserved_columns(form, rules);
    const std::vector<double> amounts = amounts_in(form);
    int faults = count_faults(form.shape, rules).total();
    for (int round = 1; round <= most_rounds; ++round) {
        const bool insists = round > usual_rounds;
        const bool has_resized = improve_once(form, rules, conserved, insists);
        const int before = std::exchange(faults, count_faults(form.shape, rules).total());
        const bool is_stuck = insists && !has_resized && faults >= before;
        if (is_stuck || (faults == 0 && round >= usual_rounds)) {
            break;
        }
    }
    restore_amounts(form, conserved, amounts);
}

}  // namespace

RemeshRules rules_for_present_edges(const CellList& shape) {
    double sum = 0;
    double count = 0;
    for_each_edge_length(shape, [&](double length) {
        sum += length;
        ++count;
    });
    const double shortest = 0.4 * sum / count;
    return {.shortest_edge = shortest, .longest_edge = least_ratio_of_limits * shortest};
}

bool needs_remeshing(const CellList& shape, const RemeshRules& rules) {
    return count_faults(shape, rules).total() > 0;
}

bool remesh(Form& form, const RemeshRules& rules) {
    if (!(rules.longest_edge > (1 - tie_margin) * least_ratio_of_limits * rules.shortest_edge)) {
        throw InputError(
            fmt::format("the longest edge, {:.6g}, must be at least {} times the shortest, {:.6g}",
                        rules.longest_edge, least_ratio_of_limits, rules.shortest_edge));
    }
    const Faults before = count_faults(form.shape, rules);
    if (before.total() == 0) {
        return false;
    }
    Form improved = form;
    improve(improved, rules);
    // Or else a fault that cannot be mended would have the fields blurred at every step.
    const bool has_helped = count_faults(improved.shape, rules).total() < before.total() ||
                            (before.long_edges > 0 && improved.node_count() != form.node_count());
    if (has_helped) {
        form = std::move(improved);
    }
    return has_helped;
}

}  // namespace morphogen
