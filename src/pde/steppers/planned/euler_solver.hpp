#pragma once

#include "pde/steppers/balance.hpp"

namespace morphogen {

/// Implicit steps of a given length for all species together, by Newton's method. All calls are
/// collective.
class EulerSolver {
public:
    /// The first three must outlive this. `duration` is the length of the whole run.
    EulerSolver(Problem& problem, Sources& sources, const Ranges& ranges, double duration);

    enum class Rule {
        backward,  ///< of order 1, and damps what it cannot follow
        midpoint,  ///< of order 2, and gives linear equations with noise their exact variance
    };
    /// False if Newton's method does not converge. The domain is left at the step's end.
    bool step(const StepSpan& span, Rule rule, const SpeciesColumns& values,
              SpeciesColumns& result);

    /// Solves for the algebraic species alone. After this it takes no steps.
    bool settle(const StepSpan& span, SpeciesColumns& values);

    /// To be called when the bounds or the Dirichlet conditions have changed.
    void restart();
    bool has_fallen_back() const { return solver_.has_fallen_back(); }
    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    struct Effort {
        int most_iterations;
        double wanted;     ///< share of the first residual
        double tolerated;  ///< the same, once the iterations are used up
        bool is_for_algebraic;
    };
    void start(const StepSpan& span, const SpeciesColumns& values);
    bool iterate(double time, double shift, const Effort& effort);
    /// Returns its largest entry.
    double find_residual(double time, double shift);

    Problem& problem_;
    ImplicitEquations equations_;
    LinearSolver solver_;
    Balance balance_;
    std::vector<double> start_;
    std::vector<double> unknowns_;
    std::vector<double> residual_;
    std::vector<double> change_;
};

}  // namespace morphogen
