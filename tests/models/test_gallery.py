"""Every input in inputs/examples/ runs without a warning, gives a known number, and is drawn.

The test of NAME.toml is test_NAME. The dearer inputs are run smaller or shorter.
"""

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from cases import drift_of
from harness import INPUTS, SOURCE, plot, run, sets

EXAMPLES = INPUTS / "examples"


@pytest.fixture
def example(request, tmp_path):
    def run_it(*changes):
        name = request.node.name.removeprefix("test_")
        result = run(EXAMPLES / f"{name}.toml", tmp_path, "--overwrite", *sets(*changes))
        assert result.summary["warnings"] == []
        plot(result.path)
        return result
    return run_it


def slope(result, values, since):
    time = result.series["time"]
    return np.polyfit(time[time >= since], values[time >= since], 1)[0]


def growth_rate(result, name, since):
    """Of a single wave on a uniform state."""
    return slope(result, np.log(result.series[f"max_{name}"] - result.series[f"min_{name}"]), since)


def leading_eigenvalue(matrix):
    return max(np.linalg.eigvals(matrix), key=np.real)


def over_time(result, values):
    return np.sum((values[1:] + values[:-1]) / 2 * np.diff(result.series["time"]))


def profile(result, name):
    frame = result.frames[-1]
    return frame.points[:, 0], frame.fields[name]


def enclosed(frame):
    """The area inside a curve, or the volume inside a surface, that surrounds the origin."""
    corners = frame.cells.shape[1]
    spans = np.linalg.det(frame.points[frame.cells][:, :, :corners])
    return abs(spans.sum()) / (2 if corners == 2 else 6)


def test_each_example_has_a_test_and_a_place_in_the_manual():
    page = (SOURCE / "docs" / "gallery.md").read_text()
    for path in EXAMPLES.glob("*.toml"):
        assert f"test_{path.stem}" in globals()
        assert f"inputs/examples/{path.name}" in page and f"example-{path.stem}.png" in page


def test_fisher_front(example):
    # Bramson (1983): the front lags 3/2 log t behind one of speed 2. The next term falls as t^-1/2.
    result = example()
    time = result.series["time"].clip(1)
    position = result.series["mean_u"] * result.series["size"]
    assert slope(result, position + 1.5 * np.log(time), since=35) == approx(2, rel=0.01)


def test_porous_medium(example):
    # Barenblatt's solution, t^(-1/3) (1/4 - x^2 / (12 t^(2/3))), from t = 1 to 8.
    x, u = profile(example(), "u")
    assert u == approx(np.maximum(0, 0.25 - x**2 / 48) / 2, abs=1e-3)


def test_barkley_spiral(example):
    # Without recovery, a flat front has the cubic's exact speed, (1 - 2b/a) / sqrt(2 epsilon).
    result = example("mesh.height=0.6", "species.v.rate=0", "species.v.initial=0", "time.end=8",
                     "species.u.initial=(1 - tanh(x + 16))/2")
    speed = slope(result, 40 * result.series["mean_u"], since=3)
    assert speed == approx((1 - 2 * 0.01 / 0.7) / np.sqrt(2 * 0.04), rel=0.02)


def test_morphogen_gradient(example):
    # The steady solution of u'' = 16 u, with u' = -1 at the left end and 0 at the right.
    x, morphogen = profile(example(), "morphogen")
    assert morphogen == approx(np.cosh(4 * (0.5 - x)) / (4 * np.sinh(4)), rel=1e-3)


def test_tumour_spheroid(example):
    # As K tends to 0, uptake is constant outside a core of radius s, where u = u' = 0. Then
    # u = demand (r^2 - 3 s^2 + 2 s^3/r) / 6, and u(1) = 1 gives s = 1/2. K shifts u by a few K.
    result = example()
    radius, oxygen = profile(result, "oxygen")
    outside = np.maximum(radius, 0.5)
    assert oxygen == approx(2 * (outside**2 - 0.75 + 0.25 / outside), abs=0.01)
    assert radius[profile(result, "dead")[1] > 0.5].max() == approx(0.5, abs=0.03)


def test_gierer_meinhardt(example):
    # Linear theory about the uniform state (1, 1), for 7 half waves across the square.
    q = 7 * np.pi / 30
    result = example("mesh.height=3", "species.activator.noise=0", "time.end=15",
                     f"species.activator.initial=1 + 1e-4*cos({q}*(x + 15))")
    expected = leading_eigenvalue([[1 - q**2, -1], [4, -2 - 20 * q**2]])
    assert growth_rate(result, "activator", since=5) == approx(expected, rel=0.01)


def test_keller_segel(example):
    # Linear theory about (1, 1), for 16 half waves.
    q = 16 * np.pi / 40
    result = example("species.cells.noise=0", "time.end=4",
                     f"species.cells.initial=1 + 1e-6*cos({q}*(x + 20))")
    expected = leading_eigenvalue([[-1 - q**2, 12 * q**2], [1, -1 - q**2]])
    assert growth_rate(result, "cells", since=2) == approx(expected, rel=0.01)


