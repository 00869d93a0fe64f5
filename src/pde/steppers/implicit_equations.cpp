#include "pde/steppers/implicit_equations.hpp"

#include <numeric>

#include "pde/steppers/source_survey.hpp"
#include "pde/steppers/stepper.hpp"

namespace morphogen {
namespace {

/// Calls `work` with the number of species, as a compile-time constant in the usual case.
template <class Work>
void with_species_count(int count, const Work& work) {
    if (count == 2) {
        work(std::integral_constant<int, 2>());
    } else {
        work(count);
    }
}

void write_dirichlet_row(std::span<double> blocks, int species, int count, int diagonal_slot,
                         double diagonal) {
    for (std::size_t at = species; at < blocks.size(); at += count) {
        blocks[at] = 0;
    }
    blocks[(diagonal_slot * count + species) * count + species] = diagonal;
}

double mean_node_size(const Domain& domain) {
    const std::vector<double>& sizes = domain.operators().node_sizes;
    return domain.mesh().ranks.sum(std::accumulate(sizes.begin(), sizes.end(), 0.0)) /
           static_cast<double>(domain.mesh().total_nodes);
}

}  // namespace

ImplicitEquations::Level::Level(const Equations& equations, Domain& domain)
    : domain(domain),
      transport(equations, domain),
      blocks(blocks_of(domain.mesh().owned_nodes)),
      values(equations.species_count(), domain.mesh()),
      rates(values),
      correction(values) {}

ImplicitEquations::ImplicitEquations(Problem& problem, Sources& sources, const Ranges& ranges,
                                     double duration)
    : problem_(problem),
      sources_(sources),
      ranges_(ranges),
      dilutes_(problem.domain().growth().dilutes()),
      units_(problem.species_count()),
      frozen_correction_(problem.species_count(), problem.mesh()),
      corrected_(frozen_correction_),
      block_sources_(problem.species_count(), block_length) {
    problem.domain().move_to(Instant::at(0));
    row_unit_ = std::sqrt(duration) / mean_node_size(problem.domain());
    for (int level = 0; level <= problem.finest_level(); ++level) {
        Domain& domain = problem.domain(level);
        levels_.push_back(std::make_unique<Level>(problem.equations, domain));
        matrix_ghosts_.emplace_back(domain.mesh(),
                                    problem.species_count() * problem.species_count());
    }
    note_dirichlet_conditions();
}

void ImplicitEquations::note_dirichlet_conditions() {
    for (int level = 0; level <= problem_.finest_level(); ++level) {
        levels_[level]->transport.fix(problem_.on_level(level, problem_.dirichlet.mask()));
    }
}

bool ImplicitEquations::rescale() {
    constexpr double most_drift = 4;
    const double stretch = dilutes_ ? problem_.domain().mass_factor() : 1;
    bool has_changed = false;
    for (int species = 0; species < std::ssize(units_); ++species) {
        const double size = ranges_.is_absent(species) ? 1 : ranges_.size(species) * stretch;
        if (size > most_drift * units_[species] || most_drift * size < units_[species]) {
            units_[species] = size;
            has_changed = true;
        }
    }
    return has_changed;
}

double ImplicitEquations::row_scale(const Domain& domain, int node) const {
    return row_unit_ * (dilutes_ ? 1 : domain.dilution(node));
}

void ImplicitEquations::look_at(Level& level, double time, std::span<const double> unknowns) {
    level.domain.move_to(Instant::moving(time));
    const int count = problem_.species_count();
    for (int species = 0; species < count; ++species) {
        double* values = level.values[species];
        for (int node = 0; node < level.domain.mesh().owned_nodes; ++node) {
            values[node] = unknowns[node * count + species] *
                           (units_[species] * column_scale(level.domain, node));
        }
    }
    level.transport.ghosts().update(level.values.all());
    level.transport.look_at(time, level.values, ranges_.bounds());
    level.transport.prepare();
    for (const NodeBlock block : level.blocks) {
        level.rates.point_at(block.first, columns_);
        level.transport.write(block, columns_);
    }
}

void ImplicitEquations::limit_correction(Level& level, SpeciesColumns& correction) const {
    const double* unlimited = level.domain.laplacian().mass_correction();
    for (int species = 0; species < problem_.species_count(); ++species) {
        if (!level.transport.corrects(species)) {
            continue;
        }
        const double* values = level.values[species];
        const double* rates = level.rates[species];
        const auto [low, high] = ranges_.bounds()[species];
        for (const NodeBlock block : level.blocks) {
            double* limited = correction[species] + block.first;
            level.transport.write_correction(species, block, rates + block.first, limited);
            for (int node = block.first; node < block.end(); ++node) {
                const bool has_room = low < values[node] && values[node] < high;
                correction[species][node] = rates[node] != 0
                                                ? correction[species][node] / rates[node]
                                                : (has_room ? unlimited[node] : 0);
            }
            level.transport.clear_uncorrected(species, block, limited);
        }
    }
    level.transport.ghosts().update(correction.all());
}

void ImplicitEquations::start(const StepSpan& step, const SpeciesColumns& values,
                              std::span<double> unknowns) {
    Level& finest = *levels_.back();
    finest.domain.move_to(Instant::moving(step.earliest));
    const int count = problem_.species_count();
    for (int species = 0; species < count; ++species) {
        for (int node = 0; node < problem_.mesh().owned_nodes; ++node) {
            unknowns[node * count + species] = values[species][node] / unit(species, node);
        }
    }
    look_at(finest, step.earliest, unknowns);
    limit_correction(finest, frozen_correction_);
    if (algebraic_rates_.empty() && problem_.equations.has_algebraic_species()) {
        measure_algebraic_rates(finest, step.earliest);
    }
}

/// An equation that holds its species only in a gradient is judged by the smoothest wave.
void ImplicitEquations::measure_algebraic_rates(Level& level, double time) {
    const int count = problem_.species_count();
    const Mesh& mesh = problem_.mesh();
    const Operators& operators = level.domain.operators();
    const double nodes_across = std::pow(mesh.total_nodes, 1.0 / mesh.dimension);
    algebraic_rates_.assign(count, 0);
    find_source_derivatives(level, time);
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        for (int species = 0; species < count; ++species) {
            const double slope = source_derivatives_[(node * count + species) * count + species];
            algebraic_rates_[species] = std::max(algebraic_rates_[species], std::abs(slope));
        }
    }
    for (const Coupling& coupling : level.transport.couplings()) {
        for (int node = 0; coupling.species == coupling.by_species && node < mesh.owned_nodes;
             ++node) {
            const double own = coupling.factor *
                               coupling.entries[operators.sparsity.diagonals[node]] /
                               (level.domain.mass_factor() * operators.node_sizes[node]);
            algebraic_rates_[coupling.species] = std::max(
                algebraic_rates_[coupling.species], std::abs(own) / (nodes_across * nodes_across));
        }
    }
    mesh.ranks.max_each<double>(algebraic_rates_);
    std::ranges::replace(algebraic_rates_, 0.0, 1.0);
}

