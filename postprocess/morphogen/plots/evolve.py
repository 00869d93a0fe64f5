"""Figures of evolutions."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..farm import Evolution
from ..folder import OutputError
from .fitting import fit, posterior
from .forms import contact_sheet, draw_form
from .style import Choices, panels


def history(evolution: Evolution, choices: Choices) -> Figure:
    """Fitness and the best chromosome's genes by generation, and the winner if it was kept."""
    table = evolution.generations
    winner = evolution.kept.get(evolution.winner["member"])
    figure, grid = panels(1, 2 if winner is None else 3, height=2.7)
    mean, spread = table["mean_fitness"], table["sd_fitness"]
    grid[0].plot(table["generation"], table["best_fitness"], color="tab:red", label="best")
    grid[0].plot(table["generation"], mean, color="black", label="mean ± sd")
    grid[0].fill_between(table["generation"], mean - spread, mean + spread, color="0.85")
    grid[0].set(xlabel="generation", ylabel="fitness")
    for gene in evolution.genes:
        place = (table[gene["key"]] - gene["from"]) / ((gene["to"] - gene["from"]) or 1)
        grid[1].plot(table["generation"], place, drawstyle="steps-mid", label=gene["key"])
    grid[1].set(xlabel="generation", ylabel="best's place in the range", ylim=(-0.02, 1.02))
    figure.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncol=3)
    if winner is not None:
        draw_form(grid[2], winner, choices)
        grid[2].set_title(f"the winner: {evolution.winner['best_fitness']:.5g}")
    return figure


def forms(evolution: Evolution, choices: Choices) -> Figure:
    """The final form of each generation's best, where it was kept."""
    table = evolution.generations
    titled = [(f"generation {generation}: {fitness:.5g}", evolution.kept[member])
              for generation, fitness, member
              in zip(table["generation"], table["best_fitness"], table["member"])
              if member in evolution.kept]
    if not titled:
        raise OutputError(f"{evolution.path} has no kept members; see the key evolve.keep")
    return contact_sheet(titled, choices)


def overview(evolution: Evolution, choices: Choices) -> Figure:
    """Whichever of the others suits the search."""
    settings = evolution.input["evolve"]
    if settings.get("method") == "abc_smc":
        return posterior(evolution, choices)
    return (fit if "data" in settings else history)(evolution, choices)


FIGURES = {"overview": overview, "history": history, "forms": forms, "fit": fit,
           "posterior": posterior}
