#include "mesh/moving/remesh.hpp"

#include <set>

#include "measure/surface.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/moving/amounts.hpp"
#include "mesh/moving/sample_forms.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

using std::numbers::pi;

// Fields that depend on the direction alone, so that moving a sphere leaves them as they are.
double smooth(const Point& point) {
    return 2 + std::sin((2 * point.x + point.y) / norm(point));
}
double step(const Point& point) {
    return point.x > 0.31 * norm(point) ? 1 : 0;
}
double signed_wave(const Point& point) {
    return point.y / norm(point);
}
double uniform(const Point& /*point*/) {
    return 3;
}

enum Column { of_smooth, of_step, of_wave, of_uniform, of_label };

Form with_fields(CellList shape) {
    return form_with(std::move(shape), {smooth, step, signed_wave, uniform, uniform});
}

bool needs_remeshing(const CellList& shape, const RemeshRules& rules) {
    return faults_in(alone({shape}), rules) > 0;
}

bool remesh(Form& whole, const RemeshRules& rules) {
    DividedForm form = alone(whole);
    const bool has_changed = remesh(form, rules);
    whole = form.held;
    return has_changed;
}

RemeshRules rules_for(const Form& form) {
    RemeshRules rules = rules_for_present_edges(alone(form));
    rules.labels = {of_label};
    return rules;
}

std::pair<double, double> range_of(const Form& form, int column) {
    std::set<double> values;
    for (int node = 0; node < form.node_count(); ++node) {
        values.insert(form.row(node)[column]);
    }
    return {*values.begin(), *values.rbegin()};
}

void expect_faithful_transfer(const Form& before, const Form& after) {
    const double size = total_size(before.shape);
    const double dilution = size / total_size(after.shape);
    for (const int column : {of_smooth, of_step, of_wave, of_uniform}) {
        EXPECT_NEAR(amounts_in(alone(after))[column], amounts_in(alone(before))[column],
                    1e-12 * size);
    }
    EXPECT_GE(range_of(after, of_step).first, 0);
    EXPECT_LE(range_of(after, of_step).second, 1.02 * range_of(before, of_step).second);
    const auto [least, most] = range_of(after, of_uniform);
    EXPECT_NEAR(least, dilution * before.row(0)[of_uniform], 1e-11);
    EXPECT_NEAR(most, least, 1e-12);
    EXPECT_EQ(range_of(after, of_label), std::pair(3.0, 3.0));
}

/// Nodes less edges plus triangles, which tells the topology.
int euler_number(const CellList& shape) {
    const Connections connections(shape);
    int ends_of_edges = 0;
    for (int node = 0; node < std::ssize(shape.points); ++node) {
        ends_of_edges += static_cast<int>(connections.neighbours(node).size());
    }
    return static_cast<int>(shape.points.size()) - ends_of_edges / 2 +
           (shape.dimension - 1) * count_cells(shape);
}

/// Checks all that a remeshing promises. Returns 1 if it changed the form, and else 0.
int remesh_and_check(Form& form, const RemeshRules& rules) {
    if (!needs_remeshing(form.shape, rules)) {
        return 0;
    }
    const Form before = form;
    EXPECT_TRUE(remesh(form, rules));
    EXPECT_FALSE(needs_remeshing(form.shape, rules));
    expect_faithful_transfer(before, form);
    EXPECT_EQ(euler_number(form.shape), euler_number(before.shape));
    CellList turned = form.shape;
    turn_outwards(turned, "the remeshed form");
    EXPECT_EQ(turned.corners, form.shape.corners);
    return 1;
}

/// Returns the number of remeshings.
int move_by(Form& form, const RemeshRules& rules, double distance, int moves) {
    int remeshings = 0;
    for (int move = 0; move < moves; ++move) {
        move_outwards(form.shape, [&](const Point&, double) { return distance / moves; });
        remeshings += remesh_and_check(form, rules);
    }
    return remeshings;
}

/// The root mean square over the nodes.
double mean_error(const Form& form, const std::function<double(int)>& error_at) {
    double sum = 0;
    for (int node = 0; node < form.node_count(); ++node) {
        sum += std::pow(error_at(node), 2);
    }
    return std::sqrt(sum / form.node_count());
}

