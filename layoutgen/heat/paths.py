"""The ways by which heat leaves the lines: through a board, or along a strip and across the air."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from layoutgen.artwork.artwork import Artwork
from layoutgen.artwork.enclosure import Enclosure
from layoutgen.boards.requirements import backing_of
from layoutgen.circuit.response import Array
from layoutgen.heat import air, section
from layoutgen.heat.losses import DIELECTRIC, PLANES, STRIP, Run
from layoutgen.heat.planes import Cooling, Planes, planes
from layoutgen.spec.settings import Spec

_FEWEST_POINTS = 9  # along a run
_STEP_IN_AIR = 15.0  # mm between them, in sheet metal


class OnBoard(NamedTuple):
    """How the loss at each point warms the copper."""

    sheets: Planes
    places: Array
    lengths: Array  # of the line that each point stands for
    to_planes: Array  # K·mm/W, from the strip to its planes
    of_planes: Array  # the same for what their series does not resolve
    of_box: float  # K/W

    def rises(self, per_mm: Array) -> tuple[Array, Array]:
        """By the copper's loss, and by the dielectric's."""
        sources = np.array([per_mm[STRIP] + per_mm[PLANES], per_mm[DIELECTRIC]])
        spread = self.sheets.rises(self.places, sources * self.lengths) + sources * self.of_planes
        spread += self.of_box * (sources @ self.lengths)[..., None]
        return (
            spread[0] + self.to_planes * per_mm[STRIP],
            spread[1] + self.to_planes * per_mm[DIELECTRIC] / 2,
        )


class InAir(NamedTuple):
    """The same for sheet metal. Neither its pins nor its spacers are taken to cool it."""

    lengths: Array
    to_box: Array  # K/W, [point that is heated, point that warms]
    of_box: float

    def rises(self, per_mm: Array) -> tuple[Array, Array]:
        box = self.of_box * (per_mm.sum(axis=0) @ self.lengths)[..., None]
        return per_mm[STRIP] * self.lengths @ self.to_box + box, 0 * per_mm[DIELECTRIC]


def _of_box(spec: Spec, box: Enclosure) -> float:
    """In K/W. Its thick walls have one temperature, and in air its underside gives off nothing."""
    outline = box.outside.polygon()
    if spec.cooling == "heatsink":
        return 100 * spec.interface_resistance / outline.area
    return 1e6 / air.BRIGHT / (outline.area + outline.length * (box.top - box.bottom))


def _counts(runs: Sequence[Run], step: float) -> list[int]:
    return [max(_FEWEST_POINTS, math.ceil(abs(np.diff(run.path)).sum() / step)) for run in runs]


def _lengths(runs: Sequence[Run], counts: Sequence[int]) -> Array:
    """The length of line that each point stands for."""
    pairs = zip(runs, counts, strict=True)
    return np.concatenate(
        [np.r_[0.5, np.ones(n - 2), 0.5] * run.length / (n - 1) for run, n in pairs]
    )


def _to_planes(runs: Sequence[Run], counts: Sequence[int], conductivity: float) -> Array:
    kinds = {(run.stack, run.width) for run in runs}
    own = {kind: 1e3 * section.resistance(*kind, conductivity) for kind in kinds}
    return np.repeat([own[run.stack, run.width] for run in runs], counts)


def on_board(
    spec: Spec, artwork: Artwork, runs: Sequence[Run], conductivity: float
) -> tuple[list[int], OnBoard]:
    """The number of points along each run, and their ways out."""
    box = artwork.enclosure
    interface = spec.interface_resistance if spec.cooling == "heatsink" or box else None
    cooling = Cooling(conductivity, interface, air.from_faces(spec))
    sheets = planes(artwork.stack, backing_of(spec), artwork.outline, artwork.holes, cooling)
    counts, kinds = _counts(runs, sheets.blur), {(run.stack, run.width) for run in runs}
    near = {kind: sheets.unresolved(kind[1] + kind[0].base.thickness) for kind in kinds}
    return counts, OnBoard(
        sheets,
        np.concatenate([run.places(count) for run, count in zip(runs, counts, strict=True)]),
        _lengths(runs, counts),
        _to_planes(runs, counts, conductivity),
        np.repeat([near[run.stack, run.width] for run in runs], counts),
        _of_box(spec, box) if box else 0.0,
    )


def in_air(
    spec: Spec, artwork: Artwork, runs: Sequence[Run], conductivity: float
) -> tuple[list[int], InAir]:
    """The strip is a network of thermal resistances: along each line, and from it to the box."""
    assert artwork.enclosure
    counts, index = _counts(runs, _STEP_IN_AIR), dict[Hashable, int]()
    nodes, along = [], []
    for number, (run, count) in enumerate(zip(runs, counts, strict=True)):
        keys = run.nodes[0], *((number, n) for n in range(count - 2)), run.nodes[1]
        nodes += [index.setdefault(key, len(index)) for key in keys]
        link = 1e-3 * section.along_foil(run.stack) * run.width * (count - 1) / run.length
        along += [*[link] * (count - 1), 0.0]  # from each point to the next one of its run
    at, lengths = np.eye(len(index))[nodes], _lengths(runs, counts)
    steps = np.diff(at, axis=0)
    matrix = steps.T * along[:-1] @ steps
    matrix += at.T * (lengths / _to_planes(runs, counts, conductivity)) @ at
    to_box = at @ np.linalg.solve(matrix, at.T)
    return counts, InAir(lengths, to_box, _of_box(spec, artwork.enclosure))
