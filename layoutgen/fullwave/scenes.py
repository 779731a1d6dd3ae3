"""The two kinds of scene: a quarter of a whole board, and half of one launch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from layoutgen.artwork.pieces import Box, Points, cut
from layoutgen.boards.connectors.body import Body, Solid, X, Y, Z, block
from layoutgen.fullwave import port
from layoutgen.fullwave.cross_section import CrossSection
from layoutgen.fullwave.curves import conformal
from layoutgen.fullwave.mesh import Region, lines, straight_edges
from layoutgen.fullwave.port import Mesh
from layoutgen.fullwave.scene import Scene
from layoutgen.fullwave.structure import Structure
from layoutgen.media.stack import C0, ETA0

_SIEMENS = 0.0556  # per metre, for each GHz of εr times the loss tangent
_CELLS_PER_WAVE = 45  # with fewer, waves on the mesh are too slow by over 0.1 %
_ABSORBER = 8  # cells
_LAUNCH_CELL = 0.2  # mm: the largest that resolves a connector's contact and its pad


def _placed(body: Body, board: Structure) -> Body:
    x, y = board.outline.right, board.port_y
    centre = body.coax.centre
    xs, ys, zs = body.faces
    return Body(
        body.coax._replace(centre=(centre[X] + x, centre[Y] + y, centre[Z])),
        [solid.moved(x, y) for solid in body.metal],
        ([x + at for at in xs], [y + side * at for at in ys for side in (1, -1)], zs),
        body.cell,
    )


def contents(
    board: Structure, window: Box, mesh: Mesh, ghz: float
) -> tuple[list[Solid], list[tuple[float, Points]]]:
    """The board's own solids and sheets. Its dielectrics have the right loss at `ghz`."""
    solids = []
    for bottom, top, layer, right in board.slabs:
        slab = block((window.left, right), (window.bottom, board.outline.top), (bottom, top), 1)
        loss = _SIEMENS * ghz * layer.er * layer.loss_tangent
        solids.append(slab._replace(er=layer.er, conductivity=loss))
    for x, y, diameter, top, _ in board.barrels:
        if x + diameter > window.left and y + diameter > window.bottom:
            solids.append(Solid((x, y, -1e-4), (x, y, top + 1e-4), 6, diameter / 2))
            # A via that is thinner than a cell could miss every mesh line.
            x, y = (
                min(mesh[axis], key=lambda line: abs(line - at)) for axis, at in ((X, x), (Y, y))
            )
            solids.append(block((x, x), (y, y), (0, top), 6))
    within = window.polygon()
    sheets = [(sheet.z, piece) for sheet in board.sheets for piece in cut(sheet.shape & within)]
    return solids, sheets


def _near_connector(board: Structure, body: Body, cell: float) -> list[list[Region]]:
    """For each axis, where the connector and its launch need small cells."""
    coax, x, y, fine = body.coax, board.outline.right, board.port_y, min(cell, body.cell)
    along = sorted((coax.centre[coax.axis], coax.at(coax.length)[coax.axis]))
    face = coax.centre[X] if coax.axis == X else x  # where the pin leaves its line
    contact = min(face - 6, *(solid.start[X] for solid in body.metal)) if face < x else x - 6
    regions = [
        [
            Region(contact, x, 2 * body.cell),
            Region(face - 0.8, face + 0.3, min(fine, _LAUNCH_CELL)),
        ],
        [Region(y - 6, y + 6, 2.5 * body.cell)],
        [],
    ]
    for axis, at in enumerate(coax.centre):
        if axis == coax.axis:
            regions[axis].append(Region(along[0], along[1], 1.8 * body.cell))
        else:
            regions[axis].append(Region(at - coax.bore, at + coax.bore, body.cell))
    for wire in (one for one in body.metal if one.radius and one.start[X] != one.stop[X]):
        if wire.start[Z] != wire.stop[Z]:  # on larger cells, a slanted wire would fall apart
            for axis in (X, Z):
                low, high = sorted((wire.start[axis], wire.stop[axis]))
                regions[axis].append(Region(low, high, body.cell))
    for barrel in board.barrels:
        if barrel.is_signal:
            reach = barrel.diameter / 2 + 0.65
            regions[X].append(Region(barrel.x - reach, barrel.x + reach, min(cell, _LAUNCH_CELL)))
    return regions


def _heights(
    board: Structure, body: Body | None, regions: list[Region], cell: float, air: float
) -> list[float]:
    levels, strip = board.levels, board.strip.z
    lowest = min(body.coax.at(1.24 * body.coax.length)[Z] - 2, -7.0) if body else -air / 3
    layers = [
        Region(slab.bottom, slab.top, max(cell, (slab.top - slab.bottom) / 5))
        for slab in board.slabs
    ]
    regions = [*regions, *layers, Region(strip, strip, cell)]
    wanted = body.faces[Z] if body else []
    highest = levels[-1] + air
    if body:
        highest = max(highest, body.coax.at(1.24 * body.coax.length)[Z] + body.coax.outer + 4)
    return lines([lowest, highest, *levels], regions, cell, air / 5, wanted=wanted)


