// bench_picard INPUT CELLS START STEPS FOLDER
//
// Takes a reaction_diffusion input to time START with adaptive steps, and from there times STEPS
// steps of the paper's scheme, after a few that are not timed. It prints the seconds a step, and
// leaves the state before and after in FOLDER for the peer.

#include <fmt/format.h>

#include "fem/fields.hpp"
#include "io/frame_series.hpp"
#include "io/hdf5_library.hpp"
#include "models/reaction_diffusion/boundary_schedule.hpp"
#include "models/reaction_diffusion/initial_values.hpp"
#include "models/reaction_diffusion/start.hpp"
#include "pde/steppers/stepper.hpp"
#include "petsc/session.hpp"

namespace morphogen::reaction_diffusion {
namespace {

constexpr double step_length = 0.01;
constexpr int untimed_steps = 3;

void write_state(Problem& problem, const std::vector<double>& values, double time,
                 const std::string& folder, const std::string& name) {
    problem.domain().move_to(Instant::at(time));
    const Snapshot snapshot = snapshot_of(problem.domain(), {"u", "v"}, values);
    write_frame(folder, name, snapshot, 0, time, problem.mesh().ranks);
}

void time_steps(const std::vector<std::string>& words) {
    const Communicator ranks(MPI_COMM_WORLD);
    Input input = Input::from_file(words.at(0), ranks);
    input.apply("mesh.cells=" + words.at(1));
    const double start = std::stod(words.at(2));
    const int steps = std::stoi(words.at(3));
    Parameters parameters(input);
    Settings settings = read_settings(parameters.root());
    const double end = settings.stepping.end;

    MeshRecipe geometry = settings.mesh.geometry(ranks);
    Problem problem = build_problem(settings, geometry, ranks, Mass::consistent);
    const BoundarySchedule schedule(settings.boundaries, geometry.places, problem,
                                    SizeHistory(problem.domain(), end), end, 1);
    const LinearTheory theory(settings.reactions);
    std::vector<double> values = initial_values(problem, settings, theory, 1);
    problem.dirichlet.apply(schedule.conditions_at(0));
    problem.dirichlet.impose(problem.domain(), 0, values);

    double time = 0;
    auto stepper = make_stepper(problem, settings, theory, 1);
    while (time < start) {
        time = stepper->step(values, time, start, end);
    }
    write_state(problem, values, time, words.at(4), "before.h5");

    stepper = make_picard_stepper(problem, step_length, 1);
    double began = 0;
    for (int step = 0; step < untimed_steps + steps; ++step) {
        began = step == untimed_steps ? MPI_Wtime() : began;
        time = stepper->step(values, time, end, end);
    }
    fmt::print("{}\n", (MPI_Wtime() - began) / steps);
    write_state(problem, values, time, words.at(4), "after.h5");
}

}  // namespace
}  // namespace morphogen::reaction_diffusion

int main(int argc, char** argv) {
    morphogen::start_hdf5();
    MPI_Init(&argc, &argv);
    morphogen::start_petsc({});
    morphogen::reaction_diffusion::time_steps({argv + 1, argv + argc});
    morphogen::finish_petsc();
    MPI_Finalize();
}
