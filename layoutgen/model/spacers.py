"""What a strip's spacers do to the ring. Each is a capacitance, at its place on ideal lines."""

from collections.abc import Sequence

import numpy as np

from layoutgen.circuit.response import PARITIES, Array
from layoutgen.media.stack import Stack
from layoutgen.model.network import exact_network
from layoutgen.shape.arms import Ring
from layoutgen.shape.spacers import Post, picofarads, posts


def turn(ring: Ring, stack: Stack, ghz: Array, z0: float) -> Array | float:
    """The factor on the four one-ports [f, parity] that were solved without spacers."""
    if not (own := stack.spacer and posts(ring, stack)):
        return 1.0
    return turn_by(own, picofarads(stack), ring, stack, ghz, z0)


def turn_by(
    own: Sequence[Post], pf: float, ring: Ring, stack: Stack, ghz: Array, z0: float
) -> Array:
    lines, (x, y) = exact_network(ring, stack, 1.0), np.transpose(PARITIES) > 0
    # The first axis is for the ring with its posts, and without them.
    added = 2e-3 * np.pi * pf * np.multiply.outer([1, 0], ghz)[..., None]

    def along(v: Array, b: Array, name: str) -> tuple[Array, Array]:
        """A voltage v and a current jb, from the start of the arm's path to its end."""
        (length, ohm), arm, gone = lines[name], ring.arms[name], 0.0
        radians = np.pi / 2 * length * ghz[:, None] * (1 if arm.starts_in else 0.5)
        # The mirror plane x = 0 halves the centre branch, and any post on it.
        halved = 0.5 if name == "centre" else 1.0
        stops = [(post.share, 1.0 if post.share else 0.5) for post in own if post.arm == name]
        for share, part in (*stops, (1.0, 0.0)):
            cos, sin = np.cos(radians * (share - gone)), np.sin(radians * (share - gone))
            v, b = v * cos - b * sin * ohm / halved, v * sin * halved / ohm + b * cos
            b, gone = b + halved * part * added * v, share
        return v, b

    v, b = 1.0 * x, 1.0 * ~x
    if "centre" in lines:
        v, b = along(1.0 * y, 1.0 * ~y, "centre")
        v, b = v * x, np.where(x, b, 1.0)
    v, b = along(v, b, "series")
    v_end, b_end = along(1.0 * y, 1.0 * ~y, "end")
    v, b = v * v_end, b * v_end + b_end * v
    if "step" in lines:
        v, b = along(v, b, "step")
    with_posts, without = (v - 1j * z0 * b) / (v + 1j * z0 * b)
    return np.asarray(with_posts / without)