def launch_scene(board: Structure, body: Body, probe: float, cell: float, highest: float) -> Scene:
    """The end of a straight feed, which passes a probe and then runs into an absorber.

    Its centre line is a magnetic wall, so only one side of it is simulated.
    """
    body, x, y = _placed(body, board), board.outline.right, board.port_y
    largest = min(0.8, largest_cell(board, highest / 2.5))
    left = probe - (_ABSORBER + 3) * largest
    along_x, along_y, along_z = _near_connector(board, body, cell)
    along_x += [
        Region(barrel.x - barrel.diameter, x, 2 * body.cell)
        for barrel in board.barrels
        if barrel.x > x - 12 and abs(barrel.y - y) < 5
    ]
    near = board.strip.signal | board.sheets[-1].signal
    # A part that lies on the board has a wide pad, whose four edges all matter.
    on_top = body.coax.centre[X] < x and body.coax.centre[Z] > board.front
    reach = 8 if on_top else 3
    near &= shapely.box(left - 1, y - reach - 2, x, y + reach + 2)
    edges = [edge for edge in straight_edges(near, Y, 0.5) if edge.at < y + reach]
    steps = straight_edges(near, X, 0.3) if on_top else []
    pins = [barrel.x for barrel in board.barrels if barrel.is_signal]
    right = max(body.coax.at(1.24 * body.coax.length)[X] + 3, x + 5)
    ends = [slab.right for slab in board.slabs]
    side = min(board.outline.top + 7, y + 20)
    mesh = [
        lines(
            [left, right, x, probe], along_x, cell, largest, steps, [*pins, *ends, *body.faces[X]]
        ),
        [
            y - cell / 2,
            *lines([y + cell / 2, side], along_y, cell, 2 * largest, edges, body.faces[Y]),
        ],
        _heights(board, body, along_z, cell, 9.0),
    ]
    solids, sheets = contents(board, Box(left - 1, y - 1, x + 1, side + 1), mesh, 0.0)
    walls = "PML_8", "MUR", "PMC", "MUR", "MUR", "MUR"
    solids += [*body.metal, *body.coax.solids()]
    source = port.with_far_probe(port.coaxial(body.coax, mesh, halved=True), board, mesh, probe)
    return Scene(mesh, solids, sheets, source, walls, 1.15 * highest, 12 / highest)


def largest_cell(board: Structure, ghz: float) -> float:
    er = max(slab.layer.er for slab in board.slabs)
    return float(C0 / ghz / er**0.5 / _CELLS_PER_WAVE)


