"""Many frequencies, with loss: solve at a few, and project the rest on those solutions."""

import math

import numpy as np

from layoutgen.circuit.response import renormalised
from layoutgen.field.basis import Real
from layoutgen.field.mesh import too_long
from layoutgen.field.solver import Array, Model, OnePort
from layoutgen.media.stack import ETA0
from layoutgen.media.stripline import Stripline

_FORETOLD = 2e-3  # in a reflection; with that solution added, the error is far smaller
_MAX_SNAPSHOTS = 40
_CHUNK = 64  # frequencies at a time, which bounds the memory


class Band:
    """The model, reduced to a few dozen unknowns that serve from k_low to k_high."""

    def __init__(self, model: Model, k_low: float, k_high: float) -> None:
        self.model = model
        self._reduced = [_Reduced(p, _span(model, p, k_low, k_high)) for p in model.problems]

    def lossless(self, k: Real) -> Array:
        """The four one-ports [k, parity], referred to the feed's own impedance."""
        return self._solve(k, np.zeros((len(k), len(self.model.mesh.strips))), k)[0]

    def reflections(
        self, stack: Stripline, widths: list[float], frequencies: Real, z0: float
    ) -> Array:
        """The four one-ports with loss, referred to z0. `widths` are the strips' real ones."""
        parts = []
        for start in range(0, len(frequencies), _CHUNK):
            k, drag, feed_k, feed_ohm = self._medium(
                stack, widths, frequencies[start : start + _CHUNK]
            )
            parts.append(renormalised(self._solve(k, drag, feed_k)[0], feed_ohm[:, None], z0))
        return np.vstack(parts)

    def currents(
        self, stack: Stripline, widths: list[float], frequency: float
    ) -> list[tuple[Array, Array]]:
        """Each one-port's x- and y-directed current, for a unit wave towards the ring."""
        _, solutions = self._solve(*self._medium(stack, widths, np.array([frequency]))[:3])
        pairs = zip(self._reduced, solutions, strict=True)
        return [reduced.problem.grids(reduced.basis @ solution.T) for reduced, solution in pairs]

    def _medium(
        self, stack: Stripline, widths: list[float], frequencies: Real
    ) -> tuple[Array, ...]:
        """The wavenumber, jωε times each strip's series impedance, and the feed's k and Z."""
        index = np.sqrt(stack.er * (1 - 1j * stack.loss_tangent))
        k = stack.wavenumber(1) * frequencies * index / math.sqrt(stack.er)
        series = np.stack([stack.series_impedance(width, frequencies) for width in widths], axis=1)
        air_ohm = self.model.feed_ohm_in_air
        slowing = np.sqrt(1 + series[:, -1] * index / (1j * k * air_ohm))
        return k, (1j * k * index / ETA0)[:, None] * series, k * slowing, air_ohm / index * slowing

    def _solve(self, k: Array, drag: Array, feed_k: Array) -> tuple[Array, list[Array]]:
        weights = self.model.kernel.weights(k)
        factors = np.hstack([weights, -(k * k)[:, None] * weights, drag])
        reflections, solutions = [], []
        for reduced in self._reduced:
            size, terms = reduced.ports.shape[1], reduced.terms
            z = factors.real @ terms + 1j * (factors.imag @ terms)
            solution = np.linalg.solve(z.reshape(-1, size, size), reduced.ports[0])
            towards, away = self.model.waves(feed_k, solution @ reduced.ports[1:].T)
            reflections.append(away / towards)
            solutions.append(solution / towards[:, None])
        return np.stack(reflections, axis=1), solutions


def _span(model: Model, problem: OnePort, k_low: float, k_high: float) -> Real:
    """An orthonormal basis of solutions, grown until it foretells the one in the widest gap."""
    candidates = k_low + (k_high - k_low) * np.sin(np.linspace(0, np.pi / 2, 257)) ** 2
    path = sum(axis.elements[-1].stop for axis in (model.mesh.x, model.mesh.y))
    fewest = max(4, 2 + (k_high - k_low) * path / 3)
    if fewest > _MAX_SNAPSHOTS / 2:
        raise too_long()
    drive, probes = problem.ports[0], problem.ports[1:]
    basis, distance, k = np.empty((problem.size, 0)), np.zeros(len(candidates)), k_high
    # Solving for the probes as well as the drive makes the readings' error second order.
    sources = problem.ports.T
    for count in range(1, _MAX_SNAPSHOTS + 1):
        z = problem.matrix(k)
        snapshot, before = np.linalg.solve(z, sources), basis
        basis = np.linalg.qr(np.hstack([basis, snapshot]))[0]
        if count >= fewest:
            guess = before @ np.linalg.solve(before.T @ z @ before, drive @ before)
            towards, away = model.waves(k, np.array([probes @ snapshot[:, 0], probes @ guess]))
            if abs(np.diff(away / towards)) < _FORETOLD:
                return basis
        sources = problem.ports.T
        if count == 1:  # the voltages that copper loss would add, so that its effect is in the span
            drops = [total.T @ (mass @ (total @ snapshot[:, 0])) for total, mass in problem.lines]
            sources = np.c_[sources, *drops]
        distance += np.log(abs(candidates - k) + 1e-300)
        k = candidates[distance.argmax()]  # Leja's points: nested, and as good as Chebyshev's
    raise too_long()


class _Reduced:
    def __init__(self, problem: OnePort, basis: Real) -> None:
        self.problem, self.basis = problem, basis
        self.ports = problem.ports @ self.basis

        grid = problem.mesh
        jx, jy = problem.grids(self.basis)
        charge = grid.x.derivative @ jx + jy @ grid.y.derivative.T
        potential = _quadratic(problem.x_charge, problem.y_charge, charge)
        inductance = _quadratic(problem.x_current, problem.y_charge, jx)
        inductance += _quadratic(problem.x_charge, problem.y_current, jy)
        totals = [(total @ basis, mass) for total, mass in problem.lines]
        resistance = [total.T @ mass @ total for total, mass in totals]
        self.terms = np.vstack([potential, inductance, resistance]).reshape(-1, len(charge) ** 2)


def _quadratic(x: Real, y: Real, fields: Real) -> Real:
    """For each τ, the products of fields[r, i, j] under x[τ] ⊗ y[τ]."""
    count, nx, ny = fields.shape
    by_x = fields.transpose(1, 0, 2).reshape(nx, -1)
    applied = (x.reshape(-1, nx) @ by_x).reshape(len(x), -1, ny) @ y
    applied = applied.reshape(len(x), nx, count, ny).transpose(0, 2, 1, 3).reshape(-1, nx * ny)
    return np.asarray(applied @ fields.reshape(count, -1).T).reshape(len(x), count, count)
