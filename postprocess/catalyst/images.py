"""Catalyst pipeline: renders each frame to a PNG, in a way that suits the model.

It needs a display, such as that of xvfb-run. Among catalyst.arguments, --field NAME picks what is
coloured and --width PIXELS the size.
"""

from __future__ import annotations

import argparse
import math
from dataclasses import dataclass
from typing import Any

from paraview import catalyst, simple
from vtkmodules.vtkParallelCore import vtkCommunicator, vtkMultiProcessController

VIRIDIS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")


@dataclass(frozen=True)
class Look:
    field: str | None = None  # the first, if not given
    colours: tuple[str, ...] = VIRIDIS
    limits: tuple[float, float] | None = None  # those of each frame, if not given
    line_width: float = 5
    has_bar: bool = True


LOOKS = {
    "young": Look("state", ("#f4efe4", "#15130f"), (0, 1), has_bar=False),
    "ulam": Look("generation", ("#ffffff", "#fdb863", "#e66101", "#5e3c99", "#1a0a3a")),
    "hydroid": Look("born", ("#1b4332", "#2d8659", "#e9b949", "#c1440e"), line_width=4),
    "micrasterias": Look("X", ("#b7c9a8", "#4c9a2a", "#f2c14e", "#d1495b"), (0, 4)),
    "micrasterias_3d": Look("X", ("#8fc47f", "#f2d45c", "#ee8434", "#d7263d"), (0, 4)),
    "mycelium": Look("birth_step", ("#3d2c1e", "#9c6644", "#e0a458"), line_width=1.5),
}

parser = argparse.ArgumentParser()
parser.add_argument("--model")
parser.add_argument("--fields")
parser.add_argument("--field")
parser.add_argument("--width", type=int, default=960)
arguments, _ = parser.parse_known_args(catalyst.get_args())
look = LOOKS.get(arguments.model, Look())

grid = simple.TrivialProducer(registrationName="grid")
grid.UpdatePipeline()


def find_field() -> tuple[str, str]:
    """Where the field lives, and its name."""
    fields = dict(entry.split(":")[::-1] for entry in arguments.fields.split(","))
    name = arguments.field or look.field or next(iter(fields))
    if name not in fields:
        raise KeyError(f"there is no field '{name}'; the fields are {', '.join(fields)}")
    return fields[name], name


def over_all_ranks(low: float, high: float) -> tuple[float, float]:
    """Each rank knows only its own piece. An empty one has low above high."""
    mine = [-low, high] if low <= high else [-math.inf, -math.inf]
    highest = [0.0, 0.0]
    vtkMultiProcessController.GetGlobalController().AllReduce(
        mine, highest, 2, vtkCommunicator.MAX_OP)
    return (-highest[0], highest[1]) if math.isfinite(highest[1]) else (0, 0)


def extents() -> tuple[list[float], list[float]]:
    """The middle and the size of the data along each axis."""
    bounds = grid.GetDataInformation().GetBounds()
    pairs = [over_all_ranks(low, high) for low, high in zip(bounds[::2], bounds[1::2])]
    return [(low + high) / 2 for low, high in pairs], [high - low for low, high in pairs]


place, field = find_field()
is_profile = arguments.model == "reaction_diffusion" and not any(extents()[1][1:])
# A line along x is lifted by its values, into a graph.
shown = simple.WarpByScalar(Input=grid, Scalars=[place, field], UseNormal=1,
                            Normal=[0, 1, 0]) if is_profile else grid

view = simple.CreateView("RenderView")
view.ViewSize = [arguments.width, arguments.width * 3 // 4]
view.UseColorPaletteForBackground = 0
view.Background = [1, 1, 1]
view.OrientationAxesVisibility = 0
view.CameraParallelProjection = 1
view.UseFXAA = 0  # it rounds off sites and thins lines

font_size = max(8, arguments.width // 56)
display = simple.Show(shown, view)
display.SetRepresentationType("Surface")
display.LineWidth = look.line_width * arguments.width / 960
colour_map = simple.GetColorTransferFunction(field)
display.ColorArrayName = [place, field]
display.LookupTable = colour_map
colour_map.AutomaticRescaleRangeMode = "Never"
colour_map.ColorSpace = "Lab"
if look.has_bar:
    bar = simple.GetScalarBar(colour_map, view)
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.Visibility = 1
    bar.Title, bar.ComponentTitle = field, ""
    bar.TitleFontSize = bar.LabelFontSize = font_size
    bar.ScalarBarThickness = font_size
    bar.WindowLocation, bar.Position, bar.ScalarBarLength = "Any Location", [0.88, 0.3], 0.4
    # ParaView 6.1 went from the formats of printf to those of std::format.
    bar.RangeLabelFormat = "%.3g" if "%" in bar.RangeLabelFormat else "{:.3g}"

caption = simple.Text()
lettering = simple.Show(caption, view)
lettering.Color, lettering.FontSize = [0, 0, 0], font_size

extractor = simple.CreateExtractor("PNG", view, registrationName="images")
extractor.Writer.FileName = "image_{timestep:06d}.png"
extractor.Writer.ImageResolution = view.ViewSize

options = catalyst.Options()


def fit_colours() -> float:
    """Returns the top of the scale."""
    arrays = grid.PointData if place == "POINTS" else grid.CellData
    here = arrays[field].GetRange() if field in arrays.keys() else (1, 0)
    low, high = look.limits if look.limits and field == look.field else over_all_ranks(*here)
    low, high = (low, high) if low < high else (0, max(1, high))
    colour_map.RGBPoints = [
        number for index, colour in enumerate(look.colours)
        for number in (low + (high - low) * index / (len(look.colours) - 1),
                       *(channel / 255 for channel in bytes.fromhex(colour[1:])))]
    return float(high)


def fit_camera(middle: list[float], size: list[float]) -> None:
    """Flat forms are seen face on and unlit, and others from the side and a little above."""
    is_flat = size[2] == 0
    reach = max(math.hypot(*size), 1e-9)
    toward = (0, 0, 1) if is_flat else (0.35, -0.87, 0.35)
    view.CameraFocalPoint = middle
    view.CameraPosition = [centre + 3 * reach * part for centre, part in zip(middle, toward)]
    view.CameraViewUp = [0, 1, 0] if is_flat else [0, 0, 1]
    # Half the view's height. The margin at the sides leaves room for the colour bar.
    flat_scale = max(0.56 * size[1], 0.51 * size[0], 0.5 * (not any(size)))
    view.CameraParallelScale = flat_scale if is_flat else 0.62 * max(size)
    display.Ambient, display.Diffuse = (1, 0) if is_flat else (0.25, 0.8)


def catalyst_execute(info: Any) -> None:
    grid.UpdatePipeline(info.time)
    top = fit_colours()
    middle, size = extents()
    if is_profile:
        shown.ScaleFactor = 0.5 * size[0] / abs(top)
        middle[1], size[1] = size[0] / 4, size[0] / 2
    fit_camera(middle, size)
    caption.Text = f"{arguments.model}, t = {info.time:.6g}"
