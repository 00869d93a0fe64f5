"""Sobol indices."""

import numpy as np
import pytest

from harness import INPUTS, error_of, morphogen, plot, sets, write_input
from morphogen import Ensemble

ISHIGAMI = """
mesh.cells = 2
kinetics = {p = 0, q = 0, r = 0}
species.u = {rate = "0", diffusion = 0, initial = 1, noise = 0.1}
time = {end = 1, scheme = "picard", step = 1}
observe = [{name = "f", value = "sin(p) + 7*sin(q)^2 + 0.1*r^4*sin(p)"},
           {name = "far", value = "1e6 + p + 2*q"},
           {name = "half", value = "sqrt(p) + q"}]
[ensemble]
design = "sobol"
vary = [{key = "kinetics.p", from = -3.14159265, to = 3.14159265},
        {key = "kinetics.q", from = -3.14159265, to = 3.14159265},
        {key = "kinetics.r", from = -3.14159265, to = 3.14159265}]
"""


def sweep(path, folder, *arguments, **options):
    morphogen("ensemble", path, "--out", folder, *arguments, **options)
    return Ensemble(folder)


@pytest.fixture(scope="module")
def ishigami(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ishigami")
    return sweep(write_input(folder, ISHIGAMI), folder / "out", ranks=2)


def rows_of(ensemble, observable):
    table = ensemble.sensitivity
    return {name: column[table["observable"] == observable] for name, column in table.items()}


def test_the_ishigami_function_has_its_exact_indices(ishigami):
    of_p, of_q, of_both = (1 + 0.1 * np.pi**4 / 5)**2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
    exact = {"first_order": np.array([of_p, of_q, 0]) / (of_p + of_q + of_both),
             "total": np.array([of_p + of_both, of_q, of_both]) / (of_p + of_q + of_both)}
    rows = rows_of(ishigami, "f")
    assert list(rows["key"]) == ishigami.keys and len(ishigami.members["member"]) == 5 * 1024
    for index, values in exact.items():
        np.testing.assert_allclose(rows[index], values, atol=0.03)
        low, high = rows[f"{index}_low"], rows[f"{index}_high"]
        assert np.all((low < values) & (values < high) & (high - low < 0.2))
    plot(ishigami.path)


def test_the_intervals_are_those_of_a_bootstrap(ishigami):
    values = ishigami.members["f"].reshape(-1, 5)
    drawn = values[np.random.default_rng(1).integers(1024, size=(1000, 1024))]
    totals = ((drawn[..., 2] - drawn[..., 0])**2).mean(axis=1) / 2 / drawn[..., :2].var(axis=(1, 2))
    rows = rows_of(ishigami, "f")
    assert rows["total_high"][0] - rows["total"][0] == pytest.approx(1.96 * totals.std(), rel=0.1)


def test_a_large_mean_chance_and_missing_values_are_told_apart_from_causes(ishigami):
    np.testing.assert_allclose(rows_of(ishigami, "far")["first_order"], [0.2, 0.8, 0], atol=0.01)
    np.testing.assert_array_equal(rows_of(ishigami, "mean_u")["total"], 0)  # chance alone
    assert np.isnan(rows_of(ishigami, "size")["total"]).all()
    assert rows_of(ishigami, "half")["samples"][0] == 256
    assert "leaves out" in " ".join(ishigami.summary["warnings"])


def test_ranks_stops_and_shards_change_nothing(tmp_path):
    path, few = INPUTS / "fitting/sensitivity.toml", sets("ensemble.samples=16")
    whole = sweep(path, tmp_path / "whole", *few)
    sweep(path, tmp_path / "0", *few, "--shard", "0/2", "--stop-after", 9, expect=75)
    sweep(path, tmp_path / "0", *few, "--shard", "0/2", "--resume", ranks=3)
    sweep(path, tmp_path / "1", *few, "--shard", "1/2")
    morphogen("merge", tmp_path / "0", tmp_path / "1", "--out", tmp_path / "merged")
    assert ((tmp_path / "merged/sensitivity.csv").read_text()
            == (whole.path / "sensitivity.csv").read_text())


def test_a_key_with_fixed_values_is_refused(tmp_path):
    assert "give only from and to" in error_of(
        "ensemble", write_input(tmp_path, ISHIGAMI), "--vary", "kinetics.p=0:1:3")
