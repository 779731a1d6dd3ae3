"""A board's name, caption and port numbers: etched on the mask, and printed as a legend."""

from dataclasses import dataclass

from layoutgen.artwork import marks
from layoutgen.artwork.pieces import Box, Pieces
from layoutgen.boards.brief import Brief
from layoutgen.boards.plan import Plan

_PORTS = ("1 IN", "2 OUT"), ("4 LOAD", "3 OUT")
_PORT_ROOM, _LETTER = 8.0, 1.15  # mm for a port's words, and for each of their letters


@dataclass(frozen=True, eq=False)
class Lettering:
    labels: Pieces
    guides: Pieces  # port numbers and crop marks
    field: Box  # the film's rulers lie outside this
    texts: tuple[str, str]
    line: Box | None  # where the upper line of the legend lies; the lower is its image

    def legend(self, behind: bool = False) -> Pieces:
        """Whatever fits at a size that can be printed. `behind`, it reads from the back."""
        if not self.line or self.line.right < 2:
            return Pieces.of([])
        left, bottom, right, top = self.line
        room, parts = _PORT_ROOM if right > _PORT_ROOM else 2.0, []
        for text, ports, y in zip(self.texts, _PORTS, (bottom, -top), strict=True):
            row = Box(left, y, right, y + self.line.height)
            for port, side in zip(ports[:: -1 if behind else 1], (-1, 1), strict=True):
                words = port if room == _PORT_ROOM else port[0]
                ends = side * right, side * (right - max(1.5, _LETTER * len(words)))
                parts.append(marks.legend(words, Box(min(ends), y + 0.5, max(ends), row.top - 0.5)))
            if right - room > 3:
                parts.append(marks.legend(text, row._replace(left=left + room, right=right - room)))
        return Pieces.join(parts).stretched(-1 if behind else 1, 1)


def lettering(
    brief: Brief, plan: Plan, outline: Box, corner: float, line_y: float, clear: float
) -> Lettering:
    """From `line_y` outwards, and `corner` from the board's ends. Marks keep `clear` of lines."""
    x, nearest = outline.right - corner, plan.top + clear
    room = outline._replace(left=-x - 4.5, right=x + 4.5)  # `label` leaves that much free
    labels, numbers = marks.label(brief.name, brief.caption, room, line_y, nearest)
    crop = outline.top - plan.top >= clear + marks.CROP - 1e-9
    guides = Pieces.join([numbers, *[marks.crop_marks(outline)] * crop])
    # The feeds end on the board's edge, so the upright ruler keeps its distance from there.
    inner = outline._replace(
        left=outline.left - max(clear, 1), bottom=-max(outline.top, nearest) - 1
    )
    line = Box(-x, line_y, x, line_y + marks.LINE_HEIGHT)
    return Lettering(
        labels,
        guides,
        inner.joined(labels.bounds.grown(0.5), guides.bounds.grown(0.5)),
        (brief.name, brief.caption),
        line if line.top <= outline.top else None,
    )
