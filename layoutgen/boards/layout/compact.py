"""Holes and text on a board whose margin is too narrow for them, because of `max_size`.

They go wherever the lines leave room. Places are found in the top right quarter, and mirrored.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import affinity

from layoutgen.artwork import marks
from layoutgen.artwork.pcb import Hole, washer_diameter
from layoutgen.artwork.pieces import Box, Pieces, Shape, disc
from layoutgen.boards.layout.lettering import Lettering, lettering
from layoutgen.boards.layout.plan import PORTS, Plan
from layoutgen.boards.requirements import BoardRequirements

_STEP = 0.25  # mm between the places that are tried for a line of text
_BORDER = 0.6  # mm from text to the board's edge
_ENOUGH = 25.0  # mm: half of a line that has room for any usual text
_SHORTEST = 7.0  # mm: half of the shortest line that is worth etching


def nearest_corner(
    plan: Plan, board: Box, clear: float, radius: float
) -> tuple[float, float] | None:
    """The place nearest the board's corner for a round part that stays `clear` of the lines."""
    if min(board.right, board.top) <= radius:
        return None
    free: Shape = shapely.box(0, 0, board.right - radius, board.top - radius)
    free -= plan.lines.buffer(clear + radius - 0.01, join_style="mitre")
    free -= plan.launch_areas().buffer(radius + 0.3, join_style="mitre")
    for x, y in sorted(shapely.get_coordinates(free).round(3).tolist(), key=sum, reverse=True):
        # A part that would overlap its own mirror image must lie on the axis.
        x, y = (at if at >= radius else 0.0 for at in (x, y))
        if free.distance(shapely.Point(x, y)) < 2e-3:
            return x, y
    return None


def compact_lettering(
    wanted: BoardRequirements, plan: Plan, face: Box, holes: Sequence[Hole], clear: float
) -> Lettering:
    """The legend is printed on a ground plane, so only the etched label must avoid the lines."""
    outline = face._replace(left=-plan.feed.x, right=plan.feed.x)
    heads = [
        disc(one.x, one.y, washer_diameter(one.diameter)) for one in holes if one.kind != "via"
    ]
    parts = shapely.union_all([plan.launch_areas(), *heads]).buffer(0.3, join_style="mitre")
    beyond = lettering(wanted, plan, outline, 0.0, outline.top + 1, clear)
    taken = parts | plan.lines.buffer(clear, join_style="mitre")
    letters = replace(beyond, line=_longest_line(face, parts))
    if wanted.fixings.heat_sink and not wanted.stack.above:
        # The back is bare, so the legend must share the front with the ring.
        line, turned = _level_or_upright(outline, taken)
        letters = replace(beyond, line=line, turned=turned)
    if (etched := _etched(wanted, outline, taken)) and etched[0].sizes:
        return replace(letters, labels=etched[0], guides=etched[1])
    return letters


def _longest_line(board: Box, taken: Shape) -> Box | None:
    """Room for a line of text across the y axis: the longest, and of those the highest."""
    folded = shapely.union_all([affinity.scale(taken, x, y, origin=(0, 0)) for x, y in PORTS])
    tops = np.arange(board.top - _BORDER, marks.LINE_HEIGHT, -_STEP)
    bands = shapely.box([0.0], tops - marks.LINE_HEIGHT, [board.right], tops)
    halves = np.fmin(shapely.bounds(bands & folded)[:, 0], board.right - _BORDER)
    if not len(tops) or halves.max() < 2:
        return None
    best = int(np.minimum(halves, _ENOUGH).argmax())
    half, top = round(min(float(halves[best]), 1.6 * _ENOUGH), 3), round(float(tops[best]), 3)
    return Box(-half, top - marks.LINE_HEIGHT, half, top)


def _level_or_upright(outline: Box, taken: Shape) -> tuple[Box | None, bool]:
    """The longer of the two lines, and whether that is the upright one."""
    level = _longest_line(outline, taken)
    upright = _longest_line(
        Box(outline.bottom, outline.left, outline.top, outline.right),
        shapely.transform(taken, lambda points: points[:, ::-1]),
    )
    line = max(filter(None, (level, upright)), key=lambda one: one.right, default=None)
    return line, line is not level


def _etched(wanted: BoardRequirements, outline: Box, taken: Shape) -> tuple[Pieces, Pieces] | None:
    """The name and the frequency between the ports' numbers: level, or else along the two ends."""
    two, three = (f"{n}:{phase}" for n, phase in zip("23", wanted.caption.phases, strict=True))
    texts = wanted.name, wanted.caption.frequency
    line, turned = _level_or_upright(outline, taken)
    if not line or line.right < _SHORTEST:
        return None
    if not turned:
        return marks.in_two_lines(line, texts, (("1", two), ("4", three)))
    labels, numbers = marks.in_two_lines(line, texts, (("4", "1"), (three, two)))
    return labels.turned(), numbers.turned()
