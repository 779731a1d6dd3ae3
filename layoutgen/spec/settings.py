"""Every setting, declared once. Options, TOML keys and table columns are derived from here."""

import inspect
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from types import MappingProxyType
from typing import Any

from layoutgen.connectors import CONNECTORS
from layoutgen.constructions import CONSTRUCTIONS
from layoutgen.errors import ReadingWarning, Remedy, SpecError
from layoutgen.formats import USUAL_FORMATS
from layoutgen.loads import CHIPS, LOADS
from layoutgen.media.finishes import FINISHES
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.metals import METALS
from layoutgen.media.stackups import ALL_STACKUPS, BOARD_HOUSES
from layoutgen.spec import band_names, kinds
from layoutgen.spec.kinds import Choice, Kind, suggestion, word
from layoutgen.spec.ranges import Band, Tolerance, in_usual_unit, share
from layoutgen.spec.relations import FOLD_COUNTS, FOLD_SIZES, STEP_SIZES, fill, overridden
from layoutgen.spec.split import Split
from layoutgen.spec.units import FOIL, FREQUENCY, IMPEDANCE, LENGTH, POWER, Number, Power, plain
from layoutgen.spec.vswr import Vswr

# What tuning and the search may change, and every dimension that a spec may pin.
RING_SIZES = ("series_width", "end_width", "centre_width", "window_length", "window_height")
PINS = ("port_width", *RING_SIZES, "centre_height", *STEP_SIZES, *FOLD_SIZES, *FOLD_COUNTS)


def ring_sizes(sections: int) -> tuple[str, ...]:
    """A single loop has no centre branch."""
    return tuple(name for name in RING_SIZES if sections == 2 or name != "centre_width")


def pins_ring(settings: Mapping[str, Any]) -> bool:
    """Whether these settings pin all the sizes of the ring itself, as a stored spec does."""
    return all(name in settings for name in ring_sizes(settings.get("sections", 2)))


# The defaults that differ for a strip in air.
_IN_AIR = {"ground_spacing": "a stock size for the band", "copper": "a stock sheet"}
_IN_AIR |= dict.fromkeys(("min_width", "min_gap"), "the sheet's thickness")


@dataclass
class Setting:
    group: str
    kind: Kind
    default: Any  # None where it is derived from other settings
    help: str
    name: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        SETTINGS[name] = self

    def __get__(self, spec: object, owner: type) -> Any:
        return self.default

    @property
    def described(self) -> str:
        """Its help, with its default."""
        default, kind = self.default, self.kind
        if isinstance(kind, Number) and kind.unit == "mm" and 0 < (default or 0) < 1e-3:
            default = f"{default * 1e6:g}nm"
        elif isinstance(kind, Number) and default is not None:
            default = plain(default) + (kind.unit if default else "")
        elif isinstance(default, bool):
            default = "yes" if default else "no"
        elif isinstance(default, tuple):
            default = "all of " + ",".join(default)
        if self.name in _IN_AIR:
            default = f"{default}; in air, {_IN_AIR[self.name]}"
        return self.help + ("" if default is None else f" [{default}]")

    @property
    def choices(self) -> tuple[str, ...]:
        """Its values, if it has only a few."""
        if isinstance(self.kind, kinds.Switch):
            return "yes", "no"
        if isinstance(self.kind, kinds.Sections):
            return "1", "2", kinds.AUTO
        return self.kind.choices if isinstance(self.kind, Choice) else ()

    def parse(self, value: object) -> Any:
        """The value as it is used inside. One that may be misread gets a `ReadingWarning`."""
        found = self.read(value)
        if doubt := self.doubt(value):
            warnings.warn(doubt, ReadingWarning, stacklevel=2)
        return found

    def read(self, value: object) -> Any:
        """The same without the warning."""
        try:
            return self.kind.parse(value)
        except ValueError as error:
            named = self.name in ("band", "f0") and band_names.frequencies(self.name, value)
            raise SpecError(
                f"{self.name} = {quoted(value)} {named or error}.", setting=self.name
            ) from None

    def doubt(self, value: object) -> str:
        """Sentences on how a value that can be read may be misread, or nothing."""
        why = self.kind.doubt(value) if isinstance(self.kind, Number) else ""
        return why and f"{self.name} = {quoted(value)} {why}."


