#include "io/hdf5_reader.hpp"
#include "io/hdf5_writer.hpp"
#include "mesh/moving/moving_form.hpp"
#include "mesh/moving/remesh.hpp"
#include "mesh/moving/sample_forms.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

/// Its nodes move outwards at the speed that they carry.
class ToyPiece {
public:
    ToyPiece(const Form& whole, Mesh mesh)
        : mesh_(std::move(mesh)), nodes_{mesh_.points, local_values(whole, mesh_)} {}

    void move(const CellList& whole, double time) {
        const Connections connections(whole);
        for (int node = 0; node < mesh_.owned_nodes; ++node) {
            const Point normal = geometry_at(connections, mesh_.node_ids[node]).normal;
            nodes_.points[node] = nodes_.points[node] + time * nodes_.values[node] * normal;
        }
    }

    const Mesh& mesh() const { return mesh_; }
    OwnNodes own_nodes() const { return nodes_; }

private:
    Mesh mesh_;
    OwnNodes nodes_;
};

Form toy_form(const CellList& shape) {
    return form_with(shape, {[](const Point& point) { return 1 + 0.5 * point.y; }});
}

MovingForm<ToyPiece> moving(const CellList& shape, const Communicator& ranks,
                            std::int64_t max_nodes = 10000) {
    return {toy_form(shape), ranks, FormLimits{max_nodes, "mesh.max_nodes", "try less"},
            [](const Form& whole, Mesh mesh) {
                return std::make_unique<ToyPiece>(whole, std::move(mesh));
            }};
}

/// Returns the number of remeshings.
int advance(MovingForm<ToyPiece>& form, const CellList& start, int moves) {
    int remeshings = 0;
    for (int move = 0; move < moves; ++move) {
        form.start_move(move).move(form.whole().shape, 0.05);
        form.collect();
        const auto change = [&](Form& whole) {
            return remesh(whole, rules_for_present_edges(start));
        };
        remeshings += form.remesh(change) ? 1 : 0;
    }
    return remeshings;
}

void expect_same(const Form& one, const Form& other) {
    EXPECT_EQ(one.shape.dimension, other.shape.dimension);
    EXPECT_EQ(one.shape.points, other.shape.points);
    EXPECT_EQ(one.shape.corners, other.shape.corners);
    EXPECT_EQ(one.values, other.values);
}

TEST(MovingForm, IsGatheredAsItWasDivided) {
    for (const CellList& shape : {sphere_mesh(1, 3), uneven_circle(3)}) {
        const Form whole = toy_form(shape);
        const Mesh mesh = local_part(shape, world());
        expect_same(gather_form(mesh, {mesh.points, local_values(whole, mesh)}, 1), whole);
    }
}

TEST(MovingForm, IsTheSameOnAnyRankCountAndKeepsItsPieceBetweenRemeshings) {
    for (const CellList& start : {sphere_mesh(1, 3), uneven_circle(30)}) {
        auto shared = moving(start, world());
        auto alone = moving(start, this_rank_alone());
        const int remeshings = advance(shared, start, 20);
        advance(alone, start, 20);
        EXPECT_GE(remeshings, 1);
        EXPECT_LE(remeshings, 4);
        expect_same(shared.whole(), alone.whole());
    }
}

TEST(MovingForm, ResumesWithTheSameShares) {
    const CellList start = uneven_circle(30);
    auto straight = moving(start, world());
    ASSERT_EQ(advance(straight, start, 2), 0);
    const TemporaryFolder folder;
    Hdf5Writer writer(folder.path() / "state.h5", world(), Hdf5Writer::Protection::plain);
    straight.save(writer);
    writer.finish();

    auto resumed = moving(uneven_circle(12), world());
    Hdf5Reader reader(folder.path() / "state.h5", world());
    resumed.load(reader);
    EXPECT_EQ(resumed.piece().mesh().node_ids, straight.piece().mesh().node_ids);
    advance(straight, start, 15);
    advance(resumed, start, 15);
    expect_same(resumed.whole(), straight.whole());
}

TEST(MovingForm, StopsAllRanksWithTheCause) {
    const CellList start = uneven_circle(30);
    auto crowded = moving(start, world(), 31);
    EXPECT_TRUE(fails_with(ExitCode::failed, {"the curve has", "more than mesh.max_nodes"},
                           [&] { advance(crowded, start, 20); }));

    auto diverging = moving(start, world());
    diverging.piece().move(start, world().is_root() ? std::nan("") : 0.1);
    EXPECT_TRUE(fails_with(ExitCode::failed, {"no longer finite", "try less"},
                           [&] { diverging.collect(); }));
    EXPECT_EQ(diverging.whole().shape.points, start.points);
}

}  // namespace
}  // namespace morphogen
