"""From a spec to dimensions and a prediction: the electrical half of the chain."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from layoutgen.circuit.synthesis import Circuit, synthesise
from layoutgen.errors import SpecError
from layoutgen.media.stripline import Stripline
from layoutgen.ring import rules
from layoutgen.ring.dimensions import Dimensions, dimensions, line_widths, pins
from layoutgen.ring.prediction import Prediction, field_prediction, ideal_prediction
from layoutgen.ring.quarter import obstacle, real_widths
from layoutgen.ring.tuning import FREE, tune
from layoutgen.spec.relations import LINE_REFERENCES
from layoutgen.spec.settings import PINS, Spec, from_parsed, given

Progress = Callable[[str], None]
MATCH_DB, BALANCE_DB, PHASE_DEG = 45.0, 0.1, 0.5  # what a tuned ring reaches at f0, without loss


@dataclass(frozen=True)
class Solution:
    spec: Spec
    stack: Stripline
    circuit: Circuit
    dimensions: Dimensions
    reference: str  # as used: the default falls back to inner where the solver cannot go
    prediction: Prediction | None = None
    warnings: tuple[str, ...] = ()


def stackup(spec: Spec) -> Stripline:
    return Stripline(spec.er, spec.ground_spacing, spec.copper, spec.loss_tangent)


def _wants_prediction(spec: Spec) -> bool:
    return "s4p" in spec.formats or "report" in spec.formats


def needs_solver(spec: Spec) -> bool:
    return spec.reference == "tuned" or _wants_prediction(spec)


def untuned(spec: Spec) -> Solution:
    """The ring for a fixed reference, or the tuner's starting point; checked against the rules."""
    stack = stackup(spec)
    circuit = synthesise(
        spec.m1,
        z0=spec.z0,
        quarter_wave=stack.wavelength(spec.f0) / 4,
        root=spec.root,
        branch_ratio=spec.branch_ratio,
        m3=spec.m3,
    )
    widths = line_widths(spec, stack, circuit)
    rules.check_widths(spec, stack, circuit, widths)
    dims = dimensions(spec, circuit, widths)
    rules.check_gaps(spec, dims)
    return Solution(spec, stack, circuit, dims, spec.reference)


def solved(start: Solution, progress: Progress, *, checked: bool = True) -> Solution:
    """Tuned and predicted, as far as the spec asks and the solver can."""
    spec, stack = start.spec, start.stack
    blocked = obstacle(start.dimensions, stack, spec.f0) if needs_solver(spec) else None
    solution = _tuned(start, blocked, progress) if spec.reference == "tuned" else start
    dims, warnings = solution.dimensions, list(solution.warnings)
    predicting = solution.reference == "tuned" or _wants_prediction(spec)

    limit, stop = stack.mode_limit(max(real_widths(dims))), spec.f_stop
    if limit < stop:
        cut = predicting and limit > spec.f0
        stop = max(spec.f0, int(limit * 1e4) / 1e4) if cut else stop
        warnings.append(
            f"the board carries higher modes from {limit:.3g} GHz, "
            + ("inside the band" if limit > spec.f_start else "below the band")
            + (", so the prediction is cut there" if cut else "")
            + ". Use thinner boards."
        )
    if predicting:
        if stop <= spec.f_start:
            raise SpecError(
                f"f_start = {spec.f_start:g} GHz lies above {limit:.3g} GHz, where the board "
                "begins to carry higher modes. Lower f_start, or use thinner boards."
            )
        progress("Solving the band")
        frequencies = np.linspace(spec.f_start, stop, spec.points)
        if blocked:
            prediction = ideal_prediction(start.circuit, spec.f0, frequencies)
            warnings.append(
                f"the prediction is the ideal circuit's, not this copper's: {blocked[0]}."
            )
        else:
            prediction = field_prediction(
                dims, stack, spec.f0, spec.z0, frequencies, checked=checked
            )
        solution = replace(solution, prediction=prediction)
    return replace(solution, warnings=(*warnings, *_shortfall(solution), *_unmodelled(solution)))


