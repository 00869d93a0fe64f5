"""The figure of a Turing analysis."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..turing import Turing
from .style import Choices, panels


def _draw_rates(axes: Axes, analysis: Turing) -> None:
    wavenumber, rate = analysis.dispersion["wavenumber"], analysis.dispersion["growth_rate"]
    modes = analysis.modes
    shown = modes["wavenumber"] <= wavenumber[-1]
    axes.axhline(0, color="0.6", linewidth=0.6)
    axes.fill_between(wavenumber, rate, where=rate > 0, color="tab:orange", alpha=0.3, linewidth=0)
    axes.plot(wavenumber, rate, color="black")
    axes.plot(modes["wavenumber"][shown], modes["growth_rate"][shown], "o", markersize=4,
              label="modes at the start")
    axes.set(xlabel="wavenumber k", ylabel="growth rate", xlim=(0, wavenumber[-1]))
    axes.legend(loc="lower right")


def _draw_windows(axes: Axes, analysis: Turing) -> None:
    modes, figures = analysis.modes, analysis.summary["observables"]
    least, greatest = figures["least_scale"], figures["greatest_scale"]
    first, last = np.maximum(modes["scale_from"], least), np.minimum(modes["scale_to"], greatest)
    grows = first < last
    axes.hlines(modes["wavenumber"][grows], first[grows], last[grows], color="tab:orange",
                linewidth=2)
    axes.set(xlabel="scale of the domain", ylabel="wavenumber at the start",
             xlim=(least, greatest), title="When each mode grows")


def dispersion(analysis: Turing, choices: Choices) -> Figure:
    figures = analysis.summary["observables"]
    has_windows = figures["turing_unstable"] and figures["greatest_scale"] > figures["least_scale"]
    figure, grid = panels(1, 2 if has_windows else 1, height=2.9)
    _draw_rates(grid[0], analysis)
    grid[0].set_title("Turing-unstable" if figures["turing_unstable"] else "Not Turing-unstable")
    if has_windows:
        _draw_windows(grid[1], analysis)
    return figure


FIGURES = {"dispersion": dispersion}
