"""The mycelium's field beside a scalar loop and Numba, the tree code, and a million tips.

Usage: bench_mycelium.py [direct] [tree] [million]
"""

from __future__ import annotations

import json
import math
import sys
import tempfile
import timeit
from typing import Any

from common import BIN, INPUTS, measure, print_figure, print_heading, run_morphogen

import numpy as np

MILLION = "mycelium/million.toml"


def field_costs(tips: int, *words: object) -> Any:
    return json.loads(measure(BIN / "bench_mycelium_field", INPUTS / MILLION, tips, *words).output)


def direct() -> None:
    from peers.mycelium_numba import field

    with tempfile.NamedTemporaryFile() as file:
        ours = field_costs(4000, "direct", file.name)
        x, y, z = np.fromfile(file.name).reshape(-1, 3).T.copy()
    tips = ours["tips"]
    assert ours["same"] and math.isclose(field(x, y, z, tips)[0, 0], ours["first_field"])
    numba = min(timeit.repeat(lambda: field(x, y, z, tips), number=1, repeat=7))
    print_heading(f"Mycelium: the direct sum for {tips:,} tips")
    pairs = tips * len(x) / 1e9
    print_figure("a scalar loop", pairs / ours["scalar"], "Gpair/s")
    print_figure("Numba with fast-math", pairs / numba, "Gpair/s")
    best = min(ours["widths"].values())
    print_figure("ours", pairs / best, "Gpair/s")
    for name, seconds in ours["widths"].items():
        print_figure(f"{name} faster than the scalar loop", ours["scalar"] / seconds, "x",
                     at_least=6 if name.startswith("AVX3") else None)
    print_figure("faster than Numba", numba / best, "x", at_least=1)


def tree() -> None:
    print_heading("Mycelium: the tree code, its building included")
    for tips in (5000, 100_000):
        costs = field_costs(tips, "tree")
        print_figure(f"{costs['tips']:,.0f} tips", 1e3 * costs["tree"], "ms")
        print_figure("  faster than the direct sum", costs["direct"] / costs["tree"], "x",
                     at_least=25 if tips >= 100_000 else None)
        print_figure("  mean error of the field", 100 * costs["mean_error"], "%", at_most=0.5)
        print_figure("  greatest error of the field", 100 * costs["worst_error"], "%")
        print_figure("  mean error of its direction", costs["mean_degrees"], "degrees")


def million() -> None:
    print_heading("Mycelium: growth to a million tips")
    cost, summary = run_morphogen("run", MILLION)
    seconds = summary["timings"]["steps"]
    print_figure(f"all steps, to {summary['observables']['tips']:,.0f} tips", seconds, "s")
    print_figure("with measures, checkpoint and frame", cost.seconds, "s")
    print_figure("peak memory", cost.peak_bytes / 1e9, "GB", at_most=4)
    shared_cost, shared = run_morphogen("run", MILLION, ranks=2)
    assert shared["observables"] == summary["observables"]
    print_figure("steps on 2 ranks faster than on 1", seconds / shared["timings"]["steps"], "x",
                 at_least=1.7)
    print_figure("the whole run, likewise", cost.seconds / shared_cost.seconds, "x")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (direct, tree, million)}
    for name in sys.argv[1:] or parts:
        parts[name]()
