"""A box, cut along the axis of port 2. Its shapes have the box's x, and its z in place of y."""

from typing import NamedTuple

import shapely

from layoutgen.artwork.artwork import Artwork, Callout
from layoutgen.artwork.enclosure import LEDGE, LID, WALL, Enclosure, WallPort
from layoutgen.artwork.pieces import Box, Shape

FLANGE_THICKNESS = 2.5  # only for the pictures and the solids
_SHOWN = 45.0  # mm of the cavity


class Section(NamedTuple):
    parts: dict[str, Shape]  # "box", "lid", "board", "strip", "insulator", "pin" and "connector"
    callouts: list[Callout]


def pin_stretches(port: WallPort) -> list[tuple[float, float, float]]:
    """Each begins and ends at a distance from the flange's back, and has a diameter."""
    through = port.through
    first = [(0.0, through.pin_step, through.flange.pin)] * bool(through.pin_step)
    return [*first, (through.pin_step, through.reach, through.inner_pin)]


def connector_stretches(port: WallPort) -> list[tuple[float, float, float]]:
    """The same for its square flange, and for its barrel."""
    flange = port.through.flange
    diameter, length = flange.barrel
    return [
        (-FLANGE_THICKNESS, 0.0, flange.side),
        (-FLANGE_THICKNESS - length, -FLANGE_THICKNESS, diameter),
    ]


def section(artwork: Artwork, box: Enclosure) -> Section:
    port, (under, over) = box.ports[1], box.strip
    through, wall, height = port.through, port.at(WALL), box.height
    left = max(wall - _SHOWN, 0.0)

    def on_axis(*stretches: tuple[float, float, float]) -> Shape:
        return shapely.union_all(
            [
                shapely.box(port.at(stop), port.z - size / 2, port.at(start), port.z + size / 2)
                for start, stop, size in stretches
            ]
        )

    bore = on_axis((0, through.bore_step or WALL, through.bore), (0, WALL, through.inner_bore))
    hollow = shapely.box(left, 0, wall, height) | shapely.box(left, height, wall + LEDGE, box.top)
    pin, end = on_axis(*pin_stretches(port)), artwork.landings[1].box.right
    parts = {
        "box": shapely.box(left, box.bottom, port.x, box.top) - hollow - bore,
        "lid": shapely.box(left, height, box.lid.bounds.right, height + LID),
        "board": shapely.box(left, 0, artwork.outline.right, under),
        "strip": shapely.box(left, under, end, over),
        "insulator": bore - pin,
        "pin": pin,
        "connector": on_axis(*connector_stretches(port)),
    }
    has = {"board": artwork.stack.kind.printed, "insulator": through.flange.insulated}
    front, top = Box(*parts["connector"].bounds).right, box.top
    return Section(
        {name: shape for name, shape in parts.items() if has.get(name, True)},
        [
            Callout("floor", (left, box.bottom), (left, 0), 4),
            Callout("cavity", (left, 0), (left, height), 4),
            Callout("lid", (left, height), (left, height + LID), 4),
            Callout("box height", (port.x, box.bottom), (port.x, top), port.x - front - 5),
            Callout("axis", (wall - 20, 0), (wall - 20, port.z), 0.01),
            Callout("ledge", (wall, top), (wall + LEDGE, top), 3),
            Callout("wall", (wall, box.bottom), (port.x, box.bottom), -4),
            Callout("pin", (port.at(through.reach), top), (port.x, top), 10),
        ],
    )
