"""What the busiest rank holds, computes and sends, on more ranks than there are cores.

Usage: bench_ranks.py [shared] [growing] [MODEL ...]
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
class Case:
    input_file: str
    key: str
    sizes: tuple[object, object, object]  # with about equal work for each of 4, 16 and 64 ranks
    shared_size: object
    sets: tuple[str, ...] = ()


CASES = {
    "mycelium": Case("mycelium/million.toml", "stage.0.steps", (72, 84, 96), 84,
                     ("max_tips=5e6", "max_segments=3e7")),
    "hydroid": Case("hydroid/million.toml", "steps", (400, 800, 1600), 1600),
    "micrasterias_3d": Case("micrasterias/tube_3d.toml", "mesh.longest_edge", (6.32, 3.16, 1.58),
                            0.55, ("growth.from=0", "time.moves_per_remesh=1",
                                   "mesh.max_nodes=1e7", "time.end=2")),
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


def count(case: Case, size: object, ranks: int) -> Counts:
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, {
        "LD_PRELOAD": str(common.BIN / "librank_costs.so"),
        "RANK_COSTS": folder,
        "OMPI_MCA_pml_monitoring_enable": "1",
        "OMPI_MCA_pml_monitoring_enable_output": "3",
        "OMPI_MCA_pml_monitoring_filename": f"{folder}/sent",
        "OMPI_MCA_orte_execute_quiet": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
    }):
        summary = common.run_morphogen("run", case.input_file, ranks=ranks,
                                       sets=(*QUIET, *case.sets, f"{case.key}={size}"))[1]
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


def shared(name: str) -> None:
    common.print_heading(f"{name}: one problem, shared by more and more ranks")
    case = CASES[name]
    alone = count(case, case.shared_size, 1)
    for ranks in RANKS:
        counts = count(case, case.shared_size, ranks) if ranks > 1 else alone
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


def growing(name: str) -> None:
    common.print_heading(f"{name}: a problem that grows with the ranks")
    for ranks, size in zip(RANKS[1:], CASES[name].sizes):
        counts = count(CASES[name], size, ranks)
        common.print_figure(f"{ranks} ranks: CPU time outside MPI", counts.cpu_seconds, "s")
        print_traffic(counts)


if __name__ == "__main__":
    parts = [part for part in (shared, growing) if part.__name__ in sys.argv] or [shared, growing]
    for model in [word for word in sys.argv[1:] if word in CASES] or CASES:
        for part in parts:
            part(model)
