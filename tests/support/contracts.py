"""Checks that every model must pass."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import TIMEOUT, run

# An input for each model, and one change to its physics.
SMALL_CASES = {
    "reaction_diffusion": ("ligament/fig16b.toml", ["mesh.cells=100", "time.end=2000"],
                           "kinetics.gamma=61"),
    "young": ("zebra/spots.toml", ["steps=300", "update.share=0.5"], "activator.radius=2"),
    "ulam": ("ulam/fig6.toml", ["steps=150"], "seed=2"),
    "hydroid": ("hydroid/problem5.toml", ["steps=120"], "sexual.threshold=9"),
    "hydroid_network": ("hydroid/network_continuous.toml", ["steps=120"], "sexual.threshold=9"),
    "micrasterias": ("micrasterias/fig7c.toml", [], "chemistry.kp_wing=17"),
    "mycelium": ("mycelium/fig11.toml", [], "stage[1].speed=2"),
    "cohen": ("cohen/round.toml", ["steps=110"], "upward=1"),
    "vesicles": ("vesicles/geotrichum.toml",
                 ["production=3", "time={end=2.5, steps_per_hour=60}", "output={}"],
                 "compartment=5"),
    "hyphoid": ("hyphoid/tip.toml", ["time={end=3, step=0.02}", "output={}"], "speed=2"),
    "micrasterias_3d": ("micrasterias/tube_3d.toml", ["mesh.longest_edge=25", "time.end=500"],
                        "growth.rate=0.005"),
}


def assert_same_frame(first, second, tolerance=0):
    assert first.fields.keys() == second.fields.keys()
    np.testing.assert_array_equal(first.cells, second.cells)
    np.testing.assert_allclose(first.points, second.points, rtol=0, atol=tolerance)
    for kind in ("fields", "tables"):
        for name, values in getattr(first, kind).items():
            np.testing.assert_allclose(
                values, getattr(second, kind)[name], rtol=0, atol=tolerance, err_msg=name)


def assert_identical(first, second):
    """Every row and every frame, bit for bit."""
    for name in ("series.csv", "frames.xmf"):
        assert (first.path / name).read_text() == (second.path / name).read_text()
    assert first.summary["observables"] == second.summary["observables"]
    assert len(first.frames) == len(second.frames) > 1
    for one, other in zip(first.frames, second.frames):
        assert (one.step, one.time) == (other.step, other.time)
        assert_same_frame(one, other)


def assert_agree(first, second, tolerance):
    """Identical if `tolerance` is 0; otherwise the final states are that close."""
    if tolerance == 0:
        assert_identical(first, second)
    else:
        assert_same_frame(first.frames[-1], second.frames[-1], tolerance)


def check_rank_counts(input_file, folder, *arguments, tolerance=0, counts=(2, 3, 4)):
    serial = run(input_file, folder / "1", *arguments)
    for ranks in counts:
        parallel = run(input_file, folder / str(ranks), *arguments, ranks=ranks)
        assert parallel.summary["ranks"] == ranks
        assert_agree(serial, parallel, tolerance)
    return serial


def check_resume(input_file, folder, *arguments, stop_after, tolerance=0):
    """Stopped twice on 2 ranks it must end identical; moved from 3 ranks to 1, close."""
    whole = run(input_file, folder / "whole", *arguments, ranks=2)
    leg = ["--resume", "--stop-after", stop_after, *arguments]
    for _ in range(2):
        assert run(input_file, folder / "same", *leg, ranks=2, expect=75).status == "stopped"
    assert_identical(whole, run(input_file, folder / "same", "--resume", *arguments, ranks=2))

    run(input_file, folder / "other", *leg, ranks=3, expect=75)
    assert_agree(whole, run(input_file, folder / "other", "--resume", *arguments), tolerance)


def check_opens_in_paraview(result):
    """Real ParaView must see the times, extents and values that the frames hold."""
    if shutil.which("pvpython") is None:
        pytest.skip("needs ParaView: ./quickstart install paraview")
    script = Path(__file__).with_name("describe_xdmf.py")
    output = subprocess.run(["pvpython", script, result.path.resolve() / "frames.xmf"],
                            capture_output=True, text=True, check=True, timeout=TIMEOUT).stdout
    seen = json.loads(output.splitlines()[-1])
    assert len(seen) == len(result.frames) > 1
    for view, frame in zip(seen, result.frames):
        assert view["time"] == pytest.approx(frame.time)
        for name in frame.fields.keys() - set(frame.cell_fields):
            assert view["ranges"][name] == [frame.fields[name].min(), frame.fields[name].max()]
        if frame.is_lattice:
            rows, columns = next(iter(frame.fields.values())).shape
            low = np.array([*frame.origin, 0])
            high = low + frame.spacing * np.array([columns - 1, rows - 1, 0])
        else:
            assert (view["points"], view["cells"]) == (len(frame.points), len(frame.cells))
            low, high = frame.points.min(axis=0), frame.points.max(axis=0)
        assert view["bounds"] == pytest.approx(np.column_stack([low, high]).ravel())
