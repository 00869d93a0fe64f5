"""Makes the data of inputs/fitting/schnakenberg.toml, and counts the runs that each method needs.

Usage: fit_schnakenberg.py FOLDER
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

import numpy as np

import morphogen

ROOT = Path(__file__).resolve().parents[2]
INPUT = ROOT / "inputs/fitting/schnakenberg.toml"
PROBES = ["u_left", "u_right", "v_middle"]
SEEDS = range(1, 6)
METHODS = {
    "cma_es": [],
    "genetic": ["evolve.method=genetic", "evolve.generations=75"],
    "genetic, tuned": ["evolve.method=genetic", "evolve.population=30", "evolve.generations=160",
                       "evolve.selection={method='tournament', elites=2}",
                       "evolve.mutation={method='gaussian', probability=0.5, width=0.03}"],
}


def launch(command: str, folder: Path, settings: list[str]) -> None:
    words = [word for setting in settings for word in ("--set", setting)]
    subprocess.run([ROOT / "build/bin/morphogen", command, INPUT, "--out", folder, "--resume",
                    "--quiet", *words], check=True)


def make_data(folder: Path) -> None:
    launch("run", folder / "truth", ["output.series_interval=0.1", "time.tolerance=1e-7"])
    series = morphogen.Run(folder / "truth").series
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
            path = folder / f"method{number}-seed{seed}"
            launch("evolve", path, [*settings, f"seed={seed}", "evolve.keep=nothing"])
            searches.setdefault(method, []).append(morphogen.Evolution(path))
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
