"""The cost of an edge of the off-lattice hydroid, as the colony grows past a million of them."""

from __future__ import annotations

from common import cpu_seconds_in_steps, print_figure, print_heading, run_morphogen

# Generations that give about 0.1, 0.3 and 1 million edges.
CASES = {"true": (100, 160, 260), "false": (800, 1400, 2800)}


def grow_to(sizes: tuple[int, ...], replace_fused: str) -> None:
    print_heading(f"Hydroid network, branching.replace_fused = {replace_fused}")
    microseconds = []
    for steps in sizes:
        cost, summary = run_morphogen("run", "hydroid/network_million.toml", sets=(
            f"steps={steps}", f"branching.replace_fused={replace_fused}", "output.series_every=0"))
        edges, length = (summary["observables"][name] for name in ("edges", "stolon_length"))
        microseconds.append(1e6 * cpu_seconds_in_steps(cost, summary) / edges)
        print_figure(f"an edge, up to {edges:,.0f} edges of length {length:,.0f}",
                     microseconds[-1], "µs")
    print_figure("an edge of the largest colony, against one of the smallest",
                 microseconds[-1] / microseconds[0], "x", at_most=1.5)
    print_figure("peak memory", cost.peak_bytes / edges, "B/edge")


def main() -> None:
    for replace_fused, sizes in CASES.items():
        grow_to(sizes, replace_fused)


if __name__ == "__main__":
    main()
