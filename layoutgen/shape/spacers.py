"""Where PTFE posts hold a strip in air. They keep both of the ring's mirror symmetries."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from layoutgen.media.sheet_metal import PTFE_ER
from layoutgen.media.stack import C0, ETA0, Stack
from layoutgen.shape.arms import Ring

_TO_WALL = 2.0  # ground spacings: about how long a usual feed is


class Post(NamedTuple):
    """One in the top right quarter, under an arm's centre line."""

    arm: str
    share: float  # of the way along the arm's path. At 0, it lies on a mirror plane.
    at: complex


def picofarads(stack: Stack, area: float | None = None) -> float:
    """What a post adds, from the strip to both planes. It is round, unless its `area` is given."""
    area = math.pi / 4 * stack.spacer**2 if area is None else area
    return 1000 / (ETA0 * C0) * (PTFE_ER - 1) * area * 2 / stack.base.thickness


def _distances(path: ArrayLike) -> np.ndarray:
    return np.asarray(np.r_[0, np.cumsum(abs(np.diff(path)))])


def point_along(path: ArrayLike, distance: float) -> complex:
    return complex(np.interp(distance, _distances(path), np.asarray(path)))


def posts(ring: Ring, stack: Stack) -> list[Post]:
    """None, if the ring is small enough to hang on its pins."""
    lengths = {name: float(_distances(arm.path)[-1]) for name, arm in ring.arms.items()}
    feed = _TO_WALL * stack.spacing
    if not stack.spacer or 2 * max(ring.port.real + feed, lengths["end"]) <= stack.span:
        return []
    shares: dict[str, list[float]] = {}
    for name, length in lengths.items():
        if name == "step":  # it runs from a corner towards the wall
            parts = math.ceil((length + feed) / stack.span)
            shares[name] = [n / parts for n in range(1, parts)]
        else:  # the others go on beyond a mirror plane
            parts = math.ceil(2 * length / stack.span)
            parts += parts % 2 if name == "series" and "centre" in ring.arms else 0
            shares[name] = [1 - 2 * n / parts for n in range(name != "series", parts // 2 + 1)]
    found = []
    for name, own in shares.items():
        path = ring.arms[name].path
        found += [Post(name, one, point_along(path, one * lengths[name])) for one in own]
    return sorted(found, key=lambda post: post[:2])


def on_feed(ring: Ring, stack: Stack, length: float) -> tuple[float, ...]:
    """How far from the ring's reference plane more posts stand, under a feed of this length."""
    if not stack.spacer:
        return ()
    held = [post.at.real for post in posts(ring, stack)]
    if not held and 2 * (ring.port.real + length) <= stack.span:
        return ()
    first = max(held) - ring.port.real if held else stack.spacer
    parts = math.ceil((length - first) / stack.span)
    more = (first + (length - first) * n / parts for n in range(1 if held else 0, parts))
    return tuple(round(max(one, stack.spacer), 3) for one in more)
