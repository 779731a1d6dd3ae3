"""What a board needs to be bolted to metal: holes, and room for its connectors and its load."""

from collections.abc import Sequence

import numpy as np
import shapely

from layoutgen.artwork.artwork import HeatSink, Tap
from layoutgen.artwork.pcb import EMPTY, Hole
from layoutgen.artwork.pieces import GRID, Box, Shape
from layoutgen.boards.connectors.launch import Launch
from layoutgen.boards.layout.copper import SIGNS
from layoutgen.boards.layout.plan import Plan
from layoutgen.boards.requirements import BoardRequirements
from layoutgen.loads import FLANGE

SCREW_PITCH = 50.0  # mm: with wider gaps, a board lifts off its paste
REMARK = "The bottom is free of solder mask and legend on purpose: it lies on a heat sink."
_SETBACK = 0.5  # mm from the bare copper that a connector is soldered to
_STEP = 0.5  # mm between the places that are tried
_BESIDE_BOARD = 0.2  # mm from the board to a bolted load
AROUND_LOAD = 2.0  # mm of metal
# The coarse metric threads, each with its pitch. The drill for a tap is the one less the other.
_THREADS = {1: 0.25, 1.2: 0.25, 1.6: 0.35, 2: 0.4, 2.5: 0.45, 3: 0.5, 4: 0.7, 5: 0.8, 6: 1.0}
_THREADS |= {8: 1.25, 10: 1.5, 12: 1.75, 16: 2.0}


def thread_for(hole: float) -> float | None:
    """The largest screw that passes through this hole."""
    return max((one for one in _THREADS if one < hole - 0.05), default=None)


def tap_drill(thread: float) -> float:
    return round(thread - _THREADS[thread], 2)


def _taps(x: float, y: float, hole: float, holds: str) -> list[Tap]:
    thread = thread_for(hole)
    return [Tap(x, y, f"M{thread:g}", tap_drill(thread), holds)] if thread else []


def heat_sink(
    wanted: BoardRequirements, plan: Plan, board: Box, holes: Sequence[Hole]
) -> HeatSink | None:
    """The metal under the board. It has a notch for each connector's legs or body."""
    if not wanted.on_metal:
        return None

    def notch(launch: Launch) -> Shape | None:
        if launch.rear.is_empty:
            return None
        beyond = _BESIDE_BOARD + FLANGE.width + AROUND_LOAD + 1
        return Box(*launch.rear.bounds).grown(_SETBACK)._replace(right=beyond).polygon()

    screws = sorted((one for one in holes if one.kind in ("screw", "mounting")), key=_by_rows)
    taps = [tap for one in screws for tap in _taps(one.x, one.y, one.diameter, "board")]
    metal, flange = [board], EMPTY
    if (port := plan.ports[-1]).termination == "flange":
        half = FLANGE.length / 2
        seat = port.placed_box(Box(_BESIDE_BOARD, -half, _BESIDE_BOARD + FLANGE.width, half))
        (x, y), flange = seat.centre, seat.polygon()
        metal.append(seat.grown(AROUND_LOAD))
        for side in (1, -1):
            taps += _taps(
                round(x, 3), round(y + side * FLANGE.hole_pitch / 2, 3), FLANGE.hole, "load"
            )
    whole = shapely.union_all([one.polygon() for one in metal], grid_size=GRID)
    return HeatSink(
        shapely.difference(whole, plan.at_ports(notch), grid_size=GRID), tuple(taps), flange
    )


def _by_rows(hole: Hole) -> tuple[float, float]:
    return -hole.y, hole.x


def more_holes(
    holes: Sequence[Hole], plan: Plan, board: Box, clear: float, radius: float, pitch: float
) -> list[Hole]:
    """The holes, and more like them wherever there is room for a washer in a wide gap."""
    if not holes:
        return []
    step = max(_STEP, max(board.right, board.top) / 150)
    sides = (np.arange(0, side - radius, step) for side in (board.right, board.top))
    x, y = (one.ravel().round(3) for one in np.meshgrid(*sides))
    taken: Shape = plan.mirrored_lines.buffer(clear + radius)
    taken |= plan.mirrored_launch_areas().buffer(radius + 0.3)
    # A washer that would overlap its own mirror image must lie on the axis.
    free = ((x == 0) | (x >= radius)) & ((y == 0) | (y >= radius))
    free &= ~shapely.intersects_xy(taken, x, y)
    places, found = (x + 1j * y)[free], list(holes)
    gaps, new = np.full(len(places), np.inf), list(holes)
    while len(places):
        distances = abs(places[:, None] - [complex(one.x, one.y) for one in new])
        gaps = np.minimum(gaps, distances.min(axis=1))
        if gaps.max() < max(pitch / 2, 2 * radius):
            break
        best = complex(places[gaps.argmax()])
        mirrored = sorted({(a * best.real + 0.0, b * best.imag + 0.0) for a, b in SIGNS})
        new = [holes[0]._replace(x=a, y=b) for a, b in mirrored]
        found += new
    return found
