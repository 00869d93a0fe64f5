"""Slow, plain answers about a frame of hydroid_network, for its fast code to be held against."""

from fractions import Fraction

import numpy as np

TOLERANCE = 1e-6


def edge_lengths(frame):
    return np.linalg.norm(np.subtract(*frame.points[frame.cells.T]), axis=1)


def crossings(points, cells):
    """The pairs of edges that share more than a common end, in exact arithmetic."""
    scale = max(Fraction(value).denominator for value in points[:, :2].ravel())
    exact = [(int(Fraction(x) * scale), int(Fraction(y) * scale)) for x, y in points[:, :2]]

    def side(a, b, c):
        (ax, ay), (bx, by), (cx, cy) = exact[a], exact[b], exact[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    def lies_on(a, b, c):
        low, high = sorted((exact[a], exact[b]))
        return c not in (a, b) and low <= exact[c] <= high and side(a, b, c) == 0

    def meet(a, b, c, d):
        return ({a, b} == {c, d}
                or lies_on(a, b, c) or lies_on(a, b, d) or lies_on(c, d, a) or lies_on(c, d, b)
                or (side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0))

    ends = points[cells]
    low, high = ends.min(axis=1), ends.max(axis=1)
    overlap = np.ones((len(cells), len(cells)), bool)
    for axis in (0, 1):
        overlap &= low[:, None, axis] <= high[None, :, axis]
    edges = cells.tolist()
    return [(one, other) for one, other in np.argwhere(np.triu(overlap & overlap.T, 1)).tolist()
            if meet(*edges[one], *edges[other])]


def closest_approach(frame):
    """Of any node to an edge that is not its own."""
    nodes = frame.points @ [1, 1j, 0]
    closest = np.inf
    for one, other in frame.cells:
        edge = nodes[other] - nodes[one]
        in_edges = np.delete(nodes - nodes[one], [one, other]) / edge
        closest = min(closest, abs(edge) * np.abs(in_edges - in_edges.real.clip(0, 1)).min())
    return closest


def distances(frame):
    """Along the stolons, between all nodes (Floyd and Warshall)."""
    table = np.full((len(frame.points),) * 2, np.inf)
    np.fill_diagonal(table, 0)
    one, other = frame.cells.T
    table[one, other] = table[other, one] = edge_lengths(frame)
    for via in range(len(table)):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return table


def food_on_a_fine_mesh(frame, decay_length, parts):
    """By finite differences, with each edge cut into so many parts."""
    nodes = len(frame.points)
    matrix = np.zeros((nodes + (parts - 1) * len(frame.cells),) * 2)
    for edge, length in enumerate(edge_lengths(frame)):
        first = nodes + (parts - 1) * edge
        chain = [frame.cells[edge, 0], *range(first, first + parts - 1), frame.cells[edge, 1]]
        step = length / parts / decay_length
        for pair in zip(chain, chain[1:]):
            matrix[np.ix_(pair, pair)] += np.array([[1, -1], [-1, 1]]) / step + np.eye(2) * step / 2
    sources = np.zeros(len(matrix))
    sources[:nodes] = 2 * (frame.fields["zooid"] == 1)
    return np.linalg.solve(matrix, sources)[:nodes]
