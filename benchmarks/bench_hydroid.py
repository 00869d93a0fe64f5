"""The hydroid colony's cost as it grows past a million sites."""

from __future__ import annotations

from typing import Any

from common import print_figure, print_heading, run_morphogen

MILLION = "hydroid/million.toml"


def grown(steps: int, ranks: int = 1) -> tuple[int, dict[str, Any]]:
    """Peak bytes and summary, of the faster of two runs."""
    runs = [run_morphogen("run", MILLION, ranks=ranks,
                          sets=(f"steps={steps}", "output.series_every=0")) for _ in range(2)]
    cost, summary = min(runs, key=lambda run: float(run[1]["timings"]["steps"]))
    return cost.peak_bytes, summary


def main() -> None:
    print_heading("Hydroid, problem 3: generations without output")
    earlier_steps, earlier_seconds, earlier_sites = 0, 0.0, 1.0
    for steps in (112, 225, 450, 900):
        peak_bytes, summary = grown(steps)
        seconds, sites = summary["timings"]["steps"], summary["observables"]["sites"]
        each = (seconds - earlier_seconds) / (steps - earlier_steps)
        print_figure(f"a generation, from {earlier_sites:,.0f} to {sites:,.0f} sites", 1e3 * each,
                     "ms")
        earlier_steps, earlier_seconds, earlier_sites = steps, seconds, sites
    print_figure(f"all {steps} generations", seconds, "s")
    print_figure("peak memory, while the last frame is written", peak_bytes / sites, "B/site")
    print_figure("2 ranks faster than 1", seconds / grown(steps, 2)[1]["timings"]["steps"], "x")


if __name__ == "__main__":
    main()
