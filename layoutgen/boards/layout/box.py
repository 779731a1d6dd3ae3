"""The milled box around a cavity: its walls, its lid and all its holes."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from layoutgen.artwork.artwork import HeatSink
from layoutgen.artwork.contour import Contour, Corners, relieved, rounded
from layoutgen.artwork.enclosure import (
    CUTTER_RADIUS,
    LEDGE,
    LID,
    PLAY,
    RIM,
    SEAT,
    WALL,
    BoxHole,
    Enclosure,
    Spacer,
    WallPort,
)
from layoutgen.artwork.pieces import Box
from layoutgen.boards.layout.heat_sink import AROUND_LOAD, tap_drill
from layoutgen.boards.layout.plan import Plan
from layoutgen.boards.requirements import BoardRequirements
from layoutgen.loads import FLANGE

LID_SCREW, _MOUNTING = 3, 4  # threads
_LID_DEPTH, _FLANGE_DEPTH, _FLOOR_DEPTH = 8.0, RIM - 1, 6.0  # of the drilled holes
_FLOOR = 8.0  # at least. No hole goes through it.
_BESIDE_THREAD = 1.2  # mm of metal between a thread and any other hole or the cavity
_HEAD = 6.5  # the room that one of the lid's screws takes
_WIDEST_PITCH, _PITCHES_PER_WAVE = 30.0, 12


def pitch_beside_load(nut: float) -> float:
    """A bolted load has a bay of its own, whose wall must stay clear of the plug at port 1."""
    return math.ceil(nut / 2 + CUTTER_RADIUS + WALL + FLANGE.length / 2 + AROUND_LOAD)


def around_strip(
    wanted: BoardRequirements, plan: Plan, cavity: Box, spacers: Sequence[Spacer]
) -> Enclosure:
    stack = wanted.stack
    strip = stack.base.thickness, stack.base.thickness + stack.copper
    seats = [
        BoxHole(face, x, y, z, size, SEAT, "", "spacer")
        for face, z in (("floor", 0.0), ("lid", stack.spacing))
        for x, y, size in spacers
    ]
    inside = rounded(cavity.corners(), min(CUTTER_RADIUS, stack.spacing / 2))
    made = _box(wanted, plan, cavity.corners(), inside, stack.spacing, strip, seats)
    return made._replace(spacers=tuple(spacers))


def around_board(wanted: BoardRequirements, plan: Plan, board: Box, sink: HeatSink) -> Enclosure:
    cavity, top = board.grown(PLAY), wanted.ports.thickness
    corners = cavity.corners()
    if not sink.flange.is_empty:
        bay = Box(*sink.flange.bounds).grown(AROUND_LOAD)
        low = min(bay.bottom, cavity.bottom)
        corners = [(bay.left, low), (cavity.right, low), *corners[2:]]
        corners += [(cavity.left, bay.top), (bay.left, bay.top)]
    taps = [
        BoxHole("floor", x, y, 0.0, drill, _FLOOR_DEPTH, thread, holds)
        for x, y, thread, drill, holds in sink.taps
    ]
    strip = round(top - wanted.stack.copper, 6), top
    height = round(strip[0] + (wanted.stack.lid or 0), 6)
    return _box(wanted, plan, corners, relieved(corners, CUTTER_RADIUS), height, strip, taps)


def _grown(corners: Corners, by: float) -> Corners:
    shape = shapely.Polygon(corners).buffer(by, join_style="mitre")
    ring = shapely.orient_polygons(shapely.normalize(shape)).exterior
    return [(round(x, 6), round(y, 6)) for x, y in ring.coords[:-1]]


def _box(
    wanted: BoardRequirements,
    plan: Plan,
    corners: Corners,
    cavity: Contour,
    height: float,
    strip: tuple[float, float],
    others: Sequence[BoxHole],
) -> Enclosure:
    """`corners` are the cavity's, before a cutter has made them."""
    on_board, inner = wanted.stack.kind.printed, Box(*shapely.Polygon(corners).bounds)
    ports = []
    for port in plan.ports:
        if joint := port.launch.joint:
            z = strip[1] + joint.through.inner_pin / 2 if on_board else height / 2
            x, y = port.signs[0] * (inner.right + WALL), port.signs[1] * port.feed.y
            x, y, z = (round(one, 6) for one in (x, y, z))
            ports.append(WallPort(port.number, port.termination, x, y, z, joint.through))
    # The walls are as high as the flanges need, in whole millimetres.
    bottom = math.floor(min(-_FLOOR, *(one.z - one.through.flange.side / 2 for one in ports)))
    top = math.ceil(max(height + LID, *(one.z + one.through.flange.side / 2 for one in ports)))
    pitch = min(
        _WIDEST_PITCH, max(2 * _HEAD, wanted.stack.wavelength(wanted.highest) / _PITCHES_PER_WAVE)
    )
    recess = rounded(_grown(corners, LEDGE), CUTTER_RADIUS, CUTTER_RADIUS)
    screws = _lid_screws(_grown(corners, LEDGE / 2), cavity, recess, ports, pitch)
    feet = [
        (round(x, 3), round(y, 3))
        for y in (inner.top + LEDGE + RIM / 2, inner.bottom - LEDGE - RIM / 2)
        for x in (-0.7 * inner.right, 0.7 * inner.right)
    ]
    holes = [
        *(hole for port in ports for hole in _wall_holes(port)),
        *(_tapped("ledge", x, y, height, LID_SCREW, _LID_DEPTH, "lid") for x, y in screws),
        *(_tapped("base", x, y, bottom, _MOUNTING, _LID_DEPTH, "mounting") for x, y in feet),
        *others,
        *(BoxHole("lid", x, y, height, LID_SCREW + 0.2, LID, "", "lid") for x, y in screws),
    ]
    return Enclosure(
        outside=rounded(_grown(corners, WALL), 0.0, CUTTER_RADIUS),
        recess=recess,
        lid=rounded(_grown(corners, LEDGE - PLAY), CUTTER_RADIUS - PLAY, CUTTER_RADIUS + PLAY),
        cavity=cavity,
        inner=(round(inner.width, 6), round(inner.height, 6), height),
        bottom=bottom,
        top=top,
        strip=strip,
        ports=tuple(ports),
        holes=tuple(holes),
    )


