"""A quarter of the copper, cut into elements on a tensor grid."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from layoutgen.errors import SpecError
from layoutgen.field.axis import Axis, within
from layoutgen.field.basis import MAX_ORDER, Edges, Element
from layoutgen.media.stack import Stack

# Together these keep a solve under 1.5 GB.
MAX_UNKNOWNS = 7000
MAX_GRID = 16000  # functions of x times functions of y
TAIL = 4  # elements: a buffer, the probe, a buffer, the drive
PROBE, DRIVE = -3, -1


@dataclass(frozen=True)
class Strip:
    """A straight line of thin copper in the first quadrant."""

    x: tuple[float, float]
    y: tuple[float, float]
    along_x: bool


@dataclass(frozen=True)
class Quarter:
    """Copper that is mirrored in both axes. Its feed leaves the rightmost edge, towards +x."""

    strips: tuple[Strip, ...]
    feed_y: tuple[float, float]

    @property
    def reach(self) -> float:
        return max(strip.x[1] for strip in self.strips)

    def edges(self) -> tuple[list[float], list[float]]:
        """The strips' edges along x, and along y."""
        x, y = ([v for strip in self.strips for v in getattr(strip, name)] for name in "xy")
        return x, [*y, *self.feed_y]


@dataclass(frozen=True)
class Mesh:
    """The last TAIL elements of x are the far part of the feed, where only its own wave is left."""

    x: Axis
    y: Axis
    quarter: Quarter
    strips: tuple[Strip, ...]  # the feed comes last
    copper: NDArray[np.bool_]  # [x element, y element]

    @property
    def finest(self) -> float:
        return min(element.length for axis in (self.x, self.y) for element in axis.elements)

    @property
    def diagonal(self) -> float:
        return math.hypot(self.x.elements[-1].stop, self.y.elements[-1].stop)

    def moved(self, quarter: Quarter, shift: float = 0.0) -> "Mesh":
        """The same unknowns on slightly different copper, with the tail shifted along x."""
        (old_x, old_y), (new_x, new_y) = self.quarter.edges(), quarter.edges()
        tail = [self.x.elements[-TAIL].start, self.x.elements[-1].stop]
        x = _stretch(self.x, [*old_x, *tail], [*new_x, *(at + shift for at in tail)])
        y = _stretch(self.y, old_y, new_y)
        strips = tuple(replace(one, x=x(*one.x), y=y(*one.y)) for one in self.strips)
        axes = (
            Axis([Element(*to(e.start, e.stop), e.order, e.edges) for e in axis.elements])
            for axis, to in ((self.x, x), (self.y, y))
        )
        return Mesh(next(axes), next(axes), quarter, strips, self.copper)


def _stretch(
    axis: Axis, old: list[float], new: list[float]
) -> Callable[[float, float], tuple[float, float]]:
    """The map that takes the old edges to the new ones. Grid lines keep their order."""
    lines = {0.0, *(element.stop for element in axis.elements)}
    pairs = sorted({a: b for a, b in zip(old, new, strict=True) if a in lines}.items())
    before, after = np.array(pairs).T
    for n in range(1, len(after)):
        after[n] = max(after[n], after[n - 1] + (before[n] - before[n - 1]) / 10)

    def stretch(start: float, stop: float) -> tuple[float, float]:
        low, high = np.interp((start, stop), before, after).tolist()
        return low, high

    return stretch


