"""CPU time to a given accuracy on one core, beside Numba, SciPy's Fourier methods and DOLFINx.

Usage: bench_accuracy.py [PROBLEM]...   The problems are gray_scott, spiral, wave_3d, surface and
chemotaxis. The work-precision plot and a table of every run go to build/.
"""

from __future__ import annotations

import csv
import sys
from dataclasses import astuple, fields
from pathlib import Path

import common
import numpy as np
from accuracy import picture
from accuracy.contest import Contest, Contestant, Result, Trial, cheapest_of, sweep
from accuracy.contests import CONTESTS, DEFAULT_TOLERANCE


def print_result(contestant: Contestant, result: Result) -> None:
    if (best := result.cheapest) is None:
        print(f"  {result.name}: no run of its sweep holds this accuracy", flush=True)
        return
    common.print_figure(f"{result.name}: {best.cells} cells, {contestant.setting_name} "
                        f"{best.setting:g}", best.seconds, "s")
    if best.process_seconds is not None:
        common.print_figure("  its whole process, with start-up, mesh and output",
                            best.process_seconds, "s")


def seconds_of(result: Result) -> float:
    """Not a number if the accuracy was not reached, so that no target is then met."""
    return result.cheapest.seconds if result.cheapest else np.nan


def print_comparison(contest: Contest, ours: Result, peers: list[Result]) -> None:
    speed_ups = {peer.name: seconds_of(peer) / seconds_of(ours) for peer in peers}
    targets = {min(target.peers, key=speed_ups.__getitem__): target.speed_up
               for target in contest.targets}
    for name, speed_up in speed_ups.items():
        common.print_figure(f"speed-up over {name}", speed_up, "x", at_least=targets.get(name))
    if by_default := cheapest_of(ours.trials, contest.accuracy, DEFAULT_TOLERANCE):
        common.print_figure(f"morphogen at its default tolerance, {by_default.cells} cells",
                            by_default.seconds, "s")
    for name, speed_up in speed_ups.items():
        if speed_up < 1:
            print(f"  {name} wins: it is {1 / speed_up:.1f} times as fast as morphogen.")


def hold(contest: Contest) -> list[Result]:
    common.print_heading(f"{contest.title}: CPU time in steps, for an error of "
                         f"{contest.accuracy:.0%} in {contest.measure}")
    (_, error), (coarser, _) = (contest.reference(*each) for each in contest.resolutions)
    common.print_figure("the reference differs from a coarser one by", 100 * error(coarser), "%",
                        at_most=100 * contest.accuracy / 20)
    results = []
    for contestant in (contest.ours, *contest.peers):
        with np.errstate(over="ignore", invalid="ignore"):  # too long a step may blow up
            results.append(sweep(contestant, error, contest.accuracy))
        print_result(contestant, results[-1])
    print_comparison(contest, results[0], results[1:])
    return results


def write_table(outcomes: list[tuple[Contest, list[Result]]], path: Path) -> None:
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["problem", "method", *(field.name for field in fields(Trial))])
        table.writerows([contest.title, result.name, *astuple(trial)]
                        for contest, results in outcomes
                        for result in results for trial in result.trials)


def main(problems: list[str]) -> None:
    if unknown := [name for name in problems if name not in CONTESTS]:
        sys.exit(f"there is no problem '{unknown[0]}'; the problems are {', '.join(CONTESTS)}")
    outcomes = [(CONTESTS[name], hold(CONTESTS[name])) for name in problems or CONTESTS]
    stem = common.ROOT / "build" / "_".join(["accuracy", *problems])
    stem.parent.mkdir(exist_ok=True)
    write_table(outcomes, stem.with_suffix(".csv"))
    picture.draw(outcomes, stem.with_suffix(".png"))
    print(f"\nThe plot is {stem}.png, and every run is in {stem}.csv.")


if __name__ == "__main__":
    main(sys.argv[1:])
