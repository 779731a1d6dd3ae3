"""The one table of connectors. A new connector is a module in `boards/connectors` and a row here.

The modules are named, not imported: the settings need this table, and no numerical library. Each
has a function `launch`, which draws what the connector needs on a given `Site`, and a function
`body`, which gives the connector's own metal for a full-wave simulation.
"""

import math
from typing import NamedTuple

_OPEN = ("sandwich", "microstrip")  # the constructions whose strip can be reached
CONNECTOR_OHM = 50.0  # of them all
BORE_OVER_PIN, _BORE_OVER_PIN_IN_AIR = 3.228, 2.302  # for 50 ohms; the first is in PTFE
WEB = 0.9  # mm of metal that stay between a bore in a wall and the lid or the floor
PEAK_VOLTS_PER_MM = 424.0  # across air: 300 V rms. docs/methods/heat.md gives the source.


class Rating(NamedTuple):
    """What a connector takes into a matched load. docs/reference/boards.md gives the sources."""

    watts: float  # at 1 GHz
    peak_volts: float
    source: str  # a whole sentence
    most_watts: float = math.inf  # at any frequency

    def watts_at(self, ghz: float) -> float:
        """The skin effect lowers it as the root of the frequency."""
        return min(self.watts / math.sqrt(ghz), self.most_watts)

    def limit(self, ghz: float, ohm: float) -> float:
        """The most that it takes, by its heat and by its voltage."""
        return min(self.watts_at(ghz), self.peak_volts**2 / (2 * ohm))


class Cable(NamedTuple):
    """A semi-rigid cable that lies on the board, with its inner conductor bent down. In mm."""

    outer: float  # the three diameters
    dielectric: float
    inner: float

    @property
    def gap(self) -> float:
        """Between its conductors. The landing keeps this gap, so it stands the same voltage."""
        return round((self.dielectric - self.inner) / 2, 2)

    @property
    def landing(self) -> float:
        """From the board's edge to the end of the outer conductor."""
        return max(7.0, round(2 * self.outer))

    @property
    def bends(self) -> tuple[float, float, float]:
        """From the end of the outer conductor to the two bends of 45°, and to the tip."""
        first = round(0.6 * self.gap, 1)
        second = round(first + (self.outer - self.inner) / 2, 1)
        return first, second, round(second + max(1.2, 2 * self.inner), 1)


class WallFlange(NamedTuple):
    """A jack that four screws hold on the outside of a box's wall. In mm."""

    side: float  # of its square flange
    hole_pitch: float
    thread: float  # of its screws
    pin: float  # the diameter of the contact that leaves its flat back
    barrel: tuple[float, float]  # the diameter and the length of its front
    nut: float  # the room that a plug needs
    tallest_box: float  # the greatest ground spacing that is chosen for it
    insulated: bool = False  # its PTFE goes on through the wall. Any other pin has air around it.

    @property
    def bore_over_pin(self) -> float:
        return BORE_OVER_PIN if self.insulated else _BORE_OVER_PIN_IN_AIR

    @property
    def thinnest_pin(self) -> float:
        """As a share of its own. A pin in air may step down within the wall, with its bore."""
        return 1.0 if self.insulated else 0.4

    @property
    def lowest_box(self) -> float:
        """The least ground spacing that has room for its bore."""
        return self.pin * self.thinnest_pin * self.bore_over_pin + 2 * WEB


class Connector(NamedTuple):
    module: str
    part: str | None = None
    thinnest: float = 0.0  # mm, of the board that it sits on, with its copper
    thickest: float = math.inf
    highest_ghz: float = math.inf  # up to which its launch was simulated, and is of any use
    constructions: tuple[str, ...] = (*_OPEN, "multilayer")  # that it has a launch for
    fitting: str = ""  # how to fit it
    at_home: str = ""  # what differs on a board whose holes are not plated
    rating: Rating | None = None
    on_request: bool = False  # it is never chosen for the user
    sizes: tuple[Cable, ...] = ()  # what its module's functions take, if it serves several rows
    flange: WallFlange | None = None  # if it sits on the wall of a box


_WORKING_VOLTS = 707.0  # at its peak: 500 V rms
_SMA = Rating(
    100.0,
    1.4 * PEAK_VOLTS_PER_MM,
    "No maker's figure is known for this SMA. Others quote 100 to 500 W at UHF.",
    most_watts=100.0,
)


def _cable(name: str, cable: Cable, highest_ghz: float, watts: float) -> Connector:
    first, second, tip = cable.bends
    bare = tip + (math.sqrt(2) - 1) * (second - first)
    return Connector(
        "cable",
        f"semi-rigid cable {name}, {cable.outer:g} mm thick",
        highest_ghz=highest_ghz,
        constructions=_OPEN,
        fitting=f"Strip {bare:.1f} mm of both the outer conductor and the dielectric from each "
        f"{name} cable. Bend the inner conductor down by 45 degrees at {first:g} mm from the cut, "
        f"and level again so that its last {tip - second:.1f} mm lie on the pad. Lay the cable on "
        f"the ground landing, with its cut at the landing's inner end, {cable.landing:g} mm from "
        "the board's edge. Solder the outer conductor along both sides. Then solder the inner "
        "one, with a fillet under its slope. Keep the solder out of the vias, and clamp the cable "
        "near the board.",
        at_home=_WIRES,
        rating=Rating(
            watts,
            cable.gap * PEAK_VOLTS_PER_MM,
            "A cable's rating is the usual one for copper and solid PTFE, in free air at 25 C.",
        ),
        on_request=True,
        sizes=(cable,),
    )