SETTINGS: dict[str, Setting] = {}


def quoted(value: object) -> str:
    """A user's value as an error message shows it: short, and on one line."""
    text = "a huge number" if isinstance(value, int) and abs(value) > 1e60 else str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return text if text.isprintable() and text.strip() == text != "" else repr(text)


def _in(group: str) -> Any:
    return lambda kind, default, help: Setting(group, kind, default, help)


def _length(low: float, high: float, example: str) -> Number:
    return Number(low, high, example, LENGTH, "mm")


_circuit, _stack, _size, _board, _mask, _output = map(
    _in, ("Circuit", "Stack-up", "Dimensions", "Board", "Mask and film", "Output")
)
_band, _tolerance, _power = map(_in, ("Band", "Tolerances", "Power"))
_FREQUENCY = Number(0.01, 300, "2.45GHz or 915MHz", FREQUENCY, "GHz")
_BAND_EDGE = Number(0.001, 1000, "2.45GHz or 915MHz", FREQUENCY, "GHz")
_LINE = Choice(("inner", "centre", "outer"))
_WIDTH, _SPAN = _length(0.001, 1000, "0.8mm or 31mil"), _length(0.001, 20000, "20mm")
_RULE, _DRILL = _length(0, 50, "0.1mm or 4mil"), _length(0.2, 20, "3.2mm")
_PIN = _length(0.5, 10, "3.04mm")
_LEGS = Number(1, 12, "2", whole=True)
_STRETCH = Number(0.9, 1.1, "1.002")
_ER, _LOSS = Number(1, 200, "3.55"), Number(0, 0.2, "0.0027")
_BOARD = _length(0.005, 100, "1.524mm or 60mil")
_DECIBELS, _DEGREES = {"db": Decimal(1)}, dict.fromkeys(("deg", "degree", "°"), Decimal(1))
_MATCH = Number(3, 60, "20dB", _DECIBELS, "dB")
_LAMINATE, _STACKUP = (
    Choice(tuple(table), {alias: name for name, one in table.items() for alias in one.aliases})
    for table in (LAMINATES, ALL_STACKUPS)
)
_KELVIN = dict.fromkeys(("k", "kelvin", "c", "°c", "degc"), Decimal(1))
_CONDUCTIVITY = dict.fromkeys(("w/m/k", "w/mk", "w/(m k)", "w/m·k", "w/(m·k)"), Decimal(1))
_SIEMENS = {"s/m": Decimal(1), "ms/m": Decimal(10**6)}  # no metal is measured in millisiemens
_INTERFACE = dict.fromkeys(("kcm2/w", "k cm2/w", "k·cm2/w"), Decimal(1))
# A spreadsheet or a spec file may hold a size as a number, without its leading zero.
_LOAD = Choice(LOADS, {f"{int(size)}{end}": size for size in CHIPS for end in ("", ".0")})
_CABLES = {"RG-405": "coax-086", "RG-402": "coax-141", "RG-401": "coax-250"}
_JACKS = {"N": "n-flange", "7/16": "din-flange", "7/16 DIN": "din-flange"}
_CONNECTOR = Choice(tuple(CONNECTORS), _CABLES | _JACKS)
_YES_OR_NO = {word: "yes" if on else "no" for word, on in kinds.Switch.WORDS.items()}


