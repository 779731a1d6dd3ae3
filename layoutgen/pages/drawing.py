"""The dimensioned board, and an enlarged view of a small ring. In SVG, y points down."""

from collections.abc import Sequence
from typing import Any

import shapely

from layoutgen.artwork.artwork import Artwork, Callout
from layoutgen.artwork.box_section import section
from layoutgen.artwork.detail import Detail, detail
from layoutgen.artwork.enclosure import Enclosure
from layoutgen.artwork.figures import Figure, covered, figures
from layoutgen.artwork.pieces import Box, Pieces, Shape, disc
from layoutgen.pages.exploded import exploded
from layoutgen.pages.svg import drills, filled, path, view_box

_WIDE = 0.6  # a digit, as a share of the font's size
_SIZES = {"wide": 1.0, "narrow": 2.1}  # of the figures, so that a phone can show them too


def drawings(artwork: Artwork, callouts: Sequence[Callout]) -> dict[str, Any]:
    enlarged = detail(artwork, callouts)
    kept = [callout for callout in callouts if not (enlarged and callout.on_ring)]
    box = artwork.enclosure
    return {
        "board": _board(artwork, kept, enlarged),
        "ring": enlarged and _ring(enlarged),
        "exploded": box and exploded(artwork, box),
        "section": box and _section(artwork, box),
    }


def _board(
    artwork: Artwork, callouts: Sequence[Callout], enlarged: Detail | None
) -> dict[str, Any]:
    box, marks = artwork.outline, Pieces.join([artwork.labels, artwork.guides])
    pattern, kind = artwork.patterns[0], artwork.stack.kind
    around = None if kind.printed else artwork.enclosure
    letters = (shapely.box(*one.min(axis=0), *one.max(axis=0)) for one in marks)
    taken = shapely.union_all([covered(artwork), *letters])
    bodies = [part.body.polygon() for part in artwork.components]
    font = max(box.width, box.height * 1.15) / 58
    return {
        "views": _views(box.around(marks), callouts, taken, font),
        "parts": filled(shapely.union_all(bodies)) if bodies else "",
        "outline": filled(pattern.outline),
        "signal": filled(pattern.signal),
        "ground": filled(pattern.ground),
        "launches": kind.buried and filled(artwork.pcbs[0].copper[0].signal),
        "size": box if kind.printed else Box(*pattern.signal.bounds),
        "cavity": around and filled(around.cavity.polygon()),
        "spacers": around and filled(shapely.union_all([disc(*one) for one in around.spacers])),
        "cover": pattern.cover and filled(pattern.cover),
        "enlarged": enlarged and filled(enlarged.box.polygon()),
        "marks": path(marks),
        "drills": drills(artwork.holes),
    }


def _ring(enlarged: Detail) -> dict[str, Any]:
    box = enlarged.box
    return {
        "views": _views(
            box, enlarged.callouts, enlarged.copper, max(box.width, box.height * 2) / 46
        ),
        "outline": filled(box.polygon()),
        "signal": filled(enlarged.copper),
    }


def _section(artwork: Artwork, box: Enclosure) -> dict[str, Any]:
    parts, callouts = section(artwork, box)
    whole = Box(*shapely.total_bounds(list(parts.values())).tolist())
    taken = shapely.union_all([parts["pin"], parts["connector"]])
    return {
        "view": _views(whole, callouts, taken, whole.width / 36)["wide"],
        "parts": {name: filled(shape) for name, shape in parts.items()},
    }


def _views(box: Box, callouts: Sequence[Callout], taken: Shape, usual: float) -> dict[str, Any]:
    found = {}
    for name, size in _SIZES.items():
        font = usual * size
        placed = figures(callouts, taken, font, _WIDE)
        ends = (Box(at.real, at.imag, at.real, at.imag) for one in placed for at in one.line)
        whole = box.joined(*ends, *(Box(*one.box.bounds) for one in placed)).grown(usual)
        lines = [_callout(one, font) for one in placed]
        found[name] = {"box": view_box(whole), "font": font, "callouts": lines}
    return found


def _callout(figure: Figure, font: float) -> dict[str, Any]:
    callout, (a, b), at = figure.callout, figure.line, figure.centre
    tick = (b - a) / abs(b - a) * (1 - 1j) * font / 4
    strokes = [(complex(*callout.start), a), (complex(*callout.end), b), (a, b)]
    strokes += [(a - tick, a + tick), (b - tick, b + tick), *filter(None, [figure.leader])]
    return {
        "path": "".join(
            f"M{p.real:.3f} {-p.imag:.3f}L{q.real:.3f} {-q.imag:.3f}" for p, q in strokes
        ),
        "at": f"translate({at.real:.3f} {-at.imag:.3f}) rotate({-figure.angle:z.2f})",
        "name": callout.name,
        "text": figure.text,
    }
