// Two rates at 4096 nodes, worked out by a Program, by compiled C++ and by muParser.
// Prints a line for each pair of rates: its name, and the nanoseconds per node of the three.

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>

#include "core/error.hpp"
#include "core/expression/expression.hpp"
#include "core/expression/program.hpp"

// The compiled peer gets the widest vectors that the processor has, as a Program does.
#ifdef __x86_64__
#define WIDEST_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST_VECTORS
#endif

namespace morphogen {
namespace {

constexpr int nodes = 4096;

using Pair = std::array<AlignedVector, 2>;
using In = const double* __restrict;
using Out = double* __restrict;

WIDEST_VECTORS void gray_scott(In u, In v, Out f, Out g) {
    for (int at = 0; at < nodes; ++at) {
        const double growth = u[at] * (v[at] * v[at]);
        f[at] = -growth + 0.04 * (1 - u[at]);
        g[at] = growth - (0.04 + 0.06) * v[at];
    }
}

WIDEST_VECTORS void thomas(In u, In v, Out f, Out g) {
    for (int at = 0; at < nodes; ++at) {
        const double uptake = 18.5 * u[at] * v[at] / (1 + u[at] + 0.1 * (u[at] * u[at]));
        f[at] = 9 * (92 - u[at] - uptake);
        g[at] = 9 * (1.5 * (64 - v[at]) - uptake);
    }
}

WIDEST_VECTORS void hill(In u, In v, Out f, Out g) {
    for (int at = 0; at < nodes; ++at) {
        const double bound = std::pow(u[at], 2.5);
        f[at] = bound / (0.3 + bound) - u[at] * v[at];
        g[at] = std::exp(-2 * u[at]) - 0.5 * v[at];
    }
}

struct Rates {
    const char* name;
    std::array<const char*, 2> typed;
    void (*compiled)(In, In, Out, Out);
};

using Contestant = std::function<void(const Pair& values, Pair& results)>;

Contestant by_program(const Rates& rates) {
    Graph graph;
    const std::array variables{graph.variable(0), graph.variable(1)};
    std::vector<NodeId> roots;
    for (const char* text : rates.typed) {
        roots.push_back(Expression(text, {"u", "v"}, rates.name).add_to(graph, variables));
    }
    const auto program = std::make_shared<Program>(graph, roots, 3, 2);
    return [program](const Pair& values, Pair& results) {
        for (int at = 0; at < nodes; at += block_length) {
            program->run(std::array{&values[0][at], &values[1][at]}, 0,
                         std::array{&results[0][at], &results[1][at]}, block_length);
        }
    };
}

Contestant by_compiler(const Rates& rates) {
    return [&rates](const Pair& values, Pair& results) {
        rates.compiled(values[0].data(), values[1].data(), results[0].data(), results[1].data());
    };
}

Contestant by_muparser(const Rates& rates) {
    struct State {
        double u = 0;
        double v = 0;
        std::array<mu::Parser, 2> parsers;
    };
    const auto state = std::make_shared<State>();
    for (const int rate : {0, 1}) {
        state->parsers[rate].DefineVar("u", &state->u);
        state->parsers[rate].DefineVar("v", &state->v);
        state->parsers[rate].SetExpr(rates.typed[rate]);
    }
    return [state](const Pair& values, Pair& results) {
        for (int at = 0; at < nodes; ++at) {
            state->u = values[0][at];
            state->v = values[1][at];
            results[0][at] = state->parsers[0].Eval();
            results[1][at] = state->parsers[1].Eval();
        }
    };
}

double nanoseconds_per_node(const Contestant& contestant, const Pair& values, Pair& results) {
    constexpr int repeats = 20;
    const auto start = std::chrono::steady_clock::now();
    for (int repeat = 0; repeat < repeats; ++repeat) {
        contestant(values, results);
    }
    const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    return took.count() / (repeats * nodes);
}

void require_alike(const Pair& first, const Pair& second, const char* name) {
    const auto is_close = [](double a, double b) { return std::abs(a - b) < 1e-11; };
    if (!std::ranges::equal(first[0], second[0], is_close) ||
        !std::ranges::equal(first[1], second[1], is_close)) {
        throw RunError(fmt::format("the contestants disagree on {}", name));
    }
}

/// They take turns, and the best of many rounds counts, so that other load favours none.
void compare(const Rates& rates) {
    Pair values{AlignedVector(nodes), AlignedVector(nodes)};
    for (int at = 0; at < nodes; ++at) {
        values[0][at] = 1.1 + std::sin(at);
        values[1][at] = 1.1 + std::cos(3 * at);
    }
    const std::array contestants{by_program(rates), by_compiler(rates), by_muparser(rates)};
    std::array results{values, values, values};
    std::array best{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (int round = 0; round < 100; ++round) {
        for (std::size_t one = 0; one < contestants.size(); ++one) {
            best[one] =
                std::min(best[one], nanoseconds_per_node(contestants[one], values, results[one]));
            require_alike(results[0], results[one], rates.name);
        }
    }
    fmt::print("{} {} {} {}\n", rates.name, best[0], best[1], best[2]);
}

}  // namespace
}  // namespace morphogen

int main() try {
    using namespace morphogen;
    compare({"Gray-Scott", {"-u*v^2 + 0.04*(1 - u)", "u*v^2 - (0.04 + 0.06)*v"}, gray_scott});
    compare({"Thomas",
             {"9*(92 - u - 18.5*u*v/(1 + u + 0.1*u^2))",
              "9*(1.5*(64 - v) - 18.5*u*v/(1 + u + 0.1*u^2))"},
             thomas});
    compare({"Hill/exp", {"u^2.5/(0.3 + u^2.5) - u*v", "exp(-2*u) - 0.5*v"}, hill});
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