def mesh(quarter: Quarter, stack: Stack, k_max: float, level: int) -> Mesh:
    """Mesh the quarter and its feed for wavenumbers up to k_max. Each level raises every order."""
    spacing = stack.spacing if stack.above else 2 * stack.spacing  # as far as the field spreads
    # The field at an edge has the scale of the nearer plane.
    near = min(spacing, 2 * stack.base.thickness, 2 * (spacing - stack.base.thickness))
    feed_width = quarter.feed_y[1] - quarter.feed_y[0]
    zone = max(spacing, feed_width)  # how far a junction disturbs a line
    decay = max(math.pi / math.sqrt((math.pi / spacing) ** 2 - k_max**2), feed_width)

    def element(start: float, stop: float, edges: Edges, order: int) -> Element:
        # Crowding the ends costs resolution along a wave, so such elements gain order sooner.
        waves = int(k_max * (stop - start) * (2.8 if any(edges) else 1.5))
        return Element(start, stop, min(MAX_ORDER, order + waves), edges)

    def between(start: float, stop: float, *, across: bool) -> Iterator[Element]:
        """`across` is true where the stretch lies within the width of a line."""
        length, edge = stop - start, start > 0
        if length >= 1.5 * zone * (1 + edge):
            low, high = start + zone if edge else start, stop - zone
            if edge:
                yield element(start, low, (True, False), 3 + level + across)
            pieces = math.ceil(k_max * (high - low) / 3)
            for a, b in pairwise(np.linspace(low, high, pieces + 1).tolist()):
                yield element(a, b, (False, False), 2 + level)
            yield element(high, stop, (False, True), 3 + level + across)
        elif not across:
            yield element(start, stop, (edge, True), 3 + edge + level)
        elif not edge:
            yield element(start, stop, (False, True), 2 + level)
        elif length < 0.15 * feed_width and (start, stop) not in widths:
            yield element(start, stop, (True, True), 2 + level // 2)  # the step from feed to line
        elif stepped and length < 1.2 * near:  # a line of five elements gains order more slowly
            yield element(start, stop, (True, True), 3 + level)
        else:
            yield element(start, stop, (True, True), 3 + 2 * level + (length > 1.2 * near))

    # The feed: the junction's near field; a stretch for the rest of it to die in; the probe;
    # and the same again for the field of the drive and the open end.
    lengths = [
        (1.5 + level / 4) * zone,
        (1.5 + level / 2) * decay,
        max(spacing, (0.5 if stack.above else 1.5) / k_max),  # longer, to see through radiation
        3 * decay,
        spacing,
    ]
    stops = list(accumulate([quarter.reach, *lengths]))
    strips = (*quarter.strips, Strip((stops[0], stops[-1]), quarter.feed_y, along_x=True))
    widths = [strip.y if strip.along_x else strip.x for strip in strips]
    stepped = sum(strip.along_x for strip in strips) > 2
    narrowest = min(high - low for low, high in widths)

    axes = []
    for name, found in zip("xy", quarter.edges(), strict=True):
        edges = _lines(found, narrowest)
        if k_max * edges[-1] > MAX_UNKNOWNS:
            raise too_long(round(k_max * edges[-1]))
        crossing = [getattr(strip, name) for strip in strips if strip.along_x == (name == "y")]
        axes.append(
            [
                piece
                for a, b in pairwise(edges)
                for piece in between(a, b, across=any(p < (a + b) / 2 < q for p, q in crossing))
            ]
        )
    x, y = axes
    x.append(element(stops[0], stops[1], (True, False), 3 + level))
    # The tail has one unknown for each order, so it can afford high ones.
    for (start, stop), order in zip(pairwise(stops[1:]), (4, 5, 6, 3), strict=True):
        x.append(element(start, stop, (False, False), order + level))

    copper = np.zeros((len(x), len(y)), bool)
    for strip in strips:
        copper |= np.outer(within(x, strip.x), within(y, strip.y))
    orders = [np.array([piece.order for piece in axis]) for axis in (x[:-TAIL], y)]
    unknowns = 2 * int(orders[0] @ copper[:-TAIL] @ orders[1])
    if unknowns > MAX_UNKNOWNS or orders[0].sum() * orders[1].sum() > MAX_GRID:
        raise too_long(unknowns)
    return Mesh(Axis(x), Axis(y), quarter, strips, copper)


def _lines(edges: list[float], narrowest: float) -> list[float]:
    """The grid lines. Edges that almost coincide, such as those of two equal lines, become one."""
    lines = [0.0]
    for edge in sorted(edges):
        if edge - lines[-1] > 2e-4 * narrowest:
            lines.append(edge)
    return lines


def too_long(unknowns: int = 0) -> SpecError:
    cause = "the ring is too many wavelengths long for the field solver."
    if unknowns:
        cause += f" A mesh of {unknowns:,} unknowns or more would not fit in its 1.5 GB."
    return SpecError(
        f"{cause} Lower f_stop and check the pinned dimensions, or use reference = inner and leave "
        "s4p and report out of formats."
    )
