"""A flanged jack on the wall of a box. Its pin lies in a notch of a strip in air, or on a board.

      ________
_____/    ____|   |####
strip    |________________  pin
_____    |____    ________
     \\________|   |####     wall
"""

import math

import shapely

from layoutgen.artwork.enclosure import CUTTER_RADIUS, PLAY, WALL, Feedthrough
from layoutgen.artwork.pieces import Box
from layoutgen.boards.connectors.body import ROUND_LOSS, Body, Coax, Solid, X, block
from layoutgen.boards.connectors.feedthrough import feedthrough
from layoutgen.boards.connectors.launch import Launch, Site, WallJoint, line
from layoutgen.connectors import PEAK_VOLTS_PER_MM, WEB, WallFlange
from layoutgen.errors import SpecError
from layoutgen.media.lines import Section

_GAP, _NOTCH, _PRONG = 0.1, 0.25, 0.1  # as shares of the ground spacing
_ON_BOARD, _THINNEST_PIN = 3.0, 1.27  # mm: how far a pin lies on a board, and its least diameter


def launch(site: Site, flange: WallFlange) -> Launch:
    return _on_board(site, flange) if site.stack.kind.printed else _in_air(site, flange)


def _gap(site: Site, least: float) -> float:
    """From the line's end to the wall."""
    return math.ceil(10 * max(least, site.volts / PEAK_VOLTS_PER_MM) - 1e-9) / 10


def _taper(spacing: float, sheet: float, pin: float, gap: float) -> float:
    """The length whose inductance cancels the capacitance of the pin and of the strip's end.

    It was found in openEMS. A thin pin is inductive enough already, and gets the shortest.
    """
    matched = pin**2 / spacing * (0.7 + 16.5 * sheet / spacing) - 4 * (gap - _GAP * spacing)
    return round(max(0.1 * spacing, matched), 1)


def _in_air(site: Site, flange: WallFlange) -> Launch:
    stack, width, spacing = site.stack, site.feed_width, site.stack.spacing
    gap, notch = _gap(site, _GAP * spacing), round(_NOTCH * spacing, 1)
    through = feedthrough(flange, (spacing - 2 * WEB) / flange.bore_over_pin, gap + notch)
    pin = through.inner_pin
    tip = round(pin + 2 * max(site.track, _PRONG * spacing), 2)
    if tip > width or pin < site.gap:
        raise SpecError(
            f"the strip's end cannot be cut: it needs a notch of {pin:g} mm for the pin, between "
            f"two tips of {(tip - pin) / 2:g} mm, and the feed is {width:.3g} mm wide.",
            changes=[dict.fromkeys(("port_width", "min_width", "min_gap", "copper"))],
        )
    taper = _taper(spacing, stack.copper, pin, gap)
    length = round(gap + max(taper, notch) + 1, 2)
    end = line([(gap, tip), (gap + taper, width), (length, width)])
    return Launch(
        sections=(Section(stack, width, length),),
        circuit=(Section(stack, width, length), WallJoint(stack, width, through, gap, taper)),
        length=length,
        depth=length,
        half_width=max(width / 2, flange.side / 2 - WALL),
        signal={"strip": end - shapely.box(-gap - notch, -pin / 2, 0, pin / 2)},
        pad=Box(-length, -pin / 2, -gap - notch, pin / 2),
        pitch=flange.nut,
    )


def _on_board(site: Site, flange: WallFlange) -> Launch:
    """The pin is made about as wide as the line. Its capacitance then cancels most of the gap."""
    stack, width = site.stack, site.feed_width
    gap = _gap(site, max(site.edge, 0.3) + PLAY)
    under_lid = ((stack.lid or 0) - stack.copper - WEB) * 2 / (1 + flange.bore_over_pin)
    through = feedthrough(flange, min(max(width, _THINNEST_PIN), under_lid), gap + _ON_BOARD)
    length = round(gap - PLAY + _ON_BOARD, 2)
    pad = Box(-length, -width / 2, round(PLAY - gap, 2), width / 2)
    return Launch(
        sections=(Section(stack, width, length),),
        circuit=(Section(stack, width, length), WallJoint(stack, width, through, gap)),
        length=length,
        depth=length,
        # The bore must stay clear of the relief in the cavity's corner.
        half_width=max(width, through.inner_bore) / 2 + round(math.sqrt(2) * CUTTER_RADIUS, 1),
        signal={"strip": pad.polygon()},
        pad=pad,
        front=pad.grown(0.1).polygon(),
        pitch=flange.nut,
    )


def body(front: float, through: Feedthrough) -> Body:
    """On a board. It ends at the inside of the wall, as the line through that is matched."""
    pin, bore = through.inner_pin / 2, through.inner_bore / 2
    axis, tip, cell = front + pin, PLAY + WALL - through.reach, pin / 3.5
    coax = Coax(X, (PLAY, 0, axis), pin, bore, max(4.0, 2.5 * bore), er=through.er)
    across = -bore - 8, bore + 8
    metal = [
        block((PLAY, PLAY + 1.24 * coax.length), across, (-bore - 3, axis + bore + 6), 2),
        block((tip - 3, PLAY), across, (-bore - 3, 0), 2),
        Solid((tip, 0, axis), (PLAY + 0.1, 0, axis), 5, pin + ROUND_LOSS * cell),
        block((tip, tip + _ON_BOARD), (-pin / 2, pin / 2), (front, axis)),  # the solder
    ]
    return Body(
        coax._replace(pin=pin + ROUND_LOSS * cell, bore=bore - ROUND_LOSS * cell),
        metal,
        ([PLAY, tip], [], [axis]),
        cell,
    )
