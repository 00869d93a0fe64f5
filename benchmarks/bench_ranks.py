"""What the busiest rank holds, computes and sends, on more ranks than there are cores.

Usage: bench_ranks.py [shared] [larger] [growing] [MODEL ...]
"""

from __future__ import annotations

import os
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import common

RANKS = (1, 4, 16, 64)
QUIET = ("output.every=0", "output.series_every=0")
# A usual cluster's network.
SECONDS_A_MESSAGE = 2e-6
BYTES_A_SECOND = 1e10


@dataclass(frozen=True)
class Problem:
    input_file: str | Path
    sets: tuple[str, ...]


def mycelium(steps: int) -> Problem:
    return Problem("mycelium/million.toml",
                   (f"stage.0.steps={steps}", "max_tips=5e6", "max_segments=3e7"))


def hydroid(generations: int) -> Problem:
    return Problem("hydroid/million.toml", (f"steps={generations}",))


def dome(longest_edge: float, scale: int = 1) -> Problem:
    return Problem("micrasterias/tube_3d.toml", (
        f"mesh.longest_edge={longest_edge}", f"start.radius={150 * scale}",
        f"start.depth={150 * scale}", f"start.peak_width={70 * scale}",
        f"start.peak_depth={70 * scale}", "growth.from=0", "time.moves_per_remesh=1",
        "mesh.max_nodes=1e7", "time.end=2"))


def swelling(cells: int) -> Problem:
    return Problem(common.PROBLEMS / "swelling.toml", (f"mesh.cells={cells}",))


SHARED = {"mycelium": mycelium(84), "hydroid": hydroid(1600), "micrasterias_3d": dome(0.55),
          "driven_growth": swelling(400)}
# Of those in which each rank's own copy of the program weighs most.
LARGER = {"mycelium": mycelium(96), "hydroid": hydroid(2600)}
# With about equal work for each of 4, 16 and 64 ranks.
GROWING = {
    "mycelium": [mycelium(steps) for steps in (72, 84, 96)],
    "hydroid": [hydroid(generations) for generations in (400, 800, 1600)],
    "micrasterias_3d": [dome(6.32, scale) for scale in (1, 2, 4)],
    "finer_micrasterias_3d": [dome(6.32 / scale) for scale in (1, 2, 4)],
    "driven_growth": [swelling(cells) for cells in (80, 160, 320)],
}


@dataclass(frozen=True)
class Counts:
    """Each is the largest among the ranks, for a whole run with its output."""

    cpu_seconds: float
    peak_bytes: float
    sent_bytes: int
    messages: int
    steps: int

    @property
    def estimated_seconds(self) -> float:
        """With a core for each rank."""
        return (self.cpu_seconds + self.messages * SECONDS_A_MESSAGE
                + self.sent_bytes / BYTES_A_SECOND)


def sent_by(report: Path) -> list[int]:
    """Bytes and messages, those inside collectives too, by Open MPI's own count."""
    rows = [line.split() for line in report.read_text().splitlines()
            if line.startswith(("E\t", "I\t"))]
    return [sum(int(row[column]) for row in rows) for column in (3, 5)]


def count(problem: Problem, ranks: int) -> Counts:
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, {
        "LD_PRELOAD": str(common.BIN / "librank_costs.so"),
        "RANK_COSTS": folder,
        "OMPI_MCA_pml_monitoring_enable": "1",
        "OMPI_MCA_pml_monitoring_enable_output": "3",
        "OMPI_MCA_pml_monitoring_filename": f"{folder}/sent",
        "OMPI_MCA_orte_execute_quiet": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
    }):
        summary = common.run_morphogen("run", problem.input_file, ranks=ranks,
                                       sets=(*QUIET, *problem.sets))[1]
        costs = [[*map(float, path.read_text().split())] for path in Path(folder).glob("costs.*")]
        sent = [sent_by(path) for path in Path(folder).glob("sent.*")] or [[0, 0]]
    if len(costs) != ranks:
        raise RuntimeError(f"only {len(costs)} of {ranks} ranks reported their costs")
    cpu_seconds, peak_bytes = (max(column) for column in zip(*costs))
    sent_bytes, messages = (max(column) for column in zip(*sent))
    return Counts(cpu_seconds, peak_bytes, sent_bytes, messages, summary["steps"])


def print_traffic(counts: Counts) -> None:
    common.print_figure("    sent", counts.sent_bytes / 1e6, "MB")
    common.print_figure("    messages for each step", counts.messages / counts.steps, "")


def print_shares(problem: Problem, rank_counts: tuple[int, ...]) -> None:
    alone = count(problem, 1)
    for ranks in rank_counts:
        counts = count(problem, ranks) if ranks > 1 else alone
        target = 10 if ranks == 16 else None
        common.print_figure(f"{ranks} ranks: peak memory", counts.peak_bytes / 1e6, "MB")
        common.print_figure("    of one rank's", 100 * counts.peak_bytes / alone.peak_bytes, "%",
                            at_most=target)
        common.print_figure("    CPU time outside MPI", counts.cpu_seconds, "s")
        common.print_figure("    of one rank's", 100 * counts.cpu_seconds / alone.cpu_seconds, "%",
                            at_most=target)
        print_traffic(counts)
        common.print_figure("    ESTIMATED speed-up", alone.cpu_seconds / counts.estimated_seconds,
                            "x")


def shared(name: str) -> None:
    common.print_heading(f"{name}: one problem, shared by more and more ranks")
    print_shares(SHARED[name], RANKS)


def larger(name: str) -> None:
    common.print_heading(f"{name}: a larger problem")
    print_shares(LARGER[name], (1, 16))


def growing(name: str) -> None:
    common.print_heading(f"{name}: a problem that grows with the ranks")
    for ranks, problem in zip(RANKS[1:], GROWING[name]):
        counts = count(problem, ranks)
        common.print_figure(f"{ranks} ranks: CPU time outside MPI", counts.cpu_seconds, "s")
        print_traffic(counts)


def main(words: list[str]) -> None:
    parts = {shared: list(SHARED), larger: list(LARGER), growing: list(GROWING)}
    chosen_parts = [part for part in parts if part.__name__ in words] or list(parts)
    for name in [word for word in words if word in GROWING] or GROWING:
        for part in chosen_parts:
            if name in parts[part]:
                part(name)


if __name__ == "__main__":
    main(sys.argv[1:])