class Spec:
    """What to build: an immutable, checked set of settings, given as keywords.

    Values may carry units. Attributes give them back in mm, GHz and ohms, with defaults filled
    in; those that are solved or derived later are None. Bad settings raise `SpecError`.

    >>> spec = Spec(f0="2450 MHz", laminate="RO4003C", board_thickness="60mil", copper="1oz")
    >>> spec.f0, spec.er, spec.ground_spacing
    (2.45, 3.55, 3.083)
    """

    f0: float = _circuit(_FREQUENCY, 1.0, "the centre frequency, if you give no band")
    z0: float = _circuit(
        Number(1, 500, "50 or 75ohm", IMPEDANCE, "ohm"), 50.0, "the impedance of the ports"
    )
    m1: float = _circuit(
        Number(0.001, 100, "1.05"),
        1.0,
        "length of the series lines, in quarter waves; found for a band",
    )
    branch_ratio: float | None = _circuit(
        Number(0.01, 100, "1.7"),
        None,
        "1 (the default) gives the paper's ring, and 1.7071 a wide-band one",
    )
    m3: float | None = _circuit(
        Number(0.001, 100, "1.2"),
        None,
        "length of the centre branch in quarter waves, in place of branch_ratio",
    )
    root: str = _circuit(
        Choice(("high-z", "low-z")), "high-z", "which of the circuit's two solutions is used"
    )
    sections: int = _circuit(
        kinds.Sections(),
        2,
        "2, or 1 for a smaller ring with a narrower band; auto takes the better",
    )
    split: float = _circuit(
        Split(-10, 10, "3dB or 70:30", _DECIBELS, "dB"),
        0.0,
        "how much stronger port 2 is than port 3, in dB or as shares such as 70:30",
    )

    role: str = _circuit(
        Choice(
            ("splitter", "combiner", "polariser"), {"polarizer": "polariser", "divider": "splitter"}
        ),
        "splitter",
        "what the ring is for, which sets its legend and the figures that are stated",
    )

    band: tuple[float, float] | None = _band(
        Band(), None, "the band to design for, such as 2.4-2.5GHz, or 30% around f0"
    )
    min_return_loss: float = _band(_MATCH, 20.0, "the least return loss that is allowed")
    min_isolation: float = _band(_MATCH, 20.0, "the least isolation of port 4 that is allowed")
    max_imbalance: float = _band(
        Number(0.01, 6, "0.5dB", _DECIBELS, "dB"),
        0.5,
        "the most by which the outputs' ratio may differ from split",
    )
    max_phase_error: float = _band(
        Number(0.05, 45, "5deg", _DEGREES, "deg"),
        5.0,
        "the most by which the outputs may be off 90 degrees",
    )
    feed_step: str = _band(
        Choice(("auto", "yes", "no"), _YES_OR_NO),
        "auto",
        "add a wider stretch to each feed, so that the ring's lines can be wider",
    )

    construction: str = _stack(
        Choice(tuple(CONSTRUCTIONS)),
        "sandwich",
        "two clamped boards, one bonded PCB, one open board, or sheet metal in a box",
    )
    stackup: str | None = _stack(
        _STACKUP, None, "a board house's stock board, in place of a laminate"
    )
    board_house: str | None = _stack(
        Choice(BOARD_HOUSES), None, "choose offers only what it sells, and build checks that"
    )
    laminate: str | None = _stack(_LAMINATE, None, "the board's material, such as FR-4 or RO4003C")
    er: float = _stack(
        _ER, 2.6, "relative permittivity at f0 of the base, the board under the strip"
    )
    loss_tangent: float = _stack(_LOSS, 0.0, "loss tangent of the base")
    ground_spacing: float = _stack(
        _length(0.01, 200, "3.2mm"), 8.0, "distance between the two ground planes"
    )
    board_thickness: float | None = _stack(
        _BOARD, None, "thickness of one board, without its copper"
    )
    copper: float = _stack(
        Number(0, 3, "35um or 1oz", FOIL, "mm"),
        0.0175,
        "thickness of the copper, such as 35um or 1oz, or of the sheet in air",
    )
    metal: str = _stack(
        Choice(
            tuple(METALS),
            {
                "aluminum": "aluminium",
                "Cu": "copper",
                "Au": "gold",
                "Ag": "silver",
                "Al": "aluminium",
            },
        ),
        "copper",
        "what the lines and a board's planes are made of; copper gives its thickness",
    )
    conductivity: float = _stack(
        Number(1e5, 1e10, "4.1e7, in S/m", _SIEMENS, "S/m"),
        None,
        "of that metal, in S/m [the metal's]",
    )
    cover_thickness: float | None = _stack(
        _BOARD, None, "thickness of the cover, the board on the strip [as the base]"
    )
    cover_er: float | None = _stack(_ER, None, "relative permittivity of the cover [as the base]")
    cover_loss_tangent: float | None = _stack(
        _LOSS, None, "loss tangent of the cover [as the base]"
    )
    bond_thickness: float | None = _stack(
        _length(0, 100, "0.102mm"), None, "gap between the base and the cover [as the copper]"
    )
    bond_er: float | None = _stack(
        _ER, None, "permittivity in that gap [1 in a sandwich, else as the cover]"
    )
    bond_loss_tangent: float | None = _stack(
        _LOSS, None, "loss tangent in that gap [0 for air, else as the cover]"
    )
    roughness: float = _stack(
        _length(0, 0.02, "2.8um"), 0.0, "rms roughness of the copper; a laminate supplies its own"
    )
    finish: str = _stack(
        Choice(tuple(FINISHES), {one.title: name for name, one in FINISHES.items()}),
        None,
        "the plating of open copper, which adds loss [the stack-up's, or bare]",
    )
    solder_mask: bool = _stack(
        kinds.Switch(), False, "cover a microstrip ring with solder mask, and design for that"
    )
    lid_height: float | None = _stack(
        _length(0.1, 1000, "8mm"), None, "height of a metal lid above a microstrip board [no lid]"
    )
    line_model: str = _stack(
        Choice(("exact", "paper")), "exact", "how widths follow from impedances"
    )

    er_tolerance: float = _tolerance(
        Tolerance(Number(0, 100, "0.05 or 2%")),
        None,
        "how far er may be off, either way [the laminate's, else 2%]",
    )
    thickness_tolerance: float = _tolerance(
        Tolerance(_length(0, 50, "0.1mm or 5%")),
        None,
        "how far the thickness may be off [the laminate's, 0.1mm in air, else 5%]",
    )
    etch_tolerance: float = _tolerance(
        Tolerance(_length(0, 0.5, "20um")),
        None,
        "how far each copper edge may be off; a share is of min_width [20um, or 0.1mm in air]",
    )
    launch_tolerance: float | None = _tolerance(
        Number(0, 0.5, "0.01"), None, "error in each launch's reflection [0.005 + 0.0015 per GHz]"
    )

    centring_tolerance: float | None = _tolerance(
        _length(0, 5, "0.2mm"), None, "how far a strip in air may be off the box's middle [0.2mm]"
    )

    power: float | None = _power(
        Power(1e-6, 20_000, "100W, 1kW or 50dBm", POWER, "W"),
        None,
        "the total continuous power, such as 100W; the search then keeps the ring cool enough",
    )
    max_vswr: float = _power(
        Vswr(1, 20, "1.5"),
        1.0,
        "of the antenna or load that takes the power; the rating holds for any phase of it",
    )
    cooling: str = _power(
        Choice(("air", "heatsink")), "air", "still air, or a heat sink under the board's back"
    )
    max_temperature_rise: float = _power(
        Number(1, 250, "60K", _KELVIN, "K"), 60.0, "how much the hottest copper may warm up"
    )
    thermal_conductivity: float | None = _power(
        Number(0.02, 300, "0.7, in W/m/K", _CONDUCTIVITY),
        None,
        "of the laminate, in W/m/K [the laminate's]",
    )
    interface_resistance: float = _power(
        Number(0.01, 100, "1, in K cm2/W", _INTERFACE),
        1.0,
        "from the board's back to the heat sink, in K cm2/W; the default is for thermal paste",
    )

    reference: str = _size(
        Choice(("inner", "centre", "outer", "tuned")),
        "tuned",
        "where lengths count from; tuned lets the field solver decide",
    )
    end_reference: str | None = _size(_LINE, None, "where lengths stop in the end branches")
    centre_reference: str | None = _size(_LINE, None, "where lengths stop in the centre branch")
    series_reference: str | None = _size(_LINE, None, "where lengths stop in the series lines")
    port_width: float | None = _size(_WIDTH, None, "pin the width of the feeds")
    series_width: float | None = _size(_WIDTH, None, "pin the width of the series lines")
    end_width: float | None = _size(_WIDTH, None, "pin the width of the end branches")
    centre_width: float | None = _size(_WIDTH, None, "pin the width of the centre branch")
    window_length: float | None = _size(_SPAN, None, "pin a window's side along the series line")
    window_height: float | None = _size(_SPAN, None, "pin a window's side along the end branch")
    centre_height: float | None = _size(
        _SPAN, None, "pin a window's side along the centre branch, if that differs"
    )
    step_width: float | None = _size(_WIDTH, None, "pin the width of the feed steps")
    step_length: float | None = _size(_SPAN, None, "pin the length of the feed steps")
    step_rise: float | None = _size(_SPAN, None, "pin how far the feed steps turn outwards")
    series_legs: int | None = _size(_LEGS, None, "pin the folded series line's legs, per quarter")
    series_leg_length: float | None = _size(_SPAN, None, "pin the length of those legs")
    branch_legs: int | None = _size(_LEGS, None, "pin each folded branch's legs, per quarter")
    branch_leg_length: float | None = _size(_SPAN, None, "pin the length of those legs")
    centre_gap: float | None = _size(_SPAN, None, "pin the gap in a folded centre branch")

    max_size: str | None = _board(
        kinds.Size(),
        None,
        "the board must fit this, such as 100x100mm; a printed ring is folded if needed",
    )
    connector: str = _board(
        _CONNECTOR,
        None,
        "the kind of connector [none in a sandwich; in a box, one for the power; else an edge one]",
    )
    port1_connector: str | None = _board(
        _CONNECTOR,
        None,
        "the connector of port 1, which carries the whole power [as connector]",
    )
    enclosure: bool = _board(
        kinds.Switch(), None, "a milled box with a lid [always for air, and else no]"
    )
    spacers: str = _board(
        Choice(("auto", "none"), {"yes": "auto", "no": "none"}),
        "auto",
        "PTFE posts, where a strip in air would sag",
    )
    pin_diameter: float | None = _board(
        _PIN, None, "of the contact at the back of a wall connector [the usual one]"
    )
    port1_pin_diameter: float | None = _board(_PIN, None, "the same for port1_connector")
    load: str = _board(
        _LOAD, "connector", "what is at port 4: a connector, chip resistors, or a bolted load"
    )
    feed_length: float | None = _board(
        _SPAN, None, "distance from the ring to the board's edge, along x"
    )
    port_pitch: float = _board(_length(0, 2000, "16mm"), 16.0, "least distance between connectors")
    output_pitch: float | None = _board(
        _length(1, 2000, "40mm"), None, "the exact distance between ports 2 and 3 [as the others]"
    )
    margin: float | None = _board(_SPAN, None, "width of the board above and below the copper")
    holes: bool = _board(kinds.Switch(), True, "drill screw and dowel holes")
    screw_hole: float | None = _board(
        _DRILL, None, "diameter of the screw holes [2.2mm or 3.2mm, to suit the board]"
    )
    screw_pitch: float | None = _board(
        _length(1, 1000, "15mm"), None, "greatest distance between screws [to suit the frequency]"
    )
    dowel_hole: float = _board(_DRILL, 2.0, "diameter of the two alignment holes")
    min_width: float = _board(_RULE, 0.1, "narrowest line that can be etched or cut")
    min_gap: float = _board(_RULE, 0.1, "narrowest gap that can be etched or cut")

    etch_bias: float = _mask(_length(-2, 2, "20um"), 0.0, "added to each copper edge of the mask")
    polarity: str = _mask(
        Choice(("positive", "negative")),
        "positive",
        "with positive, the mask shows the copper that stays",
    )
    mirror: bool = _mask(kinds.Switch(), False, "mirror the mask in x")
    scale: float = _mask(Number(0.1, 100, "4"), 1.0, "enlargement, for photo-reduction")
    marks: bool = _mask(kinds.Switch(), True, "put the lettering, rulers and crosses on the mask")
    grid: float = _mask(
        _length(1e-6, 1, "5nm or 0.1um"), 1e-6, "the mask's vertices lie on this grid"
    )
    film_scale_x: float = _mask(
        _STRETCH, 1.0, "corrects the printer: the x ruler's true length over its printed one"
    )
    film_scale_y: float = _mask(_STRETCH, 1.0, "the same for the y ruler")

    f_start: float = _output(
        _BAND_EDGE, None, "lowest frequency of the plots and Touchstone files [0.6 f0]"
    )
    f_stop: float = _output(_BAND_EDGE, None, "their highest frequency [1.4 f0]")
    points: int = _output(Number(2, 20001, "201", whole=True), 201, "their number of frequencies")
    dxf_version: str = _output(Choice(("R2000", "R12")), "R2000", "R12 is for old CAM programs")
    panel_size: str = _output(kinds.Sheet(), "A4", "sheet for --panel: a paper size or 300x200mm")
    name: str | None = _output(
        kinds.Name(), None, "name of the files and their folder [made from the settings]"
    )
    formats: tuple[str, ...] = _output(
        kinds.Formats(), USUAL_FORMATS, "the files to write; step is added for a box"
    )

    _given: Mapping[str, Any]

    def __init__(self, **settings: object) -> None:
        self._fill(parsed(settings.items()))

    def _fill(self, given: Mapping[str, Any]) -> None:
        vars(self).update(given, _given=MappingProxyType(dict(given)))
        try:
            fill(self, given)
        except SpecError as error:
            raise with_remedies(error, given) from None

    def replace(self, **settings: object) -> "Spec":
        """A copy with these settings changed, as options override a spec file."""
        return from_parsed(overridden(self._given, parsed(settings.items())))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a Spec cannot be changed; use spec.replace({name}=...)")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spec) and self._given == other._given

    def __hash__(self) -> int:
        return hash(frozenset(self._given.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_parsed, (dict(self._given),)

    def __repr__(self) -> str:
        return f"Spec({', '.join(f'{k}={v!r}' for k, v in dumped(self._given).items())})"


# So that help() and notebooks list the settings.
Spec.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in SETTINGS]
)
_BY_WORD = {word(name): name for name in SETTINGS} | {"εr": "er"}
_OTHER_NAMES = {
    "f0": ("frequency", "freq", "fc"),
    "z0": ("impedance",),
    "er": ("permittivity", "epsilon", "epsr", "dk", "dielectric constant"),
    "loss_tangent": ("tand", "tan delta", "df"),
    "laminate": ("material", "substrate"),
    "power": ("watts",),
    "load": ("termination",),
    "max_vswr": ("vswr", "swr"),
}


