"""One ring solved in the field over a band, with its neighbours for the asking."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.field.band import band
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

    def reflections(self, frequencies: Array) -> Array:
        """The four one-ports [f, parity], with loss, referred to z0."""
        return lossy(self.band, self.dims, self.stack, frequencies, self.z0)

    def surrogate(self, lines: Surrogate, names: Collection[str] = ()) -> Surrogate:
        """`lines`, made exact at this ring and in its derivatives by these sizes and departures.

        Its other derivatives stay as they were.
        """
        frequencies, centre = lines.ratios * lines.lines.f0, sizes(self.dims)
        every = (*SIZES, *DEPARTURES)
        ideal = lines.by_lines(centre, np.zeros(len(DEPARTURES)))
        shape = (len(every), *ideal.shape)
        slopes = np.zeros(shape, complex) if lines.slopes is None else lines.slopes.copy()
        if names:
            low, high = frequencies.min(), frequencies.max()
            near = self.band.narrowed(np.linspace(low, high, 1 + math.ceil(5 * (1 - low / high))))
            here = lossy(near, self.dims, self.stack, frequencies, self.z0) / ideal
        for name in names:
            dims, stack, step = self._nudged(name)
            ring, departure = np.split(step * np.eye(len(every))[every.index(name)], [len(SIZES)])
            there = lossy(near.moved(copper(dims, stack)), dims, stack, frequencies, self.z0)
            there /= lines.by_lines(centre + ring, departure)
            slopes[every.index(name)] = np.log(there / here) / step
        offset = np.log(self.reflections(frequencies) / ideal)
        return replace(lines, centre=centre, offset=offset, slopes=slopes)

    def _nudged(self, name: str) -> tuple[Dimensions, Stack, float]:
        dims, stack = self.dims, self.stack
        if name == "etch":
            step = _NUDGE * min(dims.as_dict().values())
            return etched(dims, step), stack, step
        if name in DEPARTURES:
            return dims, stack.varied(**{name: _NUDGE}), _NUDGE
        step = _NUDGE * getattr(dims, name)
        return replace(dims, **{name: getattr(dims, name) + step}), stack, step
