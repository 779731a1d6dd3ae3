"""How wide a straight line seems on the mesh, from the static field in its cross-section.

A sheet seems to reach about a third of a cell beyond its last mesh line, but the exact amount
depends on all the cells around it. One per cent in a narrow line's impedance is a reflection of
0.01, so each line is solved on the mesh itself, and again on a far finer one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.fullwave.mesh import BEYOND
from layoutgen.fullwave.structure import Structure

_FINEST = 1 / 400  # of the line's width, or of its height over the ground
_GROWTH = 1.2


@dataclass(frozen=True, eq=False)
class CrossSection:
    board: Structure
    heights: Sequence[float]  # the mesh lines along z
    _true: dict[tuple[float, float], tuple[float, float]] = field(default_factory=dict)

    def gain(self, grid: Array, low: float, high: float) -> float:
        """By how much a line from `low` to `high` seems wider on these mesh lines than it is."""
        if (low, high) not in self._true:
            step = 0.02 * (high - low)
            own, wider = (self._finely(grid, low, high + more) for more in (0, step))
            self._true[low, high] = own, (wider - own) / step
        true, slope = self._true[low, high]
        return (self._admittance(grid, np.array(self.heights), low, high) - true) / slope

    def beyond(self, cell: float, width: float) -> float:
        """How far each edge of a line of about this width reaches, on cells of this size."""
        count = max(1, round(width / cell - 2 * BEYOND))
        steps = cell * np.cumsum(np.maximum(1, _GROWTH ** np.arange(-3, 22)))
        grid = np.r_[-steps[::-1], cell * np.arange(count + 1), cell * count + steps]
        return BEYOND * cell + self.gain(grid, -BEYOND * cell, (count + BEYOND) * cell) / 2

    def _finely(self, grid: Array, low: float, high: float) -> float:
        z, levels = self.board.strip.z, self.board.levels
        cell = _FINEST * min(high - low, *(abs(z - level) for level in levels if level != z))
        inner = low + BEYOND * cell, high - BEYOND * cell
        faces = [self.heights[0], self.heights[-1], *levels]
        faces += [face for slab in self.board.slabs for face in (slab.bottom, slab.top)]
        across, up = _graded([grid[0], grid[-1], *inner], inner, cell), _graded(faces, [z], cell)
        return self._admittance(across, up, low, high)

    def _admittance(self, across: Array, up: Array, low: float, high: float) -> float:
        """In units of the admittance of free space."""
        board, middles = self.board, (up[1:] + up[:-1]) / 2
        er = np.ones(len(middles))
        for slab in board.slabs:
            er[(slab.bottom < middles) & (middles < slab.top)] = slab.layer.er
        on_strip = abs(up - board.strip.z) < 1e-9
        on_planes = (abs(np.subtract.outer(up, board.levels)) < 1e-9).any(axis=1) & ~on_strip
        strip = np.outer((low <= across) & (across <= high), on_strip)
        filled, empty = (_capacitance(across, up, one, strip, on_planes) for one in (er, er**0))
        return float(np.sqrt(filled * empty))


def _graded(fixed: Sequence[float], edges: Sequence[float], cell: float) -> Array:
    """The fixed lines, and others whose cells grow with their distance from the nearest edge."""
    distances = cell * (_GROWTH ** np.arange(1, 90) - 1) / (_GROWTH - 1)
    lines = list(fixed)
    for edge in edges:
        for at in np.r_[edge - distances, edge + distances].tolist():
            if min(fixed) < at < max(fixed) and edge == min(edges, key=lambda one: abs(one - at)):
                lines.append(at)
    return np.unique(np.round(lines, 9))


def _capacitance(across: Array, up: Array, er: Array, strip: Array, planes: Array) -> float:
    """By the same finite differences that openEMS has for a static field."""
    from scipy.sparse import diags_array, kron
    from scipy.sparse.linalg import spsolve

    def stiffness(weights: Array) -> Array:
        return diags_array([-weights, summed(weights), -weights], offsets=[-1, 0, 1])  # type: ignore[no-any-return]

    def summed(values: Array) -> Array:
        return np.asarray(np.r_[0, values] + np.r_[values, 0])

    wide, tall = np.diff(across), np.diff(up)
    matrix = kron(stiffness(1 / wide), diags_array(summed(er * tall) / 2))
    matrix = (matrix + kron(diags_array(summed(wide) / 2), stiffness(er / tall))).tocsr()
    volts, free = strip.ravel().astype(float), ~(strip | planes).ravel()
    volts[free] = spsolve(matrix[free][:, free].tocsc(), -matrix[free] @ volts)
    return float(volts @ matrix @ volts)
