"""Many boards on one sheet, with room to cut between them."""

import math

import numpy as np
import shapely

from layoutgen.artwork import marks
from layoutgen.artwork.artwork import Artwork, Hole
from layoutgen.artwork.packing import Place, Size, fits, pack
from layoutgen.artwork.pieces import Box, Pieces, Points, snapped
from layoutgen.spec.kinds import PAPER, Sheet

KERF = 4.0  # mm between boards
BORDER = 5.0  # mm that printers leave white
_LEFT, _BOTTOM = BORDER + marks.RULER_DEPTH + 1, BORDER + marks.RULER_DEPTH + 3.5


def footprint(artwork: Artwork) -> Box:
    """A board with its label, on whole microns so that moving it keeps drills on their grid."""
    box = artwork.outline.joined(artwork.labels.bounds, artwork.guides.bounds)
    left, bottom, right, top = (round(value * 1000, 3) for value in box)
    return Box(
        math.floor(left) / 1000,
        math.floor(bottom) / 1000,
        math.ceil(right) / 1000,
        math.ceil(top) / 1000,
    )


def _room(sheet: Size) -> Size:
    return sheet[0] - _LEFT - BORDER, sheet[1] - _BOTTOM - BORDER


def fits_sheet(size: Size, panel_size: str) -> bool:
    room = _room(Sheet.size(panel_size))
    return fits(size, room) or fits(size[::-1], room)


def arrange(sizes: list[Size], panel_size: str) -> tuple[Size, list[list[Place]]]:
    """The sheet as it is held, and each sheet's places. Boards are turned only to save a sheet."""
    given = Sheet.size(panel_size)
    sheets = [given, given[::-1]] if panel_size in PAPER else [given]
    padded = [(width + KERF, height + KERF) for width, height in sizes]
    tries = [
        (sheet, pack(padded, (_room(sheet)[0] + KERF, _room(sheet)[1] + KERF), turn=turn))
        for turn in (False, True)
        for sheet in sheets
    ]
    return min(((sheet, places) for sheet, places in tries if places), key=lambda one: len(one[1]))


def panel(name: str, sheet: Size, placed: list[tuple[Artwork, Place]], note: str) -> Artwork:
    """One sheet, with its centre at the origin."""
    outline = Box(-sheet[0] / 2, -sheet[1] / 2, sheet[0] / 2, sheet[1] / 2)
    left, bottom = outline.left + _LEFT, outline.bottom + _BOTTOM
    copper, boards, labels, guides, holes = [], [], [], [], []
    for artwork, place in placed:
        turn = np.array([[0, 1], [-1, 0]] if place.turned else [[1, 0], [0, 1]])
        corner = (np.array(footprint(artwork).corners()) @ turn).min(axis=0)
        shift = (np.array([left + place.x, bottom + place.y]) - corner).round(3)

        def moved(points: Points, turn: Points = turn, shift: Points = shift) -> Points:
            return snapped(points @ turn + shift)

        copper.append(shapely.transform(artwork.copper[0], moved))
        boards.append(Pieces(moved(np.array(artwork.outline.corners())), (4,)).bounds)
        labels.append(Pieces(moved(artwork.labels.points), artwork.labels.sizes))
        guides.append(Pieces(moved(artwork.guides.points), artwork.guides.sizes))
        for hole in artwork.holes:
            x, y = moved(np.array(hole[:2])).tolist()
            holes.append(Hole(x, y, hole.diameter))
    frame = marks.frame(
        Box(left - 1, bottom - 1, outline.right - BORDER, outline.top - BORDER), f"{name}: {note}"
    )
    first = placed[0][0]
    return Artwork(
        name,
        first.stack,
        first.material,
        tuple(copper),
        tuple(boards),
        outline,
        tuple(holes),
        Pieces.join(labels),
        Pieces.join(guides),
        frame,
    )
