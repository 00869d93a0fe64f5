// For each species y in turn, with its rate written as source - loss * y from the latest values:
//
//     M (y - y_old) / dt + D K y + W(loss) y = M source + C y_old      (tissue at rest)
//     (M y - M_old y_old) / dt + D K y + W(loss) y = M source          (stretching)
//
// W is the mass matrix weighted by the loss. D K stands for all symmetric transport, and C for all
// other transport. Each system is symmetric. For Schnakenberg kinetics,
// u^2 v becomes u_old v_old u in the equation of u, and then u^2 v with the new u in that of v.

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "fem/fields.hpp"
#include "pde/sources.hpp"
#include "pde/steppers/collapse.hpp"
#include "pde/steppers/stepper.hpp"
#include "pde/transport.hpp"
#include "solvers/linear_solver.hpp"

namespace morphogen {
namespace {

constexpr double solver_tolerance = 1e-8;  // the paper's

class PicardStepper : public Stepper {
public:
    PicardStepper(Problem& problem, double step, int iterations)
        : problem_(problem),
          count_(problem.species_count()),
          step_(step),
          iterations_(iterations),
          sources_(problem.equations),
          zeros_(block_length) {
        for (int level = 0; level <= problem.finest_level(); ++level) {
            Domain& domain = problem.domain(level);
            levels_.push_back(std::make_unique<Level>(problem.equations, domain));
        }
        forget_history();
        for (int species = 0; species < count_; ++species) {
            solvers_.push_back(std::make_unique<LinearSolver>(
                problem.operators(),
                LinearSolver::Settings{.symmetric = true,
                                       .on_one_mesh = problem.on_one_mesh,
                                       .coarsenings = problem.coarsenings},
                [this, species](const Linearisation& at, int level, BlockMatrix& matrix) {
                    assemble_lagging(species, at, level, matrix);
                },
                species == 0 ? nullptr : solvers_[0].get()));
        }
    }

    double step(std::span<double> values, double time, double stop, double /*longest*/) override {
        // Counting from 0 keeps rounding errors from adding up over millions of steps.
        const double on_grid = (std::floor(time / step_ + 1e-6) + 1) * step_;
        const double next = on_grid >= stop - 1e-6 * step_ ? stop : on_grid;

        Level& finest = *levels_.back();
        finest.read(values);
        old_ = latest();
        carry_over(time, next);
        problem_.dirichlet.impose(problem_.domain(), next, latest());
        finest.transport.ghosts().update(latest().all());
        for (int iteration = 0; iteration < iterations_; ++iteration) {
            for (int species = 0; species < count_; ++species) {
                solve_for(species, next, next - time, iteration == 0);
            }
        }
        for (int species = 0; species < count_; ++species) {
            const auto is_fixed = finest.transport.is_fixed(species);
            for (int node = 0; node < problem_.mesh().node_count(); ++node) {
                const double change = latest()[species][node] - old_[species][node];
                trend_[species][node] = is_fixed[node] != 0 ? 0 : change / (next - time);
            }
        }
        latest().write(values);
        return next;
    }

    void restart() override {
        forget_history();
        for (const auto& solver : solvers_) {
            solver->discard_preconditioner();
        }
    }

    bool has_fallen_back() const override {
        return std::ranges::any_of(solvers_, &LinearSolver::has_fallen_back);
    }

    void save(StateWriter& state) const override {
        std::vector<double> trend(problem_.dirichlet.mask().size());
        trend_.write(trend);
        state.write("stepper/trend", Array::view(trend), own_rows(problem_.mesh(), count_));
        for (int species = 0; species < count_; ++species) {
            solvers_[species]->save(state, fmt::format("stepper/solver{}", species));
        }
    }

    void load(StateReader& state) override {
        forget_history();
        std::vector<double> trend(problem_.dirichlet.mask().size());
        state.read("stepper/trend", std::span(trend), own_rows(problem_.mesh(), count_));
        trend_.read(trend);
        levels_.back()->transport.ghosts().update(trend_.all());
        for (int species = 0; species < count_; ++species) {
            solvers_[species]->load(state, fmt::format("stepper/solver{}", species));
        }
    }

private:
    /// One species' linear equations on one mesh.
    struct System {
        std::vector<double> source;   ///< for each node
        std::vector<double> loss;     ///< for each node
        std::vector<double> entries;  ///< for each slot
    };

