"""The board: the ring, its feeds, and the holes and marks around them."""

import math
from dataclasses import dataclass

from layoutgen.artwork import marks
from layoutgen.artwork.artwork import Artwork, Pad, Pattern
from layoutgen.artwork.pcb import Copper, Face, Hole, Order, Pcb
from layoutgen.artwork.pieces import Box, Pieces
from layoutgen.artwork.text import spelt_out
from layoutgen.boards import copper as ring
from layoutgen.boards import screws as holes
from layoutgen.boards.feeds import Feed, feed
from layoutgen.errors import SpecError
from layoutgen.media.stack import Stack
from layoutgen.ring.dimensions import Dimensions, on_grid
from layoutgen.spec.settings import Spec

MAX_SIDE = 19_000.0  # mm; Gerber's coordinates end at ±10 m


@dataclass(frozen=True, eq=False)
class Board:
    artwork: Artwork
    feed: Feed
    chosen: dict[str, float]  # the board's settings that have defaults from the stack-up
    warnings: list[str]


def board(spec: Spec, name: str, reference: str, dims: Dimensions, stack: Stack) -> Board:
    wavelength, spacing = stack.wavelength(spec.f0), stack.spacing
    screw = holes.screws(spec, wavelength)
    # Holes or not, the board has the same size, so that one panel or box fits both.
    usual = max(10.0, math.ceil(screw.reach + screw.diameter))
    line = feed(dims, spacing=spacing, pitch=spec.port_pitch, run=spec.feed_length, usual=usual)
    copper = ring.copper(dims, line)
    copper_top = copper.bounds[3]

    clear = marks.CLEARANCE * spacing + 0.01
    band = max(clear, screw.reach + screw.head / 2)  # the label and the dowels lie beyond this
    band_height = max(marks.LINE_HEIGHT, spec.dowel_hole) + 1
    margin = spec.margin or math.ceil(2 * (band + band_height)) / 2
    top = on_grid(copper_top + margin)
    outline = Box(-line.x, -top, line.x, top)
    if max(outline.width, outline.height) > MAX_SIDE:
        raise SpecError(
            f"the board would be {outline.width:.0f} x {outline.height:.0f} mm, and no format "
            f"holds more than {MAX_SIDE:.0f} mm. Check f0, feed_length, margin and the pinned "
            "dimensions."
        )

    drilled: list[Hole] = []
    warnings: list[str] = []
    if spec.holes:
        drilled, warnings = holes.screw_holes(screw, dims, line, copper, top, wavelength)
        drilled, missing = _with_dowels(drilled, spec, outline, copper_top, copper_top + band)
        warnings += missing
    if odd := spelt_out(name):
        codes = " ".join(f"[U+{ord(character):04X}]" for character in odd)
        warnings.append(
            f"the label's fonts lack some of name's characters; it shows them as {codes}."
        )

    summary = f"m1={spec.m1:.10g} {reference}"
    corner = max(0.0, spec.dowel_hole - 2) * 1.5
    room = outline._replace(left=corner - line.x, right=line.x - corner)
    labels, numbers = marks.label(name, summary, room, copper_top + band, copper_top + clear)
    guides = Pieces.join([numbers, *[marks.crop_marks(outline)] * (margin >= clear + marks.CROP)])
    # The feeds end on the board's edge, so the upright ruler keeps its distance from there.
    inner = Box(-line.x - max(clear, 1), -max(top, copper_top + clear) - 1, line.x, top)
    pattern = Pattern(outline.polygon(), copper)
    narrowest = min(dims.port_width, dims.series_width, dims.end_width, dims.centre_width)
    artwork = Artwork(
        name,
        stack,
        Order(spec.laminate or "laminate", narrowest),
        (pattern,),
        outline,
        tuple(drilled),
        labels,
        guides,
        inner.joined(labels.bounds.grown(0.5), guides.bounds.grown(0.5)),
        lambda: _pcbs(stack, pattern, tuple(drilled), labels, guides),
        _pads(dims, line),
    )
    chosen = {
        "feed_length": float(line.run),
        "margin": float(margin),
        "screw_hole": screw.diameter,
        "screw_pitch": screw.pitch,
    }
    return Board(artwork, line, chosen, warnings)


def _pcbs(
    stack: Stack, pattern: Pattern, drilled: tuple[Hole, ...], labels: Pieces, guides: Pieces
) -> tuple[Pcb, Pcb]:
    """No face has solder mask: it would hold the boards apart, and insulate the screws."""
    whole, box = pattern.outline, Box(*pattern.outline.bounds)
    plane = Copper(stack.copper, ground=whole)
    base = Pcb(
        "base",
        whole,
        (Copper(stack.copper, pattern.signal), plane),
        (stack.base,),
        Face(whole),
        Face(whole, labels.within(box).stretched(-1, 1)),
        drilled,
        ("The strip is on top. The bottom is solid ground.",),
    )
    cover = Pcb(
        "cover",
        whole,
        (plane, Copper(stack.copper)),
        (stack.cover or stack.base,),
        Face(whole, Pieces.join([labels, guides]).within(box)),
        Face(whole),
        drilled,
        ("The top is solid ground. The bottom has NO copper: it lies on the strip.",),
    )
    return base, cover


def _with_dowels(
    screws: list[Hole], spec: Spec, outline: Box, copper_top: float, band: float
) -> tuple[list[Hole], list[str]]:
    """Dowels in two opposite corners: a cover laid with its ground inwards does not fit them."""
    size = spec.dowel_hole
    nearest = copper_top + holes.CLEARANCE * spec.ground_spacing + size / 2 + 0.01
    x, y = (
        round(outline.right - 1.25 * size, 3),
        round(min(band + 0.75 * size, outline.top - size), 3),
    )
    if y < nearest or x < 0:
        need = nearest - copper_top + size + 0.005
        return screws, [
            f"margin leaves no room for the dowel holes. Make margin at least {need:.2f} mm."
        ]
    dowels = [Hole(-x, y, size, "dowel"), Hole(x, -y, size, "dowel")]
    # In a narrow margin a dowel takes the place of a screw.
    kept = [
        hole
        for hole in screws
        if all(math.dist(hole[:2], dowel[:2]) >= hole.diameter + size / 2 for dowel in dowels)
    ]
    return kept + dowels, []


def _pads(dims: Dimensions, line: Feed) -> tuple[Pad, ...]:
    length, half = (
        on_grid(min(line.straight - 2e-6, max(2.0, dims.port_width))),
        dims.port_width / 2,
    )
    left, right = (-line.x, length - line.x), (line.x - length, line.x)
    places = (left, line.y), (right, line.y), (right, -line.y), (left, -line.y)
    return tuple(Pad(n, Box(x[0], y - half, x[1], y + half)) for n, (x, y) in enumerate(places, 1))
