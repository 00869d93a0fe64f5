"""Fits to data, with CMA-ES and ABC-SMC."""

import numpy as np
import pytest
from matplotlib.image import imsave

from harness import INPUTS, error_of, morphogen, plot, run, sets, write_input
from morphogen import Ensemble, Evolution

DECAY = """
mesh.cells = 2
kinetics = {k = 1, c = 1}
species.u = {rate = "-k*u", diffusion = 0, initial = "c"}
time.end = 3
[evolve]
method = "cma_es"
data = "data.csv"
gene = [{key = "kinetics.k", from = 0.01, to = 100, scale = "log"},
        {key = "kinetics.c", from = 0, to = 10}]
"""
TIMES = [0.7, 0, 2.1, 1.3, 0.7]
TABLE = "time,mean_u\n" + "".join(f"{time},{2 * np.exp(-0.4 * time)}\n" for time in TIMES)
# Each cell of 20 is black by chance, and with no step taken the count is binomial.
COIN = """
model = "young"
steps = 0
lattice.size = [5, 4]
[evolve]
method = "abc_smc"
data = "data.csv"
gene = [{key = "lattice.initial_black", from = 0, to = 1}]
"""
COAT = """
model = "young"
lattice = {size = [80, 80], boundary = "periodic"}
[evolve]
method = "cma_es"
data = "spots.png"
generations = 25
gene = [{key = "activator.radius", from = 1, to = 5}, {key = "inhibitor.radius", from = 5, to = 14},
        {key = "inhibitor.weight", from = -1, to = -0.02, scale = "log"}]
"""
# The fitness is undefined just beyond the best value, so about half of all runs fail.
ON_THE_BRINK = ['evolve.gene=[{key = "kinetics.k", from = 0, to = 0.5}]', "kinetics.c=2",
                'observe=[{name = "rate_constant", value = "k"}]',
                'evolve.fitness="-misfit - sqrt(0.3 - rate_constant)"']
TETRAHEDRON = """$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
4
1 0 0 0
2 1 0 0
3 0 1 0
4 0 0 1
$EndNodes
$Elements
1
1 4 0 1 2 3 4
$EndElements
"""


def prepare(folder, table=TABLE, text=DECAY):
    path = write_input(folder, text)
    if text.lstrip().startswith("model"):
        path.write_text(text)
    (folder / "data.csv").write_text(table)
    return path


def evolve(path, folder, *arguments, **options):
    morphogen("evolve", path, "--out", folder, *arguments, **options)
    return Evolution(folder)


@pytest.fixture(scope="module")
def decay(tmp_path_factory):
    folder = tmp_path_factory.mktemp("decay")
    return evolve(prepare(folder), folder / "out")


def test_cma_es_recovers_exact_constants_and_stops_early(decay):
    assert (decay.winner["kinetics.k"], decay.winner["kinetics.c"]) == pytest.approx((0.4, 2), 1e-3)
    assert decay.status == "finished" and decay.summary["warnings"] == []
    assert len(decay.generations["generation"]) < 150
    np.testing.assert_array_equal(decay.fit["time"], TIMES)
    np.testing.assert_allclose(decay.fit["simulated"], decay.fit["measured"], rtol=1e-4)
    plot(decay.path)


def test_the_winner_repeats_its_values_at_the_times_of_the_data(decay, tmp_path):
    series = run(decay.path / "best.toml", tmp_path).series
    again = [series["mean_u"][series["time"] == time].item() for time in TIMES]
    np.testing.assert_array_equal(again, decay.fit["simulated"])


@pytest.mark.parametrize("table, scales", [
    ("Time;MEAN_U;size\n1;3;\n2;4;0,5\n", [12.5**0.5, 12.5**0.5, 0.5]),
    ("time,mean_u,mean_u_sd,size\n1,3,0.1,\n2,4,0.3,0.5\n", [0.1, 0.3, 0.5]),
])
def test_the_misfit_is_the_root_mean_square_of_scaled_differences(tmp_path, table, scales):
    search = evolve(prepare(tmp_path, table), tmp_path / "out", *sets("evolve.generations=0"))
    best = search.winner
    simulated = [*(best["kinetics.c"] * np.exp(-best["kinetics.k"] * np.array([1, 2]))), 2]
    misfit = np.sqrt(np.mean(((simulated - np.array([3, 4, 0.5])) / scales)**2))
    assert best["best_misfit"] == -best["best_fitness"] == pytest.approx(misfit, 1e-3)
    assert "have not settled" in search.summary["warnings"][0]


def test_a_best_value_beyond_the_range_is_found_at_its_end_and_reported(tmp_path):
    search = evolve(prepare(tmp_path), tmp_path / "out", *sets("evolve.gene[1].to=1.5"))
    assert search.winner["kinetics.c"] == pytest.approx(1.5, 1e-5)
    assert "kinetics.c came out at an end of its range" in search.summary["warnings"][0]


