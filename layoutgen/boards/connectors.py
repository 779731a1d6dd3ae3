"""The table of connectors, and the choice of one that fits the board."""

import math
from collections.abc import Callable
from typing import NamedTuple

from layoutgen.boards import sma_edge, sma_vertical
from layoutgen.boards.brief import Ports
from layoutgen.boards.launch import Launch, Site, plain_end
from layoutgen.errors import SpecError


class Connector(NamedTuple):
    launch: Callable[[Site], Launch]
    part: str | None = None
    thinnest: float = 0.0  # of the board that it sits on, with its copper
    thickest: float = math.inf
    fitting: str = ""  # how to fit it


# In the order in which they are tried, where the user named none.
CONNECTORS = {
    "sma-edge": Connector(
        sma_edge.launch,
        "SMA edge jack, Cinch 142-0701-851",
        sma_edge.SLOT - 0.4,  # what solder can fill
        sma_edge.SLOT,
        "Push each jack on until its flange touches the board, with its tab flat on the pad. "
        "Solder the tab and all four legs, then run a fillet between the flange and the copper on "
        "the back.",
    ),
    "sma-vertical": Connector(
        sma_vertical.launch,
        "SMA vertical jack, Amphenol 132134",
        0.0,
        3.3,  # its pin must come through
        "Put each jack in from the back, and solder its body to the copper there. Solder its pin "
        "and legs on the front, and cut them off just above the solder.",
    ),
    "none": Connector(plain_end),
}


def fitted(ports: Ports, thickness: float) -> tuple[str, list[str]]:
    """The connector for a board of this thickness, and a warning if it is not the usual one."""
    fit = [name for name, one in CONNECTORS.items() if one.thinnest <= thickness <= one.thickest]
    if ports.connector in fit:
        return ports.connector, []
    asked = CONNECTORS[ports.connector]
    least = f"{asked.thinnest:g} to" if asked.thinnest else "up to"
    cause = (
        f"connector = {ports.connector} fits boards of {least} {asked.thickest:g} mm, and this "
        f"one is {thickness:.4g} mm with its copper."
    )
    if ports.stated:
        raise SpecError(f"{cause} Use connector = {' or '.join(fit)}, or a board that fits.")
    instead = "no connectors" if fit[0] == "none" else f"{fit[0]} connectors"
    return fit[0], [f"{cause} The board has {instead}. Set connector = {fit[0]} to accept that."]
