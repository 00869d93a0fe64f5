// -div(w u): a species is carried by a given velocity, relative to the tissue.

#include "pde/terms/drift.hpp"

namespace morphogen {
namespace {

class Advection : public Drift {
public:
    using Drift::Drift;

    bool is_like_diffusion() const override { return false; }
    bool acts_on_boundary(int species) const override { return species == species_; }
    void require_fit(Domain& domain) const override { require_one_for_each_axis(domain); }

    void add_wave_response(const Wave& wave,
                           std::span<std::complex<double>> matrix) const override {
        for (int axis = 0; axis < std::min<int>(3, std::ssize(typed_->roots())); ++axis) {
            const std::complex slope(0.0, wave.k[axis]);
            entry_for(species_, matrix) -= slope * wave.value(*typed_, axis);
            for (int other = 0; other < typed_->species_count(); ++other) {
                entry_for(other, matrix) -=
                    slope * wave.value(species_) * wave.response(*typed_, axis, other);
            }
        }
    }

private:
    double speed_per_coefficient(const MeshState& state, const DualMesh& dual, std::size_t edge,
                                 int axis) const override {
        return state.domain->scale() * dual.faces[edge][axis];
    }

    void find_speeds(const MeshState& state) override {
        const DualMesh& dual = dual_of(state);
        const SpeciesColumns& velocity = coefficients_.on_edges(state, dual);
        const double scale = state.domain->scale();
        speeds_.assign(dual.edges.size(), 0);
        for (int axis = 0; axis < velocity.count(); ++axis) {
            for (std::size_t edge = 0; edge < dual.edges.size(); ++edge) {
                speeds_[edge] += scale * (dual.faces[edge].*axes[axis]) * velocity[axis][edge];
            }
        }
    }
};

}  // namespace

void read_advection(const TermInput& input, EquationBuilder& builder) {
    for (int species = 0; species < std::ssize(input.tables); ++species) {
        std::vector<Expression> typed = input.tables[species].expressions(
            "velocity", std::nullopt, builder.symbols().names(), "length/time",
            "The species is carried at this velocity, relative to the tissue. The list has one "
            "entry "
            "for each axis.");
        input.tables[species].require(typed.size() <= 3, "velocity",
                                      "there are at most three axes");
        typed.resize(std::min<std::size_t>(typed.size(), 3));
        if (!typed.empty()) {
            const auto velocity = builder.velocities[species] =
                builder.formulas_for(species, typed);
            const bool is_algebraic = builder.equations().is_algebraic[species];
            builder.add(
                [=] { return std::make_unique<Advection>(species, velocity, is_algebraic); });
        }
    }
}

}  // namespace morphogen
