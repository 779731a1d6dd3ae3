"""The dimensions that a drawing shows."""

import math

from layoutgen.artwork.artwork import Callout
from layoutgen.artwork.pieces import Box
from layoutgen.boards import copper as ring
from layoutgen.boards.feeds import Feed
from layoutgen.ring.dimensions import Dimensions


def callouts(dims: Dimensions, line: Feed, outline: Box) -> list[Callout]:
    gap = outline.width / 22
    left, bottom, right, top = outline
    return [
        *(callout._replace(on_ring=True) for callout in _ring(dims, line, gap)),
        Callout("ports", (right, -line.y), (right, line.y), -gap),
        Callout("board width", (left, bottom), (right, bottom), -gap),
        Callout("board height", (right, bottom), (right, top), -2.2 * gap),
    ]


def _ring(dims: Dimensions, line: Feed, gap: float) -> list[Callout]:
    top_centre, bottom_centre, bottom_end, top_end = ring.window(dims)
    x, y = (-(top_centre[0] + top_end[0]) / 2, (top_centre[1] + top_end[1]) / 2)
    slant, width = dims.slant, dims.series_width
    across = (x - width * math.sin(slant), y + width * math.cos(slant))
    inside = min(gap, dims.window_height / 5, dims.window_length / 5)
    # Just beyond the reference plane: further out, a feed may bend or taper.
    feed_x, half = min(dims.plane_x + 0.75 * dims.port_width, line.x), dims.port_width / 2
    found = [
        Callout("window_length", top_centre, top_end, -inside),
        Callout("window_height", bottom_end, top_end, inside),
        Callout("series_width", (x, y), across, 0),
        Callout("end_width", (-dims.end_x, 0), (-top_end[0], 0), 0),
        Callout("centre_width", (top_centre[0], -inside), (-top_centre[0], -inside), 0),
        Callout("port_width", (feed_x, dims.feed_y - half), (feed_x, dims.feed_y + half), 0),
    ]
    if dims.centre_height:
        found.append(Callout("centre_height", bottom_centre, top_centre, -inside))
    if dims.step_width and dims.step_length:
        near, far = (side * dims.step_width / 2 - dims.feed_y for side in (1, -1))
        middle = -(dims.end_x + dims.plane_x) / 2
        found += [
            Callout("step_width", (middle, near), (middle, far), 0),
            Callout("step_length", (dims.end_x, far), (dims.plane_x, far), -inside),
        ]
    return found
