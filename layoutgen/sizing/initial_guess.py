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
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions, pins, size_names
from layoutgen.shape.etch_rules import EtchRules, TooNarrow
from layoutgen.shape.rectangles import obstacle
from layoutgen.sizing import circuits, references
from layoutgen.sizing.bounds import Bounds
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec, given


@dataclass(frozen=True)
class Drawn:
    circuit: Circuit
    dimensions: Dimensions
    untuned: str = ""  # why the default reference fell back to inner


@dataclass(frozen=True)
class Search:
    bounds: Bounds
    reason: str = ""  # why the paper's ring does not suit, if it was wanted


def etch_rules(spec: Spec) -> EtchRules:
    return EtchRules(spec.min_width, spec.min_gap, spec.etch_bias)


def highest(spec: Spec) -> float:
    """The highest frequency at which the ring must work."""
    return spec.band[1] if spec.band else spec.f0


def stepped(spec: Spec) -> bool:
    return spec.feed_step == "yes" or bool(spec.step_width or spec.step_length)


def all_pinned(spec: Spec) -> bool:
    return all(getattr(spec, name) for name in size_names(spec.sections, steps=stepped(spec)))


def has_papers_circuit(spec: Spec) -> bool:
    """Whether there is a closed form for what it asks."""
    uneven = bool(spec.split) and spec.sections == 2
    return not (spec.band or stepped(spec) or uneven or spec.series_legs or spec.branch_legs)


def guess(spec: Spec) -> Drawn | Search:
    stack = layers.stack(spec)
    if spec.margin is not None and spec.margin <= spec.etch_bias:
        raise SpecError(f"margin = {spec.margin:g} mm is used up by etch_bias.")
    if spec.reference != "tuned":
        return by_rule(spec, stack)
    free, pinned = not has_papers_circuit(spec), all_pinned(spec)
    if free and not pinned:
        return Search(search_bounds(spec, stack))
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
        return Search(search_bounds(spec, stack), str(error))
    if not (cause := obstacle(ring_of(ring.dimensions), stack, highest(spec))):
        return ring
    if "reference" in given(spec) or not circuit:
        raise SpecError(f"reference = tuned is not possible: {cause}.")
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
    widths, rule, pinned = _widths(spec, stack, {}), etch_rules(spec), pins(spec)
    if spec.centre_height:
        raise SpecError("centre_height makes unequal branches, but the search keeps them equal.")
    for name in ("window_length", "window_height"):
        if name in pinned:
            rule.check_gap(pinned[name], f"the windows' {name}")
    if (limit := mode_limit(stack, max(widths.values()))) <= highest(spec):
        raise SpecError(
            f"the board carries higher modes from {limit:.3g} GHz, and the ring must work up to "
            f"{highest(spec):g} GHz."
        )
    held = "m1" in given(spec)
    if held and not 0.3 <= spec.m1 <= 1.8:
        raise SpecError(f"m1 = {spec.m1:g} is out of the search's range, 0.3 to 1.8.")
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
