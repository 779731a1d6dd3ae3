"""The dimensions that a drawing shows."""

import math

from layoutgen.artwork.artwork import Callout
from layoutgen.artwork.pieces import Box
from layoutgen.boards import copper as ring
from layoutgen.boards.feeds import Feed
from layoutgen.ring.dimensions import Dimensions


def callouts(dims: Dimensions, line: Feed, outline: Box) -> list[Callout]:
    top_centre, bottom_centre, bottom_end, top_end = ring.window(dims)
    gap, half, slant = outline.width / 22, dims.port_width / 2, dims.slant
    x, y = (-(top_centre[0] + top_end[0]) / 2, (top_centre[1] + top_end[1]) / 2)
    across = (x - dims.series_width * math.sin(slant), y + dims.series_width * math.cos(slant))
    inside = min(gap, dims.window_height / 5, dims.window_length / 5)
    found = [
        Callout("window_length", top_centre, top_end, -inside),
        Callout("window_height", bottom_end, top_end, inside),
        Callout("series_width", (x, y), across, 0),
        Callout("end_width", (-dims.end_x, 0), (-top_end[0], 0), 0),
        Callout("centre_width", (-top_centre[0], -inside), (top_centre[0], -inside), 0),
        Callout("port_width", (-line.x, line.y - half), (-line.x, line.y + half), gap),
        Callout("ports", (line.x, -line.y), (line.x, line.y), -gap),
        Callout(
            "board width", (outline.left, outline.bottom), (outline.right, outline.bottom), -gap
        ),
        Callout(
            "board height",
            (outline.right, outline.bottom),
            (outline.right, outline.top),
            -2.2 * gap,
        ),
    ]
    if dims.centre_height:
        found.append(Callout("centre_height", bottom_centre, top_centre, -inside))
    return found
