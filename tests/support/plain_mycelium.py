"""The Neighbour-Sensing model and its measures in plain NumPy, sharing nothing with the product."""

import numpy as np
from numpy.linalg import norm


def grow(starts, stages):
    """Segments as rows of (step, from, to). Tips that may branch do so, straight backwards."""
    place = np.array([start["position"] for start in starts], float)
    heading = np.array([start["direction"] / norm(start["direction"]) for start in starts])
    age, length = np.zeros(len(place)), np.zeros(len(place))
    forks = np.empty((0, 3))
    rows = []
    schedule = [stage for stage in stages for _ in range(stage["steps"])]
    for step, stage in enumerate(schedule, 1):
        away = place[:, None] - np.vstack([place, forks])
        distance = norm(away, axis=2)
        each = np.where(distance > 1e-9, distance, np.inf) ** -2
        sensed = {"neighbours": (distance < stage["neighbour_radius"]).sum(axis=1),
                  "field": each.sum(axis=1), "age": age, "length": length}
        branches, grows = (
            np.all([value < stage.get(f"{act}_below_{name}", np.inf)
                    for name, value in sensed.items()], axis=0) for act in ("branch", "grow"))
        push = (each[..., None] ** 2 * away).sum(axis=1)
        kept = stage["persistence"]
        turned = kept * heading + (1 - kept) * push / norm(push, axis=1, keepdims=True)
        turned /= norm(turned, axis=1, keepdims=True)
        moved = place + stage["speed"] * turned * grows[:, None]
        rows += [[step, *start, *end] for start, end in zip(place[grows], moved[grows])]
        newborn = np.zeros(branches.sum())
        forks = np.vstack([forks, place[branches]])
        place = np.vstack([moved, place[branches]])
        heading = np.vstack([np.where(grows[:, None], turned, heading), -heading[branches]])
        age = np.concatenate([np.where(branches, 0, age + 1), newborn])
        length = np.concatenate([length + stage["speed"] * grows, newborn])
    return np.array(rows)


def strahler_orders(frame):
    """Of each segment. Segment i ends at point i, and comes after the one that it follows."""
    beyond = [[] for _ in frame.cells]
    orders = np.zeros(len(frame.cells), int)
    for start, end in frame.cells[::-1].tolist():
        highest = max(beyond[end], default=1)
        orders[end] = highest + (start != end and beyond[end].count(highest) > 1)
        beyond[start].append(orders[end])
    return orders


def arms(frame):
    """The pieces of 20 segments or more that lie 50 or more beyond the bulk of the first stage."""
    radius = norm(frame.points, axis=1)
    outside = radius > np.quantile(radius[frame.fields["stage"] == 1], 0.99) + 50
    piece = np.arange(len(radius))
    for start, end in frame.cells[outside[frame.cells].all(axis=1)].tolist():
        piece[end] = piece[start]
    return (np.bincount(piece) >= 20).sum()


def gyration_axes(frame):
    """By Gauss's two-point rule, which is exact for squares along a line."""
    start, end = frame.points[frame.cells].transpose(1, 0, 2)
    nodes = [(start + end) / 2 + side * (end - start) / np.sqrt(12) for side in (-1, 1)]
    tensor = np.cov(np.vstack(nodes).T, aweights=np.tile(norm(end - start, axis=1), 2), ddof=0)
    return np.sqrt(np.linalg.eigvalsh(tensor))[::-1]
