"""Makes the data of inputs/fitting/schnakenberg.toml, and counts the runs that each method needs.

Usage: fit_schnakenberg.py FOLDER
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np

import morphogen

INPUT = Path(__file__).resolve().parents[2] / "inputs/fitting/schnakenberg.toml"
PROBES = ["u_left", "u_right", "v_middle"]
SEEDS = range(1, 6)
METHODS: dict[str, dict[str, Any]] = {
    "cma_es": {},
    "genetic": {"method": "genetic", "generations": 75},
    "genetic, tuned": {"method": "genetic", "population": 30, "generations": 160,
                       "selection": {"method": "tournament", "elites": 2},
                       "mutation": {"method": "gaussian", "probability": 0.5, "width": 0.03}},
}


def make_data(folder: Path) -> None:
    series = morphogen.simulate(INPUT, set={"output.series_interval": 0.1, "time.tolerance": 1e-7},
                                out=folder / "truth", resume=True, quiet=True).series
    values = np.column_stack([series[name][1:] for name in PROBES])
    values *= 1 + 0.02 * np.random.default_rng(1).standard_normal(values.shape)
    np.savetxt(folder / "schnakenberg.csv", np.column_stack([series["time"][1:], values]),
               fmt="%.4g", delimiter=",", header=",".join(["time", *PROBES]), comments="")


def runs_to_reach(search: morphogen.Evolution, misfit: float) -> float:
    settings = search.input["evolve"]
    newcomers = settings["population"] - settings.get("selection", {}).get("elites", 0)
    reached = np.flatnonzero(search.generations["best_misfit"] <= misfit)
    return float(settings["population"] + newcomers * reached[0]) if len(reached) else np.inf


def main(folder: Path) -> None:
    make_data(folder)
    searches: dict[str, list[morphogen.Evolution]] = {}
    for number, (method, settings) in enumerate(METHODS.items()):
        for seed in SEEDS:
            searches.setdefault(method, []).append(morphogen.fit(
                INPUT, set={"evolve": {**settings, "keep": "nothing"}}, seed=seed, quiet=True,
                out=folder / f"method{number}-seed{seed}", resume=True))
    least = min(one.winner["best_misfit"] for some in searches.values() for one in some)
    print(f"The least misfit is {least:.5g}.")
    for method, some in searches.items():
        print(method)
        print("  runs made:", [one.summary["members"]["finished"] for one in some])
        print("  best misfit:", [round(one.winner["best_misfit"], 5) for one in some])
        for margin in (1.5, 1.1, 1.01):
            print(f"  runs to {margin} times the least:",
                  [runs_to_reach(one, margin * least) for one in some])
        for gene in some[0].genes:
            print(f"  {gene['key']}:", [round(one.winner[gene["key"]], 4) for one in some])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
