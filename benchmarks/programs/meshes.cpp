// Usage: bench_meshes SHAPE CELLS. Prints the nodes of a mesh, and the processor's seconds for
// building it with all its coarser versions.

#include <fmt/format.h>

#include <ctime>
#include <map>
#include <string>

#include "mesh/build_meshes.hpp"

int main(int /*argc*/, char** argv) {
    using namespace morphogen;
    const std::int64_t cells = std::stoll(argv[2]);
    const std::map<std::string, MeshRecipe> recipes{{"interval", interval_geometry(1, cells)},
                                                    {"periodic", periodic_geometry(1, 1, cells)},
                                                    {"rectangle", rectangle_geometry(1, 1, cells)},
                                                    {"sphere", sphere_geometry(1, cells)}};
    MPI_Init(nullptr, nullptr);
    const std::clock_t start = std::clock();
    const std::vector<Mesh> meshes =
        build_meshes(recipes.at(argv[1]), Communicator(MPI_COMM_WORLD));
    fmt::print("{} {}\n", meshes.back().total_nodes,
               static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    MPI_Finalize();
}
