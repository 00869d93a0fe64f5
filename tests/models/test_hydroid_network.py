"""The hydroid colony without a lattice, through the real program."""

import resource

import numpy as np
import pytest

from contracts import check_opens_in_paraview, check_rank_counts, check_resume
from harness import INPUTS, error_of, morphogen, plot, run, sets
from morphogen import Ensemble, Run
from plain_hydroid import BLACK, RED
from plain_network import (TOLERANCE, closest_approach, crossings, distances, edge_lengths,
                           food_on_a_fine_mesh)

FREE, SQUARE, CONTINUOUS, ALL_PATHS, MILLION = (
    f"hydroid/network{name}.toml" for name in ("", "_square", "_continuous", "_all_paths",
                                               "_million"))
STRAIGHT = ["growth.wander=0", "branching.angle_sd=0"]
UNBRANCHED = ["branching.length_per_branch=1e9", "branching.replace_fused=false"]


def grown(input_file, folder, *changes, **options):
    return run(input_file, folder, *sets("output.every=0", *changes), **options)


def replicates(input_file, folder, count, *changes):
    morphogen("ensemble", INPUTS / input_file, "--out", folder, "--replicates", count,
              *sets("output.series_every=0", *changes))
    return Ensemble(folder)


def test_a_lone_stolon_grows_as_reckoned_by_hand(tmp_path):
    result = grown(FREE, tmp_path, "growth.rule=continuous", *STRAIGHT, *UNBRANCHED)
    assert result.series["stolon_length"][[14, 15, 20, 25, 34]] / 4 == pytest.approx(
        [2.8, 3, 5, 6.4, 9.4])
    frame = result.frames[-1]
    radii = np.linalg.norm(frame.points[frame.fields["zooid"] == BLACK], axis=1)
    assert np.sort(radii) == pytest.approx([0] + [3] * 4 + [6] * 4 + [9] * 4)


@pytest.mark.parametrize("increment", [0.3, 12])
def test_a_tip_that_is_sure_to_grow_moves_one_increment(increment, tmp_path):
    result = grown(FREE, tmp_path, f"growth.increment={increment}", "growth.saturation=1",
                   "steps=5", *STRAIGHT, *UNBRANCHED)
    assert result.observables["radius"] == pytest.approx(5 * increment)


def test_the_heading_wanders_by_the_root_of_the_length(tmp_path):
    frame = grown(FREE, tmp_path, "growth.rule=continuous", "growth.wander=2", "start.tips=1",
                  "steps=1500", "output.series_every=0", *UNBRANCHED).frames[-1]
    moves = np.diff(frame.points[:, 0] + 1j * frame.points[:, 1])
    turns = np.angle(moves[1:] / moves[:-1], deg=True) / np.sqrt(np.abs(moves[1:]))
    assert len(turns) == 1499
    assert turns.std() == pytest.approx(2, rel=4 / np.sqrt(2 * len(turns)))


def test_the_search_for_crossings_finds_each_kind():
    points = np.array([[0, 0], [2, 0], [1, -1], [1, 1], [1, 0], [3, 0]], float)
    for second, expected in (([2, 3], 1), ([4, 3], 1), ([4, 5], 1), ([0, 4], 1), ([1, 0], 1),
                             ([1, 5], 0), ([1, 3], 0)):
        assert len(crossings(points, np.array([[0, 1], second]))) == expected


@pytest.mark.parametrize("rule", ["chance", "continuous"])
@pytest.mark.parametrize("changes", [
    [],
    *([*STRAIGHT, f"branching.angle={angle}", "start.tips=6", "start.angle=17"]
      for angle in (0, 1, 45, 60, 90, 120, 179, 180)),
    [*STRAIGHT, "start.tips=3", "branching.angle=60"],
    [*STRAIGHT, "steps=40"],
    # Near misses of the size of the tolerance.
    ["growth.wander=3e-5", "branching.angle_sd=3e-5"],
    ["growth.wander=1e-4", "branching.angle_sd=0", "branching.angle=180", "start.tips=12"],
    ["growth.wander=90", "branching.angle_sd=180", "start.tips=12", "growth.increment=1.5"],
], ids=" ".join)
def test_stolons_never_cross_and_each_fusion_closes_a_loop(changes, rule, tmp_path):
    result = grown(FREE, tmp_path, f"growth.rule={rule}", "steps=28", "output.series_every=0",
                   *changes)
    frame, found = result.frames[-1], result.observables
    assert len(frame.cells) > 30
    assert crossings(frame.points, frame.cells) == []
    assert closest_approach(frame) > 0.99e-9  # an overlap could hide in rounding
    assert len(frame.cells) - len(frame.points) + 1 == found["loops"] == found["fusions"]
    assert edge_lengths(frame).max() <= 1 + 3 * TOLERANCE


