#pragma once

#include <memory>
#include <span>
#include <vector>

#include "fem/block_matrix.hpp"
#include "pde/problem.hpp"
#include "pde/ranges.hpp"
#include "pde/sources.hpp"
#include "pde/steppers/step_span.hpp"
#include "pde/transport.hpp"

namespace morphogen {

/// A Problem as a residual F(s, w, w') = 0, for PETSc's TS. All calls are collective.
///
/// The clock is s, ' is d/ds and T = dt/ds. With m the lumped mass, and a the mass correction as
/// the bounds limit it at the step's start:
///
///     F = m ((1 + L+ a) (u' - T sources) - T transport)
///
/// For an algebraic species u' is 0, and T is replaced by one over its equation's own rate.
///
/// The unknowns w are the concentrations u over their species' size. When the tissue stretches they
/// are amounts instead, which the steps then conserve exactly, and u' leaves out the dilution. The
/// rows are scaled so that the factor of w' hardly changes with time, as Rosenbrock methods need,
/// and so that no unit matters to the linear solver.
class ImplicitEquations {
public:
    /// All three must outlive this. `duration` is the length of the whole run.
    ImplicitEquations(Problem& problem, Sources& sources, const Ranges& ranges, double duration);

    /// To be called when other nodes are fixed than before.
    void note_dirichlet_conditions();
    /// Gives each species' unknowns a new unit if its size has drifted far. True if any has.
    bool rescale();
    void save(StateWriter& state) const;
    void load(StateReader& state);

    /// Fixes all species but the algebraic ones where they are.
    void hold_all_but_algebraic() { holds_ = true; }
    /// Whether an unknown's row only says what its value is.
    bool is_fixed(int species, int node) const { return is_fixed(*levels_.back(), species, node); }
    /// What turns a row into the rate at which its species' amount changes, but for a common
    /// factor. It is 0 for fixed and algebraic ones.
    std::vector<double> row_weights() const;
    /// In a Jacobian the algebraic rows are multiplied by the shift, to keep them as large as the
    /// others. This does the same to a right side.
    void scale_algebraic_rows(double shift, std::span<double> rows) const;

    /// Sets the unknowns at the step's start, and freezes the mass correction.
    void start(const StepSpan& step, const SpeciesColumns& values, std::span<double> unknowns);
    void to_values(double time, std::span<const double> unknowns, SpeciesColumns& values);
    /// A concentration is its unknown times this, with the domain where it was last.
    double unit(int species, int node) const {
        return units_[species] * column_scale(problem_.domain(), node);
    }

    /// An empty `rates_of_change` stands for zeros.
    void residual(double time, std::span<const double> unknowns,
                  std::span<const double> rates_of_change, std::span<double> result);

    /// dF/dw + shift dF/dw' on the mesh of one level, from unknowns on the finest. Whatever the
    /// bounds limit is taken as frozen.
    void jacobian(int level_number, double time, double shift, std::span<const double> unknowns,
                  BlockMatrix& matrix);

private:
    /// One mesh, with work space.
    struct Level {
        Level(const Equations& equations, Domain& domain);

        Domain& domain;
        Transport transport;
        std::vector<NodeBlock> blocks;
        SpeciesColumns values;
        SpeciesColumns rates;       ///< of transport
        SpeciesColumns correction;  ///< a, as the bounds limit it
    };
    class RowWriter;

    /// Moves the domain, and finds the values and their rates of transport.
    void look_at(Level& level, double time, std::span<const double> unknowns);
    void limit_correction(Level& level, SpeciesColumns& correction) const;
    void find_source_derivatives(Level& level, double time);
    void find_imbalance(Level& level, double time, std::span<const double> rates_of_change);
    void measure_algebraic_rates(Level& level, double time);
    bool is_fixed(const Level& level, int species, int node) const {
        return level.transport.is_fixed(species)[node] != 0 ||
               (holds_ && !problem_.equations.is_algebraic[species]);
    }
    /// T, or what replaces it.
    double time_factor(int species, double time) const;
    double row_scale(const Domain& domain, int node) const;
    double column_scale(const Domain& domain, int node) const {
        return dilutes_ ? domain.dilution(node) : 1;
    }

    Problem& problem_;
    Sources& sources_;
    const Ranges& ranges_;
    bool dilutes_;
    double row_unit_;
    std::vector<double> units_;
    /// For each algebraic species, how strongly its equation depends on it. Empty until first
    /// needed.
    std::vector<double> algebraic_rates_;
    bool holds_ = false;
    std::vector<std::unique_ptr<Level>> levels_;
    SpeciesColumns frozen_correction_;

    // Work space.
    SpeciesColumns corrected_;
    SpeciesColumns block_sources_;
    std::vector<double> source_derivatives_;  ///< a matrix for each node and ghost
    std::vector<Ghosts> matrix_ghosts_;       ///< for those, on each level
    std::vector<double*> columns_;
};

}  // namespace morphogen