double ImplicitEquations::time_factor(int species, double time) const {
    return problem_.equations.is_algebraic[species] ? 1 / algebraic_rates_[species]
                                                    : StepSpan::time_rate(time);
}

void ImplicitEquations::scale_algebraic_rows(double shift, std::span<double> rows) const {
    const int count = problem_.species_count();
    for (int species = 0; species < count; ++species) {
        for (int node = 0;
             problem_.equations.is_algebraic[species] && node < problem_.mesh().owned_nodes;
             ++node) {
            rows[node * count + species] *= is_fixed(species, node) ? 1 : shift;
        }
    }
}

std::vector<double> ImplicitEquations::row_weights() const {
    const int count = problem_.species_count();
    const Domain& domain = problem_.domain();
    std::vector<double> weights(problem_.dirichlet.mask().size());
    for (int species = 0; species < count; ++species) {
        const std::span<const double> sizes = problem_.node_sizes(species);
        for (int node = 0; !problem_.equations.is_algebraic[species] && node < std::ssize(sizes);
             ++node) {
            weights[node * count + species] =
                is_fixed(species, node)
                    ? 0
                    : sizes[node] / domain.operators().node_sizes[node] / row_scale(domain, node);
        }
    }
    return weights;
}

void ImplicitEquations::save(StateWriter& state) const {
    state.write(implicit_state_name, Array::view(units_), Replicated{});
    if (!algebraic_rates_.empty()) {
        state.write("stepper/algebraic_rates", Array::view(algebraic_rates_), Replicated{});
    }
}

