"""Figures of the hydroid colony, after those of Braverman and Schrandt (1965)."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from ..frame import Frame
from ..run import Run
from .style import PAGE_WIDTH, Choices, chosen_field, chosen_frame, panels

BLACK, RED = 1, 2  # values of the field "zooid"
RED_INK = "#d62728"
STOLON_INK = "0.55"
NUTRITIVE = {"marker": "x", "color": "black", "label": "nutritive hydranth"}
SEXUAL = {"marker": "o", "color": RED_INK, "markerfacecolor": "white", "label": "sexual zooid"}
MOST_SITES_DRAWN = 20_000  # beyond it, symbols would merge
MOST_PIXELS = 1500


def _draw_as_pixels(axes: Axes, frame: Frame) -> None:
    sites = frame.points[:, :2]
    low, high = sites.min(axis=0), sites.max(axis=0)
    columns, rows = ((sites - low) // np.ceil((high - low + 1).max() / MOST_PIXELS)).astype(int).T
    pixels = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    zooids = frame.fields["zooid"]
    for shown in (zooids == 0, zooids > 0):  # bare stolon must not hide a zooid in its pixel
        pixels[rows[shown], columns[shown]] = zooids[shown]
    axes.imshow(pixels, origin="lower", cmap=ListedColormap([STOLON_INK, "black", RED_INK]),
                vmin=0, vmax=RED, interpolation_stage="rgba",
                extent=(low[0] - 0.5, high[0] + 0.5, low[1] - 0.5, high[1] + 0.5))


def draw_colony(axes: Axes, frame: Frame, inches: float,
                most_drawn: int = MOST_SITES_DRAWN) -> None:
    """Lines for stolons, crosses and noughts for zooids, sized for axes about `inches` across."""
    sites = frame.points[:, :2]
    reach = max(5.0, float(np.abs(sites).max())) + 1
    if len(sites) > most_drawn:
        _draw_as_pixels(axes, frame)
    else:
        unit = min(10.0, 72 * inches / (2 * reach))  # a link's length, in points
        axes.add_collection(LineCollection(sites[frame.cells], colors=STOLON_INK,
                                           linewidths=0.1 * unit))
        for kind, symbol in ((BLACK, NUTRITIVE), (RED, SEXUAL)):
            axes.plot(*sites[frame.fields["zooid"] == kind].T, linestyle="", markersize=0.6 * unit,
                      markeredgewidth=0.15 * unit, **symbol)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")


def name_zooids(axes: Axes) -> None:
    axes.legend(handles=[Line2D([], [], linestyle="", markersize=4, **symbol)
                         for symbol in (NUTRITIVE, SEXUAL)],
                loc="upper center", bbox_to_anchor=(0.5, -0.07), ncol=2)


def _show_colony(axes: Axes, frame: Frame, choices: Choices, inches: float) -> None:
    if choices.field:
        field = chosen_field(frame, choices)
        width = 2 * np.abs(frame.points).max() + 10
        dots = axes.scatter(*frame.points[:, :2].T, c=frame.fields[field], marker="s",
                            linewidths=0, s=(60 * inches / width) ** 2, rasterized=True)
        axes.set_aspect("equal")
        axes.figure.colorbar(dots, ax=axes, label=field, shrink=0.7)
    else:
        draw_colony(axes, frame, inches)
        name_zooids(axes)
    axes.set_title(f"generation {frame.step}: {len(frame.points):,} sites")


def show_growth(axes: Axes, run: Run, size: tuple[str, str] = ("sites", "stolon sites")) -> None:
    """`size` is the observable that measures the stolons, and its label."""
    curves = ((*size, "black", "-"), ("zooids", "all zooids", "black", "--"),
              ("red_zooids", "sexual zooids", RED_INK, "-"), ("tips", "live tips", STOLON_INK, ":"))
    for name, label, colour, dashes in curves:
        counts = run.series[name]
        axes.plot(run.series["step"], np.where(counts > 0, counts, np.nan), dashes, color=colour,
                  label=label)
    axes.set(xlabel="generation", ylabel="number", yscale="log")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.legend(fontsize="small")


def overview_panels() -> tuple[Figure, Axes, Axes]:
    figure = Figure(figsize=(PAGE_WIDTH, 4.3), layout="constrained")
    left, right = figure.subplots(1, 2, gridspec_kw={"width_ratios": (3, 2)})
    return figure, left, right


def overview(run: Run, choices: Choices) -> Figure:
    figure, left, right = overview_panels()
    _show_colony(left, chosen_frame(run, choices), choices, inches=3.6)
    show_growth(right, run)
    return figure


def colony(run: Run, choices: Choices) -> Figure:
    figure, (axes,) = panels(1, 1, height=PAGE_WIDTH)
    _show_colony(axes, chosen_frame(run, choices), choices, inches=6.2)
    return figure


def growth(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    figure, (counts, spacing, radial) = panels(1, 3, height=2.8)
    show_growth(counts, run)
    for links, dashes in ((1, "-"), (2, "--"), (3, ":")):
        spacing.plot(run.series["step"], run.series[f"ihd{links}_percent"], dashes, color="black",
                     label=str(links))
    spacing.set(xlabel="generation", ylabel="% of zooids")
    spacing.legend(title="links to nearest", fontsize="small", title_fontsize="small")
    for name, symbol in (("radial_black", NUTRITIVE), ("radial_red", SEXUAL)):
        radial.stairs(frame.tables[name], color=symbol["color"], label=symbol["label"])
    radial.set(xlabel="distance from the first site", ylabel=f"zooids in generation {frame.step}")
    radial.margins(y=0.3)
    radial.legend(fontsize="small")
    return figure


FIGURES = {"overview": overview, "colony": colony, "growth": growth}
