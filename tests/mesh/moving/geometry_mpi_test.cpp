#include "measure/surface.hpp"
#include "mesh/divided/balancer.hpp"
#include "mesh/moving/lengthening.hpp"
#include "mesh/moving/sample_forms.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

CellList with_every_third_cell_turned(CellList shape, int first) {
    for (int cell = first; cell < count_cells(shape); cell += 3) {
        std::swap(corners_of(shape, cell)[0], corners_of(shape, cell)[1]);
    }
    return shape;
}

CellList irregular_sphere(int pieces) {
    CellList sphere = sphere_mesh(1, pieces);
    shake(sphere, 0.2 / pieces);
    for (Point& point : sphere.points) {
        point = point / norm(point);
    }
    return sphere;
}

CellList straight_line(int segments) {
    return curve_through(
        [](double share) {
            return Point{1 + 2 * share * share, 0, 0};
        },
        segments, false);
}

TEST(FormGeometry, IsExactOnCirclesAndSpheresUpToTheirEndsHoweverTheCellsWereTurned) {
    for (const CellList& round :
         {uneven_circle(20), uneven_circle(9, 0.3), irregular_sphere(4), dome_mesh(1, 1, 0.2)}) {
        for (const int first : {0, 1}) {
            CellList shape = with_every_third_cell_turned(round, first);
            turn_outwards(shape, "mesh");
            const std::vector<NodeGeometry> geometry = node_geometry(shape);
            for (std::size_t node = 0; node < geometry.size(); ++node) {
                ASSERT_LT(norm(geometry[node].normal - shape.points[node]), 1e-10);
                ASSERT_NEAR(geometry[node].curvature, shape.dimension, 1e-10);
            }
        }
    }
}

TEST(FormGeometry, FlatShapesFaceUp) {
    for (const auto& [flat, up] : {std::pair(straight_line(5), Point{0, 1, 0}),
                                   {straight_line(1), {0, 1, 0}},
                                   {flat_square(4), {0, 0, 1}},
                                   {flat_square(1), {0, 0, 1}}}) {
        CellList shape = with_every_third_cell_turned(flat, 0);
        turn_outwards(shape, "mesh");
        for (const auto& [normal, curvature] : node_geometry(shape)) {
            EXPECT_LT(norm(normal - up), 1e-12);
            EXPECT_NEAR(curvature, 0, 1e-12);
        }
    }
}

/// The largest errors of the normal and of the curvature.
std::pair<double, double> errors_on_ellipsoid(int pieces) {
    const Point radii{1, 1.3, 0.8};
    CellList shape = irregular_sphere(pieces);
    for (Point& point : shape.points) {
        point = {radii.x * point.x, radii.y * point.y, radii.z * point.z};
    }
    const std::vector<NodeGeometry> geometry = node_geometry(shape);
    double of_normal = 0;
    double of_curvature = 0;
    for (std::size_t node = 0; node < geometry.size(); ++node) {
        const Point& point = shape.points[node];
        const Point gradient{point.x / (radii.x * radii.x), point.y / (radii.y * radii.y),
                             point.z / (radii.z * radii.z)};
        const double curvature = (squared(radii) - squared(point)) /
                                 std::pow(radii.x * radii.y * radii.z, 2) /
                                 std::pow(norm(gradient), 3);
        of_normal = std::max(of_normal, norm(geometry[node].normal - gradient / norm(gradient)));
        of_curvature = std::max(of_curvature, std::abs(geometry[node].curvature / curvature - 1));
    }
    return {of_normal, of_curvature};
}

TEST(FormGeometry, ConvergesOnAnIrregularEllipsoid) {
    const auto [coarse_normal, coarse_curvature] = errors_on_ellipsoid(8);
    const auto [fine_normal, fine_curvature] = errors_on_ellipsoid(32);
    EXPECT_LT(fine_normal, coarse_normal / 10);         // second order would give 16
    EXPECT_LT(fine_curvature, coarse_curvature / 2.5);  // first order would give 4
    EXPECT_LT(fine_curvature, 0.02);
}

TEST(FormGeometry, IsTheSameWhoeverOwnsTheNodes) {
    for (const CellList& shape : {uneven_circle(9, 0.3), irregular_sphere(6), flat_square(5)}) {
        const std::vector<NodeGeometry> expected = node_geometry(shape);
        DividedForm form = divide({shape}, world());
        Balancer(world()).balance(form);
        const std::vector<NodeGeometry> geometry = node_geometry(form);
        for (int node = 0; node < form.node_count(); ++node) {
            EXPECT_EQ(geometry[node].normal, expected[form.node_ids[node]].normal);
            EXPECT_EQ(geometry[node].curvature, expected[form.node_ids[node]].curvature);
        }
    }
}

