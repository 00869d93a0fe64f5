"""The file history.h5, which a run on a straight line writes without being asked."""

import h5py
import numpy as np
import pytest
from pytest import approx

from cases import fixed_steps
from contracts import SMALL_CASES
from harness import error_of, run, sets, solve, write_input
from morphogen import OutputError, Run

# On a line that stretches, a straight profile stays straight: u = (2 + x/(1 + t)) / (1 + t).
STRETCHED = """
mesh.cells = 50
species.u = {rate = 0, diffusion = 0, initial = "2 + x"}
species.clock = {rate = 1, initial = 0}
growth = {scale = "1 + t", tissue = "stretching"}
time.end = 1
"""
STEPS_1001 = fixed_steps(1 / 1001)


def contents(result):
    with h5py.File(result.path / "history.h5") as file:
        return {name: file[name][()].tobytes()
                for name in ("steps", "times", "ends", "fields/u", "fields/clock")}


def test_it_follows_the_ends_and_is_thinned(tmp_path):
    result = solve(tmp_path, STRETCHED, *STEPS_1001)
    history = result.history
    assert len(result.frames) == 2 and history.steps.tolist() == [*range(0, 1001, 4), 1001]
    assert history.times.tolist() == result.series["time"][history.steps].tolist()
    scale = 1 + history.times[:, np.newaxis]
    assert history.positions == approx(scale * np.linspace(-1, 1, 256))
    assert history.fields["u"] == approx((2 + history.positions / scale) / scale, rel=2e-3)
    assert history.fields["clock"][-1, 0] == result.frames[-1].fields["clock"][0] > 0


def test_it_is_the_same_after_a_stop_and_with_frames(tmp_path):
    path, changes = write_input(tmp_path, STRETCHED), sets(*STEPS_1001)
    whole = run(path, tmp_path / "whole", *changes, *sets("output.every=50"))
    stopped = run(path, tmp_path / "legs", *changes, "--stop-after", 301, expect=75)
    assert stopped.history.steps.tolist() == list(range(0, 301, 2))
    assert contents(run(path, tmp_path / "legs", *changes, "--resume")) == contents(whole)


@pytest.mark.parametrize("changes", [
    [], ["mesh.periodic=true"], ["growth={rate='u/2'}"]],
                         ids=["prescribed", "periodic", "remeshed"])
def test_it_does_not_depend_on_the_ranks(changes, tmp_path):
    one, three = (solve(tmp_path / str(ranks), STRETCHED, *fixed_steps(0.01), *changes,
                        ranks=ranks).history for ranks in (1, 3))
    assert one.steps.tolist() == three.steps.tolist()
    assert one.positions == approx(three.positions, abs=1e-9)
    assert one.fields["u"] == approx(three.fields["u"], abs=1e-9)


def test_a_checkpoint_without_it_resumes(tmp_path):
    path = write_input(tmp_path, STRETCHED)
    stopped = run(path, tmp_path / "out", "--stop-after", 5, expect=75)
    (stopped.path / "history.h5").unlink()
    with h5py.File(next((stopped.path / "checkpoints").glob("*.h5")), "r+") as file:
        for name in [name for name in file["recorder"] if name.startswith("history")]:
            del file["recorder"][name]
    resumed = run(path, tmp_path / "out", "--resume")
    assert resumed.status == "finished" and resumed.history is None


def test_a_line_that_bends_loses_it(tmp_path):
    path = write_input(tmp_path, STRETCHED)
    changes = sets("growth={y='x^2*max(0, t - 0.5)^2'}")
    assert run(path, tmp_path / "out", *changes, "--stop-after", 5, expect=75).history
    assert run(path, tmp_path / "out", *changes, "--resume").history is None


@pytest.mark.parametrize("mesh", ["{shape='disc', cells=4}", "{cells=50000}"])
def test_overwrite_removes_it_and_other_meshes_have_none(mesh, tmp_path):
    assert solve(tmp_path, STRETCHED).history
    assert solve(tmp_path, STRETCHED, f"mesh={mesh}", *fixed_steps(0.5)).history is None


@pytest.mark.parametrize("model", ["hydroid", "micrasterias", "mycelium"])
def test_other_models_that_are_made_of_segments_have_none(model, tmp_path):
    name, changes, _ = SMALL_CASES[model]
    assert run(name, tmp_path, *sets(*changes), "--stop-after", 1, expect=75).history is None


def test_a_users_file_of_that_name_is_not_replaced(tmp_path):
    result = solve(tmp_path, STRETCHED, "mesh={shape='disc', cells=4}")
    (result.path / "history.h5").write_text("mine")
    message = error_of("run", tmp_path / "in.toml", "--out", result.path, "--overwrite")
    assert "history.h5" in message
    assert (result.path / "history.h5").read_text() == "mine"


def test_a_newer_format_is_refused(tmp_path):
    result = solve(tmp_path, STRETCHED)
    with h5py.File(result.path / "history.h5", "r+") as file:
        assert file.attrs["format"] == 1
        file.attrs["format"] = 2
    with pytest.raises(OutputError, match="needs a newer morphogen"):
        Run(result.path).history
