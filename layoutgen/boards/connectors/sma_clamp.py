"""An end launch that two screws clamp to a thin board: Southwest Microwave 292-04A-12."""

import shapely

from layoutgen.artwork.pcb import GROUND, Hole
from layoutgen.artwork.pieces import Box
from layoutgen.boards.connectors.body import Body, Coax, X, block, on_both_sides
from layoutgen.boards.connectors.launch import Junction, Launch, Site, both_sides, line, sections_of
from layoutgen.connectors import BORE_OVER_PIN
from layoutgen.media.lines import Section

_HALF_BLOCK, _REACH = 6.35, 4.24  # the block's half width, and how far it lies over the board
_SCREW, _SCREW_X, _SCREW_Y = 2.06, 2.79, 4.765
_PIN, _BORE = 0.254, 1.613  # diameters of the pin on the board, and of the insulator behind it
# No source was found for these two: how far the pin reaches, and where the block's jaws begin.
_PIN_LENGTH, _JAW = 0.76, 3.2
_PAD_LENGTH = 1.0
# Found in openEMS.
_WIDEST_PAD = 2.3  # a wider one is a capacitance to the block
_TAPER = 2.0  # mm for each mm by which the line is wider than the pad


def launch(site: Site) -> Launch:
    width = site.feed_width
    pad = round(max(min(site.surface_width, _WIDEST_PAD), _PIN + 0.15, site.track), 2)
    length = round(_PAD_LENGTH + _TAPER * abs(width - pad) + 0.2, 2)
    profile = [(site.edge, pad), (_PAD_LENGTH, pad), (length, width)]
    depth = _REACH + 0.3
    bare = shapely.box(-depth - 0.3, -_HALF_BLOCK, 0, _HALF_BLOCK)
    return Launch(
        sections=(Section(site.stack, width, length),),
        circuit=(*sections_of(site.stack, profile), Junction("clamped pin", site.stack, pad)),
        length=length,
        depth=max(depth, length),
        half_width=_HALF_BLOCK,
        signal={"strip": line(profile)},
        pad=Box(-_PAD_LENGTH, -pad / 2, -site.edge, pad / 2),
        ground=both_sides(-depth, _JAW - 0.1, -site.edge, _HALF_BLOCK),
        front=bare,
        rear=bare,
        holes=tuple(Hole(-_SCREW_X, y, _SCREW, "pin", GROUND) for y in (_SCREW_Y, -_SCREW_Y)),
    )


def body(front: float) -> Body:
    axis, across = front + _PIN / 2, (-_HALF_BLOCK, _HALF_BLOCK)
    coax = Coax(X, (0, 0, axis), _BORE / 2 / BORE_OVER_PIN, _BORE / 2, 3.0)
    metal = [
        block((0, 4), across, (-1.6, front + 3.2), 2),
        block((-_REACH, 0), across, (-1.6, 0)),
        *on_both_sides((-_REACH, 0), (_JAW, _HALF_BLOCK), (front, front + 3.2)),
        block((-_PIN_LENGTH, 0), (-_PIN / 2, _PIN / 2), (front, front + _PIN)),
    ]
    return Body(coax, metal, ([-_PIN_LENGTH], [_JAW], [axis, front + _PIN]), cell=0.12)