def _on_wall(part: str, flange: WallFlange, highest_ghz: float, rating: Rating) -> Connector:
    return Connector(
        "wall",
        f"{part} with a {flange.side:g} mm square flange",
        highest_ghz=highest_ghz,
        constructions=("microstrip", "air"),
        rating=rating,
        flange=flange,
    )


_WIRES = (
    "If you etch the board yourself, leave the back as solid copper. Solder a wire through each "
    "small hole at the ports, and file it flush on the back. They are the ports' only ground."
)
_UNDRILLED = (
    "If you etch the board yourself, leave the back as solid copper. You need not drill the small "
    "holes beside the connectors' legs. The upper legs overhang their pads, which are short on "
    "purpose."
)

CONNECTORS = {
    "sma-edge": Connector(
        "sma_edge",
        "SMA edge jack, Cinch 142-0701-851",
        thinnest=1.33,  # solder can fill 0.4 mm of the slot
        thickest=1.73,
        highest_ghz=8,
        fitting="Push each connector on until its flange touches the board, with its tab flat on "
        "the pad. Solder the tab and all four legs. Then run a fillet of solder between the flange "
        "and the copper on the back.",
        at_home=_UNDRILLED,
        rating=_SMA,
    ),
    "sma-edge-thin": Connector(
        "sma_edge_thin",
        "SMA edge jack for 0.8 mm boards, Cinch 142-0701-881",
        thinnest=0.7,
        thickest=0.94,
        highest_ghz=8,
        constructions=_OPEN,
        fitting="Push each connector on until its flange touches the board. Solder its contact to "
        "the pad, with little solder, and solder all four legs. Then run a fillet of solder "
        "between the flange and the copper on the back.",
        at_home=_UNDRILLED,
        rating=_SMA,
    ),
    "sma-clamp": Connector(
        "sma_clamp",
        "SMA end launch, Southwest Microwave 292-04A-12",
        thickest=1.65,
        highest_ghz=26,
        constructions=_OPEN,
        fitting="Slide each connector on until its block touches the board, with its pin in the "
        "middle of the pad. Tighten its two screws evenly. It needs no solder.",
        at_home="If you etch the board yourself, leave the back as solid copper.",
        rating=_SMA,
    ),
    "sma-vertical": Connector(
        "sma_vertical",
        "SMA vertical jack, Amphenol 132134",
        thickest=3.3,  # its pin must come through
        highest_ghz=6,
        fitting="Put each connector in from the back, and solder its body to the copper there. "
        "Solder its pin and legs on the front, and cut them off just above the solder.",
        at_home="If you etch the board yourself, leave the back as solid copper, but cut away a "
        "circle of 4.2 mm around each connector's centre pin. Otherwise the port is shorted.",
        rating=_SMA,
    ),
    "coax-086": _cable("RG-405", Cable(2.20, 1.68, 0.51), 4, 160),
    "coax-141": _cable("RG-402", Cable(3.58, 3.02, 0.91), 3, 410),
    "coax-250": _cable("RG-401", Cable(6.35, 5.31, 1.63), 2, 910),
    "ufl": Connector(
        "ufl",
        "U.FL receptacle, Hirose U.FL-R-SMT-1",
        highest_ghz=6,
        constructions=("microstrip",),
        fitting="Reflow each U.FL receptacle, or solder its three pads by hand. Its signal contact "
        "faces the ring.",
        at_home=_WIRES,
        rating=Rating(2.0, 85.0, "No maker's figure is known, so this is a cautious one.", 2.0),
        on_request=True,
    ),
    "sma-flange": _on_wall(
        "SMA jack", WallFlange(12.7, 8.64, 2.5, 1.27, (6.35, 8), 14, 10, insulated=True), 6, _SMA
    ),
    "n-flange": _on_wall(
        "N jack",
        WallFlange(25.4, 18.2, 3, 3.04, (15.9, 16), 27, 16),
        4,
        Rating(
            707.0,
            _WORKING_VOLTS,
            "An N connector is usually quoted at 500 W at 2 GHz. No maker's figure was checked.",
            most_watts=1500.0,
        ),
    ),
    "din-flange": _on_wall(
        "7/16 jack",
        WallFlange(32.0, 24.7, 3, 7.0, (29, 19), 40, 20),
        3,
        Rating(3000.0, _WORKING_VOLTS, "Amphenol rates 7/16 connectors at 3 kW at 1 GHz and 25 C."),
    ),
    "none": Connector("plain_end"),
}
WALL_CONNECTORS = {name: one.flange for name, one in CONNECTORS.items() if one.flange}
