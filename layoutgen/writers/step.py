"""NAME.step: each part of a ring in its box as a named solid. Threads are shown as drilled."""

import re
import tempfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import shapely

from layoutgen.artwork.artwork import Artwork
from layoutgen.artwork.box_section import connector_stretches, pin_stretches
from layoutgen.artwork.contour import Contour
from layoutgen.artwork.enclosure import LID, SEAT, WALL, BoxHole, Enclosure, WallPort
from layoutgen.artwork.pieces import polygons
from layoutgen.errors import SpecError
from layoutgen.formats import HOW_TO_GET_STEP
from layoutgen.writers.job import Job

try:
    import build123d as cad
except ImportError as error:  # it is there, but something that it needs is not
    raise SpecError(
        f"the format step needs build123d, which does not load: {error}. {HOW_TO_GET_STEP} Or "
        "leave step out of formats.",
        setting="formats",
    ) from None

Solid = Any
_TIMESTAMP = "2000-01-01T00:00:00"


def _raised(outer: Any, low: float, high: float, inner: list[Any] | None = None) -> Solid:
    face = cad.Face(outer, inner or []).moved(cad.Location((0, 0, low)))
    return cad.Solid.extrude(face, (0, 0, high - low))


def _milled(contour: Contour, low: float, high: float) -> Solid:
    edges = []
    for edge in contour.edges():
        points = [(at.real, at.imag, 0) for at in edge if at is not None]
        edges.append((cad.Edge.make_three_point_arc if points[2:] else cad.Edge.make_line)(*points))
    return _raised(cad.Wire(edges), low, high)


def _flat(shape: shapely.Polygon, low: float, high: float) -> Solid:
    outer, *inner = (cad.Wire.make_polygon(one.coords[:-1]) for one in shapely.get_rings(shape))
    return _raised(outer, low, high, inner)


def _rod(start: tuple[float, ...], way: tuple[float, ...], diameter: float, length: float) -> Solid:
    return cad.Solid.make_cylinder(diameter / 2, length, cad.Plane(start, z_dir=way))


def _drilled(hole: BoxHole) -> Solid:
    return _rod((hole.x, hole.y, hole.z), hole.direction, hole.diameter, hole.depth)


def _on_axis(port: WallPort, start: float, stop: float, diameter: float) -> Solid:
    inwards = (-1 if port.x > 0 else 1, 0, 0)
    return _rod((port.at(start), port.y, port.z), inwards, diameter, stop - start)


def _at_port(port: WallPort, box: Enclosure) -> Iterator[tuple[str, Solid]]:
    """The connector is only its flange and a plain barrel, to show the room that it takes."""
    pin, *others = (_on_axis(port, *one) for one in pin_stretches(port))
    pin = pin.fuse(*others) if others else pin
    yield "pin", pin
    if port.through.flange.insulated:
        yield "insulator", _on_axis(port, 0, WALL, port.through.bore).cut(pin)
    (start, stop, side), barrel = connector_stretches(port)
    left = min(port.at(start), port.at(stop))
    plate = shapely.box(left, port.y - side / 2, left + stop - start, port.y + side / 2)
    screws = [
        _rod(
            (port.at(start), hole.y, hole.z),
            hole.direction,
            port.through.flange.thread + 0.2,
            -start,
        )
        for hole in box.holes
        if hole.thread and hole.use == f"port {port.number}"
    ]
    flange = _flat(plate, port.z - side / 2, port.z + side / 2).cut(*screws)
    yield "connector", flange.fuse(_on_axis(port, *barrel))


def _parts(artwork: Artwork, box: Enclosure) -> Iterator[tuple[str, Solid]]:
    (under, over), pattern = box.strip, artwork.patterns[0]
    body = _milled(box.outside, box.bottom, box.top)
    body = body.cut(_milled(box.recess, box.height, box.top), _milled(box.cavity, 0, box.height))
    yield "box", body.cut(*(_drilled(one) for one in box.holes if one.face != "lid"))
    lid = _milled(box.lid, box.height, box.height + LID)
    yield "lid", lid.cut(*(_drilled(one) for one in box.holes if one.face == "lid"))
    if artwork.stack.kind.printed:
        holes = [_rod((*one.centre, 0), (0, 0, 1), one.diameter, under) for one in artwork.holes]
        board = _flat(pattern.outline, 0, under)
        yield "board", board.cut(*holes) if holes else board
    if over > under:
        yield "strip", _flat(pattern.signal, under, over)
        for number, pad in enumerate(polygons(pattern.ground), 1):
            yield f"ground pad {number}", _flat(pad, under, over)
    for port in box.ports:
        yield from ((f"{name} {port.number}", solid) for name, solid in _at_port(port, box))
    for number, (x, y, size) in enumerate(box.spacers, 1):
        for side, z in (("lower", -SEAT), ("upper", over)):
            yield f"{side} spacer {number}", _rod((x, y, z), (0, 0, 1), size, under + SEAT)


def write(job: Job) -> bytes:
    assert job.artwork.enclosure, "the table of formats keeps this writer to boxes"
    solids = []
    for name, part in _parts(job.artwork, job.artwork.enclosure):
        (solid,) = part.solids()
        solid.label = name
        solids.append(solid)
    with tempfile.TemporaryDirectory(prefix="layoutgen-") as folder:
        path = Path(folder, "ring.step")
        cad.export_step(cad.Compound(label="ring", children=solids), path, timestamp=_TIMESTAMP)
        text = path.read_bytes()
    return _renumbered(text)


def _renumbered(text: bytes) -> bytes:
    """The library goes on counting parts from one file to the next, which also moves line ends."""
    numbers = count(1)

    def entry(found: re.Match[bytes]) -> bytes:
        return b"%s%d%s" % (found[1], next(numbers), re.sub(rb"\r?\n *", b"", found[2]))

    return re.sub(rb"(NEXT_ASSEMBLY_USAGE_OCCURRENCE\(')\d+([^;]*)", entry, text)
