// Diffusion, D times the Laplacian, with a constant D for each species.

#include <fmt/format.h>

#include <cmath>

#include "pde/terms/term_list.hpp"

namespace morphogen {
namespace {

/// An edge of negative weight widens the difference between its ends. This gives that difference,
/// cut down where either end is about to leave the bounds, and equally so seen from both ends.
class LimitedDifference {
public:
    LimitedDifference(const MeshState& state, int species)
        : values_((*state.values)[species]),
          is_fixed_(state.is_fixed[species].data()),
          bounds_(state.bounds[species]) {}

    double unlimited(const Laplacian::NegativeEdge& edge) const {
        return values_[edge.neighbour] - values_[edge.node];
    }

    double operator()(const Laplacian::NegativeEdge& edge) const {
        const double difference = unlimited(edge);
        const int lower = difference > 0 ? edge.node : edge.neighbour;
        const int higher = difference > 0 ? edge.neighbour : edge.node;
        const double room_below = is_fixed_[lower] != 0 ? INFINITY : values_[lower] - bounds_.low;
        const double room_above =
            is_fixed_[higher] != 0 ? INFINITY : bounds_.high - values_[higher];
        const double most = 2 * std::max(std::min(room_below, room_above), 0.0);
        return std::clamp(difference, -most, most);
    }

private:
    const double* values_;
    const std::uint8_t* is_fixed_;
    Interval bounds_;
};

class Diffusion : public Term, public FastTransport {
public:
    explicit Diffusion(std::vector<double> diffusivities)
        : diffusivities_(std::move(diffusivities)), limited_stiffness_(diffusivities_.size()) {}

    bool transports(const Domain& /*domain*/) const override { return true; }
    bool concentrates() const override { return false; }
    double diffusivity(int species) const override { return diffusivities_[species]; }

    void add_couplings(const MeshState& state, std::vector<Coupling>& couplings) override {
        for (int species = 0; species < std::ssize(diffusivities_); ++species) {
            if (const double diffusivity = diffusivities_[species]; diffusivity > 0) {
                couplings.push_back({.species = species,
                                     .by_species = species,
                                     .factor = -diffusivity * state.domain->stiffness_factor(),
                                     .entries = stiffness_for(state, species),
                                     .is_symmetric = true});
            }
        }
    }

    void add_wave_response(const Wave& wave,
                           std::span<std::complex<double>> matrix) const override {
        const std::size_t count = diffusivities_.size();
        for (std::size_t species = 0; species < count; ++species) {
            matrix[species * (count + 1)] -= squared(wave.k) * diffusivities_[species];
        }
    }

    const FastTransport* fast_path() const override { return this; }

    void add_transport(const MeshState& state, NodeBlock block,
                       std::span<double* const> rates) const override {
        const Laplacian& laplacian = state.domain->laplacian();
        const auto negative_edges = laplacian.negative_edges(block);
        for (int species = 0; species < std::ssize(diffusivities_); ++species) {
            const double factor = diffusivities_[species] * state.domain->laplacian_factor();
            if (factor == 0) {
                continue;
            }
            laplacian.add(block, factor, (*state.values)[species], rates[species]);
            const LimitedDifference difference(state, species);
            for (const auto& edge : negative_edges) {
                rates[species][edge.node - block.first] += factor * edge.weight * difference(edge);
            }
        }
    }

    double fastest_rate(const MeshState& state, int species) const override {
        return diffusivities_[species] * state.domain->laplacian_factor() *
               state.domain->laplacian().spectral_radius();
    }

private:
    std::span<const double> stiffness_for(const MeshState& state, int species) {
        const Operators& operators = state.domain->operators();
        std::vector<double>& limited = limited_stiffness_[species];
        limited.clear();
        if (state.bounds.empty()) {
            return operators.stiffness;
        }
        const LimitedDifference difference(state, species);
        for (const auto& edge : state.domain->laplacian().negative_edges()) {
            if (const double share = difference(edge) / difference.unlimited(edge); share < 1) {
                if (limited.empty()) {
                    limited = operators.stiffness;
                }
                const double removed = (1 - share) * operators.stiffness[edge.slot];
                limited[edge.slot] -= removed;
                limited[operators.sparsity.diagonals[edge.node]] += removed;
            }
        }
        return limited.empty() ? operators.stiffness : limited;
    }

    std::vector<double> diffusivities_;
    std::vector<std::vector<double>> limited_stiffness_;
};

}  // namespace

void read_diffusion(const TermInput& input, EquationBuilder& builder) {
    // A short wave must be damped by something, and an algebraic species can give a higher
    // derivative.
    const bool may_be_negative = builder.equations().has_algebraic_species();
    std::vector<double> constants(input.tables.size());
    for (int species = 0; species < std::ssize(constants); ++species) {
        const Section& table = input.tables[species];
        const std::vector<Expression> typed =
            table.expressions("diffusion", input.default_diffusion[species],
                              builder.symbols().names(), "length^2/time",
                              "This is the species' diffusion coefficient, which must be at least "
                              "0. A list gives one "
                              "for each axis.");
        for (const Expression& one : typed) {
            table.require(
                !one.is_constant() || (std::isfinite(one({})) && (may_be_negative || one({}) >= 0)),
                "diffusion",
                fmt::format("must be a finite number, at least 0, but is {}", one({})));
        }
        const bool is_one_number = typed.size() == 1 && typed[0].is_constant();
        const double number = is_one_number ? typed[0]({}) : NAN;
        if (number == 0 || (number > 0 && builder.equations().home_of(species) == inside)) {
            constants[species] = number;
        } else {
            builder.add(variable_diffusion_term(species, builder.formulas_for(species, typed),
                                                may_be_negative));
        }
        if (builder.equations().is_algebraic[species] && table.has("cross_diffusion") &&
            !table.has("diffusion")) {
            table.warn("diffusion",
                       "it is left out, so this algebraic species also diffuses at 1; write 0 if "
                       "it should not");
        }
    }
    builder.add([=] { return std::make_unique<Diffusion>(constants); });
}

}  // namespace morphogen
