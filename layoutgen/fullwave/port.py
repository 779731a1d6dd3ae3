"""The one port of a simulation: its source, its probes, and the reflection that they show."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from layoutgen.artwork.pieces import Box
from layoutgen.boards.connectors.body import Coax, Point, X, Y, Z
from layoutgen.circuit.response import Array
from layoutgen.fullwave.structure import Structure
from layoutgen.media.stack import C0

Mesh = Sequence[Sequence[float]]
Path = tuple[Point, Point]
PROBES = ("v0", "v1", "v2", "i0", "i1")
_FADE = 0.25  # the share of a trace that is faded out, so that its end adds no ripple


class Source(NamedTuple):
    path: Path
    field: Point  # its direction
    ohm: float = 0.0  # of a resistor across it, if it has one


class Port(NamedTuple):
    """Three voltages and two currents along a uniform line, from the outside inwards."""

    axis: int
    sources: list[Source]
    probes: dict[str, Path]
    spacing: float  # from the first voltage to the third
    distance: float  # from the second voltage to the reference plane
    current_scale: float  # makes the power that flows inwards positive
    er: float | None = None  # of the line, if it is known
    far: tuple[tuple[str, float], ...] = ()  # the probes that make up a far voltage, with weights


def _nearest(lines: Sequence[float], at: float) -> float:
    return min(lines, key=lambda line: abs(line - at))


def _planes(lines: Sequence[float], at: float, outwards: int) -> list[float]:
    middle = lines.index(_nearest(lines, at))
    return [lines[middle + outwards * step] for step in (1, 0, -1)]


def coaxial(coax: Coax, mesh: Mesh, *, halved: bool, radial: int = Y) -> Port:
    """The source and the probes lie along y, where the first higher mode has no radial field.

    If the line is `halved` by a magnetic wall across another axis, they lie along that one.
    """
    axis = coax.axis
    (across,) = {X, Y, Z} - {axis, radial}

    def point(along: float, y: float, aside: float = 0.0) -> Point:
        at = {axis: along, radial: coax.centre[radial] + y}
        at[across] = _nearest(mesh[across], coax.centre[across]) + aside
        return at[X], at[Y], at[Z]

    source = _nearest(mesh[axis], coax.at(0.92 * coax.length)[axis])
    # A source on only one side would drive the higher mode that does have a field along y.
    sources = [
        Source(
            (point(source, side * 0.84 * coax.pin), point(source, side * 1.05 * coax.bore)),
            (0, side * (radial == Y), side * (radial == Z)),
            100,
        )
        for side in ((1,) if halved else (1, -1))
    ]
    planes = _planes(mesh[axis], coax.at(0.4 * coax.length)[axis], coax.outwards)
    loop, between = 0.55 * coax.bore, np.convolve(planes, [0.5, 0.5], "valid").tolist()
    voltages = [(point(at, coax.pin / 2), point(at, 1.1 * coax.bore)) for at in planes]
    loops = [(point(at, 0 if halved else -loop, -loop), point(at, loop, loop)) for at in between]
    return Port(
        axis,
        sources,
        dict(zip(PROBES, voltages + loops, strict=True)),
        abs(planes[2] - planes[0]),
        abs(planes[1] - coax.centre[axis]),
        -coax.outwards * (2 if halved else 1),
        coax.er,
    )


def on_feed(board: Structure, width: float, mesh: Mesh, source: float, probe: float) -> Port:
    """For a board without connectors, whose feed is continued to the right into an absorber."""
    y, z, levels = board.port_y, board.strip.z, board.levels
    below, above = max(one for one in levels if one < z), [one for one in levels if one > z]
    x, centre = _nearest(mesh[X], source), _nearest(mesh[Y], y)
    left, right = y - width / 2, y + width / 2
    sources = [Source(((x, left, below), (x, right, z)), (0, 0, -1))]
    if above:  # the same voltage on both sides, or it would drive a wave between the planes
        upper = (x, left, z), (x, right, above[0])
        sources.append(Source(upper, (0, 0, (z - below) / (above[0] - z))))
    planes = _planes(mesh[X], probe, 1)
    between, room = np.convolve(planes, [0.5, 0.5], "valid").tolist(), (z - below) / 3
    up = min(room, (above[0] - z) / 2) if above else room
    voltages = [((at, centre, below), (at, centre, z)) for at in planes]
    loops = [((at, left - room, z - room), (at, right + room, z + up)) for at in between]
    probes = dict(zip(PROBES, voltages + loops, strict=True))
    return Port(
        X,
        sources,
        probes,
        planes[0] - planes[2],
        planes[1] - Box(*board.strip.signal.bounds).right,
        1,
    )


def with_far_probe(port: Port, board: Structure, mesh: Mesh, x: float) -> Port:
    """With the voltage on the feed at this x, which gives the phase of the transmitted wave."""
    y, z = _nearest(mesh[Y][1:], board.port_y), board.strip.z
    below = max(level for level in board.levels if level < z)
    probes, weights = {"v_below": ((x, y, below), (x, y, z))}, {"v_below": -1.0}
    if above := min((level for level in board.levels if level > z), default=None):
        # The two sides are weighted so that a wave between the planes cancels.
        probes["v_above"], share = ((x, y, z), (x, y, above)), (z - below) / (above - below)
        weights = {"v_below": share - 1, "v_above": share}
    return port._replace(probes=port.probes | probes, far=tuple(weights.items()))


class Waves(NamedTuple):
    reflection: Array
    far: Array  # the far probe's voltage, over the incident one


def waves(port: Port, traces: Mapping[str, Array], ghz: Array, z0: float, until: float) -> Waves:
    """At the reference plane. Each trace is rows of seconds and values, and is used `until` ns."""

    def spectrum(trace: Array) -> Array:
        ns, values = trace[:, 0] * 1e9, trace[:, 1]
        fade = np.sin(np.pi / 2 * np.clip((1 - ns / until) / _FADE, 0, 1)) ** 2
        return np.asarray(np.exp(-2j * np.pi * np.outer(ghz, ns)) @ (values * fade))

    outer, volts, inner, before, after = (spectrum(traces[name]) for name in PROBES)
    amps = port.current_scale * (before + after) / 2
    dv, di = (
        (inner - outer) / port.spacing,
        port.current_scale * (after - before) * 2 / port.spacing,
    )
    # The line on the mesh is not quite the one that was drawn, so it is measured, and taken off.
    ohm = np.median(np.sqrt(volts * dv / (amps * di)).real)
    if port.er:
        turn = 2 * np.pi * port.er**0.5 / C0 * ghz * port.distance
    else:  # the feed is lossy, and its dielectric has one conductivity at all frequencies
        wave = np.sqrt(-dv * di / (volts * amps))
        turn = (np.median(wave.real / ghz) * ghz + 1j * np.median(wave.imag)) * port.distance
    cos, sin = np.cos(turn), np.sin(turn)
    volts, amps = volts * cos - 1j * ohm * amps * sin, amps * cos - 1j * volts / ohm * sin
    incident, reflected = (volts + z0 * amps) / 2, (volts - z0 * amps) / 2
    far = sum(weight * spectrum(traces[name]) for name, weight in port.far)
    return Waves(reflected / incident, far / incident)
