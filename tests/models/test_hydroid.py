"""The hydroid colony, through the real program."""

from collections import Counter

import numpy as np
import pytest

from contracts import check_rank_counts, check_resume
from harness import INPUTS, error_of, plot, run, sets
from morphogen import Run
from plain_hydroid import BLACK, RED, Replay, distances, sites_of

PROBLEM_3 = "hydroid/problem3.toml"
VARIANTS = {
    **{f"problem{number}": [] for number in (3, 5, 6, 7, 8, 10, 12)},
    "nutrient": [],
    "slide": ["output.every=1", "slide.half_width=9", "slide.half_height=4", "steps=45"],
    "problem10 four points": ["insertion.points=4"],
    "problem3 by age": ["sexual.rule=age"],
    "problem3 ignoring colours": ["insertion.colours_ignore_each_other=true"],
    "nutrient all at once": ["insertion.points=4", "insertion.colours_ignore_each_other=true",
                             "growth.nutrient_reach=32", "growth.nutrient_yield=3", "steps=10",
                             "branching.sites_per_branch=7", "sexual.reach=1"],
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_generation_follows_the_plain_rules(variant, tmp_path):
    result = run(f"hydroid/{variant.split()[0]}.toml", tmp_path, *sets(*VARIANTS[variant]))
    replay = Replay(result.input)
    states = [sites_of(frame) for frame in result.frames]
    for before, after in zip(states, states[1:]):
        replay.check(before, after)
    assert len(states[-1]) > 100 and result.observables["red_zooids"] > 0

    chances, outcomes = np.array(replay.coins).T
    assert abs((outcomes - chances).sum()) < 4 * np.sqrt((chances * (1 - chances)).sum())
    picks = np.array(replay.branch_picks)
    assert abs(picks.mean() - 0.5) < 4 / np.sqrt(12 * len(picks))


def test_observables_and_tables_describe_the_frames(tmp_path):
    result = run(PROBLEM_3, tmp_path, ranks=2)
    frame, found, series = result.frames[-1], result.observables, result.series
    sites = sites_of(frame)

    def slots(field):
        return sum(bin(value).count("1") for value in frame.fields[field])

    zooids = [point for point, site in sites.items() if site.zooid]
    nearest = Counter(min(distance for other, distance in distances(sites, point, 6).items()
                          if sites[other].zooid and other != point) for point in zooids)
    radii = np.hypot(*frame.points[:, :2].T)
    born = np.bincount(frame.fields["born"])
    red = (frame.fields["zooid"] == RED).sum()
    earlier_tips = {(point, way) for point, site in sites_of(result.frames[-2]).items()
                    for way in (1, 2, 4, 8) if site.tips & way}
    resting = sum(bool(sites[point].tips & way) for point, way in earlier_tips)
    expected = {
        "sites": len(sites), "new_sites": born[34], "stolon_length": len(frame.cells),
        "radius": radii.max(), "zooids": len(zooids), "red_zooids": red,
        "black_zooids": len(zooids) - red, "red_percent": 100 * red / len(zooids),
        "black_percent": 100 - 100 * red / len(zooids),
        "red_points": frame.fields["red_point"].sum(),
        "length_per_zooid": len(frame.cells) / len(zooids), "branch_points": slots("branches"),
        "branch_percent": 100 * slots("branches") / len(sites), "tips": slots("tips"),
        "growing_tips": len(earlier_tips) - resting, "resting_tips": resting,
        "dead_tips": slots("ended"), "dying_tips": np.diff(series["dead_tips"])[-1],
        "growth_ratio": (born[34] + born[32]) / (born[24] + born[22]),
        "tips_at_150_sites": series["tips"][series["sites"] >= 150][0],
        **{f"ihd{d}_percent": 100 * nearest[d] / (nearest[1] + nearest[2] + nearest[3])
           for d in (1, 2, 3)},
        **{name: series[name.removesuffix("_at_30")][30] for name in found if "_at_30" in name},
    }
    assert found == pytest.approx(expected)
    np.testing.assert_array_equal(series["tips"], 4 + (series["sites"] - 1) // 4)

    for name, kinds in (("sites", (0, BLACK, RED)), ("black", BLACK), ("red", RED)):
        rings = np.bincount(radii.astype(int), weights=np.isin(frame.fields["zooid"], kinds))
        np.testing.assert_array_equal(frame.tables[f"radial_{name}"], rings)
    lines = {tuple(map(tuple, ends)) for ends in frame.points[frame.cells][..., :2].tolist()}
    assert lines == {((x, y), (x + dx, y + dy)) for (x, y), site in sites.items()
                     for way, dx, dy in ((1, 1, 0), (2, 0, 1)) if site.links & way}


@pytest.mark.parametrize("assignments", [
    ["growth.rule=variable", "steps=90"],
    ["growth.rule=nutrient", "growth.nutrient_reach=32", "insertion.points=4", "steps=40",
     "growth.nutrient_yield=2", "sexual.rule=age", "slide.half_height=40"],
])
def test_rank_count_changes_nothing(assignments, tmp_path):
    result = check_rank_counts(PROBLEM_3, tmp_path, *sets("output.every=30", *assignments))
    assert result.observables["radius"] > 32  # beyond the first ring of tiles


def test_resume_changes_nothing(tmp_path):
    check_resume("hydroid/problem10.toml", tmp_path, *sets("steps=80", "output.every=40"),
                 stop_after=33)


def test_the_large_input_runs(tmp_path):
    result = run("hydroid/million.toml", tmp_path, *sets("steps=160"), ranks=2)
    assert len(result.frames[-1].points) == result.observables["sites"] > 20_000
    plot(tmp_path)


def test_a_colony_that_outgrows_its_limit_keeps_its_last_state(tmp_path):
    message = error_of("run", INPUTS / PROBLEM_3, "--out", tmp_path, *sets("max_sites=100"),
                       ranks=2, expect=1)
    assert "max_sites (100)" in message
    assert 50 < len(Run(tmp_path).frames[-1].points) == Run(tmp_path).observables["sites"] <= 100


def test_figures(tmp_path):
    run(PROBLEM_3, tmp_path)
    for options in ([], ["--kind", "colony", "--field", "born"], ["--kind", "growth"],
                    ["--frame", 0]):
        plot(tmp_path, *options)
