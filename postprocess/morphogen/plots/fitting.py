"""Figures of fits to data."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from ..farm import Evolution, Table, rows_where
from ..folder import OutputError
from .forms import draw_form
from .style import PAGE_WIDTH, Choices, panels, wrapped_panels


def _draw_beside_run(axes: Axes, rows: Table, series: Table | None, name: str) -> None:
    if series is not None:
        axes.plot(series["time"], series[name], color="tab:red", label="the best run")
    else:
        order = np.argsort(rows["time"])
        axes.plot(rows["time"][order], rows["simulated"][order], ".-", color="tab:red",
                  label="the best run")
    axes.errorbar(rows["time"], rows["measured"], np.nan_to_num(rows["sd"]), fmt="o", markersize=3,
                  color="black", elinewidth=0.7, label="measured")
    axes.set(xlabel="time", ylabel=name)


def _beside_picture(evolution: Evolution, choices: Choices) -> Figure:
    table, path = evolution.fit, evolution.input["evolve"]["data"]
    figure, (left, right) = panels(1, 2, height=4)
    try:
        left.imshow(imread(path), cmap="gray")
    except OSError:
        left.text(0.5, 0.5, f"cannot read\n{path}", ha="center", wrap=True)
    if winner := evolution.kept.get(evolution.winner["member"]):
        draw_form(right, winner, choices)
    for axes, title, column in ((left, "the picture", "measured"),
                                (right, "the best run", "simulated")):
        numbers = (f"{name} {value:.3g}" for name, value in zip(table["observable"], table[column]))
        axes.set_title(f"{title}\n{', '.join(numbers)}", fontsize=8)
        axes.set_axis_off()
    return figure


def fit(evolution: Evolution, choices: Choices) -> Figure:
    """The measurements beside the best run, with a panel for each observable."""
    table = evolution.fit
    if not evolution.input["output"]["series_times"]:  # which a table of measurements would fill
        return _beside_picture(evolution, choices)
    names = list(dict.fromkeys(table["observable"]))
    if choices.field:
        if choices.field not in names:
            raise OutputError(f"the data have no '{choices.field}'; they have {', '.join(names)}")
        names = [choices.field]
    winner = evolution.kept.get(evolution.winner["member"])
    figure, grid = wrapped_panels(len(names), 3 if len(names) == 1 else 1.9, margin=0.3)
    for name, axes in zip(names, grid):
        _draw_beside_run(axes, rows_where(table, table["observable"] == name),
                         winner.series if winner else None, name)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="upper center",
                  bbox_to_anchor=(0.5, 0), ncol=2)
    figure.suptitle(f"misfit {evolution.winner['best_misfit']:.4g}")
    return figure


class _Gene:
    """One gene's samples, on the scale on which its prior is even."""

    def __init__(self, gene: dict[str, Any], table: Table) -> None:
        values = table[gene["key"]]
        is_whole = values.dtype.kind == "i" and np.ptp(values) <= 40
        is_log = gene["scale"] == "log" and gene["from"] > 0 and not is_whole
        self.label = f"log10 {gene['key']}" if is_log else gene["key"]
        self.label = self.label.replace(".", ".\n", len(self.label) > 18)
        self.values = np.log10(values) if is_log else values
        self.edges: NDArray[Any] = np.histogram_bin_edges(self.values, bins=20)
        if is_whole:
            low, high = sorted((gene["from"], gene["to"]))
            first, last = max(low, values.min() - 3), min(high, values.max() + 3)
            self.edges = np.arange(first, last + 2) - 0.5
        self.locator_options: dict[str, Any] = {"nbins": 4, "integer": is_whole}


def posterior(evolution: Evolution, choices: Choices) -> Figure:
    """A corner plot: each gene's distribution on the diagonal, and each pair's below it."""
    table = evolution.posterior
    genes = [_Gene(gene, table) for gene in evolution.genes]
    count = len(genes)
    figure, grid = panels(count, count, height=PAGE_WIDTH * (0.95 if count > 1 else 0.5))
    for place, axes in enumerate(grid):
        row, column = divmod(place, count)
        across, up = genes[column], genes[row]
        if column > row:
            axes.remove()
            continue
        if column == row:
            axes.hist(across.values, across.edges, weights=table["weight"], color="0.4")
            axes.set_yticks([])
        else:
            axes.hist2d(across.values, up.values, [across.edges, up.edges],
                        weights=table["weight"], cmap="Greys")
            axes.yaxis.set_major_locator(MaxNLocator(**up.locator_options))
            axes.set_ylabel(up.label if column == 0 else "", fontsize=7)
        axes.xaxis.set_major_locator(MaxNLocator(**across.locator_options))
        axes.set_xlim(across.edges[0], across.edges[-1])
        axes.set_xlabel(across.label if row == count - 1 else "", fontsize=7)
    return figure
