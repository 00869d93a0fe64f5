#pragma once

#include <optional>
#include <vector>

#include "pde/sources.hpp"

namespace morphogen {

/// The sources of a uniform state, at the origin and time 0.
class UniformSources {
public:
    /// `equations` must outlive this.
    explicit UniformSources(const Equations& equations)
        : equations_(equations), sources_(equations) {}

    std::vector<double> rates(std::span<const double> state);
    /// Column by column.
    std::vector<double> jacobian(std::span<const double> state);
    /// The same for a wave, which leaves means and integrals as they are.
    std::vector<double> local_jacobian(std::span<const double> state);

private:
    void look_at(std::span<const double> state);

    const Equations& equations_;
    Sources sources_;
};

/// A uniform state at which all sources vanish, sought from `guess`. A species with no guess is
/// tried at 1, and then at all scales, since its unit is not known.
std::optional<std::vector<double>> find_steady_state(
    const Equations& equations, const std::vector<std::optional<double>>& guess);

/// Up to three other steady states that might be meant instead of `state`: none has a negative
/// value, or more species at zero. The search is seeded, and may miss some.
std::vector<std::vector<double>> rival_steady_states(const Equations& equations,
                                                     const std::vector<double>& state);

}  // namespace morphogen