def board_scene(
    board: Structure,
    body: Body | None,
    parity: Sequence[int],
    ghz: float,
    cell: float,
    feed_width: float,
    widest: float,
) -> Scene:
    """A quarter of the board around this frequency. `parity` is that of the voltage in x and y.

    `widest` is the width of its widest line.
    """
    x, largest = board.outline.right, largest_cell(board, ghz)
    drawn, open_air = board, board.strip.z == board.levels[-1]
    # An absorber that is nearer than this takes power from the near field of open lines.
    air = max(8.0, 10 * (board.front - board.levels[-2]), 2.35 * widest, C0 / ghz / 25)
    air = air if open_air else 6.0
    regions: list[list[Region]] = [[], [], []]
    if body:
        body = _placed(body, board)
        regions = _near_connector(board, body, cell)
        right = max(body.coax.at(1.24 * body.coax.length)[X] + 3, x + air)
    else:
        # The source's own field must die away before the probes, and again before the board.
        run = max(2.5 * board.levels[-1], 4 * largest)
        right = x + 2 * run + (_ABSORBER + 3) * largest
        board = _continued(drawn, right + 1, feed_width)
    regions[X].append(Region(0, x if body else right, largest))
    regions[Y].append(Region(0, board.outline.top, largest))
    quarter = board.strip.signal & shapely.box(-1, -1, right, board.outline.top)
    curves = bends(
        quarter & shapely.box(-1, -1, _launch_start(drawn), board.outline.top), feed_width
    )
    for bend in curves:
        regions[X].append(Region(bend.left, bend.right, max(cell, feed_width / 8)))
        regions[Y].append(Region(bend.bottom, bend.top, max(cell, feed_width / 8)))
    # With taller cells beside the strip, every line would have 2 % too low an impedance.
    regions[Z].append(Region(board.strip.z, board.strip.z, cell / 2))
    heights = _heights(board, body, regions[Z], cell, air)
    mesh = []
    for axis, end in ((X, right), (Y, board.outline.top + air)):
        # A magnetic wall lies midway between the first two lines, and an electric one on the first.
        start = cell / 2 if parity[axis] > 0 else 0.0
        fixed = [start, end, x] if axis == X else [start, end]
        edges = straight_edges(quarter, axis, cell / 2)
        if board.sheets[-1] is not board.strip and axis == Y:  # a buried strip's launch
            on_top = straight_edges(board.sheets[-1].signal & shapely.box(0, 0, x, end), Y, 1.0)
            edges += [edge._replace(width=0.0) for edge in on_top]
        pins = {(one.x, one.y)[axis]: one.diameter for one in board.barrels if one.is_signal}
        # A via's inductance depends on its diameter, so the mesh must resolve that.
        regions[axis] += [Region(at - d, at + d, min(cell, d / 4)) for at, d in pins.items()]
        ends = [slab.right for slab in board.slabs] if axis == X else []
        wanted = [*pins, *ends, *(body.faces[axis] if body else ())]
        regions[axis].append(Region(0, 0, cell))
        gain = CrossSection(board, heights).gain
        found = lines(fixed, regions[axis], cell, max(largest, air / 5), edges, wanted, gain)
        mesh.append([-start, *found] if start else found)
    mesh.append(heights)
    curved: list[Solid] = []
    for bend in curves:
        replaced, curved = conformal(board, bend, feed_width, mesh)
        strip = board.strip._replace(shape=board.strip.shape - (replaced & board.strip.signal))
        board = replace(
            board, sheets=[strip if one is board.strip else one for one in board.sheets]
        )
    solids, sheets = contents(board, Box(-2, -2, right + 1, board.outline.top + 1), mesh, ghz)
    solids += curved
    if body:
        solids += [*body.metal, *body.coax.solids()]
        source = port.coaxial(body.coax, mesh, halved=False)
    else:
        source = port.on_feed(drawn, feed_width, mesh, x + 2 * run, x + run)
    left, bottom = ("PMC" if sign > 0 else "PEC" for sign in parity)
    walls = left, "PMC" if body else "PML_8", bottom, "PMC", "PMC", "PMC"
    solids += [
        absorber(mesh, *side) for side in ((Y, -1), (Z, 0), (Z, -1), (X, -1))[: 4 if body else 3]
    ]
    return Scene(mesh, solids, sheets, source, walls, 2.6 * ghz, 5 / ghz + 6 * x * _slowness(board))


def absorber(mesh: Mesh, axis: int, end: int) -> Solid:
    """A sheet of 377 Ω per square in the outermost cell, in front of a magnetic wall.

    It absorbs as Mur's boundary does, but it is passive. Mur's becomes unstable in a long run.
    """
    spans = [(min(one), max(one)) for one in mesh]
    outer, inner = mesh[axis][end], mesh[axis][1 if end == 0 else -2]
    spans[axis] = outer, inner
    conductivity = 2 / (ETA0 * abs(outer - inner) * 1e-3)  # the wall halves the cell
    return block(spans[X], spans[Y], spans[Z], 0)._replace(er=1.0, conductivity=conductivity)


def _slowness(board: Structure) -> float:
    """In ns for each mm."""
    return float(max(slab.layer.er for slab in board.slabs) ** 0.5 / C0)


def _launch_start(board: Structure) -> float:
    """Left of this x there is no round pad of a via or a pin."""
    pins = (barrel.x - barrel.diameter for barrel in board.barrels if barrel.is_signal)
    return min(pins, default=board.outline.right)


def bends(signal: shapely.Geometry, width: float) -> list[Box]:
    """The box around the curved edges of a feed, if it fans out."""
    points = shapely.get_coordinates(shapely.get_parts(signal)[0].exterior)
    steps = abs(np.diff(points, axis=0))
    curved = points[1:][(steps.min(axis=1) > 1e-4) & (np.hypot(*steps.T) < 2 * width)]
    return [Box(*curved.min(axis=0), *curved.max(axis=0))] if len(curved) > 8 else []


def _continued(board: Structure, right: float, width: float) -> Structure:
    """With its layers and its feed continued to the right."""
    edge, y = board.outline.right - 1, board.port_y
    feed = shapely.box(edge, y - width / 2, right, y + width / 2)
    plane = shapely.box(edge, -board.outline.top, right, board.outline.top)
    strip = board.strip._replace(shape=board.strip.shape | feed, signal=board.strip.signal | feed)
    sheets = [
        strip if sheet is board.strip else sheet._replace(shape=sheet.shape | plane)
        for sheet in board.sheets
    ]
    slabs = [slab._replace(right=right) for slab in board.slabs]
    return replace(board, slabs=slabs, sheets=sheets, strip=strip)
