"""Lays the equations out as an input for people to read and extend."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ..toml_text import toml_value
from .equations import Definition, Equations, Species
from .formula import Formula
from .names import LONGEST

HOW_TO_GO_ON = """\
# Nothing diffuses yet, so every point behaves as the well-mixed model does. To study it in space,
# give the species a `diffusion` and an uneven `initial` or some `noise`, choose the [mesh], and
# remove `follow_instabilities` from [time]. Units are those of the SBML file.
"""

SETTINGS = """\
model = "reaction_diffusion"

[mesh]
shape = "interval"
width = 1
cells = 100

[time]
end = 10  # SBML does not say how long to run
tolerance = 1e-6
follow_instabilities = "never"  # otherwise a trace of noise is added, from which patterns can start
"""


def _one_line(text: str) -> str:
    """A line break or a control character would end a comment."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _comment(text: str) -> Iterator[str]:
    return (f"# {line}" for line in textwrap.wrap(_one_line(text), 98))


def _assignment(key: str, formula: Formula, remark: str = "") -> str:
    """A plain number goes without quotes."""
    is_number = re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", formula.text)
    value = formula.text if is_number else toml_value(formula.text, key)
    return f"{key} = {value}" + (f"  # {_one_line(remark)}" if remark else "")


def _columns(equations: Equations) -> dict[str, Formula]:
    """By id, the quantities that would otherwise have no column mean_ID."""
    names = {species.name for species in equations.species}
    renamed = {sbml_id: Formula(name) for sbml_id, name in equations.names.changed.items()
               if name in names}
    return {**renamed, **equations.assigned}


def _count_uses(equations: Equations) -> Counter[str]:
    """How often each name is used by the species and columns, directly or through [kinetics]."""
    formulas = [*_columns(equations).values(),
                *(part for each in equations.species for part in (each.rate, each.initial))]
    uses = Counter(name for formula in formulas for name in formula.names())
    for name, definition in reversed(equations.kinetics.items()):
        if uses[name]:
            uses.update(definition.formula.names())
    return uses


def _header(equations: Equations, source: str, kinetics: dict[str, Definition]) -> Iterator[str]:
    model = equations.network.model
    title = model.getName() or model.getId() or "A model"
    yield from _comment(f"{title}, imported from {source} (SBML Level {model.getLevel()} "
                        f"Version {model.getVersion()}).")
    written = {*kinetics, *(species.name for species in equations.species)}
    renamed = [f"{sbml_id} is {name}" for sbml_id, name in equations.names.changed.items()
               if name in written]
    if renamed:
        yield from _comment(f"Some ids cannot be names here: {', '.join(renamed)}.")
    unused = [each.getId() for each in (*model.getListOfParameters(), *model.getListOfReactions())
              if equations.names.of(each.getId()) not in written]
    if unused:
        yield from _comment(f"These have no effect, and are left out: {', '.join(unused)}.")
    yield f"#\n{HOW_TO_GO_ON}"


def _kinetics_table(kinetics: dict[str, Definition]) -> Iterator[str]:
    yield "[kinetics]"
    for varies, heading in ((False, "Constants"), (True, "Terms, which change during a run")):
        lines = [_assignment(name, each.formula, "" if each.remark == "parameter" else each.remark)
                 for name, each in kinetics.items() if each.varies == varies]
        if lines:
            yield from (f"# {heading}", *lines, "")


def _species_table(species: Species) -> Iterator[str]:
    yield f"[species.{species.name}]  # {_one_line(species.remark)}"
    if species.algebraic:
        yield "algebraic = true  # its rate is held at 0"
    yield _assignment("rate", species.rate)
    yield _assignment("initial", species.initial)
    yield "diffusion = 0\n"


def input_text(equations: Equations, source: str) -> str:
    uses = _count_uses(equations)
    # The program refuses a constant that nothing uses.
    kinetics = {name: each for name, each in equations.kinetics.items() if uses[name]}
    # A starting value needs a name of its own only if something else depends on it.
    all_species = [replace(each, initial=kinetics.pop(each.initial.text).formula)
                   if uses[each.initial.text] == 1 else each for each in equations.species]

    lines = [*_header(equations, source, kinetics), SETTINGS]
    if kinetics:
        lines += _kinetics_table(kinetics)
    for species in all_species:
        lines += _species_table(species)
    for sbml_id, value in _columns(equations).items():
        column = f"mean_{sbml_id}"[:LONGEST]
        lines += ["[[observe]]", f'name = "{column}"', _assignment("value", value),
                  'over = "mean"\n']
    return "\n".join(lines)
