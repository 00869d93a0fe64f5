"""CMA-ES beside the package cmaes, from the same start and with the same population."""

import numpy as np
import pytest
from cmaes import CMA

from harness import morphogen

FUNCTIONS = {
    "sphere": lambda x: ((x - 1)**2).sum(axis=1),
    "ellipsoid": lambda x: (np.logspace(0, 6, x.shape[1]) * (x - 1)**2).sum(axis=1),
    "schwefel": lambda x: (np.cumsum(x - 1, axis=1)**2).sum(axis=1),
    "rosenbrock":
        lambda x: (100 * (x[:, 1:] - x[:, :-1]**2)**2 + (x[:, :-1] - 1)**2).sum(axis=1),
}
SEEDS = 11


def evaluations_of_peer(function, genes, seed):
    search = CMA(np.zeros(genes), 3.0, bounds=np.tile([-5.0, 5.0], (genes, 1)), seed=seed)
    while search.generation < 3000 and not search.should_stop():
        points = np.array([search.ask() for _ in range(search.population_size)])
        values = function(points)
        if values.min() < 1e-8:
            return (search.generation + 1) * search.population_size
        search.tell(list(zip(points, values)))
    return np.inf


@pytest.mark.parametrize("genes", [3, 10])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_it_needs_no_more_evaluations_than_the_peer(name, genes):
    printed = morphogen(name, genes, SEEDS, program="count_evaluations").stdout
    ours = np.median([float(line) for line in printed.split()])
    theirs = np.median([evaluations_of_peer(FUNCTIONS[name], genes, seed) for seed in range(SEEDS)])
    print(f"{name}, {genes} genes: {ours:.0f} against {theirs:.0f}")
    assert ours <= theirs < np.inf
