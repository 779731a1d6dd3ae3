"""A stack's lines at f0 as smooth functions of their width, for arrays of widths."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev

from layoutgen.circuit.response import Array
from layoutgen.media.lines import line
from layoutgen.media.stack import Stack

_NODES = 11
_ROWS = 4000  # so many that the straight lines between them are smooth enough for derivatives


@dataclass(frozen=True, eq=False)
class LineTable:
    stack: Stack
    f0: float
    narrowest: float
    widest: float

    def ohm(self, widths: Array | float) -> Array:
        return self._evaluated(self._rows[1], widths)

    def quarter_wave(self, widths: Array | float) -> Array:
        return self._evaluated(self._rows[2], widths)

    def width(self, ohms: Array | float) -> Array:
        """The inverse of `ohm`."""
        return np.asarray(np.exp(np.interp(-np.log(ohms), *self._inverse)))

    def _evaluated(self, column: Array, widths: Array | float) -> Array:
        at = np.log(np.maximum(widths, self.narrowest))  # a line may have been etched away
        return np.asarray(np.exp(np.interp(at, self._rows[0], column)))

    @cached_property
    def _inverse(self) -> tuple[Array, Array]:
        at, ohms, _ = self._rows
        return -ohms, at

    @cached_property
    def _rows(self) -> tuple[Array, Array, Array]:
        """The logarithms of many widths, impedances and quarter waves, fitted to a few lines."""
        span = np.log([self.narrowest, self.widest])
        angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
        at = span.mean() + np.diff(span) / 2 * np.cos(angles)
        found = [line(self.stack, width, self.f0) for width in np.exp(at).tolist()]
        values = np.log([(one.ohm, one.quarter_wave(self.f0)) for one in found]).T
        ohm, length = (Chebyshev.fit(at, one, _NODES - 1, span) for one in values)
        rows = np.linspace(span[0], span[1], _ROWS)
        return rows, ohm(rows), length(rows)
