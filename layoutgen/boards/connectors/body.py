"""A connector as solids, for a full-wave simulation.

x and y are those of its `Launch`. z = 0 is the back of the board. Lengths are in mm.
"""

from typing import NamedTuple

Point = tuple[float, float, float]
Span = tuple[float, float]
X, Y, Z = range(3)
PTFE = 1.98  # with this εr, an SMA's pin and bore make 50 Ω
SMA_PIN, SMA_BORE = 0.635, 2.05  # radii
_OVERLAP = 2e-4  # so that a face of a solid includes the mesh line that it lies on

# Of a cell: on a mesh, a round pin's radius seems smaller by this, and that of its bore larger.
ROUND_LOSS = 0.2


class Solid(NamedTuple):
    """A box between two corners or, with a radius, a cylinder between two ends."""

    start: Point
    stop: Point
    priority: int  # where solids overlap, the highest counts
    radius: float = 0.0
    er: float = 0.0  # 0 for metal
    conductivity: float = 0.0  # S/m, of a dielectric
    mu: float = 1.0

    def moved(self, x: float, y: float) -> "Solid":
        start, stop = ((p[X] + x, p[Y] + y, p[Z]) for p in (self.start, self.stop))
        return self._replace(start=start, stop=stop)


def block(x: Span, y: Span, z: Span, priority: int = 5) -> Solid:
    low, high = (
        (end(x) + out, end(y) + out, end(z) + out)
        for end, out in ((min, -_OVERLAP / 2), (max, _OVERLAP / 2))
    )
    return Solid(low, high, priority)


class Coax(NamedTuple):
    """The connector's own line. It leaves the board to the right along x, or along z."""

    axis: int
    centre: Point  # where it meets the board: the plane that the results are referred to
    pin: float = SMA_PIN
    bore: float = SMA_BORE
    length: float = 5.0
    outer: float = 0.0  # its radius, if the wall is not as thick as an SMA's
    upwards: bool = False
    er: float = PTFE

    @property
    def outwards(self) -> int:
        return 1 if self.axis == X or self.upwards else -1

    def at(self, distance: float) -> Point:
        x, y, z = self.centre
        return (x + distance, y, z) if self.axis == X else (x, y, z + self.outwards * distance)

    def solids(self) -> list[Solid]:
        """Its far end is closed, behind the source."""
        return [
            Solid(self.at(0), self.at(1.24 * self.length), 2, self.outer or 1.5 * self.bore),
            Solid(self.at(-_OVERLAP), self.at(1.12 * self.length), 3, self.bore, self.er),
            Solid(self.at(-_OVERLAP), self.at(self.length), 5, self.pin),
        ]


class Body(NamedTuple):
    coax: Coax
    metal: list[Solid]  # flange, legs, contact and solder
    faces: tuple[list[float], list[float], list[float]]  # x, y and z that need a mesh line
    cell: float = 0.25  # the largest that resolves the coax


def on_both_sides(x: Span, y: Span, z: Span) -> list[Solid]:
    return [block(x, (side * y[0], side * y[1]), z) for side in (1, -1)]
