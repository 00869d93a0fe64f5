#include <numbers>
#include <set>

#include "core/random.hpp"
#include "measure/surface.hpp"
#include "mesh/divided/balancer.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/shapes.hpp"
#include "support/helpers.hpp"
#include "support/plain_splitting.hpp"

namespace morphogen {
namespace {

using std::numbers::pi;

DividedForm divided(const CellList& whole) {
    DividedForm surface = join_shares(share_of(whole, world()), 1, world());
    Balancer(world()).balance(surface);
    return surface;
}

CellList two_spheres(double apart) {
    CellList both = sphere_mesh(1, 5);
    const CellList second = sphere_mesh(1, 4);
    for (const int corner : second.corners) {
        both.corners.push_back(corner + static_cast<int>(both.points.size()));
    }
    for (const auto& [x, y, z] : second.points) {
        both.points.push_back({x + apart, y, z});
    }
    return both;
}

TEST(SurfaceMeasures, OfAnIcosahedronAndADome) {
    const SurfaceMeasures solid = measure_surface(divided(sphere_mesh(1, 1)));
    EXPECT_NEAR(solid.area, 9.574541, 1e-6);
    EXPECT_NEAR(solid.volume, 2.536151, 1e-6);
    EXPECT_NEAR(solid.least_angle, 60, 1e-9);

    const SurfaceMeasures dome = measure_surface(divided(dome_mesh(3, 1, 0.06)));
    EXPECT_NEAR(dome.volume, 2 * pi / 3 * 9, 0.02);
    EXPECT_GT(dome.least_angle, 20);
    EXPECT_NEAR(dome.extent[1], 2, 1e-12);
}

TEST(SurfaceMeasures, FindACrossingOnlyWhereThereIsOne) {
    EXPECT_TRUE(crosses_itself(divided(two_spheres(1.9))));
    EXPECT_FALSE(crosses_itself(divided(two_spheres(2.01))));
    EXPECT_FALSE(crosses_itself(divided(dome_mesh(3, 1, 0.3))));
}

TEST(SurfaceMeasures, FindACrossingOfTrianglesThatNoRankHoldsBoth) {
    // Left unbalanced, two ranks have one triangle each.
    for (const double tip : {-1.0, 0.5}) {
        const CellList pair{
            2,
            {{-1, -1, 0}, {1, -1, 0}, {0, 1, 0}, {0, 0, tip}, {0, 0.2, 1}, {0.2, 0, 1}},
            {0, 1, 2, 3, 4, 5}};
        EXPECT_EQ(crosses_itself(join_shares(share_of(pair, world()), 1, world())), tip < 0);
    }
}

TEST(Remeshing, KeepsASphereClosedAndItsAnglesWide) {
    CellList sphere = sphere_mesh(1, 4);
    bool has_flipped = false;
    for (std::uint64_t round = 0; round < 4; ++round) {
        const double area = measure_surface(divided(sphere)).area;
        const auto parents = PlainSplitter(sphere).split([&](int from, int to) {
            return Random(round, Purpose("edges"), std::min(from, to), std::max(from, to))
                .chance(0.1);
        });
        EXPECT_FALSE(parents.empty());
        EXPECT_NEAR(measure_surface(divided(sphere)).area, area, 1e-10);
        const std::vector<int> unflipped = sphere.corners;
        flip_edges(sphere, [](int, int) { return true; });
        has_flipped = has_flipped || sphere.corners != unflipped;
    }
    EXPECT_TRUE(has_flipped);
    std::set<std::pair<int, int>> sides;
    for (std::size_t at = 0; at < sphere.corners.size(); ++at) {
        EXPECT_TRUE(
            sides.emplace(sphere.corners[at], sphere.corners[at - at % 3 + (at + 1) % 3]).second);
    }
    for (const auto& [from, to] : sides) {
        EXPECT_TRUE(sides.contains({to, from}));
    }
    EXPECT_EQ(sphere.points.size() + sphere.corners.size() / 3, 2 + sides.size() / 2);  // Euler
    EXPECT_GT(measure_surface(divided(sphere)).least_angle, 15);
}

}  // namespace
}  // namespace morphogen
