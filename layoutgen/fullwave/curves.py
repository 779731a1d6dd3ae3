"""Curved copper on a rectangular mesh, by the method of Dey and Mittra (1997).

As a plain staircase, a feed's bend would be several per cent too long. So a cell edge that the
copper partly covers gets a higher εr, and a cell face that it partly covers gets a lower µr.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product

import numpy as np
import shapely
from shapely.affinity import translate

from layoutgen.artwork.pieces import Box, Shape
from layoutgen.boards.connectors.body import Solid, X, Y, Z, block
from layoutgen.circuit.response import Array
from layoutgen.fullwave.cross_section import CrossSection
from layoutgen.fullwave.port import Mesh
from layoutgen.fullwave.structure import Structure

_LEAST_FREE = 0.1  # of an edge or a face. With less, the run would need a shorter time step.
_PRIORITY = 2
# How much less than a straight edge a diagonal one reaches beyond the mesh, in cells: for its
# charge, and for its current. These were found on a bend of a uniform line, whose true delay and
# impedance are known.
_LESS_ON_DIAGONALS = 0.09, 0.31

Outline = Callable[[float], Shape]  # the copper to put on the mesh, for cells of this height


def conformal(board: Structure, bend: Box, width: float, mesh: Mesh) -> tuple[Shape, list[Solid]]:
    """The part of the strip's sheet that this replaces, and the solids that replace it."""
    xs, ys = (
        _covering(np.array(mesh[axis]), low, high)
        for axis, low, high in ((X, bend.left, bend.right), (Y, bend.bottom, bend.top))
    )
    section = CrossSection(board, mesh[Z])

    @cache
    def outlines(cell: float) -> list[Shape]:
        beyond = section.beyond(cell, width)
        return [_on_mesh(board.strip.signal, beyond, cell * less) for less in _LESS_ON_DIAGONALS]

    return shapely.box(xs[0], ys[0], xs[-1], ys[-1]), [
        *_edges(board, lambda cell: outlines(_nearest_size(cell))[0], xs, ys, mesh),
        *_faces(board, lambda cell: outlines(_nearest_size(cell))[1], xs, ys, mesh),
    ]


def _nearest_size(cell: float) -> float:
    """One of a few sizes, a tenth apart."""
    return float(1.1 ** round(np.log(cell) / np.log(1.1)))


def _on_mesh(copper: Shape, beyond: float, less_on_diagonals: float) -> Shape:
    """The copper, less what it will seem to gain on the mesh."""
    # Growing by a square moves a diagonal edge √2 times as far as a straight one.
    square = less_on_diagonals / (2**0.5 - 1)
    shrunk = copper.buffer(-beyond, join_style="mitre")
    grown = shapely.union_all(
        [translate(shrunk, x, y) for x, y in product((-square, 0, square), repeat=2)]
    )
    return grown.buffer(-square, join_style="mitre")


def _covering(lines: Array, low: float, high: float) -> Array:
    return lines[np.searchsorted(lines, low) - 1 : np.searchsorted(lines, high) + 1]


def _beside_strip(board: Structure, mesh: Mesh) -> list[tuple[float, float, float]]:
    """The half cells under and over the strip, each as its two heights and its εr."""
    z, heights = board.strip.z, list(mesh[Z])
    level = heights.index(min(heights, key=lambda one: abs(one - z)))
    found = []
    for other in (heights[level - 1], heights[level + 1]):
        middle = (z + other) / 2
        er = next((one.layer.er for one in board.slabs if one.bottom < middle < one.top), 1.0)
        found.append((z + 0.1 * (other - z), z + 0.4 * (other - z), er))
    return found


def _edges(board: Structure, copper: Outline, xs: Array, ys: Array, mesh: Mesh) -> Iterator[Solid]:
    z, halves = board.strip.z, _beside_strip(board, mesh)
    for axis, (along, across) in ((X, (xs, ys)), (Y, (ys, xs))):
        sizes = np.gradient(across)
        for i, j in product(range(len(along) - 1), range(len(across))):
            start, stop, at = along[i], along[i + 1], across[j]
            ends = np.array([(start, at), (stop, at)])[:, :: 1 if axis == X else -1]
            outline = copper(sizes[j] if axis == X else stop - start)
            free = 1 - (outline & shapely.LineString(ends)).length / (stop - start)
            if free < _LEAST_FREE / 2:
                yield block(tuple(ends[:, X]), tuple(ends[:, Y]), (z, z), 7)
            elif free < 0.99:
                # openEMS takes an edge's εr from four points around its middle.
                middle = (start + stop) / 2
                spans = [(middle - 1e-3, middle + 1e-3), (at - 0.4 * sizes[j], at + 0.4 * sizes[j])]
                x, y = spans if axis == X else spans[::-1]
                for low, high, er in halves:
                    yield block(x, y, (low, high), _PRIORITY)._replace(er=round(er / free, 1))


def _faces(board: Structure, copper: Outline, xs: Array, ys: Array, mesh: Mesh) -> Iterator[Solid]:
    (_, bottom, _), (_, top, _) = _beside_strip(board, mesh)
    for i, j in product(range(len(xs) - 1), range(len(ys) - 1)):
        face = shapely.box(xs[i], ys[j], xs[i + 1], ys[j + 1])
        if (free := 1 - (copper(ys[j + 1] - ys[j]) & face).area / face.area) < 0.99:
            x, y = ((middle - 1e-3, middle + 1e-3) for middle in face.centroid.coords[0])
            solid = block(x, y, (bottom, top), _PRIORITY)
            yield solid._replace(er=1.0, mu=round(max(free, _LEAST_FREE), 2))
