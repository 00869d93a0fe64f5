"""An SBML model's quantities by id, with the rules and reactions that change them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from .reading import require_unique
from .refusal import Refusal


@dataclass(frozen=True)
class Participation:
    """A species' part in a reaction."""

    reaction: str
    reference: Any
    is_product: bool


def _by_id(elements: Any) -> dict[str, Any]:
    return {element.getId(): element for element in elements}


class Network:
    """Whether a quantity varies is read from the rules, since Level 1 has no flag for it."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.species = _by_id(model.getListOfSpecies())
        self.compartments = _by_id(model.getListOfCompartments())
        self.reactions = _by_id(model.getListOfReactions())
        self.functions = _by_id(model.getListOfFunctionDefinitions())

        self.participations: dict[str, list[Participation]] = defaultdict(list)
        for reaction in self.reactions.values():
            self._note_participants(reaction)
        references = [part.reference for parts in self.participations.values() for part in parts
                      if part.reference.isSetId()]
        elements = [*model.getListOfSpecies(), *model.getListOfCompartments(),
                    *model.getListOfParameters(), *references, *model.getListOfReactions()]
        with_ids = (*elements, *model.getListOfFunctionDefinitions())
        require_unique([each.getId() for each in with_ids], "is the id of two things")
        self.elements = _by_id(elements)

        # A rule or an assignment without a formula has no effect.
        rules = [rule for rule in model.getListOfRules() if rule.isSetMath()]
        starts = [start for start in model.getListOfInitialAssignments() if start.isSetMath()]
        self.assignment_rules = {rule.getVariable(): rule.getMath()
                                 for rule in rules if rule.isAssignment()}
        self.rate_rules = {rule.getVariable(): rule.getMath() for rule in rules if rule.isRate()}
        self.initial_assignments = {start.getSymbol(): start.getMath() for start in starts}
        require_unique([rule.getVariable() for rule in rules], "has two rules")
        require_unique([*self.assignment_rules, *(start.getSymbol() for start in starts)],
                       "is assigned twice")
        self._check_targets()

    def _note_participants(self, reaction: Any) -> None:
        for is_product, references in ((False, reaction.getListOfReactants()),
                                       (True, reaction.getListOfProducts())):
            for reference in references:
                species = self.species.get(reference.getSpecies())
                if species is None:
                    raise Refusal(f"the reaction '{reaction.getId()}' names "
                                  f"'{reference.getSpecies()}', which is not a species")
                self.participations[species.getId()].append(
                    Participation(reaction.getId(), reference, is_product))

    def _check_targets(self) -> None:
        ruled = [*self.assignment_rules, *self.rate_rules]
        for target in (*ruled, *self.initial_assignments):
            if target not in self.elements or target in self.reactions:
                raise Refusal(f"not valid SBML: a rule or an initial assignment sets '{target}', "
                              "which is no species, compartment, parameter or stoichiometry")
        for sbml_id, species in self.species.items():
            if self.reactions_changing(sbml_id) and (sbml_id in ruled or species.getConstant()):
                raise Refusal(f"not valid SBML: reactions change '{sbml_id}', although it is "
                              "constant or has a rule; make it a boundary species")
            if species.getCompartment() not in self.compartments:
                raise Refusal(f"not valid SBML: the species '{sbml_id}' lies in "
                              f"'{species.getCompartment()}', which is not a compartment")

    def reactions_changing(self, species: str) -> list[Participation]:
        return [] if self.species[species].getBoundaryCondition() else self.participations[species]

    def is_concentration(self, sbml_id: str) -> bool:
        """Whether the id stands for a species' amount divided by the size of its compartment."""
        species = self.species.get(sbml_id)
        if species is None or species.getHasOnlySubstanceUnits():
            return False
        compartment = self.compartments[species.getCompartment()]
        has_size = (compartment.isSetSize() or compartment.getId() in self.initial_assignments
                    or compartment.getId() in self.assignment_rules)
        return bool(has_size or compartment.getSpatialDimensionsAsDouble() != 0)

    def conversion_factor(self, species: str) -> str:
        """The id of the parameter that turns a reaction's extent into this species, if any."""
        return str(self.species[species].getConversionFactor() or self.model.getConversionFactor())

    def kinetic_law(self, reaction: str) -> Any:
        law = self.reactions[reaction].getKineticLaw()
        if law is None or not law.isSetMath():
            raise Refusal(f"the reaction '{reaction}' has no kinetic law")
        return law

    def declared_value(self, sbml_id: str) -> float:
        """The number that the file gives for anything but a species."""
        element = self.elements[sbml_id]
        if sbml_id in self.compartments:
            if element.isSetSize() or element.getLevel() == 1:
                return float(element.getSize())
            raise Refusal(f"the compartment '{sbml_id}' has no size")
        if hasattr(element, "getStoichiometry"):
            return stoichiometry_of(element)
        return value_of_parameter(element)


def value_of_parameter(parameter: Any) -> float:
    if not parameter.isSetValue():
        raise Refusal(f"the parameter '{parameter.getId()}' has no value")
    return float(parameter.getValue())


def stoichiometry_of(reference: Any) -> float:
    if reference.getLevel() > 2 and not reference.isSetStoichiometry():
        raise Refusal(f"line {reference.getLine()}: '{reference.getSpecies()}' has no "
                      "stoichiometry, for which Level 3 has no default")
    return float(reference.getStoichiometry() / reference.getDenominator())
