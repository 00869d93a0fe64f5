"""One step of Young's automaton, in the two ways that SciPy offers.

Both use whole-number weights, so that ties are exact, and prepare all they can beforehand.
"""

from __future__ import annotations

from typing import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

Skin = NDArray[np.uint8]
Kernel = NDArray[np.int16]


def kernel_for(radii: tuple[float, float], weights: tuple[float, float]) -> Kernel:
    """In hundredths. The 1 added in the middle keeps a cell's state in a tie."""
    reach = int(max(radii))
    distance = np.hypot(*np.mgrid[-reach:reach + 1, -reach:reach + 1])
    kernel: Kernel = np.select([distance <= radius for radius in radii],
                               [round(100 * weight) for weight in weights]).astype(np.int16)
    kernel[reach, reach] += 1
    return kernel


def by_convolution(kernel: Kernel, shape: tuple[int, ...],
                   periodic: bool) -> Callable[[Skin], Skin]:
    field = np.empty(shape, np.int16)

    def step(skin: Skin) -> Skin:
        ndimage.convolve(skin, kernel, output=field, mode="wrap" if periodic else "constant")
        return (field > 0).view(np.uint8)

    return step


def by_fft(kernel: Kernel, shape: tuple[int, ...], periodic: bool) -> Callable[[Skin], Skin]:
    size = [n if periodic else fft.next_fast_len(n + len(kernel) // 2, real=True) for n in shape]
    padded = np.zeros(size, np.float32)
    padded[:len(kernel), :len(kernel)] = kernel
    transfer = fft.rfft2(np.roll(padded, -(len(kernel) // 2), axis=(0, 1)))
    padded[:] = 0
    inside = np.s_[:shape[0], :shape[1]]

    def step(skin: Skin) -> Skin:
        padded[inside] = skin
        spectrum = fft.rfft2(padded)
        spectrum *= transfer
        black: NDArray[np.bool_] = fft.irfft2(spectrum, size, overwrite_x=True)[inside] > 0.5
        return black.view(np.uint8)

    return step
