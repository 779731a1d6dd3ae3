"""From nominal artwork to the etching mask.

Bias, polarity, mirror and scale change the polygons themselves.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from layoutgen.artwork import marks
from layoutgen.artwork.artwork import Artwork, Pattern
from layoutgen.artwork.pieces import GRID, Box, Pieces, Shape, cut, outlines, snapped
from layoutgen.errors import SpecError

LAYERS = {"COPPER": 1, "OUTLINE": 2, "DRILL": 3, "MARKS": 4, "COVER": 5}  # DXF name, GDSII layer
_CUT_LINE = 0.2


class Process(NamedTuple):
    """What the etcher's process asks of a mask."""

    bias: float = 0.0
    negative: bool = False
    mirror: bool = False
    scale: float = 1.0
    marks: bool = True
    grid: float = GRID  # on the mask itself, after the scale

    @property
    def note(self) -> str:
        """How to use the film. It holds with and without `mirror`, as the text is mirrored too."""
        notes = ["lay film with text readable"]
        if self.negative:
            notes.append("negative")
        if self.bias:
            notes.append(f"bias {self.bias * 1000:+g}um")
        if self.scale != 1:
            notes.append(f"scale {self.scale:g}:1")
        return ", ".join(notes)


@dataclass(frozen=True, eq=False)
class Mask:
    """Artwork after bias, polarity, mirror and scale: on the grid, and free of holes."""

    name: str
    negative: bool
    copper: Pieces  # for a negative, the boards' area without the copper
    boards: Pieces
    covers: Pieces  # those that are cut back
    holes: tuple[tuple[float, float, float], ...]  # x, y and diameter
    marks: Pieces
    bounds: Box
    grid: float = GRID

    def layers(self) -> dict[str, Pieces]:
        """The polygons by layer. DRILL is left out, because its holes are circles."""
        found = {"COPPER": self.copper, "OUTLINE": self.boards, "MARKS": self.marks}
        return found | {"COVER": self.covers} if self.covers.sizes else found


def mask(artwork: Artwork, process: Process) -> Mask:
    x, y = -process.scale if process.mirror else process.scale, process.scale

    def placed(pieces: Pieces) -> Pieces:
        return pieces.stretched(x, y).on_grid(process.grid)

    copper = placed(Pieces.join([cut(_etched(one, process)) for one in artwork.patterns]))
    boards = placed(outlines(one.outline for one in artwork.patterns))
    covers = placed(outlines(one.cover for one in artwork.patterns if one.cover))
    note = f"{artwork.name}: {process.note}" if artwork.sheet else process.note
    frame = [marks.frame(artwork.field, note)] if process.marks else []
    signs = placed(Pieces.join([artwork.labels, artwork.guides, *frame]))
    centres = np.array([hole.centre for hole in artwork.holes]).reshape(-1, 2) * (x, y)
    pairs = zip(snapped(centres, process.grid).tolist(), artwork.holes, strict=True)
    holes = tuple((at[0], at[1], hole.diameter * y) for at, hole in pairs)
    bounds = boards.bounds.around(signs)
    return Mask(
        artwork.name, process.negative, copper, boards, covers, holes, signs, bounds, process.grid
    )


def cover_template(artwork: Artwork) -> Mask:
    """A true-size template for cutting and drilling the covers.

    Its line lies just outside each cover.
    """
    cover, nothing = artwork.unprinted_pcbs[1], Pieces.of([])
    shapes = cover.cuts or (cover.outline,)
    lines = [_line_around(shape) for shape in shapes]
    frame = marks.frame(artwork.field, "cover, from the top: cut away the line")
    holes = tuple((hole.x, hole.y, hole.diameter) for hole in cover.holes)
    boards = outlines(shapes)
    bounds = Pieces.join([*lines, frame]).bounds
    return Mask(artwork.name, False, Pieces.join(lines), boards, nothing, holes, frame, bounds)


def saw_template(artwork: Artwork) -> Mask:
    """The same for a strip of sheet metal. It has none of the mask's own changes."""
    lines = Pieces.join([_line_around(one.signal) for one in artwork.patterns])
    frame = marks.frame(artwork.field, "strip, at true size: saw away the line")
    signs, nothing = Pieces.join([artwork.labels, artwork.guides, frame]), Pieces.of([])
    return Mask(artwork.name, False, lines, nothing, nothing, (), signs, lines.bounds.around(signs))


def _line_around(shape: Shape) -> Pieces:
    return cut(shape.buffer(_CUT_LINE, join_style="mitre") - shape)


def _etched(pattern: Pattern, process: Process) -> Shape:
    shape = pattern.copper
    if not pattern.ground.is_empty:
        _check_gap(pattern, process.bias)
    if process.bias:
        shape = _biased(shape, pattern.outline, process.bias)
    if process.negative:
        shape = shapely.difference(pattern.outline, shape, grid_size=GRID)
    return shape


def _check_gap(pattern: Pattern, bias: float) -> None:
    if bias > 0 and (gap := pattern.signal.distance(pattern.ground)) < 3 * bias:
        raise SpecError(
            f"etch_bias = {bias * 1000:g} um would almost close the gap of {gap:.3f} mm between "
            f"the lines and the ground beside them. Lower etch_bias to {int(gap * 1000 / 3)} um.",
            setting="etch_bias",
        )


def _biased(copper: Shape, outline: shapely.Polygon, bias: float) -> Shape:
    """Only etched edges move. Copper that runs to the board's edge is cut there, and stays."""
    grows = copper if bias > 0 else outline - copper
    grown = grows.buffer(abs(bias), join_style="mitre", mitre_limit=10)
    if bias > 0:
        return shapely.intersection(grown, outline, grid_size=GRID)
    return shapely.difference(outline, grown, grid_size=GRID)