def test_cross_diffusion(example):
    # Linear theory about (13/8, 1/8), for 5 half waves.
    q, u, v = 5 * np.pi / 4, 1.625, 0.125
    result = example("species.v.noise=0", "time.end=15",
                     f"species.v.initial=0.125 + 1e-5*cos({q}*(x + 2))")
    reactions = np.array([[-3 * u, -u], [-v, -3 * v]])
    expected = leading_eigenvalue(reactions - q**2 * np.array([[0.02 + 4 * v, 4 * u], [0, 0.02]]))
    assert growth_rate(result, "v", since=5) == approx(expected, rel=0.01)


def test_klausmeier_stripes(example):
    # Linear theory about the vegetated state, for 5 waves: how fast they grow and go uphill.
    q = 2 * np.pi * 5 / 100
    plants = (0.95 + np.sqrt(0.95**2 - 4 * 0.45**2)) / 0.9
    history = example("species.plants.noise=0", f"species.water.initial={0.45 / plants}",
                      f"species.plants.initial={plants} + 1e-4*cos({q}*x)", "time.end=15").history
    late = history.times > 5
    waves = ((history.fields["plants"] - plants) * np.exp(-1j * q * history.positions))[late].sum(1)
    logs = np.log(np.abs(waves)) + 1j * np.unwrap(np.angle(waves))
    expected = leading_eigenvalue([[0.45 - q**2, plants**2], [-0.9, -1 - plants**2 + 25j * q]])
    assert np.polyfit(history.times[late], logs, 1)[0] == approx(expected, rel=0.02)
    assert expected.real > 0 > expected.imag


def test_stochastic_turing(example):
    # Each wave is an Ornstein-Uhlenbeck process, whose covariance C solves M C + C M' + N = 0.
    result = example("mesh.width=400", "mesh.cells=1000", "output.every=50")
    variances = []
    for q_squared in (2 * np.sin(np.pi * np.arange(1000) / 1000) / 0.4)**2:
        matrix = np.array([[1.85 - q_squared, 4], [-2.85, -4 - 8 * q_squared]])
        lyapunov = np.kron(matrix, np.eye(2)) + np.kron(np.eye(2), matrix)
        variances.append(np.linalg.solve(lyapunov, [-0.02**2 / 400, 0, 0, 0])[0])
    settled = [frame.fields["u"] for frame in result.frames if frame.time > 40]
    # The slowest waves last 23 time units, which leaves a standard error of about 7%.
    assert np.var(settled) == approx(sum(variances), rel=0.2)


def test_cahn_hilliard(example):
    # The amount is conserved, and a flat interface settles to tanh(x / sqrt(2)).
    result = example("mesh.height=2", "species.u.noise=0", "species.u.initial=tanh((x - 4)/2)")
    x, u = profile(result, "u")
    assert u == approx(np.tanh((x - 4) / np.sqrt(2)), abs=0.02)
    assert drift_of(result, "u") < 1e-10


def test_swift_hohenberg(example):
    # To leading order in r, stripes of wavenumber 1 saturate at the amplitude sqrt(4 r / 3).
    result = example("mesh.width=31.4159", "mesh.height=2", "species.u.noise=0",
                     "species.u.initial=0.1*cos(x)")
    assert result.observables["max_u"] == approx(np.sqrt(4 * 0.3 / 3), rel=0.015)


def test_ginzburg_landau(example):
    # A plane wave is exact, with |A|^2 = 1 - q^2 and the frequency b q^2 + c (1 - q^2).
    q = 2 * np.pi * 3 / 60
    size = np.sqrt(1 - q**2)
    result = example("mesh.height=3", "mesh.periodic=true", "time.end=5", "species.u.noise=0",
                     "species.v.noise=0", f"species.u.initial={size}*cos({q}*x)",
                     f"species.v.initial={size}*sin({q}*x)")
    x, u = profile(result, "u")
    assert u == approx(size * np.cos(q * x - 5 * (-0.3 * q**2 + 0.8 * size**2)), abs=5e-3)


def test_kuramoto_sivashinsky(example):
    # The mean is conserved through the chaos. Before it, a wave grows at q^2 - q^4.
    assert np.ptp(example("time.end=50").series["mean_u"]) < 1e-10
    q = 2 * np.pi * 8 / 100
    result = example("species.u.noise=0", f"species.u.initial=1e-5*cos({q}*x)", "time.end=10")
    assert growth_rate(result, "u", since=0) == approx(q**2 - q**4, rel=0.01)


def test_wave_pinning(example):
    # The front stands still only if the inactive pool is 1. The high level is then 2.
    observables = example().observables
    assert [observables["mean_active"], observables["max_active"]] == approx([0.9, 2], rel=1e-3)


