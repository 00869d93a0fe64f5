"""How often noise changes the four lobes on a wing of Holloway and Harrison's (1999) Fig. 8a.

Usage: micrasterias_noise.py DIR, an ensemble over noise.continued and noise.every.
Prints a Markdown table.
"""

from __future__ import annotations

import sys

import numpy as np

from morphogen import Ensemble

from markdown_table import print_table

LOBES_ON_A_WING = 4


def print_wrong_wings(ensemble: Ensemble) -> None:
    members = ensemble.members
    sizes = np.unique(members["noise.continued"])
    # A failed member has no counts, and so is wrong too.
    wrong = np.stack([members[side] != LOBES_ON_A_WING for side in ("tips_left", "tips_right")])
    rows = []
    for every in np.unique(members["noise.every"])[::-1]:
        cells = [wrong[:, (members["noise.every"] == every) & (members["noise.continued"] == size)]
                 for size in sizes]
        rows.append([f"Every {every:g} iterations",
                     *(f"{cell.sum()} of {cell.size}" for cell in cells)])
    print_table(["Noise", *(f"{100 * size:g}%" for size in sizes)], rows)


if __name__ == "__main__":
    print_wrong_wings(Ensemble(sys.argv[1]))
