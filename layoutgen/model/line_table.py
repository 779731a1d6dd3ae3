"""A stack's lines at f0 as smooth functions of their width, for arrays of widths."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev

from layoutgen.circuit.response import Array
from layoutgen.media.lines import line
from layoutgen.media.stack import Stack

_NODES = 11


@dataclass(frozen=True, eq=False)
class LineTable:
    stack: Stack
    f0: float
    narrowest: float
    widest: float

    def ohm(self, widths: Array | float) -> Array:
        return self._evaluated(self._fits[0], widths)

    def quarter_wave(self, widths: Array | float) -> Array:
        return self._evaluated(self._fits[1], widths)

    def width(self, ohms: Array | float) -> Array:
        """The inverse of `ohm`, to about 0.01 %."""
        return np.asarray(np.exp(np.interp(-np.log(ohms), *self._inverse)))

    @cached_property
    def _inverse(self) -> tuple[Array, Array]:
        at = np.linspace(np.log(self.narrowest), np.log(self.widest), 400)
        return -self._fits[0](at), at

    def _evaluated(self, fit: Chebyshev, widths: Array | float) -> Array:
        return np.asarray(np.exp(fit(np.log(np.clip(widths, self.narrowest, self.widest)))))

    @cached_property
    def _fits(self) -> list[Chebyshev]:
        """Fits of log(impedance) and of log(quarter wave), against log(width)."""
        span = np.log([self.narrowest, self.widest])
        angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
        at = span.mean() + np.diff(span) / 2 * np.cos(angles)
        found = [line(self.stack, width, self.f0) for width in np.exp(at).tolist()]
        values = np.log([(one.ohm, one.quarter_wave(self.f0)) for one in found]).T
        return [Chebyshev.fit(at, one, _NODES - 1, span) for one in values]
