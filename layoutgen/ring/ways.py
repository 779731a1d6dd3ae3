"""Ways out of a refusal or a warning. Each is tried before it is offered."""

import math
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from layoutgen.errors import SpecError
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.stackups import STACKUPS
from layoutgen.ring.dimensions import pins
from layoutgen.ring.rules import TooNarrow
from layoutgen.spec.relations import LINE_REFERENCES, overridden
from layoutgen.spec.settings import Spec, from_parsed, given, parsed

Change = Mapping[str, Any]  # None leaves a setting out
Family = Iterable[Change]  # ever larger changes of one kind: the first that works is offered
_OFFERED = 3
_BOARD = {"board_thickness", "ground_spacing", "stackup"}


def changed(spec: Spec, change: Change) -> Spec:
    kept = {name: value for name, value in given(spec).items() if change.get(name, 0) is not None}
    return from_parsed(overridden(kept, parsed(change.items())))


def ways_out(
    spec: Spec, works: Callable[[Spec], object], families: Iterable[Family], most: int = _OFFERED
) -> str:
    """Such as "set m1 = 1; or leave out end_width". Empty if nothing that was tried works."""

    def helps(change: Change) -> bool:
        try:
            return bool(change and works(changed(spec, change)))
        except SpecError:
            return False

    found: list[Change] = []
    tried = [[change for change in family if change] for family in families]
    for family in tried:
        if len(found) < most and (change := next(filter(helps, family), None)):
            found.append(change)
    if not found and sum(map(bool, tried)) > 1:
        found = _together(tried, helps)
    return "; or ".join(map(_worded, found))


def _together(families: list[list[Change]], helps: Callable[[Change], bool]) -> list[Change]:
    """Where no change is enough alone: several, less those that turn out not to be needed."""
    others = [family[-1] for family in families if family and not family[0].keys() & _BOARD]
    sizes = [change for family in families for change in family if change.keys() & _BOARD]
    pile = dict(ChainMap(*map(dict, others)))
    change = next(filter(helps, ({**pile, **size} for size in [{}, *sizes])), None)
    for name in list(change or ()):
        less = {key: value for key, value in (change or {}).items() if key != name}
        change = less if helps(less) else change
    return [change] if change else []


def _worded(change: Change) -> str:
    stated = " and ".join(
        f"{name} = {value}" for name, value in change.items() if value is not None
    )
    dropped = " and ".join(name for name, value in change.items() if value is None)
    return ", and ".join(
        [f"set {stated}"] * bool(stated) + [f"leave out {dropped}"] * bool(dropped)
    )


def without(spec: Spec, *names: str) -> list[Change]:
    return [dict.fromkeys(name for name in names if name in given(spec))]


def unpinned(spec: Spec) -> list[Change]:
    return without(spec, *pins(spec))


def set_to(spec: Spec, name: str, value: Any) -> list[Change]:
    return [{name: value}] if getattr(spec, name) != value else []


def boards(spec: Spec, *, thicker: bool) -> Iterator[Change]:
    """Ever thicker boards, or ever thinner ones; stock ones first."""
    if spec.stackup:
        yield from ({"stackup": name} for name in STACKUPS if name != spec.stackup)
        return
    name = "board_thickness" if spec.board_thickness else "ground_spacing"
    now = getattr(spec, name)
    stock = LAMINATES[spec.laminate].stock if spec.laminate and spec.board_thickness else ()
    sizes = sorted((s for s in stock if s != now and (s > now) == thicker), reverse=not thicker)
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


def for_refusal(spec: Spec, error: SpecError) -> list[Family]:
    """The changes that may let a ring be built, the likeliest first."""
    narrow = error.width if isinstance(error, TooNarrow) else 0.0
    finer = float(f"{0.95 * (narrow + 2 * min(0, spec.etch_bias)):.2g}")
    return [
        [{"copper": "35um"}] if spec.copper > 0.25 else [],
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
