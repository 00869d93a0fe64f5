"""Runs some shipped inputs, and draws them side by side.

Usage, from the project's folder: gallery.py PICTURE.png
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from morphogen import Frame, Run
from morphogen.plots.micrasterias_3d import colours_for
from morphogen.plots.surface import draw_surface

PANELS = {
    "micrasterias/semicell_3d": "Micrasterias, as a surface",
    "ligament/fig11": "Shell ligament",
    "micrasterias/fig8b": "Micrasterias, in outline",
    "zebra/parallel_stripes": "Zebra",
    "hydroid/problem12": "Hydroid colony",
    "mycelium/amanita": "Mycelium",
    "examples/wing_spots": "Spots on a drawn shape",
    "examples/budding_sphere": "A surface that buds",
    "examples/barkley_spiral": "An excitable medium",
    "examples/gray_scott": "Spots that divide",
}


def final_frame(name: str) -> Frame:
    folder = Path("output/gallery") / Path(name).name
    subprocess.run(["build/bin/morphogen", "run", f"inputs/{name}.toml", "--out", folder,
                    "--resume", "--quiet"], check=True)
    return Run(folder).frames[-1]


def draw_lines(axes: Axes, frame: Frame, field: str, colours: str, width: float) -> None:
    axes.add_collection(LineCollection(frame.points[frame.cells, :2], array=frame.on_cells(field),
                                       cmap=colours, linewidths=width, capstyle="round"))
    axes.autoscale_view()


def draw(axes: Axes, name: str, frame: Frame) -> None:
    if name.endswith("_3d"):
        draw_surface(axes, frame.points, frame.cells, frame.fields["X"], (12, 14),
                     colours_for(frame, "X"))
    elif name.endswith("sphere"):
        draw_surface(axes, frame.points, frame.cells, frame.fields["u"], (12, 14),
                     ScalarMappable(Normalize(0, frame.fields["u"].max()), "viridis"))
    elif name.startswith("examples"):
        axes.tripcolor(*frame.points[:, :2].T, frame.cells, frame.fields["u"], shading="gouraud")
    elif name.startswith("ligament"):
        axes.tripcolor(*frame.points[:, :2].T, frame.cells, frame.fields["u"], shading="gouraud",
                       cmap="copper_r")
    elif name.startswith("zebra"):
        state = frame.fields["state"]
        axes.imshow(state[:, :len(state)], cmap="gray_r", interpolation="antialiased")
    elif name.startswith("micrasterias"):
        outline = frame.points[:, :2]
        axes.fill(*np.vstack([outline, outline[::-1] * [1, -1]]).T, color="#6fae5f", linewidth=0)
    elif name.startswith("hydroid"):
        draw_lines(axes, frame, "born", "viridis", 0.8)
    else:
        draw_lines(axes, frame, "birth_step", "copper", 0.15)


def main(picture: str) -> None:
    figure = Figure(figsize=(9, 6.6), layout="constrained")
    grid = figure.subplot_mosaic("AABB;CDEF;GHIJ")
    for axes, (name, title) in zip(grid.values(), PANELS.items()):
        draw(axes, name, final_frame(name))
        axes.set_aspect("equal")
        axes.set_axis_off()
        axes.set_title(title, fontsize=10)
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    main(sys.argv[1])
