"""A ring's response in microseconds: ideal lines of its true widths, corrected by the field.

A ring is an array of its sizes in the order of SIZES; one without steps has a step of no length.
A board's departure from the nominal one is an array of DEPARTURES.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev

from layoutgen.circuit.response import Array, line_reflections, response
from layoutgen.media.lines import line
from layoutgen.media.stack import Stack
from layoutgen.ring.dimensions import Dimensions

SIZES = (
    *("series_width", "end_width", "centre_width", "window_length", "window_height"),
    *("step_width", "step_length"),
)
DEPARTURES = ("er", "thickness", "etch")  # two shares, and mm off each edge
# How far into the two branches a series line's electrical length runs. With this, the best ring
# of m1 = 1 in the field is the best of m1 = 1 on ideal lines.
INTO_BRANCHES = 0.4
_ETCHED = np.array([-2, -2, -2, 2, 2, -2, 0])
_WIDTHS = [0, 1, 2, 5]


def sizes(dims: Dimensions) -> Array:
    step = dims.step_width or dims.port_width, dims.step_length or 0.0
    return np.array([*(getattr(dims, name) for name in SIZES[:5]), *step])


def dimensions(ring: Array, port_width: float) -> Dimensions:
    named = zip(SIZES if ring[6] else SIZES[:5], ring.tolist(), strict=False)
    return Dimensions(port_width, **dict(named))


@dataclass(frozen=True, eq=False)
class Lines:
    """The stack's lines at f0, as smooth functions of their width."""

    stack: Stack
    f0: float
    narrowest: float
    widest: float

    @cached_property
    def _fits(self) -> list[Chebyshev]:
        span = np.log([self.narrowest, self.widest])
        at = span.mean() + np.diff(span) / 2 * np.cos(np.pi * (np.arange(11) + 0.5) / 11)
        found = [line(self.stack, width, self.f0) for width in np.exp(at).tolist()]
        values = np.log([(one.ohm, one.quarter_wave(self.f0)) for one in found]).T
        return [Chebyshev.fit(at, one, len(at) - 1, span) for one in values]

    def __call__(self, widths: Array) -> tuple[Array, Array]:
        """Impedances and quarter waves."""
        at = np.log(np.clip(widths, self.narrowest, self.widest))
        return np.exp(self._fits[0](at)), np.exp(self._fits[1](at))


@dataclass(frozen=True, eq=False)
class Surrogate:
    """Near `centre` it has the field's one-ports and their derivatives; without it, the lines'."""

    lines: Lines
    z0: float
    ratios: Array
    centre: Array | None = None
    offset: Array | None = None  # [f, parity]: the logarithm of field over lines
    slopes: Array | None = None  # of that, [size or departure, f, parity]

    def by_lines(self, ring: Array, departure: Array) -> Array:
        er, thickness, etch = np.moveaxis(departure[..., None], -2, 0)
        etched = ring + etch * _ETCHED
        ohms, quarters = self.lines(etched[..., _WIDTHS] / (1 + thickness))
        lengths = etched[..., [3, 4, 4, 6]]
        lengths[..., 0] += INTO_BRANCHES * (etched[..., 1] + etched[..., 2])
        index = np.sqrt(1 + er)
        return line_reflections(lengths * index / quarters, ohms / index, self.z0, self.ratios)

    def __call__(self, ring: Array, departure: Array | None = None) -> Array:
        """S11 to S41, [..., f, 4]."""
        departure = np.zeros(len(DEPARTURES)) if departure is None else departure
        reflections = self.by_lines(ring, departure)
        if self.slopes is not None:
            turn = np.tensordot(ring - self.centre, self.slopes[: len(SIZES)], 1) + self.offset
            reflections *= np.exp(turn) * np.exp(np.tensordot(departure, self.slopes[-3:], 1))
        return response(reflections)

    def at(self, kept: slice) -> "Surrogate":
        """At only some of its frequencies."""
        if self.offset is None or self.slopes is None:
            return replace(self, ratios=self.ratios[kept])
        offset, slopes = self.offset[kept], self.slopes[:, kept]
        return replace(self, ratios=self.ratios[kept], offset=offset, slopes=slopes)
