#include "pde/terms/term_list.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {

// To add a term, write its class and a function like these in one new file, and name it in
// `read_terms`.
void read_diffusion(const TermInput& input, EquationBuilder& builder);
void read_cross_diffusion(const TermInput& input, EquationBuilder& builder);
void read_taxis(const TermInput& input, EquationBuilder& builder);
void read_advection(const TermInput& input, EquationBuilder& builder);
void read_mesh_advection(const TermInput& input, EquationBuilder& builder);
void read_reaction(const TermInput& input, EquationBuilder& builder);
void read_fluctuation(const TermInput& input, EquationBuilder& builder);

void EquationBuilder::read_terms(const TermInput& input) {
    for (const auto read : {read_diffusion, read_cross_diffusion, read_taxis, read_advection,
                            read_mesh_advection, read_reaction, read_fluctuation}) {
        read(input, *this);
    }
}

EquationBuilder::EquationBuilder(const std::vector<std::string>& species,
                                 const std::vector<Section>& tables,
                                 const std::vector<std::string>& data)
    : velocities(species.size()),
      symbols_(std::make_shared<Symbols>(species, data)),
      equations_{.species = species, .symbols = symbols_, .is_algebraic = {}} {
    for (int one = 0; one < std::ssize(species); ++one) {
        const std::string home(trimmed(tables[one].text(
            "on", "",
            "The species lives only on this part of the boundary, such as `boundary` or `left`, as "
            "in a membrane. Its concentration is then per unit of that.")));
        symbols_->homes[one] =
            home.empty() ? inside : add_place({home, {}, tables[one].origin("on")});
        equations_.is_algebraic.push_back(tables[one].flag(
            "algebraic", false,
            "If true, 0 stands in place of the species' rate of change, so that it follows the "
            "others at once."));
    }
}

int EquationBuilder::add_place(const TypedPlace& place) {
    std::vector<TypedPlace>& places = equations_.places;
    const auto same = std::ranges::find_if(places, [&](const TypedPlace& known) {
        return !place.region && !known.region && same_ignoring_case(known.where, place.where);
    });
    if (same == places.end()) {
        places.push_back(place);
        return static_cast<int>(places.size()) - 1;
    }
    same->origin = same->origin.empty() ? place.origin : same->origin;
    return static_cast<int>(same - places.begin());
}

NodeId EquationBuilder::add_for(int species, const Expression& expression) {
    const NodeId root = symbols_->add(expression);
    const std::optional<int> stranger = symbols_->boundary_species_in(root);
    if (stranger && equations_.home_of(species) == inside) {
        throw InputError(fmt::format(
            "{0}: '{1}' lives on the boundary, and has no value inside; let it enter through a "
            "[[boundary]] table's influx, or use mean({1}) or integral({1})",
            expression.origin(), equations_.species[*stranger]));
    }
    return root;
}

std::shared_ptr<const Formulas> EquationBuilder::formulas_for(int species,
                                                              std::vector<Expression> expressions) {
    std::vector<NodeId> roots(expressions.size());
    std::ranges::transform(expressions, roots.begin(),
                           [&](const Expression& one) { return add_for(species, one); });
    auto formulas = std::make_shared<Formulas>(*symbols_, std::move(expressions), std::move(roots));
    using enum DerivedField::Kind;
    if (equations_.is_algebraic[species] && formulas->uses_any_species() &&
        (formulas->uses(mean) || formulas->uses(integral))) {
        throw InputError(
            formulas->result(0).origin() +
            ": an algebraic species cannot use mean() or integral(); name that term in "
            "[kinetics], and use it in the other species' rates");
    }
    return formulas;
}

void EquationBuilder::add_source(int species, const Expression& typed, NodeId root,
                                 bool acts_on_boundary) {
    std::vector<Expression> texts(equations_.species.size());
    std::vector<NodeId> roots(texts.size(), symbols_->graph().constant(0));
    texts[species] = typed;
    roots[species] = root;
    const auto rates = std::make_shared<Formulas>(*symbols_, texts, roots);
    add(source_term(rates, acts_on_boundary ? species : -1));
    if (rates->uses(DerivedField::Kind::gradient)) {
        add(gradient_term(rates));
    }
}

}  // namespace morphogen
