"""Holloway and Harrison's Fig. 8a by their explicit method, in NumPy and in Numba."""

from __future__ import annotations

from collections.abc import Callable

import numba
import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Flags = NDArray[np.bool_]
Iterate = Callable[[Values, Values, Values, Flags, Values, Values, Values, float, float, float],
                   None]

STEP, ITERATIONS = 0.005, 1000
THRESHOLDS = {140: 0.075, 200: 0.01, 260: 0.075, 430: 0.0525, 560: 0.3}  # by growth step


def iterate_numpy(x: Values, y: Values, a: Values, live: Flags, kp: Values, left: Values,
                  right: Values, threshold: float, diffusion: float, factor: float) -> None:
    """X and Y have a spare node at each end."""
    own_x, own_y = x[1:-1], y[1:-1]
    for _ in range(ITERATIONS):
        live &= own_x > threshold
        lap_x = left * (x[:-2] - own_x) + right * (x[2:] - own_x)
        lap_y = left * (y[:-2] - own_y) + right * (y[2:] - own_y)
        exchange = live * (1.8 * own_x * own_y - 1.5) * own_x
        own_rate = np.where(live, 0.01 * a - 0.07 * own_x, -0.28 * own_x)
        a += STEP * live * (kp * own_x - (0.15 * a + 0.01) * a)
        own_x += STEP * (own_rate + exchange + diffusion * lap_x)
        own_y += STEP * (10 * diffusion * lap_y - exchange)
        diffusion *= factor


def _compiled(function: Callable[..., None]) -> Callable[..., None]:
    result: Callable[..., None] = numba.njit(fastmath=True, error_model="numpy")(function)
    return result


# Numba vectorises only short functions without branches or offsets, which write to few arrays.
@_compiled
def _spread(values: Values, left: Values, right: Values, diffusion: float, rate: Values) -> None:
    before, here, after = values[:-2], values[1:-1], values[2:]
    for i in range(len(rate)):
        rate[i] = diffusion * (left[i] * (before[i] - here[i]) + right[i] * (after[i] - here[i]))


@_compiled
def _die(x: Values, threshold: float, on: Values) -> None:
    for i in range(len(on)):
        on[i] *= x[i] > threshold


@_compiled
def _feed(x: Values, a: Values, on: Values, kp: Values, rate_x: Values) -> None:
    for i in range(len(a)):
        own_x, own_a, own_on = x[i], a[i], on[i]
        a[i] = own_a + STEP * own_on * (kp[i] * own_x - (0.15 * own_a + 0.01) * own_a)
        rate_x[i] += own_on * (0.01 * own_a + 0.21 * own_x) - 0.28 * own_x


@_compiled
def _exchange(x: Values, y: Values, on: Values, rate_x: Values, rate_y: Values) -> None:
    for i in range(len(x)):
        exchange = on[i] * (1.8 * x[i] * y[i] - 1.5) * x[i]
        x[i] += STEP * (rate_x[i] + exchange)
        y[i] += STEP * (rate_y[i] - exchange)


@_compiled
def iterate_numba(x: Values, y: Values, a: Values, live: Flags, kp: Values, left: Values,
                  right: Values, threshold: float, diffusion: float, factor: float) -> None:
    rate_x, rate_y, on = np.empty_like(a), np.empty_like(a), live.astype(np.float64)
    own_x, own_y = x[1:-1], y[1:-1]
    for _ in range(ITERATIONS):
        _die(own_x, threshold, on)
        _spread(x, left, right, diffusion, rate_x)
        _spread(y, left, right, 10 * diffusion, rate_y)
        _feed(own_x, a, on, kp, rate_x)
        _exchange(own_x, own_y, on, rate_x, rate_y)
        diffusion *= factor
    live[:] = on > 0


def _grow(nodes: Values, live: Flags, lengths: Values) -> tuple[Values, Flags, Values]:
    """The rows of `nodes` are X, Y, A, origin and the two coordinates."""
    lengths *= 1 + (live[:-1] | live[1:]) * 0.75 * STEP * (nodes[0, :-1] + nodes[0, 1:]) / 2
    places = nodes[4] + 1j * nodes[5]
    chord = places[2:] - places[:-2]
    first, second = (lengths[:-1] / abs(chord)) ** 2, (lengths[1:] / abs(chord)) ** 2
    along = (first - second + 1) / 2
    moved = places[:-2] + chord * (along + 1j * np.sqrt(np.maximum(first - along ** 2, 0)))
    nodes[4:, 1:-1] = np.where(live[1:-1], (moved.real, moved.imag), nodes[4:, 1:-1])

    (long,) = np.nonzero(lengths > 600 * np.sin(np.pi / 240))
    lengths[long] /= 2
    return (np.insert(nodes, long + 1, (nodes[:, long] + nodes[:, long + 1]) / 2, axis=1),
            np.insert(live, long + 1, live[long] & live[long + 1]),
            np.insert(lengths, long + 1, lengths[long]))


def perimeter_of_fig_8a(iterate: Iterate, steps: int = 600) -> float:
    origin = np.arange(-60, 61) / 60
    a = 4.95 + 0.55 * np.cos(3 * np.pi * origin)
    nodes = np.array([a / 7, 1.5 / 1.8 * 7 / a, a, origin,
                      150 * np.sin(np.pi / 2 * origin), 150 * np.cos(np.pi / 2 * origin)])
    live = np.ones(121, dtype=np.bool_)
    lengths = np.full(120, 300 * np.sin(np.pi / 240))
    threshold = 0.0
    for step in range(steps):
        threshold = THRESHOLDS.get(step, threshold)
        weights = 1 / lengths ** 2
        left = np.concatenate([[0], weights[:-1], 2 * weights[-1:]])
        right = np.concatenate([2 * weights[:1], weights[1:], [0]])
        padded = np.zeros((2, len(live) + 2))
        padded[:, 1:-1] = nodes[:2]
        a = nodes[2].copy()
        iterate(padded[0], padded[1], a, live, np.where(abs(nodes[3]) <= 1 / 3, 17.662, 18.0),
                left, right, threshold, 50 * 4 ** (-max(step - 100, 0) / 250),
                4 ** (-1 / 250000) if step >= 100 else 1.0)
        nodes[:2], nodes[2] = padded[:, 1:-1], a
        if step >= 100:
            nodes, live, lengths = _grow(nodes, live, lengths)
    return float(np.hypot(*np.diff(nodes[4:])).sum())
