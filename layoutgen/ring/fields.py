"""One ring solved in the field over a band, with its neighbours for the asking."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.field.band import Band, band
from layoutgen.field.solver import model
from layoutgen.media.stack import Stack
from layoutgen.ring.dimensions import Dimensions
from layoutgen.ring.quarter import copper, lossy
from layoutgen.ring.surrogate import DEPARTURES, SIZES, Surrogate, sizes

_NUDGE = 2e-4


def etched(dims: Dimensions, depth: float) -> Dimensions:
    """With every edge of the copper drawn back by this much."""
    changed = {
        name: value + 2 * depth * (-1 if name.endswith("width") else 1)
        for name, value in dims.as_dict().items()
        if name != "step_length"
    }
    return replace(dims, **changed)


class Field:
    """Use it within `one_thread`."""

    def __init__(self, dims: Dimensions, stack: Stack, z0: float, low: float, high: float) -> None:
        self.dims, self.stack, self.z0 = dims, stack, z0
        self.band = band(model(copper(dims, stack), high, level=0), low, high)
        self._nudged: dict[str, tuple[Band, Dimensions, Stack, float]] = {}

    def reflections(self, frequencies: Array) -> Array:
        """The four one-ports [f, parity], with loss, referred to z0."""
        return lossy(self.band, self.dims, self.stack, frequencies, self.z0)

    def surrogate(self, lines: Surrogate, names: Collection[str] = ()) -> Surrogate:
        """`lines`, made exact at this ring and in its derivatives by these sizes and departures.

        Its other derivatives stay as they were.
        """
        frequencies, centre = lines.ratios * lines.lines.f0, sizes(self.dims)
        every = (*SIZES, *DEPARTURES)
        ratio = self.reflections(frequencies) / lines.by_lines(centre, np.zeros(len(DEPARTURES)))
        shape = (len(every), *ratio.shape)
        slopes = np.zeros(shape, complex) if lines.slopes is None else lines.slopes.copy()
        for number, name in enumerate(every):
            if name in names:
                moved, dims, stack, step = self._nudge(name)
                ring, departure = np.split(step * np.eye(len(every))[number], [len(SIZES)])
                near = lossy(moved, dims, stack, frequencies, self.z0)
                slopes[number] = np.log(near / lines.by_lines(centre + ring, departure) / ratio)
                slopes[number] /= step
        return replace(lines, centre=centre, offset=np.log(ratio), slopes=slopes)

    def _nudge(self, name: str) -> tuple[Band, Dimensions, Stack, float]:
        if name in self._nudged:
            return self._nudged[name]
        dims, stack, step = self.dims, self.stack, _NUDGE
        if name == "etch":
            step *= min(dims.as_dict().values())
            dims = etched(dims, step)
        elif name in DEPARTURES:
            stack = stack.varied(**{name: step})
        else:
            step *= getattr(dims, name)
            dims = replace(dims, **{name: getattr(dims, name) + step})
        found = self.band.moved(copper(dims, stack)), dims, stack, step
        if name in DEPARTURES:  # the report asks again, at its own frequencies
            self._nudged[name] = found
        return found
