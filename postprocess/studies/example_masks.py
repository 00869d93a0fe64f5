"""Draws the two pictures that inputs in inputs/examples/ read.

Usage, from the project's folder: example_masks.py
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

FOLDER = Path("inputs/examples")


def save(name: str, brightness: NDArray[Any]) -> None:
    grey = np.round(255 * np.clip(brightness, 0, 1)).astype(np.uint8)
    Image.fromarray(grey).save(FOLDER / name, optimize=True)


def main() -> None:
    x, y = np.meshgrid(np.linspace(-1, 1, 200), np.linspace(1, -1, 200))
    radius, angle = np.hypot(x, y), np.arctan2(y, np.abs(x))
    wing_edge = 0.3 + 0.62 * np.sin(2 * angle)**2 * (1 + 0.25 * np.sin(angle)) + 0.2 * np.cos(angle)
    save("wings.png", 0.5 + 50 * (0.95 * wing_edge - radius))
    save("ring.png", 0.5 + 10 * (0.2 - np.abs(radius - 0.6)))


if __name__ == "__main__":
    main()
