// Prints the seconds that a step of Young's automaton takes, the best of a few runs.
// Usage: bench_young_steps RUNS INPUT [KEY=VALUE]...

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "models/model_list.hpp"
#include "run/setup.hpp"

namespace morphogen {
namespace {

double seconds_per_step(Model& model, const Communicator& ranks) {
    MPI_Barrier(ranks.native());
    const double start = MPI_Wtime();
    while (!model.finished()) {
        model.advance();
    }
    const double seconds = ranks.max(MPI_Wtime() - start);
    const std::vector<Observable> found = model.observables();
    if (std::ranges::find(found, "contact_change", &Observable::name)->value == 0) {
        throw RunError("the pattern has settled, so some steps may have been skipped");
    }
    return seconds / model.time();
}

void time_steps(const std::vector<std::string>& words) {
    const Communicator ranks(MPI_COMM_WORLD);
    Input input = Input::from_file(words.at(1), ranks);
    std::for_each(words.begin() + 2, words.end(), [&](const auto& word) { input.apply(word); });
    const Setup setup = read_setup(input, all_models());
    double best = std::numeric_limits<double>::infinity();
    for (int run = 0; run < std::stoi(words[0]); ++run) {
        best = std::min(best, seconds_per_step(*setup.build(setup.seed, ranks), ranks));
    }
    if (ranks.is_root()) {
        fmt::print("{}\n", best);
    }
}

}  // namespace
}  // namespace morphogen

int main(int argc, char** argv) {
    MPI_Init(&argc, &argv);
    try {
        morphogen::time_steps({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        fmt::print(stderr, "bench_young_steps: {}\n", error.what());
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    MPI_Finalize();
}
