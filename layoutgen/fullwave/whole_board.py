"""A whole board in openEMS, beside what layoutgen predicts for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from layoutgen.boards.board import Board
from layoutgen.boards.connectors.choice import body_of
from layoutgen.circuit.response import (
    PARITIES,
    Array,
    Worst,
    curves,
    worst_of,
    worst_reflection,
)
from layoutgen.errors import SpecError
from layoutgen.fullwave import equivalent, in_air
from layoutgen.fullwave.load import load_scene
from layoutgen.fullwave.runs import SETTLED, reflections
from layoutgen.fullwave.scene import Scene
from layoutgen.fullwave.scenes import board_scene
from layoutgen.fullwave.structure import structure
from layoutgen.media.stack import C0
from layoutgen.model.departure import Departure
from layoutgen.model.load_model import judged_terms
from layoutgen.sizing.solution import Predicted
from layoutgen.threads import one_thread
from layoutgen.yields.requirements import requirements

_CELLS_PER_LINE, _CELLS_PER_LAYER = 3, 5.5
_CELLS_PER_BOX = 32  # from the floor to the lid
_MOST_CELLS = 12_000_000  # about 1.5 GB for each run
_PLOTTED = 161  # frequencies, at most


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each response is that at the connectors."""

    ghz: Array
    in_band: Array  # which of the frequencies are judged
    stated: Array  # layoutgen's, for the real board
    alike: Array  # layoutgen's, for the board as openEMS has it
    matrix: Array  # openEMS's, [f, to, from]
    departure: Departure  # of that board from the real one
    cell: float  # mm, at the copper's edges
    unsettled: float
    split: float = 0.0
    alike_ports: bool = True
    in_air: bool = False
    boxed: bool = False

    @property
    def openems(self) -> Array:
        return judged_terms(self.matrix)

    @property
    def has_load(self) -> bool:
        return bool(self.matrix.shape[-1] == 3)

    @property
    def converged(self) -> bool:
        return self.unsettled <= SETTLED

    def worst(self) -> list[Worst]:
        return [
            worst_of(s[self.in_band], self.split) for s in (self.stated, self.alike, self.openems)
        ]

    def differences(self) -> Array:
        """The largest in the band between like and like, in S, S, dB, degrees and dB."""

        def figures(s: Array) -> Array:
            loss = -10 * np.log10((abs(s[:, 1:3]) ** 2).sum(axis=1))
            return np.array([worst_reflection(s), abs(s[:, 3]), *curves(s)[2:], loss])

        apart = figures(self.openems[self.in_band]) - figures(self.alike[self.in_band])
        return np.asarray(abs(apart).max(axis=1))

    def usual_differences(self) -> Array:
        """The largest differences that count as agreement, in the order of `differences`."""
        match = 0.015 if self.ghz[self.in_band].max() <= 3 else 0.03
        return np.array([match, match, 0.15, 1.0, 0.1])


def frequencies(solution: Predicted) -> tuple[Array, Array]:
    """The build's own frequencies around f0 and some in the band; and which are judged."""
    spec, own = solution.spec, solution.prediction.frequencies
    own = own[(own >= 0.3 * spec.f0) & (own <= 1.7 * spec.f0)]
    wanted = requirements(spec)
    judged = np.linspace(wanted.start, wanted.stop, 21)
    ghz = np.unique(np.r_[own[:: 1 + len(own) // (2 * _PLOTTED)], judged].round(9))
    return ghz, (ghz >= round(wanted.start, 9)) & (ghz <= round(wanted.stop, 9))


class _Scenes(NamedTuple):
    scenes: list[Scene]
    cell: float
    to_flange: float = 0.0  # mm of air: what they leave out of a matched pin in a wall


def _in_air(solution: Predicted, board: Board, _: Departure, fineness: float) -> _Scenes:
    box, narrowest = in_air.hung(board), min(solution.dimensions.widths().values())
    cell = min(box.spacing / _CELLS_PER_BOX, narrowest / _CELLS_PER_LINE) / fineness
    scenes = [in_air.scene(box, one, solution.spec.f0, cell) for one in PARITIES]
    return _Scenes(scenes, cell, box.beyond_plane)


def _on_board(solution: Predicted, board: Board, departure: Departure, fineness: float) -> _Scenes:
    dims, stack = solution.dimensions, solution.stack
    thinnest = min(layer.thickness for layer in (stack.base, stack.cover) if layer)
    narrowest = min(dims.widths().values()) - 2 * departure.etch
    cell = (
        min(narrowest / _CELLS_PER_LINE, stack.spacing / _CELLS_PER_LAYER, thinnest / 3, 0.4)
        / fineness
    )
    solids, body, joint = structure(board, departure), None, board.ports[1].launch.joint
    if board.connector != "none":
        body = body_of(board.connector, solids.front, joint)
        body = body._replace(cell=body.cell / 1.25 / fineness)
    feed_width = dims.port_width - 2 * departure.etch
    f0, widest = solution.spec.f0, max(dims.widths().values())
    scenes = [board_scene(solids, body, one, f0, cell, feed_width, widest) for one in PARITIES]
    if board.feeds.load and board.artwork.landings[-1].components:
        scenes.append(load_scene(board, departure, f0, cell))
    return _Scenes(scenes, cell, joint.through.delay if joint else 0.0)


def _scenes(solution: Predicted, board: Board, departure: Departure, fineness: float) -> _Scenes:
    make = _on_board if solution.stack.kind.printed else _in_air
    found = make(solution, board, departure, fineness)
    if (cells := found.scenes[0].cells) > _MOST_CELLS:
        raise SpecError(
            f"the mesh would have {cells / 1e6:.0f} million cells, and the limit is "
            f"{_MOST_CELLS / 1e6:.0f} million. Lower --fineness, which is now {fineness:g}."
        )
    return found


def compare(
    solution: Predicted, board: Board, fineness: float, jobs: int, progress: Callable[[float], None]
) -> Comparison:
    """The board's two mirror planes make it four runs of one quarter each."""
    ghz, in_band = frequencies(solution)
    with one_thread():
        departure = equivalent.equivalent(solution)
        scenes, cell, to_flange = _scenes(solution, board, departure, fineness)
        alike = equivalent.predicted(solution, departure, ghz)
        results = reflections(scenes, ghz, solution.spec.z0, jobs, progress)
        one_ports, load = np.split([result.waves.reflection for result in results], [len(PARITIES)])
        one_ports = one_ports * np.exp(-4j * np.pi * ghz / C0 * to_flange)
        matrix = equivalent.with_own_ports(solution, departure, ghz, one_ports.T, *load)
    return Comparison(
        ghz,
        in_band,
        solution.response(ghz),
        alike,
        matrix,
        departure,
        cell,
        max(result.unsettled for result in results),
        solution.spec.split,
        solution.feeds.alike,
        not solution.stack.kind.printed,
        solution.spec.enclosure,
    )
