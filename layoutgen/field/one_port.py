"""One of the four symmetries: its unknowns, its matrix, and the wave on its feed."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from layoutgen.field.basis import Real
from layoutgen.field.mesh import TAIL, Mesh
from layoutgen.field.separable import Separable
from layoutgen.field.tables import Tables
from layoutgen.media.greens import Array

Index = NDArray[np.intp]
LARGE = 1000  # unknowns
_CHUNK = 1_500_000  # entries of the product of two tables, which bounds the memory


class Sheet(NamedTuple):
    """The copper as the charge sees it, or as the current does."""

    mesh: Mesh
    x: Tables
    y: Tables
    static: Real  # its kernel's weights at zero frequency


class _Folded:
    """A sheet with its mirror images. The tail's one function across its width is numbered last."""

    def __init__(self, sheet: Sheet, tau: Real, x_parity: int, y_parity: int) -> None:
        self.x_charge, self.x_current = sheet.x.folded(x_parity)
        self.y_charge, self.y_current = sheet.y.folded(y_parity)
        # That function is the one of an endless feed at one potential.
        span = sheet.mesh.strips[-1].y
        on_feed, self.feed = sheet.mesh.y.inside(span), sheet.mesh.y.across(span)
        along_x = np.sqrt(4 * np.pi * tau)
        section = np.tensordot(sheet.static * along_x, self.y_charge, 1)[np.ix_(on_feed, on_feed)]
        shape = np.zeros(len(on_feed))
        shape[on_feed] = np.linalg.solve(section, self.feed[on_feed])
        self.widen = np.c_[np.eye(len(shape)), shape / (self.feed @ shape)]
        self.y_widened = self.widen.T @ self.y_charge
        self.y_both = self.y_widened @ self.widen
        self.endless = along_x * self.y_both[:, -1, -1]  # each Gaussian, along that feed
        self.static = float(sheet.static @ self.endless)


