"""Writes inputs for the mycelium, and reads its hyphae back."""

import json
import re

import numpy as np

from harness import INPUTS, morphogen
from morphogen import Ensemble


def _toml(value):
    return re.sub(r'"(\w+)":', r"\1 =", json.dumps(value))


def write_input(folder, **lists_of_tables):
    lines = ['model = "mycelium"']
    for name, tables in lists_of_tables.items():
        for table in tables:
            lines += [f"[[{name}]]", *(f"{key} = {_toml(table[key])}" for key in table)]
    (folder / "case.toml").write_text("\n".join(lines))
    return folder / "case.toml"


def ensemble(input_file, folder, replicates, *arguments):
    morphogen("ensemble", INPUTS / input_file, "--out", folder, "--replicates", replicates,
              *arguments)
    return Ensemble(folder)


def moves_of(frame):
    return frame.points[frame.cells[:, 1]] - frame.points[frame.cells[:, 0]]


def rows_of(frame):
    """The segments, as plain_mycelium.grow gives them."""
    born = frame.fields["birth_step"]
    return np.column_stack([born, frame.points[frame.cells].reshape(-1, 6)])[born > 0]
