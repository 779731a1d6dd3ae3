"""The mesh lines along one axis.

On a mesh, a thin sheet acts as if it reached about a third of a cell beyond its last mesh line.
So the lines are placed to put that point on the copper's real edge.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from layoutgen.artwork.pieces import Shape
from layoutgen.circuit.response import Array

BEYOND = 0.35  # of a cell
_GROWTH = 0.3  # from one cell to the next
_SMALLEST = 0.7  # of the finest cell that was asked for: this sets the time step
_ROUNDS = 3  # of fitting the mesh to the lines' true impedances

# By how much a line seems too wide, given the mesh lines and its two edges.
Gain = Callable[[Array, float, float], float]


class Edge(NamedTuple):
    """A straight edge of copper, across the axis."""

    at: float
    inwards: int  # the side on which the copper lies
    weight: float  # its length over the width of its line: how much an error in its place matters
    width: float = 0.0  # of its line, if that is to have its true impedance


class Region(NamedTuple):
    start: float
    stop: float
    cell: float


def straight_edges(shape: Shape, axis: int, shortest: float) -> list[Edge]:
    """The most important come first."""
    weights: dict[tuple[float, int, float], float] = {}
    for polygon in shapely.get_parts(shapely.orient_polygons(shapely.simplify(shape, 1e-3))):
        for ring in (polygon.exterior, *polygon.interiors):
            for start, stop in pairwise(np.array(ring.coords)):
                run = (stop - start)[1 - axis]
                if abs((stop - start)[axis]) > 2e-3 or abs(run) < shortest:
                    continue
                inwards = int(np.sign(run)) * (1 if axis else -1)
                middle, across = (start + stop) / 2, np.eye(2)[axis] * inwards
                chords = shape & shapely.LineString([middle - 1e-2 * across, middle + 50 * across])
                first = min(shapely.get_parts(chords), key=shapely.Point(middle).distance)
                key = round(float(middle[axis]), 3), inwards, round(first.length - 1e-2, 3)
                weights[key] = weights.get(key, 0.0) + abs(run) / max(first.length, 1e-2)
    edges = (Edge(at, inwards, weight, width) for (at, inwards, width), weight in weights.items())
    return sorted(edges, key=lambda edge: -edge.weight)


def lines(
    fixed: Sequence[float],
    regions: Sequence[Region],
    cell: float,
    largest: float,
    edges: Sequence[Edge] = (),
    wanted: Sequence[float] = (),
    gain: Gain | None = None,
) -> list[float]:
    """The first two of the `fixed` lines are the ends. `wanted` ones are kept where they fit."""
    low, high = sorted(fixed[:2])
    edges = [edge for edge in edges if low < edge.at < high]
    kept = list(fixed)
    pairs = [e.at + e.inwards * cell * share for e in edges for share in (BEYOND, BEYOND - 1)]
    for line in (*pairs, *wanted):
        if low < line < high and all(abs(line - other) > _SMALLEST * cell for other in kept):
            kept.append(line)
    regions = [*regions, *(Region(edge.at, edge.at, cell) for edge in edges)]
    found = [low]
    for start, stop in pairwise(sorted(set(kept))):
        at = np.linspace(start, stop, 2001)
        sizes = [
            size + _GROWTH * np.maximum(0, np.maximum(a - at, at - b)) for a, b, size in regions
        ]
        size = np.minimum(largest, np.min(sizes, axis=0))
        count = np.r_[0, np.cumsum(np.diff(at) * 2 / (size[1:] + size[:-1]))]
        steps = np.linspace(0, count[-1], max(1, round(count[-1])) + 1)[1:]
        found += np.interp(steps, count, at).tolist()
    if not edges:
        return found
    grid = _fitted(np.array(found), edges, fixed, cell)
    for _ in range(_ROUNDS if gain else 0):
        assert gain
        aims = [edge._replace(at=edge.at + _unexpected(grid, edge, gain)) for edge in edges]
        grid = _fitted(grid, aims, fixed, cell)
    return list(grid.tolist())


def _seen(grid: Array, at: float, inwards: int) -> Array:
    """The weights on the mesh lines that give the place where this edge seems to be."""
    each, inner = np.eye(len(grid)), np.arange(1, len(grid) - 1)
    rows = (1 - BEYOND) * each[inner] + BEYOND * each[inner - inwards]
    return np.asarray(rows[abs(rows @ grid - at).argmin()])


def _unexpected(grid: Array, edge: Edge, gain: Gain) -> float:
    """How far the edge must move because the rule of thumb misjudges the width of its line."""
    low, high = sorted((edge.at, round(edge.at + edge.inwards * edge.width, 3)))
    if not edge.width or edge.weight < 1 or low < grid[1]:
        return 0.0
    by_rule = (_seen(grid, high, -1) - _seen(grid, low, 1)) @ grid - (high - low)
    return float(edge.inwards * (gain(grid, low, high) - by_rule) / 2)


def _fitted(grid: Array, edges: Sequence[Edge], fixed: Sequence[float], cell: float) -> Array:
    """Edges that are close together cannot each have two lines, so they share the error."""
    from scipy.optimize import lsq_linear

    sizes, each = np.diff(grid), np.eye(len(grid))
    rows, values = [], []
    for edge in edges:
        row, weight = _seen(grid, edge.at, edge.inwards), 5 * edge.weight**0.5
        rows.append(weight * row)
        values.append(weight * (edge.at - row @ grid))
    for line in fixed:
        rows.append(1e4 * each[abs(grid - line).argmin()])
        values.append(0.0)
    # The unknowns are the changes in the cells' sizes.
    moves = np.tril(np.ones((len(grid), len(sizes))), -1)
    matrix = np.vstack([np.array(rows) @ moves, np.diag(cell / sizes)])
    least = np.minimum(np.maximum(min(_SMALLEST * cell, sizes.min()), 0.6 * sizes) - sizes, 0)
    found = lsq_linear(matrix, np.r_[values, 0 * sizes], (least, 0.5 * sizes), method="bvls")
    grid = grid + moves @ found.x
    for line in fixed:
        grid[abs(grid - line).argmin()] = line
    return grid
