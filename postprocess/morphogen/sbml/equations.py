"""Derives the differential equations of an SBML model, and the constants and terms they use.

A quantity is defined when a formula first asks for it. So each definition follows those that it
uses, as [kinetics] requires. Starting values stay formulas, and follow a constant that is changed.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from typing import Any

from .formula import ONE, ZERO, Formula, difference, negative, number, product, ratio, total
from .mathml import Scope, translate
from .names import Names
from .network import Network, Participation, stoichiometry_of, value_of_parameter
from .refusal import Refusal


class When(Enum):
    NOW = Formula("t")
    START = ZERO


@dataclass(frozen=True)
class Definition:
    """A key of [kinetics]."""

    formula: Formula
    varies: bool
    remark: str


@dataclass(frozen=True)
class Species:
    """A table [species.NAME]."""

    name: str
    rate: Formula
    initial: Formula
    remark: str
    algebraic: bool = False


class Equations:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.names = Names(network.elements)
        self.kinetics: dict[str, Definition] = {}
        self._derived_names: dict[tuple[str, ...], str] = {}
        self._in_progress: list[str] = []

        # An input needs a species, so in a model of assignment rules alone those take the part.
        unknowns = list({**network.species, **network.rate_rules} or network.assignment_rules)
        if not unknowns:
            raise Refusal("there is nothing to simulate: the model has no species and no rules")
        self._unknowns = unknowns
        self._varying = {"t", *map(self.names.of, unknowns)}
        self.species = [each for sbml_id in unknowns for each in self._species_for(sbml_id)]
        # Other quantities that follow a rule, by id. Each is a term of [kinetics].
        self.assigned = {sbml_id: self._value(sbml_id, When.NOW)
                         for sbml_id in network.assignment_rules if sbml_id not in unknowns}

    def _species_for(self, sbml_id: str) -> Iterator[Species]:
        name = self.names.of(sbml_id)
        initial = self._value(sbml_id, When.START)
        remark = self._description(sbml_id)
        if sbml_id in self.network.assignment_rules:
            rule = self._translate(self.network.assignment_rules[sbml_id], When.NOW)
            yield Species(name, difference(rule, Formula(name)), initial,
                          f"{remark}; follows an assignment rule", algebraic=True)
        elif self._needs_its_amount(sbml_id):
            amount = self._derived_name(sbml_id, "amount")
            concentration = ratio(Formula(amount), self._size(sbml_id, When.NOW))
            yield Species(name, difference(concentration, Formula(name)), initial,
                          f"{remark}; follows {amount}", algebraic=True)
            yield Species(amount, self._production(sbml_id, When.NOW),
                          product(initial, self._size(sbml_id, When.START)),
                          f"amount of {name}, whose compartment changes size")
        else:
            yield Species(name, self._rate(sbml_id, When.NOW), initial, remark)

    def _description(self, sbml_id: str) -> str:
        element = self.network.elements[sbml_id]
        kind: str = element.getElementName()
        if sbml_id in self.network.species:
            kind = "concentration" if self.network.is_concentration(sbml_id) else "amount"
            kind += f" in {element.getCompartment()}"
        elif sbml_id in self.network.reactions:
            kind = "reaction rate"
        return f"{element.getName()}: {kind}" if element.getName() not in ("", sbml_id) else kind

    # Values

    def _value(self, sbml_id: str, when: When) -> Formula:
        """What an id stands for in a formula."""
        if sbml_id not in self.network.elements:
            raise Refusal(f"a formula uses '{sbml_id}', which the model does not define")
        name = self.names.of(sbml_id)
        if sbml_id not in self._unknowns and name not in self.kinetics:
            self._define(name, sbml_id, When.NOW, self._description(sbml_id))
        if when is When.NOW or name not in self._varying:
            return Formula(name)
        at_start = self._derived_name(sbml_id, "initial")
        if at_start not in self.kinetics:
            self._define(at_start, sbml_id, When.START, f"{name} at the start")
        return Formula(at_start)

    def _define(self, name: str, sbml_id: str, when: When, remark: str) -> None:
        with self._working_on(name):
            formula = self._formula_for(sbml_id, when)
        varies = not self._varying.isdisjoint(formula.names())
        self.kinetics[name] = Definition(formula, varies, remark)
        if varies:
            self._varying.add(name)

    def _formula_for(self, sbml_id: str, when: When) -> Formula:
        if sbml_id in self.network.reactions:
            return self._reaction_rate(sbml_id, when)
        if sbml_id in self.network.assignment_rules:
            return self._translate(self.network.assignment_rules[sbml_id], when)
        if sbml_id in self.network.initial_assignments:
            return self._translate(self.network.initial_assignments[sbml_id], When.START)
        if sbml_id in self.network.species:
            return self._declared_start(sbml_id)
        return number(self.network.declared_value(sbml_id))

    def _declared_start(self, sbml_id: str) -> Formula:
        species = self.network.species[sbml_id]
        is_concentration = self.network.is_concentration(sbml_id)
        if species.isSetInitialAmount():
            amount = number(species.getInitialAmount())
            needs_size = is_concentration and amount != ZERO
            return ratio(amount, self._size(sbml_id, When.START)) if needs_size else amount
        if species.isSetInitialConcentration():
            given = number(species.getInitialConcentration())
            return given if is_concentration else product(given, self._size(sbml_id, When.START))
        raise Refusal(f"the species '{sbml_id}' has no initial amount or concentration")

    def _size(self, species: str, when: When) -> Formula:
        return self._value(self.network.species[species].getCompartment(), when)

    def _reaction_rate(self, reaction: str, when: When) -> Formula:
        """In a kinetic law, a local parameter hides whatever else has its id."""
        law = self.network.kinetic_law(reaction)
        parameters = map(law.getParameter, range(law.getNumParameters()))
        local = {parameter.getId(): parameter for parameter in parameters}

        def value_of(sbml_id: str) -> Formula:
            if sbml_id not in local:
                return self._value(sbml_id, when)
            name = self._derived_name(reaction, sbml_id, "local")
            self.kinetics[name] = Definition(number(value_of_parameter(local[sbml_id])), False,
                                             f"local parameter {sbml_id} of {reaction}")
            return Formula(name)

        def rate_of(sbml_id: str) -> Formula:
            return ZERO if sbml_id in local else self._rate(sbml_id, when)

        scope = replace(self._scope(when), value_of=value_of, rate_of=rate_of)
        return translate(law.getMath(), scope)

    # Rates of change

    def _rate(self, sbml_id: str, when: When) -> Formula:
        """The derivative in time of what an id stands for."""
        network = self.network
        with self._working_on(f"rateOf({sbml_id}){' at the start' * (when is When.START)}"):
            if sbml_id in network.rate_rules:
                return self._translate(network.rate_rules[sbml_id], when)
            if sbml_id in network.species and sbml_id not in network.assignment_rules:
                return self._rate_by_reactions(sbml_id, when)
            if self._value(sbml_id, When.NOW).text in self._varying:
                raise Refusal(f"cannot import rateOf for '{sbml_id}', which a formula assigns")
            return ZERO

    def _rate_by_reactions(self, species: str, when: When) -> Formula:
        rate = self._production(species, when)
        if not self.network.is_concentration(species):
            return rate
        compartment = self.network.species[species].getCompartment()
        if compartment in self.network.rate_rules or compartment in self.network.assignment_rules:
            growth = self._rate(compartment, when)
            if growth != ZERO:
                rate = difference(rate, product(self._value(species, when), growth))
        return ZERO if rate == ZERO else ratio(rate, self._size(species, when))

    def _needs_its_amount(self, sbml_id: str) -> bool:
        """An assigned size may jump, so that the dilution has no rate."""
        return (self.network.is_concentration(sbml_id) and sbml_id not in self.network.rate_rules
                and self.network.species[sbml_id].getCompartment() in self.network.assignment_rules
                and self._size(sbml_id, When.NOW).text in self._varying)

    def _production(self, species: str, when: When) -> Formula:
        """The amount that reactions make in unit time."""
        changes = []
        for part in self.network.reactions_changing(species):
            change = product(self._stoichiometry(part, when), self._value(part.reaction, when))
            changes.append(change if part.is_product else negative(change))
        if not changes:
            return ZERO
        factor = self.network.conversion_factor(species)
        return product(self._value(factor, when) if factor else ONE, total(*changes))

    def _stoichiometry(self, part: Participation, when: When) -> Formula:
        reference = part.reference
        if reference.isSetStoichiometryMath():
            return self._translate(reference.getStoichiometryMath().getMath(), when)
        if reference.isSetId() and reference.getLevel() > 2:
            return self._value(reference.getId(), when)
        return number(stoichiometry_of(reference))

    # Bookkeeping

    def _scope(self, when: When) -> Scope:
        return Scope(partial(self._value, when=when), partial(self._rate, when=when), when.value,
                     self.network.functions)

    def _translate(self, math: Any, when: When) -> Formula:
        if math is None:
            raise Refusal("not valid SBML: a formula is empty")
        return translate(math, self._scope(when))

    def _derived_name(self, owner: str, suffix: str, kind: str = "") -> str:
        """The kind keeps a local parameter called `initial` apart from a starting value."""
        key = (owner, suffix, kind)
        if key not in self._derived_names:
            self._derived_names[key] = self.names.new(f"{owner}_{suffix}")
        return self._derived_names[key]

    @contextmanager
    def _working_on(self, name: str) -> Iterator[None]:
        if name in self._in_progress:
            circle = [*self._in_progress[self._in_progress.index(name):], name]
            raise Refusal(f"these are defined by each other: {' -> '.join(circle)}")
        self._in_progress.append(name)
        yield
        self._in_progress.pop()
