"""The dimensions that a drawing shows."""

from collections.abc import Sequence

from layoutgen.artwork.artwork import Callout
from layoutgen.artwork.pieces import Box
from layoutgen.boards.layout.feeds import Feed
from layoutgen.shape.arms import Ring, ring_of
from layoutgen.shape.dimensions import Dimensions
from layoutgen.shape.outline import LEFT, end_edge, window


def callouts(dims: Dimensions, feeds: Sequence[Feed], outline: Box, noun: str) -> list[Callout]:
    """`noun` names what has this outline."""
    gap, (first, feed, *_) = outline.width / 22, feeds
    left, bottom, right, top = outline
    ring = ring_of(dims)
    return [
        *(_on_ring(ring, feed, gap) if ring.is_papers else _on_any_ring(dims, ring, feed, gap)),
        Callout("ports", (right, -feed.y), (right, feed.y), -gap),
        *[Callout("ports 1 and 4", (left, -first.y), (left, first.y), gap)] * (first.y != feed.y),
        Callout(f"{noun} width", (left, bottom), (right, bottom), -gap),
        Callout(f"{noun} height", (right, bottom), (right, top), -2.2 * gap),
    ]


def _on_ring(ring: Ring, feed: Feed, gap: float) -> list[Callout]:
    """Lengths are shown in the right half and widths in the left, so that they do not collide."""
    corners, arms = window(ring), ring.arms
    at_centre, at_end = corners[0], corners[-1]
    inside = min(gap, 2 * at_end.imag / 5, abs(at_end - at_centre) / 5)
    start, stop = corners[:2]
    on_series, outwards = (start + stop) / 2, LEFT * (stop - start) / abs(stop - start)
    # Just beyond the reference plane: further out, a feed may bend or taper.
    on_feed = complex(min(ring.port.real + 0.75 * ring.port_width, feed.x), ring.port.imag)
    half_feed, on_centre = 0.5j * ring.port_width, at_centre.real - 1j * inside
    beyond_series = on_series + outwards * arms["series"].width
    found = [
        _callout("window_length", at_centre, at_end, -inside),
        _callout("window_height", at_end.conjugate(), at_end, inside),
        _callout("series_width", _left(on_series), _left(beyond_series)),
        _callout("end_width", -at_end.real - arms["end"].width, -at_end.real),
        _callout("centre_width", on_centre, _left(on_centre)),
        _callout("port_width", on_feed - half_feed, on_feed + half_feed),
    ]
    if at_centre.imag != at_end.imag:
        found.append(_callout("centre_height", at_centre.conjugate(), at_centre, -inside))
    if step := arms.get("step"):
        outer, *_, inner = (corner.conjugate() - 1j * step.width for corner in end_edge(ring))
        middle = _left((outer + inner) / 2)
        found += [
            _callout("step_width", middle + 1j * step.width, middle),
            _callout("step_length", inner, outer, -inside),
        ]
    return found


def _on_any_ring(dims: Dimensions, ring: Ring, feed: Feed, gap: float) -> list[Callout]:
    """Folds may fill the window, so its two sides are shown outside the ring."""
    inner, top = dims.end_x - dims.end_width, dims.window_height / 2
    above = dims.series_width + gap / 5 + max(0.0, (dims.centre_height or 0) / 2 - top)
    beside = -dims.end_width - min(gap, (feed.x - dims.end_x) / 2)
    on_feed = complex(min(ring.port.real + 0.75 * ring.port_width, feed.x), ring.port.imag)
    half_feed = 0.5j * ring.port_width
    found = [
        _callout("window_length", dims.window_x + 1j * top, inner + 1j * top, above),
        _callout("window_height", inner - 1j * top, inner + 1j * top, beside),
        _callout("port_width", _left(on_feed - half_feed), _left(on_feed + half_feed)),
    ]
    for name, arm in ring.arms.items():
        # Each width is shown on the arm's longest stretch, and its figure points into the ring.
        start, stop = max(arm.segments()[::-1], key=lambda ends: round(abs(ends[1] - ends[0]), 6))
        innermost = "centre" if "centre" in ring.arms else "end"  # keeps the figures apart
        middle = start + (0.3 if name == innermost else 0.6) * (stop - start)
        across = arm.width / 2 * (1 if start.real == stop.real else 1j)
        across *= -1 if name == "centre" else 1
        ends = (-middle - across, -middle + across)
        found.append(_callout(f"{name}_width", *ends))
    for name, length in (
        ("series", "series_leg_length"),
        ("end", "branch_leg_length"),
        ("step", "step_rise"),
    ):
        if getattr(dims, length) is not None:
            arm = ring.arms[name]
            start, stop = (point.conjugate() for point in arm.segments()[1])
            # From one outer edge to the same edge of the next stretch.
            along = (stop - start) / abs(stop - start) * arm.width / 2
            found.append(_callout(length, start - along, stop - along, arm.width / 2 + gap / 12))
    if dims.step_length is not None:
        name = "step_length" if dims.step_rise is None else "step_length less step_rise"
        y = 1j * (dims.series_y - ring.arms["step"].width / 2)
        found.append(_callout(name, -dims.plane_x + y, -dims.end_x + y, -gap / 2))
    if dims.centre_gap is not None:
        y = 1j * (top - ring.arms["series"].width / 2)
        found.append(_callout("centre_gap", y + dims.centre_gap / 2, y - dims.centre_gap / 2))
    if dims.centre_height is not None:
        half = dims.window_x + 0.5j * dims.centre_height
        found.append(_callout("centre_height", half.conjugate(), half, -gap / 3))
    return found


def _left(point: complex) -> complex:
    return -point.conjugate()


def _callout(name: str, start: complex, end: complex, offset: float = 0.0) -> Callout:
    return Callout(name, (start.real, start.imag), (end.real, end.imag), offset, on_ring=True)
