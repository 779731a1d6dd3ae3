"""From a spec to a solution. This shows the order of the steps in this folder."""

import math

from layoutgen.boards.constructions.table import least_size
from layoutgen.circuit.goal import Limits
from layoutgen.errors import SpecError
from layoutgen.progress import Progress, quiet
from layoutgen.shape.dimensions import pins
from layoutgen.sizing import circuits, initial_guess
from layoutgen.sizing.cooling import cooled
from layoutgen.sizing.fitting import DoesNotFit, fitted, overfill
from layoutgen.sizing.initial_guess import Drawn, Search
from layoutgen.sizing.search import searched
from layoutgen.sizing.solution import LEAST_MATCH_WITH_LOSS_DB, Solution, predicted
from layoutgen.sizing.tuning import tune
from layoutgen.spec import layers
from layoutgen.spec.settings import RING_SIZES, Spec, given

_WITH_LOSS = Limits(LEAST_MATCH_WITH_LOSS_DB, LEAST_MATCH_WITH_LOSS_DB, math.inf, math.inf)


def solve(
    spec: Spec,
    progress: Progress = quiet,
    *,
    checked: bool = True,
    guess: Drawn | Search | None = None,
) -> Solution:
    """The ring for a spec: tuned or found by a search, and predicted, as far as the spec asks."""
    first = _solved(spec, guess or initial_guess.guess(spec), progress, checked)
    if not spec.power or first.reference != "tuned" or not _may_be_replaced(spec):
        return first
    return cooled(first, lambda search: _searched(spec, search, progress, checked), progress)


def solve_to_compare(spec: Spec) -> Solution:
    """The same ring, without the error estimate where that cannot change a finding."""
    # Without a band, the estimate's finer mesh also judges the tuning.
    return solve(spec, checked=spec.reference == "tuned" and not spec.band)


def _solved(spec: Spec, guess: Drawn | Search, progress: Progress, checked: bool) -> Solution:
    if isinstance(guess, Search):
        return _searched(spec, guess, progress, checked)
    # Tuning does not shrink a ring by much, so one that is far too large is not tuned first.
    too_large = (
        bool(spec.max_size) and _may_be_replaced(spec) and overfill(spec, guess.dimensions) > 1.1
    )
    ring = None if too_large else tuned(spec, guess, progress)
    if ring and (not spec.max_size or overfill(spec, ring.dimensions) <= 1):
        return _second_try(predicted(ring, progress, checked=checked), progress, checked)
    if ring and not _may_be_replaced(spec):
        needed = least_size(spec, ring.dimensions)
        why = (
            "a ring that is pinned, or is a given one of the paper's, cannot be folded. This one "
            "needs {:.1f} x {:.1f} mm".format(*needed)
        )
        raise DoesNotFit(spec, why, needed)
    search = Search(initial_guess.search_bounds(spec, layers.stack(spec)), "It is too large.")
    return fitted(spec, search, progress, checked=checked)


def _searched(spec: Spec, search: Search, progress: Progress, checked: bool) -> Solution:
    return (fitted if spec.max_size else searched)(spec, search, progress, checked=checked)


def _may_be_replaced(spec: Spec) -> bool:
    own = spec.root != "high-z" or spec.m3 or spec.branch_ratio != 1 or spec.centre_height
    return spec.reference == "tuned" and not own and not initial_guess.all_pinned(spec)


def sketch(spec: Spec) -> Solution:
    """A ring of about the right size, at once. Nothing is tuned, searched for or predicted."""
    guess, stack = initial_guess.guess(spec), layers.stack(spec)
    if isinstance(guess, Drawn):
        return Solution(spec, stack, guess.circuit, guess.dimensions, spec.m1, guess.untuned)
    dims = guess.bounds.typical()
    return Solution(spec, stack, circuits.as_drawn(spec, dims, stack), dims, spec.m1, searched=True)


def tuned(spec: Spec, guess: Drawn, progress: Progress) -> Solution:
    """One of the paper's rings, tuned if that is asked; or the user's own."""
    stack, dims, circuit = layers.stack(spec), guess.dimensions, guess.circuit
    m1 = spec.m1 if "m1" in given(spec) else circuit.m1
    if spec.reference == "tuned" and not guess.untuned:
        rules = initial_guess.etch_rules(spec)
        floors = {
            name: rules.least_width if name.endswith("width") else rules.least_gap
            for name in dims.as_dict()
        }
        dims = tune(dims, pins(spec), floors, stack, circuit, spec.f0, progress)
        if spec.root == "low-z":
            dims = tune(dims, pins(spec), floors, stack, circuit, spec.f0, progress, finely=True)
        rules.check_gaps(dims)
        circuit = circuits.of_tuned_ring(spec, m1, dims, stack)
    return Solution(spec, stack, circuit, dims, m1, guess.untuned)


def _second_try(first: Solution, progress: Progress, checked: bool) -> Solution:
    """The first ring, or a better one from a search if tuning failed, as when a line meets
    min_width.
    """
    spec, prediction = first.spec, first.prediction
    if first.reference != "tuned" or spec.root != "high-z" or initial_guess.all_pinned(spec):
        return first
    if first.dimensions.jogged:  # the search would make the branches equal
        return first
    assert prediction
    # The user pinned sizes of this ring, so it is replaced only if it misses the limits.
    pinned = bool(pins(spec).keys() & set(RING_SIZES))
    if pinned and _within_limits(first):
        return first
    if first.on_target:
        how, missed = "Tuned, and with the board's loss,", _WITH_LOSS.missed_by(prediction.figures)
    else:
        how, missed = "Tuned,", first.targets.missed_by(prediction.lossless or prediction.figures)
    if not missed:
        return first
    try:
        reason = f"{how} it has {', and '.join(missed)}."
        search = Search(initial_guess.search_bounds(spec, first.stack), reason)
        second = _searched(spec, search, progress, checked)
    except SpecError:
        return first
    if pinned:
        return second if _within_limits(second) else first
    if second.on_target != first.on_target:
        return second if second.on_target else first
    assert second.prediction
    gain_db = second.prediction.figures.match_db - prediction.figures.match_db
    return second if gain_db > 1 else first


def _within_limits(solution: Solution) -> bool:
    return bool(solution.in_band and solution.in_band.met)