def test_a_best_value_just_within_a_wide_range_is_not_reported(tmp_path):
    search = evolve(prepare(tmp_path), tmp_path / "out", *sets(
        "kinetics.c=2", 'evolve.gene=[{key = "kinetics.k", from = 0, to = 1000}]'))
    assert search.winner["kinetics.k"] == pytest.approx(0.4, 1e-3)
    assert not search.summary["warnings"]


def test_a_whole_number_at_the_end_of_its_range_is_reported_too(tmp_path):
    search = evolve(prepare(tmp_path), tmp_path / "out", *sets(
        "evolve.generations=0", 'evolve.gene=[{key = "mesh.cells", from = 2, to = 3}]',
        "evolve.spread=0.01"))
    assert any("mesh.cells came out at an end" in one for one in search.summary["warnings"])


def test_cma_es_goes_on_after_a_generation_in_which_every_run_failed(tmp_path):
    search = evolve(prepare(tmp_path), tmp_path / "out", *sets(*ON_THE_BRINK))
    assert (search.generations["failed"] == 4).any()
    assert search.winner["kinetics.k"] == pytest.approx(0.3, 1e-4)
    plot(tmp_path / "out")


def test_a_population_that_dies_out_leaves_its_best_so_far(tmp_path):
    path = prepare(tmp_path)
    assert "every chromosome of generation" in error_of(
        "evolve", path, "--out", tmp_path / "out", expect=1,
        *sets(*ON_THE_BRINK, "evolve.method=genetic", "evolve.population=4",
              "evolve.mutation.probability=1", "evolve.generations=1000"))
    assert run(tmp_path / "out/best.toml", tmp_path / "best").observables["rate_constant"] <= 0.3
    plot(tmp_path / "out")


@pytest.mark.parametrize("text, table, changes, tables", [
    (DECAY, TABLE, [*ON_THE_BRINK, "evolve.generations=30"], ["fit.csv"]),
    (DECAY, TABLE, ["evolve.generations=12"], ["fit.csv"]),
    (COIN, "time,black_percent\n0,15\n", ["evolve.population=100"], ["fit.csv", "posterior.csv"]),
])
def test_ranks_and_stops_change_nothing(tmp_path, text, table, changes, tables):
    path, changes = prepare(tmp_path, table, text), sets(*changes)
    whole = evolve(path, tmp_path / "whole", *changes)
    evolve(path, tmp_path / "legs", *changes, "--stop-after", 2, ranks=2, expect=75)
    legs = evolve(path, tmp_path / "legs", *changes, "--resume", ranks=3)
    for name in ["generations.csv", "best.toml", *tables]:
        assert (whole.path / name).read_text() == (legs.path / name).read_text()


def test_a_fit_is_not_resumed_with_other_data(tmp_path):
    path = prepare(tmp_path)
    evolve(path, tmp_path / "out", "--stop-after", 1, expect=75)
    (tmp_path / "data.csv").write_text(TABLE + "3,1\n")
    assert "not the data that the fit began with" in error_of(
        "evolve", path, "--out", tmp_path / "out", "--resume")
    (tmp_path / "data.csv").write_text(TABLE.replace(",", ";").replace(".", ","))
    evolve(path, tmp_path / "out", "--resume", "--stop-after", 1, expect=75)


def test_an_ensemble_of_fits_repeats_each_alone(tmp_path):
    path, short = prepare(tmp_path), sets("evolve.generations=8")
    morphogen("ensemble", path, "--out", tmp_path / "many", "--replicates", 2, *short)
    members = Ensemble(tmp_path / "many").members
    alone = evolve(path, tmp_path / "one", "--seed", members["seed"][1], *short)
    assert alone.generations["best_misfit"][-1] == members["best_misfit"][1]


def test_the_same_seeds_let_a_random_model_be_fitted_to_one_of_its_runs(tmp_path):
    text = DECAY.replace('initial = "c"', 'initial = "c", noise = 0.5')
    truth = run(write_input(tmp_path, text), tmp_path / "truth",
                *sets("kinetics.k=0.4", "kinetics.c=2", "output.series_interval=1"))
    path = prepare(tmp_path, (truth.path / "series.csv").read_text(), text)
    winner = evolve(path, tmp_path / "out",
                    *sets("evolve.same_seeds=true", "evolve.tolerance=1e-5")).winner
    assert (winner["kinetics.k"], winner["kinetics.c"]) == pytest.approx((0.4, 2), 1e-3)


def test_abc_smc_gives_the_exact_posterior_of_a_count(tmp_path):
    search = evolve(prepare(tmp_path, "time,black_percent\n0,15\n", COIN), tmp_path / "out")
    chance, weight = search.posterior["lattice.initial_black"], search.posterior["weight"]
    assert weight.sum() == pytest.approx(1) and not search.posterior["distance"].any()
    mean, deviation = 4 / 22, np.sqrt(4 * 18 / (22**2 * 23))  # Beta(4, 18)
    error = deviation * np.sqrt((weight**2).sum())
    assert weight @ chance == pytest.approx(mean, abs=4 * error)
    assert np.sqrt(weight @ (chance - mean)**2) == pytest.approx(deviation, abs=4 * error)
    assert not search.summary["warnings"]
    plot(search.path)


