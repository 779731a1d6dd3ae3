"""Warnings that a ring misses its limits or its tuning targets, and what would meet them."""

import math
from collections.abc import Iterator
from dataclasses import replace

from layoutgen.ring import band, start, ways
from layoutgen.ring.dimensions import pins
from layoutgen.ring.prediction import InBand
from layoutgen.ring.solution import Progress, Solution, demand, solve
from layoutgen.spec.settings import Spec, given

# Each limit's setting, its figure, its unit, and the side on which it fails.
_LIMITS = (
    ("min_return_loss", "return_loss_db", "dB", -1),
    ("min_isolation", "isolation_db", "dB", -1),
    ("max_imbalance", "balance_db", "dB", 1),
    ("max_phase_error", "phase_error_deg", "deg", 1),
)
_NO_WAY = "No nearby ring or board reaches them."


def warnings(solution: Solution, progress: Progress) -> Iterator[str]:
    spec, prediction = solution.spec, solution.prediction
    if not prediction or not prediction.in_band:
        return
    tuned = solution.reference == "tuned" and not spec.band
    if tuned and not solution.on_target and not solution.held_by_loss:
        progress("Looking for a way to the targets")
        yield _missed_targets(solution)
    asked = spec.band or any(name in given(spec) for name, *_ in _LIMITS)
    if asked and not prediction.in_band.met:
        progress("Looking for a way to the limits")
        yield _missed_limits(solution, prediction.in_band)


def _missed_targets(solution: Solution) -> str:
    spec, prediction = solution.spec, solution.prediction
    assert prediction
    found = prediction.figures if solution.searched else prediction.lossless or prediction.figures
    match, _, balance, phase = solution.targets
    useless = (
        min(found.return_loss_db, found.isolation_db) < 15
        or abs(found.balance_db) > 1.5
        or found.phase_error_deg > 10
    )
    families = _worth_trying(
        spec,
        ways.without(spec, "root", "branch_ratio", "m3"),
        ways.without(spec, "feed_step"),
        ways.without(spec, "m1"),
        list(ways.boards(spec, thicker=solution.searched))[:4:2],
    )
    way = ways.ways_out(spec, lambda other: solve(other).on_target, families, most=1)
    none = "Nor does tuning afresh." if start.all_pinned(spec) else _NO_WAY
    return (
        "this ring is NO HYBRID: "
        * useless
        + f"tuning did not reach its targets ({match:g} dB, {balance:g} dB, {phase:g} deg). "
        f"{'With' if solution.searched else 'Without'} loss it reached: return loss "
        f"{found.return_loss_db:.1f} dB, isolation {found.isolation_db:.1f} dB, balance "
        f"{found.balance_db:+.2f} dB, phase {found.phase_deg:.2f} deg. "
        + (f"To reach them, {way}." if way else none)
    )


def _worth_trying(spec: Spec, *others: ways.Family) -> list[ways.Family]:
    """Each try is a whole design. A stored spec pins everything, and should rebuild at once."""
    if start.all_pinned(spec) and spec.reference == "tuned":
        return [ways.unpinned(spec)]
    return [ways.unpinned(spec), *others]


def _missed_limits(solution: Solution, worst: InBand) -> str:
    spec = solution.spec
    failures, eased = [], {}
    for name, key, unit, side in _LIMITS:
        limit, found = getattr(spec, name), getattr(worst, key)
        if (over := side * (found - limit)) >= 0:
            failures.append(
                f"{name} = {limit:g} {unit} is missed by {over:.2f} {unit} (it is {found:.2f})"
            )
        spared = math.floor(10 * found - 3) / 10 if side < 0 else math.ceil(103 * found) / 100
        if side * (spared - limit) > 0:
            eased[name] = f"{spared:g}{unit}"
    families = _worth_trying(
        spec,
        ways.set_to(spec, "reference", "tuned"),
        ways.without(spec, "feed_step") if spec.feed_step == "no" else [],
        ways.without(spec, "m1") if solution.searched else [],
    )
    offered = [
        ways.ways_out(spec, _meets, families, most=1),
        _narrower(solution),
        # This very ring meets the eased limits, so only their range needs trying.
        ways.ways_out(spec, bool, [[eased]]),
    ]
    way = "; or ".join(filter(None, offered))
    if spec.reference != "tuned":
        kind = f"reference = {spec.reference} draws the paper's ring whatever the limits"
    else:
        kind = "its pins leave nothing to change" if start.all_pinned(spec) else "this is the best"
    return (
        f"the limits are not met {'over the band' if spec.band else 'at f0'}, and {kind}: "
        f"{', and '.join(failures)}. "
        + (f"To meet them, {way}." if way else "Choose another board.")
    )


def _meets(spec: Spec) -> bool:
    # Centring only spends what the limits leave over, so it need not be waited for.
    nominal = spec.replace(er_tolerance=0, thickness_tolerance=0, etch_tolerance=0, points=2)
    prediction = solve(nominal, checked=False).prediction
    return bool(prediction and prediction.in_band and prediction.in_band.use < 0.995)


def _narrower(solution: Solution) -> str:
    """The widest band about f0 that this board holds."""
    spec = solution.spec
    if not spec.band or not solution.searched or pins(spec).keys() - {"port_width"}:
        return ""
    space = replace(start.space(spec, solution.stack), steps=spec.feed_step != "no")
    asked = (spec.band[1] - spec.band[0]) / spec.f0
    width = band.widest_band(space, demand(spec).limits, asked)
    halves = (spec.f0 * width * share / 2 for share in (1, 0.93, 0.8, 0.5) if width)
    bands = [{"band": f"{spec.f0 - half:.4g}-{spec.f0 + half:.4g}GHz"} for half in halves]
    way = ways.ways_out(spec, _meets, [bands])
    return way and f"{way} (about the widest that this board holds)"
