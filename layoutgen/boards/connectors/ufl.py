"""A U.FL receptacle on the board's top: Hirose U.FL-R-SMT-1, with the land pattern of KiCad."""

import shapely

from layoutgen.artwork.pcb import GROUND, Component, Hole
from layoutgen.artwork.pieces import Box
from layoutgen.boards.connectors.body import (
    Body,
    Coax,
    Solid,
    Z,
    block,
    on_both_sides,
)
from layoutgen.boards.connectors.launch import Junction, Launch, Site, both_sides, line
from layoutgen.boards.connectors.matching import excess_inductance, patch_width, width_for
from layoutgen.connectors import BORE_OVER_PIN
from layoutgen.media.lines import Section

_CENTRE = 3.0  # from the board's edge
_HALF_BODY, _BASE = 1.3, 0.35  # the insulator under the shell
_PAD = Box(-_CENTRE - 2.05, -0.5, -_CENTRE - 1.0, 0.5)
_GROUND = Box(-_CENTRE - 1.1, 0.95, 1.1 - _CENTRE, 2.0)
_VIA, _ROW, _RING = 0.6, 2.7, 0.25  # the row leaves a dam of solder mask beside the pad
_DAM, _PATCH = 0.3, 2.0
# Found in openEMS: the inductance of the narrow pad and the vias, for each mm of the board's
# thickness, and that of the receptacle itself.
_NH_OF_BOARD, _NH_OF_PART = 0.17, 0.2
_NH_OF_PAD = 0.05  # that cancels a wide pad, for each mm of extra width times er over the thickness
_NECK_OHM = 68.0


def _matching(site: Site) -> tuple[float, float]:
    """The width and the length of the line that cancels the pad.

    On a thick board the pad is narrower than the line, and on a thin one it is wider.
    """
    layer, wider = site.stack.base, _PAD.height - site.feed_width
    if wider <= 0:
        return patch_width(site, _NH_OF_BOARD * layer.thickness + _NH_OF_PART, _PATCH), _PATCH
    nanohenry = _NH_OF_PAD * wider * layer.er / layer.thickness
    neck = max(width_for(site, _NECK_OHM), min(site.track + 0.02, site.feed_width))
    return neck, round(min(nanohenry / excess_inductance(site, _NECK_OHM), 4.0) + 0.3, 2)


def launch(site: Site) -> Launch:
    stack, start, (patch, along) = site.stack, _DAM - _PAD.left, _matching(site)
    neck, length = min(_PAD.height, patch), round(start + along, 2)
    run = line([(-_PAD.left, neck), (start, neck), (start, patch), (length, patch)])
    top = _ROW + _VIA / 2 + _RING
    part = Component(
        "J",
        "U.FL-R-SMT-1",
        "U.FL_Hirose_U.FL-R-SMT-1_Vertical",
        Box(-_CENTRE, 0, -_CENTRE, 0).grown(_HALF_BODY),
        _PAD,
        (_GROUND, _GROUND._replace(bottom=-_GROUND.top, top=-_GROUND.bottom)),
    )
    return Launch(
        sections=(Section(stack, site.feed_width, length - _CENTRE),),
        circuit=(
            Section(stack, patch, along),
            Section(stack, neck, _DAM),
            Section(stack, _PAD.height, _PAD.width),
            Junction("receptacle", stack, patch),
        ),
        length=length,
        depth=length,
        half_width=max(top, patch / 2),
        signal={"strip": run | _PAD.polygon()},
        pad=_PAD,
        ground=both_sides(*_GROUND._replace(top=top)),
        front=shapely.MultiPolygon([pad.polygon() for pad in part.pads]),
        masked=shapely.box(-start, -top - _DAM, 1.0, top + _DAM),
        holes=tuple(
            Hole(x - _CENTRE, y, _VIA, "via", GROUND) for x in (-0.55, 0.55) for y in (_ROW, -_ROW)
        ),
        narrowest=neck,
        components=(part,),
    )


def body(front: float) -> Body:
    """With its plug as a straight line upwards. The signal contact passes under the shell."""
    bore, shell, x = 0.8, front + _BASE, -_CENTRE
    coax = Coax(Z, (x, 0, shell), bore / BORE_OVER_PIN, bore, 3.0, 1.05, upwards=True)
    base = block((x - _HALF_BODY, x + _HALF_BODY), (-_HALF_BODY, _HALF_BODY), (front, shell), 1)
    metal = [
        base._replace(er=3.5),
        Solid((x, 0, front), (x, 0, shell + 0.1), 5, coax.pin),
        block((x - 1.55, x), (-0.3, 0.3), (front, front)),
        *on_both_sides((x - 0.9, x + 0.9), (0.85, 1.5), (front, shell)),
    ]
    return Body(coax, metal, ([], [], [shell]), cell=0.14)
