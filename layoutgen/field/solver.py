"""The mixed-potential integral equation on a quarter of the ring.

Two mirror planes leave four one-port problems. Each is driven at the far end of its feed, and
the two TEM waves are fitted to the current half-way along.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from layoutgen.circuit.response import PARITIES
from layoutgen.field.basis import Real, gauss, shapes
from layoutgen.field.kernel import gaussians, tables
from layoutgen.field.mesh import DRIVE, PROBE, TAIL, Index, Quarter, mesh
from layoutgen.media.stack import ETA0

Array = NDArray[Any]  # real without loss, complex with it


class Model:
    """A mesh with its integrals, ready for any wavenumber (1/mm, in the board) up to k_max."""

    def __init__(self, quarter: Quarter, spacing: float, k_max: float, level: int) -> None:
        self.mesh = mesh(quarter, spacing, k_max, level)
        self.kernel = gaussians(spacing, k_max, 1e-3 / 4**level * self.mesh.finest)
        self.x_tables = tables(self.mesh.x, self.kernel)
        self.y_tables = tables(self.mesh.y, self.kernel)
        self.feed = self.mesh.y.across(quarter.feed_y)
        self.feed_ohm_in_air = ETA0 / float(self.feed @ self.tem_charge(self.y_tables.charge[0]))

        # A smooth window keeps what is left of the evanescent fields out of the fit.
        s, weight = gauss(16)
        self._windows = weight * (s * (1 - s)) ** 2 * np.array([np.ones_like(s), 2 * s - 1])
        probe = self.mesh.x.elements[PROBE]
        self._taps = probe.start - quarter.reference_plane + probe.length * s
        # The drive, then the two probes, as weights on the current functions of x.
        self.ports = np.vstack(
            [self._tested(DRIVE, s, weight * s), self._tested(PROBE, s, self._windows)]
        )
        self.problems = [OnePort(self, *parity) for parity in PARITIES]

    def _tested(self, element: int, s: Real, weights: Real) -> Real:
        axis = self.mesh.x
        current = shapes(s, axis.elements[element].order)[1]
        return weights @ current.T @ axis.joints[axis.local_spans[element]]

    def tem_charge(self, y_table: Real) -> Real:
        """The charge across an endless feed at unit potential."""
        on_feed = self.mesh.y.inside(self.mesh.strips[-1].y)
        along_x = self.kernel.static * np.sqrt(4 * np.pi * self.kernel.tau)
        section = np.tensordot(along_x, y_table, 1)[np.ix_(on_feed, on_feed)]
        charge = np.zeros(len(on_feed))
        charge[on_feed] = np.linalg.solve(section, self.feed[on_feed])
        return charge

    def waves(self, k: complex | Array, probed: Array) -> tuple[Array, Array]:
        """The waves towards and from the ring, from the probes' readings probed[..., 2]."""
        phase = np.multiply.outer(k, self._taps)
        cosine, sine = np.cos(phase) @ self._windows.T, np.sin(phase) @ self._windows.T
        determinant = cosine[..., 0] * sine[..., 1] - cosine[..., 1] * sine[..., 0]
        a = (probed[..., 0] * sine[..., 1] - probed[..., 1] * sine[..., 0]) / determinant
        b = (probed[..., 1] * cosine[..., 0] - probed[..., 0] * cosine[..., 1]) / determinant
        return (1j * b - a) / 2, (a + 1j * b) / 2

    def reflections(self, k: float) -> Array:
        """The four one-ports without loss, referred to the feed's own impedance."""
        probed = [p.ports[1:] @ np.linalg.solve(p.matrix(k), p.ports[0]) for p in self.problems]
        towards, away = self.waves(k, np.array(probed))
        return np.asarray(away / towards)


