#include <cmath>

#include "mesh/divided/balancer.hpp"
#include "mesh/divided/divided_remeshing.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/moving/sample_forms.hpp"
#include "support/helpers.hpp"
#include "support/local_part.hpp"
#include "support/plain_splitting.hpp"

// Everything is compared, bit for bit, with what is done to a surface that is held whole.

namespace morphogen {
namespace {

/// Each node carries its x, which halving an edge must keep true.
DividedForm divided(const CellList& whole) {
    DividedForm surface = join_shares(share_of(whole, world()), 1, world());
    std::ranges::transform(surface.held.shape.points, surface.held.values.begin(), &Point::x);
    return surface;
}

void expect_same_mesh(const Mesh& mesh, const Mesh& expected) {
    EXPECT_EQ(mesh.total_nodes, expected.total_nodes);
    EXPECT_EQ(mesh.total_cells, expected.total_cells);
    EXPECT_EQ(mesh.owned_nodes, expected.owned_nodes);
    EXPECT_EQ(mesh.owned_cells, expected.owned_cells);
    EXPECT_TRUE(mesh.points == expected.points);
    EXPECT_EQ(mesh.node_ids, expected.node_ids);
    EXPECT_EQ(mesh.rows, expected.rows);
    EXPECT_EQ(mesh.corners, expected.corners);
    EXPECT_EQ(mesh.cell_ids, expected.cell_ids);
}

void balance_and_compare(DividedForm& surface, const CellList& whole) {
    Balancer(world()).balance(surface);
    expect_same_mesh(mesh_of(surface), local_part(whole, world()));
    EXPECT_TRUE(std::ranges::equal(surface.held.shape.points, surface.held.values, {}, &Point::x));
}

/// Stretches and twists, so that edges grow long and angles wide.
void deform(Form& form) {
    for (int node = 0; node < form.node_count(); ++node) {
        auto& [x, y, z] = form.shape.points[node];
        x = 1.2 * x + 0.5 * std::sin(3 * y);
        z *= 1.1;
        std::ranges::fill(form.row(node), x);
    }
}

/// Returns whether any edge was flipped.
bool remesh_both(DividedForm& surface, CellList& whole, double longest) {
    const auto too_long_in = [&](const CellList& shape) -> EdgeTest {
        return
            [&](int from, int to) { return norm(shape.points[from] - shape.points[to]) > longest; };
    };
    const auto may_flip_in = [](const CellList& shape) -> EdgeTest {
        return [&](int from, int to) { return shape.points[from].y + shape.points[to].y < 1; };
    };
    EXPECT_FALSE(PlainSplitter(whole).split(too_long_in(whole)).empty());
    const std::vector<int> unflipped = whole.corners;
    flip_edges(whole, may_flip_in(whole));

    split_edges(surface, too_long_in(surface.held.shape),
                [&values = surface.held.values](int first, int second, int between) {
                    values[between] = (values[first] + values[second]) / 2;
                });
    flip_edges(surface, may_flip_in(surface.held.shape));
    return whole.corners != unflipped;
}

TEST(DividedForm, IsBalancedLikeAWholeOne) {
    // These have many equal coordinates, and the last has fewer nodes than there may be ranks.
    const CellList triangle{2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {0, 1, 2}};
    for (const CellList& whole : {dome_mesh(1, 3, 0.1), sphere_mesh(1, 8), triangle}) {
        DividedForm surface = divided(whole);
        balance_and_compare(surface, whole);
        scatter_nodes(surface, 0);
        balance_and_compare(surface, whole);
    }
}

TEST(DividedForm, IsRemeshedLikeAWholeOneWhoeverOwnsItsNodes) {
    for (const bool is_scattered : {false, true}) {
        for (const CellList& start : {dome_mesh(1, 1, 0.2), sphere_mesh(1, 1)}) {
            Form whole{start};
            DividedForm surface = divided(start);
            bool has_flipped = false;
            for (std::uint64_t round = 0; round < 4; ++round) {
                if (is_scattered) {
                    scatter_nodes(surface, round);
                }
                deform(whole);
                deform(surface.held);
                has_flipped = remesh_both(surface, whole.shape, 0.3) || has_flipped;
                balance_and_compare(surface, whole.shape);
            }
            EXPECT_TRUE(has_flipped);
        }
    }
}

TEST(DividedForm, NeverFlipsOntoAnEdgeThatExists) {
    // In a flat tetrahedron the long edge wants to flip, but every other diagonal is there already.
    const CellList whole{2,
                         {{-2, 0, 0}, {2, 0, 0}, {0, 1, 0.1}, {0, -1, 0.1}},
                         {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3}};
    DividedForm surface = divided(whole);
    flip_edges(surface, [](int, int) { return true; });
    balance_and_compare(surface, whole);
}

TEST(DividedForm, ADomeIsMadeInShares) {
    for (const double edge : {0.07, 10.0}) {
        const FormShare share = dome_share(1, 2, edge, world());
        const FormShare expected = share_of(dome_mesh(1, 2, edge), world());
        EXPECT_EQ(share.total_nodes, expected.total_nodes);
        EXPECT_EQ(share.total_cells, expected.total_cells);
        EXPECT_TRUE(share.points == expected.points);
        EXPECT_EQ(share.corners, expected.corners);
    }
}

TEST(DividedForm, TakesNoStateThatIsNotFinite) {
    const CellList whole = sphere_mesh(1, 2);
    DividedForm surface = divided(whole);
    const Mesh mesh = mesh_of(surface);
    OwnNodes own{mesh.points, std::vector<double>(mesh.owned_nodes)};
    own.points[0].y = world().is_root() ? NAN : 0;
    EXPECT_FALSE(take_nodes(own, surface));
    balance_and_compare(surface, whole);
}

}  // namespace
}  // namespace morphogen
