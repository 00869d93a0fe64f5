"""The mycelium, through the real program."""

import numpy as np
import pytest
from numpy.linalg import norm

import plain_mycelium
from contracts import assert_identical, check_opens_in_paraview, check_rank_counts, check_resume
from harness import INPUTS, error_of, plot, run, sets
from morphogen import Run
from morphogen.plots import mycelium as figures
from mycelium_runs import ensemble, moves_of, rows_of, write_input

FIG_11 = "mycelium/fig11.toml"
# Both stages, with the direct sum at first and the tree code later.
MIXED = sets("stage[1].steps=20", "field.tree_above=60", "output.every=40", "measure.every=25",
             "stage[1].jitter=0.01")
REPLICATES = 4
# Mean and sd of tips and of length / 1000, then b/a and c/a, in 20 runs of our prototype.
PROTOTYPE = {
    "boletus": (1442, 110, 49.0, 4.8, 0.90, 0.80),
    "amanita": (1659, 64, 59.7, 3.1, 0.96, 0.88),
    "tricholoma": (555, 13, 34.4, 1.2, 0.92, 0.87),
    "fig10": (982, 9, 61.8, 0.8, 0.94, 0.92),
    "fig10_tuned": (644, 8, 32.1, 0.6, 0.55, 0.49),
    "fig11": (437, 38, 8.5, 0.6, 0.87, 0.76),
    "fig12": (5824, 130, 151, 2, 0.97, 0.95),
    "fig12_tuned": (1169, 33, 66.5, 1.0, 0.94, 0.91),
    "fig13": (3490, 74, 135, 5, 0.96, 0.94),
    "fig13_tuned": (1975, 140, 71, 5, 0.89, 0.77),
    "fig14": (3027, 97, 54.3, 2.2, 0.94, 0.78),
    "fig14_tuned": (2451, 130, 53.9, 4.7, 0.97, 0.07),
    "fig15": (1206, 8, 383, 2, 0.96, 0.83),
    "fig15_tuned": (151, 3, 46.3, 0.1, 0.04, 0.03),
}
# The sd of b/a and of c/a among 20 colonies of this program; the prototype's were not kept.
RATIO_SD = {
    "boletus": (0.037, 0.051), "amanita": (0.015, 0.037), "tricholoma": (0.016, 0.017),
    "fig10": (0.014, 0.008), "fig10_tuned": (0.010, 0.020), "fig11": (0.058, 0.071),
    "fig12": (0.011, 0.015), "fig12_tuned": (0.023, 0.025), "fig13": (0.012, 0.011),
    "fig13_tuned": (0.073, 0.074), "fig14": (0.007, 0.018), "fig14_tuned": (0.006, 0.001),
    "fig15": (0.008, 0.012), "fig15_tuned": (0.002, 0.003),
}
RATIO_ROUNDING = 0.005
# For the few cases that scatter so much that four standard errors would say little.
LARGEST_RATIO_ERROR = 0.12
# Filaments, legs and stalks: "few" is what sets these apart from an urchin.
ARMS = {"fig11": (5, 25), "fig12": (70, 140), "fig12_tuned": (5, 25), "fig13_tuned": (5, 25)}


@pytest.mark.parametrize("case", PROTOTYPE)
def test_ensembles_agree_with_our_prototype(case, tmp_path):
    tips, tips_sd, length, length_sd, *ratios = PROTOTYPE[case]
    result = ensemble(f"mycelium/{case}.toml", tmp_path, REPLICATES, "--keep", int(case in ARMS))
    found = result.members
    four_errors = 4 * np.sqrt(1 / REPLICATES + 1 / 20)
    assert found["tips"].mean() == pytest.approx(tips, abs=four_errors * tips_sd)
    assert found["length"].mean() / 1000 == pytest.approx(length, abs=four_errors * length_sd)
    for axis, ratio, sd in zip("bc", ratios, RATIO_SD[case]):
        allowed = min(four_errors * sd + RATIO_ROUNDING, LARGEST_RATIO_ERROR)
        mean = np.mean(found[f"gyration_{axis}"] / found["gyration_a"])
        assert mean == pytest.approx(ratio, abs=allowed), f"{axis}/a"
    if case in ARMS:
        assert ARMS[case][0] <= plain_mycelium.arms(result.kept[0].frames[-1]) <= ARMS[case][1]


