// What the reader makes of seams. Whole runs on mesh files are in models/test_mesh_files.py.

#include <fmt/format.h>

#include <fstream>

#include "mesh/readers/mesh_file.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

/// Squares of triangles, in Gmsh's format 2.2.
class Squares {
public:
    /// Has `pieces` + 1 nodes along a side, row by row. Their tags go on from the last square's.
    Squares& add(Point corner, double side, int pieces) {
        for (int row = 0; row <= pieces; ++row) {
            for (int column = 0; column <= pieces; ++column) {
                const int tag = ++node_count_;
                nodes_ += fmt::format("{} {} {} {}\n", tag, corner.x + side * column / pieces,
                                      corner.y + side * row / pieces, corner.z);
                if (row > 0 && column > 0) {
                    const int below = tag - pieces - 1;
                    for (const int third : {tag - 1, below}) {
                        cells_ +=
                            fmt::format("{} 2 0 {} {} {}\n", ++cell_count_, tag, below - 1, third);
                    }
                }
            }
        }
        return *this;
    }

    MeshRecipe read(const std::vector<std::array<int, 2>>& periodic_pairs = {}) const {
        const TemporaryFolder folder;
        const std::string path = folder.path() / "squares.msh";
        world().on_root([&] {
            std::ofstream file(path);
            file << fmt::format(
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n{}$EndNodes\n"
                "$Elements\n{}\n{}$EndElements\n$Periodic\n{}\n",
                node_count_, nodes_, cell_count_, cells_, periodic_pairs.size());
            for (const auto [copy, original] : periodic_pairs) {
                file << fmt::format("0 1 2\n1\n{} {}\n", copy, original);
            }
            file << "$EndPeriodic\n";
        });
        return read_mesh_file(path, "in.toml:3: mesh.file", world());
    }

private:
    std::string nodes_;
    std::string cells_;
    int node_count_ = 0;
    int cell_count_ = 0;
};

testing::AssertionResult warns(const MeshRecipe& recipe, const std::string& phrase) {
    if (recipe.warnings.size() == 1 && recipe.warnings[0].starts_with("in.toml:3: mesh.file") &&
        recipe.warnings[0].find(phrase) != std::string::npos) {
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << testing::PrintToString(recipe.warnings);
}

TEST(MeshFiles, PiecesThatTouchButAreNotJoinedAreReportedInAnyUnits) {
    for (const double unit : {1e-9, 1.0, 1e9}) {
        const auto beside = [&](Point corner, double side, int pieces) {
            return Squares().add({}, unit, 4).add(unit * corner, unit * side, pieces).read();
        };
        EXPECT_TRUE(warns(beside({1, 0, 0}, 1, 4), "not joined, at 10 nodes"));
        EXPECT_TRUE(warns(beside({1, 0.3, 0}, 0.1, 1), "not joined, at 2 nodes"));     // on an edge
        EXPECT_TRUE(warns(beside({0.3, 0.35, 0}, 0.1, 1), "not joined, at 4 nodes"));  // inside
        EXPECT_TRUE(beside({1.01, 0, 0}, 1, 4).warnings.empty());
        EXPECT_TRUE(beside({0, 0, 0.01}, 1, 4).warnings.empty());
    }
}

TEST(MeshFiles, ShiftedSidesAreJoined) {
    const MeshRecipe band = Squares().add({}, 6, 3).read({{4, 1}, {5, 8}, {12, 9}, {16, 13}});
    EXPECT_EQ(band.period, (Point{6, 0, 0}));
    EXPECT_EQ(band.node_estimate, 12);
    EXPECT_EQ(band.seam_cells, 6);
    EXPECT_TRUE(band.warnings.empty());
}

TEST(MeshFiles, OtherPeriodicSidesAreReportedAndLeftOpen) {
    const Squares square = Squares().add({}, 6, 3);
    const MeshRecipe turned = square.read({{2, 5}, {3, 9}, {4, 13}});
    EXPECT_TRUE(warns(turned, "not all copies shifted by one period along x or y"));
    EXPECT_EQ(turned.period, Point{});
    EXPECT_EQ(turned.node_estimate, 16);
    EXPECT_TRUE(
        warns(square.read({{4, 13}, {8, 9}, {12, 5}, {16, 1}}), "not all copies"));  // twisted
    EXPECT_TRUE(warns(square.read({{3, 1}, {7, 5}, {11, 9}, {15, 13}}), "not all on its boundary"));
    EXPECT_TRUE(warns(square.read({{4, 1}, {16, 13}}), "only some of their nodes"));
    EXPECT_TRUE(warns(square.read({{98, 99}}), "does not say which"));
    EXPECT_TRUE(
        warns(Squares().add({}, 6, 2).read({{3, 1}, {6, 4}, {9, 7}}), "make the mesh finer"));
}

}  // namespace
}  // namespace morphogen
