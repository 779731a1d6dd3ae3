"""The best ring of one variant, on ideal lines."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from layoutgen.circuit.global_search import M1, M2, STEP, IdealRing, search
from layoutgen.circuit.minimax import holds
from layoutgen.model.board import BoardModel
from layoutgen.shape.dimensions import Dimensions
from layoutgen.sizing import initial_guess, optimiser, policy
from layoutgen.sizing.bounds import Bounds
from layoutgen.sizing.fold_choice import FoldChoice, fold_choice
from layoutgen.sizing.optimiser import Found
from layoutgen.sizing.policy import Variant
from layoutgen.sizing.surrogate import Surrogate
from layoutgen.sizing.tasks import Task, task
from layoutgen.spec import layers
from layoutgen.spec.settings import SETTINGS, Spec, from_parsed, given
from layoutgen.threads import one_thread
from layoutgen.yields.requirements import Requirements, requirements
from layoutgen.yields.tolerances import Tolerances

_REACH = 0.7  # in a size's logarithm: how far a ring may move from where the global search left it
# These cannot change the best ring of a variant, so requests that differ only in them share a plan.
_NO_PART = {
    *(name for name, one in SETTINGS.items() if one.group in ("Mask and film", "Output")),
    *("power", "max_temperature_rise", "thermal_conductivity", "interface_resistance", "feed_step"),
    "board_house",
} - {"etch_bias"}


class Planned(NamedTuple):
    found: Found
    bounds: Bounds  # with the ring's folding
    fits: bool = True


def plan(spec: Spec, variant: Variant) -> Planned:
    """`spec` has the variant's sections. The result is remembered."""
    ignored = _NO_PART | ({"max_size"} if variant.most_legs is None else set())
    ignored -= {"power"} if spec.enclosure else set()  # the connectors and the box follow it
    return _plan(
        from_parsed({n: one for n, one in given(spec).items() if n not in ignored}), variant
    )


def holds_band(spec: Spec, *, steps: bool) -> bool:
    """Whether a single loop of ideal lines can, on the best of boards."""
    return _least_use(requirements(spec)._replace(tolerances=Tolerances()), steps) < 1


@lru_cache(maxsize=8)
def _least_use(wanted: Requirements, steps: bool) -> float:
    ohms = 0.2 * wanted.z0, 5 * wanted.z0
    ranges = {"series_ohm": ohms, "end_ohm": ohms, "m1": M1, "m2": M2}
    ranges |= {"step_ohm": ohms, "step_length": STEP} if steps else {}
    with one_thread():
        return search(wanted.goal(), wanted.z0, ranges)[0][0]


def on_lines(bounds: Bounds, wanted: Task, dims: Dimensions) -> Surrogate:
    frequencies = wanted.aim.ratios * bounds.f0
    return Surrogate(BoardModel(bounds.lines, bounds.z0, frequencies, wanted.feed_of(dims)))


@lru_cache(maxsize=128)
@one_thread()
def _plan(spec: Spec, variant: Variant) -> Planned:
    bounds, wanted = initial_guess.search_bounds(spec, layers.stack(spec)), task(spec)
    least = max(bounds.least_width, round(variant.narrowest * bounds.port_width, 4))
    bounds = replace(bounds, steps=variant.steps, least_width=least)
    folds = None if variant.most_legs is None else fold_choice(spec, bounds, variant.most_legs)
    best = Planned(Found(bounds.typical(), math.inf, math.inf, 0.0), bounds, fits=False)
    for ideal in _starts(bounds, wanted, folds):
        own, dims = folds.chosen(ideal) if folds else (bounds, bounds.drawn(ideal))
        model = on_lines(own, wanted, dims)
        dims = optimiser.improved(model, own, wanted, dims, _REACH)
        if wanted.null:
            dims = optimiser.nulled(model, own, wanted.null, dims, _REACH)
        if holds(own.slack(dims), np.zeros(len(own.free))):
            found = optimiser.judged(model, wanted, dims)
            best = min(best, Planned(found, own), key=lambda one: one.found.shortfall(wanted))
        if best.found.aim <= 1 and best.found.yield_percent >= policy.SURE_YIELD:
            break
    return best


def _starts(bounds: Bounds, wanted: Task, folds: FoldChoice | None) -> Iterator[IdealRing]:
    """The best optimum on the nominal board need not have the best yield, so others follow it.

    With steps, a ring may need no line that is narrower than its feeds. It then varies least.
    """
    if folds and not folds.rooms:
        return
    for highest_ohm in (math.inf, bounds.z0)[: 1 + bounds.steps]:
        ranges = bounds.ideal_ranges(highest_ohm)
        for _, ideal in search(wanted.aim, bounds.z0, ranges, folds.crowding if folds else None)[
            :2
        ]:
            if not folds or folds.may_fit(ideal):
                yield ideal
