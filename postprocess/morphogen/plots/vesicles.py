"""The figure of a mycelium that grows by vesicles."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..run import Run
from .lines import draw_lines
from .style import PAGE_WIDTH, Choices, chosen_field, chosen_frame


def mycelium(run: Run, choices: Choices) -> Figure:
    """Its shape with the septa, beside the growth of its length, its tips and their ratio."""
    frame = chosen_frame(run, choices)
    field = chosen_field(frame, choices)
    figure = Figure(figsize=(PAGE_WIDTH, 4.6), layout="constrained")
    grid = figure.add_gridspec(2, 2, width_ratios=(2, 1))
    shape, growth, unit = map(figure.add_subplot, (grid[:, 0], grid[0, 1], grid[1, 1]))
    figure.colorbar(draw_lines(shape, frame, field, width=0.7), ax=shape, label=field,
                    location="bottom", shrink=0.6)
    septa = frame.points[frame.fields["septum"] > 0]
    shape.plot(*septa[:, :2].T, ".", color="tab:blue", markersize=1.5)
    shape.set(title=f"{frame.time:.4g} h; septa in blue", xlabel="µm")
    series = run.series
    growth.semilogy(series["time"], series["length"], color="black", label="length, µm")
    growth.semilogy(series["time"], series["tips"], color="tab:red", label="tips")
    growth.yaxis.set_major_formatter("{x:g}")
    growth.yaxis.set_minor_formatter("")
    growth.legend()
    unit.plot(series["time"], series["growth_unit"], color="black")
    unit.set(xlabel="hours", ylabel="hyphal growth unit, µm", ylim=(0, None))
    return figure


FIGURES = {"mycelium": mycelium}
