#include "pde/transport.hpp"

#include <cmath>

#include "pde/column_math.hpp"

namespace morphogen {
namespace {

/// `nodes` are in order, and `column` starts at the block.
void clear_nodes(std::span<const int> nodes, NodeBlock block, double* column) {
    for (auto node = std::ranges::lower_bound(nodes, block.first);
         node != nodes.end() && *node < block.end(); ++node) {
        column[*node - block.first] = 0;
    }
}

void add_block(const SpeciesColumns& whole, NodeBlock block, std::span<double* const> sums) {
    for (int species = 0; species < whole.count(); ++species) {
        const double* first = whole[species] + block.first;
        std::transform(first, first + block.count, sums[species], sums[species], std::plus());
    }
}

}  // namespace

Transport::Transport(const Equations& equations, Domain& domain)
    : terms_(equations.make_terms()),
      derived_(*equations.symbols),
      diffusivities_(equations.diffusivities()),
      ghosts_(Ghosts::of_columns(domain.mesh(), equations.species_count())),
      is_fixed_(equations.species_count(), std::vector<std::uint8_t>(domain.mesh().node_count())),
      fixed_nodes_(equations.species_count()),
      edges_to_fixed_(equations.species_count()) {
    std::erase_if(terms_, [&](const auto& term) { return !term->transports(domain); });
    for (const auto& term : terms_) {
        term->require_fit(domain);
        if (const FastTransport* fast = term->fast_path()) {
            fast_paths_.push_back(fast);
        } else if (Flows* flows = term->flows()) {
            flows_.push_back(flows);
            (flows->is_like_diffusion() ? corrected_flows_ : uncorrected_flows_) =
                SpeciesColumns(species_count(), domain.mesh());
        } else {
            plain_terms_.push_back(term.get());
        }
    }
    state_.domain = &domain;
    state_.is_fixed = is_fixed_;
    state_.diffusivities = diffusivities_;
    choose_corrected_nodes(equations);
}

/// The correction assumes a smooth rate of transport. It is not so under noise, nor where diffusion
/// balances what happens at the boundary alone.
void Transport::choose_corrected_nodes(const Equations& equations) {
    const std::vector<bool> meets_boundary = equations.any_term(&Term::acts_on_boundary);
    uncorrected_nodes_.resize(species_count());
    for (int species = 0; species < species_count(); ++species) {
        is_corrected_.push_back(diffusivities_[species] > 0 && !equations.is_algebraic[species] &&
                                !equations.has(DerivedField::Kind::noise));
        if (meets_boundary[species] && corrects(species)) {
            const std::vector<double>& sizes = domain().dual(whole_boundary).sizes;
            for (int node = 0; node < domain().mesh().owned_nodes; ++node) {
                if (sizes[node] > 0) {
                    uncorrected_nodes_[species].push_back(node);
                }
            }
        }
    }
}

bool Transport::concentrates() const {
    return std::ranges::any_of(terms_, &Term::concentrates);
}

void Transport::fix(std::span<const std::uint8_t> mask) {
    const Mesh& mesh = domain().mesh();
    const std::size_t count = is_fixed_.size();
    std::vector<double> marks(mesh.node_count());
    for (std::size_t species = 0; species < count; ++species) {
        fixed_nodes_[species].clear();
        for (int node = 0; node < mesh.owned_nodes; ++node) {
            marks[node] = mask[node * count + species];
            if (marks[node] != 0) {
                fixed_nodes_[species].push_back(node);
            }
        }
        domain().ghosts().update(marks);
        std::ranges::copy(marks, is_fixed_[species].begin());

        const Sparsity& sparsity = domain().operators().sparsity;
        edges_to_fixed_[species].clear();
        for (int node = 0; node < mesh.owned_nodes; ++node) {
            for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1];
                 ++slot) {
                if (marks[sparsity.columns[slot]] > marks[node]) {
                    edges_to_fixed_[species].emplace_back(node, slot);
                }
            }
        }
    }
}

void Transport::clear_fixed(int species, NodeBlock block, double* column) const {
    clear_nodes(fixed_nodes_[species], block, column);
}

void Transport::clear_uncorrected(int species, NodeBlock block, double* column) const {
    clear_fixed(species, block, column);
    clear_nodes(uncorrected_nodes_[species], block, column);
}

void Transport::look_at(double time, const SpeciesColumns& values,
                        std::span<const Interval> bounds) {
    state_.time = time;
    state_.values = &values;
    state_.bounds = bounds;
}

void Transport::prepare() {
    renew_fields();
    std::ranges::fill(corrected_flows_.all(), 0);
    std::ranges::fill(uncorrected_flows_.all(), 0);
    for (Flows* flows : flows_) {
        flows->add_flows(state_,
                         flows->is_like_diffusion() ? corrected_flows_ : uncorrected_flows_);
    }
    plain_couplings_.clear();
    for (Term* term : plain_terms_) {
        term->add_couplings(state_, plain_couplings_);
    }
}

void Transport::write(NodeBlock block, std::span<double* const> rates) const {
    for (double* column : rates) {
        std::fill_n(column, padded(block.count), 0);
    }
    for (const FastTransport* fast : fast_paths_) {
        fast->add_transport(state_, block, rates);
    }
    for (const Coupling& coupling : plain_couplings_) {
        add_coupled(coupling, block, rates[coupling.species]);
    }
    add_block(corrected_flows_, block, rates);
}

void Transport::add_uncorrected(NodeBlock block, std::span<double* const> rates) const {
    add_block(uncorrected_flows_, block, rates);
}

