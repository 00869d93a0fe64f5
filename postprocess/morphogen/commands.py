"""Runs the program from Python. An input is a file's path, or a dict with the same keys."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from .farm import Ensemble, Evolution
from .launch import Input, Options, launch
from .measurements import csv_text
from .messages import InputError
from .run import Run


def simulate(input: Input, **options: Any) -> Run:
    """Runs one simulation, as `morphogen run` does.

    The options are `set`, a dict of keys to change, `out`, `ranks`, `seed`, `resume`, `overwrite`,
    `walltime`, `stop_after` and `quiet`. Without `out`, each call gets a new folder in output/.
    """
    return Run(launch("run", input, Options(**options), {}))


def sweep(input: Input, vary: Mapping[str, Any] | None = None, *, replicates: int | None = None,
          samples: int | None = None, design: str | None = None, keep: int | None = None,
          **options: Any) -> Ensemble:
    """Runs every combination of values, as `morphogen ensemble` does.

    `vary` gives each key a list of values, or a range such as {"from": 1, "to": 9, "count": 5}.
    With `samples`, a tuple (low, high) is a range to draw from. The options are those of
    `simulate`, and `ranks_per_member`.
    """
    axes = [_axis(key, values, samples is not None) for key, values in (vary or {}).items()]
    keys = {"ensemble.vary": axes or None, "ensemble.replicates": replicates,
            "ensemble.samples": samples, "ensemble.design": design, "ensemble.keep": keep}
    return Ensemble(launch("ensemble", input, Options(**options), keys))


def fit(input: Input, data: Any = None, genes: Mapping[str, Any] | None = None, *,
        method: str | None = None, fitness: str | None = None, population: int | None = None,
        generations: int | None = None, replicates: int | None = None, **options: Any) -> Evolution:
    """Searches for the values that match measurements, as `morphogen evolve` does.

    `data` is a CSV file, a dict of columns or a DataFrame, with `time` and columns named like
    observables. `genes` gives each key its range, as (low, high) or (low, high, "log"). The
    options are those of `sweep`.
    """
    is_file = isinstance(data, (str, os.PathLike))
    keys = {"evolve.data": os.path.expanduser(data) if is_file else None,
            "evolve.gene": [_range(key, ends) for key, ends in (genes or {}).items()] or None,
            "evolve.method": method, "evolve.fitness": fitness, "evolve.population": population,
            "evolve.generations": generations, "evolve.replicates": replicates}
    text = None if is_file or data is None else csv_text(data)
    return Evolution(launch("evolve", input, Options(**options), keys, text))


def _range(key: str, ends: Sequence[Any] | Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(ends, Mapping):
        return {"key": key, **ends}
    if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) not in (2, 3):
        raise InputError(f'{key}: a range is (low, high) or (low, high, "log"), not {ends!r}')
    return {"key": key, **dict(zip(("from", "to", "scale"), ends))}


def _axis(key: str, values: Any, is_sampled: bool) -> dict[str, Any]:
    if isinstance(values, Mapping) or (is_sampled and isinstance(values, tuple)):
        return _range(key, values)
    return {"key": key, "values": values}
