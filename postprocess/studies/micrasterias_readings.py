"""Searches what Holloway and Harrison leave unstated, for one reading that gives all their figures.

Usage: micrasterias_readings.py FOLDER
"""

from __future__ import annotations

import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from markdown_table import print_table

import morphogen

INPUTS = Path(__file__).resolve().parents[2] / "inputs/micrasterias"
QUICK = {"max_nodes": 4000, "output.series_every": 0}
SAMPLES = 120
# Tips on each wing, and on the pole where the text gives them.
DESCRIBED = {"fig6": (1, 2), "fig7a": (2, 2), "fig7b": (2, 2), "fig7c": (2, 2), "fig7d": (2, 3),
             "fig8a": (4, None), "fig8b": (8, None), "fig8c": (3, None), "fig9a": (8, None)}
UNSTATED = {"chemistry.substrate": (0.94, 1.12), "start.pole_share": (0.25, 0.42)}
# These concern only the figures in which the spacing shrinks.
SHRINKING = {"diffusion.quartered_in": (900.0, 1700.0), "diffusion.falls_from": (300.0, 800.0)}
MISSED = ("fig6", "fig7d", "fig9a")


def ranges_for(figure: str) -> dict[str, Any]:
    return {**UNSTATED, **(SHRINKING if figure >= "fig8" else {})}


def wrong_tips(figure: str) -> str:
    """An expression that is 0 if a run is as described. No cell of theirs overlaps itself."""
    wing, pole = DESCRIBED[figure]
    return (f"abs(tips_left - {wing}) + abs(tips_right - {wing}) + crosses_itself"
            + (f" + abs(tips_pole - {pole})" if pole else ""))


def agrees(figure: str, found: dict[str, Any]) -> Any:
    wing, pole = DESCRIBED[figure]
    return ((found["tips_left"] == wing) & (found["tips_right"] == wing)
            & (found["crosses_itself"] == 0) & ((found["tips_pole"] == pole) | (pole is None)))


def survey(folder: Path) -> None:
    """With the same seed and order of keys, every figure is run at the same readings."""
    met = {}
    for figure in DESCRIBED:
        members = morphogen.sweep(INPUTS / f"{figure}.toml", ranges_for(figure), samples=SAMPLES,
                                  set=QUICK, out=folder / figure, resume=True, quiet=True).members
        met[figure] = agrees(figure, members)
    counts = sum(met.values())
    print_table(["Figure", f"Readings of {SAMPLES} that give it", "Most figures among those"],
                [[figure, some.sum(), counts[some].max(initial=0)] for figure, some in met.items()])
    for best in np.flatnonzero(counts == counts.max()):
        print({key: round(members[key][best], 4) for key in ranges_for("fig9a")},
              [figure for figure, some in met.items() if some[best]])


def vary_pole(folder: Path) -> None:
    """With all else as we read it, since the survey shows that the substrate must be near 1."""
    shares = np.linspace(0.25, 0.42, 18).round(2)
    met = {figure: agrees(figure, morphogen.sweep(
        INPUTS / f"{figure}.toml", {"start.pole_share": shares}, set=QUICK, out=folder / figure,
        resume=True, quiet=True).members) for figure in DESCRIBED}
    print_table(["Share of the pole", "Figures given"],
                [[share, " ".join(figure for figure, some in met.items() if some[place])]
                 for place, share in enumerate(shares)])


def figures_given_by(reading: dict[str, float], folder: Path) -> list[str]:
    given = []
    for figure in DESCRIBED:
        own = {key: value for key, value in reading.items() if key in ranges_for(figure)}
        try:
            found = morphogen.simulate(INPUTS / f"{figure}.toml", set={**QUICK, **own}, quiet=True,
                                       out=folder / figure, overwrite=True).observables
        except morphogen.RunError:
            continue
        given += [figure] if agrees(figure, found) else []
    return given


def aim_at(figure: str, folder: Path) -> None:
    """A reading that gives one figure, and what becomes of the others."""
    genes = {**ranges_for(figure), **({"time.end": (2300, 3300)} if figure == "fig9a" else {})}
    search = morphogen.fit(INPUTS / f"{figure}.toml", genes=genes, method="cma_es", generations=15,
                           population=10, fitness=f"-({wrong_tips(figure)})", quiet=True,
                           set={**QUICK, "evolve.keep": "nothing"}, out=folder / "search",
                           resume=True)
    reading = {key: round(search.winner[key], 4) for key in genes}
    print(figure, "wrong by", -search.winner["best_fitness"], reading,
          figures_given_by(reading, folder))


def vary_shrinking(folder: Path) -> None:
    """With the pole that gives Fig. 7d, can Fig. 9a be had too?"""
    met = {figure: agrees(figure, morphogen.sweep(
        INPUTS / f"{figure}.toml", SHRINKING, samples=40, out=folder / figure, resume=True,
        set={**QUICK, "start.pole_share": 0.3}, quiet=True).members)
        for figure in DESCRIBED if figure >= "fig8"}
    print({figure: some.sum() for figure, some in met.items()},
          "all:", np.all([*met.values()], axis=0).sum())


def aim_at_obtuse_angles(folder: Path) -> None:
    genes = {"chemistry.substrate": (0.6, 1.2), "death.age_limit": (100, 1000, "log"),
             "growth.rate": (0.5, 4, "log"), "diffusion.x": (40, 125),
             "chemistry.dead_decay": (0, 4), "time.end": (900, 2500)}
    fitness = "-(tips_pole == 2 ? abs(angle_pole - 130) : 130) - 50*crosses_itself"
    search = morphogen.fit(INPUTS / "age_effect.toml", genes=genes, method="cma_es", population=24,
                           generations=15, fitness=f"{fitness} - 20*abs(tips_left - 2)",
                           set={**QUICK, "max_nodes": 1500}, out=folder, resume=True, quiet=True)
    print("age_effect", {key: round(search.winner[key], 4) for key in genes},
          search.kept[search.winner["member"]].observables)


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # some readings outgrow max_nodes, and so give no figure
    survey(Path(sys.argv[1]) / "survey")
    vary_pole(Path(sys.argv[1]) / "pole")
    vary_shrinking(Path(sys.argv[1]) / "shrinking")
    for missed in MISSED:
        aim_at(missed, Path(sys.argv[1]) / missed)
    aim_at_obtuse_angles(Path(sys.argv[1]) / "age_effect")
