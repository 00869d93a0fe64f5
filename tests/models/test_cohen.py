"""Cohen's branching patterns."""

import numpy as np
import pytest

from contracts import check_rank_counts, check_resume
from harness import INPUTS, morphogen, plot, run, sets
from morphogen import Ensemble

ROUND = "cohen/round.toml"


def test_a_lone_hypha_stops_where_the_sum_of_inverse_squares_says(tmp_path):
    lone = ["branching.probability=0", "steps=200"]
    stopped = run(ROUND, tmp_path / "a", *sets(*lone, "grow_below_density=1.6")).observables
    nodes = np.argmax(np.cumsum(1 / np.arange(1, 100)**2) >= 1.6) + 1
    assert (stopped["length"], stopped["tips"], stopped["live_tips"]) == (nodes - 1, 1, 0)
    endless = run(ROUND, tmp_path / "b", *sets(*lone, "grow_below_density=1.645"))  # above pi^2/6
    # Its first step is at random, since all directions tie. From then on it runs straight.
    assert np.linalg.norm(endless.frames[-1].points[-1]) == pytest.approx(200, abs=1e-9)


def test_every_node_follows_the_rule_as_a_plain_sum_gives_it(tmp_path):
    frame = run("cohen/tree.toml", tmp_path, *sets("steps=40")).frames[-1]
    places, born = frame.points[:, 0] + 1j * frame.points[:, 1], frame.fields["birth_step"]
    parents = np.concatenate([[0], frame.cells[:, 0]])
    headings = np.concatenate([[1j], places[1:] - places[parents[1:]]])
    ages = born - born[parents]
    assert (ages > 1).sum() > 5 and not (ages == 2).any() and np.bincount(parents[1:]).max() == 2
    for node, parent in list(enumerate(parents))[1:]:
        directions = headings[parent] * np.exp(1j * np.radians(np.arange(0, 360, 10)))
        gaps = abs(places[parent] + directions[:, None] - places[born < born[node]])
        density = (1 / np.maximum(gaps**2, 1e-12)).sum(axis=1)
        persistence, limit = (0.7, 8) if ages[node] == 1 else (0.5, 6)
        cost = density - 2 * directions.imag
        blends = (persistence * headings[parent]
                  + (1 - persistence) * directions[cost < cost.min() + 1e-8])
        assert density.min() < limit
        assert abs(blends / abs(blends) - headings[node]).min() < 1e-9


# The means and standard deviations of 40 runs of our prototype.
@pytest.mark.parametrize("name, expected", [
    ("straight", {"length": (1800, 260), "tips": (88, 10), "roundness": (0.81, 0.06)}),
    ("round", {"length": (1960, 210), "tips": (93, 7), "roundness": (0.91, 0.04)}),
    ("tree", {"length": (808, 66), "tips": (32, 3), "mean_y": (28.5, 0.9)}),
])
def test_the_three_forms_have_the_prototypes_statistics(tmp_path, name, expected):
    morphogen("ensemble", INPUTS / f"cohen/{name}.toml", "--out", tmp_path, "--replicates", 10)
    for observable, (mean, deviation) in expected.items():
        error = deviation * np.sqrt(1 / 10 + 1 / 40)
        assert Ensemble(tmp_path).members[observable].mean() == pytest.approx(mean, abs=4 * error)


def test_ranks_and_resuming_change_nothing(tmp_path):
    short = sets("steps=30")
    check_rank_counts(ROUND, tmp_path, *short, counts=(2, 4))
    check_resume(ROUND, tmp_path, *short, stop_after=11)
    plot(tmp_path / "1")


def test_a_pattern_that_outgrows_its_limit_stops_and_is_kept(tmp_path):
    result = run(ROUND, tmp_path, *sets("max_nodes=50"), expect=1)
    assert "max_nodes" in result.summary["reason"] and 20 < len(result.frames[-1].points) <= 50
    plot(tmp_path, "--frame", 0)
