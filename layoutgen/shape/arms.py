"""The one description of a ring's shape: named arms, each with a width and a path.

Only the top right quarter is described, and the rest is its mirror image. A point is x + jy in mm.

      y ^    series                step       feed
        +---------------------+-----------|- - - - -
        |                     |           reference plane
        | centre              | end
        +---------------------+--> x

A folded arm runs along its usual direction and along a leg in turn. All folds point into the
window, and a step turns outwards. The centre branch folds as two lines, one on each side of x = 0.

      y ^   series_legs = 2           +---- feed
        +--+--+     +-----+           | step_rise
        |  |  |     |     +-----------+
        |  |  +-----+     |
        |  +----+    +----+   branch_legs = 1
        +-------|----|--------> x

The solver's rectangles, the artwork's outlines, the network of ideal lines, the etched copy and the
drawing's dimensions all follow from the arms.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from layoutgen.shape.dimensions import Dimensions

# How far a series line's electrical length runs into each of its two branches, as a share of their
# width. With this, the best ring of m1 = 1 in the field is the best of m1 = 1 on ideal lines.
INTO_BRANCHES = 0.4


class Arm(NamedTuple):
    """One line of the ring.

    Its path is its centre line, and runs to the centre line of each arm that it joins.
    """

    width: float
    path: tuple[complex, ...]
    starts_in: str | None = None  # the name of that arm
    ends_in: str | None = None
    into_junctions: float = 0.0  # the share of their widths that counts as its own length

    @property
    def junctions(self) -> tuple[str | None, str | None]:
        return self.starts_in, self.ends_in

    def segments(self) -> list[tuple[complex, complex]]:
        return list(pairwise(self.path))

    def legs(self) -> list[float]:
        """The length of each stretch that lies across the arm's usual direction."""
        return [abs(stop - start) for start, stop in self.segments()[1::2]]

    def reversed(self) -> "Arm":
        return self._replace(path=self.path[::-1], starts_in=self.ends_in, ends_in=self.starts_in)


@dataclass(frozen=True, eq=False)
class Ring:
    arms: Mapping[str, Arm]
    port_width: float

    @property
    def port(self) -> complex:
        """The middle of the feed, at the reference plane."""
        if step := self.arms.get("step"):
            return step.path[-1]
        start, stop = self.arms["series"].segments()[-1]
        slope = (stop - start).imag / (stop - start).real
        return stop + self.arms["end"].width / 2 * (1 + 1j * slope)

    @property
    def twin_centre(self) -> bool:
        """Whether the centre branch is two lines side by side."""
        return "centre" in self.arms and len(self.arms["centre"].path) > 2

    @property
    def is_papers(self) -> bool:
        """Whether it has the paper's shape: two sections of straight arms."""
        return "centre" in self.arms and not any(arm.legs() for arm in self.arms.values())

    @property
    def folded(self) -> bool:
        return any(arm.legs() for name, arm in self.arms.items() if name != "step")

    def widths(self) -> dict[str, float]:
        """The width of each arm by name, and then that of the feed."""
        return {name: arm.width for name, arm in self.arms.items()} | {"port": self.port_width}

    def electrical_length(self, name: str) -> float:
        """The electrical length in mm of the part of an arm that lies in this quarter."""
        arm = self.arms[name]
        joined = sum(self.arms[other].width for other in arm.junctions if other)
        return sum(abs(b - a) for a, b in arm.segments()) - (0.5 - arm.into_junctions) * joined

    def with_widths(self, widths: Mapping[str, float]) -> "Ring":
        """The ring with other widths on the same centre lines."""
        arms = {name: arm._replace(width=widths[name]) for name, arm in self.arms.items()}
        if step := arms.get("step"):
            # Where the step meets the feed, the wider line's end moves out as far as its sides do.
            out = (step.width - self.arms["step"].width) / 2
            sign = 2 * np.greater(step.width, widths["port"]) - 1  # the widths may be arrays
            arms["step"] = step._replace(path=(*step.path[:-1], step.path[-1] + out * sign))
        return Ring(arms, widths["port"])

    def etched(self, depth: float) -> "Ring":
        """The ring with every edge of its copper moved inwards by `depth`."""
        return self.with_widths({name: width - 2 * depth for name, width in self.widths().items()})


def ring_of(dims: Dimensions) -> Ring:
    x, slope = dims.end_x - dims.end_width / 2, math.tan(dims.slant)
    top = 1j * (dims.series_y + dims.end_x * slope)
    corner = x + 1j * (dims.series_y + dims.end_width / 2 * slope)
    series = _series_path(dims, top, corner)
    centre = None if dims.centre_width is None else "centre"
    arms = {
        "series": Arm(dims.series_width, series, centre, "end", INTO_BRANCHES),
        "end": Arm(dims.end_width, _branch_path(dims, corner, -1), ends_in="series"),
    }
    if dims.centre_width is not None:
        aside = 0.0 if dims.centre_gap is None else (dims.centre_gap + dims.centre_width) / 2
        path = _branch_path(dims, series[0] + aside, 1)
        arms["centre"] = Arm(dims.centre_width, path, ends_in="series")
    if dims.step_width is not None:
        start, stop = x + 1j * dims.series_y, dims.plane_x + 1j * dims.feed_y
        middle = (dims.end_x + dims.plane_x) / 2
        leg = () if dims.step_rise is None else (middle + 1j * start.imag, middle + 1j * stop.imag)
        arms["step"] = Arm(dims.step_width, (start, *leg, stop), starts_in="end")
    return Ring(arms, dims.port_width)


def _series_path(dims: Dimensions, top: complex, corner: complex) -> tuple[complex, ...]:
    inner_edge = dims.end_x - dims.end_width
    if dims.jogged and dims.centre_height is not None:
        start = 0.5j * (dims.centre_height + dims.series_width)
        middle = inner_edge - dims.window_length / 2
        return start, start + middle, top + middle, corner
    if dims.series_leg_length is None:
        return top, corner
    # From the corner backwards, where the line is at its full height.
    path, levels = [corner], (top, top - 1j * dims.series_leg_length)
    pitch = dims.series_leg_gap + dims.series_width
    for number in range(dims.series_legs):
        x = inner_edge + dims.series_width / 2 - (number + 1) * pitch
        path += [x + levels[number % 2], x + levels[1 - number % 2]]
    return (levels[dims.series_legs % 2], *path[::-1])


def _branch_path(dims: Dimensions, top: complex, inwards: int) -> tuple[complex, ...]:
    if dims.branch_leg_length is None:
        return top.real + 0j, top
    path, places = [top], (top.real, top.real + inwards * dims.branch_leg_length)
    pitch = dims.branch_leg_gap + dims.branch_width
    for number in range(dims.branch_legs):
        y = 1j * pitch * (dims.branch_legs - number - 0.5)
        path += [places[number % 2] + y, places[1 - number % 2] + y]
    return (places[dims.branch_legs % 2] + 0j, *path[::-1])
