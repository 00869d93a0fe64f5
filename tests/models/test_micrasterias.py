"""The Micrasterias outline, through the real program."""

import re

import numpy as np
import pytest
from PIL import Image

import morphogen as package
from contracts import check_opens_in_paraview, check_rank_counts, check_resume
from harness import INPUTS, error_of, morphogen, plot, run, sets
from morphogen.cli import main
from studies.micrasterias_convergence import distance_between

FIG_6 = "micrasterias/fig6.toml"
FIG_6_IMPLICIT = "micrasterias/fig6_implicit.toml"
FIG_8A = "micrasterias/fig8a.toml"
SCHEMES = ("explicit", "implicit")
# A run of 12 steps with noise, growth, death, a change of threshold, and new nodes.
BRIEF = sets("start.nodes=61", "growth.from=10", "time.end=30", "growth.rate=12", "output.every=5",
             "noise={early=0.001, early_until=5, continued=0.001}", "diffusion.quartered_in=100",
             "diffusion.falls_from=7", "death.schedule=[{from=21.3, threshold=1}]")


def tips(result):
    return tuple(result.observables[f"tips_{part}"] for part in ("left", "pole", "right"))


@pytest.mark.parametrize("name, wing, pole", [
    ("fig6", 1, 1), ("fig6_tuned", 1, 2), ("fig7a", 2, 2), ("fig7b", 2, 2), ("fig7c", 2, 2),
    ("fig7d", 2, 1), ("fig8a", 4, 2), ("fig8b", 8, 2), ("fig8c", 3, 2), ("fig9a", 6, 1),
    ("age_effect", 2, 2), ("fig7c_implicit", 2, 2)])
def test_the_figures_have_their_tips(tmp_path, name, wing, pole):
    result = run(f"micrasterias/{name}.toml", tmp_path, *sets("output.every=0"))
    assert tips(result) == (wing, pole, wing)
    assert result.observables["asymmetry"] < 1e-6
    assert result.observables["crosses_itself"] == (name == "fig9a")


@pytest.mark.parametrize("name, change, expected", [("fig7d", "start.pole_share=0.3", (2, 3)),
                                                    ("fig9a", "start.pole_share=0.375", (8,)),
                                                    ("fig6", "chemistry.substrate=1.09", (1, 2))])
def test_other_readings_give_the_missed_figures(tmp_path, name, change, expected):
    result = run(f"micrasterias/{name}.toml", tmp_path, *sets("output.every=0", change))
    assert tips(result)[:len(expected)] == expected and not result.observables["crosses_itself"]


@pytest.mark.parametrize("cleft, wing, pole", [(25, 7, 1), (15, 8, 2)])
def test_fig_9a_has_more_tips_if_shallower_clefts_count(tmp_path, cleft, wing, pole):
    result = run("micrasterias/fig9a.toml", tmp_path,
                 *sets("output.every=0", f"tips.least_cleft={cleft}"))
    assert tips(result) == (wing, pole, wing)


@pytest.mark.parametrize("name, wing, pole", [
    ("fig6_tuned", 1, 2), ("fig7a", 2, 2), ("fig7b", 1, 2), ("fig7d", 2, 3), ("fig8a", 4, 2),
    ("fig8b", 8, 2), ("fig8c", 4, 2), ("fig9a", 8, 4), ("age_effect", 1, 1)])
def test_the_figures_have_their_tips_with_the_implicit_scheme(tmp_path, name, wing, pole):
    result = run(f"micrasterias/{name}.toml", tmp_path,
                 *sets("output.every=0", "scheme=implicit", "start.nodes=241"))
    assert tips(result) == (wing, pole, wing)


@pytest.mark.parametrize("name, nodes, wing, pole", [
    ("fig6", 961, 1, 1), ("fig7c", 121, 1, 2), ("fig7c", 481, 2, 2), ("fig7c", 961, 2, 2)])
def test_the_convergence_study_has_its_tips(tmp_path, name, nodes, wing, pole):
    result = run(f"micrasterias/{name}_implicit.toml", tmp_path,
                 *sets("output.every=0", "implicit.step=0.25", f"start.nodes={nodes}"))
    assert tips(result) == (wing, pole, wing)


@pytest.mark.parametrize("name, counts", [("fig10a", (3, 2, 3)), ("fig10b", (2, 2, 2))])
def test_continued_noise_deforms_the_cell(tmp_path, name, counts):
    result = run(f"micrasterias/{name}.toml", tmp_path, *sets("output.every=0"))
    assert result.observables["asymmetry"] > 1e-3
    assert tips(result) == counts


