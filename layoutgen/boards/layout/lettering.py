"""A board's name, caption and port numbers: etched on the mask, and printed as a legend.

They are placed last, so that they keep clear of every hole and pad.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from layoutgen.artwork import marks, text
from layoutgen.artwork.free_space import FreeSpace
from layoutgen.artwork.pcb import Hole, washer_diameter
from layoutgen.artwork.pieces import Box, Pieces, Shape
from layoutgen.boards.layout import scattered
from layoutgen.boards.layout.legend import Legend, legend, scattered_legend
from layoutgen.boards.layout.plan import Plan
from layoutgen.boards.requirements import BoardRequirements

_BORDER = 0.6  # mm from text to the board's edge
_ROOM = 0.45  # mm from text to a hole or a pad: enough for a via's land, or a patch of solder mask
_ETCHED_SIZES = (1.5, 1.0)


class TextLine(NamedTuple):
    """The room that a margin keeps for a line of text. Its image lies below the ring."""

    board: Box
    corner: float  # that it leaves free at each end
    y: float

    @staticmethod
    def beyond(board: Box) -> "TextLine":
        return TextLine(board, 0.0, board.top + 1)

    @property
    def box(self) -> Box | None:
        """None if it lies beyond the board."""
        x, top = self.board.right - self.corner, self.y + marks.LINE_HEIGHT
        return Box(-x, self.y, x, top) if top <= self.board.top else None


@dataclass(frozen=True, eq=False)
class Lettering:
    labels: Pieces
    guides: Pieces  # port numbers and crop marks
    field: Box  # the film's rulers lie outside this
    legend: Callable[[bool], Legend]  # for the front, or with True for the back


def lettering(
    wanted: BoardRequirements,
    plan: Plan,
    face: Box,
    holes: Sequence[Hole],
    line: TextLine | None,
    clear: float,
) -> Lettering:
    """In the margin's `line` if that is free, and else wherever the `face` has room.

    Etched marks stay `clear` mm away from the lines.
    """
    outline, inside = face._replace(left=-plan.right, right=plan.right), face.grown(-_BORDER)
    labels, numbers = _in_line(wanted, plan, line or TextLine.beyond(outline), clear)
    if not line or _touches(Pieces.join([labels, numbers]), holes, plan):
        labels, numbers = _in_line(wanted, plan, TextLine.beyond(outline), clear)
        taken = _parts(plan, holes) | plan.lines.buffer(clear, join_style="mitre")
        labels, numbers = _scattered(wanted, plan, FreeSpace(inside, taken), labels, numbers)
    crop = outline.top - plan.top >= clear + marks.CROP - 1e-9
    guides = Pieces.join([numbers, marks.crop_marks(outline)] if crop else [numbers])
    # The feeds end on the board's edge, so the upright ruler keeps its distance from there.
    inner = outline._replace(
        left=outline.left - max(clear, 1), bottom=-max(outline.top, plan.top + clear) - 1
    )

    @cache
    def printed(behind: bool) -> Legend:
        if line and line.box:
            found = legend(wanted.name, wanted.caption, line.box, behind)
            if found.has_phases and not _touches(found.pieces, holes, plan):
                return found
        taken = _parts(plan, holes)
        if not behind and not wanted.stack.above:  # it shares the front with the ring
            taken |= plan.lines.buffer(beside_lines(wanted) + _ROOM, join_style="mitre")
        space = FreeSpace(inside, taken)
        return scattered_legend(wanted.name, wanted.caption, space, plan.ports, behind)

    field = inner.joined(labels.bounds.grown(0.5), guides.bounds.grown(0.5))
    return Lettering(labels, guides, field, printed)


def beyond_outline(wanted: BoardRequirements, plan: Plan, outline: Box) -> Lettering:
    """For a strip of sheet metal, which has no board to be written on."""
    labels, numbers = _in_line(wanted, plan, TextLine.beyond(outline), 0.0)
    field = outline.grown(1).around(labels, numbers).grown(0.5)
    return Lettering(labels, numbers, field, lambda _: Legend(Pieces.of([]), False))


def beside_lines(wanted: BoardRequirements) -> float:
    """How near to an open line the solder mask under a legend may come."""
    return max(wanted.stack.spacing, 0.5)


def _in_line(
    wanted: BoardRequirements, plan: Plan, line: TextLine, clear: float
) -> tuple[Pieces, Pieces]:
    x, caption = line.board.right - line.corner + 4.5, wanted.caption  # `label` leaves that free
    room = line.board._replace(left=-x, right=x)
    return marks.label(wanted.name, caption.etched, caption.phases, room, line.y, plan.top + clear)


def _scattered(
    wanted: BoardRequirements, plan: Plan, space: FreeSpace, labels: Pieces, numbers: Pieces
) -> tuple[Pieces, Pieces]:
    """The etched marks on the board. These `labels` and `numbers` stand for any that do not fit."""

    def font(words: str, size: float) -> Pieces:
        return text.lettering(words).placed(0, 0, size)

    two, three = wanted.caption.phases
    for size in _ETCHED_SIZES:
        words = "1", f"2:{two}", f"3:{three}", "4"
        if found := scattered.at_ports(space, plan.ports, words, font, size):
            (numbers, space), y = found, plan.top
            name = scattered.cut_short(wanted.name)
            if above := scattered.anywhere(space, name, font, _ETCHED_SIZES, y):
                below = scattered.anywhere(space, wanted.caption.etched, font, _ETCHED_SIZES, -y)
                labels = Pieces.join([*above, *below])
            break
    return labels, numbers


def _parts(plan: Plan, holes: Sequence[Hole]) -> Shape:
    """The launches, the holes and the washers, with room around them."""
    sizes = [
        one.diameter if one.kind in ("via", "pin", "dowel") else washer_diameter(one.diameter)
        for one in holes
    ]
    centres = shapely.points(np.array([one.centre for one in holes]).reshape(-1, 2))
    around = shapely.buffer(centres, np.array(sizes) / 2 + _ROOM, quad_segs=3)
    return shapely.union_all([plan.launch_areas().buffer(_ROOM, join_style="mitre"), *around])


def _touches(ink: Pieces, holes: Sequence[Hole], plan: Plan) -> bool:
    """Whether the box around any stroke reaches a hole, a via's land or a launch."""
    starts = np.cumsum([0, *ink.sizes[:-1]])
    low, high = (extreme.reduceat(ink.points, starts) for extreme in (np.minimum, np.maximum))
    table = np.array([one[:3] for one in holes], float).reshape(-1, 1, 3)
    apart = np.maximum(np.maximum(low - table[..., :2], table[..., :2] - high), 0)
    if (np.hypot(apart[..., 0], apart[..., 1]) < table[..., 2] / 2 + 0.2).any():
        return True
    areas = plan.launch_areas()
    return bool(areas and shapely.intersects(areas, shapely.box(*low.T, *high.T)).any())
