"""The board around a ring, from the module of its construction."""

import math
from dataclasses import replace

from layoutgen.artwork.pcb import NO_LEGEND
from layoutgen.boards.board import Board
from layoutgen.boards.connectors.choice import fitted
from layoutgen.boards.connectors.feed_circuit import Feeds
from layoutgen.boards.constructions import air, checks, microstrip, multilayer, plating, sandwich
from layoutgen.boards.layout.frame import Frame, framed
from layoutgen.boards.layout.plan import Plan
from layoutgen.boards.requirements import BoardRequirements, board_requirements, walls
from layoutgen.shape.dimensions import Dimensions
from layoutgen.spec.settings import Spec

# Each has quick functions `lay_out` for the lines and launches and `frame` for the room around
# them, and `board` for everything.
_MODULES = {"sandwich": sandwich, "multilayer": multilayer, "microstrip": microstrip, "air": air}
_ENDLESS = 1e4  # mm of feed


def board(
    spec: Spec,
    name: str,
    reference: str,
    dims: Dimensions,
    *,
    lead: float | None = None,
    check: bool = True,
) -> Board:
    """The board around a ring. Its shapes are the same with and without `check`.

    It is as near to `max_size` as it can be, but may be larger. `lead` is the angle by which port 2
    leads port 3, if the ring was simulated.
    """
    wanted = board_requirements(spec, name, reference, dims, lead)
    ports, substitution = fitted(wanted.ports)
    wanted = _within_max_size(replace(wanted, ports=ports, checked=wanted.checked and check), dims)
    made: Board = _MODULES[spec.construction].board(wanted, dims)
    findings = [
        *substitution,
        *made.findings,
        *plating.thin_copper(wanted, made.artwork.holes),
        *(checks.broken_rules(made, wanted) if wanted.checked else ()),
        *checks.missing_phases(made, wanted),
        *checks.missing_characters(name),
    ]
    if not spec.marks:
        made = replace(made, artwork=replace(made.artwork, labels=NO_LEGEND, guides=NO_LEGEND))
    return replace(made, findings=findings)


def feeds(spec: Spec, dims: Dimensions) -> Feeds:
    """Those of the board around this ring, without drawing the rest of the board."""
    wanted = _within_max_size(_unnamed(spec, dims), dims)
    return _laid_out(wanted, dims).feeds(wanted)


def frame(spec: Spec, dims: Dimensions) -> tuple[Frame, Plan]:
    """The room that this ring's board needs, and its usual layout."""
    return _frame(_unnamed(spec, dims), dims)


def least_size(spec: Spec, dims: Dimensions) -> tuple[float, float]:
    """The width and the height of the smallest board around this ring."""
    room, usual = frame(spec, dims)
    x, y = dims.plane_x + room.least_feed, usual.top + room.least_margin(usual)
    return 2 * x + walls(spec), 2 * y + walls(spec)


def usual_size(spec: Spec, dims: Dimensions) -> tuple[float, float]:
    """The same with the usual feeds and margin."""
    room, usual = frame(spec, dims)
    y = usual.top + (spec.margin or room.usual_margin)
    return 2 * usual.right + walls(spec), 2 * y + walls(spec)


def _unnamed(spec: Spec, dims: Dimensions) -> BoardRequirements:
    wanted = board_requirements(spec, "", spec.reference, dims)
    return replace(wanted, ports=fitted(wanted.ports)[0])


def _laid_out(wanted: BoardRequirements, dims: Dimensions) -> Plan:
    layout: Plan = _MODULES[wanted.stack.construction].lay_out(wanted, dims)
    return layout


def _frame(wanted: BoardRequirements, dims: Dimensions) -> tuple[Frame, Plan]:
    usual, stated = _laid_out(wanted, dims), wanted.ports.feed_length
    # A feed whose length is given may be shorter than any that is chosen.
    endless = _laid_out(replace(wanted, ports=replace(wanted.ports, feed_length=_ENDLESS)), dims)
    shortest = (
        replace(one, feed=replace(one.feed, least=endless.least_run)) for one in usual.ports
    )
    usual = replace(usual, ports=tuple(shortest))
    room: Frame = _MODULES[wanted.stack.construction].frame(wanted, usual)
    room = room._replace(least_feed=stated or math.ceil(room.least_feed * 100) / 100)
    if wanted.margin:
        over_ports = wanted.margin + dims.port_width / 2
        room = room._replace(over_lines=wanted.margin, over_ports=over_ports)
    return room, usual


def _within_max_size(wanted: BoardRequirements, dims: Dimensions) -> BoardRequirements:
    if not wanted.max_size:
        return wanted
    room, usual = _frame(wanted, dims)
    return framed(wanted, usual, room)
