"""All terms at once, on every kind of domain, and what linear theory makes of them."""

import numpy as np
import pytest
from matplotlib.image import imsave
from pytest import approx

from cases import IMPLICIT, check_ranks_and_resume, drift_of, final, fixed_steps, value_at
from harness import error_of, morphogen, run, sets, solve, write_input
from morphogen import open_folder

EVERYTHING = """
time.end = 0.3
[species.u]
rate = 0
diffusion = "0.02*(1 + v)"
cross_diffusion = {v = "0.05*u"}
taxis = {w = "0.3/(1 + u)"}
initial = "max(0, 0.5 + x + 0.3*y)"
[species.v]
rate = "mean(u) - v + 0.1*dx(u)^2"
diffusion = 0.1
initial = "1 + x^2"
[species.w]
rate = "u - w"
diffusion = 0.1
initial = 0
"""
DOMAINS = {
    "line": ["mesh.cells=40", "species.u.velocity=0.3*x"],
    "sheared": ["mesh={shape='rectangle', cells=12}", "species.u.velocity=['-y', 'x']",
                "growth={x='x + t*y', y='y*(1 + t)'}"],
    "sphere": ["mesh={shape='sphere', cells=10}", "species.u.velocity=['-y', 'x', 0.2]",
               "growth.scale=1 + t"],
    "box": ["mesh={shape='box', cells=5, periodic=['y']}", "species.u.velocity=[0.2, 1, 'z']"],
    "driven": ["mesh={shape='sphere', cells=10}", "growth.normal_speed=v/2"],
}
SCHEMES = {"adaptive": [], "algebraic": ["species.w.algebraic=true"], "fixed": fixed_steps(0.02)}


@pytest.mark.parametrize("domain, scheme", [
    ("line", "algebraic"), ("line", "fixed"), ("sheared", "adaptive"), ("sphere", "fixed"),
    ("box", "adaptive"), ("box", "algebraic"), ("driven", "adaptive")])
def test_amounts_and_signs_are_kept_over_ranks_and_through_a_resume(domain, scheme, tmp_path):
    result = check_ranks_and_resume(tmp_path, EVERYTHING, *DOMAINS[domain], *SCHEMES[scheme],
                                    tolerance=2e-4)
    assert drift_of(result, "u") < 1e-12 and result.series["min_u"].min() >= 0


@pytest.mark.parametrize("changes", [
    ["growth.rate=v", "measure.pattern=true", "observe=[{name='left', value='u', at=[-1]}]"],
    ["growth.normal_speed=v - curvature", *SCHEMES["algebraic"]],
    ["growth.x=x*(1 + t*x^2)", "species.v.fluctuation=0.01*v", "species.u.velocity=0.3*x"],
    ["species.w.on=boundary", "species.u.taxis={v=1}", *SCHEMES["fixed"],
     "boundary=[{species='v', where='left', influx='w'}, {species='u', where='right', value=1}]"],
], ids=["lengthening", "bending", "noisy", "membrane"])
def test_a_rank_without_nodes_changes_nothing(changes, tmp_path):
    path = write_input(tmp_path, EVERYTHING)
    changes = sets("mesh.cells=1", "time={end=0.05, max_step=0.05}", *changes)
    alone, spread = (run(path, tmp_path / str(ranks), *changes, ranks=ranks) for ranks in (1, 3))
    assert spread.observables == approx(alone.observables, rel=1e-4, abs=1e-8, nan_ok=True)


@pytest.mark.parametrize("method", ["multigrid", "iterative"])
def test_an_inexact_solver_conserves_too(method, tmp_path):
    result = solve(tmp_path, EVERYTHING, "mesh={shape='rectangle', cells=80}", "time.end=0.05",
                   "time.tolerance=0.01", "time.max_step=0.01", f"solver.method={method}")
    assert drift_of(result, "u") < 1e-12


def test_the_schemes_agree_on_a_domain_that_spreads(tmp_path):
    changes = [*DOMAINS["line"], "mesh.cells=80", "growth={scale='1 + t', tissue='at_rest'}"]
    explicit, implicit, fixed = (final(tmp_path, EVERYTHING, *changes, *scheme)[0].fields["u"]
                                 for scheme in ([], IMPLICIT, fixed_steps(0.001)))
    assert implicit == approx(explicit, abs=1e-3) and fixed == approx(explicit, abs=3e-3)


