"""How settings depend on each other: which override, follow from or contradict others."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from layoutgen.connectors import WALL_CONNECTORS
from layoutgen.constructions import CONSTRUCTIONS
from layoutgen.errors import SpecError
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.stackups import TWO_LAYER_STACKUPS
from layoutgen.spec import boxes, in_air, layers
from layoutgen.spec.kinds import AUTO
from layoutgen.spec.layers import kind_of
from layoutgen.spec.ranges import Band, share

if TYPE_CHECKING:
    from layoutgen.spec.settings import Spec

LINE_REFERENCES = ("end_reference", "centre_reference", "series_reference")
STEP_SIZES = ("step_width", "step_length")
FOLD_SIZES = ("step_rise", "series_leg_length", "branch_leg_length", "centre_gap")
FOLD_COUNTS = ("series_legs", "branch_legs")
_RING_SIZES = ("series_width", "end_width", "window_length", "window_height")
_WITH_RING = (*STEP_SIZES, *FOLD_SIZES, *FOLD_COUNTS, *LINE_REFERENCES, "feed_length", "margin")
_OF_CENTRE_BRANCH = ("centre_width", "centre_height", "centre_gap", "centre_reference", "m3")
# Their defaults follow other settings, so files that are meant to be edited leave them out.
FOLLOWING = ("roughness", "conductivity", "finish", "centring_tolerance", *layers.TOLERANCES)
_MATERIAL = ("er", "loss_tangent", "roughness", "thermal_conductivity")
_REPLACES = {
    "ground_spacing": ("board_thickness",),
    "board_thickness": ("ground_spacing",),
    "branch_ratio": ("m3",),
    "m3": ("branch_ratio",),
    "metal": ("conductivity",),
    "laminate": (*_MATERIAL, "stackup"),
    "stackup": (
        *("construction", "laminate", "ground_spacing", "board_thickness", "copper", "metal"),
        *_MATERIAL,
        *layers.ABOVE,
    ),
}
_REPLACED_BY_VALUE = {
    ("reference", "tuned"): LINE_REFERENCES,
    ("construction", "microstrip"): ("stackup", *layers.ABOVE),
    ("construction", "sandwich"): ("stackup", *layers.OVERLAY),
    ("construction", "multilayer"): layers.OVERLAY,
    ("feed_step", "no"): (*STEP_SIZES, "step_rise"),
}


def _as_laminate(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """A stock two-layer board that a change contradicts still gives its thickness and material."""
    stock, new = TWO_LAYER_STACKUPS.get(base.get("stackup", "")), changes.get("laminate")
    other = (
        changes.get("metal", "copper") != "copper" or changes.get("construction") == "multilayer"
    )
    if not stock or "stackup" in changes or not (new or other):
        return base
    own = stock.base.thickness
    near = (size for size in LAMINATES[new or stock.laminate].stock if abs(size / own - 1) < 0.15)
    thickness = min(near, key=lambda size: abs(size - own), default=own)
    kept = {name: value for name, value in base.items() if name != "stackup"}
    sizes = {} if "ground_spacing" in base else {"board_thickness": thickness}
    return {"laminate": stock.laminate, **sizes, **kept}


def _without_other_kind(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """A change between a board and sheet metal, or of the box, leaves out what suited only one."""

    def printed(settings: Mapping[str, Any]) -> bool:
        return CONSTRUCTIONS[settings.get("construction", "sandwich")].printed

    after, dropped = {**base, **changes}, set[str]()
    if "stackup" in changes and "construction" not in changes:
        after.pop("construction", None)
    if printed(base) != printed(after):
        dropped |= {*in_air.OF_BOARDS, *in_air.OWN, *FOLLOWING}
        dropped |= {"ground_spacing", "copper", "min_width", "min_gap", "line_model"}
        if not CONSTRUCTIONS[after.get("construction", "sandwich")].open:  # else it keeps its box
            dropped.add("enclosure")
            after["enclosure"] = changes.get("enclosure")
    was_boxed, boxed = (bool(one.get("enclosure") or not printed(one)) for one in (base, after))
    if was_boxed != boxed:
        dropped |= {n for n in boxes.PINS if n in base and (base[n] in WALL_CONNECTORS) != boxed}
    changed = (n for n in boxes.PINS if n in dropped or base.get(n, after.get(n)) != after.get(n))
    dropped |= {boxes.PINS[name] for name in changed}
    return {name: value for name, value in base.items() if name not in dropped}


def overridden(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes`. A change also replaces the other way to say the same thing."""
    base = _as_laminate(_without_other_kind(base, changes), changes)
    dropped = {other for name in changes for other in _REPLACES.get(name, ())}
    dropped.update(other for pair in changes.items() for other in _REPLACED_BY_VALUE.get(pair, ()))
    # A stack-up that already carries a microstrip does not contradict that construction.
    on_top = base.get("construction") == changes.get("construction") == "microstrip"
    if (on_top or base.get("stackup") in TWO_LAYER_STACKUPS) and "laminate" not in changes:
        dropped.discard("stackup")
    # One stock board of two layers takes the place of another, in a sandwich too.
    if {base.get("stackup"), changes.get("stackup")} <= TWO_LAYER_STACKUPS.keys():
        dropped.discard("construction")
    return {name: value for name, value in base.items() if name not in dropped} | dict(changes)