void ImplicitEquations::load(StateReader& state) {
    units_ = state.read_replicated<double>(implicit_state_name);
    if (state.has("stepper/algebraic_rates")) {
        algebraic_rates_ = state.read_replicated<double>("stepper/algebraic_rates");
    }
}

void ImplicitEquations::to_values(double time, std::span<const double> unknowns,
                                  SpeciesColumns& values) {
    problem_.domain().move_to(Instant::moving(time));
    const int count = problem_.species_count();
    for (int species = 0; species < count; ++species) {
        for (int node = 0; node < problem_.mesh().owned_nodes; ++node) {
            values[species][node] = unknowns[node * count + species] * unit(species, node);
        }
    }
}

/// Turns the level's rates of transport into what is left of the equation, before the correction.
void ImplicitEquations::find_imbalance(Level& level, double time,
                                       std::span<const double> rates_of_change) {
    const int count = problem_.species_count();
    block_sources_.point_at(0, columns_);
    for (const NodeBlock block : level.blocks) {
        std::ranges::fill(block_sources_.all(), 0);
        sources_.look_at(level.domain, time, level.values, block, ranges_.bounds());
        sources_.add_to(columns_);
        level.transport.add_uncorrected(block, columns_);
        for (int species = 0; species < count; ++species) {
            const double factor = time_factor(species, time);
            const bool changes =
                !rates_of_change.empty() && !problem_.equations.is_algebraic[species];
            for (int node = block.first; node < block.end(); ++node) {
                const double change =
                    changes ? rates_of_change[node * count + species] * unit(species, node) : 0;
                const double unexplained =
                    change - factor * block_sources_[species][node - block.first];
                corrected_[species][node] = frozen_correction_[species][node] * unexplained;
                level.rates[species][node] = unexplained - factor * level.rates[species][node];
            }
        }
    }
}

void ImplicitEquations::residual(double time, std::span<const double> unknowns,
                                 std::span<const double> rates_of_change,
                                 std::span<double> result) {
    Level& level = *levels_.back();
    Domain& domain = level.domain;
    const int count = problem_.species_count();
    look_at(level, time, unknowns);
    find_imbalance(level, time, rates_of_change);
    SpeciesColumns& imbalance = level.rates;
    level.transport.ghosts().update(corrected_.all());
    const std::vector<double>& sizes = domain.operators().node_sizes;
    for (int species = 0; species < count; ++species) {
        const double factor = domain.mass_factor() / units_[species];
        for (const NodeBlock block : level.blocks) {
            level.transport.add_spread(species, block, 1, corrected_[species],
                                       imbalance[species] + block.first);
            for (int node = block.first; node < block.end(); ++node) {
                result[node * count + species] =
                    imbalance[species][node] * (factor * sizes[node] * row_scale(domain, node));
            }
        }
    }
    problem_.dirichlet.for_each(
        domain, time, [&](const DirichletCondition& condition, int node, double value) {
            const int at = node * count + condition.species;
            result[at] = unknowns[at] - value / unit(condition.species, node);
        });
    for (std::size_t at = 0; holds_ && at < result.size(); ++at) {
        result[at] = problem_.equations.is_algebraic[at % count] ? result[at] : 0;
    }
}

/// They are in the units of the unknowns.
void ImplicitEquations::find_source_derivatives(Level& level, double time) {
    const int count = problem_.species_count();
    const std::size_t per_node = count * count;
    std::vector<double> floors = units_;
    for (double& floor : floors) {
        floor *= nearest_to_zero / (dilutes_ ? level.domain.mass_factor() : 1);
    }
    source_derivatives_.resize(level.domain.mesh().node_count() * per_node);
    for (const NodeBlock block : level.blocks) {
        sources_.look_at(level.domain, time, level.values, block, ranges_.bounds());
        sources_.keep_off_zero(ranges_.bounds(), floors);
        const SpeciesColumns& derivatives = sources_.derivatives();
        for (int entry = 0; entry < count * count; ++entry) {
            const double factor = units_[entry / count] / units_[entry % count];
            for (int at = 0; at < block.count; ++at) {
                source_derivatives_[(block.first + at) * per_node + entry] =
                    factor * derivatives[entry][at];
            }
        }
    }
}

