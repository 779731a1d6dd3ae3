"""The temperature of a board's copper, and the power at which it reaches its limit."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from layoutgen.boards.board import Board
from layoutgen.boards.requirements import backing_of
from layoutgen.circuit.response import Array, IdealLine
from layoutgen.heat import losses, section
from layoutgen.heat.losses import DIELECTRIC, PLANES, STRIP, Run
from layoutgen.heat.planes import STILL_AIR, Cooling, planes
from layoutgen.shape.arms import Ring
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec
from layoutgen.threads import one_thread

_RESISTIVITY_RISE = 0.0039  # per kelvin. At RF, the resistance follows its square root.
_FREQUENCIES = 5
_MOST_SCALED = 0.1  # beyond this, a small loss is lost in the field solver's own error
_TO_LOAD = 0.25  # of the normal total, if one of two equal amplifiers fails


class HotSpot(NamedTuple):
    rise: float
    line: str
    ghz: float


@dataclass(frozen=True, eq=False)
class Heating:
    """The arrays are for one watt into port 1, while the copper is still cold."""

    spec: Spec
    ghz: Array
    runs: list[Run]
    starts: Array  # where each run's points begin
    by_copper: Array  # the rise that its loss causes, [f, point]
    by_dielectric: Array
    lost: Array  # [f]
    on_lines: Array  # the same, before it was scaled to the field solver's

    def rises(self, watts: float) -> Array:
        """[f, point]. To err on the warm side, all copper has the hottest point's resistance."""
        found = np.zeros(1)
        for _ in range(30):
            found = watts * self._per_watt(float(found.max()))
        return found

    def _per_watt(self, rise: float) -> Array:
        return self.by_copper * math.sqrt(1 + _RESISTIVITY_RISE * rise) + self.by_dielectric

    def hottest(self, watts: float) -> HotSpot:
        rises = self.rises(watts)
        row, point = np.unravel_index(rises.argmax(), rises.shape)
        run = self.runs[int(np.searchsorted(self.starts, point, "right")) - 1]
        return HotSpot(float(rises.max()), run.name, float(self.ghz[row]))

    @cached_property
    def rating(self) -> float:
        """In watts, rounded down to three digits."""
        rise = self.spec.max_temperature_rise
        exact = rise / float(self._per_watt(rise).max())
        digits = 2 - math.floor(math.log10(exact))
        return round(math.floor(exact * 10.0**digits) / 10.0**digits, digits)

    def rating_of(self, line: str) -> float:
        """The power at which this kind of line reaches the limit."""
        rise = self.spec.max_temperature_rise
        parts = zip(self.runs, np.split(self._per_watt(rise), self.starts[1:], axis=1), strict=True)
        return rise / max(float(part.max()) for run, part in parts if run.name == line)

    @property
    def too_hot(self) -> bool:
        power = self.spec.power
        return bool(power and self.hottest(power).rise > self.spec.max_temperature_rise)

    def record(self) -> dict[str, Any]:
        found: dict[str, Any] = {"rating_w": self.rating}
        if power := self.spec.power:
            spot = self.hottest(power)
            found |= {
                "input_w": power,
                "lost_w": float(f"{power * self.lost.max():.4g}"),
                "rise_k": math.ceil(100 * spot.rise) / 100,
                "hottest_line": spot.line,
                "load_w": load_watts(power),
            }
        return found | {"assumes": assumptions(self.spec)}


def load_watts(power: float) -> float:
    return _TO_LOAD * power


def assumptions(spec: Spec) -> str:
    """They are shown wherever a rating or a temperature is."""
    if spec.cooling == "heatsink":
        cooling = (
            "the back on a heat sink that stays at the ambient temperature, through "
            f"{spec.interface_resistance:g} K cm2/W"
        )
    else:
        faces = "the back only" if spec.lid_height else "each face"
        cooling = f"still, open air that takes {STILL_AIR:g} W/m2/K from {faces}"
    return (
        f"{cooling}, a laminate of {layers.conductivity(spec):g} W/m/K, matched ports and "
        "continuous power. No temperature has been measured, and peak power and arcing are not "
        "covered"
    )


@one_thread()
def heating(
    spec: Spec,
    ring: Ring,
    lines: Mapping[str, IdealLine],
    board: Board,
    junction: float = 0.0,
    solved: Callable[[Array], Array] | None = None,
) -> Heating | None:
    """None if the materials are not known.

    `lines` are the ring's arms as ideal lines, and `junction` adds quarter waves to each feed.
    `solved` gives the share of the power that the field solver finds to be turned into heat.
    """
    if layers.unknown_for_heat(spec) or not (conductivity := layers.conductivity(spec)):
        return None
    stack, artwork = board.artwork.stack, board.artwork
    cooling = Cooling(
        conductivity, spec.interface_resistance if spec.cooling == "heatsink" else None
    )
    sheets = planes(stack, backing_of(spec), artwork.outline, artwork.holes, cooling)
    ghz = np.linspace(*spec.band, _FREQUENCIES) if spec.band else np.array([spec.f0])
    runs = [*losses.ring_runs(ring, stack, lines), *losses.feed_runs(board, spec.f0, junction)]
    counts = [max(9, math.ceil(abs(np.diff(run.path)).sum() / sheets.blur)) for run in runs]
    per_mm = np.concatenate(losses.losses(runs, counts, ghz, spec.f0, spec.z0), axis=-1)
    places = np.concatenate([run.places(count) for run, count in zip(runs, counts, strict=True)])
    lengths = np.concatenate([_lengths(*pair) for pair in zip(runs, counts, strict=True)])

    on_lines = per_mm.sum(axis=0) @ lengths
    if solved:  # the lines say where the heat arises, but the field knows better how much there is
        per_mm *= np.clip(solved(ghz) / on_lines, 1 - _MOST_SCALED, 1 + _MOST_SCALED)[:, None]

    kinds = {(run.stack, run.width) for run in runs}
    own = {kind: 1e3 * section.resistance(*kind, conductivity) for kind in kinds}
    near = {kind: sheets.unresolved(kind[1] + kind[0].base.thickness) for kind in kinds}
    to_planes, of_planes = (
        np.repeat([table[run.stack, run.width] for run in runs], counts) for table in (own, near)
    )
    sources = np.array([per_mm[STRIP] + per_mm[PLANES], per_mm[DIELECTRIC]])
    by_copper, by_dielectric = sheets.rises(places, sources * lengths) + sources * of_planes
    return Heating(
        spec,
        ghz,
        runs,
        np.cumsum([0, *counts[:-1]]),
        by_copper + to_planes * per_mm[STRIP],
        by_dielectric + to_planes * per_mm[DIELECTRIC] / 2,
        per_mm.sum(axis=0) @ lengths,
        on_lines,
    )


def _lengths(run: Run, count: int) -> Array:
    """The length of line that each point stands for."""
    return np.asarray(np.r_[0.5, np.ones(count - 2), 0.5] * run.length / (count - 1))
