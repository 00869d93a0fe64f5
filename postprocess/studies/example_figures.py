"""Runs the inputs in inputs/examples/, and saves each one's default figure as a small picture.

Usage, from the project's folder: example_figures.py FOLDER [NAME ...]
"""

from __future__ import annotations

import io
import os
import subprocess
import sys
from pathlib import Path

import matplotlib
from PIL import Image

from morphogen import Run
from morphogen.plots import draw
from morphogen.plots.style import SETTINGS

EXAMPLES = Path("inputs/examples")
PROGRAM = Path(os.environ.get("MORPHOGEN_BIN", "build/bin")) / "morphogen"
DOTS_PER_INCH = 76


def run_example(name: str) -> Run:
    folder = Path("output/examples") / name
    subprocess.run([PROGRAM, "run", EXAMPLES / f"{name}.toml", "--out", folder, "--resume",
                    "--quiet"], check=True)
    return Run(folder)


def save_figure(run: Run, picture: Path) -> None:
    full_colour = io.BytesIO()
    with matplotlib.rc_context(SETTINGS):
        draw(run).savefig(full_colour, format="png", dpi=DOTS_PER_INCH, bbox_inches="tight")
    image = Image.open(full_colour).convert("RGB")
    # A palette of 256 colours makes the file several times smaller.
    image.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2).save(picture, optimize=True)


def main(folder: str, *names: str) -> None:
    for name in names or sorted(path.stem for path in EXAMPLES.glob("*.toml")):
        save_figure(run_example(name), Path(folder) / f"example-{name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
