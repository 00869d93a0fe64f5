"""The protocol SGA of inputs/zebra/sga.toml, as one would write it with DEAP and SciPy.

Usage: deap_zebra.py SEED. Prints the seconds that the evolution took, and its final mean fitness.
"""

from __future__ import annotations

import random
import sys
import time
from typing import Any

import numpy as np
from deap import base, creator, tools
from numpy.typing import NDArray
from scipy import ndimage

RANGES = [(0, 10), (-5, 5), (0, 10), (-5, 5)]
TARGETS = np.array([[1430, 350, 720], [720, 350, 1430]])


def contacts(skin: NDArray[Any]) -> NDArray[Any]:
    return np.bincount((skin + np.roll(skin, -1, axis=1)).ravel(), minlength=3)


def fitness(genes: list[float], generator: np.random.Generator) -> tuple[float]:
    inner_radius, inner_weight, outer_radius, outer_weight = genes
    reach = int(max(inner_radius, outer_radius))
    distance = np.hypot(*np.ogrid[-reach:reach + 1, -reach:reach + 1])
    kernel = np.select([distance <= inner_radius, distance <= outer_radius],
                       [inner_weight, outer_weight])
    skin = (generator.random((50, 50)) < 0.05).astype(np.uint8)
    before = skin
    for _ in range(6):  # the sixth step is the stability test
        field = ndimage.convolve(skin, kernel, output=np.float64, mode="constant")
        before, skin = skin, np.where(field == 0, skin, field > 0).astype(np.uint8)
        if np.array_equal(before, skin):
            break
    counts = contacts(before)
    if np.abs(contacts(skin) - counts).sum() > 100:
        return (0.0,)
    return (max(0.0, 2500.0 - np.abs(TARGETS - counts).sum(axis=1).min()),)


def offspring(population: list[Any]) -> list[Any]:
    children = [creator.Individual(parent)
                for parent in tools.selRoulette(population, len(population))]
    for first, second in zip(children[::2], children[1::2]):
        if random.random() < 0.5:
            first[2:], second[2:] = second[2:], first[2:]
    for child in children:
        for gene, ends in enumerate(RANGES):
            if random.random() < 0.05:
                child[gene] = random.uniform(*ends)
    return children


def main(seed: int) -> None:
    creator.create("Fitness", base.Fitness, weights=(1.0,))
    creator.create("Individual", list, fitness=creator.Fitness)
    random.seed(seed)
    generator = np.random.default_rng(seed)
    start = time.perf_counter()
    population = [creator.Individual(random.uniform(*ends) for ends in RANGES) for _ in range(60)]
    for generation in range(41):
        population = offspring(population) if generation > 0 else population
        for individual in population:
            individual.fitness.values = fitness(individual, generator)
    print(time.perf_counter() - start, np.mean([one.fitness.values[0] for one in population]))


if __name__ == "__main__":
    main(int(sys.argv[1]))
