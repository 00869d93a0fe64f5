// Prints the seconds that one refinement of a dome's top takes: ours, and that of DMPlex, without
// and with building the DMPlex anew, as would be needed after flipping edges.

#include <fmt/format.h>
#include <petscdmplextransform.h>

#include "mesh/divided/divided_remeshing.hpp"
#include "mesh/divided/storage.hpp"
#include "mesh/shapes.hpp"
#include "petsc/handle.hpp"
#include "petsc/session.hpp"

namespace morphogen {
namespace {

bool is_at_top(const Point& point) {
    return point[2] > 147;
}

double time_ours(const CellList& whole) {
    DividedForm dome = divide({whole}, Communicator(MPI_COMM_SELF));
    const std::vector<Point>& points = dome.held.shape.points;
    const auto too_long = [&](int from, int to) {
        return is_at_top(points[from]) && is_at_top(points[to]);
    };
    const double start = MPI_Wtime();
    split_edges(dome, too_long, [](int, int, int) {});
    flip_edges(dome, [](int, int) { return true; });
    return MPI_Wtime() - start;
}

std::array<double, 2> time_dmplex(const CellList& dome) {
    const double start = MPI_Wtime();
    const std::vector<PetscInt> corners(dome.corners.begin(), dome.corners.end());
    const auto cells = static_cast<PetscInt>(corners.size() / 3);
    Owned<DM> plex;
    check(DMPlexCreateFromCellListPetsc(MPI_COMM_SELF, 2, cells,
                                        static_cast<PetscInt>(dome.points.size()), 3, PETSC_TRUE,
                                        corners.data(), 3, &dome.points.front().x, plex.out()));
    const double built = MPI_Wtime();
    Owned<DMLabel> marked;
    check(DMLabelCreate(MPI_COMM_SELF, "marked", marked.out()));
    for (PetscInt cell = 0; cell < cells; ++cell) {
        if (is_at_top(dome.points[corners[3 * cell]])) {
            check(DMLabelSetValue(marked, cell, DM_ADAPT_REFINE));
        }
    }
    Owned<DMPlexTransform> transform;
    Owned<DM> refined;
    check(DMPlexTransformCreate(MPI_COMM_SELF, transform.out()));
    check(DMPlexTransformSetDM(transform, plex));
    check(DMPlexTransformSetType(transform, DMPLEXREFINESBR));
    check(DMPlexTransformSetActive(transform, marked));
    check(DMPlexTransformSetUp(transform));
    check(DMPlexTransformApply(transform, plex, refined.out()));
    return {MPI_Wtime() - built, MPI_Wtime() - start};
}

}  // namespace
}  // namespace morphogen

int main(int argc, char** argv) {
    using namespace morphogen;
    MPI_Init(&argc, &argv);
    start_petsc({});
    const CellList dome = dome_mesh(150, 150, 2.5);
    const auto [refining, with_building] = time_dmplex(dome);
    fmt::print("{} {} {} {}\n", dome.points.size(), time_ours(dome), refining, with_building);
    finish_petsc();
    MPI_Finalize();
}
