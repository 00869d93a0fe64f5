// Times what a genetic algorithm does millions of times: read, build, run and score a small lattice
// with random genes. Prints the microseconds that each part takes for one member.

#include <fmt/format.h>

#include <array>

#include "core/random.hpp"
#include "models/model_list.hpp"
#include "run/setup.hpp"

namespace morphogen {
namespace {

void time_members(int members) {
    const Communicator alone(MPI_COMM_SELF);
    Input input = Input::from_text("model = 'young'");
    std::array<double, 4> seconds{};
    double clock = MPI_Wtime();
    const auto lap = [&](int part) {
        const double start = std::exchange(clock, MPI_Wtime());
        seconds[part] += clock - start;
    };
    for (int member = 0; member < members; ++member) {
        Random random(1, Purpose("genes"), member);
        input.set("activator.radius", {random.uniform(0, 10)});
        input.set("activator.weight", {random.uniform(-5, 5)});
        input.set("inhibitor.radius", {random.uniform(0, 10)});
        input.set("inhibitor.weight", {random.uniform(-5, 5)});
        const Setup setup = read_setup(input, all_models(), Parameters::Mode::quick);
        lap(0);
        const auto model = setup.build(member, alone);
        lap(1);
        while (!model->finished()) {
            model->advance();
        }
        lap(2);
        model->observables();
        lap(3);
    }
    for (const double part : seconds) {
        fmt::print("{}\n", 1e6 * part / members);
    }
}

}  // namespace
}  // namespace morphogen

int main(int argc, char** argv) {
    MPI_Init(&argc, &argv);
    morphogen::time_members(100'000);
    MPI_Finalize();
}
