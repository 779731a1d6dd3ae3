"""The settings of a milled box: its connectors, its defaults, and what cannot go into one."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from layoutgen.connectors import CONNECTOR_OHM, CONNECTORS, WALL_CONNECTORS, WallFlange
from layoutgen.errors import SpecError
from layoutgen.formats import USUAL_FORMATS
from layoutgen.media.stackups import STACKUPS
from layoutgen.spec.layers import highest, kind_of, stack

if TYPE_CHECKING:
    from layoutgen.spec.settings import Spec

PINS = {"connector": "pin_diameter", "port1_connector": "port1_pin_diameter"}
_LOWEST_LID = 6.0  # mm over a board: room for the pins' bores, and for the screws' heads
_USUAL_LID = 10  # board thicknesses
_PIN_RANGE = 0.5, 1.3  # of the usual pin. A thicker one's bore would reach the flange's screws.


def port_watts(spec: "Spec") -> tuple[float, float]:
    """At port 1 and at the busier output: the matched power that strains a connector as much."""
    whole = (spec.power or 0.0) * (2 * spec.max_vswr / (spec.max_vswr + 1)) ** 2
    return whole, whole / (1 + 10 ** (-abs(spec.split) / 10))


def flanges(spec: "Spec") -> dict[str, WallFlange]:
    """The wall connectors with their pins, by the setting that names each."""
    usual = ((name, WALL_CONNECTORS.get(getattr(spec, name))) for name in PINS)
    return {
        name: one._replace(pin=getattr(spec, PINS[name]) or one.pin) for name, one in usual if one
    }


def _for_power(spec: "Spec") -> str:
    """The smallest wall connector that takes the power, or else the largest."""
    needed, ghz = port_watts(spec)[bool(spec.port1_connector)], highest(spec)
    parts = {name: CONNECTORS[name] for name in WALL_CONNECTORS}
    usable = [name for name, one in parts.items() if ghz <= one.highest_ghz] or [*parts][:1]
    ratings = ((name, parts[name].rating) for name in usable)
    enough = (name for name, own in ratings if own and needed <= own.limit(ghz, CONNECTOR_OHM))
    return next(enough, usable[-1])


def choose_connectors(spec: "Spec", given: Mapping[str, Any]) -> None:
    """They come first, because the size of a box follows them."""
    values = vars(spec)
    if values.setdefault("enclosure", not kind_of(spec).printed):
        values.setdefault("connector", _for_power(spec))
        values.setdefault("formats", (*USUAL_FORMATS, "step"))
    for setting, pin in PINS.items():
        name = given.get(setting)
        if name and (name in WALL_CONNECTORS) != spec.enclosure:
            raise _misplaced(spec, given, setting)
        if pin in given:
            _check_pin(spec, setting)


def _boxed(spec: "Spec") -> list[dict[str, Any]]:
    """The changes that give a ring a box. The first keeps its board."""
    board = {"construction": "microstrip", "enclosure": "yes"}
    return [*[board] * (spec.stackup not in STACKUPS), {"construction": "air"}]


def _misplaced(spec: "Spec", given: Mapping[str, Any], setting: str) -> SpecError:
    wrong = [n for n in PINS if n in given and (given[n] in WALL_CONNECTORS) != spec.enclosure]
    usual: dict[str, Any] = dict.fromkeys([*wrong, *PINS.values()])
    if spec.enclosure:
        text = f"does not fit the wall of a box, which takes {', '.join(WALL_CONNECTORS)}"
        return SpecError(f"{setting} = {given[setting]} {text}.", setting=setting, changes=[usual])
    stated = {name: given[name] for name in wrong}
    return SpecError(
        f"{setting} = {given[setting]} is bolted to the wall of a box, and this board has none.",
        setting=setting,
        changes=[*(one | stated for one in _boxed(spec)), usual],
    )


def _check_pin(spec: "Spec", setting: str) -> None:
    name, pin = getattr(spec, setting), PINS[setting]
    if name not in WALL_CONNECTORS or (setting != "connector" and name == spec.connector):
        own = "" if setting == "connector" else " of its own kind"
        text = f"{pin} needs a wall connector{own} as {setting}."
        raise SpecError(text, setting=pin, changes=[{pin: None}])
    low, high = (share * WALL_CONNECTORS[name].pin for share in _PIN_RANGE)
    if not low <= getattr(spec, pin) <= high:
        raise SpecError(
            f"{pin} = {getattr(spec, pin):g} mm does not fit {setting} = {name}, whose wall takes "
            f"pins of {low:.2f} to {high:.2f} mm.",
            setting=pin,
            changes=[{pin: None}],
        )


def fill(spec: "Spec") -> None:
    """Give a board in a box its lid, and refuse what the box cannot hold."""
    if not spec.enclosure:
        return
    kind, no_box = kind_of(spec), {"enclosure": None, **dict.fromkeys([*PINS, *PINS.values()])}
    if kind.printed and (not kind.open or spec.stackup in STACKUPS):
        raise SpecError(
            "enclosure needs construction = air, or a microstrip on a board of two layers, whose "
            "back is the ring's ground.",
            setting="enclosure",
            changes=[*_boxed(spec), no_box],
        )
    if spec.z0 != CONNECTOR_OHM:
        text = f"z0 = {spec.z0:g} ohm does not suit a box: its connectors are for 50 ohm."
        raise SpecError(text, setting="z0", changes=[{"z0": None}])
    if not spec.holes:
        text = "holes = false does not go with a box, whose screws carry the ground's current."
        raise SpecError(text, setting="holes", changes=[{"holes": None}])
    if kind.open:
        usual = max(_USUAL_LID, math.ceil(_USUAL_LID * stack(spec).base.thickness))
        if (lid := vars(spec).setdefault("lid_height", float(usual))) < _LOWEST_LID:
            raise SpecError(
                f"lid_height = {lid:g} mm leaves the connectors no room in the wall. A box needs "
                f"at least {_LOWEST_LID:g} mm.",
                setting="lid_height",
                changes=[{"lid_height": None}],
            )
