"""Checks that the ring meets its limits and its tuning targets, and that enough boards will."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from layoutgen.advice import changes, size_checks
from layoutgen.advice.connector_checks import better_connectors
from layoutgen.display import FIGURES, GOOD_YIELD, percent, shown_apart, tolerance_name
from layoutgen.findings import Change, Family, Fault, Finding
from layoutgen.shape.dimensions import pins
from layoutgen.sizing import initial_guess
from layoutgen.sizing.solution import Judged, Solution
from layoutgen.spec.layers import kind_of
from layoutgen.spec.settings import Spec, given


def findings(solution: Solution) -> list[Finding]:
    if not isinstance(solution, Judged):
        return []
    return [_with_cost_of_size(finding, solution) for finding in _shortfalls(solution)]


def _shortfalls(solution: Judged) -> Iterator[Finding]:
    spec, judged = solution.spec, solution.in_band
    if solution.reference == "tuned" and not spec.band and solution.off_target > 1:
        yield _missed_targets(solution)
        if not judged.met and not any(one.setting in given(spec) for one in FIGURES):
            return  # the targets are stricter than the default limits
    if not judged.met:
        yield _missed_limits(solution)
    elif judged.yield_percent < GOOD_YIELD:
        yield _low_yield(solution)


def _with_cost_of_size(finding: Finding, solution: Judged) -> Finding:
    if not (free := solution.decision.unlimited):
        return finding
    finding = replace(finding, text=f"{finding.text} {size_checks.cost(solution.spec, free)}")
    if free.use > 1:
        return finding
    return replace(finding, candidates=lambda: [size_checks.larger_sizes(solution.spec)])


def _missed_targets(solution: Judged) -> Finding:
    spec, (found, targets) = solution.spec, solution.tuning
    text = (
        f"tuning did not reach its targets. The ring has {', and '.join(targets.missed_by(found))}."
        + " The limits are not met either." * (not solution.in_band.met)
    )
    if (
        min(found.return_loss_db, found.isolation_db) < 15
        or abs(found.balance_db) > 1.5
        or found.phase_error_deg > 10
    ):
        text = f"this ring is NO HYBRID: {text}"
    return Finding(
        Fault.TARGETS_MISSED,
        text + _cause_in_low_z(solution),
        candidates=lambda: _worth_trying(
            spec,
            changes.without(spec, "root", "branch_ratio", "m3"),
            changes.without(spec, "feed_step"),
            [*changes.without(spec, "m1"), *changes.without(spec, "m1", "root")],
            islice(changes.boards(spec, thicker=solution.searched), 6),
        ),
    )


def _cause_in_low_z(solution: Solution) -> str:
    if solution.spec.root != "low-z" or pins(solution.spec):
        return ""
    dims = initial_guess.by_rule(solution.spec, solution.stack).dimensions
    if dims.series_width > dims.window_length or dims.branch_width > dims.window_height:
        return (
            " On this board its lines are wider than they are long, so they act as one patch of "
            "copper and not as lines."
        )
    if not solution.stack.above:
        return " Its wide lines radiate, and no change of their sizes makes up for that."
    return ""


def _worth_trying(spec: Spec, *others: Family) -> list[Family]:
    """The changes to try. A stored spec should rebuild quickly, so it gets only one trial."""
    if initial_guess.all_pinned(spec) and spec.reference == "tuned":
        return [changes.unpinned(spec)]
    return [changes.unpinned(spec), *others]


def _more_freedom(solution: Solution) -> list[Family]:
    """Changes that let the search vary what the user has fixed."""
    spec = solution.spec
    return _worth_trying(
        spec,
        changes.set_to(spec, "reference", "tuned"),
        changes.without(spec, "feed_step") if spec.feed_step == "no" else [],
        changes.without(spec, "m1") if solution.searched else [],
        changes.set_to(spec, "sections", 2),
    )


def _missed_limits(solution: Judged) -> Finding:
    spec, judged, failures = solution.spec, solution.in_band, []
    for figure in FIGURES:
        limit, found = getattr(spec, figure.setting), getattr(judged.worst, figure.key)
        if (over := -figure.margin(found, limit)) >= 0:
            by, unit = f"{over:.2f}" if over >= 0.005 else "less than 0.01", figure.unit
            failures.append(
                f"{figure.setting} = {limit:g} {unit} is missed by {by} {unit} (it is "
                f"{shown_apart(found, limit)} {unit})"
            )
    if solution.reference != "tuned":
        why = f"reference = {solution.reference} draws the paper's ring whatever the limits"
    elif initial_guess.all_pinned(spec):
        why = "the pinned dimensions leave nothing to change"
    else:
        why = "this is the best ring that was found"
    return Finding(
        Fault.LIMITS_MISSED,
        f"the limits are not met {'over the band' if spec.band else 'at f0'}, and {why}: "
        f"{', and '.join(failures)}.",
        candidates=lambda: (
            *_more_freedom(solution),
            better_connectors(solution),
            _better_loads(solution.spec),
            _narrower_bands(solution),
            (_looser_limits(solution, share) for share in (0.95, 0.994)),
        ),
    )


def _better_loads(spec: Spec) -> list[Change]:
    """The smallest chips reflect least."""
    others = [] if spec.load == "connector" else ["0603", "connector"]
    return [{"load": name} for name in others if name != spec.load]


def _low_yield(solution: Judged) -> Finding:
    spec, judged, costs = solution.spec, solution.in_band, solution.in_band.tolerance_use
    name = max(costs, key=lambda one: costs[one])
    finding = Finding(
        Fault.LOW_YIELD,
        f"the yield is only {percent(judged.yield_percent)} %: the nominal {kind_of(spec).noun} "
        "meets the limits, but many real ones will not. The tolerance of "
        f"{tolerance_name(name, spec.construction)} matters most. "
        f"If your {kind_of(spec).noun}s vary less than was assumed, give {name}_tolerance.",
    )
    looser = _looser_limits(solution, 0.996)
    if not solution.searched:
        stored = initial_guess.all_pinned(spec)
        return replace(
            finding, candidates=lambda: [*([] if stored else _more_freedom(solution)), [looser]]
        )
    # A trial would double the time. These limits hold on nearly all of this very ring's boards, and
    # the search always prefers a good yield.
    return replace(
        finding,
        candidates=lambda: _more_freedom(solution),
        known_remedies=[looser] if looser else [],
        known_yield=GOOD_YIELD,
    )


def _looser_limits(solution: Judged, share: float) -> Change:
    """The limits that this share of the boards meets.

    It is empty if they are too loose for a hybrid.
    """
    spec, judged = solution.spec, solution.in_band
    worst = (judged.goal.by_figure(judged.sample) * judged.goal.allowed).max(axis=1)
    reflection, leakage, *others = np.quantile(worst, share, axis=0)
    values = [-20 * math.log10(reflection), -20 * math.log10(leakage), *others]
    return_loss, isolation, balance, phase = values
    if min(return_loss, isolation) < 10 or balance > 3 or phase > 30:
        return {}
    looser = {}
    for figure, value in zip(FIGURES, values, strict=True):
        # With a little to spare: 0.3 dB on a return loss or an isolation, and 3 % on the others.
        limit = (
            math.floor(10 * value - 3) / 10 if figure.is_minimum else math.ceil(103 * value) / 100
        )
        if figure.margin(limit, getattr(spec, figure.setting)) < 0:
            looser[figure.setting] = f"{limit:g}{figure.unit}"
    return looser


def _narrower_bands(solution: Solution) -> Iterator[Change]:
    """Ever narrower bands around f0."""
    spec = solution.spec
    if spec.band and solution.searched:
        for share in 0.85, 0.72, 0.6, 0.48, 0.35, 0.2, 0.08:
            half = share * (spec.band[1] - spec.band[0]) / 2
            yield {"band": f"{spec.f0 - half:.4g}-{spec.f0 + half:.4g}GHz"}
