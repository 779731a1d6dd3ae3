"""A launch: what a connector needs of the board, drawn for one port.

x = 0 is the board's edge, with the board to its left, and y = 0 is the feed's centre line.
Copper is keyed by what it is to the strip, whatever the construction calls the layer:

    ======================  top      (none in microstrip)
           ####             strip
    ======================  plane
    ======================  back     (only in a multilayer)
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

from layoutgen.artwork.pcb import EMPTY, Hole
from layoutgen.artwork.pieces import Box, Shape
from layoutgen.media.stack import Layer, Stack


class Section(NamedTuple):
    """A stretch of line."""

    stack: Stack
    width: float
    length: float


@dataclass(frozen=True)
class Site:
    """What a launch is fitted to."""

    stack: Stack  # at the connector: a multilayer, or microstrip
    feed_width: float  # of the line that arrives there
    surface: Stack  # the microstrip that the board's top face makes with the plane under the strip
    surface_width: float  # of that microstrip, at the ports' impedance
    track: float  # the least that can be etched
    gap: float
    edge: float  # from copper to the board's


@dataclass(frozen=True, eq=False)
class Launch:
    sections: tuple[Section, ...] = ()  # from the end of the plain feed to the connector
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
    narrowest: float = math.inf  # line
    cut_back: float = 0.0  # of a sandwich's cover


NO_LAUNCH = Launch()


def plain_end(site: Site) -> Launch:
    """No connector: the feed stops as near to the edge as houses allow."""
    return Launch(length=site.edge, depth=site.edge)


def open_width(layer: Layer, ohm: float) -> float:
    """Of thin microstrip, by Wheeler's formula of 1977.

    A launch's widths are not pinned in NAME.toml, so they must not move with the line model.
    """
    grown = math.expm1(ohm * math.sqrt(layer.er + 1) / 42.4)
    root = math.sqrt(grown * (7 + 4 / layer.er) / 11 + (1 + 1 / layer.er) / 0.81)
    return round(8 * layer.thickness * root / grown, 2)


def line(profile: Sequence[tuple[float, float]]) -> shapely.Polygon:
    """A line along y = 0, from its (distance from the edge, width) at each change."""
    upper = [(-distance, width / 2) for distance, width in profile]
    return shapely.Polygon(upper + [(x, -y) for x, y in reversed(upper)])


def disc(x: float, y: float, diameter: float) -> shapely.Polygon:
    return shapely.Point(x, y).buffer(diameter / 2, quad_segs=8)


def both_sides(left: float, near: float, right: float, far: float) -> shapely.MultiPolygon:
    """A rectangle, and its image across the feed."""
    return shapely.MultiPolygon(
        [shapely.box(left, near, right, far), shapely.box(left, -far, right, -near)]
    )


def washer_diameter(hole: float) -> float:
    """That of an ordinary washer for M2 and M3, and in proportion for other holes."""
    return round(2 * hole + 0.6, 2)
