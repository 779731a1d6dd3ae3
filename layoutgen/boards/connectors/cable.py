"""A semi-rigid cable that is soldered to the board's top, so that the back stays flat.

             ______________
       _____/              |====    the inner conductor bends down
======######   ############         feed, pad and ground landing
                |   |   |           vias
===========================
"""

import math

import numpy as np
import shapely

from layoutgen.artwork.pcb import GROUND, Hole
from layoutgen.artwork.pieces import Box
from layoutgen.boards.connectors.body import Body, Coax, Solid, X, block
from layoutgen.boards.connectors.launch import Junction, Launch, Site, line, sections_of
from layoutgen.boards.connectors.matching import excess_inductance, patch_width, width_for
from layoutgen.connectors import BORE_OVER_PIN, Cable
from layoutgen.media.lines import Section

_VIA, _RING = 0.6, 0.3  # the drill takes a wire, on a board that is made at home
_DAM = 0.35  # of solder mask between the solder and the vias, so that none runs to the back
_VIA_PITCH = 1.5
# Found in openEMS: the inductance for each mm of the cable's thickness, and of the board's; the
# share of that which a neck adds; and the share of the neck's own which the pad must cancel too.
_NH_OF_CABLE, _NH_OF_BOARD, _NH_OF_NECK, _CANCELLED = 0.2, 0.11, 0.68, 0.2
_NECK_OHM = 60.0  # a narrower neck would be shorter, but hotter
_SMALL_REACTANCE = 7.5  # ohms. Up to here, the pad alone gives about 30 dB.


def launch(site: Site, cable: Cable) -> Launch:
    """The bent conductor and the vias are an inductance, so the pad is wider than the line.

    At a high frequency, a slight neck follows the pad, and the three make a low-pass section.
    """
    stack, half, cut = site.stack, cable.outer / 2, cable.landing
    start = cut + max(cable.gap, site.gap)
    end = round(max(cut + cable.bends[-1] + 0.3, start + 1.5), 2)
    own = _NH_OF_CABLE * cable.outer + _NH_OF_BOARD * stack.base.thickness
    added = _NH_OF_NECK * own if 2 * math.pi * site.ghz * own > _SMALL_REACTANCE else 0.0
    width = max(
        patch_width(site, own + _CANCELLED * added, end - start), round(cable.inner + 0.4, 2)
    )
    neck = max(width_for(site, _NECK_OHM), site.track + 0.02) if added else site.feed_width
    length = round(end + added / excess_inductance(site, _NECK_OHM), 2)
    profile = [(start, width), (end, width), (end, neck), (length, neck)][: 4 if added else 2]
    pad = Box(-end, -width / 2, -start, width / 2)
    row, land = round(half + _DAM + _VIA / 2, 3), _VIA / 2 + _RING
    along = np.arange(cut - land, site.edge + land, -_VIA_PITCH).round(3).tolist()
    ground = Box(-cut, -row - land, -site.edge, row + land)
    return Launch(
        # The neck keeps its own width here, as it is the hottest part of the feed.
        sections=(*sections_of(stack, profile[2:]), Section(stack, site.feed_width, end - cut)),
        circuit=(*sections_of(stack, profile), Junction(f"{cable.outer:g} mm cable", stack, width)),
        variant="neck" if added else "",
        length=length,
        depth=length,
        half_width=max(ground.top, pad.top),
        signal={"strip": line(profile)},
        pad=pad,
        ground=ground.polygon(),
        front=shapely.box(-cut - 0.2, -half, 0, half) | pad.grown(0.05).polygon(),
        masked=ground.grown(0.2)._replace(right=1.0).polygon(),
        holes=tuple(Hole(-x, side * row, _VIA, "via", GROUND) for x in along for side in (1, -1)),
        narrowest=neck,
    )


def body(front: float, cable: Cable) -> Body:
    half, radius, bore = cable.outer / 2, cable.inner / 2, cable.dielectric / 2
    cut, axis, cell = -cable.landing, front + half, min(0.12 + cable.inner / 8, cable.inner / 3.5)
    first, second, tip = (cut - one for one in cable.bends)
    # A wall that is thinner than two cells could leak.
    outer = max(half, bore + 2 * cell)
    coax = Coax(X, (cut, 0, axis), bore / BORE_OVER_PIN, bore, 0.7 * cable.landing, outer)
    metal = [
        Solid((cut + 0.1, 0, axis), (first - radius / 2, 0, axis), 5, radius),
        Solid((first, 0, axis), (second, 0, front + radius), 5, radius),
        block((tip, second + radius / 2), (-radius, radius), (front, front + 1.6 * radius)),
        # The solder under the bent conductor, and beside the outer one.
        block((second, cut - cable.gap - 0.1), (-radius, radius), (front, front + 0.4 * half)),
        block((cut, -0.5), (-0.9 * half, 0.9 * half), (front, front + 0.6 * half), 2),
    ]
    return Body(coax, metal, ([cut, cut - cable.gap, tip], [], [axis]), cell)
