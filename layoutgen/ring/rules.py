"""What the process can etch: `min_width` and `min_gap`, on the copper and again on the mask."""

import math
from collections.abc import Mapping

from layoutgen.circuit.synthesis import Circuit, m1_range, synthesise
from layoutgen.errors import SpecError
from layoutgen.media.stripline import WIDEST, Stripline
from layoutgen.ring.dimensions import WIDTHS, Dimensions, line_ohms, on_grid
from layoutgen.spec.settings import Spec

_LINES = dict(
    zip(
        WIDTHS,
        ("the feeds", "the series lines", "the end branches", "the centre branch"),
        strict=True,
    )
)
_LEAST = 0.001  # mm: below this a line or a gap is not there, whatever the rules allow
_SLACK = 1e-9


def least_width(spec: Spec) -> float:
    """The narrowest copper that passes, both as it is and on the mask."""
    return on_grid(max(spec.min_width, _LEAST) + 2 * max(0, -spec.etch_bias) + 0.99e-6)


def least_gap(spec: Spec) -> float:
    return on_grid(max(spec.min_gap, _LEAST) + 2 * max(0, spec.etch_bias) + 0.99e-6)


def check_widths(
    spec: Spec, stack: Stripline, circuit: Circuit, widths: Mapping[str, float]
) -> None:
    for name, width in widths.items():
        if least_width(spec) - _SLACK <= width <= WIDEST * stack.spacing / 2:
            continue
        pinned = getattr(spec, name) is not None
        line = _LINES[name] + ("" if pinned else f" ({line_ohms(circuit)[name]:.1f} ohm)")
        if width > stack.spacing * WIDEST / 2:
            way = f"Lower {name}" if pinned else "Raise z0, or use root = high-z"
            raise SpecError(
                f"{name}: {line} would be over {WIDEST / 2:g} ground spacings wide. {way}."
            )
        if width >= max(spec.min_width, _LEAST):
            raise SpecError(
                f"etch_bias = {spec.etch_bias:g} mm narrows {line} on the mask to "
                f"{width + 2 * spec.etch_bias:.4g} mm ({name}), under min_width = "
                f"{spec.min_width:g} mm. Use less bias, thicker boards or a lower min_width."
            )
        size = (
            f"= {width:.4g} mm for {line} is"
            if width
            else f"for {line} would have no width at all, which is"
        )
        way = (
            f"Raise {name}"
            if pinned
            else f"{_possible_m1(spec, stack, circuit)} Use thicker boards or a lower er"
        )
        raise SpecError(
            f"{name} {size} under min_width = {spec.min_width:g} mm. {way}, "
            "or lower min_width if the process allows."
        )


def _possible_m1(spec: Spec, stack: Stripline, circuit: Circuit) -> str:
    width = stack.width if spec.line_model == "exact" else stack.paper_width
    ratio = spec.branch_ratio or (circuit.y3 * math.sin(circuit.m2 * math.pi / 2)) / (
        circuit.y2 * math.sin(circuit.m3 * math.pi / 2)
    )

    def fits(m1: float) -> bool:
        ohms = line_ohms(
            synthesise(m1, z0=spec.z0, quarter_wave=1, root=spec.root, branch_ratio=ratio)
        )
        highest = max(ohm for name, ohm in ohms.items() if getattr(spec, name) is None)
        return on_grid(min(width(highest), 1e6)) >= least_width(spec)

    # The branches are widest at m1 = 1, and narrow alike on both sides of it.
    if not fits(1):
        return "This board can make no m1."
    good, bad = 0, math.ceil((m1_range(spec.root, ratio)[1] - 1) * 1000 - 1e-6)
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if fits(1 + middle / 1000) else (good, middle)
    return f"This board can make m1 from {1 - good / 1000:.3f} to {1 + good / 1000:.3f}."


def check_gaps(spec: Spec, dims: Dimensions) -> None:
    """The windows, and the slot between the two feeds of one end."""
    for name in ("window_length", "window_height", "centre_height"):
        if (side := getattr(dims, name)) is not None:
            way = (
                f"Raise {name}"
                if getattr(spec, name)
                else "Use reference = inner or thinner boards"
            )
            _check_gap(spec, side, f"the windows' {name}", way)
    if (
        abs((dims.centre_height or dims.window_height) - dims.window_height)
        > 1.42 * dims.window_length
    ):
        raise SpecError(
            f"window_height = {dims.window_height:g} mm and centre_height = "
            f"{dims.centre_height:g} mm differ too much for window_length = "
            f"{dims.window_length:g} mm to join them. Bring them closer."
        )
    way = "Move m1 or branch_ratio towards 1, or use thinner boards"
    _check_gap(spec, dims.window_length * math.cos(dims.slant), "the gap between the branches", way)
    if dims.port_width > dims.series_width and spec.port_width:
        way = "Lower port_width"
    place = f"the gap between the feeds (at x = ±{dims.end_x:.4g} mm, y = 0)"
    _check_gap(
        spec,
        2 * dims.feed_y - max(dims.port_width, dims.series_width / math.cos(dims.slant)),
        place,
        way,
    )
    if (
        dims.centre_height
        and dims.centre_height / 2 + dims.centre_width / 2 * math.tan(dims.slant) <= 0
    ):
        raise SpecError(f"the slanted series lines cross in the centre branch. {way}.")
    if spec.margin is not None and spec.margin <= spec.etch_bias:
        raise SpecError(f"margin = {spec.margin:g} mm is used up by etch_bias. Raise margin.")


def _check_gap(spec: Spec, gap: float, place: str, way: str) -> None:
    if gap >= least_gap(spec) - _SLACK:
        return
    if gap <= 0:
        raise SpecError(f"{place} closes: it would be {gap:.4g} mm. {way}.")
    if gap < max(spec.min_gap, _LEAST):
        raise SpecError(
            f"{place} is {gap:.4g} mm, under min_gap = {spec.min_gap:g} mm. {way}, or lower "
            "min_gap."
        )
    raise SpecError(
        f"etch_bias = {spec.etch_bias:g} mm narrows {place} on the mask to "
        f"{gap - 2 * spec.etch_bias:.4g} mm, under min_gap = {spec.min_gap:g} mm. Use less bias, "
        "or lower min_gap."
    )