void expect_radius(const Form& form, double radius, double tolerance) {
    double worst = 0;
    for (const Point& point : form.shape.points) {
        worst = std::max(worst, std::abs(norm(point) - radius));
    }
    EXPECT_LT(worst, tolerance);
}

/// Even the most regular polygon with n nodes falls short of its circle by the share pi^2 / 6 n^2,
/// and the most regular polyhedron of its sphere by about 3 / n.
void expect_size_of_round_form(const Form& form, double radius) {
    const double nodes = form.node_count();
    const bool is_circle = form.shape.dimension == 1;
    const double exact = is_circle ? 2 * pi * radius : 4 * pi * radius * radius;
    const double least_shortfall = is_circle ? pi * pi / (6 * nodes * nodes) : 3 / nodes;
    EXPECT_NEAR((1 - total_size(form.shape) / exact) / least_shortfall, 1, 0.3);
}

/// From a radius of 1 to 2, and then to a third. Returns the smooth field's errors at those.
std::array<double, 2> grow_and_shrink(const CellList& start, double patch_side = INFINITY) {
    Form form = with_fields(start);
    RemeshRules rules = rules_for(form);
    rules.patch_side = patch_side;
    const auto error = [&] {
        return mean_error(form, [&](int node) {
            return form.row(node)[of_smooth] - smooth(form.shape.points[node]);
        });
    };
    const double start_nodes = form.node_count();
    const int growing = move_by(form, rules, 1, 20);
    expect_radius(form, 2, 1e-3);
    expect_size_of_round_form(form, 2);
    EXPECT_GT(form.node_count(), 1.5 * start_nodes);
    const double error_when_large = error();

    const int shrinking = move_by(form, rules, -5.0 / 3, 40);
    expect_radius(form, 1.0 / 3, 1e-3);
    expect_size_of_round_form(form, 1.0 / 3);
    EXPECT_LT(form.node_count(), 0.7 * start_nodes);
    EXPECT_LE(growing + shrinking, 12);
    return {error_when_large, error()};
}

TEST(Remesh, ACircleGrowsAndShrinksWithErrorsOfSecondOrder) {
    const auto coarse = grow_and_shrink(uneven_circle(100));
    const auto fine = grow_and_shrink(uneven_circle(400));
    EXPECT_LT(fine[0], coarse[0] / 12);
    EXPECT_LT(fine[1], coarse[1] / 12);
}

TEST(Remesh, ASphereGrowsAndShrinksWithErrorsOfSecondOrder) {
    const auto coarse = grow_and_shrink(sphere_mesh(1, 7));
    const auto fine = grow_and_shrink(sphere_mesh(1, 14));
    EXPECT_LT(fine[0], coarse[0] / 3);
    EXPECT_LT(fine[1], coarse[1] / 3);
}

TEST(Remesh, PatchesDoNearlyAsWellAsOneSweepOverAll) {
    const auto whole = grow_and_shrink(sphere_mesh(1, 20));
    const auto in_patches = grow_and_shrink(sphere_mesh(1, 20), 8);
    EXPECT_NE(in_patches, whole);
    EXPECT_LT(in_patches[0], 1.2 * whole[0]);
    EXPECT_LT(in_patches[1], 1.2 * whole[1]);
}

TEST(Remesh, ARoughSphereShrinksByItsCurvature) {
    Form form = with_fields(sphere_mesh(1, 8));
    shake(form.shape, 0.005);
    const RemeshRules rules = rules_for(form);
    constexpr int moves = 600;
    constexpr double end = 0.21;
    for (int move = 0; move < moves; ++move) {
        move_outwards(form.shape,
                      [](const Point&, double curvature) { return -curvature * end / moves; });
        remesh_and_check(form, rules);
    }
    expect_radius(form, std::sqrt(1 - 4 * end), 0.003);
    EXPECT_LT(form.node_count(), 642 / 2);
}

Form grow_lobes(double noise) {
    Form form = with_fields(sphere_mesh(1, 8));
    const RemeshRules rules = rules_for(form);
    shake(form.shape, noise);
    for (int move = 0; move < 60; ++move) {
        const std::vector<Point> before = form.shape.points;
        move_outwards(form.shape, [](const Point& point, double) {
            const auto [x, y, z] = point / norm(point);
            return 0.025 * std::pow(std::pow(x, 4) + std::pow(y, 4) + std::pow(z, 4), 3);
        });
        EXPECT_FALSE(has_collapsed(form.shape, before));
        remesh_and_check(form, rules);
    }
    return form;
}