def test_fig_7a_has_the_angles_of_our_prototype(tmp_path):
    found = run("micrasterias/fig7a.toml", tmp_path, *sets("output.every=0")).observables
    assert (found["angle_wing"], found["angle_pole"]) == pytest.approx((21, 59), abs=3)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_uniform_growth_enlarges_the_circle_exponentially(tmp_path, scheme):
    result = run(FIG_6, tmp_path, *sets(
        f"scheme={scheme}", "start.least_a=5.5", "chemistry.kp_wing=18", "chemistry.kp_pole=18",
        "diffusion.y_over_x=1", "growth.rate=0.1", "time.end=750",
        "death.schedule=[]", "start.nodes=241", "start.radius=600", "output.every=0"))
    x = (18 / 7 - 0.01) / 0.15 / 7
    rate = 0.1 / 500 * x
    factor = np.exp(rate * 250)
    last = result.frames[-1]
    np.testing.assert_allclose(last.fields["X"], x, rtol=1e-8)
    np.testing.assert_allclose(last.fields["age"], (1 - 1 / factor) / rate, rtol=2e-3)
    # In 100 steps the top does not feel the pinned ends, so each rule acts as on a whole circle.
    radius, angle = 600, np.pi / 240
    if scheme == "explicit":
        for step in range(1, 101):
            length = 1200 * np.sin(angle / 2) * (1 + rate * 2.5) ** step
            radius = radius * np.cos(angle) + np.sqrt(length ** 2 - (radius * np.sin(angle)) ** 2)
    else:
        for time in np.arange(0, 250, 0.01):
            radius += 0.01 / 2.5 * (50 * (np.log(600 / radius) + rate * time) - 15 / radius)
    tolerance = 1e-7 if scheme == "explicit" else 1e-3
    assert result.observables["height"] == pytest.approx(radius, rel=tolerance)


def test_the_schemes_share_their_chemistry(tmp_path):
    explicit, implicit = (
        run(FIG_6, tmp_path / scheme, *sets(f"scheme={scheme}", "time.end=500")).frames[-1].fields
        for scheme in SCHEMES)
    assert np.ptp(explicit["X"]) > 3
    for name in "XYA":
        np.testing.assert_allclose(implicit[name], explicit[name], rtol=1e-3)


def test_an_implicit_step_that_overshoots_is_halved(tmp_path):
    long, short = (
        run(FIG_6, tmp_path / step, *sets("scheme=implicit", "growth.every=5000", "time.end=500",
                                          f"implicit.step={step}")).frames[-1].fields
        for step in ("1", "0.25"))
    np.testing.assert_allclose(long["X"], short["X"], atol=0.01 * np.ptp(short["X"]))


def test_a_failing_solver_is_replaced_with_one_warning(tmp_path):
    brief = (*BRIEF, *sets("scheme=implicit"))
    usual = run(FIG_6, tmp_path / "usual", *brief)
    rescued = run(FIG_6, tmp_path / "rescued", *brief, "--", "-pc_type", "none", "-ksp_max_it", 1)
    assert not usual.summary["warnings"]
    assert sum("going on with a direct one" in text for text in rescued.summary["warnings"]) == 1
    assert rescued.observables["perimeter"] == pytest.approx(usual.observables["perimeter"])


def test_the_implicit_outline_converges(tmp_path):
    coarse, middle, fine = (
        run(FIG_6_IMPLICIT, tmp_path / str(nodes), *sets(f"start.nodes={nodes}", "output.every=0"))
        for nodes in (121, 241, 481))
    assert tips(coarse) == tips(middle) == tips(fine) == (1, 1, 1)
    assert distance_between(middle, fine) < min(10, 0.7 * distance_between(coarse, middle))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_pulse_shorter_than_a_step_kills_for_good(tmp_path, scheme):
    result = run(FIG_6, tmp_path, *sets(
        f"scheme={scheme}", "time.end=20", "output.series_every=1",
        "death.schedule=[{from=10.1, threshold=99}, {from=10.105, threshold=0}]"))
    np.testing.assert_array_equal(result.series["live_nodes"], [121] * 5 + [0] * 4)


def test_dead_membrane_stays_in_place_and_free_of_denormals(tmp_path):
    result = run(FIG_8A, tmp_path, *sets("time.end=8000", "output.every=100"))
    middle, last = result.frames[3], result.frames[-1]
    assert set(map(tuple, middle.points[middle.fields["dead"] > 0])) < set(map(tuple, last.points))
    assert np.finfo(float).tiny < last.fields["X"].min() < 1e-90