@pytest.mark.parametrize("limits", [
    {"branch_below_neighbours": 5, "grow_below_neighbours": 9},
    {"branch_below_field": 2.3, "grow_below_field": 2.9},
    {"branch_below_field": 2.3, "branch_below_age": 3, "grow_below_age": 6},
    {"branch_below_field": 2.3, "branch_below_length": 3.3, "grow_below_length": 5.2},
], ids=lambda limits: list(limits)[-1])
def test_every_segment_is_where_plain_numpy_puts_it(limits, tmp_path):
    random = np.random.default_rng(1)
    starts = [{"position": random.normal(0, 3, 3).tolist(),
               "direction": random.normal(0, 1, 3).tolist()} for _ in range(5)]
    common = {"branch_probability": 1, "branch_angle": 180, **limits}
    stages = [{"steps": 9, "speed": 1, "persistence": 0.6, "neighbour_radius": 2.7, **common},
              {"steps": 7, "speed": 0.7, "persistence": 0.3, "neighbour_radius": 1.9, **common}]
    frame = run(write_input(tmp_path, start=starts, stage=stages), tmp_path / "out").frames[-1]
    born = frame.fields["birth_step"]
    found = rows_of(frame)
    np.testing.assert_allclose(found, plain_mycelium.grow(starts, stages), rtol=0, atol=1e-7)
    np.testing.assert_array_equal(frame.fields["stage"], 1 + (born > 9))
    for limit in limits:  # each must have made a difference
        loosened = [{**stage, limit: 1.3 * stage[limit]} for stage in stages]
        assert len(plain_mycelium.grow(starts, loosened)) != len(found)


def test_without_limits_growth_is_exponential(tmp_path):
    chance, speed, steps, replicates = 0.2, 1.5, 30, 1000
    case = write_input(
        tmp_path, stage=[{"steps": steps, "speed": speed, "branch_probability": chance}])
    found = ensemble(case, tmp_path / "out", replicates).members
    expected = (1 + chance) ** steps
    sd = np.sqrt((1 - chance) / (1 + chance) * expected * (expected - 1))  # Galton and Watson
    assert found["tips"].mean() == pytest.approx(expected, abs=4 * sd / np.sqrt(replicates))
    assert found["length"].sum() / found["tips"].sum() == pytest.approx(speed / chance, rel=0.015)
    np.testing.assert_allclose(found["growth_unit"], found["length"] / found["tips"])
    rate = np.average(found["specific_growth_rate"], weights=found["length"])
    assert rate == pytest.approx(np.log(1 + chance), rel=0.015)


def test_branches_point_anywhere_alike(tmp_path):
    case = write_input(tmp_path, stage=[{"steps": 14, "branch_probability": 1}])
    frame = run(case, tmp_path / "out").frames[-1]
    headings = moves_of(frame)[frame.fields["birth_step"] == 14]
    assert len(headings) == 2**13
    for component in headings.T:  # each is uniform, as Archimedes showed
        np.testing.assert_allclose(np.histogram(component, 4, (-1, 1))[0], 2**11, rtol=0.08)


def test_without_persistence_a_start_along_x_stays_a_line(tmp_path):
    result = run("mycelium/fig15_tuned.toml", tmp_path, *sets("stage[1].jitter=0"))
    assert not result.frames[-1].points[:, 1:].any()
    assert result.observables["tips"] == 88  # as in our prototype
    assert result.observables["box_dimension"] == pytest.approx(1, abs=0.02)


def test_a_colony_on_a_plate_is_a_disc(tmp_path):
    result = run("mycelium/plate.toml", tmp_path,
                 *sets("stage[0].jitter=0.05", "field.tree_above=500"))
    assert not result.frames[-1].points[:, 2].any()
    assert result.observables["gyration_b"] > 0.9 * result.observables["gyration_a"]
    assert result.observables["box_dimension"] == result.observables["box_dimension_xy"] > 1.8
    plot(tmp_path, "--kind", "density")


@pytest.mark.parametrize("plate", ["true", "false"])
def test_hutchinsons_speeds_and_angles(plate, tmp_path):
    frame = run("mycelium/hutchinson.toml", tmp_path, *sets(f"plate={plate}")).frames[-1]
    moves, follows = moves_of(frame)[3:], frame.cells[3:, 0]
    speeds = norm(moves, axis=1)
    assert [speeds.mean(), speeds.std()] == pytest.approx([1, np.sqrt(np.pi / 2 - 1)], rel=0.02)
    later, before = moves[follows >= 3], moves[follows[follows >= 3] - 3]
    normals = np.cross(before, later)
    turns = np.degrees(np.arctan2(norm(normals, axis=1), (before * later).sum(axis=1)))
    branched = turns > 0.01
    assert [turns[branched].mean(), turns[branched].std()] == pytest.approx([60, 15], abs=1.5)
    assert np.mean(normals[branched, 2] > 0) == pytest.approx(0.5, abs=0.05)