def test_turning_the_first_tips_turns_the_colony(tmp_path):
    upright = grown(SQUARE, tmp_path / "upright").frames[-1]
    turned = grown(SQUARE, tmp_path / "turned", f"start.angle={np.degrees(0.5)}").frames[-1]
    np.testing.assert_array_equal(turned.cells, upright.cells)
    np.testing.assert_array_equal(turned.fields["zooid"], upright.fields["zooid"])
    np.testing.assert_allclose(upright.points, upright.points.round(), atol=1e-12)
    np.testing.assert_allclose(turned.points @ [1, 1j, 0],
                               upright.points @ [1, 1j, 0] * np.exp(0.5j), atol=1e-12)


def lengths_earned(frame, supply, to_hydranths):
    """By a tip at each node."""
    count = (to_hydranths <= 5 + TOLERANCE).sum(axis=1)
    if supply == "count":
        return np.minimum(count / 5, 1)
    food = (frame.fields["food"] if supply == "all_paths"
            else ((to_hydranths <= 10 + TOLERANCE) / (to_hydranths + 1)).sum(axis=1))
    return 0.8 * to_hydranths.shape[1] * food / (food @ frame.fields["tips"])


@pytest.mark.parametrize("supply", ["count", "nutrient", "all_paths"])
def test_tips_grow_and_mark_what_plain_distances_say(supply, tmp_path):
    result = run(ALL_PATHS, tmp_path, *sets(f"growth.supply={supply}", "growth.wander=0",
                                            "sexual.threshold=5"))
    # The largest colonies whose distances are quickly found.
    for step in np.flatnonzero(result.series["edges"][:-1] < 450)[-3:].tolist():
        before, after = result.frames[step], result.frames[step + 1]
        to_hydranths = distances(before)[:, before.fields["zooid"] == BLACK]
        has_tip = before.fields["tips"] > 0
        crowded = has_tip & ((to_hydranths <= 5 + TOLERANCE).sum(axis=1) >= 5)
        np.testing.assert_array_equal(after.fields["red_point"][:len(crowded)],
                                      before.fields["red_point"] | crowded)

        moved = np.linalg.norm(before.points[has_tip, None]
                               - after.points[after.fields["tips"] > 0], axis=2)
        earned = lengths_earned(before, supply, to_hydranths)[has_tip]
        as_earned = (np.abs(moved - earned[:, None]) < 1e-9).any(axis=1)
        assert (~as_earned).sum() <= np.diff(result.series["dead_tips"])[step] < as_earned.sum()
    assert crowded.any()


def test_food_is_the_limit_of_finite_differences(tmp_path):
    result = grown(ALL_PATHS, tmp_path, "steps=20", "growth.rule=chance")
    frame = result.frames[-1]
    coarse, fine = (np.abs(food_on_a_fine_mesh(frame, 3, parts) / frame.fields["food"] - 1).max()
                    for parts in (2, 4))
    assert result.observables["loops"] > 0
    assert fine < 0.01 and coarse / fine == pytest.approx(4, rel=0.05)


