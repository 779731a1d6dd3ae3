"""A strip of sheet metal in its box, with the walls, the spacers and a connector, for openEMS.

The strip lies midway between the floor and the lid, so z = 0 is a third plane of symmetry here.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from layoutgen.artwork.enclosure import WALL, Feedthrough, Spacer
from layoutgen.artwork.pieces import Box, Shape, polygons
from layoutgen.boards.board import Board
from layoutgen.boards.connectors.body import ROUND_LOSS, Coax, Solid, X, Y, Z, block
from layoutgen.fullwave import port
from layoutgen.fullwave.mesh import BEYOND, Region, lines, straight_edges
from layoutgen.fullwave.scene import Scene
from layoutgen.fullwave.scenes import bends
from layoutgen.media.sheet_metal import PTFE_ER
from layoutgen.media.stack import C0

_THICK_BEYOND = 0.13  # of a cell: how far thick metal seems to reach beyond its last mesh line
_CELLS_PER_PIN = 4.5  # along its radius
_CELLS_PER_WAVE = 70


class Hung(NamedTuple):
    """The top right quarter of a box, in mm."""

    strip: Shape
    thickness: float
    spacing: float
    wall: tuple[float, float]  # x and y of the cavity's corner
    port_y: float
    through: Feedthrough
    spacers: Sequence[Spacer] = ()
    curves: Sequence[Box] = ()  # where the feed bends

    @property
    def beyond_plane(self) -> float:
        """The matched line from the plane that the results are referred to, up to the flange.

        It is given as a length in air.
        """
        through = self.through
        return float((through.pin_step / 2 if through.pin_step else WALL) * through.er**0.5)


def hung(board: Board) -> Hung:
    """With port 2's feed and connector."""
    artwork, box = board.artwork, board.artwork.enclosure
    assert box, "a strip in air always has a box"
    x, y = (size / 2 for size in box.inner[:2])
    strip, own = artwork.patterns[0].signal, board.ports[1]
    plain = strip & shapely.box(-1, -1, x - own.launch.length, y)
    return Hung(
        strip,
        artwork.stack.copper,
        box.height,
        (x, y),
        own.feed.y,
        box.ports[1].through,
        [one for one in box.spacers if min(one.x, one.y) >= 0],
        bends(plain, board.feeds.outputs.plain.width),
    )


def _connector(box: Hung, cell: float) -> tuple[Coax, list[Solid]]:
    through, y, more = box.through, box.port_y, ROUND_LOSS * cell
    flange = box.wall[X] + WALL

    def rod(start: float, stop: float, radius: float, priority: int, er: float = 0.0) -> Solid:
        return Solid(
            (flange - start + 1e-4, y, 0), (flange - stop - 1e-4, y, 0), priority, radius, er
        )

    plane, bore = box.beyond_plane / through.er**0.5, through.bore / 2 - more
    pin = through.flange.pin / 2 + more
    coax = Coax(X, (flange - plane, y, 0), pin, bore, 2.5 * bore, er=through.er)
    solids = [*coax.solids(), rod(plane, through.reach, through.inner_pin / 2 + more, 5)]
    if through.pin_step:
        solids += [
            rod(plane, through.pin_step, pin, 5),
            rod(plane, through.bore_step - 2e-4, bore, 3, 1.0),
            rod(plane, WALL, through.inner_bore / 2 - more, 3, 1.0),
        ]
    return coax, solids


def scene(box: Hung, parity: Sequence[int], ghz: float, cell: float) -> Scene:
    """`parity` is that of the voltage in x and y. `cell` is the size at the strip's edges."""
    through, (x, y), half = box.through, box.wall, box.spacing / 2
    fine = min(cell, through.inner_pin / 2 / _CELLS_PER_PIN * cell / (box.spacing / 32))
    coax, solids = _connector(box, fine)
    right, reach = coax.at(1.24 * coax.length)[X], through.bore / 2 + fine
    tip, largest = x + WALL - through.reach, min(C0 / ghz / _CELLS_PER_WAVE, box.spacing / 2)
    steps = [x + WALL - one for one in (through.pin_step, through.bore_step) if one]
    regions = [
        [Region(tip - 0.3 * box.spacing, max([x, *steps]), 1.2 * fine), Region(x, right, 3 * fine)],
        [Region(box.port_y - reach, box.port_y + reach, fine)],
    ]
    for bend in box.curves:
        regions[X].append(Region(bend.left, bend.right, 1.5 * cell))
        regions[Y].append(Region(bend.bottom, bend.top, 1.5 * cell))
    for spacer in box.spacers:
        for axis in (X, Y):
            radius = spacer.diameter / 2
            regions[axis].append(Region(spacer[axis] - radius, spacer[axis] + radius, radius / 3))
    # The mesh is laid out as for a thin sheet, whose edges seem to reach further.
    quarter = box.strip & shapely.box(-1, -1, x, y)
    body = (quarter & shapely.box(-1, -1, tip - 2 * cell, y)).buffer(
        (BEYOND - _THICK_BEYOND) * cell, join_style="mitre"
    )
    front = Box(*quarter.bounds).right - _THICK_BEYOND * fine
    mesh = []
    for axis, end in ((X, right), (Y, y)):
        start = cell / 2 if parity[axis] > 0 else 0.0
        edges = [
            one for one in straight_edges(body, axis, cell) if axis == Y or one.at < tip - 3 * cell
        ]
        fixed = [start, end, *([x, front, *steps] if axis == X else [])]
        found = lines(fixed, [*regions[axis], Region(0, 0, cell)], cell, largest, edges)
        mesh.append([-start, *found] if start else found)
    face = box.thickness / 2
    first = min(fine / 2, face / 3)
    heights = lines([first, max(half, reach), face, half], [Region(0, reach, fine)], fine, 2 * cell)
    mesh.append([-first, *heights])
    top = heights[-1] + 1
    solids += [block((x, right), (-1, y), (-1, top), 2), block((-1, x), (-1, y), (half, top), 2)]
    solids += [
        Solid((one.x, one.y, 0), (one.x, one.y, half), 1, one.diameter / 2, PTFE_ER)
        for one in box.spacers
    ]
    sheets = [(-face, np.array(one.exterior.coords[:-1])) for one in polygons(quarter)]
    left, bottom = ("PMC" if sign > 0 else "PEC" for sign in parity)
    return Scene(
        mesh,
        solids,
        sheets,
        port.coaxial(coax, mesh, halved=True, radial=Z),
        (left, "PEC", bottom, "PEC", "PMC", "PEC"),
        2.6 * ghz,
        5 / ghz + 6 * x / C0,
        sheet_thickness=box.thickness + 1e-4,
    )
