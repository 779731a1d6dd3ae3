"""Rectangles on as few sheets as a good heuristic finds (maximal rectangles, tallest first)."""

from typing import NamedTuple

from layoutgen.geometry.pieces import Box

Size = tuple[float, float]
_OPEN_SHEETS = 24  # how many of the latest sheets are tried; this keeps a huge sweep linear


class Place(NamedTuple):
    item: int
    x: float  # of the lower left corner
    y: float
    turned: bool


def fits(size: Size, room: Size) -> bool:
    return size[0] <= room[0] + 1e-9 and size[1] <= room[1] + 1e-9


def pack(sizes: list[Size], room: Size, turn: bool | None) -> list[list[Place]] | None:
    """Each sheet's places; None if something does not fit.

    `turn` is None to keep every item upright; otherwise it says which way is tried first.
    """
    sheets: list[tuple[list[Box], list[Place]]] = []
    ways = [False] if turn is None else [turn, not turn]
    for item in sorted(
        range(len(sizes)), key=lambda n: (-sizes[n][not turn], -sizes[n][bool(turn)], n)
    ):
        fresh: tuple[list[Box], list[Place]] = [Box(0, 0, *room)], []
        for sheet in (*sheets[-_OPEN_SHEETS:], fresh):
            if _put(item, sizes[item], ways, *sheet):
                sheets += [fresh] * (sheet is fresh)
                break
        else:
            return None
    return [places for _, places in sheets]


def _put(item: int, size: Size, ways: list[bool], free: list[Box], places: list[Place]) -> bool:
    for turned in ways:
        width, height = size[::-1] if turned else size
        spots = [
            (box.bottom, box.left) for box in free if fits((width, height), (box.width, box.height))
        ]
        if spots:
            y, x = min(spots)
            places.append(Place(item, x, y, turned))
            free[:] = _without(free, Box(x, y, x + width, y + height))
            return True
    return False


def _without(free: list[Box], used: Box) -> list[Box]:
    parts: dict[Box, None] = {}
    for box in free:
        if (
            used.left >= box.right
            or used.right <= box.left
            or used.bottom >= box.top
            or used.top <= box.bottom
        ):
            parts[box] = None
            continue
        sides = (
            box._replace(right=used.left),
            box._replace(left=used.right),
            box._replace(top=used.bottom),
            box._replace(bottom=used.top),
        )
        parts |= {side: None for side in sides if side.width > 0 and side.height > 0}
    return [
        box
        for box in parts
        if not any(other != box and other.joined(box) == other for other in parts)
    ]
