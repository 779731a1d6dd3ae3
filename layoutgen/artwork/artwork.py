"""What the writers take: shapes on layers, with no knowledge of rings."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import shapely

from layoutgen.artwork.enclosure import Enclosure
from layoutgen.artwork.pcb import EMPTY, Component, Hole, Order, Pcb
from layoutgen.artwork.pieces import GRID, Box, Pieces, Shape
from layoutgen.formats import can_write_step
from layoutgen.media.stack import Stack


class Landing(NamedTuple):
    """One port as it lies on the board."""

    number: int
    termination: str  # the name of its connector or its load
    box: Box  # the pad at which its feed ends, on the strip's layer
    ground: Shape = EMPTY  # on that layer
    holes: tuple[Hole, ...] = ()
    opening: Shape = EMPTY  # in the top's solder mask
    masked: Shape = EMPTY  # where the solder mask stays, apart from that opening
    components: tuple[Component, ...] = ()

    def port(self) -> "Port":
        left, bottom, right, top = self.box
        x, direction = (right, 0.0) if right > 0 else (left, 180.0)
        y, width = (bottom + top) / 2, top - bottom
        return Port(self.number, round(x, 6), round(y, 6), round(width, 6), direction)


class Port(NamedTuple):
    """Where a feed's copper ends on the strip's layer. Lengths are in mm."""

    number: int
    x: float
    y: float
    width: float
    direction: float  # in degrees from the x axis, away from the ring


class Tap(NamedTuple):
    """A threaded hole in the metal under the board."""

    x: float
    y: float
    thread: str  # such as M3
    drill: float
    holds: str  # "board" or "load"


class HeatSink(NamedTuple):
    outline: Shape  # where it may touch the board's back, and the seat of a bolted load
    taps: tuple[Tap, ...]
    flange: Shape = EMPTY  # the outline of that load


class Callout(NamedTuple):
    """A dimension between two points. Its line lies `offset` to the left of start -> end."""

    name: str
    start: tuple[float, float]
    end: tuple[float, float]
    offset: float
    on_ring: bool = False

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)


class Pattern(NamedTuple):
    """The strip's layer of one board: what masks, film and drawings show."""

    outline: shapely.Polygon
    signal: shapely.Polygon
    ground: Shape = EMPTY  # on the same layer
    cover: shapely.Polygon | None = None  # its outline, where that is not the base's

    @property
    def copper(self) -> Shape:
        if self.ground.is_empty:
            return self.signal
        return shapely.union(self.signal, self.ground, grid_size=GRID)


@dataclass(frozen=True, eq=False)
class Artwork:
    """One design, or a sheet of them, at nominal size."""

    name: str
    stack: Stack
    order: Order
    patterns: tuple[Pattern, ...]  # one for each board
    outline: Box  # around the laminate: the board, or the sheet
    holes: tuple[Hole, ...]  # through the strip's board
    labels: Pieces
    guides: Pieces  # port numbers and crop marks
    field: Box  # the film's rulers and note lie just outside this
    make_pcbs: Callable[[bool], tuple[Pcb, ...]]  # the argument says whether to add the legends
    landings: tuple[Landing, ...] = ()
    sheet: bool = False
    heat_sink: HeatSink | None = None
    enclosure: Enclosure | None = None

    @property
    def components(self) -> tuple[Component, ...]:
        return tuple(part for landing in self.landings for part in landing.components)

    @property
    def traits(self) -> tuple[str, ...]:
        """The properties that decide which files a format gives."""
        has = {
            "printed": self.stack.kind.printed,
            "cut cover": any(one.cover for one in self.patterns),
            "enclosure": self.enclosure,
            "solids": self.enclosure and can_write_step(),
        }
        return self.stack.construction, *(name for name, true in has.items() if true)

    @cached_property
    def pcbs(self) -> tuple[Pcb, ...]:
        """The strip's board, then the cover if there is one. A strip in air has none."""
        return self.make_pcbs(True)

    @cached_property
    def unprinted_pcbs(self) -> tuple[Pcb, ...]:
        """The same boards without their legends, whose font takes time to load."""
        return self.make_pcbs(False)