    /// The latest values on one mesh.
    struct Level {
        Level(const Equations& equations, Domain& domain)
            : transport(equations, domain), values(equations.species_count(), domain.mesh()) {}

        void read(std::span<const double> by_node) {
            values.read(by_node);
            transport.ghosts().update(values.all());
        }
        std::vector<Coupling> couplings(double time) {
            transport.look_at(time, values, {});
            return transport.couplings();
        }

        Transport transport;
        SpeciesColumns values;
    };

    SpeciesColumns& latest() { return levels_.back()->values; }

    /// Sets the old values' part of the right side, and leaves the domain at `next`.
    void carry_over(double time, double next) {
        Domain& domain = problem_.domain();
        const Instant new_instant{next, time};
        domain.move_to(domain.growth().dilutes() ? Instant::at(time) : new_instant);
        const double mass = domain.mass_factor() / (next - time);
        carried_.assign(count_, std::vector<double>(domain.mesh().owned_nodes));
        for (int species = 0; species < count_; ++species) {
            add_product({species, species, mass, domain.operators().mass});
        }
        domain.move_to(new_instant);
        for (const Coupling& coupling : levels_.back()->couplings(next)) {
            if (!coupling.is_symmetric) {
                add_product(coupling);
            }
        }
    }

    void add_product(const Coupling& coupling) {
        const Sparsity& sparsity = problem_.domain().operators().sparsity;
        const double* values = old_[coupling.by_species];
        std::vector<double>& sums = carried_[coupling.species];
        for (int node = 0; node < std::ssize(sums); ++node) {
            double sum = 0;
            for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1];
                 ++slot) {
                sum += coupling.entries[slot] * values[sparsity.columns[slot]];
            }
            sums[node] += coupling.factor * sum;
        }
    }

    /// The source is the rate with the species absent, and the loss accounts for the difference.
    void split_rate(int species, const Level& level, double time, System& system) {
        const Domain& domain = level.transport.domain();
        const int nodes = domain.mesh().node_count();
        const double* values = level.values[species];
        system.source.resize(nodes);
        system.loss.resize(nodes);
        for (const NodeBlock block : blocks_of(nodes)) {
            sources_.look_at(domain, time, level.values, block);
            std::copy_n(sources_.rates()[species], block.count, &system.source[block.first]);
            sources_.replace(species, zeros_.data());
            const double* rates_without = sources_.rates()[species];
            for (int node = block.first; node < block.end(); ++node) {
                const double without = rates_without[node - block.first];
                const double loss = (without - system.source[node]) / values[node];
                // A difference lost in rounding would give a loss that is all error.
                const bool splits = std::isfinite(loss) && std::abs(without - system.source[node]) >
                                                               1e-12 * std::abs(without);
                system.loss[node] = splits ? loss : 0;
                system.source[node] = splits ? without : system.source[node];
            }
        }
    }

    void assemble(int species, Level& level, double time, double length, System& system) {
        split_rate(species, level, time, system);
        const Domain& domain = level.transport.domain();
        const Operators& operators = domain.operators();
        const double mass = domain.mass_factor() / length;
        system.entries.resize(operators.mass.size());
        std::ranges::transform(operators.mass, system.entries.begin(),
                               [=](double entry) { return mass * entry; });
        for (const Coupling& coupling : level.couplings(time)) {
            if (coupling.is_symmetric && coupling.species == species) {
                std::ranges::transform(system.entries, coupling.entries, system.entries.begin(),
                                       [factor = coupling.factor](double sum, double entry) {
                                           return sum - factor * entry;
                                       });
            }
        }
        operators.add_weighted_mass(domain.mass_factor(), system.loss, system.entries);
    }

    /// The unknown is the change in the species. This clears some of the system's entries.
    void fill(int species, int level, System& system, BlockMatrix& matrix) {
        const Sparsity& sparsity = problem_.domain(level).operators().sparsity;
        const auto is_fixed = levels_[level]->transport.is_fixed(species);
        sparsity.decouple([&](int node) { return is_fixed[node] != 0; }, system.entries);
        for (int node = 0; node < std::ssize(sparsity.diagonals); ++node) {
            if (is_fixed[node] != 0) {
                system.entries[sparsity.diagonals[node]] = problem_.dirichlet_diagonal(level);
            }
        }
        matrix.fill(system.entries);
    }

