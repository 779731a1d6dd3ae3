"""What the process can etch: `min_width` and `min_gap`, on the copper and again on the mask.

A refusal here gives only the cause. `advice` adds the remedies, having tried them.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from layoutgen.display import LINE_NAMES
from layoutgen.errors import SpecError
from layoutgen.media.lines import WIDEST
from layoutgen.shape.dimensions import Dimensions, on_grid

_LEAST = 0.001  # mm: below this a line or a gap is not there, whatever the rules allow
_SLACK = 1e-9


class TooNarrow(SpecError):
    def __init__(self, message: str, name: str = "", width: float = 0.0) -> None:
        super().__init__(message, setting=name or None)
        self.name, self.width = name, width


class EtchRules(NamedTuple):
    min_width: float
    min_gap: float
    bias: float
    sheet: bool = False  # the strip is cut, and no cut is narrower than the sheet is thick

    @property
    def least_width(self) -> float:
        """The narrowest copper that passes, both as it is and on the mask."""
        return on_grid(max(self.min_width, _LEAST) + 2 * max(0, -self.bias) + 0.99e-6)

    @property
    def least_gap(self) -> float:
        return on_grid(max(self.min_gap, _LEAST) + 2 * max(0, self.bias) + 0.99e-6)

    @property
    def _why(self) -> str:
        return " No line or gap can be cut narrower than the sheet is thick." * self.sheet

    def check_widths(
        self, widths: Mapping[str, float], ohms: Mapping[str, float], spacing: float
    ) -> None:
        """Refuse lines that are too narrow or too wide.

        `ohms` are the impedances of those not pinned.
        """
        for name, width in widths.items():
            line = f"the {LINE_NAMES[name.removesuffix('_width')]}"
            if name in ohms:
                line += f" ({ohms[name]:.1f} ohm)"
            if width > spacing * WIDEST / 2:
                raise SpecError(
                    f"{name}: {line} would be over {WIDEST / 2:g} ground spacings wide.",
                    setting=name,
                )
            if width >= self.least_width - _SLACK:
                continue
            if width >= max(self.min_width, _LEAST):
                cause = (
                    f"etch_bias = {self.bias:g} mm narrows {line} on the mask to "
                    f"{width + 2 * self.bias:.4g} mm ({name}), under min_width = "
                    f"{self.min_width:g} mm."
                )
            elif width:
                cause = (
                    f"{name} = {width:.4g} mm for {line} is under min_width = "
                    f"{self.min_width:g} mm."
                )
            else:
                cause = (
                    f"{name} for {line} would have no width at all: at this spacing, even the "
                    "narrowest line of this copper has a lower impedance."
                )
            raise TooNarrow(cause + self._why, name, width)

    def check_gaps(self, dims: Dimensions) -> None:
        """Check the windows, and the slot between the two feeds of one end."""
        for name in ("window_length", "window_height", "centre_height"):
            if (side := getattr(dims, name)) is not None:
                self.check_gap(side, f"the windows' {name}")
        for place, gap in dims.fold_gaps().items():
            self.check_gap(float(gap), f"the gap {place}")
        if dims.centre_gap is not None:
            self.check_gap(dims.centre_gap, "centre_gap")
        if dims.step_rise is not None:
            self.check_gap(dims.step_notch, "the gap between a turned step and the ring")
        if dims.jogged:
            self.check_gap((dims.window_length - dims.series_width) / 2, "the gap beside the jog")
        rise = (dims.centre_height or dims.window_height) - dims.window_height
        if abs(rise) > 1.42 * dims.window_length and not dims.jogged:
            raise SpecError(
                f"window_height = {dims.window_height:g} mm and centre_height = "
                f"{dims.centre_height:g} mm differ too much for window_length = "
                f"{dims.window_length:g} mm to join them.",
                setting="window_height",
            )
        cosine, tangent = math.cos(dims.slant), math.tan(dims.slant)
        self.check_gap(dims.window_length * cosine, "the gap between the branches")
        widest = max(dims.port_width, dims.step_width or 0.0, dims.series_width / cosine)
        self.check_gap(
            2 * dims.series_y - widest,
            f"the gap between the feeds (at x = ±{dims.end_x:.4g} mm, y = 0)",
        )
        if dims.centre_height and dims.centre_height + 2 * dims.window_x * tangent <= 0:
            raise SpecError("the slanted series lines cross in the centre branch.")

    def check_gap(self, gap: float, place: str) -> None:
        if gap >= self.least_gap - _SLACK:
            return
        if gap <= 0:
            raise SpecError(f"{place} closes: it would be {gap:.4g} mm.")
        if gap < max(self.min_gap, _LEAST):
            raise SpecError(
                f"{place} is {gap:.4g} mm, under min_gap = {self.min_gap:g} mm.{self._why}"
            )
        raise SpecError(
            f"etch_bias = {self.bias:g} mm narrows {place} on the mask to "
            f"{gap - 2 * self.bias:.4g} mm, under min_gap = {self.min_gap:g} mm.",
            setting="etch_bias",
        )
