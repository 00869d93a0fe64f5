"""The farm: an evolution beside DEAP, two ranks beside one, and a million members.

Usage: bench_farm.py [evolution] [ranks] [million]
"""

from __future__ import annotations

import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import mean, median

from common import ROOT, measure, print_figure, print_heading, run_morphogen

SEEDS = range(1, 6)
ROUNDS = 5
WORK = "last_leg_without_start_up"


def evolution() -> None:
    print_heading(f"One zebra evolution (SGA) on one core; means of {len(SEEDS)} seeds")
    script = ROOT / "benchmarks/peers/deap_zebra.py"
    peer = [measure(sys.executable, script, seed) for seed in SEEDS]
    ours = [run_morphogen("evolve", "zebra/sga.toml", "--seed", seed) for seed in SEEDS]
    peer_seconds = mean(float(one.output.split()[0]) for one in peer)
    our_seconds = mean(summary["timings"][WORK] for _, summary in ours)
    print_figure("DEAP with scipy.ndimage, without start-up", peer_seconds, "s")
    print_figure("morphogen, without start-up, with all its output", our_seconds, "s")
    print_figure("ratio", peer_seconds / our_seconds, "x", at_least=150, aim=400)
    print_figure("ratio of the whole processes, with imports and MPI's start",
                 mean(one.seconds for one in peer) / mean(cost.seconds for cost, _ in ours), "x")
    print_figure("final mean fitness, DEAP", mean(float(one.output.split()[1]) for one in peer), "")
    print_figure("final mean fitness, morphogen",
                 mean(summary["observables"]["mean_fitness"] for _, summary in ours), "")


def ensemble_timings(options: tuple[object, ...], ranks: int = 1) -> dict[str, float]:
    return dict(run_morphogen("ensemble", "zebra/spots.toml", *options, ranks=ranks)[1]["timings"])


def seconds_side_by_side(options: tuple[object, ...]) -> float:
    """Of a job on one rank while its twin runs too. They share the machine and nothing else."""
    with ThreadPoolExecutor(2) as pool:
        return mean(timings[WORK] for timings in pool.map(ensemble_timings, [options] * 2))


def ranks() -> None:
    print_heading(f"Two ranks beside one, without start-up; medians of {ROUNDS} rounds")
    noisy = ("--set", "update.noise=0.01", "--set", "output.series_every=0")
    cases = {
        "even, 200000 members of 50 x 50": ("--replicates", 200000),
        "even, 4000 members of 1000 x 1000": ("--replicates", 4000, "--set",
                                              "lattice.size=[1000, 1000]"),
        "uneven, 60 members of 1 to 30000 steps": (
            "--replicates", 10, "--vary", "steps=30000,1,3000,10,300,100", *noisy),
        "uneven, 10 members of 100000 steps after 10000 of one": (
            "--vary", f"steps={'1,' * 10000}{','.join(['100000'] * 10)}", *noisy),
    }
    for name, options in cases.items():
        rounds = [(ensemble_timings(options)[WORK], ensemble_timings(options, ranks=2),
                   seconds_side_by_side(options)) for _ in range(ROUNDS)]
        ratios = [one / two[WORK] for one, two, _ in rounds]
        print_figure(name, median(ratios), "x", at_least=1.85)
        print_figure("  the lowest round", min(ratios), "x")
        print_figure("  the highest round", max(ratios), "x")
        print_figure("  what the machine gives two jobs that never talk",
                     median(2 * one / beside for one, _, beside in rounds), "x")
        # Unlike the ratio, this does not move with the speed of a shared machine.
        print_figure("  share of the two ranks' time that is spent in members",
                     median(100 * two["last_leg_in_members"] / two[WORK] for _, two, _ in rounds),
                     "%")


def million() -> None:
    print_heading("Members of inputs/zebra/spots.toml, with their series, in one job on two ranks")
    for members in (100_000, 1_000_000):
        cost, summary = run_morphogen("ensemble", "zebra/spots.toml", "--replicates", members,
                                      ranks=2)
        assert summary["members"]["finished"] == members
        print_figure(f"{members} members: time", cost.seconds, "s")
        print_figure(f"{members} members: memory of the larger rank", cost.peak_bytes / 1e6, "MB")


if __name__ == "__main__":
    for part in (evolution, ranks, million):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
