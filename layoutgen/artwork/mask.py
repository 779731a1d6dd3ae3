"""From nominal artwork to the mask. Bias, polarity, mirror and scale are geometry, never flags."""

import numpy as np
import shapely

from layoutgen.artwork.artwork import Artwork, Hole, Mask
from layoutgen.artwork.pieces import GRID, Box, Pieces, Points, cut
from layoutgen.spec.settings import Spec


def mask(artwork: Artwork, spec: Spec) -> Mask:
    negative, parts = spec.polarity == "negative", []
    for copper, board in zip(artwork.copper, artwork.boards, strict=True):
        shape: shapely.Geometry = (
            _biased(copper, board, spec.etch_bias) if spec.etch_bias else copper
        )
        if negative:
            shape = shapely.difference(shapely.box(*board), shape, grid_size=GRID)
        parts.append(cut(shape))
    x, y = -spec.scale if spec.mirror else spec.scale, spec.scale
    boards = Pieces.boxes(artwork.boards).stretched(x, y)
    marks = Pieces.join([artwork.labels, artwork.guides, artwork.frame]).stretched(x, y)
    holes = tuple(Hole(hole.x * x + 0.0, hole.y * y, hole.diameter * y) for hole in artwork.holes)
    bounds = boards.bounds.joined(marks.bounds)
    return Mask(
        artwork.name, negative, Pieces.join(parts).stretched(x, y), boards, holes, marks, bounds
    )


def _biased(copper: shapely.Polygon, board: Box, bias: float) -> shapely.Geometry:
    # The feeds are run past the board's edge first, or a negative bias would pull them back.
    centre = (board.left + board.right) / 2, (board.bottom + board.top) / 2

    def run_on(points: Points) -> Points:
        on_edge = abs(points - centre) > (board.width / 2 - GRID, board.height / 2 - GRID)
        return np.asarray(points + np.sign(points - centre) * on_edge * (abs(bias) + 1))

    grown = shapely.transform(copper, run_on).buffer(bias, join_style="mitre", mitre_limit=10)
    return shapely.intersection(grown, shapely.box(*board), grid_size=GRID)
