"""Ulam's rule, through the real program."""

import numpy as np

from contracts import assert_same_frame, check_rank_counts, check_resume
from harness import INPUTS, error_of, plot, run, sets

FIG_6 = "ulam/fig6.toml"


def test_growth_follows_the_closed_form(tmp_path):
    result = run(FIG_6, tmp_path, *sets("steps=130"))
    added = [1] + [4 * 3 ** (bin(step).count("1") - 1) for step in range(1, 131)]
    np.testing.assert_array_equal(result.series["sites"], np.cumsum(added))
    born = result.frames[-1].fields["generation"]
    np.testing.assert_array_equal(np.bincount(born.ravel())[1:], added)
    np.testing.assert_array_equal(born, np.rot90(born))


def test_rank_count_changes_nothing(tmp_path):
    assert check_rank_counts(FIG_6, tmp_path).observables["sites"] == 489
    plot(tmp_path / "1")


def test_more_ranks_than_sites(tmp_path):
    assert run(FIG_6, tmp_path, *sets("steps=0"), ranks=3).frames[-1].fields["generation"] == [[1]]


def test_resume_changes_nothing(tmp_path):
    check_resume(FIG_6, tmp_path, stop_after=7)


def test_resume_can_raise_the_steps(tmp_path):
    whole = run(FIG_6, tmp_path / "whole")
    run(FIG_6, tmp_path / "legs", *sets("steps=2"))
    # On three ranks, the stored lattice lies wholly in the middle one's piece.
    run(FIG_6, tmp_path / "legs", "--resume", *sets("steps=15"), ranks=3)
    extended = run(FIG_6, tmp_path / "legs", "--resume", ranks=4)
    np.testing.assert_array_equal(extended.series["sites"], whole.series["sites"])
    assert_same_frame(extended.frames[-1], whole.frames[-1])
    assert tuple(extended.frames[-1].origin) == (-22, -22)


def test_a_lattice_beyond_memory_is_refused(tmp_path):
    message = error_of("run", INPUTS / FIG_6, "--out", tmp_path, *sets("steps=1e6"))
    assert "steps" in message and "memory" in message
