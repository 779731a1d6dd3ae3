"""A quarter of the copper, cut into elements on a tensor grid."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from layoutgen.errors import SpecError
from layoutgen.field.basis import MAX_ORDER, Edges, Element, Real, mass

Index = NDArray[np.intp]
# Together these keep a solve under 500 MB.
MAX_UNKNOWNS = 2500
MAX_GRID = 4500  # functions of x times functions of y; the fill holds the square of that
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
    def reference_plane(self) -> float:
        return max(strip.x[1] for strip in self.strips)


class Axis:
    """The elements along one axis, and the numbering of their functions.

    Currents are numbered along the axis: a node's hat, then the next element's bubbles.
    """

    def __init__(self, elements: list[Element]) -> None:
        self.elements = elements
        count = len(elements)
        starts = [0, *accumulate(element.order for element in elements)]
        self.charges = starts[-1]
        self.charge_spans = [slice(a, b) for a, b in pairwise(starts)]
        self.local_spans = [slice(a + i, b + i + 1) for i, (a, b) in enumerate(pairwise(starts))]
        self.owner = np.repeat(np.arange(count), np.diff(starts))  # the element of each charge
        self.total = np.zeros(self.charges)  # ∫ of each charge function
        self.total[starts[:-1]] = 1
        first, own = np.array(starts[:-1]), np.arange(self.charges)
        self.derivative = np.eye(self.charges, self.charges + 1)
        self.derivative[first, first], self.derivative[first, starts[1:]] = -1, 1
        # Rows are the elements' own functions: two hats, which neighbours share, then bubbles.
        self.joints = np.zeros((self.charges + count, self.charges + 1))
        self.joints[own + self.owner + (self.total == 0), own] = 1
        self.joints[first + np.arange(count) + 1, starts[1:]] = 1
        # The elements on either side of each current function; `count` stands for "beyond".
        self.before, self.after = np.r_[0, self.owner], np.r_[self.owner, count]

    def inside(self, span: tuple[float, float]) -> NDArray[np.bool_]:
        """Which charge functions lie in the span."""
        return _inside(self.elements, span)[self.owner]

    def across(self, span: tuple[float, float]) -> Real:
        """The weights that sum charge functions to the total over the span."""
        return np.asarray(self.total * self.inside(span))

    def mass(self, span: tuple[float, float]) -> Real:
        """∫f·g dx over the span, for the current functions."""
        local = np.zeros((len(self.joints), len(self.joints)))
        for element, own, inside in zip(
            self.elements, self.local_spans, _inside(self.elements, span), strict=True
        ):
            if inside:
                local[own, own] = element.length * mass(element.edges, element.order)
        return self.joints.T @ local @ self.joints

    def flows(self, copper: NDArray[np.bool_], parity: int) -> NDArray[np.bool_]:
        """Which current functions lie wholly on copper[element of this axis, anything]."""
        padded = np.vstack([copper, np.zeros(copper.shape[1], bool)])
        allowed = padded[self.before] & padded[self.after]
        allowed[0] &= parity < 0  # current crosses the mirror plane only if the charge is odd
        return np.asarray(allowed)


@dataclass(frozen=True)
class Mesh:
    """The last TAIL elements of x are the far part of the feed, where only the TEM wave is left."""

    x: Axis
    y: Axis
    strips: tuple[Strip, ...]  # the feed comes last
    copper: NDArray[np.bool_]  # [x element, y element]

    @property
    def finest(self) -> float:
        return min(element.length for axis in (self.x, self.y) for element in axis.elements)


def mesh(quarter: Quarter, spacing: float, k_max: float, level: int) -> Mesh:
    """Mesh the quarter and its feed for wavenumbers up to k_max. Each level raises every order."""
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
            low, high = start + edge * zone, stop - zone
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
        else:
            yield element(start, stop, (True, True), 3 + 2 * level + (length > 1.2 * spacing))

    # The feed: the junction's near field; a stretch for the rest of it to die in; the probe;
    # and the same again for the field of the drive and the open end.
    lengths = [
        (1.5 + level / 4) * zone,
        (1.5 + level / 2) * decay,
        max(spacing, 0.5 / k_max),
        3 * decay,
        spacing,
    ]
    stops = list(accumulate([quarter.reference_plane, *lengths]))
    strips = (*quarter.strips, Strip((stops[0], stops[-1]), quarter.feed_y, along_x=True))
    widths = [strip.y if strip.along_x else strip.x for strip in strips]
    narrowest = min(high - low for low, high in widths)

    axes = []
    for name, lines in (("x", quarter.strips), ("y", strips)):
        edges = _lines([v for strip in lines for v in getattr(strip, name)], narrowest)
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
        copper |= np.outer(_inside(x, strip.x), _inside(y, strip.y))
    orders = [np.array([piece.order for piece in axis]) for axis in (x[:-TAIL], y)]
    unknowns = 2 * int(orders[0] @ copper[:-TAIL] @ orders[1])
    if unknowns > MAX_UNKNOWNS or orders[0].sum() * orders[1].sum() > MAX_GRID:
        raise too_long(unknowns)
    return Mesh(Axis(x), Axis(y), strips, copper)


def _inside(elements: list[Element], span: tuple[float, float]) -> NDArray[np.bool_]:
    return np.array([span[0] < (piece.start + piece.stop) / 2 < span[1] for piece in elements])


def _lines(edges: list[float], narrowest: float) -> list[float]:
    """The grid lines. Edges that all but coincide, as of two lines of one width, become one."""
    lines = [0.0]
    for edge in sorted(edges):
        if edge - lines[-1] > 2e-4 * narrowest:
            lines.append(edge)
    return lines


def too_long(unknowns: int = 0) -> SpecError:
    need = f" A mesh of {unknowns:,} unknowns or more would not fit in its 500 MB."
    return SpecError(
        "the ring is too many wavelengths long for the field solver."
        + need * bool(unknowns)
        + " Lower f_stop and check the pinned dimensions, or use reference = inner and leave "
        "s4p and report out of formats."
    )
