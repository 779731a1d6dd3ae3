"""A launch: what a connector or a load needs of the board, drawn for one port.

x = 0 is the board's edge, with the board to its left, and y = 0 is the feed's centre line.
The copper layers are named by their place beside the strip, in every construction:

    ======================  top      (none in microstrip)
           ####             strip
    ======================  plane
    ======================  back     (only in a multilayer)
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import shapely

from layoutgen.artwork.enclosure import Feedthrough
from layoutgen.artwork.pcb import EMPTY, Component, Hole
from layoutgen.artwork.pieces import Box, Shape
from layoutgen.media.lines import Section
from layoutgen.media.stack import Layer, Stack


@dataclass(frozen=True)
class Site:
    """What a launch is fitted to."""

    stack: Stack  # at the connector, where it is a multilayer or microstrip
    feed_width: float  # of the line that arrives there
    surface: Stack  # the microstrip that the board's top face makes with the plane under the strip
    surface_width: float  # of that microstrip, at the ports' impedance
    track: float  # the narrowest line that can be etched
    gap: float
    edge: float  # the least distance from copper to the board's edge
    ghz: float  # the highest at which the board must work
    volts: float = 0.0  # the peak at a connector


class Junction(NamedTuple):
    """A place where the field changes its shape. `model.junctions` gives it a circuit."""

    kind: str
    stack: Stack
    width: float  # of the line that meets it


class WallJoint(NamedTuple):
    """From a line's end at the wall of a box to the flange. `model.wall_launch` is its circuit."""

    stack: Stack
    width: float  # of the line
    through: Feedthrough
    gap: float  # from the line's end to the wall
    taper: float = 0.0  # its length


class Shunt(NamedTuple):
    picofarads: float


Element = Section | Junction | WallJoint | Shunt


@dataclass(frozen=True, eq=False)
class Launch:
    # Both of these run from the end of the plain feed to the connector.
    sections: tuple[Section, ...] = ()  # matched lines with about its delay
    circuit: tuple[Element, ...] = ()  # its lines as they are drawn
    variant: str = ""  # if its connector has more than one launch on the same board
    length: float = 0.0  # from the edge to the end of the plain feed
    depth: float = 0.0  # from the edge to the end of all its copper and holes
    half_width: float = 0.0
    signal: Mapping[str, Shape] = field(default_factory=dict)
    pad: Box | None = None  # where the signal ends on the strip's layer
    ground: Shape = EMPTY  # pads beside an open strip
    antipads: Mapping[str, Shape] = field(default_factory=dict)
    front: Shape = EMPTY  # free of solder mask
    rear: Shape = EMPTY
    holes: tuple[Hole, ...] = ()
    narrowest: float = math.inf  # of its lines
    cut_back: float = 0.0  # how far a sandwich's cover stops short of the edge
    masked: Shape = EMPTY  # where solder mask must stay, apart from `front`, to hold the solder
    components: tuple[Component, ...] = ()  # their references are only letters as yet
    pitch: float = 0.0  # the least distance between two ports, if their plugs need more room

    @property
    def joint(self) -> WallJoint | None:
        return next((one for one in self.circuit if isinstance(one, WallJoint)), None)


NO_LAUNCH = Launch()


def open_width(layer: Layer, ohm: float) -> float:
    """The width of a thin microstrip of this impedance, by Wheeler's formula of 1977.

    A launch's widths are not pinned in NAME.toml, so they must not move with the line model.
    """
    grown = math.expm1(ohm * math.sqrt(layer.er + 1) / 42.4)
    root = math.sqrt(grown * (7 + 4 / layer.er) / 11 + (1 + 1 / layer.er) / 0.81)
    return round(8 * layer.thickness * root / grown, 2)


def line(profile: Sequence[tuple[float, float]]) -> shapely.Polygon:
    """A line along y = 0, from its (distance from the edge, width) at each change."""
    upper = [(-distance, width / 2) for distance, width in profile]
    return shapely.Polygon(upper + [(x, -y) for x, y in reversed(upper)])


def sections_of(stack: Stack, profile: Sequence[tuple[float, float]]) -> list[Section]:
    """The same line as uniform stretches, towards the edge. A taper becomes two of them."""
    found = []
    for (far, inner), (near, outer) in pairwise(profile[::-1]):
        shares = (0.5,) if inner == outer else (0.25, 0.75)
        length = (far - near) / len(shares)
        found += [Section(stack, inner + (outer - inner) * share, length) for share in shares]
    return [section for section in found if section.length > 1e-6]


def both_sides(left: float, near: float, right: float, far: float) -> shapely.MultiPolygon:
    """A rectangle, and its image across the feed."""
    return shapely.MultiPolygon(
        [shapely.box(left, near, right, far), shapely.box(left, -far, right, -near)]
    )
