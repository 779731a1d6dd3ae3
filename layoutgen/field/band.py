"""Many frequencies, with loss: solve at a few, and project the rest on those solutions."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from layoutgen.field.basis import Real
from layoutgen.field.mesh import too_long
from layoutgen.field.one_port import OnePort
from layoutgen.field.solver import Copper, Factors, Model, wavenumber
from layoutgen.media.greens import Array
from layoutgen.media.modes import highest_er

_FORETOLD = 2e-3  # in a reflection; with that solution added, the error is far smaller
_MAX_SNAPSHOTS = 40
_CHUNK = 64  # frequencies at a time, which bounds the memory


def band(model: Model, low: float, high: float) -> "Band":
    """The model, reduced to a few dozen unknowns that serve from the low frequency to the high."""
    factors = cache(model.factors)  # the four problems are solved at the same frequencies
    return Band(model, [_span(model, problem, factors, low, high) for problem in model.problems])


def spot(model: Model, frequency: float) -> Array:
    """The four one-ports at one frequency, without loss, referred to the feed's own impedance."""
    charge, current, *_ = model.factors(frequency)
    solutions = (
        np.linalg.solve(problem.matrix(charge[0].real, current[0].real), problem.ports.T)
        for problem in model.problems
    )
    reduced = Band(model, [np.linalg.qr(solution)[0] for solution in solutions])
    return np.asarray(reduced.reflections(np.array([frequency]))[0])


class Band:
    def __init__(self, model: Model, bases: list[Real]) -> None:
        self.model = model
        self._reduced = [_Reduced(*pair) for pair in zip(model.problems, bases, strict=True)]

    def narrowed(self, frequencies: Real) -> "Band":
        """With only the unknowns that serve near these few frequencies, to move it cheaply."""
        weights = np.hstack(self.model.factors(frequencies)[:3]).real
        bases = []
        for reduced in self._reduced:
            size = reduced.ports.shape[1]
            solutions = np.linalg.solve(
                (weights @ reduced.terms).reshape(-1, size, size), reduced.ports.T
            )
            bases.append(reduced.basis @ np.linalg.qr(np.hstack(list(solutions)))[0])
        return Band(self.model, bases)

    def moved(self, copper: Copper) -> "Band":
        """Slightly other copper, without solving again: the error is of second order."""
        return Band(self.model.moved(copper), [reduced.basis for reduced in self._reduced])

    def reflections(self, frequencies: Real, series: Array | None = None) -> Array:
        """The four one-ports [f, parity], referred to the feed's own impedance.

        With `series`, each strip's impedance in Ω/mm [f, strip], they have all their loss.
        """
        chunks = (slice(n, n + _CHUNK) for n in range(0, len(frequencies), _CHUNK))
        return np.vstack(
            [self._solve(frequencies[c], None if series is None else series[c])[0] for c in chunks]
        )

    def currents(self, frequency: float, series: Array) -> list[tuple[Array, Array]]:
        """Each one-port's x- and y-directed current, for a unit wave towards the ring."""
        _, solutions = self._solve(np.array([frequency]), series)
        pairs = zip(self._reduced, solutions, strict=True)
        return [reduced.problem.grids(reduced.basis @ solution.T) for reduced, solution in pairs]

    def _solve(self, frequencies: Real, series: Array | None) -> tuple[Array, list[Array]]:
        factors = self.model.factors(frequencies, series)
        weights = np.hstack(factors[:3])
        reflections, solutions = [], []
        for reduced, feed in zip(self._reduced, factors.feed.T, strict=True):
            size, terms = reduced.ports.shape[1], reduced.terms
            z = weights.real @ terms + 1j * (weights.imag @ terms)
            solution = np.linalg.solve(z.reshape(-1, size, size), reduced.ports[0])
            towards, away = self.model.waves(feed, solution @ reduced.ports[1:].T)
            reflections.append(away / towards)
            solutions.append(solution / towards[:, None])
        # Where the feeds' even and odd waves differ in speed, they go on coupling beyond the plane.
        split = factors.feed - factors.feed.mean(axis=1, keepdims=True)
        found = np.stack(reflections, axis=1) * np.exp(-2j * split.real * self.model.copper.abreast)
        # The drive radiates a little as well, which must not pass for gain.
        return found / np.maximum(abs(found), 1), solutions


def _span(
    model: Model, problem: OnePort, factors: Callable[[float], Factors], low: float, high: float
) -> Real:
    """An orthonormal basis of solutions, grown until it foretells the one in the widest gap.

    Loss and radiation are left to the projection, so that these large solves are real.
    """
    candidates = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, 257)) ** 2
    path = sum(axis.elements[-1].stop for axis in (model.mesh.x, model.mesh.y))
    turn = path * wavenumber(high - low)[0] * math.sqrt(highest_er(model.copper.stack))
    fewest = max(4 if high > 1.5 * low else 3, 2 + turn / 3)
    if fewest > _MAX_SNAPSHOTS / 2:
        raise too_long()
    drive, probes = problem.ports[0], problem.ports[1:]
    basis, distance, frequency = np.empty((problem.size, 0)), np.zeros(len(candidates)), high
    # Solving for the probes as well as the drive makes the readings' error second order.
    sources = problem.ports.T
    for count in range(1, _MAX_SNAPSHOTS + 1):
        charge, current, _, feed = factors(frequency)
        z = problem.matrix(charge[0].real, current[0].real)
        snapshot, before = np.linalg.solve(z, sources), basis
        basis = np.linalg.qr(np.hstack([basis, snapshot]))[0]
        if count >= fewest:
            guess = before @ np.linalg.solve(before.T @ z @ before, drive @ before)
            readings = np.array([probes @ snapshot[:, 0], probes @ guess])
            towards, away = model.waves(feed.mean(), readings)
            if abs(np.diff(away / towards)) < _FORETOLD:
                return basis
        sources = problem.ports.T
        if count == 1:  # the voltages that copper loss would add, so that its effect is in the span
            drops = [total.T @ (mass @ (total @ snapshot[:, 0])) for total, mass in problem.lines]
            sources = np.c_[sources, *drops]
        distance += np.log(abs(candidates - frequency) + 1e-300)
        frequency = candidates[distance.argmax()]  # Leja's points: nested, and near Chebyshev's
    raise too_long()


class _Reduced:
    def __init__(self, problem: OnePort, basis: Real) -> None:
        self.problem, self.basis = problem, basis
        self.ports = problem.ports @ self.basis

        grid, electric, magnetic = problem.mesh, problem.electric, problem.magnetic
        jx, jy = problem.grids(basis, electric=True)
        charge = grid.x.derivative @ jx + jy @ grid.y.derivative.T
        potential = _quadratic(electric.x_charge, electric.y_charge, charge)
        jx, jy = problem.grids(basis)
        inductance = _quadratic(magnetic.x_current, magnetic.y_charge, jx)
        inductance += _quadratic(magnetic.x_charge, magnetic.y_current, jy)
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
