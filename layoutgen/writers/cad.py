"""The nominal board as a dimensioned DXF for CAD and CAM: true outlines, without seams."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from textwrap import wrap
from threading import Lock

from ezdxf import units
from ezdxf._options import options
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from ezdxf.lldxf.const import DXF12
from ezdxf.math import Vec2

from layoutgen.artwork.artwork import Artwork, Callout
from layoutgen.artwork.detail import Detail, detail
from layoutgen.artwork.pieces import Box, Pieces, outlines
from layoutgen.writers.job import Job
from layoutgen.writers.notes import stack_up

COLOURS = {"COPPER": 1, "OUTLINE": 7, "DRILL": 5, "MARKS": 3, "DIMENSIONS": 8}
COLOURS |= {"COVER": 4, "PLATED": 6, "DETAIL": 30, "HEATSINK": 2, "PARTS": 9}  # where used
_OPTIONS = Lock()


@contextmanager
def _no_clock() -> Iterator[None]:
    with _OPTIONS:
        before = options.write_fixed_meta_data_for_testing
        options.write_fixed_meta_data_for_testing = True
        try:
            yield
        finally:
            options.write_fixed_meta_data_for_testing = before


def write(job: Job) -> bytes:
    artwork, version, callouts = job.artwork, job.options.dxf_version, job.ring.callouts()
    height, enlarged = artwork.outline.width / 70, detail(artwork, callouts)
    with _no_clock():
        # R12 has no unit header, and ezdxf complains if it is given one.
        document = Drawing.new(version) if version == "R12" else new(version, units=units.MM)
        space, shown = document.modelspace(), artwork.outline
        _dimension_style(document, height)
        _board(space, artwork, height)
        for callout in callouts:
            if not (enlarged and callout.on_ring):
                _dimension(space, callout, height)
        if enlarged:
            shown = shown.joined(_detail(space, enlarged, artwork.outline, height))
        used = {entity.dxf.layer for entity in space}
        for layer, colour in COLOURS.items():
            if layer in used or layer == "DRILL":
                document.layers.add(layer, color=colour)
        centre = (shown.left + shown.right) / 2, (shown.bottom + shown.top) / 2
        document.set_modelspace_vport(1.4 * max(shown.width, shown.height), centre)
        stream = io.StringIO()
        document.write(stream)
    return document.encode(stream.getvalue())


def _board(space: Modelspace, artwork: Artwork, height: float) -> None:
    pattern, box = artwork.patterns[0], artwork.outline
    _outlines(space, outlines([pattern.signal, pattern.ground]), "COPPER")
    _outlines(space, outlines([pattern.outline]), "OUTLINE")
    if pattern.cover:
        _outlines(space, outlines([pattern.cover]), "COVER")
    if not artwork.heat_sink.is_empty:
        _outlines(space, outlines([artwork.heat_sink]), "HEATSINK")
    for chip in artwork.chips:
        _outlines(space, outlines([chip.body.polygon()]), "PARTS")
    for hole in artwork.holes:
        space.add_circle(hole.centre, hole.diameter / 2, dxfattribs={"layer": "DRILL"})
        if hole.plated:
            space.add_point(hole.centre, dxfattribs={"layer": "PLATED"})
    notes = [
        artwork.name,
        *wrap(stack_up(artwork), 85),
        f"nominal size, in mm: {box.width:.3f} x {box.height:.3f}",
    ]
    if pattern.cover:
        cover = Box(*pattern.cover.bounds)
        notes[-1] += f"; cover: {cover.width:.3f} x {cover.height:.3f}"
    for line, note in enumerate(notes):
        _text(space, note, box.left, box.top + height * 1.8 * (len(notes) - line), height)
    for number, pad in artwork.pads:
        x = box.left - 1.5 * height if pad.left < 0 else box.right + height / 2
        _text(space, str(number), x, pad.top + height / 2, height)


def _detail(space: Modelspace, view: Detail, board: Box, height: float) -> Box:
    """Draw the enlarged ring below the board.

    It has its own layer, so that no cutter follows it.
    """
    half = view.box.top * view.factor
    y = board.bottom - 11 * height - half
    _outlines(space, outlines([view.copper]).placed(0, y, view.factor), "DETAIL")
    for callout in view.callouts:
        start, end = (
            (a * view.factor, b * view.factor + y) for a, b in (callout.start, callout.end)
        )
        moved = Callout(callout.name, start, end, callout.offset * view.factor)
        _dimension(space, moved, height, view.factor)
    right = view.box.right * view.factor
    _text(space, f"the ring, enlarged {view.factor}:1", -right, y + half + 2 * height, height)
    return Box(-right, y - half, right, y + half)


def _outlines(space: Modelspace, pieces: Pieces, layer: str) -> None:
    polyline = space.add_polyline2d if space.dxfversion == DXF12 else space.add_lwpolyline
    for outline in pieces:
        polyline(outline.tolist(), close=True, dxfattribs={"layer": layer})


def _text(space: Modelspace, text: str, x: float, y: float, height: float) -> None:
    entity = space.add_text(_literal(text), height=height, dxfattribs={"layer": "MARKS"})
    entity.set_placement((x, y))


def _dimension_style(document: Drawing, height: float) -> None:
    # Ticks, not arrows: those are SOLIDs, which change how some readers take polylines.
    style = {"dimtxt": height, "dimtsz": height / 3, "dimexe": height / 2, "dimgap": height / 3}
    style |= {"dimexo": 0, "dimtad": 1, "dimlfac": 1, "dimrnd": 0.001, "dimtih": 0, "dimtoh": 0}
    if document.dxfversion != DXF12:
        style |= {"dimdec": 3, "dimdsep": ord("."), "dimzin": 0}
    document.dimstyles.new("MM", dxfattribs=dict(style))
    for name, value in style.items():  # LibreCAD takes the style from the header
        document.header[f"${name.upper()}"] = value


def _dimension(space: Modelspace, callout: Callout, height: float, factor: int = 1) -> None:
    # Readers that measure the length themselves would ignore an enlargement, and R12 cannot set the
    # decimals.
    measured = factor == 1 and space.dxfversion != DXF12
    ends = callout.start, callout.end
    first, second = ends if callout.offset else sorted(ends)  # or the figure would be upside down
    dimension = space.add_aligned_dim(
        first,
        second,
        callout.offset,
        text="<>" if measured else f"{callout.length / factor:.3f}",
        dimstyle="MM",
        override={"dimlfac": 1 / factor} if factor != 1 else None,
        dxfattribs={"layer": "DIMENSIONS"},
    )
    if not callout.offset:  # a line's width: the figure stands beside the line
        start, end = Vec2(callout.start), Vec2(callout.end)
        along = (end - start).normalize(height)
        above = (Vec2(second) - Vec2(first)).normalize(height).orthogonal()
        # The text stays off the line: LibreCAD extends the line, and ezdxf fails if the text
        # touches it.
        dimension.set_location(end + along * 3.2 + above * 0.937, leader=False)
    dimension.render()


def _literal(text: str) -> str:
    """The text, escaped for DXF. There, %% and ^ begin codes, and \\U+ takes only four digits."""
    text = text.replace("%", "%%%") if "%%" in text else text
    return "".join(c if ord(c) <= 0xFFFF else f"[U+{ord(c):X}]" for c in text.replace("^", "^ "))
