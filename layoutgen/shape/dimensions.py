"""The named parameters of a ring. `arms.ring_of` turns them into its shape.

         |<-- window_length -->|
1 ======#########################################################====== 2   series_width
        ||                     ####                            ||     ^
        ||end_width            #### centre_width               ||     window_height
        ||                     ####                            ||     v
4 ======#########################################################====== 3   feeds: port_width

A single loop has one window, and no centre branch. `arms` shows the folds.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from layoutgen.spec.relations import FOLD_COUNTS, STEP_SIZES
from layoutgen.spec.settings import PINS, Spec, ring_sizes


@dataclass(frozen=True)
class Dimensions:
    """A ring's sizes, in mm. What a ring does not have is None.

    The optimiser puts arrays in place of the numbers, to judge many rings at once.
    """

    port_width: float
    series_width: float
    end_width: float
    centre_width: float | None
    window_length: float
    window_height: float
    centre_height: float | None = None  # if the window is not a rectangle
    step_width: float | None = None  # a stretch of other line at the start of each feed
    step_length: float | None = None  # along its centre line
    step_rise: float | None = None
    series_leg_length: float | None = None
    branch_leg_length: float | None = None
    centre_gap: float | None = None  # between the two halves of a folded centre branch
    series_legs: int = 0  # in a quarter of the ring
    branch_legs: int = 0
    jogged: bool = False  # the series lines reach `centre_height` by a jog, and not by a slant

    @property
    def sections(self) -> int:
        return 1 if self.centre_width is None else 2

    @property
    def folded(self) -> bool:
        return bool(self.series_legs or self.branch_legs)

    @property
    def slant(self) -> float:
        """The angle at which a series line rises from the end branch to the centre branch."""
        if self.centre_height is None or self.jogged:
            return 0.0
        return math.asin((self.centre_height - self.window_height) / 2 / self.window_length)

    @property
    def window_x(self) -> float:
        """Where the window that ends at the right end branch begins."""
        if self.centre_width is None:
            return -self.window_length / 2
        if self.centre_gap is None:
            return self.centre_width / 2
        return self.centre_gap / 2 + self.centre_width

    @property
    def end_x(self) -> float:
        """The outer edge of an end branch."""
        return self.window_x + self.window_length * math.cos(self.slant) + self.end_width

    @property
    def plane_x(self) -> float:
        """The reference plane of the ports, where a feed has `port_width`."""
        if self.step_length is None:
            return self.end_x
        return self.end_x + self.step_length - or_zero(self.step_rise)

    @cached_property
    def series_y(self) -> float:
        """Where the centre line of a series line leaves the end branch."""
        across = self.series_width / math.cos(self.slant)
        return (self.window_height + across) / 2 - self.end_width * math.tan(self.slant)

    @property
    def feed_y(self) -> float:
        """The centre line of a feed, at the reference plane."""
        return self.series_y + or_zero(self.step_rise)

    @property
    def series_leg_gap(self) -> float:
        """The legs are spread evenly over the window. That of a single loop has two quarters."""
        legs = self.series_legs * (3 - self.sections)
        return (self.window_length - legs * self.series_width) / (legs + 1)

    @property
    def branch_width(self) -> Any:
        """The width of the wider folded branch."""
        return np.maximum(self.end_width, or_zero(self.centre_width))

    @property
    def branch_leg_gap(self) -> Any:
        """The legs are spread evenly over the height that the series lines' folds leave."""
        height, legs = (
            self.window_height - 2 * or_zero(self.series_leg_length),
            2 * self.branch_legs,
        )
        return (height - legs * self.branch_width) / (legs + 1)

    def fold_gaps(self) -> dict[str, Any]:
        """The gaps that the folds leave, by the words for their place."""
        gaps = {}
        if self.series_leg_length is not None:
            gaps["between the series lines' legs"] = self.series_leg_gap
            gaps["below the series lines' folds"] = self.branch_leg_gap
        if self.branch_leg_length is not None:
            gaps["between the branches' legs"] = self.branch_leg_gap
            gaps["between the branches' folds"] = self.window_length - 2 * self.branch_leg_length
        return gaps

    @property
    def step_notch(self) -> float:
        """The gap from a turned step's leg to the ring, and from that leg to the feed."""
        return (self.plane_x - self.end_x - or_zero(self.step_width)) / 2

    def as_dict(self) -> dict[str, float]:
        """The lengths that it has, by their settings' names."""
        return {name: value for name in _LENGTHS if (value := getattr(self, name)) is not None}

    def resized(self, sizes: Mapping[str, Any]) -> "Dimensions":
        return replace(self, **sizes)

    def counts(self) -> dict[str, int]:
        return {name: count for name in FOLD_COUNTS if (count := getattr(self, name))}

    def widths(self) -> dict[str, float]:
        """The width of every line, by its setting's name."""
        return {name: size for name, size in self.as_dict().items() if name.endswith("_width")}


_LENGTHS = tuple(name for name in PINS if name not in FOLD_COUNTS)


def or_zero(size: float | None) -> float:
    return 0.0 if size is None else size


def from_sizes(sizes: dict[str, Any], *, jogged: bool = False) -> Dimensions:
    """The ring with these sizes, which need not include a centre branch."""
    sizes = {"centre_width": None} | sizes
    if "centre_height" in sizes and sizes["centre_height"] == sizes["window_height"]:
        del sizes["centre_height"]
    return Dimensions(**sizes, jogged=jogged and "centre_height" in sizes)


def size_names(sections: int, *, steps: bool) -> tuple[str, ...]:
    return ring_sizes(sections) + (STEP_SIZES if steps else ())


def on_grid(length: float) -> float:
    """The length as an even number of nanometres, so that its half lies on the 1 nm grid."""
    return round(length * 500_000) / 500_000


def pins(spec: Spec) -> dict[str, float]:
    stated = {name: value for name in PINS if (value := getattr(spec, name)) is not None}
    return {name: one if name in FOLD_COUNTS else on_grid(one) for name, one in stated.items()}
