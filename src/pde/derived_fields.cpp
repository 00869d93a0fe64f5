#include "pde/derived_fields.hpp"

namespace morphogen {

using Kind = DerivedField::Kind;

double size_factor(const Domain& domain, int place) {
    return domain.mass_factor() / (place == inside ? 1 : domain.scale());
}

SpeciesColumns columns_with_ghosts(const Mesh& mesh, std::span<const double> values, int count) {
    SpeciesColumns columns(count, mesh);
    columns.read(values);
    Ghosts::of_columns(mesh, count).update(columns.all());
    return columns;
}

Totals totals_over(Domain& domain, int place, const double* values) {
    const std::vector<double>& sizes =
        place == inside ? domain.operators().node_sizes : domain.dual(place).sizes;
    std::array<double, 2> sums{};
    for (int node = 0; node < domain.mesh().owned_nodes; ++node) {
        if (sizes[node] > 0) {
            sums = {sums[0] + sizes[node] * values[node], sums[1] + sizes[node]};
        }
    }
    domain.mesh().ranks.sum_each<double>(sums);
    return {sums[0] * size_factor(domain, place), sums[1] * size_factor(domain, place)};
}

DerivedFields::DerivedFields(const Symbols& symbols) {
    for (int number = 0; number < std::ssize(symbols.fields()); ++number) {
        const DerivedField& field = symbols.fields()[number];
        if (field.has_argument()) {
            const Formulas argument(symbols, {{}}, {field.argument});
            entries_.push_back({field, number, std::make_unique<MeshFormulas>(argument),
                                argument.uses_any_species() || argument.uses_time()});
        } else if (field.kind == Kind::exposure || field.kind == Kind::outward) {
            entries_.push_back({field, number, nullptr, false});
        }
    }
}

void DerivedFields::update(const MeshState& state) {
    for (const Entry& entry : entries_) {
        if (is_first_update_ || entry.changes || state.domain->growth().moves()) {
            work_out(entry, state);
        }
    }
    is_first_update_ = false;
}

void DerivedFields::work_out(const Entry& entry, const MeshState& state) {
    Domain& domain = *state.domain;
    const DerivedField& field = entry.field;
    const std::span column(domain.fields[entry.number], domain.mesh().node_count());
    if (field.kind == Kind::mean || field.kind == Kind::integral) {
        const auto [integral, size] =
            totals_over(domain, field.place, entry.argument->at_nodes(state)[0]);
        std::ranges::fill(column, field.kind == Kind::mean ? integral / size : integral);
        return;
    }
    const DualMesh& dual = domain.dual(field.place);
    if (field.kind == Kind::gradient) {
        dual.find_gradients(entry.argument->at_nodes(state)[0], gradients_);
    }
    for (int node = 0; node < domain.mesh().owned_nodes; ++node) {
        if (field.kind == Kind::gradient) {
            column[node] = gradients_[node][field.which] / domain.scale();
        } else {
            const double share =
                field.kind == Kind::exposure ? dual.sizes[node] : dual.outward[node][field.which];
            column[node] = share / (domain.scale() * domain.operators().node_sizes[node]);
        }
    }
    domain.ghosts().update(column);
}

}  // namespace morphogen