def test_a_posterior_that_its_range_cuts_off_is_reported(tmp_path):
    gene = 'evolve.gene=[{key = "lattice.initial_black", from = 0.4, to = 1}]'
    search = evolve(prepare(tmp_path, "time,black_percent\n0,15\n", COIN), tmp_path / "out",
                    *sets(gene, "evolve.population=200"))
    assert any("lattice.initial_black is piled up at an end of its range" in warning
               for warning in search.summary["warnings"])


@pytest.mark.parametrize("table, changes, cause", [
    ("time,mean_v\n1,2\n", [], 'the column "mean_v" is no observable; did you mean mean_u'),
    ("time,mean_u\n4,2\n", [], "the data go on to time 4, but the run ends at 3"),
    ("time,mean_u,Mean_u\n1,2,3\n", [], "two columns both mean mean_u"),
    ("time,mean_u,mean_u_sd\n1,2,0\n", [], 'at time 1, the column "mean_u_sd" needs a number'),
    ("time,mean_u\n1,x2\n2,3\n", [], 'data.csv: line 2: "x2" is not a plain number'),
    (TABLE, ["evolve.columns=['mean_u', 'size']"], 'evolve.columns names "size"'),
    (TABLE, ["evolve.data=absent.csv"], "absent.csv"),
    (TABLE, ["evolve.fitness=misfit"], 'write "-misfit"'),
    (TABLE, ["evolve.method=abc_smc", "evolve.replicates=2"], "must be 1 with abc_smc"),
])
def test_data_that_cannot_be_fitted_are_refused_before_any_work(tmp_path, table, changes, cause):
    path = prepare(tmp_path, table)
    assert cause in error_of("evolve", path, "--out", tmp_path / "out", *sets(*changes))
    assert not (tmp_path / "out").exists()


def test_a_time_between_fixed_steps_is_named(tmp_path):
    path = prepare(tmp_path, "time,black_percent\n0.5,15\n", COIN)
    assert "time 0.5 fall between two of this model's fixed steps" in error_of(
        "evolve", path, "--out", tmp_path / "out", *sets("steps=1"), expect=1)


def test_a_coat_is_fitted_to_a_drawn_picture_of_spots(tmp_path):
    y, x = np.mgrid[:300, :300] * 2 * np.pi / 45
    waves = sum(np.cos(x * np.cos(angle) + y * np.sin(angle)) for angle in np.radians([0, 60, 120]))
    imsave(tmp_path / "spots.png", waves < 1, cmap="gray")  # black spots on white
    path = prepare(tmp_path, text=COAT)
    search = evolve(path, tmp_path / "out")
    measured, simulated = (dict(zip(search.fit["observable"], search.fit[column]))
                           for column in ("measured", "simulated"))
    assert measured["wavelength"] == pytest.approx(45 * 80 / 300, rel=0.03)
    assert simulated["wavelength"] == pytest.approx(measured["wavelength"], rel=0.1)
    best = run(search.path / "best.toml", tmp_path / "best").observables
    assert best["pattern_shape"] == 1 and best["black_percent"] < 50
    plot(search.path)
    nearer = evolve(path, tmp_path / "near", *sets("evolve.generations=0", "evolve.pixel_size=0.8"))
    np.testing.assert_allclose(nearer.fit["measured"][[0, 2]],
                               [3 * measured["wavelength"], measured["spots"] / 9])


@pytest.mark.parametrize("mesh", ['{shape = "interval"}', '{shape = "circle"}', '{file = "a.msh"}'])
def test_a_picture_is_not_compared_with_a_curve_or_a_solid(tmp_path, mesh):
    imsave(tmp_path / "stripes.png", np.cos(np.mgrid[:60, :60][0]), cmap="gray")
    (tmp_path / "a.msh").write_text(TETRAHEDRON)
    path = prepare(tmp_path, text=DECAY.replace("mesh.cells = 2", f"mesh = {mesh}")
                   .replace("data.csv", "stripes.png"))
    assert "a pattern in two dimensions" in error_of("evolve", path, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_schnakenbergs_constants_are_recovered_from_noisy_probes(tmp_path):
    best = evolve(INPUTS / "fitting/schnakenberg.toml", tmp_path,
                  *sets("evolve.tolerance=1e-3")).winner
    assert best["best_misfit"] < 0.025  # the noise is 2%
    found = [best[key] for key in ("kinetics.a", "kinetics.b", "species.v.diffusion")]
    assert found == pytest.approx([0.1, 0.9, 10], rel=0.1)


def test_table_3_gives_the_hydroids_rate_of_branching(tmp_path):
    search = evolve(INPUTS / "fitting/hydroid_table3.toml", tmp_path,
                    *sets("evolve.population=200", "evolve.generations=8"), ranks=2)
    is_four = search.posterior["branching.sites_per_branch"] == 4
    assert search.posterior["weight"][is_four].sum() > 0.9
    plot(tmp_path)
    plot(tmp_path, "--kind", "fit")
