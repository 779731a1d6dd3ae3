"""Screw holes, which clamp the two boards and tie their planes together, and two dowel holes."""

import math
from dataclasses import dataclass
from itertools import pairwise

import shapely

from layoutgen.artwork.pcb import Hole
from layoutgen.boards.feeds import Feed
from layoutgen.ring.dimensions import Dimensions
from layoutgen.spec.settings import Spec

CLEARANCE = 1.5  # ground spacings from a line to the edge of a hole
_CLAMPING = 30.0  # mm; boards bow between screws further apart than this


@dataclass(frozen=True)
class Screws:
    diameter: float
    pitch: float  # the most that is wanted
    reach: float  # from a line to a hole's centre

    @property
    def head(self) -> float:
        """The room that one takes."""
        return 2 * self.diameter


def screws(spec: Spec, wavelength: float) -> Screws:
    pitch = spec.screw_pitch or max(1.0, min(int(wavelength / 8 * 10) / 10, _CLAMPING))
    diameter = spec.screw_hole or (3.2 if pitch >= 6.4 else 2.2)  # clear M3 and M2
    # The extra hundredth covers rounding to the drill file's micron.
    return Screws(diameter, pitch, CLEARANCE * spec.ground_spacing + diameter / 2 + 0.01)


def screw_holes(
    screw: Screws,
    dims: Dimensions,
    feed: Feed,
    copper: shapely.Polygon,
    top: float,
    wavelength: float,
) -> tuple[list[Hole], list[str]]:
    """A fence round the ring, and posts inside it where there is room. Also returns warnings.

    `top` is the board's upper edge. Positions are found for the top right quarter and mirrored.
    """
    edge, row = feed.x - screw.diameter, copper.bounds[3] + screw.reach

    def spread(half: float) -> list[float]:
        """The non-negative places of a row from -half to half."""
        gaps = min(math.ceil(2 * half / screw.pitch), int(2 * half / screw.head))
        return (
            [half * n / gaps for n in range(gaps % 2, gaps + 1, 2)]
            if gaps > 0
            else [0.0] * (half >= 0)
        )

    fence = spread(edge) if row + screw.diameter <= top + 1e-9 else []
    # Between the feeds: beside the end branch, or at the edge, where fanned-out feeds leave room.
    half, beside = dims.port_width / 2, min(dims.end_x + screw.reach, edge)
    x, y = (edge, feed.y) if feed.y > dims.feed_y else (beside, dims.feed_y)
    side = [(x, at) for at in spread(y - half - screw.reach)]
    low = min(dims.window_height, dims.centre_height or math.inf) / 2
    middle = (dims.centre_width / 2 + dims.end_x - dims.end_width) / 2
    posts = [(middle, at) for at in spread(low - screw.reach)]
    posts += [(0.0, dims.feed_y + dims.series_width / 2 + screw.reach)] * (feed.y > dims.feed_y)

    places = [(at, row) for at in fence]
    if extra := side + posts:
        distances = shapely.distance(copper, shapely.points(extra)).tolist()
        for place, distance in zip(extra, distances, strict=True):
            fits = distance > screw.reach - 0.005 and place[1] + screw.diameter <= top
            if fits and all(math.dist(place, other) > screw.head - 1e-6 for other in places):
                places.append(place)
    mirrored = {
        (round(a * x, 3) + 0.0, round(b * y, 3) + 0.0)
        for x, y in places
        for a in (1, -1)
        for b in (1, -1)
    }
    holes = [Hole(x, y, screw.diameter) for x, y in sorted(mirrored)]

    if not fence:
        return holes, [
            "margin leaves no room for the rows of screws, so the plate mode is not stopped. "
            f"Make margin at least {screw.reach + screw.diameter + 0.005:.2f} mm, or set holes = "
            "false."
        ]
    along = _widest([-at for at in fence] + fence)
    across = _widest([s * y for x, y in places if (x, y) in side for s in (1, -1)] + [-row, row])
    if along > wavelength / 4:
        return holes, [
            f"the screws are {along:.3g} mm apart, and stopping the plate mode takes a quarter "
            f"wave ({wavelength / 4:.3g} mm) or less. Lower screw_pitch or screw_hole, or wrap "
            "the board's edges in copper foil."
        ]
    if across - screw.diameter > wavelength / 2:
        return holes, [
            f"where the feeds pass, the screws leave a gap of {across - screw.diameter:.3g} mm, "
            f"over half a wave ({wavelength / 2:.3g} mm), so the plate mode can pass too. Join "
            "both planes with the connectors' flanges, or use thinner boards."
        ]
    return holes, []


def _widest(places: list[float]) -> float:
    return max(b - a for a, b in pairwise(sorted(places)))