def test_a_picture_is_a_source_the_right_way_up(tmp_path):
    picture = np.zeros((32, 64))
    picture[:8, :16] = 1
    imsave(tmp_path / "patch.png", picture, cmap="gray")
    text = """
        mesh = {shape = "rectangle", height = 1, cells = 64}
        data.I.file = "patch.png"
        species.u = {rate = "I - u", diffusion = 0.1, initial = "I"}
        time.end = 20"""
    result = solve(tmp_path, text)
    assert result.series["mean_u"] == approx(0.0625, rel=1e-9)
    corners = [value_at(result.frames[-1], "u", *at) for at in ((-1, 0.5), (-1, -0.5), (1, 0.5))]
    assert corners == approx([0.47172, 0.045409, 0.002366], rel=3e-3)

    again = ["run", tmp_path / "in.toml", "--out", tmp_path / "legs", "--resume"]
    morphogen(*again, "--stop-after", 3, expect=75)
    imsave(tmp_path / "patch.png", picture[::-1], cmap="gray")
    assert "data are not those" in error_of(*again)


def test_cells_climb_a_measured_gradient(tmp_path):
    (tmp_path / "food.csv").write_text("x;food\n-1;0\n1;1,5\n")
    frame, _ = final(tmp_path, "data.F.file = 'food.csv'\n"
                               "species.u = {rate = 0, taxis.F = 2, initial = 1}")
    exact = 1.5 * np.exp(1.5 * frame.points[:, 0]) / np.sinh(1.5)
    assert frame.fields["u"] == approx(exact, rel=1e-3)


def test_a_run_starts_where_another_ended(tmp_path):
    path = write_input(tmp_path, EVERYTHING)
    earlier = run(path, tmp_path / "earlier")
    later = run(path, tmp_path / "later", *sets(f"start.from={earlier.path}"), ranks=2)
    whole = run(path, tmp_path / "whole", *sets("time.end=0.6"))
    for name, values in earlier.frames[-1].fields.items():
        np.testing.assert_array_equal(later.frames[0].fields[name], values)
        assert later.frames[-1].fields[name] == approx(whole.frames[-1].fields[name], abs=1e-4)


def analysis(folder, text, *changes):
    report = morphogen("turing", write_input(folder, text), "--out", folder / "out", "--overwrite",
                       *sets(*changes)).stdout
    return open_folder(folder / "out"), report


@pytest.mark.parametrize("text, rates", [
    ("""mesh.width = 1
        species.v = {rate = "v*(2 - u - 3*v)", diffusion = 0.02, initial = 0.1}
        species.u = {rate = "u*(5 - 3*u - v)", diffusion = "0.02 + 3*v", initial = 1.6, """
     'cross_diffusion.v = "3*u"}', [0.126217, 0.019524, -0.765376]),
    ("""mesh.width = 10
        species.u = {rate = "u*(1 - u)", taxis.v = 5, initial = 1}
        species.v = {rate = "u - v"}""", [None, 0.010179, 0.219180, 0.230789, 0.045006]),
    ("""mesh.width = 10
        species.u = {rate = "u*(1 - u)", velocity = "5*dx(v)", initial = 1}
        species.v = {rate = "u - v"}""", [None, 0.010179, 0.219180, 0.230789, 0.045006]),
    ("""mesh.width = 1
        species.u = {rate = 0, diffusion = 0, cross_diffusion.m = 1, initial = "0.1*cos(2*pi*x)"}
        species.m = {rate = "u^3 - u - m", algebraic = true, diffusion = 0, """
     "cross_diffusion.u = -0.0025}", [None, None, None, 95.57185]),
    ("""species.u = {rate = "u*(3 - u - 2*mean(u))", diffusion = 0.1, initial = 0.8}""",
     [-1 - 0.1 * np.pi**2 / 4]),
], ids=["cross", "taxis", "velocity", "algebraic", "mean"])
def test_turing_knows_the_terms(text, rates, tmp_path):
    found = analysis(tmp_path, text)[0].modes["growth_rate"]
    for rate, expected in zip(found, rates):
        assert expected is None or rate == approx(expected, rel=1e-4)


def test_turing_finds_stripes_that_only_a_flow_makes(tmp_path):
    result, report = analysis(tmp_path, """
        mesh = {shape = "rectangle", width = 100, height = 100, periodic = true}
        species.n = {rate = "w*n^2 - 0.45*n", initial = 2, fluctuation = 0.01}
        species.w = {rate = "1.1 - w - w*n^2", diffusion = 0, velocity = [0, -180], initial = 0.2}
        """)
    plants = (1.1 + (1.1**2 - 4 * 0.45**2)**0.5) / 0.9
    k = result.summary["observables"]["fastest_wavenumber"]
    matrix = [[0.45 - k**2, plants**2], [-0.9, -1 - plants**2 + 180j * k]]
    expected = np.linalg.eigvals(matrix).real.max()
    assert result.summary["observables"]["fastest_rate"] == approx(expected)
    assert "Turing-unstable: yes" in report and "fluctuations are left out" in report
