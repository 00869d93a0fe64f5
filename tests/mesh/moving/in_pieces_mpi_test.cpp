#include "io/hdf5_reader.hpp"
#include "io/hdf5_writer.hpp"
#include "mesh/divided/balancer.hpp"
#include "mesh/moving/remesh.hpp"
#include "mesh/moving/sample_forms.hpp"
#include "support/local_part.hpp"

// Everything is compared, bit for bit, with what one rank does alone.

namespace morphogen {
namespace {

Form toy_form(const CellList& shape) {
    return form_with(shape, {[](const Point& point) { return 1 + 0.5 * point.y; },
                             [](const Point& point) { return std::sin(5 * point.x); }});
}

void expect_same(const Form& one, const Form& other) {
    EXPECT_EQ(one.shape.dimension, other.shape.dimension);
    EXPECT_TRUE(one.shape.points == other.shape.points);
    EXPECT_TRUE(one.shape.corners == other.shape.corners);
    EXPECT_TRUE(one.values == other.values);
}

/// Stretches, squeezes and shears, so that edges are split, collapsed and flipped, and nodes slide.
void deform(Form& form) {
    for (auto& [x, y, z] : form.shape.points) {
        x = 1.5 * x + 0.15 * std::sin(3 * y);
        y *= 0.6;
    }
}

/// Each held node and cell must be the one with its id in `whole`.
void expect_part_of(const DividedForm& form, const Form& whole) {
    DividedForm balanced = form;
    Balancer(world()).balance(balanced);
    DividedForm expected = divide(whole, world());
    Balancer(world()).balance(expected);
    expect_same(balanced.held, expected.held);
    EXPECT_TRUE(balanced.node_ids == expected.node_ids && balanced.cell_ids == expected.cell_ids);
}

TEST(FormInPieces, IsGatheredAndLoadedAsItWasDivided) {
    for (const CellList& shape : {sphere_mesh(1, 3), uneven_circle(3)}) {
        const Form whole = toy_form(shape);
        const Mesh mesh = local_part(shape, world());
        const Form own = toy_form({shape.dimension, mesh.points, {}});
        const DividedForm form = form_of(mesh, {mesh.points, own.values}, whole.width);
        expect_same(gather_whole(form), whole);

        const TemporaryFolder folder;
        Hdf5Writer writer(folder.path() / "state.h5", world(), Hdf5Writer::Protection::plain);
        save_form(form, writer);
        writer.finish();
        Hdf5Reader reader(folder.path() / "state.h5", world());
        expect_part_of(load_form(reader, shape.dimension, whole.width, world()), whole);
    }
}

TEST(FormInPieces, IsRemeshedAlikeWhoeverOwnsItsNodes) {
    for (const auto& [start, patch_side] : {std::pair(sphere_mesh(1, 10), 5.0),
                                            {dome_mesh(1, 1, 0.09), 4},
                                            {sphere_mesh(1, 3), 32},
                                            {uneven_circle(30), 32}}) {
        DividedForm single = alone(toy_form(start));
        DividedForm shared = divide(single.held, world());
        RemeshRules rules = rules_for_present_edges(shared);
        EXPECT_EQ(rules.longest_edge, rules_for_present_edges(single).longest_edge);
        rules.patch_side = patch_side;
        int remeshings = 0;
        for (int round = 0; round < 3; ++round) {
            round == 1 ? scatter_nodes(shared, round) : Balancer(world()).balance(shared);
            deform(single.held);
            deform(shared.held);
            remeshings += remesh(single, rules) ? 1 : 0;
            remesh(shared, rules);
            expect_part_of(shared, single.held);
        }
        EXPECT_GE(remeshings, 2);
    }
}

}  // namespace
}  // namespace morphogen
