"""The input files of problems/, as the peers take them.

In the rates, `real` lets Numba keep single precision, which a bare constant would make double.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from peers.equations import Equations, Numbers


def _gray_scott_rates(v: Any, u: Any, real: Any = float) -> tuple[Any, Any]:
    conversion = u * v * v
    return conversion - real(0.04 + 0.065) * v, real(0.04) * (real(1) - u) - conversion


def _gray_scott_start(x: Numbers, y: Numbers) -> tuple[Numbers, Numbers]:
    def patch(x: Numbers, y: Numbers) -> Any:
        return np.exp(-((x / 0.12)**2 + (y / 0.09)**2)**2)

    return 0.25 * patch(x, y), 1 - 0.5 * patch(x - 0.01, y - 0.005)


def _spiral_rates(u: Any, v: Any, real: Any = float) -> tuple[Any, Any]:
    return u - real(1 / 3) * u * u * u - v, real(0.08) * (u + real(0.7) - real(0.5) * v)


def _spiral_start(x: Numbers, y: Numbers) -> tuple[Numbers, Numbers]:
    lower_half = (1 - np.tanh(y / 2)) / 2
    excited = (np.tanh((x + 6) / 2) - np.tanh((x - 6) / 2)) / 2
    recovering = (1 - np.tanh((x + 3) / 2)) / 2
    return -1.03 + 3.03 * lower_half * excited, -0.67 + 1.67 * lower_half * recovering


def _nagumo_rates(u: Any, real: Any = float) -> tuple[Any]:
    return (u * (real(1) - u) * (u - real(0.1)),)


def _nagumo_start(x: Numbers, y: Numbers, z: Numbers) -> tuple[Numbers]:
    return (1 / (1 + np.exp(((x + 30)**2 + (y + 30)**2 + (z + 30)**2 - 144) / 34)),)


def _schnakenberg_rates(u: Any, v: Any) -> tuple[Any, Any]:
    conversion = u * u * v
    return 0.1 - u + conversion, 0.9 - conversion


def _schnakenberg_start(x: Numbers, y: Numbers, z: Numbers) -> tuple[Numbers, Numbers]:
    ripples = np.cos(0.55 * x + 1) + np.cos(0.6 * y + 2) + np.cos(0.65 * z)
    return 1 + 0.1 * ripples, np.full_like(x, 0.9)


def _keller_segel_rates(u: Any, v: Any) -> tuple[Any, Any]:
    return u * (1 - u), u - v


def _keller_segel_start(x: Numbers, y: Numbers) -> tuple[Numbers, Numbers]:
    ripples = np.cos(0.9 * x + 1) + np.cos(y + 2) + np.cos(0.7 * x + 0.8 * y)
    return 1 + 0.1 * ripples, np.ones_like(x)


GRAY_SCOTT = Equations(_gray_scott_rates, (1e-5, 2e-5), _gray_scott_start, end=5000, width=1.25,
                       dimension=2, periodic=True)
SPIRAL = Equations(_spiral_rates, (1, 0), _spiral_start, end=150, width=150, dimension=2)
WAVE_3D = Equations(_nagumo_rates, (1,), _nagumo_start, end=80, width=60, dimension=3)
SURFACE = Equations(_schnakenberg_rates, (1, 20), _schnakenberg_start, end=50, width=40,
                    dimension=2)
CHEMOTAXIS = Equations(_keller_segel_rates, (1, 1), _keller_segel_start, end=15, width=30,
                       dimension=2, taxis=5)
