"""What the writers take: shapes on layers, with no knowledge of rings."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import shapely

from layoutgen.artwork.pieces import Box, Pieces
from layoutgen.media.stack import Stack

LAYERS = {"COPPER": 1, "OUTLINE": 2, "DRILL": 3, "MARKS": 4}  # DXF name, GDSII layer


class Hole(NamedTuple):
    x: float
    y: float
    diameter: float


class Pad(NamedTuple):
    """The straight end of a feed."""

    number: int
    box: Box


class Callout(NamedTuple):
    """A dimension between two points. Its line lies `offset` to the left of start -> end."""

    name: str
    start: tuple[float, float]
    end: tuple[float, float]
    offset: float

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)


@dataclass(frozen=True, eq=False)
class Artwork:
    """One board, or a sheet of them, at nominal size."""

    name: str
    stack: Stack
    material: str
    copper: tuple[shapely.Polygon, ...]  # one for each board
    boards: tuple[Box, ...]
    outline: Box  # of the laminate: the board, or the sheet
    holes: tuple[Hole, ...]
    labels: Pieces
    guides: Pieces  # port numbers and crop marks
    frame: Pieces  # the marks that belong to the film, not to a board
    pads: tuple[Pad, ...] = ()


@dataclass(frozen=True, eq=False)
class Mask:
    """Artwork after bias, polarity, mirror and scale: on the grid, and free of holes."""

    name: str
    negative: bool
    copper: Pieces  # for a negative, the boards less the copper
    boards: Pieces
    holes: tuple[Hole, ...]
    marks: Pieces
    bounds: Box

    def layers(self) -> dict[str, Pieces]:
        """All but DRILL, whose holes are circles."""
        return {"COPPER": self.copper, "OUTLINE": self.boards, "MARKS": self.marks}
