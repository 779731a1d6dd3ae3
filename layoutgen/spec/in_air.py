"""The settings of a strip in air: its stock sizes, and what it cannot have."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from layoutgen.errors import SpecError
from layoutgen.media.sheet_metal import SHEETS, SPACINGS
from layoutgen.media.stack import C0
from layoutgen.spec import boxes, layers

if TYPE_CHECKING:
    from layoutgen.spec.settings import Spec

OWN = ("spacers", "centring_tolerance")
# The settings of a printed board, each with the value that says no more than "air" does.
OF_BOARDS: dict[str, Any] = {
    **dict.fromkeys(("laminate", "stackup", "board_house", "board_thickness", *layers.ABOVE)),
    **dict.fromkeys(("thermal_conductivity", "lid_height", "screw_hole", "screw_pitch")),
    **{"er": 1, "loss_tangent": 0, "er_tolerance": 0, "finish": "bare", "solder_mask": False},
    "load": "connector",
}
_DEFAULTS = {
    **{"er": 1.0, "er_tolerance": 0.0, "thickness_tolerance": 0.1, "etch_tolerance": 0.1},
    "centring_tolerance": 0.2,
}
# These two are by the sections. Taller boxes need wider lines, and then resonate too near the band.
_SPACINGS_PER_WAVE = {1: 14, 2: 24}
_SHEETS_PER_SPACING = {1: 10, 2: 16}  # two sections have narrow lines, which must still be cut
_THINNEST, _THICKEST = 0.3, 1 / 6  # in mm, and as a share of the spacing
_TALLEST = 16  # in diameters of the thinnest pin: the launch was simulated up to this


def fill(spec: "Spec", given: Mapping[str, Any]) -> None:
    if layers.kind_of(spec).printed:
        if own := [name for name in OWN if given.get(name, "auto") != "auto"]:
            text = f"{own[0]} is only for construction = air."
            raise SpecError(text, setting=own[0], changes=[dict.fromkeys(own)])
        return
    _check_settings(spec, given)
    values, sections = vars(spec), 1 if spec.sections == 1 else 2
    values.update({name: one for name, one in _DEFAULTS.items() if name not in given})
    values.setdefault("ground_spacing", _spacing(spec, sections, given.get("copper", 0.0)))
    most = min(spec.ground_spacing / _SHEETS_PER_SPACING[sections], _thinnest_pin(spec))
    values.setdefault("copper", max((one for one in SHEETS if one <= most), default=SHEETS[0]))
    _check_sizes(spec, given)
    for name in ("min_width", "min_gap"):  # a cut is never narrower than the sheet is thick
        values[name] = max(given.get(name, 0.0), spec.copper)


def _thinnest_pin(spec: "Spec") -> float:
    return min(one.pin for one in boxes.flanges(spec).values())


def _spacing(spec: "Spec", sections: int, sheet: float) -> float:
    flanges = boxes.flanges(spec).values()
    wanted = C0 / layers.highest(spec) / _SPACINGS_PER_WAVE[sections]
    most = min(wanted, max(one.tallest_box for one in flanges), _TALLEST * _thinnest_pin(spec))
    least = max(sheet / _THICKEST, *(one.lowest_box for one in flanges))
    possible = [one for one in SPACINGS if one >= least] or [SPACINGS[-1]]
    return max((one for one in possible if one <= most), default=possible[0])


def _check_settings(spec: "Spec", given: Mapping[str, Any]) -> None:
    if wrong := [name for name, same in OF_BOARDS.items() if given.get(name, same) != same]:
        raise SpecError(
            f"{wrong[0]} is for a printed board, and construction = air has only sheet metal in "
            "a box.",
            setting=wrong[0],
            changes=[dict.fromkeys([*wrong, *["copper"] * (given.get("copper", 1) < _THINNEST)])],
        )
    if not spec.enclosure:
        text = "construction = air always has a box, which holds its two ground planes."
        raise SpecError(text, setting="enclosure", changes=[{"enclosure": None}])


def _check_sizes(spec: "Spec", given: Mapping[str, Any]) -> None:
    spacing, sheet, pin = spec.ground_spacing, spec.copper, _thinnest_pin(spec)
    stock = dict.fromkeys(name for name in ("ground_spacing", "copper") if name in given)
    for setting, flange in boxes.flanges(spec).items():
        if not flange.lowest_box <= spacing <= _TALLEST * flange.pin:
            low, high = math.ceil(10 * flange.lowest_box) / 10, math.floor(_TALLEST * flange.pin)
            raise SpecError(
                f"{setting} = {getattr(spec, setting)} does not fit the wall of a box with "
                f"ground_spacing = {spacing:g} mm. It needs {low:g} to {high:g} mm.",
                setting="ground_spacing",
                changes=[stock or dict.fromkeys(boxes.PINS.values())],
            )
    most = min(_THICKEST * spacing, pin)
    if not _THINNEST <= sheet <= most:
        raise SpecError(
            f"copper = {sheet:g} mm is the thickness of the sheet. To hold its shape and to fit "
            f"this box and its pins, it must be {_THINNEST:g} to "
            f"{math.floor(100 * most) / 100:g} mm.",
            setting="copper",
            changes=[{"copper": None}],
        )
    if (spec.centring_tolerance or 0) > (most := (spacing - sheet) / 8):
        raise SpecError(
            f"centring_tolerance = {spec.centring_tolerance:g} mm is too much for this box. It "
            f"can be up to {math.floor(100 * most) / 100:g} mm.",
            setting="centring_tolerance",
            changes=[{"centring_tolerance": None}],
        )