TEST(Remesh, LobesKeepGoodTrianglesAndIgnoreRounding) {
    const Form form = grow_lobes(0);
    const SurfaceMeasures measures = measure_surface(alone(form));
    EXPECT_NEAR(measures.extent.x, 5, 0.02);  // the tips move at the full speed
    EXPECT_GT(measures.least_angle, 19);
    EXPECT_FALSE(crosses_itself(alone(form)));

    const Form other = grow_lobes(1e-12);
    ASSERT_EQ(other.shape.corners, form.shape.corners);
    const auto difference = [&](int node) {
        return norm(other.shape.points[node] - form.shape.points[node]) +
               std::abs(other.row(node)[of_smooth] - form.row(node)[of_smooth]);
    };
    EXPECT_LT(mean_error(form, difference), 1e-9);
}

TEST(Remesh, ADomeKeepsItsRim) {
    Form form = with_fields(dome_mesh(1, 1, 0.12));
    const RemeshRules rules = rules_for(form);
    for (const auto& [distance, radius] : {std::pair(1.0, 2.0), {-1.6, 0.4}}) {
        EXPECT_GT(move_by(form, rules, distance, 30), 0);
        expect_radius(form, radius, 1e-3);
        const Connections connections(form.shape);
        double rim = 0;
        for (int node = 0; node < form.node_count(); ++node) {
            for (const int other : connections.line_neighbours(node)) {
                rim += norm(form.shape.points[node] - form.shape.points[other]) / 2;
                EXPECT_NEAR(form.shape.points[node].z, 0, 1e-3);
            }
        }
        EXPECT_NEAR(rim / (2 * pi * radius), 1, 0.01);
    }
}

TEST(Remesh, FlatShapesKeepTheirOutlinesAndLinearFields) {
    const auto along_x = [](double share) { return Point{share, 0, 0}; };
    for (const CellList& start : {flat_square(12), curve_through(along_x, 30, false)}) {
        Form form = form_with(start, {[](const Point& point) { return point.x + 2 * point.y; }});
        const RemeshRules rules = rules_for_present_edges(alone(form));
        Point sides{1, 1, 0};
        for (const Point& stretch : {Point{5, 1, 0}, {0.05, 1, 0}, {2, 0.3, 0}, {4, 4, 0}}) {
            for (Point& point : form.shape.points) {
                point = {stretch.x * point.x, stretch.y * point.y, 0};
            }
            sides = {stretch.x * sides.x, stretch.y * sides.y, 0};
            remesh(form, rules);
            EXPECT_FALSE(needs_remeshing(form.shape, rules));
            EXPECT_NEAR(total_size(form.shape), sides.x * (start.dimension == 1 ? 1 : sides.y),
                        1e-12);
            const auto error_at = [&](int node) {
                const auto [x, y, z] = form.shape.points[node];
                return std::abs(form.row(node)[0] - x / sides.x - 2 * y / sides.y) + std::abs(z);
            };
            EXPECT_LT(mean_error(form, error_at), 1e-12);
        }
    }
}

TEST(Remesh, LeavesAloneWhatItCannotMend) {
    for (const CellList& tiny : {sphere_mesh(1, 1), flat_square(1), uneven_circle(5)}) {
        Form form = with_fields(tiny);
        const RemeshRules rules{.shortest_edge = 10, .longest_edge = 40};
        EXPECT_TRUE(needs_remeshing(form.shape, rules));
        EXPECT_FALSE(remesh(form, rules));
        EXPECT_EQ(form.shape.points, tiny.points);
    }
}

TEST(Remesh, StopsSplittingPastTheLimitAndRefusesANarrowRange) {
    Form form = with_fields(sphere_mesh(1, 2));
    EXPECT_TRUE(remesh(form, {.shortest_edge = 1e-6, .longest_edge = 1e-5, .max_nodes = 200}));
    EXPECT_EQ(form.node_count(), 642);
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"at least 4 times"},
                           [&] { remesh(form, {.shortest_edge = 1, .longest_edge = 2}); }));
}

}  // namespace
}  // namespace morphogen
