"""From a spec to dimensions and a prediction: the electrical half of the chain."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from layoutgen import formats
from layoutgen.circuit.goal import Limits
from layoutgen.circuit.response import Figures
from layoutgen.circuit.synthesis import Circuit
from layoutgen.errors import SpecError
from layoutgen.media.modes import mode_limit
from layoutgen.media.stack import Stack
from layoutgen.ring import band, start, ways
from layoutgen.ring.dimensions import Dimensions, pins
from layoutgen.ring.prediction import Demand, Prediction, field_prediction, ideal_prediction
from layoutgen.ring.quarter import obstacle, real_widths
from layoutgen.ring.tolerances import Tolerances
from layoutgen.ring.tuning import FREE, tune
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec, given

Progress = Callable[[str], None]
_WITH_LOSS_DB = 32.0  # a tuned ring with less than this at f0 is searched for again


@dataclass(frozen=True)
class Solution:
    spec: Spec
    stack: Stack
    circuit: Circuit
    dimensions: Dimensions
    untuned: str = ""  # why the default reference fell back to inner
    searched: bool = False
    reason: str = ""  # for the search, if the paper's ring was wanted
    prediction: Prediction | None = None

    @property
    def reference(self) -> str:
        return "inner" if self.untuned else self.spec.reference

    @property
    def m1(self) -> float:
        """As it was asked for, or else as it was found."""
        return self.spec.m1 if "m1" in given(self.spec) else self.circuit.m1

    @property
    def mode_limit(self) -> float:
        return mode_limit(self.stack, max(real_widths(self.dimensions)))

    @property
    def targets(self) -> Limits:
        """What a tuned ring reaches at f0. Microstrip radiates, so it is asked for less."""
        match = 45.0 if self.stack.above else 40.0
        return Limits(match, match, 0.1, 0.5)

    @property
    def on_target(self) -> bool:
        """The paper's rings are tuned without their loss, and searched ones with it."""
        if not self.prediction:
            return False
        match, _, balance, phase = self.targets
        return any(
            _match(one) >= match and abs(one.balance_db) <= balance and one.phase_error_deg <= phase
            for one in (self.prediction.lossless, self.prediction.figures)
            if one
        )

    @property
    def held_by_loss(self) -> bool:
        """Whether a searched or stored ring misses the targets only by what loss accounts for."""
        free = self.searched or (self.reference == "tuned" and start.all_pinned(self.spec))
        if not free or self.spec.band or not self.prediction or self.on_target:
            return False
        found = self.prediction.figures
        floor, degrees = band.loss_floor(self.stack, self.dimensions.port_width, self.spec.f0)
        return (
            _match(found) >= max(_WITH_LOSS_DB, -20 * math.log10(1.5 * floor))
            and abs(found.balance_db) <= self.targets.balance_db
            and found.phase_error_deg <= 1.5 * degrees
        )


def quiet(_: str) -> None:
    pass


def demand(spec: Spec) -> Demand:
    limits = Limits(
        spec.min_return_loss, spec.min_isolation, spec.max_imbalance, spec.max_phase_error
    )
    thickness = spec.thickness_tolerance / layers.stack(spec).base.thickness
    tolerances = Tolerances(spec.er_tolerance / spec.er, thickness, spec.etch_tolerance)
    return Demand(spec.f0, spec.z0, *(spec.band or (spec.f0, spec.f0)), limits, tolerances)


def needs_solver(spec: Spec) -> bool:
    asked = spec.reference == "tuned" or bool(spec.band)
    return asked or formats.any_shows(spec.formats, "prediction")


def solve(spec: Spec, progress: Progress = quiet, *, checked: bool = True) -> Solution:
    """Tuned and predicted, as far as the spec asks and the solver can."""
    try:
        begun = start.start(spec)
    except SpecError as error:
        way = ways.ways_out(spec, start.start, ways.for_refusal(spec, error))
        raise SpecError(f"{error} To build it, {way or 'choose another board'}.") from None
    if isinstance(begun, start.Search):
        return predicted(_searched(spec, begun, progress), progress, checked=checked)
    solution = predicted(drawn(spec, begun, progress), progress, checked=checked)
    return _second_try(solution, progress, checked)


