"""Changes of settings that may fix a problem. `remedies` tries them."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from layoutgen.errors import SpecError
from layoutgen.findings import Change, Family
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.sheet_metal import SHEETS, SPACINGS
from layoutgen.media.stackups import ALL_STACKUPS, STACKUPS, TWO_LAYER_STACKUPS
from layoutgen.shape.dimensions import pins
from layoutgen.shape.etch_rules import TooNarrow
from layoutgen.spec import layers
from layoutgen.spec.layers import kind_of
from layoutgen.spec.relations import LINE_REFERENCES
from layoutgen.spec.settings import Spec, from_parsed, given, with_change

BOARD = frozenset({"board_thickness", "ground_spacing", "stackup"})  # these choose the board
_OF_SHEET = ("copper", "min_width", "min_gap")


def changed(spec: Spec, change: Change) -> Spec:
    return from_parsed(with_change(given(spec), change))


def without(spec: Spec, *names: str) -> list[Change]:
    return [dict.fromkeys(name for name in names if name in given(spec))]


def unpinned(spec: Spec) -> list[Change]:
    return without(spec, *pins(spec))


def set_to(spec: Spec, name: str, value: Any) -> list[Change]:
    return [{name: value}] if getattr(spec, name) != value else []


def boards(spec: Spec, *, thicker: bool) -> Iterator[Change]:
    """Changes to ever thicker boards, or to ever thinner ones. Stock boards come first."""
    for change in _other_boards(spec, thicker):
        yield change
        if given(spec).get("connector") == "sma-edge":  # it fits only one thickness
            yield {**change, "connector": "sma-vertical"}


def _other_stock(spec: Spec, own: str, thicker: bool) -> Iterator[Change]:
    """Those of the same laminate come first, and of these the nearest in thickness."""
    if kind_of(spec).buried:
        yield from ({"stackup": name} for name in STACKUPS if name != own)
        return
    stock = ALL_STACKUPS if kind_of(spec).open else TWO_LAYER_STACKUPS
    now = layers.stack(spec).base.thickness
    ratios = {
        name: math.log((one.cover or one.base).thickness / now) * (1 if thicker else -1)
        for name, one in stock.items()
        if spec.board_house in (None, one.board_house.name)
    }
    names = [name for name, ratio in ratios.items() if ratio > 0.05]
    names.sort(key=lambda name: (stock[name].laminate != stock[own].laminate, ratios[name]))
    yield from ({"stackup": name, "construction": spec.construction} for name in names)


def _beyond(stock: Iterable[float], now: float, thicker: bool) -> list[float]:
    """The stock sizes on one side of this one, the nearest first."""
    return sorted((s for s in stock if s != now and (s > now) == thicker), reverse=not thicker)


def _other_boards(spec: Spec, thicker: bool) -> Iterator[Change]:
    if not kind_of(spec).printed:  # the sheet then follows the box
        for size in _beyond(SPACINGS, spec.ground_spacing, thicker):
            yield {"ground_spacing": f"{size:g}mm", **without(spec, *_OF_SHEET)[0]}
        return
    if spec.stackup:
        yield from _other_stock(spec, spec.stackup, thicker)
        return
    name = "board_thickness" if spec.board_thickness else "ground_spacing"
    now = getattr(spec, name)
    stock = LAMINATES[spec.laminate].stock if spec.laminate and spec.board_thickness else ()
    sizes = _beyond(stock, now, thicker)
    for factor in (1.3, 1.7, 2.5, 4, 7, 15, 40):
        sizes.append(float(f"{now * (factor if thicker else 1 / factor):.2g}"))
    for size in sizes:
        change = {name: f"{size:g}mm"}
        if cover := given(spec).get("cover_thickness"):
            change["cover_thickness"] = f"{cover * size / now:.3g}mm"
        yield change


def _towards_one(m1: float) -> list[Change]:
    hundredths = range(min(int(100 * abs(m1 - 1) - 1e-9), 25), -1, -1) if m1 != 1 else ()
    return [{"m1": f"{1 + math.copysign(n, m1 - 1) / 100:g}"} for n in hundredths]


def _thinner_metal(spec: Spec) -> list[Change]:
    if kind_of(spec).printed:
        return [{"copper": "35um"}] if spec.copper > 0.25 else []
    (rules,) = without(spec, "min_width", "min_gap")
    return [{**rules, "copper": f"{one:g}mm"} for one in SHEETS[::-1] if one < spec.copper]


def for_refusal(spec: Spec, error: SpecError) -> list[Family]:
    """The changes that may let a ring be built, the likeliest first."""
    narrow = error.width if isinstance(error, TooNarrow) else 0.0
    finer = float(f"{0.95 * (narrow + 2 * min(0, spec.etch_bias)):.2g}")
    return [
        _thinner_metal(spec),
        set_to(spec, "reference", "tuned"),
        without(spec, *[error.name] if isinstance(error, TooNarrow) else []),
        unpinned(spec) if pins(spec).keys() != {getattr(error, "name", "")} else [],
        without(spec, "etch_bias"),
        without(spec, "margin"),
        without(spec, "line_model"),
        without(spec, "m3", "branch_ratio"),
        _towards_one(spec.m1),
        without(spec, "root"),
        [{"reference": "inner", **without(spec, *LINE_REFERENCES)[0]}],
        boards(spec, thicker=isinstance(error, TooNarrow)),
        [{"min_width": f"{finer:g}mm"}] if finer >= 0.02 else without(spec, "min_width"),
        without(spec, "min_gap"),
        without(spec, "z0"),
        boards(spec, thicker=not isinstance(error, TooNarrow)),
    ]