/// Writes the blocks of one node after another.
class ImplicitEquations::RowWriter {
public:
    RowWriter(const ImplicitEquations& equations, Level& level, double time, double shift)
        : equations_(equations),
          level_(level),
          operators_(level.domain.operators()),
          couplings_(level.transport.couplings()) {
        for (int species = 0; species < level.values.count(); ++species) {
            const bool is_algebraic = equations.problem_.equations.is_algebraic[species];
            time_factors_.push_back(equations.time_factor(species, time) *
                                    (is_algebraic ? shift : 1));
            shifts_.push_back(is_algebraic ? 0 : shift);
        }
        for (Coupling& coupling : couplings_) {
            coupling.factor *= time_factors_[coupling.species] *
                               equations.units_[coupling.by_species] /
                               (equations.units_[coupling.species] * level.domain.mass_factor());
        }
    }

    template <class Count>
    void write(int node, Count count, std::span<double> blocks) const {
        const Sparsity& sparsity = operators_.sparsity;
        const int first_slot = sparsity.row_starts[node];
        const int end_slot = sparsity.row_starts[node + 1];
        const Domain& domain = level_.domain;
        const double row_scale = equations_.row_scale(domain, node) * domain.mass_factor();
        double* block = blocks.data();
        for (int slot = first_slot; slot < end_slot; ++slot, block += count * count) {
            const int other = sparsity.columns[slot];
            const double scale = row_scale * equations_.column_scale(domain, other);
            const double* sources =
                &equations_.source_derivatives_[std::size_t{1} * other * count * count];
            for (int species = 0; species < count; ++species) {
                const double mass =
                    scale * (other == node ? diagonal_mass(species, node)
                                           : weight_of(slot) * level_.correction[species][other]);
                for (int entry = species; entry < count * count; entry += count) {
                    block[entry] = -mass * time_factors_[species] * sources[entry];
                }
                block[species * (count + 1)] += mass * shifts_[species];
            }
            for (const Coupling& coupling : couplings_) {
                block[coupling.by_species * count + coupling.species] -=
                    scale * coupling.factor * coupling.entries[slot];
            }
        }
    }

private:
    double weight_of(int slot) const { return std::max(-operators_.stiffness[slot], 0.0); }

    double diagonal_mass(int species, int node) const {
        const Sparsity& sparsity = operators_.sparsity;
        const auto is_fixed = level_.transport.is_fixed(species);
        double weights = 0;
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            weights += is_fixed[sparsity.columns[slot]] != 0 ? 0 : weight_of(slot);
        }
        return operators_.node_sizes[node] - weights * level_.correction[species][node];
    }

    const ImplicitEquations& equations_;
    const Level& level_;
    const Operators& operators_;
    std::vector<Coupling> couplings_;
    std::vector<double> time_factors_;
    std::vector<double> shifts_;
};

void ImplicitEquations::jacobian(int level_number, double time, double shift,
                                 std::span<const double> unknowns, BlockMatrix& matrix) {
    Level& level = *levels_[level_number];
    look_at(level, time, problem_.on_level(level_number, unknowns));
    limit_correction(level, level.correction);
    find_source_derivatives(level, time);
    matrix_ghosts_[level_number].update(source_derivatives_);

    const RowWriter writer(*this, level, time, shift);
    const Sparsity& sparsity = level.domain.operators().sparsity;
    with_species_count(problem_.species_count(), [&](auto count) {
        matrix.fill([&](int node, std::span<double> blocks) {
            writer.write(node, count, blocks);
            for (int species = 0; species < count; ++species) {
                if (is_fixed(level, species, node)) {
                    write_dirichlet_row(blocks, species, count,
                                        sparsity.diagonals[node] - sparsity.row_starts[node],
                                        problem_.dirichlet_diagonal(level_number));
                }
            }
        });
    });
}

}  // namespace morphogen
