"""Draws a field on triangles in space, lit, for any model."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from numpy.typing import NDArray


class _LitFaces(PolyCollection):  # type: ignore[misc]
    """Applies the light only when it is drawn, so that its colour scale can still be changed."""

    def __init__(self, corners: NDArray[Any], light: NDArray[Any], **style: Any) -> None:
        super().__init__(corners, **style)
        self._light = light

    def update_scalarmappable(self) -> None:
        super().update_scalarmappable()
        self.get_facecolor()[:, :3] *= self._light[:, np.newaxis]


def outer_faces(cells: NDArray[Any]) -> NDArray[Any]:
    """The faces that only one tetrahedron has, or the edges that only one triangle has."""
    faces = np.concatenate([np.delete(cells, corner, axis=1) for corner in range(cells.shape[1])])
    unique, counts = np.unique(np.sort(faces, axis=1), axis=0, return_counts=True)
    return np.asarray(unique[counts == 1])


outer_triangles = outer_faces


def _view_axes(azimuth: float, elevation: float) -> NDArray[Any]:
    """Rows: right, up, and toward the viewer. Azimuth 0 looks along +y, with z up."""
    turn, tilt = np.radians(azimuth), np.radians(elevation)
    right = np.array([np.cos(turn), np.sin(turn), 0])
    toward = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)])
    return np.array([right, np.cross(toward, right), toward])


def draw_surface(axes: Axes, points: NDArray[Any], triangles: NDArray[Any], values: NDArray[Any],
                 view: tuple[float, float], colours: ScalarMappable) -> None:
    """A parallel projection from `view`, an azimuth and an elevation in degrees."""
    corners = (points @ _view_axes(*view).T)[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals *= np.sign(normals[:, 2:]) / np.linalg.norm(normals, axis=1, keepdims=True)
    lit = np.clip(normals @ [-0.35, 0.45, 0.82], 0, 1)  # from the viewer's upper left
    far_to_near = np.argsort(corners[:, :, 2].mean(axis=1))
    axes.add_collection(_LitFaces(
        corners[far_to_near, :, :2], 0.4 + 0.6 * lit[far_to_near],
        array=values[triangles[far_to_near]].mean(axis=1), cmap=colours.cmap, norm=colours.norm,
        edgecolors="none", antialiaseds=False, rasterized=True))
    axes.autoscale_view()
    axes.set_aspect("equal")


def colour_scale(values: NDArray[Any], name: str = "viridis") -> ScalarMappable:
    return ScalarMappable(Normalize(values.min(), values.max()), colormaps[name])
