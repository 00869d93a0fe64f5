#include "pde/terms/edge_term.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

/// The number, among the variables, of the species or data field that a key names.
int target_named(const std::string& name, const Section& table, int species,
                 EquationBuilder& builder) {
    Symbols& symbols = builder.symbols();
    std::vector<std::string> targets = builder.equations().species;
    const auto data_count =
        std::ranges::count(symbols.fields(), DerivedField::Kind::data, &DerivedField::kind);
    std::copy_n(symbols.names().begin() + symbols.first_field(), data_count,
                std::back_inserter(targets));
    if (std::ranges::count(targets, name) == 0) {
        table.require(false, name,
                      "there is no such species or data field; there are " + joined(targets));
        return species;
    }
    const NodeId target =
        builder.add_for(species, Expression(name, symbols.names(), table.origin(name)));
    return symbols.graph()[target].variable;
}

}  // namespace

std::vector<double>& EdgeCouplings::fresh_entries(const Operators& operators) {
    entries_.resize(std::max(entries_.size(), ++used_));
    entries_[used_ - 1].assign(operators.sparsity.columns.size(), 0);
    return entries_[used_ - 1];
}

EdgeTerm::EdgeTerm(int species, std::shared_ptr<const Formulas> typed)
    : species_(species), typed_(std::move(typed)), coefficients_(*typed_) {
    for (int other = 0; other < typed_->species_count(); ++other) {
        if (typed_->uses_species(other)) {
            auto slopes = std::make_unique<MeshFormulas>(*typed_, other);
            if (!slopes->is_zero()) {
                slopes_.emplace_back(other, std::move(slopes));
            }
        }
    }
}

void EdgeTerm::require_one_for_each_axis(Domain& domain) const {
    const auto given = std::ssize(typed_->roots());
    const int needed = domain.axes();
    // Uneven growth may yet lift the domain into more axes.
    if (given < needed || given > (domain.growth().is_uniform() ? needed : 3)) {
        throw InputError(fmt::format("{}: has {}, but this domain needs {}: one for each of {}",
                                     typed_->result(0).origin(), counted(given, "value"), needed,
                                     std::string_view("x, y, z").substr(0, 3 * needed - 2)));
    }
}

const SpeciesColumns* EdgeTerm::own_slopes(const MeshState& state) {
    for (auto& [by_species, slopes] : slopes_) {
        if (by_species == species_) {
            return &slopes->at_nodes(state);
        }
    }
    return nullptr;
}

void EdgeTerm::add_gains(const MeshState& state, SpeciesColumns& rates) const {
    const double* per_size = dual_of(state).per_size.data();
    const double factor = state.domain->laplacian_factor();
    double* own = rates[species_];
    for (int node = 0, owned = state.domain->mesh().owned_nodes; node < owned; ++node) {
        own[node] += factor * per_size[node] * gains_[node];
    }
}

std::vector<GradientResponse> read_responses(const TermInput& input, EquationBuilder& builder,
                                             std::string_view key, std::string_view unit,
                                             std::string_view meaning, std::string_view example) {
    std::vector<GradientResponse> responses;
    for (int species = 0; species < std::ssize(input.tables); ++species) {
        const Section table = input.tables[species].table(key);
        table.explain(meaning, example, fmt::format("species.NAME.{}", key));
        for (const std::string& name : table.keys("OTHER")) {
            const Expression coefficient = table.expression(
                name, "0", builder.symbols().names(), unit,
                "This multiplies the gradient of the species or data field that the key names.");
            const int target = target_named(name, table, species, builder);
            if (!coefficient.is_constant() || coefficient({}) != 0) {
                responses.push_back(
                    {species, target, builder.formulas_for(species, {coefficient})});
            }
        }
    }
    return responses;
}

}  // namespace morphogen
