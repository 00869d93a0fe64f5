"""Figures of ensembles."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..farm import Ensemble, rows_where
from ..folder import OutputError
from .forms import contact_sheet
from .style import Choices, wrapped_panels

MOST_POINTS = 10  # that colours can tell apart


def _observables(ensemble: Ensemble, choices: Choices) -> list[str]:
    names = ensemble.observables
    if not names:
        raise OutputError(f"{ensemble.path} has no finished member yet")
    if choices.field in names:  # species may differ in letter case alone
        return [choices.field]
    chosen = [name for name in names if (choices.field or name).lower() == name.lower()]
    if not chosen:
        raise OutputError(f"there is no observable '{choices.field}'; they are {', '.join(names)}")
    return chosen


def _panel_for_each(names: list[str]) -> tuple[Figure, list[tuple[str, Axes]]]:
    figure, grid = wrapped_panels(len(names), 3.7 if len(names) == 1 else 1.7, margin=0.5)
    return figure, list(zip(names, grid))


def _some_points(ensemble: Ensemble) -> list[int]:
    points = np.unique(ensemble.finished["point"])
    spread = np.linspace(0, len(points) - 1, min(len(points), MOST_POINTS)).round()
    return [int(points[int(index)]) for index in spread]


def _name_of(ensemble: Ensemble, point: int, separator: str = ", ") -> str:
    return separator.join(f"{key} = {ensemble.label(key, point)}" for key in ensemble.keys)


def _add_legend(figure: Figure, ensemble: Ensemble) -> None:
    if ensemble.keys:
        columns = 3 if len(ensemble.keys) == 1 else 1
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="upper center",
                      bbox_to_anchor=(0.5, 0), ncol=columns)


def bin_edges(values: NDArray[Any]) -> NDArray[Any]:
    """Counts get bins of whole numbers; others would hold more of them here and fewer there."""
    if len(values) > 0 and np.all(values == np.round(values)):
        width = max(1, math.ceil(np.ptp(values) / 40))
        return np.arange(values.min() - 0.5, values.max() + width, width)
    return np.histogram_bin_edges(values, bins=30)


def distributions(ensemble: Ensemble, choices: Choices) -> Figure:
    """A histogram of each final value, at each point."""
    figure, named_axes = _panel_for_each(_observables(ensemble, choices))
    for name, axes in named_axes:
        values = ensemble.final_values(name)
        defined = np.isfinite(values)
        edges = bin_edges(values[defined])
        for point in _some_points(ensemble):
            counts, _ = np.histogram(values[defined & (ensemble.finished["point"] == point)], edges)
            axes.stairs(counts, edges, fill=True, alpha=0.6, label=_name_of(ensemble, point))
        axes.set(xlabel=name, ylabel="members")
    _add_legend(figure, ensemble)
    return figure


def curves(ensemble: Ensemble, choices: Choices) -> Figure:
    """The mean against time, in a band of one standard deviation."""
    figure, named_axes = _panel_for_each(_observables(ensemble, choices))
    for point in _some_points(ensemble):
        series = rows_where(ensemble.series, ensemble.series["point"] == point)
        for name, axes in named_axes:
            mean, spread = series[f"{name}_mean"], series[f"{name}_sd"]
            (line,) = axes.plot(series["time"], mean, label=_name_of(ensemble, point))
            axes.fill_between(series["time"], mean - spread, mean + spread,
                              color=line.get_color(), alpha=0.25, linewidth=0)
            axes.set(xlabel="generation" if "evolve" in ensemble.input else "time", ylabel=name)
    _add_legend(figure, ensemble)
    return figure


def _positions(ensemble: Ensemble, key: str, axis: Any) -> NDArray[Any]:
    """Where each finished member lies along an axis, which is labelled here."""
    axis.set_label_text(key)
    values = ensemble.finished[key]
    if values.dtype.kind in "if":
        if ensemble.input["ensemble"]["vary"][ensemble.keys.index(key)]["scale"] == "log":
            # Unlike "log", this also takes a range of negative numbers.
            set_scale = getattr(axis.axes, f"set_{axis.axis_name}scale")
            set_scale("symlog", linthresh=np.abs(values).min() / 2, subs=range(2, 10))
            axis.set_major_formatter("{x:g}")
        return values
    _, firsts, places = np.unique(values, return_index=True, return_inverse=True)
    ranks = np.argsort(np.argsort(firsts))  # in the order they were listed
    points = ensemble.finished["point"][firsts]
    axis.set_ticks(ranks, [ensemble.label(key, int(point)) for point in points])
    return np.asarray(ranks[places])


def _means(values: NDArray[Any], groups: NDArray[Any], count: int) -> NDArray[Any]:
    defined = np.isfinite(values)
    sums = np.bincount(groups[defined], values[defined], count)
    sizes = np.bincount(groups[defined], minlength=count)
    return np.asarray(np.where(sizes > 0, sums, np.nan) / np.maximum(sizes, 1))


def _require_keys(ensemble: Ensemble, count: int) -> None:
    if len(ensemble.keys) < count:
        raise OutputError(f"this figure needs {count} or more varied keys, but {ensemble.path} "
                          f"has {len(ensemble.keys)}")


def sweep(ensemble: Ensemble, choices: Choices) -> Figure:
    """The mean against the first varied key, in a band of one standard deviation."""
    _require_keys(ensemble, 1)
    figure, named_axes = _panel_for_each(_observables(ensemble, choices))
    for name, axes in named_axes:
        values = ensemble.final_values(name)
        x, groups = np.unique(_positions(ensemble, ensemble.keys[0], axes.xaxis),
                              return_inverse=True)
        mean = _means(values, groups, len(x))
        spread = np.sqrt(_means((values - mean[groups]) ** 2, groups, len(x)))
        axes.plot(x, mean, ".-", color="black", markersize=3)
        axes.fill_between(x, mean - spread, mean + spread, color="0.8", linewidth=0)
        axes.set(ylabel=name)
    return figure


def phase(ensemble: Ensemble, choices: Choices) -> Figure:
    """The mean over the plane of the first two varied keys: a grid, or a hypercube's dots."""
    _require_keys(ensemble, 2)
    figure, named_axes = _panel_for_each(_observables(ensemble, choices))
    for name, axes in named_axes:
        x, columns = np.unique(_positions(ensemble, ensemble.keys[0], axes.xaxis),
                               return_inverse=True)
        y, rows = np.unique(_positions(ensemble, ensemble.keys[1], axes.yaxis), return_inverse=True)
        cells, groups = np.unique(rows * len(x) + columns, return_inverse=True)
        means = _means(ensemble.final_values(name), groups, len(cells))
        if 2 * len(cells) >= len(x) * len(y):
            grid = np.full(len(x) * len(y), np.nan)
            grid[cells] = means
            drawn = axes.pcolormesh(x, y, grid.reshape(len(y), len(x)), shading="nearest",
                                    rasterized=True)
        else:
            drawn = axes.scatter(x[cells % len(x)], y[cells // len(x)], c=means, s=8)
        figure.colorbar(drawn, ax=axes)
        axes.set_title(name)
    return figure


def forms(ensemble: Ensemble, choices: Choices) -> Figure:
    """The final forms of the members that were kept."""
    points = dict(zip(ensemble.members["member"], ensemble.members["point"]))
    titled = [(f"member {number}\n{_name_of(ensemble, points[number], chr(10))}".strip(), run)
              for number, run in ensemble.kept.items() if number in points]
    if not titled:
        raise OutputError(f"{ensemble.path} has no kept members; run the ensemble with --keep N")
    return contact_sheet(titled, choices)


def sensitivity(ensemble: Ensemble, choices: Choices) -> Figure:
    """Each key's Sobol indices with their 95% intervals, for each observable that varies."""
    table = ensemble.sensitivity
    varying = set(table["observable"][np.isfinite(table["total"])])
    names = [name for name in _observables(ensemble, choices) if name in varying]
    if not names:
        raise OutputError(f"{ensemble.path} has no indices: too few samples are whole, or the "
                          "observable does not vary")
    figure, grid = wrapped_panels(len(names), 0.8 + 0.35 * len(ensemble.keys), margin=0.3)
    for name, axes in zip(names, grid):
        is_leftmost = axes.get_subplotspec().is_first_col()
        rows = rows_where(table, table["observable"] == name)
        places = np.arange(len(rows["key"]))
        for index, shift, label in (("first_order", -0.2, "alone (first order)"),
                                    ("total", 0.2, "with interactions (total)")):
            axes.barh(places + shift, rows[index], height=0.38, label=label,
                      xerr=rows[f"{index}_high"] - rows[index], error_kw={"linewidth": 0.8})
        axes.set_yticks(places, rows["key"] if is_leftmost else [""] * len(places))
        axes.set(title=name, xlabel="share of the variance", ylim=(len(places) - 0.4, -0.6))
    figure.legend(*grid[0].get_legend_handles_labels(), loc="upper center",
                  bbox_to_anchor=(0.5, 0), ncol=2)
    return figure


def overview(ensemble: Ensemble, choices: Choices) -> Figure:
    """Whichever of the others suits the ensemble."""
    if (ensemble.path / "sensitivity.csv").exists():
        return sensitivity(ensemble, choices)
    if "evolve" in ensemble.input:
        return curves(ensemble, Choices(field=choices.field or "mean_fitness"))
    if len(ensemble.keys) >= 2:
        return phase(ensemble, choices)
    few_points = len(np.unique(ensemble.members["point"])) <= 3
    return (distributions if few_points else sweep)(ensemble, choices)


FIGURES = {"overview": overview, "distributions": distributions, "curves": curves, "sweep": sweep,
           "phase": phase, "forms": forms, "sensitivity": sensitivity}
