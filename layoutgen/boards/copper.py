"""The ring and its feeds as one piece of copper."""

import math
from itertools import pairwise

import numpy as np
import shapely

from layoutgen.artwork.pieces import GRID, snapped
from layoutgen.boards.feeds import Feed, Path
from layoutgen.ring.dimensions import Dimensions


def window(dims: Dimensions) -> Path:
    """The corners of the right window: top and bottom at the centre branch, then at the end."""
    inner, outer = dims.centre_width / 2, dims.end_x - dims.end_width
    high, low = (dims.centre_height or dims.window_height) / 2, dims.window_height / 2
    return [(inner, high), (inner, -high), (outer, -low), (outer, low)]


def copper(dims: Dimensions, feed: Feed) -> shapely.Polygon:
    """Traced by a quarter and mirrored, so it is exactly symmetric and has no seams."""
    slant = dims.slant
    shoulder = dims.feed_y + dims.series_width / 2 / math.cos(slant)
    apex = [(0.0, shoulder + dims.end_x * math.tan(slant))] if slant else []
    step = []
    if dims.step_width and dims.step_length:
        step = [(x, dims.step_width / 2) for x in (dims.end_x, dims.plane_x)]
    upper = [(dims.end_x, shoulder), *((x, dims.feed_y + y) for x, y in step), *feed.upper]
    lower = [*((x, dims.feed_y - y) for x, y in step), *feed.lower]
    path = [*upper, *lower[::-1]]
    # Where two lines are one width, their corners coincide.
    path = [*apex, *(a for a, b in pairwise(path) if math.dist(a, b) >= GRID), path[-1]]
    right = path + [(x, -y) for x, y in reversed(path)]
    outer = right + _mirrored(right[1:-1] if slant else right)
    hole = window(dims)
    points = snapped(np.array(outer + hole + _mirrored(hole)))
    return shapely.Polygon(points[:-8], [points[-8:-4], points[-4:]])


def _mirrored(path: Path) -> Path:
    return [(-x, y) for x, y in reversed(path)]