@pytest.mark.parametrize("scheme, tolerance", [("explicit", 0), ("implicit", 1e-6)])
def test_ranks_and_resuming_change_nothing(tmp_path, scheme, tolerance):
    arguments = [*BRIEF, *sets(f"scheme={scheme}")]
    found = check_rank_counts(FIG_6, tmp_path, *arguments, tolerance=tolerance).observables
    assert 0 < found["live_nodes"] < found["nodes"] and found["nodes"] > 61
    check_resume(FIG_6, tmp_path, *arguments, stop_after=5, tolerance=tolerance)
    check_rank_counts(FIG_6, tmp_path / "few", *sets(
        f"scheme={scheme}", "start.nodes=3", "growth.from=0", "time.end=10"),
        tolerance=tolerance, counts=[4])


def test_an_unstable_step_is_refused_with_one_that_works(tmp_path):
    message = error_of("run", INPUTS / FIG_6, "--out", tmp_path, *sets("time.step=0.007"))
    assert "time.step" in message
    limit = float(re.search(r"largest stable step is ([\d.]+)", message)[1])
    assert 0.9 < limit / (3.927 ** 2 / 2500) < 1
    assert tips(run(FIG_6, tmp_path, *sets(f"time.step={limit}"))) == (1, 1, 1)


@pytest.mark.parametrize("assignments, phrase", [
    (["death.schedule=[]", "max_nodes=300"], "max_nodes (300)"),
    (["scheme=implicit", "growth.from=0", "max_nodes=150"], "max_nodes (150)"),
    (["growth.rate=1e300"], "max_nodes"),
    (["chemistry.kd=1000"], "time.step"),
    (["chemistry.kp_pole=60"], "largest stable step"),
    (["scheme=implicit", "chemistry.kp_pole=1e30"], "implicit.step")])
def test_a_run_that_goes_wrong_stops_and_keeps_its_last_state(tmp_path, assignments, phrase):
    assert phrase in error_of("run", INPUTS / FIG_6, "--out", tmp_path, *sets(*assignments),
                              expect=1, ranks=2)
    result = package.Run(tmp_path)
    assert result.status == "failed" and np.isfinite(result.frames[-1].fields["X"]).all()


@pytest.mark.parametrize("assignment, key", [
    ("death.schedule[1].from=400", "death.schedule[1].from"), ("max_nodes=100", "start.nodes"),
    ("start.most_a=1", "start.most_a")])
def test_bad_values_are_refused(assignment, key):
    assert key in error_of("check", INPUTS / FIG_6, *sets(assignment))


@pytest.mark.parametrize("assignment, key", [
    ("implicit.push=1e12", "implicit.push"), ("start.radius=1e-5", "start.radius"),
    ("implicit.step=1e-6", "implicit.step")])
def test_an_implicit_step_that_would_never_end_is_refused(assignment, key):
    message = error_of("check", INPUTS / FIG_6_IMPLICIT, *sets(assignment))
    assert key in message and "time steps between two growth steps" in message


def test_evolution_searches_the_schedule(tmp_path):
    morphogen("evolve", INPUTS / "micrasterias/six_lobes.toml", "--out", tmp_path,
              *sets("evolve.population=4", "evolve.generations=1"))
    evolution = package.Evolution(tmp_path)
    best = run(tmp_path / "best.toml", tmp_path / "again")
    assert best.input["death"]["schedule"][1]["from"] != 1000
    assert best.observables["tips_left"] == evolution.generations["best_tips_left"][-1]


def test_figures_and_paraview(tmp_path):
    result = run(FIG_6, tmp_path, *sets("output.every=110"))
    for kind in ("stages", "outline", "profile", "history", "cell"):
        plot(tmp_path, "--kind", kind)
    check_opens_in_paraview(result)


@pytest.mark.parametrize("input_file, every", [
    (FIG_6, 220), ("ulam/fig6.toml", 11), ("hydroid/problem3.toml", 17)])
def test_any_model_can_be_animated(tmp_path, input_file, every):
    result = run(input_file, tmp_path, *sets(f"output.every={every}"))
    assert main([str(tmp_path), "--animate", "--dpi", "30"]) == 0
    with Image.open(tmp_path / "animation.gif") as animation:
        assert animation.n_frames == len(result.frames) > 2


def test_what_cannot_be_animated_is_refused(tmp_path, capsys):
    run("ulam/fig6.toml", tmp_path)
    for options, phrase in ((["--kind", "series"], "does not change"), (["--frame", "0"], "two"),
                            (["-o", str(tmp_path / "film.png")], ".gif")):
        assert main([str(tmp_path), "--animate", *options]) == 2
        assert phrase in capsys.readouterr().err
