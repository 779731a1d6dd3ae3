"""Everything that the fit does not know, and how large each thing is expected to be.

Each unknown is scaled to a standard deviation of 1. So those that the data cannot tell stay near
nothing, and still count in the uncertainty of the board's own three.
"""

from dataclasses import dataclass

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.measurement import bench
from layoutgen.measurement.bench import Readings
from layoutgen.measurement.model import Departure, Model

_PORTS = np.eye(4)
_SOLVER = 0.002  # radians in a one-port: the mesh, and the model of thick copper
_OPEN_SOLVER, _RADIATION = 0.005, 0.002  # in microstrip; the second in nepers
_DAMPING, _OWN_DAMPING = 0.005, 0.001  # nepers at f0, in every port and in each
_TRACKING = 0.002  # radians that are not in proportion to the frequency
_LOAD, _RECEIVER = 0.02, 0.005  # the reflection of a spare load, and of an uncorrected port
_ECHO = 0.04  # that port's, where the data show it: a NanoVNA's, at the end of its cable
_CONNECTOR = 0.1  # ns beyond the feed, in which a launch may still reflect


@dataclass(frozen=True, eq=False)
class Unknowns:
    """A reading's channels are `base` + `shapes` @ x. The first three of x are the departure."""

    base: Array  # [row, channel]
    shapes: Array  # [row, channel, unknown]

    def local(self, x: Array) -> Array:
        return np.asarray(self.base + self.shapes @ x)

    @property
    def scale(self) -> Array:
        return np.asarray(self.shapes[0, :3, :3].diagonal())

    def departure(self, x: Array) -> Departure:
        return Departure(*(self.scale * x[:3]).tolist())


def unknowns(
    model: Model, readings: Readings, delays: Array, echo: float | None = None
) -> Unknowns:
    """`echo` is the delay, in ns, after which an uncorrected receiver's reflection comes back."""
    drawn, omega, columns = model.drawn, readings.omega, []
    ratio = omega / (2 * np.pi * drawn.f0)

    def add(channel: int | slice, values: float | Array, imaginary: slice | None = None) -> None:
        column = np.zeros((len(omega), bench.CHANNELS))
        column[:, channel] = np.asarray(values).real
        if imaginary:
            column[:, imaginary] = np.asarray(values).imag
        columns.append(column)

    solid = drawn.stack.base.er > 1  # air has no εr to fit, and no loss
    add(bench.ER, 0.2 if solid else 1e-9)
    add(bench.ETCH, max(0.1, drawn.narrowest / 4))
    add(bench.LOSS, 0.03 if solid else 1e-9)
    add(bench.FEED, 0.5)  # the feeds may have been de-embedded
    add(bench.DAMPING, np.outer(_DAMPING * ratio**0.5, np.ones(4)))
    solver = _SOLVER if drawn.stack.above else _OPEN_SOLVER
    add(bench.DAMPING, _DAMPING / 2)
    for port in _PORTS:
        add(bench.PHASE, np.outer(ratio, port))
        add(bench.PHASE, _TRACKING * port)
        add(bench.DAMPING, np.outer(_OWN_DAMPING * ratio**0.5, port))
        for shape in (ratio, 2 * ratio * (ratio - 1)):
            add(bench.SOLVER, np.outer(solver * shape, port))
            if not drawn.stack.above:
                add(bench.SOLVER_J, np.outer(_RADIATION * shape, port))

    feed = bench.feed_delay(model)
    reach = float(np.clip(delays.max(), feed, feed + _CONNECTOR))
    for shape in launch_size(drawn.f0) * _reflections(omega, ratio, 0.0, reach):
        for ports in (np.ones(4), *_PORTS / 2):  # the four launches are much alike
            add(bench.LAUNCH, np.outer(shape, ports), bench.LAUNCH_J)

    for number in np.unique(readings.sweep):
        rows = readings.sweep == number
        seen = readings.seen[rows].any(axis=0)
        for index in np.flatnonzero(~seen.any(axis=0)):  # never driven, so not calibrated
            size = _RECEIVER if seen[index].any() else _LOAD
            for shape in _slow(ratio):
                add(bench.LOAD, np.outer(size * shape * rows, _PORTS[index]), bench.LOAD_J)
    if echo is not None:  # last, so that the other unknowns keep their places
        for shape in _slow(ratio) * _ECHO * np.exp(-1j * omega * echo):
            add(bench.LOAD, shape[:, None] * readings.receivers, bench.LOAD_J)

    base = np.zeros((len(omega), bench.CHANNELS))
    base[:, bench.FEED], base[:, bench.PHASE] = 1.0, np.outer(omega, delays)
    return Unknowns(base, np.stack(columns, axis=-1))


def _slow(ratio: Array) -> Array:
    """The shapes [n, row] of a reflection of size 1 that changes slowly."""
    shapes = np.array([ratio**0, 2 * (ratio - 1), 2 * (ratio - 1) ** 2]) / 2**0.5
    return np.vstack([shapes, 1j * shapes])


def launch_size(f0: float) -> float:
    """A usual launch's reflection at f0: that of 0.1 pF in 50 Ω, within bounds."""
    return float(np.clip(0.016 * f0, 0.015, 0.1))


def _reflections(omega: Array, ratio: Array, near: float, far: float) -> Array:
    """The few shapes [n, row] that make up the reflection of small reactances along a line."""
    places = np.linspace(near, far, 24)
    each = 1j * ratio * np.exp(-2j * np.outer(places, omega)) / len(places) ** 0.5
    mixes, sizes, _ = np.linalg.svd(each.view(float), full_matrices=False)
    return np.asarray(mixes[:, sizes > 0.01 * sizes[0]].T @ each)
