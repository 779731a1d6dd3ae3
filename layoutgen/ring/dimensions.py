"""The ring's dimensions.

         |<-- window_length -->|
1 ======#########################################################====== 2   series_width
        ||                     ####                            ||     ^
        ||end_width            #### centre_width               ||     window_height
        ||                     ####                            ||     v
4 ======#########################################################====== 3   feeds: port_width
"""

import math
from dataclasses import dataclass

from layoutgen.spec.settings import PINS, Spec

WIDTHS = PINS[:4]


@dataclass(frozen=True)
class Dimensions:
    """In mm. A rectangular window has no `centre_height`."""

    port_width: float
    series_width: float
    end_width: float
    centre_width: float
    window_length: float
    window_height: float
    centre_height: float | None = None
    step_width: float | None = None  # a stretch of other line at the start of each feed
    step_length: float | None = None

    @property
    def slant(self) -> float:
        """The angle at which a series line rises from the end branch to the centre branch."""
        rise = ((self.centre_height or self.window_height) - self.window_height) / 2
        return math.asin(rise / self.window_length)

    @property
    def end_x(self) -> float:
        """The outer edge of an end branch."""
        return self.centre_width / 2 + self.window_length * math.cos(self.slant) + self.end_width

    @property
    def plane_x(self) -> float:
        """The reference plane of the ports, where a feed has `port_width`."""
        return self.end_x + (self.step_length or 0.0)

    @property
    def feed_y(self) -> float:
        """Where the centre line of a series line meets the reference plane."""
        across = self.series_width / math.cos(self.slant)
        return (self.window_height + across) / 2 - self.end_width * math.tan(self.slant)

    def as_dict(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if value is not None}


def on_grid(length: float) -> float:
    """An even number of nanometres, so that halves lie on the artwork's 1 nm grid."""
    return round(length * 500_000) / 500_000


def pins(spec: Spec) -> dict[str, float]:
    return {name: on_grid(value) for name in PINS if (value := getattr(spec, name)) is not None}
