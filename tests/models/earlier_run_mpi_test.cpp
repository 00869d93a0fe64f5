#include <numbers>

#include "fem/fields.hpp"
#include "io/frame_series.hpp"
#include "mesh/build_meshes.hpp"
#include "models/reaction_diffusion/earlier_run.hpp"
#include "support/helpers.hpp"

namespace morphogen::reaction_diffusion {
namespace {

using Pattern = std::function<double(const Point&)>;

double slope(const Point& point) {
    return 1 + point.x - 2 * point.y + 3 * point.z;
}

/// It repeats after 2 along each axis, and is steep at the seams.
double wave(const Point& point) {
    return std::sin(std::numbers::pi * (point.x + point.y + point.z));
}

/// A folder whose last frame has the pattern as u, on a mesh that has since grown by `scale`.
class EarlierRun {
public:
    EarlierRun(const MeshRecipe& recipe, Pattern pattern, double scale = 1)
        : pattern_(std::move(pattern)) {
        const Mesh mesh = build_meshes(recipe, world()).back();
        std::vector<double> coordinates;
        std::vector<double> values;
        for (const Point& point : mesh.points) {
            coordinates.insert(coordinates.end(),
                               {scale * point.x, scale * point.y, scale * point.z});
            values.push_back(pattern_(point));
        }
        const MeshPiece piece = mesh_piece(mesh, Array::view(coordinates));
        FrameSeries frames(folder_.path(), world(), 0);
        frames.add({piece, {{"u", Array::own(std::vector<double>(values.size()))}}}, 0, 0);
        frames.add({piece, {{"u", Array::view(values)}}}, 1, 1);
    }

    double error_on(const MeshRecipe& recipe, const std::string& within = "") const {
        const Mesh mesh = build_meshes(recipe, world()).back();
        const auto fields =
            values_from_frame(folder_.path() / within, "start.from", {"v", "u"}, mesh, mesh.points);
        EXPECT_FALSE(fields.at(0));
        const std::vector<double> values = fields.at(1).value_or(std::vector<double>());
        EXPECT_EQ(std::ssize(values), mesh.owned_nodes);
        double worst = 0;
        for (std::size_t node = 0; node < values.size(); ++node) {
            const double error = std::abs(values[node] - pattern_(mesh.points[node]));
            worst = std::isnan(error) ? INFINITY : std::max(worst, error);
        }
        return world().max(worst);
    }

private:
    TemporaryFolder folder_;
    Pattern pattern_;
};

TEST(EarlierRuns, AreCopiedExactlyOntoTheSameMesh) {
    for (const MeshRecipe& recipe : {interval_geometry(2, 1), disc_geometry(1, 10),
                                     periodic_geometry(2, 2, 5), ball_geometry(1, 4)}) {
        EXPECT_EQ(EarlierRun(recipe, wave).error_on(recipe), 0);
        EXPECT_EQ(EarlierRun(recipe, wave, 1.7).error_on(recipe), 0);
    }
}

TEST(EarlierRuns, MayBeNamedByOneFrame) {
    const MeshRecipe line = interval_geometry(2, 4);
    const EarlierRun run(line, slope);
    EXPECT_EQ(run.error_on(line, "frames/000001.h5"), 0);
    EXPECT_EQ(run.error_on(line, "frames/000000.h5"), 2);
}

TEST(EarlierRuns, GiveALinearFieldExactlyOnFinerAndCoarserMeshes) {
    for (const Point& size : {Point{2, 0, 0}, Point{2, 1, 0}, Point{2, 1, 1}}) {
        for (const double scale : {1.0, 1.01, 3.0, 0.5}) {
            const EarlierRun run(grid_geometry(size, 6), slope, scale);
            EXPECT_LT(run.error_on(grid_geometry(size, 11)), 1e-13);
            EXPECT_LT(run.error_on(grid_geometry(size, 4)), 1e-13);
        }
    }
}

TEST(EarlierRuns, OfAnotherShapeAreNotStretched) {
    EXPECT_LT(EarlierRun(rectangle_geometry(4, 2, 8), slope).error_on(disc_geometry(0.9, 8)),
              1e-13);
}

TEST(EarlierRuns, ConvergeAtSecondOrderAcrossSeamsAndOnCurvedShapes) {
    const std::vector<std::function<MeshRecipe(int)>> shapes{
        [](int cells) { return periodic_geometry(2, 0, cells); },
        [](int cells) { return periodic_geometry(2, 2, cells); },
        [](int cells) {
            return grid_geometry({2, 1, 0}, cells, {true, false, false});
        },
        [](int cells) { return disc_geometry(1, cells); },
        [](int cells) { return sphere_geometry(1, cells); }};
    for (const auto& shape : shapes) {
        for (const double scale : {1.0, 2.5}) {
            const double coarse = EarlierRun(shape(18), wave, scale).error_on(shape(70));
            const double fine = EarlierRun(shape(36), wave, scale).error_on(shape(70));
            EXPECT_LT(coarse, 0.1);
            EXPECT_GT(coarse / fine, 3);
        }
    }
}

TEST(EarlierRuns, AreRefusedByNameIfTheyDoNotFit) {
    const auto refuses = [](const std::string& phrase, const std::function<void()>& work) {
        return fails_with(ExitCode::bad_input, {"start.from", phrase}, work);
    };
    const EarlierRun disc(disc_geometry(1, 20), slope);
    const MeshRecipe square = rectangle_geometry(2, 2, 10);
    EXPECT_TRUE(refuses("lie outside", [&] { disc.error_on(square); }));
    EXPECT_TRUE(refuses("lie outside", [&] { disc.error_on(sphere_geometry(1, 10)); }));
    EXPECT_TRUE(refuses("dimension", [&] { disc.error_on(interval_geometry(2, 10)); }));
    EXPECT_TRUE(refuses("no such folder", [&] { disc.error_on(square, "missing"); }));

    const TemporaryFolder folder;
    const Mesh mesh = build_meshes(square, world()).back();
    const auto start = [&] {
        values_from_frame(folder.path(), "start.from", {"u"}, mesh, mesh.points);
    };
    EXPECT_TRUE(refuses("no frames", start));
    FrameSeries(folder.path(), world(), 0).add(build_model("model = 'young'")->snapshot(), 0, 0);
    EXPECT_TRUE(refuses("lattice", start));
}

}  // namespace
}  // namespace morphogen::reaction_diffusion