TEST(FormOrientation, TurnsEachOfSeveralPiecesOutwards) {
    CellList nested = with_every_third_cell_turned(sphere_mesh(1, 3), 0);
    const CellList outer = with_every_third_cell_turned(sphere_mesh(2, 4), 1);
    for (const int corner : outer.corners) {
        nested.corners.push_back(corner + static_cast<int>(nested.points.size()));
    }
    nested.points.insert(nested.points.end(), outer.points.begin(), outer.points.end());
    turn_outwards(nested, "mesh");
    for (int cell = 0; cell < count_cells(nested); ++cell) {
        const auto corners = corners_of(nested, cell);
        EXPECT_GT(dot(cell_normal(nested.points, corners), nested.points[corners[0]]), 0);
    }
}

TEST(FormOrientation, FindsATwistThatNoRankSees) {
    constexpr int rungs = 40;
    CellList strip{.dimension = 2, .points = {}, .corners = {}};
    for (int rung = 0; rung < rungs; ++rung) {
        const double angle = 2 * std::numbers::pi * rung / rungs;
        for (const double across : {-0.1, 0.1}) {
            const double radius = 1 + across * std::cos(angle / 2);
            strip.points.push_back(
                {radius * std::cos(angle), radius * std::sin(angle), across * std::sin(angle / 2)});
        }
        const int here = 2 * rung;
        const auto [next, beside] =
            rung + 1 < rungs ? std::pair(here + 2, here + 3) : std::pair(1, 0);
        strip.corners.insert(strip.corners.end(), {here, next, beside, here, beside, here + 1});
    }
    DividedForm form = divide({strip}, world());
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"twisted"}, [&] { turn_outwards(form, "mesh"); }));
}

TEST(FormGeometry, SharesEachCellAmongItsCorners) {
    EXPECT_EQ(node_sizes(straight_line(2)), (std::vector{0.25, 1.0, 0.75}));
    EXPECT_EQ(node_sizes(flat_square(1)), (std::vector{1.0 / 3, 1.0 / 6, 1.0 / 6, 1.0 / 3}));
}

TEST(FormOrientation, RefusesWhatHasNoOutside) {
    const std::vector<Point> flat{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {-1, -2, 0}, {2, -1, 0}};
    const std::vector<std::pair<CellList, std::string>> cases{
        {{1, flat, {0, 1, 0, 2, 0, 3, 3, 4}}, "must not branch"},
        {{1, flat, {0, 1, 1, 2, 2, 3}}, "belongs to no cell"},
        {{1, {{0, 0, 0}, {1, 0, 1}}, {0, 1}}, "x-y plane"},
        {{1, {{0, 0, 0}, {0, 0, 0}}, {0, 1}}, "no size"},
        {{2, flat, {0, 1, 2, 0, 1, 3, 0, 1, 4}}, "more than two triangles"},
        {{2, flat, {0, 1, 2, 0, 3, 4}}, "single node"},
        {{2, flat, {0, 1, 2, 1, 2, 3, 2, 3, 4, 3, 4, 0, 4, 0, 1}}, "twisted"}};
    for (const auto& [shape, cause] : cases) {
        CellList copy = shape;
        EXPECT_TRUE(fails_with(ExitCode::bad_input, {"mesh.file", cause},
                               [&] { turn_outwards(copy, "mesh.file"); }));
    }
}

TEST(Lengthening, IsExactForALinearRateWithTheMiddleAtRest) {
    const CellList line = with_every_third_cell_turned(straight_line(7), 0);  // from 1 to 3
    const Form rates = form_with(line, {[](const Point& point) { return 1 + 3 * point.x; }});
    const std::vector<Point> velocities = lengthening_velocities(line, rates.values);
    for (std::size_t node = 0; node < velocities.size(); ++node) {
        const double x = line.points[node].x;
        EXPECT_LT(norm(velocities[node] - Point{x - 2 + 1.5 * (x * x - 4), 0, 0}), 1e-13);
    }
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"two ends"},
                           [&] { lengthening_velocities(uneven_circle(8), rates.values); }));
}

TEST(FormDamage, IsFoundOnlyWhereThereIsSome) {
    for (const CellList& round : {uneven_circle(20), irregular_sphere(3)}) {
        for (const double distance : {-0.9, -1.1}) {
            CellList shape = round;
            move_outwards(shape, [&](const Point&, double) { return distance; });
            EXPECT_EQ(has_collapsed(shape, round.points), distance < -1);
        }
        CellList pierced = round;
        pierced.points[0] = -1.5 * pierced.points[0];
        EXPECT_TRUE(crosses_itself(divide({pierced}, world())));
        EXPECT_FALSE(crosses_itself(divide({round}, world())));
    }
}

}  // namespace
}  // namespace morphogen
