"""Draws a field of a lattice, for all the models that live on one."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from ..frame import Frame

MOST_PIXELS = 2048  # along an edge; matplotlib needs tens of bytes for each


def draw_lattice(axes: Axes, frame: Frame, field: str, *, blank: int | None = None,
                 **style: Any) -> AxesImage:
    """Shows each site as a square, but not those that hold `blank`. A huge lattice is thinned."""
    height, width = frame.fields[field].shape
    stride = math.ceil(max(height, width) / MOST_PIXELS)
    values = frame.fields[field][::stride, ::stride]
    left, bottom = (corner - frame.spacing / 2 for corner in frame.origin)
    style.setdefault("interpolation", "nearest" if max(height, width) <= 500 else "antialiased")
    return axes.imshow(
        values if blank is None else np.where(values == blank, np.nan, values), origin="lower",
        extent=(left, left + width * frame.spacing, bottom, bottom + height * frame.spacing),
        **style)