class OnePort:
    """The unknowns are the x-directed currents, then the y-directed ones."""

    def __init__(
        self, electric: Sheet, magnetic: Sheet, tau: Real, ports: Real, x_parity: int, y_parity: int
    ) -> None:
        grid = self.mesh = magnetic.mesh
        self.electric, self.magnetic = (
            _Folded(sheet, tau, x_parity, y_parity) for sheet in (electric, magnetic)
        )
        ring = grid.copper.copy()
        ring[-TAIL:] = False
        tail = (grid.x.after >= len(ring) - TAIL) & (grid.x.after < len(ring))
        # Each is a pair of indices: (function of x, function of y).
        self._jx = np.nonzero(np.c_[grid.x.flows(ring, x_parity)[:, grid.y.owner], tail])
        self._jy = np.nonzero(grid.y.flows(ring.T, y_parity)[:, grid.x.owner].T)
        self._split = len(self._jx[0])
        self.size = self._split + len(self._jy[0])
        self.ports = np.zeros((3, self.size))
        total = self.magnetic.feed @ self.magnetic.widen
        self.ports[:, : self._split] = ports[:, self._jx[0]] * total[self._jx[1]]
        # The tail and the ring are filled separately. That is faster, as they use different
        # functions.
        on_ring = self._split - int(tail.sum())
        self._groups = (
            _Group(self._jx, slice(0, on_ring), 0),
            _Group(self._jx, slice(on_ring, self._split), 0),
            _Group(self._jy, slice(0, self.size - self._split), self._split),
        )

    @cached_property
    def _kept_terms(self) -> list[tuple[Real, Real]] | None:
        """A large matrix is filled only once, so its terms are not kept."""
        return self._terms() if self.size < LARGE else None

    def _terms(self) -> list[tuple[Real, Real]]:
        """The tables of x and of y for the blocks xx, xy and yy: P's terms, then L's."""
        e, m = self.electric, self.magnetic
        dx, dy = self.mesh.x.derivative, self.mesh.y.derivative
        x_mixed = dx.T @ e.x_charge
        return [
            (np.vstack([x_mixed @ dx, m.x_current]), np.vstack([e.y_both, m.y_both])),
            (x_mixed, e.y_widened @ dy),
            (np.vstack([e.x_charge, m.x_charge]), np.vstack([dy.T @ e.y_charge @ dy, m.y_current])),
        ]

    def matrix(self, charge: Real, current: Real) -> Real:
        """The impedance matrix, from the Gaussians' real weights for charge and for current."""
        w = np.r_[charge, current][:, None, None]
        xx, xy, yy = ((x, w[: len(y)] * y) for x, y in self._kept_terms or self._terms())
        ring, tail, upright = self._groups
        z = np.empty((self.size, self.size))
        for (x, y), rows, columns in (
            (xx, ring, ring),
            (xx, ring, tail),
            (xx, tail, tail),
            (xy, ring, upright),
            (xy, tail, upright),
            (yy, upright, upright),
        ):
            block = z[rows.unknowns, columns.unknowns]
            _fill(block, x, y, rows, columns)
            if rows is not columns:
                z[columns.unknowns, rows.unknowns] = block.T
        return z

    def operator(self, charge: Real, current: Real) -> Callable[[Real], Real]:
        """What `matrix(charge, current)` does to columns of unknowns, without the matrix."""
        e, m = self.electric, self.magnetic
        dx, dy = self.mesh.x.derivative, self.mesh.y.derivative
        of_charge = Separable(charge, e.x_charge, e.y_charge)
        of_jx = Separable(current, m.x_current, m.y_charge)
        of_jy = Separable(current, m.x_charge, m.y_current)

        def applied(vectors: Real) -> Real:
            jx, jy = self.grids(vectors, electric=True)
            potential = of_charge(dx @ jx + jy @ dy.T)
            along = of_jx(self.grids(vectors)[0]) @ m.widen + dx.T @ potential @ e.widen
            across = of_jy(jy) + potential @ dy
            (i, j), (k, n) = self._jx, self._jy
            return np.hstack([along[:, i, j], across[:, k, n]]).T

        return applied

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
                shares = y.across(strip.y) @ self.magnetic.widen
                total[along, np.arange(self._split)] = shares[across]
                lines.append((total, x.mass(strip.x)))
            else:
                across, along = self._jy
                total[along, np.arange(self._split, self.size)] = x.across(strip.x)[across]
                lines.append((total, y.mass(strip.y)))
        return lines

    def grids(self, vectors: Array, *, electric: bool = False) -> tuple[Array, Array]:
        """Columns of unknowns as x- and y-directed currents [column, function of x, of y]."""
        nx, ny = self.mesh.x.charges, self.mesh.y.charges
        jx = np.zeros((vectors.shape[1], nx + 1, ny + 1), vectors.dtype)
        jy = np.zeros((vectors.shape[1], nx, ny + 1), vectors.dtype)
        jx[:, self._jx[0], self._jx[1]] = vectors[: self._split].T
        jy[:, self._jy[0], self._jy[1]] = vectors[self._split :].T
        return jx @ (self.electric if electric else self.magnetic).widen.T, jy


class _Group:
    """A run of unknowns: the ranges of functions that it uses, and its indices within them."""

    def __init__(self, pairs: tuple[Index, ...], run: slice, offset: int) -> None:
        i, j = pairs[0][run], pairs[1][run]
        self.unknowns = slice(run.start + offset, run.stop + offset)
        self.x, self.y = slice(i.min(), i.max() + 1), slice(j.min(), j.max() + 1)
        self.i, self.j = i - self.x.start, j - self.y.start


def _fill(block: Real, x: Real, y: Real, rows: _Group, columns: _Group) -> None:
    """Σ over τ of x[τ, i, i']·y[τ, j, j'], for the rows (i, j) and the columns (i', j')."""
    x, y = x[:, rows.x, columns.x], y[:, rows.y, columns.y]
    step = max(1, _CHUNK // (x.shape[2] * y[0].size))
    for low in range(0, x.shape[1], step):
        run = slice(*np.searchsorted(rows.i, (low, low + step)))
        # Between the folds, only a few of the functions of y lie on copper.
        used, j = np.unique(rows.j[run], return_inverse=True)
        product = x[:, low : low + step].reshape(len(x), -1).T @ y[:, used].reshape(len(y), -1)
        stride = product.shape[1]
        first = (rows.i[run] - low) * x.shape[2] * stride + j * y.shape[2]
        places = np.add.outer(first, columns.i * stride + columns.j)
        block[run] = product.take(places, mode="wrap")  # every index is in range
