"""The mycelium's field beside a scalar loop and Numba, the tree code, and a million tips.

Usage: bench_mycelium.py [direct] [tree] [steps] [million]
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


def field_costs(tips: int, *words: object, ranks: int = 1) -> Any:
    program = BIN / "bench_mycelium_field"
    return json.loads(measure(program, INPUTS / MILLION, tips, *words, ranks=ranks).output)


def direct() -> None:
    from peers.mycelium_numba import field

    with tempfile.NamedTemporaryFile() as file:
        ours = field_costs(4000, "direct", file.name)
        x, y, z = np.fromfile(file.name).reshape(-1, 3).T.copy()
    tips = ours["tips"]
    assert ours["same"] and math.isclose(field(x, y, z, tips)[0, 0], ours["first_field"])
    numba = min(timeit.repeat(lambda: field(x, y, z, tips), number=1, repeat=100))
    print_heading(f"Mycelium: the direct sum for {tips:,} tips")
    pairs = tips * len(x) / 1e9
    print_figure("a scalar loop", pairs / ours["scalar"], "Gpair/s")
    print_figure("Numba with fast-math", pairs / numba, "Gpair/s")
    best = min(ours["widths"].values())
    print_figure("ours", pairs / best, "Gpair/s")
    for name, seconds in ours["widths"].items():
        goals = {"at_least": 6, "aim": 10} if name.startswith("AVX3") else {}
        print_figure(f"{name} faster than the scalar loop", ours["scalar"] / seconds, "x", **goals)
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


def steps() -> None:
    print_heading("Mycelium: the steps to a million tips, without output")
    alone, shared = (np.array(field_costs(10**6, "growth", ranks=ranks)) for ranks in (1, 2))
    assert np.array_equal(alone[:, 0], shared[:, 0])
    for size in (10**4, 10**5, 10**6):
        tips, seconds = alone[alone[:, 0] <= 1.2 * size][-3:].T
        print_figure(f"a step near {tips[1]:,.0f} tips", 1e3 * seconds[1], "ms")
        print_figure("  over N log2 N", 1e9 * np.median(seconds / (tips * np.log2(tips))), "ns")
    print_figure("all steps", alone[:, 1].sum(), "s")
    print_figure("2 ranks faster than 1", alone[:, 1].sum() / shared[:, 1].sum(), "x", at_least=1.7)


def million() -> None:
    print_heading("Mycelium: a whole run, with measures, checkpoint and frame")
    cost, summary = run_morphogen("run", MILLION)
    tips, length = (summary["observables"][name] for name in ("tips", "length"))
    print_figure(f"{tips:,.0f} tips and {length:,.0f} segments", cost.seconds, "s")
    for part in ("steps", "checkpoints", "output"):
        print_figure(f"  {part}", summary["timings"][part], "s")
    print_figure("peak memory", cost.peak_bytes / 1e9, "GB", at_most=4)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (direct, tree, steps, million)}
    for name in sys.argv[1:] or parts:
        parts[name]()
