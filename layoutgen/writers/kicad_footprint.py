"""A KiCad footprint of the nominal lines, to put in a board of the user's own."""

import shapely

from layoutgen.artwork.marks import CLEARANCE
from layoutgen.artwork.pieces import GRID, Box, Shape, polygons
from layoutgen.writers.job import Job
from layoutgen.writers.kicad_shapes import (
    FONT,
    VERSION,
    drawn,
    filled,
    grown,
    quoted,
    xy,
    zone_outline,
)
from layoutgen.writers.notes import stack_up

_ROOM = 0.05
_BEYOND = 0.3  # mm from a mask opening to a pour, which it must not expose


def write(job: Job) -> bytes:
    artwork = job.artwork
    pattern, box, name = artwork.patterns[0], artwork.outline, quoted(artwork.name)
    buried = artwork.stack.construction == "multilayer"
    layer = "In1.Cu" if buried else "F.Cu"
    near = pattern.signal.buffer(CLEARANCE * artwork.stack.spacing, quad_segs=4)
    # Solder mask would detune an open line, and would hold a cover off the board.
    bare = pattern.outline if artwork.stack.construction == "sandwich" else near & pattern.outline
    # The pads open the mask for themselves. KiCad 9 rejects any other opening over a track.
    landings = shapely.union_all([_landing(pad.box) for pad in artwork.pads])
    lines = [
        f'(footprint {name} {VERSION} (layer "F.Cu")',
        f"(descr {quoted('Hybrid ring: ' + stack_up(artwork))})",
        '(tags "net tie")',  # lets one piece of copper join four nets without clearance errors
        "(attr smd exclude_from_pos_files exclude_from_bom)",
        f'(fp_text reference "REF**" (at {xy(0, box.top + 1.5)}) (layer "F.Fab") {FONT})',
        f'(fp_text value {name} (at {xy(0, box.bottom - 1.5)}) (layer "F.Fab") {FONT})',
        *filled(
            "fp", pattern.signal - shapely.union_all([_tip(p.box) for p in artwork.pads]), layer
        ),
        *([] if buried else filled("fp", bare - landings, "F.Mask")),
        *drawn("fp", pattern.cover or pattern.outline, "F.Fab"),
        *drawn("fp", pattern.cover or pattern.outline, "F.CrtYd", 0.05),
    ]
    lines += [
        f"(fp_circle (center {xy(x, y)}) (end {xy(x + size / 2, y)}) "
        '(layer "F.Fab") (width 0.1) (fill none))'
        for x, y, size, *_ in artwork.holes
    ]
    pad_layers = f'"{layer}"' + ' "F.Mask"' * (not buried)
    lines += [
        f'(pad "{number}" smd rect '
        f"(at {xy((pad.left + pad.right) / 2, (pad.bottom + pad.top) / 2)}) "
        f"(size {pad.width:.6f} {pad.height:.6f}) (layers {pad_layers}) "
        f"(solder_mask_margin {1.5 * _ROOM:g}))"
        for number, pad in artwork.pads
    ]
    no_pour = (near & box.grown(_BEYOND).polygon()) | grown(bare, _BEYOND)
    inner = _landing(artwork.pads[1].box).bounds[0]  # tracks must reach the pads
    lines += _keep_out(no_pour, layer, "allowed")
    lines += _keep_out(
        near & box._replace(left=-inner, right=inner).polygon(), layer, "not_allowed"
    )
    return ("\n  ".join(lines) + "\n)\n").encode()


def _tip(pad: Box) -> shapely.Polygon:
    """The outer part of a pad, which is left to the pad alone.

    KiCad 9 forgives a track for meeting the tie's copper only well inside a pad.
    """
    inner = min(_ROOM, pad.width / 2)
    tip = pad.grown(0.001)
    outer = (
        tip._replace(left=pad.left + inner)
        if pad.left > 0
        else tip._replace(right=pad.right - inner)
    )
    return outer.polygon()


def _landing(pad: Box) -> shapely.Polygon:
    """A pad, and the round end of a track of its width, with a little room."""
    x, half = (pad.left + pad.right) / 2, max(pad.width, pad.height) / 2
    return pad._replace(left=x - half, right=x + half).grown(_ROOM).polygon()


def _keep_out(area: Shape, layer: str, tracks: str) -> list[str]:
    rules = f"(tracks {tracks}) (vias allowed) (pads allowed) (copperpour not_allowed)"
    return [
        f'(zone (net 0) (net_name "") (layer "{layer}") (hatch edge 0.5) '
        f"(keepout {rules} (footprints allowed)) {zone_outline(shapely.Polygon(part.exterior))})"
        for part in polygons(shapely.set_precision(area, GRID))
    ]