void Transport::add_coupled(const Coupling& coupling, NodeBlock block, double* rates) const {
    const Operators& operators = domain().operators();
    const Sparsity& sparsity = operators.sparsity;
    const double* values = (*state_.values)[coupling.by_species];
    const double factor = coupling.factor / domain().mass_factor();
    for (int node = block.first; node < block.end(); ++node) {
        double inflow = 0;
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            inflow += coupling.entries[slot] * values[sparsity.columns[slot]];
        }
        rates[node - block.first] += factor * inflow / operators.node_sizes[node];
    }
}

void Transport::write_correction(int species, NodeBlock block, const double* rates,
                                 double* result) const {
    // It then undoes at most a quarter of what diffuses from a node to a neighbour at a bound.
    const double share_of_room = diffusivities_[species] * domain().laplacian_factor() / 4;
    limit_product(domain().laplacian().mass_correction() + block.first, rates,
                  (*state_.values)[species] + block.first, state_.bounds[species], share_of_room,
                  block.count, result);
    clear_uncorrected(species, block, result);
}

void Transport::add_spread(int species, NodeBlock block, double factor, const double* corrections,
                           double* sums) const {
    domain().laplacian().add(block, factor, corrections, sums);
    const Operators& operators = domain().operators();
    const auto& edges = edges_to_fixed_[species];
    for (auto edge = std::ranges::lower_bound(edges, std::pair(block.first, 0));
         edge != edges.end() && edge->first < block.end(); ++edge) {
        const auto [node, slot] = *edge;
        const double weight =
            std::max(-operators.stiffness[slot], 0.0) / operators.node_sizes[node];
        sums[node - block.first] += factor * weight * corrections[node];
    }
}

std::vector<Coupling> Transport::couplings() {
    std::vector<Coupling> all;
    for (const auto& term : terms_) {
        term->add_couplings(state_, all);
    }
    return all;
}

double Transport::largest_row(const Coupling& coupling) const {
    const Operators& operators = domain().operators();
    const std::vector<int>& starts = operators.sparsity.row_starts;
    double largest = 0;
    for (int node = 0; node < operators.mesh.owned_nodes; ++node) {
        double sum = 0;
        for (int slot = starts[node]; slot < starts[node + 1]; ++slot) {
            sum += std::abs(coupling.entries[slot]);
        }
        largest = std::max(largest, sum / operators.node_sizes[node]);
    }
    return largest * std::abs(coupling.factor) / domain().mass_factor();
}

/// Gives the rate of each species' smoothing, and then that of each coupling which does not smooth,
/// laid out as in Term.
std::vector<double> Transport::measure_couplings() {
    const int count = species_count();
    std::vector<double> rates(count + (has_flows() ? count * count : 0));
    for (const Coupling& coupling : plain_couplings_) {
        rates[coupling.species] += largest_row(coupling);
    }
    for (const FastTransport* fast : fast_paths_) {
        for (int species = 0; species < count; ++species) {
            rates[species] += fast->fastest_rate(state_, species);
        }
    }
    std::vector<Coupling> of_flows;
    for (const auto& term : terms_) {
        if (term->flows() != nullptr) {
            term->add_couplings(state_, of_flows);
        }
    }
    for (const Coupling& coupling : of_flows) {
        rates[coupling.species + (coupling.is_symmetric ? 0 : count * (1 + coupling.by_species))] +=
            largest_row(coupling);
    }
    domain().mesh().ranks.max_each<double>(rates);
    return rates;
}

Transport::Speeds Transport::speeds(std::span<const double> source_strengths) {
    prepare();
    inspect();
    const int count = species_count();
    const std::vector<double> rates = measure_couplings();
    const double with_correction = 1 + domain().laplacian().correction_radius();
    if (!has_flows()) {
        return {with_correction * std::ranges::max(rates)};
    }
    const auto of_flows = [&](int species, int by) { return rates[count * (1 + by) + species]; };
    const auto of_sources = [&](int species, int by) {
        return source_strengths.empty() ? 0 : source_strengths[count * by + species];
    };
    Speeds speeds;
    for (int species = 0; species < count; ++species) {
        // Two species are judged by the loop between them, which needs no common unit.
        double unsmoothed = of_flows(species, species);
        for (int other = 0; other < count; ++other) {
            const double there = of_sources(species, other);
            const double back = of_sources(other, species);
            unsmoothed += other == species ? 0
                                           : std::sqrt((there + of_flows(species, other)) *
                                                       (back + of_flows(other, species))) -
                                                 std::sqrt(there * back);
        }
        speeds.total = std::max(speeds.total, (corrects(species) ? with_correction : 1) *
                                                  (rates[species] + unsmoothed));
        speeds.of_waves = std::max(speeds.of_waves, unsmoothed - rates[species] / 2);
    }
    return speeds;
}

void Transport::inspect() {
    for (const auto& term : terms_) {
        term->inspect(state_);
    }
}

NoiseRates Transport::noise_rates(std::span<const double> sizes) {
    NoiseRates fastest;
    for (const auto& term : terms_) {
        const NoiseRates rates = term->noise_rates(state_, sizes);
        fastest = {std::max(fastest.of_change, rates.of_change),
                   std::max(fastest.of_value, rates.of_value)};
    }
    return fastest;
}

void Transport::draw_noise(const NoiseStep& step, SpeciesColumns& values) {
    for (const auto& term : terms_) {
        term->draw_noise(state_, step, values);
    }
}

}  // namespace morphogen