def _tapped(
    face: str, x: float, y: float, z: float, thread: float, depth: float, use: str
) -> BoxHole:
    return BoxHole(face, x, round(y, 6), round(z, 6), tap_drill(thread), depth, f"M{thread:g}", use)


def _wall_holes(port: WallPort) -> Iterator[BoxHole]:
    face, use, through = "right" if port.x > 0 else "left", f"port {port.number}", port.through
    yield BoxHole(face, port.x, port.y, port.z, through.inner_bore, WALL, "", use)
    if through.bore_step:
        yield BoxHole(face, port.x, port.y, port.z, through.bore, through.bore_step, "", use)
    half, thread = through.flange.hole_pitch / 2, through.flange.thread
    for y in (port.y - half, port.y + half):
        for z in (port.z - half, port.z + half):
            yield _tapped(face, port.x, y, z, thread, _FLANGE_DEPTH, use)


def _lid_screws(
    corners: Corners, cavity: Contour, recess: Contour, ports: Sequence[WallPort], pitch: float
) -> list[tuple[float, float]]:
    """In each corner, on both sides of each bore, and evenly between those.

    The pair at a bore takes the current of the lid to the connector.
    """
    found: list[complex] = []
    clear, hollow = LID_SCREW / 2 + _BESIDE_THREAD, cavity.polygon()
    for start, stop in pairwise(complex(*one) for one in (*corners, corners[0])):
        way, length = (stop - start) / abs(stop - start), abs(stop - start)
        stops = [0.0, length]
        for port in ports:
            at = (complex(port.at(WALL - LEDGE / 2), port.y) - start) / way
            if abs(at.imag) < 1e-3 and not way.real:
                stops += [
                    at.real + side * (port.through.inner_bore / 2 + clear) for side in (-1, 1)
                ]
        for low, high in np.reshape(sorted(stops), (-1, 2)).tolist():
            count = math.ceil((high - low) / pitch) + 1
            along = np.linspace(low, high, count)
            if high - low < _HEAD:  # there is room only for the one at the bore
                along = np.array([(low + high) / 2 if low and high < length else low or high])
            found += (start + way * along).tolist()
    kept: list[complex] = []
    is_corner = {complex(*one) for one in corners}.__contains__
    # In a rounded corner of the recess, a head has room only further in.
    room = recess.polygon().buffer(0.01 - LEDGE / 2)
    for at in sorted((complex(round(p.real, 6), round(p.imag, 6)) for p in found), key=is_corner):
        at = complex(*shapely.shortest_line(room, shapely.Point(at.real, at.imag)).coords[0])
        free = hollow.distance(shapely.Point(at.real, at.imag)) >= clear
        if free and all(abs(at - other) >= _HEAD - 1e-6 for other in kept):
            kept.append(at)
    return sorted(
        ((round(at.real, 3), round(at.imag, 3)) for at in kept), key=lambda p: (-p[1], p[0])
    )
