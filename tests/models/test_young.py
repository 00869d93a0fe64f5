"""Young's automaton, through the real program."""

import numpy as np
import pytest

from contracts import check_rank_counts, check_resume
from harness import plot, run, sets


@pytest.mark.parametrize("name, pattern_class", [("spots", 2), ("stripes", 3), ("asynchronous", 2)])
def test_inputs_give_their_pattern(name, pattern_class, tmp_path):
    result = run(f"zebra/{name}.toml", tmp_path)
    assert result.observables["pattern_class"] == pattern_class
    assert result.observables["fitness"] > 2200
    plot(tmp_path)


def test_each_frame_follows_from_the_last(tmp_path):
    result = run("zebra/stripes.toml", tmp_path, *sets("lattice.size=[70, 31]"), ranks=4)
    states = [frame.fields["state"].astype(int) for frame in result.frames]
    assert states[0].shape == (31, 70) and len(states) == 6
    distance = np.hypot(*np.mgrid[-6:7, -6:7])
    weights = np.select([distance <= 2.30, distance <= 6.01], [100, -20])
    for before, after in zip(states, states[1:]):
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(before, 6), (13, 13))
        np.testing.assert_array_equal(after, (windows * weights).sum(axis=(2, 3)) + before > 0)


def test_an_elliptical_neighbourhood_gives_parallel_stripes(tmp_path):
    skin = run("zebra/parallel_stripes.toml", tmp_path).frames[-1].fields["state"]
    across, along = ((skin != np.roll(skin, 1, axis)).sum() for axis in (1, 0))
    assert 0.3 < skin.mean() < 0.7 and across > 8 * along
    plot(tmp_path, "--kind", "development")


def test_the_large_input_runs(tmp_path):
    result = run("zebra/large.toml", tmp_path, ranks=2)
    assert result.observables["black_percent"] == 100 * result.frames[-1].fields["state"].mean()


@pytest.mark.parametrize("assignments", [
    ["lattice.size=[150, 131]", "lattice.boundary=periodic", "steps=12"],
    ["lattice.size=[3, 1]", "update.noise=0.3"],
])
def test_rank_count_changes_nothing(assignments, tmp_path):
    check_rank_counts("zebra/asynchronous.toml", tmp_path, *sets(*assignments))


@pytest.mark.parametrize("name", ["asynchronous", "spots"])
def test_resume_changes_nothing(name, tmp_path):
    check_resume(f"zebra/{name}.toml", tmp_path, *sets("steps=20", "output.every=5"), stop_after=7)