def fill(spec: "Spec", given: Mapping[str, Any]) -> None:
    """Give the spec the defaults that follow from other settings, and refuse contradictions."""
    values = vars(spec)
    if "band" in given:
        start, stop = values["band"] = Band.edges(given["band"], spec.f0)
        if share(given["band"]) is None:
            values.setdefault("f0", round((start + stop) / 2, 12))
    if any(name in given for name in LINE_REFERENCES):
        values.setdefault("reference", "inner")
    boxes.choose_connectors(spec, given)
    in_air.fill(spec, given)
    layers.fill(spec, given)  # a material's εr depends on f0 and on the reference
    boxes.fill(spec)
    start, stop = spec.band or (spec.f0, spec.f0)
    values.setdefault("f_start", round(min(0.6 * spec.f0, 0.9 * start), 12))
    values.setdefault("f_stop", round(max(1.4 * spec.f0, 1.05 * stop), 12))
    values.setdefault("connector", kind_of(spec).connector)
    if spec.m3 is None:
        values.setdefault("branch_ratio", 1.0)
    _check(spec, given)
    _check_family(spec, given)
    _check_folds(spec, given)
    _check_power(spec)
    _check_ports(spec)
    if spec.band:
        _check_band(spec, start, stop)


def _check(spec: "Spec", given: Mapping[str, Any]) -> None:
    if "m3" in given and "branch_ratio" in given:
        raise SpecError(
            "m3 and branch_ratio say the same thing in two ways. Give only one.", setting="m3"
        )
    if spec.reference == "tuned" and (lines := [n for n in LINE_REFERENCES if n in given]):
        raise SpecError(
            f"{lines[0]} contradicts reference = tuned, which finds the lengths itself. "
            "Leave it out, or use reference = inner, centre or outer.",
            setting=lines[0],
        )
    steps = [name for name in STEP_SIZES if name in given]
    if steps and spec.feed_step == "no":
        raise SpecError(
            f"{steps[0]} contradicts feed_step = no. Leave out one of the two.", setting=steps[0]
        )
    stepped = steps or spec.feed_step == "yes"
    if stepped and len(steps) < 2 and spec.reference != "tuned":
        raise SpecError(
            f"reference = {spec.reference} has no rule for the size of feed steps. Give both "
            "step_width and step_length, or use reference = tuned.",
            setting="reference",
        )
    if spec.root == "low-z" and spec.reference == "tuned" and (spec.band or stepped):
        raise SpecError(
            "root = low-z is one of the paper's rings, but with a band or feed steps the ring "
            "is searched for. Leave root out, or use reference = inner.",
            setting="root",
        )
    if abs(spec.grid * 1e6 - round(spec.grid * 1e6)) > 1e-6:
        raise SpecError(
            f"grid = {spec.grid * 1e6:g} nm is not a whole number of nanometres, which the files "
            f"need. Make it {round(spec.grid * 1e6)}nm.",
            setting="grid",
        )
    if spec.f_start >= spec.f_stop:
        raise SpecError(
            f"f_start = {spec.f_start:g} GHz is not below f_stop = {spec.f_stop:g} GHz. "
            "Change one of them; they default to 0.6 and 1.4 times f0.",
            setting="f_start",
        )


def _check_family(spec: "Spec", given: Mapping[str, Any]) -> None:
    """The paper's root and branch_ratio belong to its even split in two sections."""
    chosen = [name for name in ("m3", "branch_ratio") if given.get(name, 1) != 1]
    chosen += ["root"] if spec.root == "low-z" else []
    if spec.sections == AUTO:
        chosen += [name for name in given if name in (*_RING_SIZES, *_OF_CENTRE_BRANCH)]
        chosen += ["reference"] if spec.reference != "tuned" else []
        if names := list(dict.fromkeys(chosen)):
            raise SpecError(
                f"sections = auto lets the search choose the ring, but {names[0]} fixes it.",
                setting="sections",
                changes=[dict.fromkeys([*names, *(n for n in _WITH_RING if n in given)])],
            )
    elif spec.sections == 1:
        if names := list(dict.fromkeys([*chosen, *(n for n in _OF_CENTRE_BRANCH if n in given)])):
            raise SpecError(
                f"{names[0]} is only for a ring of two sections, and sections = 1 has no centre "
                f"branch. Leave out {' and '.join(names)}, or use sections = 2.",
                setting=names[0],
            )
    elif spec.split and chosen:
        raise SpecError(
            f"{chosen[0]} chooses one of the paper's rings, which all split evenly. Leave out "
            f"{' and '.join(chosen)}, or leave out split.",
            setting=chosen[0],
        )
    elif spec.split and spec.reference != "tuned":
        lines = [name for name in LINE_REFERENCES if name in given]
        raise SpecError(
            f"reference = {spec.reference} has no rule for split = {spec.split:g} dB in two "
            f"sections. Leave out {' and '.join(['reference', *lines])}, or use sections = 1.",
            setting="reference",
        )


