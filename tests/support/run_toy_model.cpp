// run_toy_model FOLDER [KEY=VALUE]... runs the counter, for tests that need a job of its own.

#include "io/hdf5_library.hpp"
#include "run/simulation.hpp"
#include "support/toy_models.hpp"

int main(int argc, char** argv) {
    using namespace morphogen;
    start_hdf5();
    MPI_Init(&argc, &argv);
    Input input = Input::from_text("model = 'counter'");
    for (int word = 2; word < argc; ++word) {
        input.apply(argv[word]);
    }
    const ExitCode code =
        run_simulation(input, toy_models(), {.folder = argv[1]}, Communicator(MPI_COMM_WORLD));
    MPI_Finalize();
    return static_cast<int>(code);
}
