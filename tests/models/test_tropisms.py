"""The mycelium's tropisms, and the variants after Indermitte and others."""

import numpy as np
import pytest
from numpy.linalg import norm

import plain_mycelium
from contracts import assert_same_frame, check_rank_counts, check_resume
from harness import INPUTS, error_of, plot, run, sets
from morphogen.plots import draw
from morphogen.plots import mycelium as figures
from mycelium_runs import ensemble, moves_of, rows_of, write_input

REPLICATES = 10
# Against means of 40 runs of our prototype.
FOUR_ERRORS = 4 * np.sqrt(1 / REPLICATES + 1 / 40)
TROPISMS = {
    "gravity": {"strength": 0.3, "angle": 70},
    "plane": {"strength": 0.4, "depth": 3},
    "substrate": [{"strength": 0.5, "position": [4, 1, 0], "radius": 4},
                  {"strength": -0.3, "position": [-3, 0, 2], "radius": 2}],
    "attraction": 0.2, "parallel": 0.3, "sideways": 0.25, "branch_speed": 0.8,
}
MIXED = {
    "in_space": ("mycelium/mushroom.toml", sets(
        "field.tree_above=60", "stage[1].parallel=0.2", "stage[1].sideways=0.1",
        "stage[1].attraction=0.1", "stage[2].branch_speed=0.9", "stage[2].parallel=0.1")),
    "on_a_plate": ("mycelium/indermitte_ranks.toml", sets("stage[0].steps=150")),
}


def random_starts(count, spread, axes=(1, 1, 1)):
    random = np.random.default_rng(1)
    return [{"position": (random.normal(0, spread, 3) * axes).tolist(),
             "direction": (random.normal(0, 1, 3) * axes).tolist()} for _ in range(count)]


def last_frame(folder, *changes, **tables):
    return run(write_input(folder, **tables), folder / "out", *sets(*changes)).frames[-1]


def colonies(case, folder):
    result = ensemble(f"mycelium/{case}.toml", folder, REPLICATES, "--keep", REPLICATES)
    return result.members, [member.frames[-1] for member in result.kept.values()]


def tips_at(frame, step):
    """The places and headings of the tips that moved in that step."""
    moved = frame.fields["birth_step"] == step
    return frame.points[moved], plain_mycelium.unit(moves_of(frame)[moved])


def assert_as_prototype(values, mean, sd):
    assert np.mean(values) == pytest.approx(mean, abs=FOUR_ERRORS * sd)


@pytest.mark.parametrize("names", [*([name] for name in TROPISMS), list(TROPISMS)], ids="+".join)
def test_every_segment_is_where_plain_numpy_puts_it(names, tmp_path):
    starts = random_starts(5, 3)
    plain = {"steps": 6, "speed": 1, "persistence": 0.7, "neighbour_radius": 1,
             "branch_probability": 1, "branch_angle": 180, "branch_below_field": 2.3}
    stages = [plain, {**plain, "alignment_radius": 4.1, **{name: TROPISMS[name] for name in names}}]
    found = rows_of(last_frame(tmp_path, start=starts, stage=stages))
    np.testing.assert_allclose(found, plain_mycelium.grow(starts, stages), rtol=0, atol=1e-7)
    assert norm(found[-1] - plain_mycelium.grow(starts, [plain, plain])[-1]) > 0.01


def test_gravity_halves_a_lone_tips_error_in_each_step(tmp_path):
    stage = {"steps": 8, "branch_probability": 0, "gravity": {"strength": 1, "angle": 30}}
    moves = moves_of(last_frame(tmp_path, start=[{"direction": [3, 4, 0]}], stage=[stage]))[1:]
    np.testing.assert_allclose(np.degrees(np.arccos(moves[:, 2])), 30 + 60 / 2**np.arange(1, 9))
    np.testing.assert_allclose(moves[:, 1] / moves[:, 0], 4 / 3)


def test_upright_tips_lean_to_all_sides(tmp_path):
    stage = {"steps": 1, "gravity": {"strength": 1, "angle": 90}}
    _, headings = tips_at(
        last_frame(tmp_path, start=400 * [{"direction": [0, 0, 1]}], stage=[stage]), 1)
    np.testing.assert_allclose(headings[:, 2], np.sqrt(0.5))
    assert norm(headings[:, :2].mean(axis=0)) < 0.1


def test_tips_on_one_line_feel_no_sideways_pull_from_rounding(tmp_path):
    starts = [{"position": [at, 2 * at, 3 * at], "direction": [1, 2, 3]} for at in (0.1, 1.3)]
    stage = {"steps": 10, "branch_probability": 0, "sideways": 1}
    moves = moves_of(last_frame(tmp_path, start=starts, stage=[stage]))[2:]
    np.testing.assert_allclose(moves * np.sqrt(14), 20 * [[1, 2, 3]])


def test_a_cone(tmp_path):
    members, frames = colonies("cone", tmp_path)
    assert_as_prototype(members["tips"], 74, 5)
    heights = [plain_mycelium.unit(tips_at(frame, 100)[0])[:, 2] for frame in frames]
    assert_as_prototype([np.degrees(np.arccos(z)).mean() for z in heights], 40.5, 1.6)


def test_a_sheet(tmp_path):
    members, frames = colonies("sheet", tmp_path)
    assert_as_prototype(members["tips"], 76, 7)
    assert_as_prototype([np.sqrt(np.mean(frame.points[:, 2]**2)) for frame in frames], 2.35, 0.24)


