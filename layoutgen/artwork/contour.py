"""A closed outline of straight lines and true arcs, as a milling cutter follows it."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import shapely

from layoutgen.artwork.pieces import Box

Corners = Sequence[tuple[float, float]]  # anticlockwise, and all right angles
_CHORDS = 12  # for an arc in a polygon


class Contour(NamedTuple):
    """Each point has x, y and the bulge of the edge that leaves it, as in DXF.

    That is the tangent of a quarter of the arc's angle, and is positive for an anticlockwise turn.
    """

    points: tuple[tuple[float, float, float], ...]

    def edges(self) -> Iterator[tuple[complex, complex | None, complex]]:
        """The start of each, its middle if it is an arc, and its end."""
        for (x, y, bulge), (u, v, _) in pairwise([*self.points, self.points[0]]):
            start, stop = complex(x, y), complex(u, v)
            middle = (start + stop) / 2 - 0.5j * bulge * (stop - start)
            yield start, middle if bulge else None, stop

    def polygon(self) -> shapely.Polygon:
        found = []
        for (start, _, stop), (*_, bulge) in zip(self.edges(), self.points, strict=True):
            found.append(start)
            if bulge:
                turn = 4j * math.atan(bulge)
                arm = (stop - start) / (cmath.exp(turn) - 1)
                found += [
                    start + arm * (cmath.exp(turn * n / _CHORDS) - 1) for n in range(1, _CHORDS)
                ]
        return shapely.Polygon([(round(at.real, 6), round(at.imag, 6)) for at in found])

    @property
    def bounds(self) -> Box:
        return Box(*self.polygon().bounds)


def _cut(corners: Corners, outer: tuple[float, float], inner: tuple[float, float]) -> Contour:
    """Each corner gives way to an arc, with this distance from the corner and this bulge."""
    points, at = [], [complex(*corner) for corner in corners]
    for before, corner, after in zip(at[-1:] + at[:-1], at, at[1:] + at[:1], strict=True):
        back, on = ((other - corner) / abs(other - corner) for other in (before, after))
        distance, bulge = outer if (back / on).imag > 0 else inner
        points += [(corner + distance * back, bulge)] * bool(distance) + [
            (corner + distance * on, 0.0)
        ]
    return Contour(tuple((round(p.real, 6), round(p.imag, 6), bulge) for p, bulge in points))


def rounded(corners: Corners, outer: float, inner: float = 0.0) -> Contour:
    """With these radii in the corners that point outwards, and in those that point inwards."""
    quarter = math.tan(math.pi / 8)
    return _cut(corners, (outer, quarter), (inner, -quarter))


def relieved(corners: Corners, radius: float) -> Contour:
    """A pocket for a part with sharp corners: the cutter goes on until it reaches each of them."""
    return _cut(corners, (radius * math.sqrt(2), 1.0), (0.0, 0.0))
