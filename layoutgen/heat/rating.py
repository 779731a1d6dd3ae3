"""The temperature of a board's copper, and the power at which it reaches its limit."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from layoutgen.boards.board import Board
from layoutgen.circuit.response import Array, IdealLine
from layoutgen.combining import IF_ONE_FAILS
from layoutgen.heat import air, drives, losses, paths
from layoutgen.heat.drives import Drive
from layoutgen.heat.losses import Currents, Run
from layoutgen.shape.arms import Ring
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec
from layoutgen.threads import one_thread

_RESISTIVITY_RISE = 0.0039  # per kelvin. At RF, the resistance follows its square root.
_FREQUENCIES = 5
_MOST_SCALED = 0.1  # beyond this, a small loss is lost in the field solver's own error


class HotSpot(NamedTuple):
    rise: float
    line: str
    ghz: float


class _Worst(NamedTuple):
    """For one watt, while the copper is still cold. Each point has its own worst mismatch."""

    by_copper: Array  # the rise that its loss causes, [f, point]
    by_dielectric: Array
    lost: Array  # [f]
    volts: float  # rms, the highest anywhere


@dataclass(frozen=True, eq=False)
class Heating:
    spec: Spec
    board: Board
    ghz: Array
    runs: list[Run]
    starts: Array  # where each run's points begin
    on_lines: Array  # the loss of one watt into port 1, before it is scaled to the field solver's
    _scale: Array
    _currents: Currents
    _paths: paths.OnBoard | paths.InAir
    _drives: Sequence[Drive]

    def driven(self, ways: Sequence[Drive]) -> "Heating":
        """The same board under the worst of other drives."""
        return replace(self, _drives=ways)

    @cached_property
    @one_thread()
    def _worst(self) -> _Worst:
        waves = drives.incident(self._currents.s, self._drives, drives.reflection(self.spec), None)
        ports = np.flatnonzero(waves.any(axis=(0, 1))).tolist()
        weights = losses.pairs(np.moveaxis(waves[..., ports].conj(), -1, 0)).transpose(1, 2, 0)
        per_mm = self._currents.losses(ports) * self._scale[:, None]
        copper, dielectric = self._paths.rises(per_mm)
        warm = math.sqrt(1 + _RESISTIVITY_RISE * self.spec.max_temperature_rise)

        def in_each_case(by_pair: Array) -> Array:
            return np.asarray(weights @ by_pair.swapaxes(0, 1))

        case = in_each_case(warm * copper + dielectric).argmax(axis=1)
        chosen = np.take_along_axis(weights, case[..., None], axis=1).transpose(2, 0, 1)
        lost = in_each_case(per_mm.sum(axis=0) @ self._paths.lengths[:, None]).max(axis=(1, 2))
        volts = in_each_case(losses.pairs(self._currents.volts[ports])).max() ** 0.5
        return _Worst((chosen * copper).sum(0), (chosen * dielectric).sum(0), lost, float(volts))

    @property
    def lost(self) -> Array:
        """The share of the power that becomes heat, [f]."""
        return self._worst.lost

    def peak_volts(self, watts: float) -> float:
        return self._worst.volts * math.sqrt(2 * watts)

    def rises(self, watts: float) -> Array:
        """[f, point]. To err on the warm side, all copper has the hottest point's resistance."""
        found = np.zeros(1)
        for _ in range(30):
            found = watts * self._per_watt(float(found.max()))
        return found

    def _per_watt(self, rise: float) -> Array:
        by_copper, by_dielectric, *_ = self._worst
        return by_copper * math.sqrt(1 + _RESISTIVITY_RISE * rise) + by_dielectric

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
                "load_w": load_watts(self.spec),
                "peak_v": float(f"{self.peak_volts(power):.4g}"),
            }
        return found | {"assumes": assumptions(self.spec)}


def load_watts(spec: Spec) -> float:
    """What the load must take. A splitter's load gets what its two antennas reflect."""
    reflected = 0.0 if spec.role == "combiner" else drives.reflection(spec) ** 2
    return round(max(IF_ONE_FAILS, reflected) * (spec.power or 0.0), 9)


def assumptions(spec: Spec) -> str:
    """They are shown wherever a rating or a temperature is."""
    if spec.cooling == "heatsink":
        cooling = (
            f"the {'box' if spec.enclosure else 'back'} on a heat sink that stays at the ambient "
            f"temperature, through {spec.interface_resistance:g} K cm2/W"
        )
    else:
        cooling = air.in_words(spec)
    ports = "matched ports"
    if spec.max_vswr > 1:
        where = "port 1" if spec.role == "combiner" else "each output"
        ports = f"a VSWR of {spec.max_vswr:g} in its worst phase at {where},"
    inside = f"a laminate of {layers.conductivity(spec):g} W/m/K"
    if not layers.kind_of(spec).printed:
        inside = "air inside it that only conducts"
    return f"{cooling}, {inside}, {ports} and continuous power. No temperature has been measured"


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
    stack = board.artwork.stack
    ghz = np.linspace(*spec.band, _FREQUENCIES) if spec.band else np.array([spec.f0])
    runs = [*losses.ring_runs(ring, stack, lines), *losses.feed_runs(board, spec.f0, junction)]
    way_out = paths.on_board if stack.kind.printed else paths.in_air
    counts, cooled = way_out(spec, board.artwork, runs, conductivity)
    currents = losses.currents(runs, counts, ghz, spec.f0, spec.z0)
    on_lines, scale = currents.losses([0]).sum(axis=(0, 1)) @ cooled.lengths, np.ones(len(ghz))
    if solved:  # the lines say where the heat arises, but the field knows better how much there is
        scale = np.clip(solved(ghz) / on_lines, 1 - _MOST_SCALED, 1 + _MOST_SCALED)
    _, through, coupled, _ = currents.s[len(ghz) // 2, :, 0]
    return Heating(
        spec,
        board,
        ghz,
        runs,
        np.cumsum([0, *counts[:-1]]),
        on_lines,
        scale,
        currents,
        cooled,
        drives.in_use(spec, math.copysign(90, np.angle(through / coupled))),
    )