def _check_folds(spec: "Spec", given: Mapping[str, Any]) -> None:
    """Folds are found by the search, so they can be pinned only with the whole ring."""
    if not (folds := [name for name in (*FOLD_COUNTS, *FOLD_SIZES) if name in given]):
        return
    if not kind_of(spec).printed:
        text = f"{folds[0]} pins a fold, and a strip in air is not folded."
        raise SpecError(text, setting=folds[0], changes=[dict.fromkeys([*folds, *_RING_SIZES])])
    needed = set(_RING_SIZES)
    for group in (
        {"series_legs", "series_leg_length"},
        {"branch_legs", "branch_leg_length", *(["centre_gap"] if spec.sections == 2 else [])},
    ):
        if group & given.keys():
            needed |= group
    if spec.sections == 2:
        needed.add("centre_width")
    if "step_rise" in given or spec.feed_step == "yes" or given.keys() & set(STEP_SIZES):
        needed |= set(STEP_SIZES)
    way_out = f"leave out {' and '.join(folds)}; max_size finds the folds"
    if missing := sorted(needed - given.keys()):
        raise SpecError(
            f"{folds[0]} pins a fold, which needs the whole ring to be pinned. Give "
            f"{' and '.join(missing)} too, or {way_out}.",
            setting=folds[0],
        )
    if spec.reference != "tuned" or "centre_height" in given:
        other = "centre_height" if "centre_height" in given else f"reference = {spec.reference}"
        raise SpecError(
            f"{folds[0]} contradicts {other}. Leave out one of the two.", setting=folds[0]
        )
    if spec.sections == 2 and (spec.series_legs or 0) % 2:
        raise SpecError(
            f"series_legs = {spec.series_legs} is odd, but between two branches a series line must "
            f"come back up. Make it even, or {way_out}.",
            setting="series_legs",
        )


def _check_power(spec: "Spec") -> None:
    if spec.power and (unknown := layers.unknown_for_heat(spec)):
        raise SpecError(
            f"power = {spec.power:g} W needs the board's materials, to find how hot it gets. "
            f"Give {' and '.join(unknown)}, or leave out power. A laminate or a stackup "
            "supplies thermal_conductivity and loss_tangent.",
            setting="power",
        )
    if spec.load != "connector" and not kind_of(spec).open:
        raise SpecError(
            f"load = {spec.load} needs an open strip, and that of a {spec.construction} lies "
            "between two planes.",
            setting="load",
            changes=[{"construction": "microstrip", "stackup": spec.stackup}, {"load": None}],
        )


def _check_ports(spec: "Spec") -> None:
    first, others = spec.port1_connector, spec.connector
    if kind_of(spec).clamped and first and (first == "none") != (others == "none"):
        raise SpecError(
            f"port1_connector = {first} does not go with connector = {others}: a sandwich's cover "
            "is cut back at all four ports or at none.",
            setting="port1_connector",
            changes=[{"connector": first, "port1_connector": None}, {"port1_connector": None}],
        )


def _check_band(spec: "Spec", start: float, stop: float) -> None:
    if not start <= spec.f0 <= stop:
        raise SpecError(
            f"f0 = {spec.f0:g} GHz lies outside band = {start:g} to {stop:g} GHz.",
            setting="f0",
            changes=[{"f0": None}],
        )
    if not 0.01 <= spec.f0 <= 300:
        raise SpecError(
            f"band = {start:g} to {stop:g} GHz is out of range: its middle must lie between "
            "10 MHz and 300 GHz.",
            setting="band",
        )
    if spec.reference == "tuned" and (spec.m3 is not None or spec.branch_ratio != 1):
        name = "branch_ratio" if spec.m3 is None else "m3"
        raise SpecError(
            f"{name} chooses one of the paper's rings, but for a band the branches are searched "
            f"for. Leave {name} out, or use reference = inner.",
            setting=name,
        )