def known_name(key: str) -> str | None:
    """The setting that a key means, whatever its case, spaces and hyphens."""
    return key if key in SETTINGS else _BY_WORD.get(word(key))


def setting_name(key: str, remedy_text: str = "`layoutgen build --help-all` lists them.") -> str:
    if name := known_name(key):
        return name
    meant = [name for name, others in _OTHER_NAMES.items() if word(key) in map(word, others)]
    hint = suggestion(meant[0] if meant else key, SETTINGS)
    raise SpecError(f"{quoted(key)} is not a setting.{hint} {remedy_text}")


def named(pairs: Iterable[tuple[str, object]]) -> dict[str, Any]:
    """The same values under the settings' own names. None stands for "not given"."""
    values: dict[str, Any] = {}
    for key, value in pairs:
        name = setting_name(key)
        if values.get(name) is not None:
            raise SpecError(f"{name} is given twice. Remove one of the two.", setting=name)
        values[name] = value
    return {name: value for name, value in values.items() if value is not None}


def parsed(pairs: Iterable[tuple[str, object]]) -> dict[str, Any]:
    return {name: SETTINGS[name].parse(value) for name, value in named(pairs).items()}


def dumped(values: Mapping[str, Any]) -> dict[str, Any]:
    """Parsed settings as plain values that parse to the same again, in the declared order."""
    return {
        name: None if values[name] is None else setting.kind.dump(values[name])
        for name, setting in SETTINGS.items()
        if name in values
    }


