"""Microstrip: one board, with the ring on top and ground on every other layer."""

from dataclasses import replace

import shapely

from layoutgen.artwork.artwork import Pattern
from layoutgen.artwork.pcb import Copper, Face, Hole, Pcb
from layoutgen.artwork.pieces import GRID, Shape
from layoutgen.boards import box_assembly
from layoutgen.boards.board import Board
from layoutgen.boards.connectors.choice import launch_of
from layoutgen.boards.connectors.launch import Site
from layoutgen.boards.connectors.load import load
from layoutgen.boards.constructions import box_resonance, edge_vias
from layoutgen.boards.constructions.single_pcb import single_board
from layoutgen.boards.layout import box, mounting
from layoutgen.boards.layout.frame import Frame
from layoutgen.boards.layout.mounting import Margin, margin
from layoutgen.boards.layout.plan import Plan, plan
from layoutgen.boards.requirements import BoardRequirements
from layoutgen.media.stackups import EDGE
from layoutgen.shape.dimensions import Dimensions

# In board thicknesses. An open line's field dies away far more slowly than a covered one's.
CLEARANCE = 3.0  # from a line to other metal
_BARE = 2.0  # from a line to solder mask
_LEAST_MARGIN = 2.0  # from a line to the board's edge


def _clearance(wanted: BoardRequirements) -> float:
    return max(CLEARANCE * wanted.stack.spacing, 1.5, wanted.process.gap)


def lay_out(wanted: BoardRequirements, dims: Dimensions) -> Plan:
    stack, width, process, ports = wanted.stack, dims.port_width, wanted.process, wanted.ports
    rules = process.track, process.gap, wanted.order.edge
    site = Site(stack, width, stack, width, *rules, wanted.highest, ports.volts)
    at_port_4 = None if ports.load == "connector" else load(ports.load, site, ports.z0)
    launches = {name: launch_of(name, site, ports.flanges.get(name)) for name in ports.connectors}
    if wanted.boxed and ports.load == "flange":
        least = box.pitch_beside_load(launches[ports.terminations[0]].pitch)
        wanted = replace(wanted, ports=replace(ports, pitch=max(ports.pitch, least)))
    return plan(wanted, dims, launches, _clearance(wanted), load=at_port_4)


def frame(wanted: BoardRequirements, layout: Plan) -> Frame:
    least = max(_LEAST_MARGIN * wanted.stack.spacing, 1.5)
    if wanted.boxed:
        least = _clearance(wanted)
    if wanted.backing:  # a row of vias joins the ground layers there
        least = _clearance(wanted) + 1.4
    return mounting.frame(wanted, layout, _clearance(wanted), least)


def board(wanted: BoardRequirements, dims: Dimensions) -> Board:
    layout = lay_out(wanted, dims)
    rim = margin(wanted, layout, _clearance(wanted), None)
    holes = (*layout.launch_holes(), *rim.holes)
    pattern = Pattern(
        rim.outline.polygon(), layout.signal(), layout.at_ports(lambda one: one.ground)
    )
    if wanted.backing:
        openings = _openings(wanted, layout, rim, pattern)
        vias = edge_vias.vias(wanted, layout, rim, openings, _clearance(wanted))
        ground = shapely.union(pattern.ground, edge_vias.pads(vias), grid_size=GRID)
        holes, pattern = (*holes, *vias), Pattern(pattern.outline, pattern.signal, ground)
    made = single_board(wanted, layout, rim, pattern, holes, _clearance(wanted), _pcb)
    if not (wanted.boxed and (sink := made.artwork.heat_sink)):
        return replace(
            made, findings=[*made.findings, *box_resonance.findings(wanted, rim.outline)]
        )
    enclosure = box.around_board(wanted, layout, rim.outline, sink)
    return replace(
        made,
        artwork=replace(made.artwork, enclosure=enclosure),
        parts=box_assembly.parts(wanted, enclosure),
        assembly=box_assembly.board_steps(wanted, enclosure),
    )


def _openings(
    wanted: BoardRequirements, layout: Plan, rim: Margin, pattern: Pattern
) -> tuple[Shape, Shape]:
    """Where the top and the bottom are free of solder mask."""
    stack, washers, pads = wanted.stack, rim.washers(), layout.at_ports(lambda one: one.front)
    front = shapely.union(pads, washers, grid_size=GRID)
    if not stack.mask:
        # Solder mask would slow the lines, which were solved in air.
        ring = shapely.Polygon(pattern.signal.exterior)
        near = ring.buffer(max(_BARE * stack.spacing, 1.0), join_style="mitre", mitre_limit=2)
        # Closed up, so that no small tongue of mask is left between a launch and the ring. With
        # mitres, closing can also take area away.
        bare = shapely.union(near, pads)
        closed = bare.buffer(1.5, join_style="mitre").buffer(-1.5, join_style="mitre")
        lines = shapely.union(bare, closed, grid_size=GRID)
        lines = shapely.difference(lines, layout.at_ports(lambda one: one.masked), grid_size=GRID)
        front = shapely.union(front, lines, grid_size=GRID)
    return (
        shapely.intersection(front, pattern.outline, grid_size=GRID),
        shapely.union(layout.at_ports(lambda one: one.rear), washers, grid_size=GRID),
    )


def _pcb(
    wanted: BoardRequirements, layout: Plan, rim: Margin, pattern: Pattern, holes: tuple[Hole, ...]
) -> Pcb:
    stack, backing = wanted.stack, wanted.backing
    cleared = (
        layout.at_ports(lambda one: one.antipads.get("plane")),
        rim.discs(rim.chosen["screw_hole"] + 2 * EDGE),
    )
    plane = shapely.difference(
        rim.outline.grown(-wanted.order.edge).polygon(), shapely.union_all(cleared), grid_size=GRID
    )
    back = Copper(stack.copper, layout.at_ports(lambda one: one.signal.get("plane")), plane)
    inner = [back._replace(thickness=backing.copper)] * 2 if backing else []
    front, rear = _openings(wanted, layout, rim, pattern)
    state = "covered by" if stack.mask else "free of"
    remarks = [f"The ring on top is {state} solder mask on purpose. Add no copper near it."]
    if (last := layout.ports[-1]).load and (chips := last.launch.components):
        remarks.append(f"Port 4 takes two resistors of {chips[0].value} ohm, {chips[0].footprint}.")
    if backing:
        remarks.append("Layer 2 is the ring's ground, and vias join it to layers 3 and 4.")
    return Pcb(
        "board",
        pattern.outline,
        (Copper(stack.copper, pattern.signal, pattern.ground), *inner, back),
        (stack.base, *(backing.dielectrics if backing else ())),
        Face(front, paste=layout.paste()),
        Face(rear),
        holes,
        tuple(remarks),
    )
