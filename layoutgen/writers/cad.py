"""The nominal board as a dimensioned DXF for CAD and CAM: true outlines, without seams."""

import math
from textwrap import wrap

import shapely
from ezdxf.layouts.layout import Modelspace

from layoutgen.artwork.artwork import Artwork, HeatSink
from layoutgen.artwork.detail import Detail, detail
from layoutgen.artwork.figures import covered, figures
from layoutgen.artwork.pieces import Box, Shape, outlines
from layoutgen.writers.drafting import WIDE, add_dimension, add_outlines, add_text, drawing
from layoutgen.writers.job import Job
from layoutgen.writers.notes import stack_up

COLOURS = {"COPPER": 1, "OUTLINE": 7, "DRILL": 5, "MARKS": 3, "DIMENSIONS": 8}
COLOURS |= {"COVER": 4, "PLATED": 6, "DETAIL": 30, "HEATSINK": 2, "PARTS": 9}  # where used
COLOURS |= {"TAP": 140, "TAP_TABLE": 140}


def write(job: Job) -> bytes:
    artwork, version, callouts = job.artwork, job.options.dxf_version, job.ring.callouts()
    height, enlarged = artwork.outline.width / 70, detail(artwork, callouts)

    def draw(space: Modelspace) -> Box:
        shown, taken = artwork.outline, [covered(artwork), *_board(space, artwork, height)]
        if artwork.heat_sink:
            right = max(1.2 * shown.right, enlarged.box.right * enlarged.factor if enlarged else 0)
            taken += _heat_sink(space, artwork.heat_sink, taken[0], height)
            taken += _tap_table(space, artwork.heat_sink, right + 5 * height, shown.top, height)
            shown = shown.joined(*(Box(*one.bounds) for one in taken))
        kept = [callout for callout in callouts if not (enlarged and callout.on_ring)]
        for figure in figures(kept, shapely.union_all(taken), height, WIDE):
            add_dimension(space, figure)
        return (
            shown.joined(_detail(space, enlarged, artwork.outline, height)) if enlarged else shown
        )

    return drawing(version, height, COLOURS, draw)


def _board(space: Modelspace, artwork: Artwork, height: float) -> list[Shape]:
    """Draw the board and its notes, and return the room that the text takes."""
    pattern, box = artwork.patterns[0], artwork.outline
    add_outlines(space, outlines([pattern.signal, pattern.ground]), "COPPER")
    if artwork.stack.kind.printed:
        add_outlines(space, outlines([pattern.outline]), "OUTLINE")
    else:  # so that a cutter finds no closed outline but the strip's
        box = Box(*pattern.signal.bounds)
    if pattern.cover:
        add_outlines(space, outlines([pattern.cover]), "COVER")
    add_outlines(space, outlines(part.body.polygon() for part in artwork.components), "PARTS")
    for hole in artwork.holes:
        space.add_circle(hole.centre, hole.diameter / 2, dxfattribs={"layer": "DRILL"})
        if hole.plated:
            space.add_point(hole.centre, dxfattribs={"layer": "PLATED"})
    notes = [
        artwork.name,
        *wrap(stack_up(artwork), 85),
        f"nominal size, in mm: {box.width:.3f} x {box.height:.3f}",
    ]
    box = artwork.outline
    if pattern.cover:
        cover = Box(*pattern.cover.bounds)
        notes[-1] += f"; cover: {cover.width:.3f} x {cover.height:.3f}"
    texts = [
        add_text(space, note, box.left, box.top + height * 1.8 * (len(notes) - line), height)
        for line, note in enumerate(notes)
    ]
    for landing in artwork.landings:
        x = box.left - 1.5 * height if landing.box.left < 0 else box.right + height / 2
        texts.append(add_text(space, str(landing.number), x, landing.box.top + height / 2, height))
    return texts


def _heat_sink(space: Modelspace, sink: HeatSink, taken: Shape, height: float) -> list[Shape]:
    """Draw the sink, with each hole's thread where there is room. Return the room of the text."""
    add_outlines(space, outlines([sink.outline]), "HEATSINK")
    add_outlines(space, outlines([sink.flange]), "PARTS")
    texts = []
    for tap in sink.taps:
        space.add_circle((tap.x, tap.y), tap.drill / 2, dxfattribs={"layer": "TAP"})
        half = WIDE * height * len(tap.thread) / 2
        up, across = math.copysign(0.8 * tap.drill + height, -tap.y), 0.8 * tap.drill + 1.2 * half
        middles = (
            (tap.x, tap.y + up),
            (tap.x, tap.y - up),
            (tap.x - across, tap.y),
            (tap.x + across, tap.y),
        )
        boxes = (Box(x - half, y - height / 2, x + half, y + height / 2) for x, y in middles)
        if box := next((one for one in boxes if not taken.intersects(one.polygon())), None):
            texts.append(add_text(space, tap.thread, box.left, box.bottom, height, "TAP"))
    return texts


def _tap_table(
    space: Modelspace, sink: HeatSink, left: float, top: float, height: float
) -> list[Shape]:
    rows = [("x", "y", "thread", "drill", "for the")]
    rows += [(f"{x:z.3f}", f"{y:z.3f}", size, f"{d:g}", use) for x, y, size, d, use in sink.taps]
    title = [["Holes to tap in the heat sink"], ["in mm from the board's middle"]]
    return [
        add_text(
            space, cell, left + 8 * height * column, top - 1.8 * height * row, height, "TAP_TABLE"
        )
        for row, cells in enumerate([*title, *rows] if sink.taps else [], 1)
        for column, cell in enumerate(cells)
    ]


def _detail(space: Modelspace, view: Detail, board: Box, height: float) -> Box:
    """Draw the enlarged ring below the board.

    It has its own layer, so that no cutter follows it.
    """
    half = view.box.top * view.factor
    y = board.bottom - 11 * height - half
    add_outlines(space, outlines([view.copper]).placed(0, y, view.factor), "DETAIL")
    for figure in figures(view.callouts, view.copper, height / view.factor, WIDE):
        add_dimension(space, figure, view.factor, y)
    right = view.box.right * view.factor
    add_text(space, f"the ring, enlarged {view.factor}:1", -right, y + half + 2 * height, height)
    return Box(-right, y - half, right, y + half)
