"""A strip in air: sheet metal that hangs on its connectors' pins, midway in a milled box."""

import math
from dataclasses import replace

import numpy as np

from layoutgen.artwork.artwork import Artwork, Pattern
from layoutgen.artwork.enclosure import WALL, Spacer
from layoutgen.boards import box_assembly
from layoutgen.boards.board import Board
from layoutgen.boards.connectors.choice import launch_of
from layoutgen.boards.connectors.launch import Site
from layoutgen.boards.constructions import box_resonance
from layoutgen.boards.layout import box
from layoutgen.boards.layout.copper import SIGNS
from layoutgen.boards.layout.frame import Frame
from layoutgen.boards.layout.lettering import beyond_outline
from layoutgen.boards.layout.plan import Plan, plan, rounded_up
from layoutgen.boards.requirements import BoardRequirements
from layoutgen.errors import SpecError
from layoutgen.shape import spacers
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions

# In ground spacings. The model has no walls, and a line's field falls as exp(-π·distance/spacing).
_LEAST_MARGIN, _USUAL_MARGIN = 0.75, 1.0
_BEFORE_TAPER, _USUAL_FEED = 0.75, 1.5


def lay_out(wanted: BoardRequirements, dims: Dimensions) -> Plan:
    stack, width, process, ports = wanted.stack, dims.port_width, wanted.process, wanted.ports
    site = Site(
        stack, width, stack, width, process.track, process.gap, 0.0, wanted.highest, ports.volts
    )
    launches = {name: launch_of(name, site, ports.flanges[name]) for name in ports.connectors}
    usual = math.ceil(_USUAL_FEED * stack.spacing)
    bare, ring = plan(wanted, dims, launches, _BEFORE_TAPER * stack.spacing, usual), ring_of(dims)
    held = (replace(one, posts=spacers.on_feed(ring, stack, one.feed.length)) for one in bare.ports)
    return replace(bare, ports=tuple(held))


def frame(wanted: BoardRequirements, layout: Plan) -> Frame:
    least, usual = (share * wanted.stack.spacing for share in (_LEAST_MARGIN, _USUAL_MARGIN))
    cavity = 2 * layout.right, 2 * (layout.top + usual), wanted.stack.spacing
    if box_resonance.lowest(wanted.stack, cavity) < box_resonance.ABOVE_BAND * wanted.highest:
        usual = least  # a smaller box resonates higher
    return Frame(layout.least_run, least, layout.half_width, usual)


def _spacers(wanted: BoardRequirements, layout: Plan) -> list[Spacer]:
    posts = spacers.posts(ring_of(layout.dims), wanted.stack)
    places = [(signs, post.at) for signs in SIGNS for post in posts]
    for port in layout.ports:
        middle = (np.array(port.feed.upper) + np.array(port.feed.lower)) / 2 @ [1, 1j]
        places += [(port.signs, spacers.point_along(middle, one)) for one in port.posts]
    found = {(round(a * at.real, 3) + 0.0, round(b * at.imag, 3) + 0.0) for (a, b), at in places}
    return [
        Spacer(x, y, wanted.stack.spacer) for x, y in sorted(found, key=lambda p: (-p[1], p[0]))
    ]


def board(wanted: BoardRequirements, dims: Dimensions) -> Board:
    layout = lay_out(wanted, dims)
    room = frame(wanted, layout)
    if (margin := wanted.margin or room.usual_margin) < room.over_lines - 1e-6:
        raise SpecError(
            f"margin = {margin:g} mm puts the walls so near to the strip that they would detune "
            f"it. They must be {room.over_lines:g} mm away.",
            setting="margin",
            changes=[{"margin": f"{rounded_up(room.over_lines):g}mm"}, {"margin": None}],
        )
    cavity = layout.outline(margin, 0.0)
    enclosure = box.around_strip(wanted, layout, cavity, _spacers(wanted, layout))
    outline = cavity.grown(WALL)
    letters = beyond_outline(wanted, layout, outline)
    artwork = Artwork(
        wanted.name,
        wanted.stack,
        wanted.order._replace(edge=0.0),
        (Pattern(outline.polygon(), layout.signal()),),
        outline,
        (),
        letters.labels,
        letters.guides,
        letters.field,
        lambda _: (),
        layout.landings(),
        enclosure=enclosure,
    )
    return Board(
        artwork,
        layout.ports,
        {"feed_length": float(layout.run), "margin": float(margin)},
        [],
        layout.feeds(wanted),
        box_assembly.parts(wanted, enclosure),
        box_assembly.strip_steps(wanted, enclosure),
        lambda: False,
    )
