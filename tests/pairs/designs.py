"""The designs of the study. A new feature joins it as a row or a value of `FACTORS`."""

import math
import random

from pairs.covering import covering
from support import ARTWORK, EXACT, ON_BOARDS, PRINTED

import layoutgen
from layoutgen.connectors import CONNECTORS, WALL_CONNECTORS
from layoutgen.constructions import CONSTRUCTIONS
from layoutgen.loads import LOADS
from layoutgen.spec.layers import stack

NAME = "hybrid-coupler-rev-B"  # A short name would leave most of its line blank.
TWO_LAYERS, FOUR_LAYERS = "JLCPCB-2", "JLC04161H-7628G"
PTFE = "JLCPCB-ZYF255DA-0.76"
SHEETS = ("copper", "brass")
# Each name is a setting, except for `board` and `folded`. None leaves a setting out.
FACTORS = {
    "construction": tuple(CONSTRUCTIONS),
    "board": ("laminate", TWO_LAYERS, FOUR_LAYERS, PTFE, *SHEETS),
    "enclosure": (False, True),
    "connector": tuple(CONNECTORS),
    "load": LOADS,
    "sections": (1, 2),
    "folded": (False, True),
    "solder_mask": (False, True),
    "lid_height": (None, "8mm"),
    "cooling": ("air", "heatsink"),
    "power": (None, "2W"),
    "role": ("splitter", "combiner", "polariser"),
    "max_vswr": (None, 2),
    "port1_connector": (None, "sma-vertical", "coax-141", "n-flange"),
    "output_pitch": (None, True),
    "finish": (None, "enig"),
    "spacers": (None, "none"),
}

CABLES = [name for name, one in CONNECTORS.items() if one.sizes]
_COVERED = ("sandwich", "multilayer", "air")
# No value on the left can be built with one on the right. A test compares this with the refusals.
_RULES = [
    ("construction", ["sandwich"], "board", [FOUR_LAYERS]),
    ("construction", ["multilayer"], "board", [TWO_LAYERS, PTFE]),
    ("construction", ["multilayer"], "connector", ["sma-edge-thin", "sma-clamp", *CABLES]),
    ("construction", ["multilayer"], "port1_connector", CABLES),
    ("construction", _COVERED, "connector", ["ufl"]),
    ("construction", _COVERED, "load", [load for load in LOADS if load != "connector"]),
    ("construction", _COVERED, "solder_mask", [True]),
    ("construction", _COVERED, "lid_height", ["8mm"]),
    ("board", [TWO_LAYERS, FOUR_LAYERS], "connector", ["sma-edge-thin"]),
    ("board", [PTFE], "connector", ["sma-edge"]),
    ("construction", PRINTED, "board", SHEETS),
    ("construction", PRINTED, "spacers", ["none"]),
    ("construction", ["air"], "board", ["laminate", TWO_LAYERS, FOUR_LAYERS, PTFE]),
    ("construction", ["air"], "enclosure", [False]),
    ("construction", ["air"], "folded", [True]),
    ("construction", ["air"], "finish", ["enig"]),
    ("enclosure", [True], "construction", ["sandwich", "multilayer"]),
    ("enclosure", [True], "board", [FOUR_LAYERS]),
    *(("enclosure", [True], name, ON_BOARDS) for name in ("connector", "port1_connector")),
    *(("enclosure", [False], name, WALL_CONNECTORS) for name in ("connector", "port1_connector")),
]
EXCLUDED = {
    frozenset({(first, one), (second, other)})
    for first, ones, second, others in _RULES
    for one in ones
    for other in others
}
_COSTS = {("folded", True): 3}  # Folded rings take the longest to design.


def _allowed(row):
    """A sandwich has connectors at all its ports, or at none."""
    bare = row.get("construction") == "sandwich" and row.get("connector") == "none"
    return not (bare and row.get("port1_connector"))


COVERING = covering(FACTORS, EXCLUDED, _allowed, _COSTS, seed=4)

# A search may end a little elsewhere on another processor. These two rings are pinned, so their
# crowded boards always have their vias and their lettering in the same places.
_CROWDED = {name: values[0] for name, values in FACTORS.items()}
_CROWDED |= {"board": FOUR_LAYERS, "sections": 1, "folded": True, "cooling": "heatsink"}
_PINS = "port_width series_width end_width window_length window_height branch_leg_length"


def _pinned(construction, connector, band, max_size, sizes):
    pins = dict(zip(_PINS.split(), sizes, strict=True)) | {"branch_legs": 1, "max_size": max_size}
    values = {"construction": construction, "connector": connector}
    return _CROWDED | values | {"pinned": pins | _band(*band)}


def _band(mhz, half):
    """The band's own 81 frequencies are the middle ones of the Touchstone files."""
    span = {"f_start": f"{mhz - 2 * half}MHz", "f_stop": f"{mhz + 2 * half}MHz", "points": 161}
    return {"band": f"{mhz - half}-{mhz + half}MHz"} | span


DESIGNS = [
    *COVERING,
    _pinned("multilayer", "none", (365, 7), "141x48mm", (0.426, 0.786, 0.411, 95.87, 40.46, 28)),
    _pinned("microstrip", "sma-edge", (373, 8), "140x48mm", (0.935, 1.6, 0.88, 102.6, 34.32, 42.2)),
]


def label(design):
    """The values of a design, without the features that it lacks."""

    def word(name, value):
        if name in ("load", "sections", "lid_height", "port1_connector", "spacers"):
            return f"{name}={value}"
        return value if isinstance(value, str) else name

    return ",".join(word(name, value) for name, value in design.items() if value)


def settings(design):
    """The same design has the same band, whichever others are in the study."""
    found = {name: value for name, value in design.items() if value is not None}
    board, folded, pins = found.pop("board"), found.pop("folded"), found.pop("pinned", {})
    if board in SHEETS:
        found |= {"metal": board, "centring_tolerance": 0} | ({"branch_legs": 1} if folded else {})
    else:
        found |= _laminate(design) if board == "laminate" else {"stackup": board}
    if design["output_pitch"]:
        found["output_pitch"] = output_pitch(design)
    # Only at a low frequency is it the ring, and not its connectors, that makes a board large.
    low, high = (350, 450) if folded else (400, 1400) if design["enclosure"] else (900, 3500)
    chance = random.Random(label(design))
    mhz = round(math.exp(chance.uniform(math.log(low), math.log(high))))
    found |= _band(mhz, round(mhz * chance.uniform(0.01, 0.03)))
    if folded:
        found["max_size"] = _tight_size(layoutgen.Spec(**found))
    formats = f"{ARTWORK},s4p" + ",step" * design["enclosure"]
    return found | pins | EXACT | {"name": NAME, "formats": formats}


def output_pitch(design):
    """In mm. The plugs on a box need more room."""
    return 60 if design["enclosure"] else 24


def _laminate(design):
    """Its thickness suits the connector."""
    thickness = {"sma-edge": 1.524, "sma-clamp": 0.508}.get(design["connector"], 0.813)
    if design["construction"] == "multilayer":
        thickness = 0.508  # The whole board is three times as thick.
    return {"laminate": "RO4003C", "board_thickness": thickness, "copper": "1oz"}


def _tight_size(spec):
    """No straight ring fits half a quarter wave, and the long side leaves room for mild folds."""
    quarter = stack(spec).wavelength(spec.f0) / 4
    feeds = 45 + 30 * bool(spec.output_pitch)
    return f"{spec.sections * quarter + feeds:.0f}x{quarter / 2 + 45 * spec.enclosure:.0f}mm"
