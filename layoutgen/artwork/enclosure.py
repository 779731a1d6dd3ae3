"""A milled box with a recessed lid, as the writers take it.

x and y are the board's. z = 0 is the floor of the cavity. Lengths are in mm.

         rim  ledge
        +----+  +---------------------  lid
    ||  |    +--+--+------------------
    ||  +----+-----+
  ==||==================--------------  pin and strip, in the cavity
    ||  +----+-----+
    ||  |          +------------------  floor
 flange +-----------------------------
"""

import math
from typing import NamedTuple

from layoutgen.artwork.contour import Contour
from layoutgen.connectors import WallFlange

RIM, LEDGE = 7.0, 6.0  # a flange's screws end in the rim, and the lid's go into the ledge
WALL = RIM + LEDGE
LID = 4.0  # its thickness
PLAY = 0.2  # around a board in its cavity, and around the lid in its recess
CUTTER_RADIUS = 4.0
SEAT = 0.5  # how deep a spacer stands in the floor and in the lid


class Feedthrough(NamedTuple):
    """A connector's pin and its bore, through a wall. Distances count from the flange's back."""

    flange: WallFlange  # its `pin` is the diameter at the flange
    bore: float
    inner_pin: float  # in the cavity
    inner_bore: float
    pin_step: float  # where the pin becomes thinner, or 0 if it does not
    bore_step: float
    reach: float  # to the pin's tip

    @property
    def gap(self) -> float:
        """The narrowest between the pin and its bore."""
        return (self.inner_bore - self.inner_pin) / 2

    @property
    def er(self) -> float:
        """Of what fills the bore, so that it has 50 ohms."""
        return (math.log(self.flange.bore_over_pin) * 59.96 / 50) ** 2

    @property
    def delay(self) -> float:
        """Of the way through the wall, in mm of air. A step's share is from its static field."""
        return WALL * math.sqrt(self.er) + 0.39 * (self.bore - self.inner_bore) ** 2 / self.bore


class WallPort(NamedTuple):
    number: int
    connector: str
    x: float  # of the wall's outside
    y: float
    z: float
    through: Feedthrough

    def at(self, distance: float) -> float:
        """The x at this distance from the flange's back, towards the cavity."""
        return round(self.x - math.copysign(1, self.x) * distance, 6)


class BoxHole(NamedTuple):
    """It begins at x, y and z, and goes `depth` into its face."""

    face: str  # "left", "right", "ledge" or "floor" of the box, or "base" or "lid", from below
    x: float
    y: float
    z: float
    diameter: float  # of the drill
    depth: float
    thread: str  # such as M3, or empty
    use: str

    @property
    def direction(self) -> tuple[int, int, int]:
        ways = {"left": (1, 0, 0), "right": (-1, 0, 0), "base": (0, 0, 1), "lid": (0, 0, 1)}
        return ways.get(self.face, (0, 0, -1))


class Spacer(NamedTuple):
    """A PTFE post under the strip, and another one on it."""

    x: float
    y: float
    diameter: float


class Enclosure(NamedTuple):
    outside: Contour
    recess: Contour  # that the lid lies in
    lid: Contour
    cavity: Contour
    inner: tuple[float, float, float]  # the cavity's sizes, without any reliefs in its corners
    bottom: float  # z of the box's underside
    top: float  # z of its rim
    strip: tuple[float, float]  # z of the strip's two faces
    ports: tuple[WallPort, ...]
    holes: tuple[BoxHole, ...]
    spacers: tuple[Spacer, ...] = ()

    @property
    def height(self) -> float:
        """Of the cavity. The ledge and the lid's underside are there."""
        return self.inner[2]

    @property
    def outer(self) -> tuple[float, float, float]:
        box = self.outside.bounds
        return round(box.width, 6), round(box.height, 6), round(self.top - self.bottom, 6)