def drawn(spec: Spec, ring: start.Ring, progress: Progress) -> Solution:
    """One of the paper's rings, tuned if that is asked; or the user's own."""
    stack, dims = layers.stack(spec), ring.dimensions
    if spec.reference == "tuned" and not ring.untuned:
        rules = start.rules(spec)
        floors = {name: rules.least_width if "width" in name else rules.least_gap for name in FREE}
        dims = tune(dims, pins(spec), floors, stack, ring.circuit, spec.f0, progress)
        rules.check_gaps(dims)
    return Solution(spec, stack, ring.circuit, dims, ring.untuned)


def _searched(spec: Spec, search: start.Search, progress: Progress) -> Solution:
    space, wanted = search.space, demand(spec)
    judged = wanted.limits, wanted.tolerances
    if spec.band:
        task = band.band_task(wanted.start / spec.f0, wanted.stop / spec.f0, *judged)
    else:
        task = band.spot_task(space, *judged)
    either = spec.feed_step == "auto" and not space.steps
    dims = band.searched(space, task, either=either, progress=progress)
    if dims is None:
        raise SpecError(
            "the lines are so wide beside their lengths that they leave no ring. Use thinner "
            "boards, and check min_width and the pinned dimensions."
        )
    start.rules(spec).check_gaps(dims)
    circuit = start.drawn_circuit(dims, space.stack, spec.f0, spec.z0)
    return Solution(spec, space.stack, circuit, dims, searched=True, reason=search.reason)


def _second_try(first: Solution, progress: Progress, checked: bool) -> Solution:
    """Where the paper's ring cannot be tuned, as when a line meets min_width, another may do."""
    spec, prediction = first.spec, first.prediction
    if first.reference != "tuned" or spec.root != "high-z" or start.all_pinned(spec):
        return first
    assert prediction
    # Pins ask for this very ring, so it gives way only to meet the limits.
    pinned = bool(pins(spec).keys() & set(FREE))
    if pinned and _within_limits(first):
        return first
    if first.on_target and _match(prediction.figures) >= _WITH_LOSS_DB:
        return first
    reason = f"Tuned, it reaches only {_match(prediction.figures):.0f} dB at f0."
    try:
        search = start.Search(start.space(spec, first.stack), reason)
        second = predicted(_searched(spec, search, progress), progress, checked=checked)
    except SpecError:
        return first
    if pinned:
        return second if _within_limits(second) else first
    assert second.prediction
    gain = _match(second.prediction.figures) - _match(prediction.figures)
    return second if (second.on_target, gain) > (first.on_target, 1) else first


def _within_limits(solution: Solution) -> bool:
    in_band = solution.prediction and solution.prediction.in_band
    return bool(in_band and in_band.met)


def _match(found: Figures) -> float:
    return min(found.return_loss_db, found.isolation_db)


def predicted(solution: Solution, progress: Progress, *, checked: bool = True) -> Solution:
    spec, stack, dims, limit = (
        solution.spec,
        solution.stack,
        solution.dimensions,
        solution.mode_limit,
    )
    if not needs_solver(spec.replace(reference="inner") if solution.untuned else spec):
        return solution
    stop = spec.f_stop
    if spec.f0 < limit < stop:
        stop = max(spec.f0, int(limit * 1e4) / 1e4)
    if stop <= spec.f_start:
        raise SpecError(
            f"f_start = {spec.f_start:g} GHz lies above {limit:.3g} GHz, where the board "
            "begins to carry higher modes. Leave out f_start, or use thinner boards."
        )
    progress("Solving the band")
    frequencies = np.linspace(spec.f_start, stop, spec.points)
    if obstacle(dims, stack, start.highest(spec)):
        prediction = ideal_prediction(solution.circuit, spec.f0, frequencies)
    else:
        prediction = field_prediction(dims, stack, demand(spec), frequencies, checked=checked)
    return replace(solution, prediction=prediction)
