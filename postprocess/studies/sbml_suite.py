"""Imports and runs the semantic cases of the SBML Test Suite, and counts the right answers.

    PYTHONPATH=postprocess python3 postprocess/studies/sbml_suite.py FOLDER [CASE]...

FOLDER holds a folder for each case, as cases/semantic does in the suite of the SBML Team
(https://github.com/sbmlteam/sbml-test-suite). A case is right if, at every time of its table, each
quantity that has a column is within 0.5%, plus the absolute error that the case allows.
"""

from __future__ import annotations

import argparse
import contextlib
import io
import re
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import libsbml
import numpy as np
from markdown_table import print_table
from numpy.typing import NDArray

import morphogen
from morphogen.sbml.cli import main as import_sbml

TOLERANCE = 0.005
MODEL_FILES = "*-sbml-l?v?.xml"


def read_settings(case: Path) -> dict[str, str]:
    lines = (case / f"{case.name}-settings.txt").read_text().splitlines()
    return {key: value.strip() for key, _, value in (line.partition(":") for line in lines)}


def listed(settings: dict[str, str], key: str) -> list[str]:
    return re.findall(r"\w+", settings[key])


def as_the_table_has_it(sbml_id: str, run: morphogen.Run, model: Any,
                        settings: dict[str, str]) -> NDArray[Any] | None:
    """Converts between amount and concentration. A constant has no column, and gives None."""
    values = run.series.get(f"mean_{sbml_id}")
    species = model.getSpecies(sbml_id)
    if species is None:
        return values
    assert values is not None
    compartment = model.getCompartment(species.getCompartment())
    is_amount = species.getHasOnlySubstanceUnits() or compartment.getSpatialDimensions() == 0
    if is_amount == (sbml_id in listed(settings, "amount")):
        return values
    size = run.series.get(f"mean_{compartment.getId()}", compartment.getSize())
    if assignment := model.getInitialAssignment(compartment.getId()):
        if f"mean_{compartment.getId()}" not in run.series:
            size = libsbml.SBMLTransforms.evaluateASTNode(assignment.getMath(), model)
            libsbml.SBMLTransforms.clearComponentValues()
    return np.asarray(values / size if is_amount else values * size)


def worst_error(case: Path, source: Path, imported: Path) -> float:
    """As a share of the error that is allowed."""
    settings = read_settings(case)
    table = np.loadtxt(case / f"{case.name}-results.csv", delimiter=",", skiprows=1)
    run = morphogen.simulate(imported, out=imported.with_suffix(""), quiet=True, set={
        "time.end": table[-1, 0],
        "output.series_interval": float(settings["duration"]) / int(settings["steps"])})
    rows = np.abs(run.series["time"][:, None] - table[:, 0]).argmin(axis=0)
    document = libsbml.readSBMLFromFile(str(source))
    errors = []
    for sbml_id, expected in zip(listed(settings, "variables"), table.T[1:]):
        ours = as_the_table_has_it(sbml_id, run, document.getModel(), settings)
        if ours is not None:
            allowed = TOLERANCE * np.abs(expected) + float(settings["absolute"])
            errors.append(np.abs(ours[rows] - expected) / np.maximum(allowed, sys.float_info.min))
    return float(np.max(errors)) if errors else np.nan


def judge(case: Path) -> tuple[str, str]:
    """The verdict, and its details."""
    source = max(case.glob(MODEL_FILES))  # the newest level
    with tempfile.TemporaryDirectory() as folder:
        imported, printed = Path(folder) / "model.toml", io.StringIO()
        with contextlib.redirect_stderr(printed), contextlib.redirect_stdout(printed):
            code = import_sbml([str(source), "-o", str(imported)])
        if code != 0:
            reason = printed.getvalue().split(f"{source}: ")[-1].strip()
            return "refused: " + re.sub(r" \(.*?\)", "", reason), ""
        try:
            error = worst_error(case, source, imported)
        except morphogen.ProgramError as failure:
            return "failed", str(failure)
    return "right" if error <= 1 else "wrong", f"{error:.2g} of the allowed error"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("cases", nargs="*", help="such as 00002 (default: all)")
    arguments = parser.parse_args()
    with_a_model = {model.parent.name for model in arguments.folder.glob(f"*/{MODEL_FILES}")}
    names = arguments.cases or sorted(with_a_model)
    verdicts: Counter[str] = Counter()
    for name in names:
        with warnings.catch_warnings(record=True) as caught:
            verdict, details = judge(arguments.folder / name)
        print(name, verdict, details, *(f"[{each.message}]" for each in caught), flush=True)
        verdicts[verdict] += 1
    print_table(["Verdict", "Cases"], verdicts.most_common())
    return int(not names or verdicts["wrong"] + verdicts["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
