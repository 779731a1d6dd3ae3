"""What a board needs to be bolted to a heat sink: enough holes, and room for its connectors."""

from collections.abc import Sequence

import numpy as np
import shapely

from layoutgen.artwork.pcb import EMPTY, Hole
from layoutgen.artwork.pieces import GRID, Box, Shape
from layoutgen.boards.connectors.launch import Launch
from layoutgen.boards.layout.plan import PORTS, Plan
from layoutgen.boards.requirements import BoardRequirements

SCREW_PITCH = 50.0  # mm: with wider gaps, a board lifts off its paste
REMARK = "The bottom is free of solder mask and legend on purpose: it lies on a heat sink."
_SETBACK = 0.5  # mm from the bare copper that a connector is soldered to
_STEP = 0.5  # mm between the places that are tried


def outline(wanted: BoardRequirements, plan: Plan, board: Box) -> Shape:
    """Where the sink may touch the back. It has a notch for each connector's legs or body."""
    if not wanted.fixings.heat_sink:
        return EMPTY

    def notch(launch: Launch) -> Shape | None:
        if launch.rear.is_empty:
            return None
        return Box(*launch.rear.bounds).grown(_SETBACK)._replace(right=1.0).polygon()

    return shapely.difference(board.polygon(), plan.at_ports(notch), grid_size=GRID)


def more_holes(
    holes: Sequence[Hole], plan: Plan, board: Box, clear: float, radius: float, pitch: float
) -> list[Hole]:
    """The holes, and more like them wherever there is room for a washer in a wide gap."""
    if not holes:
        return []
    step = max(_STEP, max(board.right, board.top) / 150)
    sides = (np.arange(0, side - radius, step) for side in (board.right, board.top))
    x, y = (one.ravel().round(3) for one in np.meshgrid(*sides))
    taken = plan.lines.buffer(clear + radius) | plan.launch_areas().buffer(radius + 0.3)
    # A washer that would overlap its own mirror image must lie on the axis.
    free = ((x == 0) | (x >= radius)) & ((y == 0) | (y >= radius))
    free &= ~shapely.intersects_xy(taken, x, y)
    places, found = (x + 1j * y)[free], list(holes)
    while len(places):
        gaps = abs(places[:, None] - [complex(one.x, one.y) for one in found]).min(axis=1)
        if gaps.max() < max(pitch / 2, 2 * radius):
            break
        best = complex(places[gaps.argmax()])
        mirrored = sorted({(a * best.real + 0.0, b * best.imag + 0.0) for a, b in PORTS})
        found += [holes[0]._replace(x=a, y=b) for a, b in mirrored]
    return found