    void forget_history() {
        trend_ = SpeciesColumns(count_, problem_.mesh());
        for (int level = 0; level <= problem_.finest_level(); ++level) {
            levels_[level]->transport.fix(problem_.on_level(level, problem_.dirichlet.mask()));
        }
    }

    void assemble_lagging(int species, const Linearisation& at, int number, BlockMatrix& matrix) {
        Level& level = *levels_[number];
        level.transport.domain().move_to(Instant::at(at.time));
        const SpeciesColumns kept = level.values;
        level.read(problem_.on_level<double>(number, at.values));
        System system;
        assemble(species, level, at.time, at.step_or_shift, system);
        fill(species, number, system, matrix);
        level.values = kept;
    }

    /// Sets `residual_` to what the latest values miss by. Returns its size, and the right side's.
    std::array<double, 2> find_residual(int species) {
        const Domain& domain = problem_.domain();
        const Operators& operators = domain.operators();
        const Sparsity& sparsity = operators.sparsity;
        const double* values = latest()[species];
        std::array<double, 2> squares{};
        residual_.resize(domain.mesh().owned_nodes);
        for (int node = 0; node < domain.mesh().owned_nodes; ++node) {
            double produced = 0;
            double left_side = 0;
            for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1];
                 ++slot) {
                const int neighbour = sparsity.columns[slot];
                produced += operators.mass[slot] * system_.source[neighbour];
                left_side += system_.entries[slot] * values[neighbour];
            }
            const int at = node * count_ + species;
            const double right_side = carried_[species][node] + domain.mass_factor() * produced;
            residual_[node] = problem_.dirichlet.mask()[at] != 0 ? 0 : right_side - left_side;
            squares[0] += residual_[node] * residual_[node];
            squares[1] += right_side * right_side;
        }
        domain.mesh().ranks.sum_each<double>(squares);
        return {std::sqrt(squares[0]), std::sqrt(squares[1])};
    }

    void solve_for(int species, double time, double length, bool is_first_pass) {
        problem_.domain().move_to(Instant::at(time));
        assemble(species, *levels_.back(), time, length, system_);
        double* values = latest()[species];
        // Going on as in the last step is a guess so good that it often needs no correction.
        for (int node = 0; is_first_pass && node < problem_.mesh().node_count(); ++node) {
            values[node] += length * trend_[species][node];
        }
        const auto [residual, size] = find_residual(species);
        if (residual < solver_tolerance * size || residual == 0) {
            return;
        }
        LinearSolver& solver = *solvers_[species];
        by_node_.resize(problem_.dirichlet.mask().size());
        latest().write(by_node_);
        fill(species, problem_.finest_level(), system_,
             solver.start_system(by_node_, time, length));
        change_.resize(residual_.size());
        if (!solver.solve(residual_, change_, solver_tolerance * size)) {
            throw RunError(explain_failure(time));
        }
        const auto is_fixed = levels_.back()->transport.is_fixed(species);
        for (std::size_t node = 0; node < change_.size(); ++node) {
            values[node] += is_fixed[node] != 0 ? 0 : change_[node];
        }
        problem_.domain().ghosts().update({values, is_fixed.size()});
    }

    std::string explain_failure(double time) {
        problem_.domain().move_to(Instant::at(time));
        std::string fault = problem_.dirichlet.first_fault(problem_.domain(), time);
        fault = fault.empty() ? first_source_fault(problem_, sources_, time, old_) : fault;
        fault = problem_.mesh().ranks.first_message(fault);
        return !fault.empty()
                   ? fault
                   : fmt::format("diverged at t = {:.6g}: the reactions are too fast for time.step",
                                 time);
    }

    Problem& problem_;
    int count_;
    double step_;
    int iterations_;
    Sources sources_;
    std::vector<std::unique_ptr<Level>> levels_;
    std::vector<std::unique_ptr<LinearSolver>> solvers_;
    SpeciesColumns trend_;  ///< the rate of change over the last step

    // Work space.
    AlignedVector zeros_;
    SpeciesColumns old_;
    System system_;
    std::vector<std::vector<double>> carried_;  ///< for each species and own node
    std::vector<double> by_node_;
    std::vector<double> residual_;
    std::vector<double> change_;
};

}  // namespace

std::unique_ptr<Stepper> make_picard_stepper(Problem& problem, double step, int iterations) {
    return std::make_unique<PicardStepper>(problem, step, iterations);
}

}  // namespace morphogen