def test_a_bait(tmp_path):
    members, frames = colonies("bait", tmp_path)
    assert_as_prototype(members["tips"], 85, 17)
    assert_as_prototype([np.mean(norm(frame.points - [60, 0, 0], axis=1) < 20)
                         for frame in frames], 0.18, 0.06)


def test_cords(tmp_path):
    members, frames = colonies("cords", tmp_path)
    assert_as_prototype(members["tips"], 69, 7)
    gaps, cosines = [], []
    for places, headings in (tips_at(frame, 160) for frame in frames):
        apart = norm(places[:, None] - places, axis=2) + np.diag(len(places) * [np.inf])
        gaps.append(apart.min(axis=1).mean())
        cosines.append((headings * headings[apart.argmin(axis=1)]).sum(axis=1).mean())
    assert_as_prototype(gaps, 1.6, 0.2)
    assert np.mean(cosines) > 0.9


def test_a_mushroom(tmp_path):
    _, frames = colonies("mushroom", tmp_path)
    for step, width, width_sd, height in (120, 5, 2, 114), (150, 25, 3, 121), (180, 44, 4, 113):
        tips = [tips_at(frame, step)[0] for frame in frames]
        assert_as_prototype([norm(places[:, :2].std(axis=0)) for places in tips], width, width_sd)
        assert_as_prototype([places[:, 2].mean() for places in tips], height, 4)


def test_tips_stop_where_plain_numpy_finds_a_hypha_in_the_way(tmp_path):
    starts = random_starts(60, 8, axes=(1, 1, 0))
    stages = [{"steps": 6, "speed": speed, "persistence": 0.9, "neighbour_radius": 1,
               "branch_below_age": 0, "crossing": crossing}
              for speed, crossing in ((1, True), (2.5, False), (0.4, False))]
    found = rows_of(last_frame(tmp_path, "plate=true", start=starts, stage=stages))
    np.testing.assert_allclose(found, plain_mycelium.grow(starts, stages), rtol=0, atol=1e-7)
    assert 60 * 7 < len(found) < 60 * 15


@pytest.mark.parametrize("position, direction, moves", [
    ([2, -4, 0], [0, 1, 0], 10 + 3),  # would pass through a joint of the first
    ([8, 0, 0], [-1, 0, 0], 4 + 3),  # head on
])
def test_hyphae_do_not_slip_through_where_they_only_touch(position, direction, moves, tmp_path):
    starts = [{"direction": [1, 0, 0]}, {"position": position, "direction": direction}]
    stage = {"steps": 10, "branch_probability": 0, "crossing": False}
    assert len(rows_of(last_frame(tmp_path, "plate=true", start=starts, stage=[stage]))) == moves


@pytest.mark.parametrize("variant", ["random", "no_crossing", "inhibitor", "ranks"])
def test_indermittes_variants_are_roundish_and_cross_only_if_they_may(variant, tmp_path):
    members, frames = colonies(f"indermitte_{variant}", tmp_path)
    assert np.mean(members["gyration_b"] / members["gyration_a"]) > 0.7
    hyphae = frames[0].points[frames[0].cells]
    crosses = any(plain_mycelium.crossings(*segment, hyphae) for segment in hyphae)
    assert crosses == (variant == "random")


@pytest.mark.parametrize("case", MIXED)
def test_neither_ranks_nor_resuming_change_anything(case, tmp_path):
    input_file, changes = MIXED[case]
    check_rank_counts(input_file, tmp_path, *changes, counts=(3, 4))
    check_resume(input_file, tmp_path, *changes, stop_after=67)


def test_a_finished_run_can_be_lengthened(tmp_path):
    run("mycelium/cords.toml", tmp_path / "legs", *sets("stage[1].steps=30"))
    assert_same_frame(run("mycelium/cords.toml", tmp_path / "legs", "--resume").frames[-1],
                      run("mycelium/cords.toml", tmp_path / "whole").frames[-1])


def test_the_figure_is_upright_and_shows_the_bait(tmp_path, monkeypatch):
    result = run("mycelium/bait.toml", tmp_path)
    side = draw(result).axes[1]
    assert (side.get_xlabel(), side.get_ylabel()) == ("x", "z")
    assert [(*ball.center, ball.radius) for ball in side.patches] == [(60, 0, 20)]
    plot(tmp_path, "--kind", "slice")
    monkeypatch.setattr(figures, "MOST_LINES", 100)
    plot(tmp_path)


@pytest.mark.parametrize("changes, phrases", [
    (["stage[0].gravity.angle=45"], ["stage[0].gravity.angle", "without a strength"]),
    (["stage[0].substrate=[{radius=5}]"], ["stage[0].substrate[0].radius", "without a strength"]),
    (["plate=true", "stage[0].gravity.strength=1"], ["gravity.strength", "plate = true"]),
    (["plate=true", "stage[0].substrate[0].position=[1,2,3]"], ["position", "z = 0"]),
    (["stage[0].crossing=false"], ["stage[0].crossing", "needs plate = true"]),
    (["stage[0].plane={strength=1, depth=0}"], ["stage[0].plane.depth"]),
    (["stage[0].plane=1"], ["a table, as in [stage.plane]"]),
])
def test_bad_input_is_refused_by_key(changes, phrases, tmp_path):
    message = error_of("run", INPUTS / "mycelium/bait.toml", "--out", tmp_path, *sets(*changes))
    assert all(phrase in message for phrase in phrases)
