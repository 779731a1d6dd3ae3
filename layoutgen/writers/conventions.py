"""How the files in a Gerber zip are named, and the unit of its drill files."""

from typing import NamedTuple

from layoutgen.media.stackups import AISLER, BoardHouse


class Side(NamedTuple):
    copper: str
    mask: str
    legend: str
    paste: str


class Convention(NamedTuple):
    """The endings of the files' names."""

    top: Side
    bottom: Side
    inner: str  # with a place for the inner layer's number
    plated: str
    unplated: str
    outline: str
    outline_if_plated: str
    inch_drills: bool = False


_USUAL = Convention(
    Side(".gtl", ".gts", ".gto", ".gtp"),
    Side(".gbl", ".gbs", ".gbo", ".gbp"),
    "-In{0}_Cu.g{0}",
    "-PTH.drl",
    "-NPTH.drl",
    ".gko",
    # Beside two drill files gerbonara takes the set for KiCad's, whose outline is not a .gko.
    ".gm1",
)
# From community.aisler.net/t/naming-convention-for-traditional-gerber-files/99
_AISLER = Convention(
    Side(".toplayer.ger", ".topsoldermask.ger", ".topsilkscreen.ger", ".toppaste.ger"),
    Side(".bottomlayer.ger", ".bottomsoldermask.ger", ".bottomsilkscreen.ger", ".bottompaste.ger"),
    ".internalplane{0}.ger",
    plated=".drills_pth.xln",
    unplated=".holes_npth.xln",
    outline=".boardoutline.ger",
    outline_if_plated=".boardoutline.ger",
    inch_drills=True,
)


def convention(board_house: BoardHouse | None) -> Convention:
    """The board house's own, if it documents one."""
    return _AISLER if board_house == AISLER else _USUAL
