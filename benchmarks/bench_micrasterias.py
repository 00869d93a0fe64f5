"""Micrasterias: Fig. 8a by the explicit scheme beside NumPy and Numba, and the implicit scheme."""

from __future__ import annotations

import math
import time

from common import print_figure, print_heading, run_morphogen
from peers.micrasterias_python import Iterate, iterate_numba, iterate_numpy, perimeter_of_fig_8a


def ours(name: str, repeats: int, ranks: int = 1) -> tuple[float, float]:
    """The least seconds in steps, and the perimeter."""
    summaries = [run_morphogen("run", f"micrasterias/{name}.toml", ranks=ranks)[1]
                 for _ in range(repeats)]
    return (min(summary["timings"]["steps"] for summary in summaries),
            summaries[0]["observables"]["perimeter"])


def peer_seconds(iterate: Iterate, perimeter: float) -> float:
    start = time.perf_counter()
    found = perimeter_of_fig_8a(iterate)
    seconds = time.perf_counter() - start
    if not math.isclose(found, perimeter, rel_tol=1e-6):
        raise SystemExit(f"the peer's perimeter is {found}, and ours {perimeter}")
    return seconds


def main() -> None:
    print_heading("Micrasterias, Fig. 8a: 600,000 iterations, without start-up or output")
    seconds, perimeter = ours("fig8a", repeats=3)
    print_figure("morphogen", seconds, "s")
    perimeter_of_fig_8a(iterate_numba, steps=1)  # compiles
    peers: list[tuple[str, Iterate, int, int]] = [("Numba", iterate_numba, 3, 1),
                                                  ("NumPy", iterate_numpy, 1, 50)]
    for name, iterate, repeats, target in peers:
        theirs = min(peer_seconds(iterate, perimeter) for _ in range(repeats))
        print_figure(name, theirs, "s")
        print_figure(f"faster than {name}", theirs / seconds, "x", at_least=target)
    for ranks in (1, 2):
        seconds, _ = ours("fig7c_implicit", repeats=3, ranks=ranks)
        print_figure(f"fig7c_implicit.toml, ranks: {ranks}", seconds, "s")


if __name__ == "__main__":
    main()