def test_a_frame_holds_the_colony_that_was_measured(tmp_path):
    result = run(FIG_11, tmp_path, *sets("start[0].position=[1e6,-2e6,5]"))
    frame, measured = result.frames[-1], result.observables
    assert len(result.frames) == 2
    assert len(frame.cells) == len(frame.points) == 1 + result.series["growing_tips"].sum()
    assert norm(moves_of(frame), axis=1).sum() == pytest.approx(measured["length"])
    np.testing.assert_array_equal(frame.fields["order"], plain_mycelium.strahler_orders(frame))
    np.testing.assert_allclose([measured[f"gyration_{axis}"] for axis in "abc"],
                               plain_mycelium.gyration_axes(frame), rtol=1e-8)
    assert np.isfinite(result.series["branching_ratio"]).nonzero()[0].tolist() == [200]


def test_figures(tmp_path, monkeypatch):
    frame = run("mycelium/tricholoma.toml", tmp_path).frames[-1]
    for arguments in ([], ["--kind", "slice", "--field", "order"], ["--frame", 0]):
        plot(tmp_path, *arguments)
    monkeypatch.setattr(figures, "MOST_LINES", 100)
    plot(tmp_path)
    edges, density = figures.radial_profile(figures.Hyphae.of(frame), 3)
    assert density @ np.diff(4 / 3 * np.pi * edges**3) == pytest.approx(len(frame.cells) - 1)


def test_rank_count_changes_nothing(tmp_path):
    """At first there are more ranks than tips."""
    result = check_rank_counts(FIG_11, tmp_path, *MIXED)
    assert np.isfinite(result.series["box_dimension"]).nonzero()[0].tolist() == [
        0, 25, 50, 75, 100, 120]


def test_resume_changes_nothing(tmp_path):
    check_resume(FIG_11, tmp_path, *MIXED, stop_after=53)


def test_a_colony_that_is_cut_into_cells_resumes_on_other_ranks(tmp_path):
    """It doubles in each step, and is large enough to be cut in the last."""
    case = write_input(tmp_path, stage=[{"steps": 18, "branch_probability": 1, "persistence": 0.5}])
    room = sets("max_tips=3e5")
    whole = run(case, tmp_path / "whole", *room)
    run(case, tmp_path / "legs", *room, "--stop-after", 17, ranks=2, expect=75)
    assert_identical(whole, run(case, tmp_path / "legs", *room, "--resume", ranks=3))


def test_frames_open_in_paraview(tmp_path):
    check_opens_in_paraview(run(FIG_11, tmp_path, *MIXED, ranks=2))


@pytest.mark.parametrize("limit", ["max_tips", "max_segments"])
def test_a_colony_that_outgrows_its_limit_is_kept(limit, tmp_path):
    case = write_input(tmp_path, stage=[{"steps": 12, "branch_probability": 1}])
    out = tmp_path / "out"
    message = error_of("run", case, "--out", out, *sets(f"{limit}=1000", "checkpoint.every=4"),
                       ranks=2, expect=1)
    assert f"{limit} (1000)" in message and "step 10" in message
    result = Run(out)
    assert (result.status, result.observables["tips"]) == ("failed", 2**9)
    assert (result.frames[-1].step, len(result.frames[-1].cells)) == (9, 2**9)
    assert result.observables["branching_ratio"] > 1
    assert run(case, out, "--resume").observables["tips"] == 2**12


@pytest.mark.parametrize("changes, phrases", [
    (["stage[1].persistence=1.5"], ["stage[1].persistence"]),
    (["start[0].position=[1,2]"], ["start[0].position", "three numbers"]),
    (["plate=true", "start[0].direction=[1,0,1]"], ["start[0].direction", "z = 0"]),
    (["stage[0].branch_angle_sd=5"], ["branch_angle_sd", "needs branch_angle"]),
    (["max_tips=5e8", "max_segments=1e9"], ["max_", "memory"]),
])
def test_bad_input_is_refused_by_key(changes, phrases, tmp_path):
    message = error_of("run", INPUTS / FIG_11, "--out", tmp_path, *sets(*changes))
    assert all(phrase in message for phrase in phrases)


def test_the_million_tip_input_starts(tmp_path):
    result = run("mycelium/million.toml", tmp_path, "--stop-after", 50, expect=75)
    assert result.observables["tips"] > 500
