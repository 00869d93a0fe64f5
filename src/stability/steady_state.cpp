#include "stability/steady_state.hpp"

#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "stability/small_matrix.hpp"

namespace morphogen {
namespace {

using Vector = std::vector<double>;

/// A species' unit is not known, so it is sought this many powers of ten to either side.
constexpr double decades = 12;
/// With so little damping, `relax` is Newton's method.
constexpr double undamped = 1e-12;

Vector first_of_each(const SpeciesColumns& columns) {
    Vector values(columns.count());
    for (int column = 0; column < columns.count(); ++column) {
        values[column] = columns[column][0];
    }
    return values;
}

/// Whether each rate is no more than the rounding error of its parts. A state on its way to zero
/// has no such parts, and is judged by the largest rates that it has had.
bool is_steady(const Vector& state, const Vector& rates, const Vector& jacobian,
               const Vector& largest_rates) {
    const std::size_t count = state.size();
    for (std::size_t species = 0; species < count; ++species) {
        double parts = 0;
        for (std::size_t other = 0; other < count; ++other) {
            parts += std::abs(jacobian[other * count + species] * state[other]);
        }
        const double allowed = std::max(1e-14 * parts, 1e-100 * largest_rates[species]);
        if (!(std::abs(rates[species]) <= allowed) || !std::isfinite(allowed)) {
            return false;
        }
    }
    return true;
}

/// With damping, it starts by following the reactions themselves in implicit steps, which finds a
/// stable state from further away.
std::optional<Vector> relax(UniformSources& sources, Vector state, double first_damping) {
    const std::size_t count = state.size();
    const Vector start = state;
    Vector largest_rates(count);
    for (int iteration = 0; iteration < 400; ++iteration) {
        Vector step = sources.rates(state);
        Vector matrix = sources.jacobian(state);
        if (is_steady(state, step, matrix, largest_rates)) {
            for (std::size_t species = 0; species < count; ++species) {
                const bool vanishes = std::abs(state[species]) < 1e-30 * std::abs(start[species]);
                state[species] = vanishes ? 0 : state[species];
            }
            return state;
        }
        const double damping = first_damping * eigenvalue_bound(matrix) * std::pow(0.9, iteration);
        for (std::size_t species = 0; species < count; ++species) {
            largest_rates[species] = std::max(largest_rates[species], std::abs(step[species]));
            matrix[species * (count + 1)] -= damping;
        }
        if (!solve_small(matrix, step)) {
            break;
        }
        for (std::size_t species = 0; species < count; ++species) {
            state[species] -= step[species];
        }
    }
    return std::nullopt;
}

bool is_physical(const std::optional<Vector>& state) {
    return state && std::ranges::min(*state) >= 0;
}

std::optional<Vector> search_from(UniformSources& sources, const Vector& guess) {
    auto by_newton = relax(sources, guess, undamped);
    if (is_physical(by_newton)) {
        return by_newton;
    }
    auto by_reacting = relax(sources, guess, 10);
    return is_physical(by_reacting) || !by_newton ? by_reacting : by_newton;
}

bool are_alike(const Vector& first, const Vector& second) {
    return std::ranges::equal(first, second, [](double one, double other) {
        return std::abs(one - other) <= 1e-3 * std::max(std::abs(one), std::abs(other));
    });
}

}  // namespace

void UniformSources::look_at(std::span<const double> state) {
    sources_.look_at(uniform_variables(*equations_.symbols, equations_.surroundings, state));
}

Vector UniformSources::rates(std::span<const double> state) {
    look_at(state);
    return first_of_each(sources_.rates());
}

Vector UniformSources::local_jacobian(std::span<const double> state) {
    look_at(state);
    return first_of_each(sources_.derivatives());
}

Vector UniformSources::jacobian(std::span<const double> state) {
    if (!equations_.has(DerivedField::Kind::mean) &&
        !equations_.has(DerivedField::Kind::integral)) {
        return local_jacobian(state);
    }
    Vector matrix;
    for (std::size_t species = 0; species < state.size(); ++species) {
        const double nudge = 1e-6 * (state[species] != 0 ? std::abs(state[species]) : 1);
        Vector moved(state.begin(), state.end());
        moved[species] = state[species] + nudge;
        const Vector ahead = rates(moved);
        moved[species] = state[species] - nudge;
        std::ranges::transform(
            ahead, rates(moved), std::back_inserter(matrix), [&](double high, double low) {
                return std::isfinite(high - low) ? (high - low) / (2 * nudge) : 0;
            });
    }
    return matrix;
}

std::optional<Vector> find_steady_state(const Equations& equations,
                                        const std::vector<std::optional<double>>& guess) {
    constexpr int most_tries = 100;
    UniformSources sources(equations);
    Vector start(guess.size());
    std::ranges::transform(guess, start.begin(), [](auto value) { return value.value_or(1); });
    std::optional<Vector> found = search_from(sources, start);

    const bool is_unsure =
        !std::ranges::all_of(guess, [](auto value) { return value.has_value(); });
    Random random(0, Purpose("steady state"), 0);
    for (int tries = 0; is_unsure && !found && tries < most_tries; ++tries) {
        std::ranges::transform(guess, start.begin(), [&](auto value) {
            return value.value_or(std::pow(10, random.uniform(-decades, decades)));
        });
        found = search_from(sources, start);
    }
    return found;
}

std::vector<Vector> rival_steady_states(const Equations& equations, const Vector& state) {
    constexpr int tries = 64;
    constexpr std::size_t most_rivals = 3;
    UniformSources sources(equations);
    Random random(0, Purpose("rival steady states"), 0);
    std::vector<Vector> known{state};
    Vector start(state.size());
    for (int turn = 0; turn < tries && known.size() <= most_rivals; ++turn) {
        // Mostly near the latest state, since steady states tend to be of similar sizes.
        const double spread = decades * std::pow(random.uniform(0, 1), 2);
        std::ranges::transform(known.back(), start.begin(), [&](double value) {
            return (value > 0 ? value : 1) * std::pow(10, random.uniform(-spread, spread));
        });
        const auto found = relax(sources, start, undamped);
        const auto is_same = [&](const Vector& other) { return are_alike(*found, other); };
        if (is_physical(found) && std::ranges::none_of(known, is_same) &&
            std::ranges::count(*found, 0.0) <= std::ranges::count(state, 0.0)) {
            known.push_back(*found);
        }
    }
    return {known.begin() + 1, known.end()};
}

}  // namespace morphogen