def typed(given: Mapping[str, Any]) -> dict[str, str]:
    """Parsed settings as text with their units, which parses to the same again."""

    def text(name: str, value: Any) -> str:
        kind = SETTINGS[name].kind
        if isinstance(value, bool):
            return "yes" if value else "no"
        if name == "band" and share(value) is None:
            return in_usual_unit(*Band.edges(value, 0.0))
        if name == "f0":
            return in_usual_unit(given[name])
        if isinstance(value, str):
            return value
        if name == "copper" and value == 0.035:
            return "1oz"
        if name == "copper" and value < 0.3 and float(f"{value * 1000:g}") / 1000 == value:
            return f"{value * 1000:g}um"
        return plain(value) + (kind.unit if isinstance(kind, Number) else "")

    return {name: text(name, value) for name, value in dumped(given).items()}


def with_change(stated: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    """`stated` is parsed and `change` is not. None leaves a setting out."""
    kept = {name: value for name, value in stated.items() if change.get(name, 0) is not None}
    return overridden(kept, parsed(change.items()))


def remedy(stated: Mapping[str, Any], change: Mapping[str, Any], result: str = "") -> Remedy:
    """The whole settings after a change, and words for all that differs in them.

    For example: "set m1 = 1 and copper = 35um, and leave out end_width".
    """
    before, after = typed(stated), typed(with_change(stated, change))
    names = dict.fromkeys([*change, *before])
    differing = [name for name in names if name in after and after[name] != before.get(name)]
    after |= {name: change[name] for name in differing if isinstance(change[name], str)}
    new = [f"{name} = {after[name]}" for name in differing]
    dropped = [name for name in names if name in before and name not in after]
    verbs = {"set": new, "leave out": dropped}
    text = ", and ".join(f"{verb} {' and '.join(items)}" for verb, items in verbs.items() if items)
    return {"text": text + result, "settings": after}


def refusal(error: SpecError, remedies: Sequence[Remedy], hint: str = "") -> SpecError:
    """The error with its ways out."""
    ways = "; or ".join(one["text"] for one in remedies) or "choose another board"
    text = f"{error} To build it, {ways}. {hint}".strip()
    return SpecError(text, setting=error._setting, remedies=remedies)


def with_remedies(error: SpecError, stated: Mapping[str, Any]) -> SpecError:
    remedies = [remedy(stated, change) for change in error._changes]
    return refusal(error, remedies) if remedies else error


def from_parsed(values: Mapping[str, Any]) -> Spec:
    spec = Spec.__new__(Spec)
    spec._fill(values)
    return spec


def given(spec: Spec) -> Mapping[str, Any]:
    """The settings that the user stated."""
    return spec._given
