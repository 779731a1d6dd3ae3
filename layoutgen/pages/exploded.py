"""A box with its lid lifted off, seen from above its right front corner.

The faces are listed from the furthest to the nearest, and so each may be painted over the others.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from layoutgen.artwork.artwork import Artwork
from layoutgen.artwork.box_section import connector_stretches, pin_stretches
from layoutgen.artwork.enclosure import LID, WALL, Enclosure, WallPort
from layoutgen.artwork.pieces import Box, Shape, disc, polygons
from layoutgen.circuit.response import Array
from layoutgen.pages.svg import filled, view_box

_TURN, _TILT = math.radians(28), math.radians(42)
_TO_VIEWER = complex(math.sin(_TURN), -math.cos(_TURN))  # in the plane of the floor
_PROJECTION = np.array(
    [
        [math.cos(_TURN), -_TO_VIEWER.real * math.sin(_TILT)],
        [math.sin(_TURN), -_TO_VIEWER.imag * math.sin(_TILT)],
        [0, math.cos(_TILT)],
    ]
)
_ALUMINIUM, _FLOOR, _COPPER = (205, 209, 214), (226, 229, 232), (201, 121, 58)
_BRASS, _PTFE, _LAMINATE, _HOLE = (200, 172, 90), (255, 255, 255), (240, 236, 217), (70, 72, 76)

Colour = tuple[int, int, int]


class _Face(NamedTuple):
    shape: Shape
    colour: Colour
    light: float = 1.0


def _seen(points: Any) -> Array:
    return np.asarray(points @ _PROJECTION)


def _top(shape: Shape, z: float, colour: Colour) -> _Face:
    return _Face(shapely.transform(shape, lambda xy: _seen(np.c_[xy, [z] * len(xy)])), colour)


def _sides(shape: Shape, low: float, high: float, colour: Colour, way: int = 1) -> list[_Face]:
    """Those that face the viewer. `way` is -1 for the walls of a pocket."""
    found = []
    for ring in shapely.get_rings(polygons(shapely.orient_polygons(shape))):
        for a, b in pairwise(complex(*point) for point in ring.coords):
            normal = -1j * way * (b - a) / abs(b - a)
            if (normal / _TO_VIEWER).real > 1e-6:
                corners = [
                    (p.real, p.imag, z) for p, z in ((a, low), (b, low), (b, high), (a, high))
                ]
                face = _Face(shapely.Polygon(_seen(corners)), colour, 0.76 - 0.1 * normal.real)
                found.append((((a + b) / _TO_VIEWER).real, face))
    return [face for _, face in sorted(found, key=lambda one: one[0])]


def _slab(shape: Shape, low: float, high: float, colour: Colour) -> list[_Face]:
    return [*_sides(shape, low, high, colour), _top(shape, high, colour)]


def _circle(x: float, y: float, z: float, diameter: float) -> Shape:
    """It faces along x."""
    rim = diameter / 2 * np.exp(2j * np.pi * np.arange(32) / 32)
    return shapely.Polygon(_seen(np.c_[[x] * len(rim), y + rim.real, z + rim.imag]))


def _rod(port: WallPort, start: float, stop: float, size: float, colour: Colour) -> list[_Face]:
    far, near = (_circle(x, port.y, port.z, size) for x in sorted(map(port.at, (start, stop))))
    return [_Face((far | near).convex_hull, colour, 0.92), _Face(near, colour, 0.75)]


def _connector(port: WallPort) -> list[_Face]:
    (start, stop, side), barrel = connector_stretches(port)
    plate = shapely.box(port.at(start), port.y - side / 2, port.at(stop), port.y + side / 2)
    flange = _slab(plate, port.z - side / 2, port.z + side / 2, _BRASS)
    if port.x < 0:
        return [*_rod(port, *barrel, _BRASS), *flange]
    own, front = port.through.flange, port.at(barrel[0])
    holes = [
        _circle(port.at(start), port.y + dy, port.z + dz, own.thread)
        for dy in (-own.hole_pitch / 2, own.hole_pitch / 2)
        for dz in (-own.hole_pitch / 2, own.hole_pitch / 2)
    ]
    bore, pin = (_circle(front, port.y, port.z, size) for size in (0.72 * barrel[2], own.pin))
    screws = [_Face(one, _HOLE) for one in holes]
    return [*flange, *screws, *_rod(port, *barrel, _BRASS), _Face(bore, _PTFE), _Face(pin, _BRASS)]


def _holes(holes: Iterable[tuple[float, float, float]], z: float) -> _Face:
    return _top(shapely.union_all([disc(*one) for one in holes]), z, _HOLE)


def _contents(artwork: Artwork, box: Enclosure) -> Iterator[_Face]:
    (under, over), pattern = box.strip, artwork.patterns[0]
    posts = [disc(*one) for one in box.spacers]
    if artwork.stack.kind.printed:
        yield from _slab(pattern.outline, 0, under, _LAMINATE)
    for post in posts:
        yield from _sides(post, 0, under, _PTFE)
    yield from _slab(pattern.copper, under, over, _COPPER)
    yield _holes(((one.x, one.y, one.diameter) for one in artwork.holes), over)
    for part in artwork.components:
        yield from _slab(part.body.polygon(), over, over + 0.6, _HOLE)
    if artwork.heat_sink and not artwork.heat_sink.flange.is_empty:
        yield from _slab(artwork.heat_sink.flange, 0, over + 1, _BRASS)
    for post in posts:
        yield from _slab(post, over, box.height, _PTFE)
    for port in box.ports:
        _, stop, size = pin_stretches(port)[-1]
        yield from _rod(port, WALL, stop, size, _BRASS)


def _faces(artwork: Artwork, box: Enclosure) -> Iterator[_Face]:
    outside, recess, cavity = (one.polygon() for one in (box.outside, box.recess, box.cavity))
    ports = sorted(box.ports, key=lambda port: -port.y)
    far, near = ([one for one in ports if one.x * side > 0] for side in (-1, 1))
    for port in far:
        yield from _connector(port)
    yield _top(cavity, 0, _FLOOR)
    yield from _sides(cavity, 0, box.height, _ALUMINIUM, -1)
    for port in far:
        yield _Face(_circle(port.at(WALL), port.y, port.z, port.through.inner_bore), _HOLE)
    yield from _contents(artwork, box)
    yield _top(recess - cavity, box.height, _FLOOR)
    yield _holes(((h.x, h.y, h.diameter) for h in box.holes if h.face == "ledge"), box.height)
    yield from _sides(recess, box.height, box.top, _ALUMINIUM, -1)
    yield from _sides(outside, box.bottom, box.top, _ALUMINIUM)
    yield _top(outside - recess, box.top, _ALUMINIUM)
    for port in near:
        yield from _connector(port)
    width, length, _ = box.outer
    clear = min(width / abs(_TO_VIEWER.real), length / abs(_TO_VIEWER.imag))
    z = box.top + clear * math.tan(_TILT)
    yield from _slab(box.lid.polygon(), z, z + LID, _ALUMINIUM)
    screws = (one for one in box.holes if one.face == one.use == "lid")
    yield _holes(((one.x, one.y, one.diameter) for one in screws), z + LID)


def exploded(artwork: Artwork, box: Enclosure) -> dict[str, Any]:
    faces = [one for one in _faces(artwork, box) if not one.shape.is_empty]
    whole = Box(*shapely.total_bounds([one.shape for one in faces]).tolist())
    font = max(whole.width, whole.height) / 24
    numbers = []
    for port in box.ports:
        front = connector_stretches(port)[-1][0]
        x, y = _seen([port.at(front - 1.2 * font - 6), port.y, port.z]).tolist()
        numbers.append((port.number, round(x, 2), round(-y, 2)))
        whole = whole.joined(Box(x, y, x, y).grown(font / 2))
    return {
        "view": view_box(whole.grown(font / 2)),
        "font": round(font, 2),
        "faces": [
            (filled(shape), "#" + bytes(round(one * light) for one in colour).hex())
            for shape, colour, light in faces
        ],
        "numbers": numbers,
    }
