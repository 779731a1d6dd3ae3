"""From nominal artwork to the mask. Bias, polarity, mirror and scale are geometry, never flags."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from layoutgen.artwork import marks
from layoutgen.artwork.artwork import Artwork, Pattern
from layoutgen.artwork.pieces import GRID, Box, Pieces, Points, Shape, cut, outlines

LAYERS = {"COPPER": 1, "OUTLINE": 2, "DRILL": 3, "MARKS": 4, "COVER": 5}  # DXF name, GDSII layer


class Process(NamedTuple):
    """What the etcher's process asks of a mask."""

    bias: float = 0.0
    negative: bool = False
    mirror: bool = False
    scale: float = 1.0

    @property
    def note(self) -> str:
        """How to use the film. It holds with and without `mirror`, as the text is mirrored too."""
        notes = ["mirror-image side to copper"]
        notes += ["negative"] * self.negative
        notes += [f"bias {self.bias * 1000:+g}um"] * bool(self.bias)
        notes += [f"scale {self.scale:g}:1"] * (self.scale != 1)
        return ", ".join(notes)


@dataclass(frozen=True, eq=False)
class Mask:
    """Artwork after bias, polarity, mirror and scale: on the grid, and free of holes."""

    name: str
    negative: bool
    copper: Pieces  # for a negative, the boards less the copper
    boards: Pieces
    covers: Pieces  # those that are cut back
    holes: tuple[tuple[float, float, float], ...]  # x, y and diameter
    marks: Pieces
    bounds: Box

    def layers(self) -> dict[str, Pieces]:
        """All but DRILL, whose holes are circles."""
        found = {"COPPER": self.copper, "OUTLINE": self.boards, "MARKS": self.marks}
        return found | {"COVER": self.covers} if self.covers.sizes else found


def mask(artwork: Artwork, process: Process) -> Mask:
    x, y = -process.scale if process.mirror else process.scale, process.scale
    copper = Pieces.join([cut(_etched(one, process)) for one in artwork.patterns]).stretched(x, y)
    boards = outlines(one.outline for one in artwork.patterns).stretched(x, y)
    covers = outlines(one.cover for one in artwork.patterns if one.cover).stretched(x, y)
    frame = marks.frame(artwork.field, f"{artwork.name}: " * artwork.sheet + process.note)
    signs = Pieces.join([artwork.labels, artwork.guides, frame]).stretched(x, y)
    holes = tuple((hole.x * x + 0.0, hole.y * y, hole.diameter * y) for hole in artwork.holes)
    bounds = boards.bounds.joined(signs.bounds)
    return Mask(artwork.name, process.negative, copper, boards, covers, holes, signs, bounds)


def _etched(pattern: Pattern, process: Process) -> Shape:
    shape: Shape = pattern.signal
    if not pattern.ground.is_empty:
        shape = shapely.union(shape, pattern.ground, grid_size=GRID)
    if process.bias:
        shape = _biased(shape, pattern.outline, process.bias)
    if process.negative:
        shape = shapely.difference(pattern.outline, shape, grid_size=GRID)
    return shape


def _biased(copper: Shape, outline: shapely.Polygon, bias: float) -> Shape:
    # The feeds are run past the board's edge first, or a negative bias would pull them back.
    board = Box(*outline.bounds)
    centre = (board.left + board.right) / 2, (board.bottom + board.top) / 2

    def run_on(points: Points) -> Points:
        on_edge = abs(points - centre) > (board.width / 2 - GRID, board.height / 2 - GRID)
        return np.asarray(points + np.sign(points - centre) * on_edge * (abs(bias) + 1))

    grown = shapely.transform(copper, run_on).buffer(bias, join_style="mitre", mitre_limit=10)
    return shapely.intersection(grown, outline, grid_size=GRID)