def test_cell_polarity(example):
    # Binding moves protein between the two pools, and makes none.
    result = example("mesh.cells=40")
    frame, series = result.frames[-1], result.series
    rim = frame.points[frame.fields["membrane"] > 0]
    rim = rim[np.argsort(np.arctan2(rim[:, 1], rim[:, 0]))]
    perimeter = np.linalg.norm(rim - np.roll(rim, 1, axis=0), axis=1).sum()
    total = series["mean_cytosol"] * series["size"] + series["mean_membrane"] * perimeter
    assert total == approx(total[0], rel=1e-8)
    assert series["max_membrane"][-1] > 5 * series["min_membrane"][-1]


def test_wing_spots(example):
    # The area is that of the white pixels. Summed, the equations give mean u = a + b at rest.
    observables = example("mesh.cells=90", "kinetics.gamma=80").observables
    with Image.open(EXAMPLES / "wings.png") as picture:
        assert observables["size"] == approx(16 * np.mean(picture) / 255, rel=5e-3)
    assert observables["mean_u"] == approx(1, rel=2e-3) and observables["max_u"] > 2


def test_prepattern(example):
    # In the dark, u = 1 is stable. Steady waves there have 3 q^4 - 1.4 q^2 + 1 = 0 by linear
    # theory, and so fade with the distance from the ring, which ends at a radius of 30.
    frame = example("time.end=30").frames[-1]
    fading = abs(np.roots([3, 0, -1.4, 0, 1])[0].imag)
    departure = np.abs(frame.fields["u"] - 1)
    radius = np.linalg.norm(frame.points, axis=1)
    assert departure[np.abs(radius - 21) < 7].max() > 1
    assert departure[radius > 30 + 8].max() < departure.max() * np.exp(-8 * fading)


def test_gray_scott(example):
    # The reaction cancels from the sum: d(u + v)/dt = F (1 - u - v) - k v, on average.
    result = example("mesh.width=0.625", "mesh.height=0.625", "mesh.cells=80", "time.end=1000")
    v, total = result.series["mean_v"], result.series["mean_u"] + result.series["mean_v"]
    gained, lost = over_time(result, 0.04 * (1 - total)), over_time(result, 0.065 * v)
    assert gained == approx(lost + total[-1] - total[0], rel=2e-3)
    assert result.observables["peaks"] > 1


def test_sphere_modes(example):
    # Linear theory about (1.2, 1/1.44), where the harmonics of degree 2 have the eigenvalue 6.
    result = example("mesh.cells=21", "species.u.noise=0", "species.u.initial=1.2 + 2e-3*x*y",
                     "time.end=5")
    reactions = 20.619 * np.array([[2 / 1.2 - 1, 1.44], [-2 / 1.2, -1.44]])
    expected = leading_eigenvalue(reactions - 6 * np.diag([1, 18]))
    assert growth_rate(result, "u", since=2) == approx(expected, rel=0.02)


def test_growing_sphere(example):
    # The area of a prolate spheroid, here with the semi-axes 1.1, 1.1 and 1.2.
    result = example("mesh.cells=28", "time.end=10")
    eccentricity = np.sqrt(1 - (1.1 / 1.2)**2)
    area = 2 * np.pi * 1.1 * (1.1 + 1.2 * np.arcsin(eccentricity) / eccentricity)
    assert result.observables["size"] == approx(area, rel=3e-3) and result.observables["peaks"] > 1


def test_ellipsoid(example):
    # The exact solution is sin(t) x y.
    frame = example().frames[-1]
    assert frame.fields["u"] == approx(np.sin(1) * frame.points[:, :2].prod(axis=1), abs=3e-3)


def test_lengthening_line(example):
    # The length grows at the mean of the local rates, and the peaks double twice.
    result = example()
    expected = 10 * np.exp(over_time(result, 0.005 * result.series["mean_u"]))
    assert result.observables["size"] == approx(expected, rel=2e-3)
    assert result.observables["peaks"] == 4


def test_budding_circle(example):
    # The area grows at the integral of the speed, and the curvature's integral is 2 pi.
    result = example("time.end=60")
    first, last = result.frames
    amount = result.series["mean_u"] * result.series["size"]
    expected = over_time(result, 0.03 * (amount - 2 * np.pi))
    assert enclosed(last) - enclosed(first) == approx(expected, rel=5e-3)
    assert result.observables["peaks"] == 5


def test_budding_sphere(example):
    # The volume grows at the integral of the speed.
    result = example("time.end=5", "time.max_step=0.3")
    first, last = result.frames
    expected = over_time(result, 0.05 * result.series["mean_u"] * result.series["size"])
    assert enclosed(last) - enclosed(first) == approx(expected, rel=0.01)
    assert result.observables["peaks"] == 6
