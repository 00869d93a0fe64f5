"""Patterns whose measures are known from how they are drawn. Shades run from 0 to 1."""

import numpy as np


def stripes(wavelength, degrees, size=(200, 150), bright=None, phase=0.7):
    """A sine, or sharp stripes of which the share `bright` is white."""
    y, x = np.indices(size[::-1])
    angle = np.radians(degrees)
    turns = (x * np.cos(angle) + y * np.sin(angle)) / wavelength + phase
    return (1 + np.cos(2 * np.pi * turns)) / 2 if bright is None else 1.0 * (turns % 1 < bright)


def discs(centres, radius, size):
    y, x = np.indices(size[::-1])
    return 1.0 * np.any([np.hypot(x - cx, y - cy) < radius for cx, cy in centres], axis=0)


def hexagonal(spacing, radius, columns=8, rows=7):
    """Whole discs, in rows that are `spacing` * sqrt(3) / 2 apart."""
    height = spacing * np.sqrt(3) / 2
    centres = [((column + 0.5 + row % 2 / 2) * spacing, (row + 0.6) * height)
               for row in range(rows) for column in range(columns)]
    return discs(centres, radius, (int((columns + 0.5) * spacing), int((rows + 0.2) * height)))


def labyrinth(wavelength, size=(256, 192), seed=0):
    """Noise that is filtered to a ring of wavenumbers and saturated, by turns."""
    field = np.random.default_rng(seed).normal(size=size[::-1])
    frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(size[0]), np.fft.fftfreq(size[1])))
    ring = np.exp(-((frequency * wavelength - 1) / 0.12) ** 2)
    for _ in range(8):
        field = np.fft.ifft2(np.fft.fft2(field) * ring).real
        field = np.tanh(2 * field / field.std())
    return (1 + field) / 2


def photographed(shades, noise=0.05, seed=0):
    """With less contrast, light that falls to a third away from one side, and pixel noise."""
    y, x = np.indices(shades.shape) / np.reshape(shades.shape, (2, 1, 1))
    light = 0.3 + 0.7 * np.exp(-2.5 * ((x - 0.25) ** 2 + (y - 0.4) ** 2))
    grain = np.random.default_rng(seed).normal(0, noise, shades.shape)
    return (0.3 + 0.55 * shades) * light + grain
