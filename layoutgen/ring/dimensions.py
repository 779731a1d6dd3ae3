"""The ring's dimensions, and where its lengths count from.

         |<-- window_length -->|
1 ======#########################################################====== 2   series_width
        ||                     ####                            ||     ^
        ||end_width            #### centre_width               ||     window_height
        ||                     ####                            ||     v
4 ======#########################################################====== 3   feeds: port_width
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from layoutgen.circuit.synthesis import Circuit
from layoutgen.errors import SpecError
from layoutgen.media.stripline import Stripline
from layoutgen.spec.relations import LINE_REFERENCES
from layoutgen.spec.settings import PINS, Spec

WIDTHS = PINS[:4]
_DEPTH = {"inner": 0.0, "centre": 0.5, "outer": 1.0}  # how far a length runs into the next line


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


def line_ohms(circuit: Circuit) -> dict[str, float]:
    ohms = circuit.port_ohm, circuit.series_ohm, circuit.end_ohm, circuit.centre_ohm
    return dict(zip(WIDTHS, ohms, strict=True))


def line_widths(spec: Spec, stack: Stripline, circuit: Circuit) -> dict[str, float]:
    """The width of each line, pinned or solved; 0 or infinite where there is none."""
    width = stack.width if spec.line_model == "exact" else stack.paper_width
    ohms = line_ohms(circuit) | {"port_width": spec.z0}
    widths = {name: getattr(spec, name) or width(ohm) for name, ohm in ohms.items()}
    return {name: on_grid(w) if w < math.inf else w for name, w in widths.items()}


def dimensions(spec: Spec, circuit: Circuit, widths: Mapping[str, float]) -> Dimensions:
    """The dimensions for a fixed reference. `tuned` starts from `inner`.

    Each line has a reference line along it, at its own depth. These form a trapezoid whose sides
    are the circuit's lengths.
    """
    k_end, k_centre, k_series = (
        _DEPTH.get(getattr(spec, name) or spec.reference, 0.0) for name in LINE_REFERENCES
    )
    end, centre = k_end * widths["end_width"], k_centre * widths["centre_width"]
    sine = (circuit.m3 - circuit.m2) / (2 * circuit.m1)
    if abs(sine) > 0.7:
        raise SpecError(
            f"the branches (m2 = {circuit.m2:.4g}, m3 = {circuit.m3:.4g}) differ too much for "
            f"series lines of m1 = {circuit.m1:g} to join them. Move branch_ratio or m1 towards 1."
        )
    cosine, quarter = math.sqrt(1 - sine * sine), circuit.quarter_wave_mm
    series = k_series * widths["series_width"]
    sides = {
        "window_length": on_grid(circuit.m1 * quarter - (end + centre) / cosine),
        "window_height": on_grid(circuit.m2 * quarter - 2 * (series - end * sine) / cosine),
    }
    if abs(sine) * quarter > 1e-6:
        sides["centre_height"] = on_grid(
            circuit.m3 * quarter - 2 * (series + centre * sine) / cosine
        )
    values = {**widths, **sides, **pins(spec)}
    if values.get("centre_height") == values["window_height"]:
        del values["centre_height"]
    return Dimensions(**values)
