"""What a run's input says about its species, and about how to show them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...frame import Frame
from ...run import Run
from ..style import Choices, chosen_field
from ..surface import outer_faces


def shown_species(run: Run, frame: Frame, choices: Choices) -> list[str]:
    """All of them, in the order of the input, unless one was chosen."""
    names = [choices.field] if choices.field else list(run.input["species"])
    return [chosen_field(frame, Choices(field=name)) for name in names]


def is_ligament(run: Run) -> bool:
    """The set-ups of Madzvamuse et al. (2002), whose ways of drawing mean nothing elsewhere."""
    growth = run.input.get("growth", {})
    spreads = growth.get("tissue") == "at_rest" and any(
        law in growth for law in ("scale", "x", "y", "z"))
    is_built_in = run.input["kinetics"]["name"] != "typed"
    return bool(run.input["mesh"].get("shape") == "triangle" or (is_built_in and spreads))


def is_radial(run: Run) -> bool:
    return bool(run.input["mesh"].get("symmetry", "none") != "none")


def home_of(run: Run, name: str) -> str:
    """The part of the boundary that a species lives on; empty if it lives inside."""
    return str(run.input["species"][name].get("on", "")).strip().lower()


def fills_the_outline(run: Run, name: str) -> bool:
    """Joined sides and the centre of a radius look like boundary in a frame, but are not."""
    mesh = run.input["mesh"]
    return home_of(run, name) == "boundary" and not mesh.get("periodic") and not is_radial(run)


def cells_holding(run: Run, frame: Frame, name: str) -> NDArray[Any]:
    """The mesh's cells, or for a species on the boundary the edges or faces that it lives on."""
    if not home_of(run, name):
        return frame.cells
    faces = outer_faces(frame.cells)
    # A frame does not name the parts of its boundary, but holds 0 off the species' own.
    is_held = (frame.fields[name][faces] != 0).all(axis=1)
    return faces if fills_the_outline(run, name) or not is_held.any() else np.array(faces[is_held])
