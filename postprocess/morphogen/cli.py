"""The morphogen-plot command."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import matplotlib

from .animation import animate
from .folder import OutputError
from .opening import open_folder
from .plots import Choices, draw, kinds_for
from .plots.style import SETTINGS

# The usual name, the file types and the usual dots per inch.
PICTURE = ("figure", (".png", ".pdf", ".svg"), 200)
ANIMATION = ("animation", (".gif",), 100)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="morphogen-plot", description="Draws the right figure for an output folder."
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE",
                        help="a .png, .pdf or .svg file (default: DIR/figure.png)")
    parser.add_argument("--animate", action="store_true",
                        help="draw a run's frames into a .gif file (default: DIR/animation.gif)")
    parser.add_argument("--kind", help="another figure than the default; see --list")
    parser.add_argument("--list", action="store_true", help="list the folder's kinds of figure")
    parser.add_argument("--field", help="the field or observable to show")
    parser.add_argument("--frame", type=int, default=-1, help="from 0 (default: -1, the last)")
    parser.add_argument("--threshold", type=float, help="the level above which to shade")
    parser.add_argument("--dpi", type=int, help="dots per inch (default: 200; 100 for --animate)")
    return parser


def _plot(arguments: argparse.Namespace) -> None:
    folder = open_folder(arguments.folder)
    if arguments.list:
        print("\n".join(kinds_for(folder)))
        return
    usual_name, file_types, usual_dpi = ANIMATION if arguments.animate else PICTURE
    output = arguments.output or folder.path / f"{arguments.kind or usual_name}{file_types[0]}"
    if output.suffix.lower() not in file_types:
        raise OutputError(f"{output}: the name must end in one of {', '.join(file_types)}")
    dpi = usual_dpi if arguments.dpi is None else arguments.dpi
    if not 10 <= dpi <= 2400:
        raise OutputError(f"--dpi {dpi}: must be from 10 to 2400")
    choices = Choices(field=arguments.field, frame=arguments.frame, threshold=arguments.threshold)
    if arguments.animate:
        animate(folder, output, arguments.kind, choices, dpi)
    else:
        figure = draw(folder, arguments.kind, choices)
        output.parent.mkdir(parents=True, exist_ok=True)
        with matplotlib.rc_context(SETTINGS):
            figure.savefig(output, dpi=dpi, bbox_inches="tight")
    print(output)


def main(words: Sequence[str] | None = None) -> int:
    try:
        _plot(_parser().parse_args(words))
    except (OutputError, OSError) as error:
        print(f"morphogen-plot: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, OutputError) else 1
    return 0