def test_observables_describe_the_frame(tmp_path):
    result = run(CONTINUOUS, tmp_path, *sets("steps=36"))
    frame, found = result.frames[-1], result.observables
    kinds, radii = frame.fields["zooid"], np.linalg.norm(frame.points, axis=1)
    between = distances(frame)[np.ix_(kinds > 0, kinds > 0)]
    np.fill_diagonal(between, np.inf)
    edges = np.subtract(*frame.points[frame.cells.T]) @ [1, 1j, 0]
    length = np.abs(edges).sum()
    expected = {
        "stolon_length": length, "edges": len(edges), "radius": radii.max(),
        "zooids": len(between), "red_percent": 100 * (kinds == RED).sum() / len(between),
        "black_zooids": (kinds == BLACK).sum(), "red_zooids": (kinds == RED).sum(),
        "black_radius": radii[kinds == BLACK].mean(), "red_radius": radii[kinds == RED].mean(),
        "length_per_zooid": length / len(between), "spacing": between.min(axis=1).mean(),
        "squareness": abs(np.abs(edges) @ np.exp(4j * np.angle(edges))) / length,
        "tips": frame.fields["tips"].sum(),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert found["tips"] + found["dead_tips"] == 4 + (found["extension"] + TOLERANCE) // 4


def assert_same_mean(ours, mean, sd, count, rounding=0):
    assert abs(ours.mean() - mean) < rounding + 4 * np.sqrt(ours.var() / len(ours) + sd**2 / count)


@pytest.mark.parametrize("lattice, changes", [
    ("problem3", []),
    ("problem5", ["steps=56", "branching.replace_fused=false"]),
    ("problem12", ["steps=60", "branching.replace_fused=false", "growth.supply=variable",
                   "sexual.threshold=10"]),
    ("nutrient", ["growth.supply=nutrient"]),
])
def test_right_angles_give_the_lattice_models_statistics(lattice, changes, tmp_path):
    theirs = replicates(f"hydroid/{lattice}.toml", tmp_path / "lattice", 250)
    ours = replicates(SQUARE, tmp_path / "network", 250, *changes)
    pairs = [(ours.final_values(name), theirs.final_values(name)) for name in (
        "stolon_length", "red_percent", "length_per_zooid", "radius", "tips", "dead_tips")]
    for mine, other in [*pairs, (1 + ours.final_values("extension"), theirs.final_values("sites"))]:
        assert_same_mean(mine, other.mean(), other.std(), len(other))
        assert mine.std() == pytest.approx(other.std(), rel=0.25)


# Mean and standard deviation of 400 runs of our prototype, and the rounding of the means.
PROTOTYPE = {
    "chance": {"stolon_length": (602, 210, 0.5), "length_per_zooid": (3.23, 0.14, 0.005),
               "red_percent": (47.3, 5.4, 0.05), "spacing": (1.58, 0.11, 0.005),
               "squareness": (0.11, 0.06, 0.005)},
    "continuous": {"stolon_length": (300, 49, 0.5), "length_per_zooid": (3.70, 0.17, 0.005),
                   "red_percent": (37.9, 5.6, 0.05), "spacing": (1.72, 0.12, 0.005),
                   "squareness": (0.15, 0.07, 0.005)},
}


@pytest.mark.parametrize("rule", PROTOTYPE)
def test_free_angles_agree_with_our_prototype(rule, tmp_path):
    ours = replicates(FREE, tmp_path, 150, f"growth.rule={rule}")
    for name, (mean, sd, rounding) in PROTOTYPE[rule].items():
        assert_same_mean(ours.final_values(name), mean, sd, 400, rounding)


def test_rank_count_changes_nothing(tmp_path):
    check_rank_counts(ALL_PATHS, tmp_path, *sets("output.every=20"))


def test_resume_changes_nothing(tmp_path):
    check_resume(CONTINUOUS, tmp_path, *sets("output.every=50", "steps=130"), stop_after=60)


def test_a_colony_that_outgrows_its_limit_keeps_its_last_state(tmp_path):
    message = error_of("run", INPUTS / MILLION, "--out", tmp_path, *sets("max_edges=500"),
                       ranks=2, expect=1)
    assert "max_edges (500)" in message
    assert 250 < len(Run(tmp_path).frames[-1].cells) == Run(tmp_path).observables["edges"] <= 500


def test_food_too_faint_to_share_stops_the_run(tmp_path):
    assert "growth.nutrient_decay_length" in error_of(
        "run", INPUTS / ALL_PATHS, "--out", tmp_path, expect=1,
        *sets("growth.nutrient_decay_length=0.1", "start.tips=1",
              "sexual.threshold=0", "sexual.reach=32", "insertion.free_length=32",
              "insertion.inhibited_distance=32", "growth.nutrient_yield=10", *STRAIGHT,
              *UNBRANCHED))


@pytest.mark.parametrize("change", ["max_edges=2e9", "branching.angle=181", "growth.increment=0",
                                    "growth.rule=count", "growth.reach=33"])
def test_a_value_out_of_range_is_refused_by_its_key(change):
    assert change.split("=")[0] in error_of("check", INPUTS / FREE, *sets(change))


def test_a_limit_beyond_the_memory_is_refused(tmp_path):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)

    assert "max_edges: too large" in error_of("run", INPUTS / FREE, "--out", tmp_path,
                                              *sets("max_edges=1e8"), preexec_fn=limit_memory)


def test_figures_and_paraview(tmp_path):
    result = run(ALL_PATHS, tmp_path, *sets("output.every=20"))
    for options in ([], ["--kind", "colony", "--field", "food"], ["--frame", 0]):
        plot(tmp_path, *options)
    check_opens_in_paraview(result)
