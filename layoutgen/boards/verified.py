"""The launches that were simulated in openEMS, and what they reach. tests/fullwave makes these."""

import math
from typing import NamedTuple

from layoutgen.boards.brief import Brief


class Checked(NamedTuple):
    construction: str
    connector: str
    layers: tuple[float, ...]  # thickness and er of the base, then of the cover
    port_width: float
    to_3_ghz: int  # the least return loss, in dB
    to_6_ghz: int


CHECKED: tuple[Checked, ...] = ()


def note(brief: Brief, connector: str, port_width: float, screw: float = 2.2) -> str | None:
    """How far this board's launch can be trusted."""
    if connector == "none":
        return None
    stack = brief.stack
    sizes = (*stack.base[:2], *(stack.cover or ())[:2], port_width)
    coarsest = max(brief.process.track, brief.process.gap)
    usual = brief.ports.z0 == 50 and screw == 2.2 and coarsest <= 0.3
    usual &= not stack.bond or stack.bond.thickness <= 0.04
    usual &= brief.fixings.holes or stack.construction != "sandwich"
    for one in CHECKED:
        if usual and one[:2] == (stack.construction, connector) and _alike(sizes, one):
            reached = (
                f"simulated on this board: {one.to_3_ghz} dB of return loss up to 3 GHz, and "
                f"{one.to_6_ghz} dB up to 6 GHz"
            )
            return reached + "; unverified above that" * (brief.highest > 6)
    return "unverified: scaled from a launch that was simulated on another board"


def _alike(sizes: tuple[float, ...], one: Checked) -> bool:
    pairs = zip(sizes, (*one.layers, one.port_width), strict=True)
    return all(math.isclose(a, b, rel_tol=0.035) for a, b in pairs)
