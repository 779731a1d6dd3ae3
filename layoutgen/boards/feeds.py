"""The feeds from the ring to the board's edge: straight, or fanned out in an S-bend."""

import math
from dataclasses import dataclass

from layoutgen.errors import SpecError
from layoutgen.ring.dimensions import Dimensions, on_grid

Path = list[tuple[float, float]]
_RADIUS = 3.5  # widths, on the centre line: three on the inner edge
_CHORD = math.radians(2.5)  # narrows the line by 0.02 %
_PAD = 2.0  # mm of straight line for the connector's pin


@dataclass(frozen=True)
class Feed:
    """The top right feed. Its edges run from the ring outwards; the other feeds mirror it."""

    upper: Path
    lower: Path
    x: float  # of the board's edge
    y: float  # of the port
    run: float  # from the ring to the edge, along x
    length: float  # along the centre line
    straight: float  # the length of the last straight part


def feed(
    dims: Dimensions, *, spacing: float, pitch: float, run: float | None, usual: float
) -> Feed:
    """A feed that covers `run` in x; by default `usual`, or what its bend needs."""
    x0, y0, half = dims.end_x, dims.feed_y, dims.port_width / 2
    y = max(y0, on_grid(pitch) / 2)
    rise = y - y0
    if rise < 1e-3:  # no connector minds a micron
        run = run or usual
        x = on_grid(x0 + run)
        upper, lower = ([(x0, y0 + side), (x, y0 + side)] for side in (half, -half))
        return Feed(upper, lower, x, y0, run, x - x0, x - x0)

    # Two arcs of at most 60°, after a lead in which the junction's field dies away.
    radius = max(_RADIUS * dims.port_width, rise)
    turn = math.acos(1 - rise / (2 * radius))
    lead, bend = max(spacing, dims.port_width), 2 * radius * math.sin(turn)
    least = math.ceil((lead + bend + _PAD) * 10) / 10
    if run is not None and run < least:
        raise SpecError(
            f"feed_length = {run:g} mm leaves no room to fan the feeds out from {2 * y0:.4g} mm "
            f"to port_pitch = {pitch:g} mm. Make feed_length at least {least:g} mm, or lower "
            "port_pitch."
        )
    run = run or max(usual, math.ceil(least + _PAD))
    x = on_grid(x0 + run)
    steps = math.ceil(turn / _CHORD)
    angles = [turn * n / steps for n in range(steps + 1)]

    def edge(offset: float) -> Path:
        first, second = radius - offset, radius + offset
        return [
            (x0, y0 + offset),
            *((x0 + lead + first * math.sin(a), y0 + radius - first * math.cos(a)) for a in angles),
            *(
                (x0 + lead + bend - second * math.sin(a), y - radius + second * math.cos(a))
                for a in angles[-2::-1]
            ),
            (x, y + offset),
        ]

    length = x - x0 - bend + 2 * radius * turn
    return Feed(edge(half), edge(-half), x, y, run, length, x - x0 - lead - bend)
