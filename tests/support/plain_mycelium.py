"""The Neighbour-Sensing model and its measures in plain NumPy, sharing nothing with the product."""

import numpy as np
from numpy.linalg import norm


def unit(vectors):
    lengths = norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def tropisms(stage, place, heading, away, source_headings):
    """For tips that are not upright. `away` leads from each source to each tip."""
    up = np.array([0, 0, 1])
    gravity = stage.get("gravity", {"strength": 0, "angle": 0})
    angle = np.radians(gravity["angle"])
    pull = gravity["strength"] * (np.sin(angle) * unit(heading * (1 - up)) + np.cos(angle) * up)
    if "plane" in stage:
        pull -= stage["plane"]["strength"] * np.clip(place * up / stage["plane"]["depth"], -1, 1)
    for ball in stage.get("substrate", []):
        reach = ball["radius"] / norm(ball["position"] - place, axis=1, keepdims=True)
        pull += ball["strength"] * reach**2 * (reach <= 1) * unit(ball["position"] - place)
    distance = norm(away, axis=2, keepdims=True)
    distance[distance <= 1e-9] = np.inf
    near = (distance < stage.get("alignment_radius", 20)) / distance**2
    across = away - (away * source_headings).sum(axis=2, keepdims=True) * source_headings
    across *= norm(across, axis=2, keepdims=True) > 1e-9
    return (pull - stage.get("attraction", 0) * unit((away / distance**1.5).sum(axis=1))
            + stage.get("parallel", 0) * unit((near * source_headings).sum(axis=1))
            - stage.get("sideways", 0) * unit((near * across).sum(axis=1)))


def crossings(start, end, others):
    """How many of the segments `others` the one from `start` to `end` cuts, seen along z."""
    def cross(a, b):
        return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]

    along, gap, other = end - start, others[:, 0] - start, others[:, 1] - others[:, 0]
    area = np.where(np.abs(cross(along, other)) > 1e-12, cross(along, other), np.nan)
    shares = np.array([cross(gap, other), cross(gap, along)]) / area
    return (np.abs(shares - 0.5) < 0.5 - 1e-9).all(axis=0).sum()


def stop_at_hyphae(place, moved, grows, rows):
    """Older tips go first."""
    hyphae = np.reshape([row[1:] for row in rows], (-1, 2, 3))
    for tip in np.flatnonzero(grows):
        if crossings(place[tip], moved[tip], hyphae):
            grows[tip], moved[tip] = False, place[tip]
        else:
            hyphae = np.vstack([hyphae, [[place[tip], moved[tip]]]])


def grow(starts, stages):
    """Segments as rows of (step, from, to). Tips that may branch do so, straight backwards."""
    place = np.array([start["position"] for start in starts], float)
    heading = np.array([start["direction"] / norm(start["direction"]) for start in starts])
    age, length, generation = np.zeros((3, len(place)))
    forks, fork_headings = np.empty((2, 0, 3))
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
        turned += tropisms(stage, place, heading, away, np.vstack([heading, fork_headings]))
        turned /= norm(turned, axis=1, keepdims=True)
        speed = stage["speed"] * stage.get("branch_speed", 1) ** generation
        moved = place + turned * (speed * grows)[:, None]
        if not stage.get("crossing", True):
            stop_at_hyphae(place, moved, grows, rows)
        rows += [[step, *start, *end] for start, end in zip(place[grows], moved[grows])]
        newborn = np.zeros(branches.sum())
        forks = np.vstack([forks, place[branches]])
        fork_headings = np.vstack([fork_headings, heading[branches]])
        generation = np.concatenate([generation, generation[branches] + 1])
        place = np.vstack([moved, place[branches]])
        heading = np.vstack([np.where(grows[:, None], turned, heading), -heading[branches]])
        age = np.concatenate([np.where(branches, 0, age + 1), newborn])
        length = np.concatenate([length + speed * grows, newborn])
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