class OnePort:
    """One symmetry. The unknowns are the x-directed currents, then the y-directed ones."""

    def __init__(self, model: Model, x_parity: int, y_parity: int) -> None:
        grid = self.mesh = model.mesh
        self.kernel = model.kernel
        self.x_charge, self.x_current = model.x_tables.folded(x_parity)
        self.y_charge, self.y_current = model.y_tables.folded(y_parity)

        # The tail has one function across its width, the TEM wave's own. It is numbered last.
        tem = model.tem_charge(self.y_charge)
        self._widen = np.c_[np.eye(len(tem)), tem / (model.feed @ tem)]
        ring = grid.copper.copy()
        ring[-TAIL:] = False
        tail = (grid.x.after >= len(ring) - TAIL) & (grid.x.after < len(ring))
        # Each is a pair of indices: (function of x, function of y).
        self._jx = np.nonzero(np.c_[grid.x.flows(ring, x_parity)[:, grid.y.owner], tail])
        self._jy = np.nonzero(grid.y.flows(ring.T, y_parity)[:, grid.x.owner].T)
        self._split = len(self._jx[0])
        self.size = self._split + len(self._jy[0])
        self.ports = np.zeros((3, self.size))
        total = model.feed @ self._widen
        self.ports[:, : self._split] = model.ports[:, self._jx[0]] * total[self._jx[1]]

        dx, dy = grid.x.derivative, grid.y.derivative
        x_mixed, y_widened = dx.T @ self.x_charge, self._widen.T @ self.y_charge
        self._xx = x_mixed @ dx, y_widened @ self._widen
        self._xy = x_mixed, y_widened @ dy
        self._y_stiffness = dy.T @ self.y_charge @ dy
        # The tail is filled apart from the ring, or each would pay for the other's functions.
        on_ring = self._split - int(tail.sum())
        self._groups = (
            _Group(self._jx, slice(0, on_ring), 0),
            _Group(self._jx, slice(on_ring, self._split), 0),
            _Group(self._jy, slice(0, self.size - self._split), self._split),
        )

    def matrix(self, k: float) -> Real:
        """Z = D·P·Dᵀ - k²·L: charge's potential against current's inductance."""
        w = self.kernel.weights(k)[:, None, None]
        ring, tail, upright = self._groups
        xx = self._xx[0] - k * k * self.x_current, w * self._xx[1]
        xy = self._xy[0], w * self._xy[1]
        yy = self.x_charge, w * (self._y_stiffness - k * k * self.y_current)
        z = np.empty((self.size, self.size))
        for (x, y), rows, columns in (
            (xx, ring, ring),
            (xx, ring, tail),
            (xx, tail, tail),
            (xy, ring, upright),
            (xy, tail, upright),
            (yy, upright, upright),
        ):
            z[rows.unknowns, columns.unknowns] = block = _block(x, y, rows, columns)
            if rows is not columns:
                z[columns.unknowns, rows.unknowns] = block.T
        return z

    @cached_property
    def lines(self) -> list[tuple[Real, Real]]:
        """For each strip: the map from unknowns to its total current, and that current's ∫f·g.

        Copper loss is a series impedance on the total, because the edge singularity would make
        the integral of the current density's square diverge.
        """
        x, y, lines = self.mesh.x, self.mesh.y, []
        for strip in self.mesh.strips:
            total = np.zeros(((x if strip.along_x else y).charges + 1, self.size))
            if strip.along_x:
                along, across = self._jx
                total[along, np.arange(self._split)] = (y.across(strip.y) @ self._widen)[across]
                lines.append((total, x.mass(strip.x)))
            else:
                across, along = self._jy
                total[along, np.arange(self._split, self.size)] = x.across(strip.x)[across]
                lines.append((total, y.mass(strip.y)))
        return lines

    def grids(self, vectors: Array) -> tuple[Array, Array]:
        """Columns of unknowns as x- and y-directed currents [column, function of x, of y]."""
        nx, ny = self.mesh.x.charges, self.mesh.y.charges
        jx = np.zeros((vectors.shape[1], nx + 1, ny + 1), vectors.dtype)
        jy = np.zeros((vectors.shape[1], nx, ny + 1), vectors.dtype)
        jx[:, self._jx[0], self._jx[1]] = vectors[: self._split].T
        jy[:, self._jy[0], self._jy[1]] = vectors[self._split :].T
        return jx @ self._widen.T, jy


class _Group:
    """A run of unknowns: the ranges of functions that it uses, and its indices within them."""

    def __init__(self, pairs: tuple[Index, ...], run: slice, offset: int) -> None:
        i, j = pairs[0][run], pairs[1][run]
        self.unknowns = slice(run.start + offset, run.stop + offset)
        self.x, self.y = slice(i.min(), i.max() + 1), slice(j.min(), j.max() + 1)
        self.i, self.j = i - self.x.start, j - self.y.start


def _block(x: Real, y: Real, rows: _Group, columns: _Group) -> Real:
    """Σ over τ of x[τ, i, i']·y[τ, j, j'], for the rows (i, j) and the columns (i', j')."""
    x, y = x[:, rows.x, columns.x], y[:, rows.y, columns.y]
    product = x.reshape(len(x), -1).T @ y.reshape(len(y), -1)
    stride = product.shape[1]
    first = rows.i * x.shape[2] * stride + rows.j * y.shape[2]
    places = np.add.outer(first, columns.i * stride + columns.j)
    return np.asarray(product.take(places, mode="wrap"))  # every index is in range