def _tuned(start: Solution, blocked: tuple[str, str] | None, progress: Progress) -> Solution:
    spec = start.spec
    if blocked:
        cause, way = blocked
        if "reference" in given(spec):
            raise SpecError(
                f"reference = tuned is not possible: {cause}. Use reference = inner, or {way}."
            )
        warning = f"the ring is not tuned, and uses reference = inner: {cause}. To tune it, {way}."
        return replace(start, reference="inner", warnings=(warning,))
    floors = {
        name: rules.least_width(spec) if "width" in name else rules.least_gap(spec) for name in FREE
    }
    dims = tune(start.dimensions, pins(spec), floors, start.stack, start.circuit, spec.f0, progress)
    rules.check_gaps(spec, dims)
    return replace(start, dimensions=dims)


def _unmodelled(solution: Solution) -> Iterator[str]:
    """Warnings of what would spoil the board without showing in a prediction."""
    spec, stack, dims = solution.spec, solution.stack, solution.dimensions
    if stack.copper > 0.25:
        yield (
            f"copper = {stack.copper:g} mm is very thick. A bare length is in mm: write 35um or "
            "1oz for foil."
        )
    coupling = stack.coupling(dims.port_width, 2 * dims.feed_y - dims.port_width)
    if coupling > 10 ** (-MATCH_DB / 20):
        yield (
            "the feeds leave the ring so close together that they couple at "
            f"{20 * math.log10(coupling):.0f} dB, which no prediction includes. Use thinner boards."
        )
    if spec.port_width and abs((ohm := stack.impedance(dims.port_width)) / spec.z0 - 1) > 0.02:
        yield (
            f"port_width = {dims.port_width:g} mm makes {ohm:.1f} ohm feeds, not z0 = {spec.z0:g}. "
            "No prediction includes that mismatch. Unpin port_width, or change z0."
        )


def _shortfall(solution: Solution) -> list[str]:
    reached = solution.prediction and solution.prediction.lossless
    if solution.reference != "tuned" or not reached:
        return []
    if (
        min(reached.return_loss_db, reached.isolation_db) >= MATCH_DB
        and abs(reached.balance_db) <= BALANCE_DB
        and reached.phase_error_deg <= PHASE_DEG
    ):
        return []
    spec = solution.spec
    if pinned := pins(spec):
        way = f"Unpin some of {', '.join(pinned)}"
    elif min(real_widths(solution.dimensions)) <= rules.least_width(spec) + 1e-4:
        way = "A line is held at min_width: lower that, or move m1 towards 1"
    else:
        way = "Use thinner boards, or move m1 towards 1"
    return [
        f"tuning did not reach its targets ({MATCH_DB:g} dB, {BALANCE_DB:g} dB, {PHASE_DEG:g} "
        f"deg). Without loss it reached: return loss {reached.return_loss_db:.1f} dB, isolation "
        f"{reached.isolation_db:.1f} dB, balance {reached.balance_db:+.2f} dB, phase "
        f"{reached.phase_deg:.2f} deg. {way}."
    ]


def alternatives(solution: Solution, progress: Progress) -> dict[str, Solution | str]:
    """The same circuit by each reference, with nothing pinned; or why there is no such ring."""
    stated = given(solution.spec)
    free = {name: value for name, value in stated.items() if name not in PINS + LINE_REFERENCES}
    found: dict[str, Solution | str] = {}
    for reference in ("inner", "centre", "outer", "tuned"):
        progress(f"Comparing with {reference}")
        try:
            if reference == solution.reference and len(free) == len(stated):
                found[reference] = solution
            else:
                start = untuned(from_parsed(free | {"reference": reference}))
                found[reference] = solved(start, lambda _: None, checked=False)
        except SpecError as error:
            found[reference] = str(error)
    return found
