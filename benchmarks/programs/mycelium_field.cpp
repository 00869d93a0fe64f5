// Grows a mycelium until it has so many tips, and prints as JSON what that cost, or what its field
// then costs.
// Usage: bench_mycelium_field INPUT TIPS (growth | direct SOURCES_FILE | tree)

#include <fmt/format.h>
#include <hwy/targets.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <numbers>
#include <string>
#include <vector>

#include "models/mycelium/colony.hpp"
#include "models/mycelium/pair_sums.hpp"

namespace morphogen::mycelium {
namespace {

struct Problem {
    BigVector<Source> listed;
    BigVector<Vector3> sources;
    BigVector<Probe> probes;
    std::string steps;  ///< [tips, seconds] of each step that led here
};

Problem grow(const std::string& input_file, std::int64_t tips, const Communicator& ranks) {
    const Input input = Input::from_file(input_file, ranks);
    Parameters parameters(input);
    const Settings settings = read_settings(parameters.root());
    Colony colony(settings.starts, Rules(settings, 1, 0), ranks);
    Problem problem;
    for (int step = 1; step <= settings.steps() && colony.tip_count() < tips; ++step) {
        const std::int64_t tips_before = colony.tip_count();
        const double start = MPI_Wtime();
        const Rules rules(settings, 1, step);
        colony.plan(rules);
        colony.carry_out(rules);
        problem.steps += fmt::format("{}[{}, {}]", step > 1 ? ", " : "", tips_before,
                                     ranks.max(MPI_Wtime() - start));
    }
    colony.list_sources(Rules(settings, 1, 0), problem.listed);
    for (Source& source : problem.listed) {
        problem.sources.push_back(source.position);
        source.is_probe = source.number < Source::first_branch_point;
        if (source.is_probe != 0) {
            problem.probes.push_back({source.position, source.number});
        }
    }
    return problem;
}

template <class Work>
double best_seconds(int runs, const Work& work) {
    double best = std::numeric_limits<double>::infinity();
    for (int run = 0; run < runs; ++run) {
        const double start = MPI_Wtime();
        work();
        best = std::min(best, MPI_Wtime() - start);
    }
    return best;
}

double time_field(int runs, const Problem& problem, const Senses& senses,
                  std::vector<Surroundings>& found, const Communicator& ranks) {
    found.resize(problem.probes.size());
    Sensor sensor(ranks);
    return best_seconds(runs, [&] {
        sensor.sources = problem.listed;
        sensor.sense(senses, [&](std::span<const Sensed> batch) {
            for (const auto& [tip, around] : batch) {
                found[tip] = around;
            }
        });
    });
}

Surroundings scalar_sum(const Vector3& place, const BigVector<Vector3>& sources) {
    Surroundings sum;
    for (const Vector3& source : sources) {
        const Vector3 away = place - source;
        if (squared(away) > same_place * same_place) {
            const double field = 1 / squared(away);
            sum.field += field;
            sum.push = sum.push + field * field * away;
        }
    }
    return sum;
}

void time_direct(const Problem& problem, const std::string& file, const Communicator& ranks) {
    std::ofstream(file, std::ios::binary)
        .write(reinterpret_cast<const char*>(problem.sources.data()),
               static_cast<std::streamsize>(problem.sources.size() * sizeof(Vector3)));
    std::vector<Surroundings> plain(problem.probes.size());
    const double scalar = best_seconds(7, [&] {
        for (const Probe& probe : problem.probes) {
            plain[probe.tip] = scalar_sum(probe.position, problem.sources);
        }
    });
    std::string widths;
    std::vector<Surroundings> found;
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        widths += fmt::format(
            R"({}"{}": {})", widths.empty() ? "" : ", ", hwy::TargetName(target),
            time_field(widths.empty() ? 100 : 7, problem, {Senses::Field::direct}, found, ranks));
    }
    const bool same = std::ranges::equal(plain, found, [](const auto& a, const auto& b) {
        return std::abs(a.field / b.field - 1) < 1e-9 &&
               norm(a.push - b.push) < 1e-9 * norm(a.push);
    });
    fmt::print(R"({{"tips": {}, "scalar": {}, "widths": {{{}}}, "same": {}, "first_field": {}}})",
               found.size(), scalar, widths, same, found[0].field);
}

void time_tree(const Problem& problem, const Communicator& ranks) {
    std::vector<Surroundings> exact;
    std::vector<Surroundings> found;
    const double direct = time_field(1, problem, {Senses::Field::direct}, exact, ranks);
    const double tree =
        time_field(3, problem, {Senses::Field::tree, default_opening_angle}, found, ranks);
    double errors = 0;
    double worst = 0;
    double angles = 0;
    for (std::size_t tip = 0; tip < exact.size(); ++tip) {
        const double error = std::abs(found[tip].field / exact[tip].field - 1);
        errors += error;
        worst = std::max(worst, error);
        const double chord = norm(unit_or(found[tip].push, {}) - unit_or(exact[tip].push, {}));
        angles += 2 * std::asin(chord / 2) * 180 / std::numbers::pi;
    }
    const auto tips = static_cast<double>(exact.size());
    fmt::print(R"({{"tips": {}, "direct": {}, "tree": {}, "mean_error": {}, "worst_error": {}, )"
               R"("mean_degrees": {}}})",
               tips, direct, tree, errors / tips, worst, angles / tips);
}

void run(const std::vector<std::string>& words) {
    const Communicator ranks(MPI_COMM_WORLD);
    const Problem problem = grow(words.at(0), std::stol(words.at(1)), ranks);
    if (words.at(2) == "direct") {
        time_direct(problem, words.at(3), ranks);
    } else if (words[2] == "tree") {
        time_tree(problem, ranks);
    } else if (ranks.is_root()) {
        fmt::print("[{}]", problem.steps);
    }
}

}  // namespace
}  // namespace morphogen::mycelium

int main(int argc, char** argv) {
    MPI_Init(&argc, &argv);
    try {
        morphogen::mycelium::run({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        fmt::print(stderr, "bench_mycelium_field: {}\n", error.what());
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    MPI_Finalize();
}
