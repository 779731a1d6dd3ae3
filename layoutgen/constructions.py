"""The one table of constructions. A new one is a module in `boards/constructions` and a row here.

A row says what the other modules need to know, so that they need not test its name.
"""

from typing import NamedTuple


class Construction(NamedTuple):
    title: str
    connector: str | None  # the usual one, or None if it follows the power
    usual_finish: str = ""  # for the order note
    ties: str = ""  # what joins its two planes
    open: bool = False  # it has only the plane under the strip
    clamped: bool = False  # it is two boards, which screws hold together
    buried: bool = False  # the strip is an inner layer of one board
    printed: bool = True  # else the strip is cut from sheet metal, and hangs in a box

    @property
    def noun(self) -> str:
        """For what carries the ring."""
        return "board" if self.printed else "strip"

    @property
    def whole(self) -> str:
        """For what has a size and a height."""
        return "board" if self.printed else "box"


CONSTRUCTIONS = {
    "sandwich": Construction(
        "stripline between two clamped boards",
        "none",
        "flat and without nickel (OSP or immersion silver), not HASL",
        ties="screws",
        clamped=True,
    ),
    "multilayer": Construction(
        "stripline inside a four-layer board",
        "sma-edge",
        "any, as the lines are buried",
        ties="vias",
        buried=True,
    ),
    "microstrip": Construction(
        "microstrip",
        "sma-edge",
        "OSP or immersion silver, as the lines are bare. ENIG's nickel adds loss, and HASL's "
        "solder is uneven",
        open=True,
    ),
    "air": Construction(
        "stripline of sheet metal in air, in a milled box", None, ties="walls", printed=False
    ),
}
