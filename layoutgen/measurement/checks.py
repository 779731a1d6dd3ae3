"""Checks that refuse unusable sweeps before any field is solved."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.errors import SpecError
from layoutgen.measurement.spikes import without_spikes
from layoutgen.measurement.sweeps import Sweep

LOWEST, HIGHEST = 0.3, 1.7  # of f0. A wider range takes longer, and does not improve the fit.
NARROWEST_SPAN, FEWEST_POINTS = 0.15, 15  # the span is a share of f0
_LEAST_POWER, _MOST_POWER = 0.15, 1.1  # output over input, allowing for an imperfect calibration
_SAME_DATA, _NOT_RECIPROCAL = 0.01, 0.15  # rms differences in S
POOR_LOADS, _MISSING_LOADS = 0.03, 0.2  # of `reflection_change`
CALIBRATE = "Calibrate at the ends of the cables, and measure again."


def sweep_advice(f0: float) -> str:
    return f"Measure from {0.6 * f0:.3g} to {1.4 * f0:.3g} GHz, with 101 points or more."


def loads_advice(z0: float) -> str:
    return f"Put a {z0:g} ohm load on both idle ports for each sweep, and measure again."


def usable(
    sweeps: Sequence[Sweep], f0: float, z0: float, mode_limit: float, ports: int = 4
) -> tuple[list[Sweep], list[float]]:
    """The part of each sweep that can be fitted, and the frequencies of the spikes left out."""
    low, high = LOWEST * f0, min(HIGHEST * f0, 0.98 * mode_limit)
    in_range = [_in_range(one, f0, low, high) for one in sweeps]
    _check_pairs(in_range, ports)
    cleaned = [without_spikes(one) for one in in_range]
    kept = [sweep for sweep, _ in cleaned]
    _check_repeats(kept)
    _check_calibration(kept, z0)
    return kept, [frequency for _, spikes in cleaned for frequency in spikes]


def _in_range(sweep: Sweep, f0: float, low: float, high: float) -> Sweep:
    kept = sweep.at((sweep.frequencies >= low) & (sweep.frequencies <= high))
    first, last = sweep.frequencies[[0, -1]]
    span = f"{sweep.name} runs from {first:.6g} to {last:.6g} GHz"
    if not first <= f0 <= last:
        raise SpecError(
            f"{span}, which misses the ring's {f0:g} GHz. Check that it is this ring's file, and "
            f"the unit in its option line. {sweep_advice(f0)}"
        )
    if last - first < NARROWEST_SPAN * f0 * (1 - 1e-9):
        raise SpecError(
            f"{span}: that band is too narrow to tell er from the etch and the launches. "
            f"{sweep_advice(f0)}"
        )
    if len(kept.frequencies) < FEWEST_POINTS:
        raise SpecError(
            f"{sweep.name} has {len(kept.frequencies)} points between {low:.3g} and {high:.3g} "
            f"GHz, which is too few to fit. {sweep_advice(f0)}"
        )
    return kept


def _pair(ports: Sequence[int]) -> str:
    return "-".join(str(port + 1) for port in ports)


def _check_pairs(sweeps: Sequence[Sweep], ports: int) -> None:
    for one in sweeps:
        if not any(to != source for to, source, _ in one.terms()):
            raise SpecError(f"{one.name} holds no transmission. Measure S21 as well, and save it.")
    for one, other in combinations(sweeps, 2):
        if one.ports == other.ports:
            raise SpecError(
                f"the pair {_pair(one.ports)} is given twice, by {one.name} and {other.name}. "
                "Give each pair once; 1-3=FILE says which pair a file holds."
            )
    paths = {to ^ source for one in sweeps for to, source, _ in one.terms()}
    needed = {1: "1-2", 2: "1-3", 3: "1-4" if ports == 4 else "2-3"}
    if missing := [pair for path, pair in needed.items() if path not in paths]:
        idle = "loads on the two other ports" if ports == 4 else "a load on the other port"
        pairs = "pairs" if len(missing) > 1 else "pair"
        raise SpecError(
            f"the measurement is missing the {pairs} {' and '.join(missing)}. Give one s{ports}p, "
            f"or give 1-2, 1-3 and {needed[3]}, each measured with {idle}."
        )
    if 0 not in paths:
        raise SpecError("none of the files holds a reflection. Measure S11 as well, and save it.")


def _interpolated(frequencies: Array, sweep: Sweep, values: Array) -> Array:
    return np.asarray(np.interp(frequencies, sweep.frequencies, values))


def _common_frequencies(sweeps: Sequence[Sweep]) -> Array:
    low, high = max(one.frequencies[0] for one in sweeps), min(s.frequencies[-1] for s in sweeps)
    return np.linspace(low, high, 101)


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(abs(values) ** 2)))


def _check_repeats(sweeps: Sequence[Sweep]) -> None:
    """Different paths never agree over a band, so two that agree are the same measurement."""
    frequencies = _common_frequencies(sweeps)
    terms = [
        (one.name, (source, to), _interpolated(frequencies, one, values))
        for one in sweeps
        for to, source, values in one.terms()
        if to != source
    ]
    for (name, pair, values), (other, second, again) in combinations(terms, 2):
        different = pair[0] ^ pair[1] != second[0] ^ second[1]
        if different and _rms(values - again) < _SAME_DATA * min(1, 5 * _rms(values)):
            raise SpecError(
                f"{_pair(pair)} in {name} and {_pair(second)} in {other} are the same data: one "
                "pair was saved twice. Move the cable, and measure the other pair."
            )


def _power(sweeps: Sequence[Sweep]) -> Array:
    """The share of the power going in that comes out at the four ports."""
    frequencies = _common_frequencies(sweeps)
    paths: list[list[Array]] = [[], [], [], []]
    for one in sweeps:
        for to, source, values in one.terms():
            paths[to ^ source].append(_interpolated(frequencies, one, abs(values) ** 2))
    return np.asarray(np.sum([np.mean(path, axis=0) for path in paths], axis=0))


def reflection_change(sweeps: Sequence[Sweep], z0: float) -> float:
    """The most that the size of one port's reflection differs between two files, rms.

    From one file to the next only the loads move, so this is a measure of their mismatch.
    """
    if any((one.ohms != z0).any() for one in sweeps):
        return 0.0  # the analyser's own ports are then mismatched, and they move too
    frequencies = _common_frequencies(sweeps)
    reflections = [
        (to, _interpolated(frequencies, one, abs(values)))
        for one in sweeps
        for to, source, values in one.terms()
        if to == source
    ]
    changes = [a - b for (port, a), (other, b) in combinations(reflections, 2) if port == other]
    # Noise cancels in the product of neighbouring readings.
    power = max((float(np.mean(change[1:] * change[:-1])) for change in changes), default=0.0)
    return math.sqrt(max(power, 0.0))


def bad_loads(change: float, z0: float) -> SpecError:
    return SpecError(
        f"the loads on the idle ports are missing, or are not {z0:g} ohm: the reflection at one "
        f"port differs by {change:.2f} from file to file, and with good loads it stays the same. "
        f"{loads_advice(z0)}"
    )


def _check_calibration(sweeps: Sequence[Sweep], z0: float) -> None:
    for one in sweeps:
        both = one.measured & one.measured.T & ~np.eye(len(one.ports), dtype=bool)
        if (
            both.any()
            and (gap := _rms((one.s - one.s.transpose(0, 2, 1))[:, both])) > _NOT_RECIPROCAL
        ):
            raise SpecError(
                f"{one.name} looks uncalibrated: its forward and reverse transmissions differ by "
                f"{gap:.2f}, and a passive board's are equal. {CALIBRATE}"
            )
    if (change := reflection_change(sweeps, z0)) > _MISSING_LOADS:
        raise bad_loads(change, z0)
    # Terms that are referred to different impedances do not add up to a power.
    if all((one.ohms == z0).all() for one in sweeps):
        if (usual := float(np.median(_power(sweeps)))) > _MOST_POWER:
            if change > POOR_LOADS:
                raise bad_loads(change, z0)
            raise SpecError(
                f"the data are active or uncalibrated: {usual:.3g} times the power that goes in "
                f"comes out. Check that every idle port had a {z0:g} ohm load. {CALIBRATE}"
            )
        if usual < _LEAST_POWER:
            raise SpecError(
                f"the data look uncalibrated: only {100 * usual:.2g} % of the power that goes in "
                f"comes out. Take out any attenuator. {CALIBRATE}"
            )
