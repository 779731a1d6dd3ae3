"""What a spec asks of the ring, checked before any field is solved.

It is one of the paper's rings, by rule or to be tuned; or the user's own, all pinned; or one that
has to be searched for.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from layoutgen.circuit.synthesis import Circuit
from layoutgen.errors import SpecError
from layoutgen.media.modes import mode_limit
from layoutgen.media.stack import Stack
from layoutgen.paper import circuits, references
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions, pins, size_names
from layoutgen.shape.etch_rules import EtchRules, TooNarrow
from layoutgen.shape.rectangles import obstacle
from layoutgen.sizing.bounds import Bounds
from layoutgen.spec import layers
from layoutgen.spec.kinds import AUTO
from layoutgen.spec.layers import highest
from layoutgen.spec.settings import Spec, from_parsed, given


@dataclass(frozen=True)
class Drawn:
    circuit: Circuit
    dimensions: Dimensions
    untuned: str = ""  # why the default reference fell back to inner


def etch_rules(spec: Spec) -> EtchRules:
    return EtchRules(spec.min_width, spec.min_gap, spec.etch_bias, not layers.kind_of(spec).printed)


def stepped(spec: Spec) -> bool:
    return spec.feed_step == "yes" or bool(spec.step_width or spec.step_length)


def all_pinned(spec: Spec) -> bool:
    return all(getattr(spec, name) for name in size_names(spec.sections, steps=stepped(spec)))


def has_papers_circuit(spec: Spec) -> bool:
    """Whether there is a closed form for what it asks."""
    uneven = bool(spec.split) and spec.sections == 2
    return not (spec.band or stepped(spec) or uneven or spec.series_legs or spec.branch_legs)


def may_be_replaced(spec: Spec) -> bool:
    """Whether a search may put another ring in place of the paper's."""
    own = spec.root != "high-z" or spec.m3 or spec.branch_ratio != 1 or spec.centre_height
    return spec.reference == "tuned" and not own and not all_pinned(spec)


def without(spec: Spec, name: str) -> Spec:
    return from_parsed({key: value for key, value in given(spec).items() if key != name})


def with_sections(spec: Spec, sections: int) -> Spec:
    return spec if spec.sections == sections else spec.replace(sections=sections)


def guesses(spec: Spec) -> dict[int, Drawn | str]:
    """The guess for each number of sections that the spec allows, and that can be drawn."""
    found, errors = {}, []
    for sections in (2, 1) if spec.sections == AUTO else (spec.sections,):
        try:
            found[sections] = guess(with_sections(spec, sections))
        except SpecError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return found


def guess(spec: Spec) -> Drawn | str:
    """Text means that the ring is searched for. It says why, if the paper's ring was wanted."""
    stack = layers.stack(spec)
    if spec.margin is not None and spec.margin <= spec.etch_bias:
        raise SpecError(f"margin = {spec.margin:g} mm is used up by etch_bias.", setting="margin")
    if spec.reference != "tuned":
        return by_rule(spec, stack)
    free, pinned = not has_papers_circuit(spec), all_pinned(spec)
    if free and not pinned:
        search_bounds(spec, stack)
        return ""
    try:
        circuit = None if free else circuits.papers(spec, stack)
    except SpecError:
        if not pinned:
            raise
        circuit = None  # a searched ring's own spec: its m1 need not be one of the paper's
    try:
        ring = _dimensioned(spec, stack, circuit) if circuit else _as_pinned(spec, stack)
    except TooNarrow as error:
        rectangles = circuit and circuit.equal_branches
        if not rectangles or error.name in (*pins(spec), "port_width") or spec.root != "high-z":
            raise
        search_bounds(spec, stack)
        return str(error)
    if not (cause := obstacle(ring_of(ring.dimensions), stack, highest(spec))):
        return ring
    if "reference" in given(spec) or not circuit:
        raise SpecError(f"reference = tuned is not possible: {cause}.", setting="reference")
    return replace(by_rule(spec.replace(reference="inner"), stack), untuned=cause)


def by_rule(spec: Spec, stack: Stack) -> Drawn:
    return _dimensioned(spec, stack, circuits.papers(spec, stack))


def _dimensioned(spec: Spec, stack: Stack, circuit: Circuit) -> Drawn:
    widths = _widths(spec, stack, references.line_ohms(circuit))
    quarter = references.quarter_wave(spec, stack, widths["series_width"])
    circuit = replace(circuit, quarter_wave_mm=quarter)
    dims = references.dimensions(spec, stack, circuit, widths)
    etch_rules(spec).check_gaps(dims)
    return Drawn(circuit, dims)


def _widths(spec: Spec, stack: Stack, ohms: Mapping[str, float]) -> dict[str, float]:
    """The widths of the feeds, of the lines in `ohms`, and of any pinned line."""
    pinned = {name: width for name, width in pins(spec).items() if name.endswith("width")}
    ohms = {n: ohm for n, ohm in {**ohms, "port_width": spec.z0}.items() if n not in pinned}
    widths = pinned | references.line_widths(spec, stack, ohms)
    etch_rules(spec).check_widths(widths, ohms, stack.spacing)
    return widths


def _as_pinned(spec: Spec, stack: Stack) -> Drawn:
    dims = references.with_pins(spec, _widths(spec, stack, {}))
    etch_rules(spec).check_gaps(dims)
    return Drawn(circuits.as_drawn(spec, dims, stack), dims)


def search_bounds(spec: Spec, stack: Stack) -> Bounds:
    """It refuses what no search could build."""
    widths, rule, pinned = _widths(spec, stack, {}), etch_rules(spec), pins(spec)
    if spec.centre_height:
        raise SpecError(
            "centre_height makes unequal branches, but the search keeps them equal.",
            setting="centre_height",
        )
    for name in ("window_length", "window_height"):
        if name in pinned:
            rule.check_gap(pinned[name], f"the windows' {name}")
    if (limit := mode_limit(stack, max(widths.values()))) <= highest(spec):
        raise SpecError(
            f"the {stack.kind.whole} carries higher modes from {limit:.3g} GHz, and the ring must "
            f"work up to {highest(spec):g} GHz."
        )
    held = "m1" in given(spec)
    if held and not 0.3 <= spec.m1 <= 1.8:
        raise SpecError(f"m1 = {spec.m1:g} is out of the search's range, 0.3 to 1.8.", setting="m1")
    return Bounds(
        stack=stack,
        f0=spec.f0,
        z0=spec.z0,
        highest=highest(spec),
        port_width=widths["port_width"],
        least_width=rule.least_width,
        least_gap=rule.least_gap,
        pins=pinned,
        m1=spec.m1 if held else None,
        steps=stepped(spec),
        sections=spec.sections,
        split=spec.split,
    )
