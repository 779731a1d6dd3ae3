"""`layoutgen.choose`: from a request to a short list of boards, each with its reasons."""

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any, NamedTuple

from layoutgen.advice.material_notes import caveats
from layoutgen.batch import pool
from layoutgen.display import GOOD_YIELD, percent
from layoutgen.errors import SpecError
from layoutgen.selection.candidates import COST_CLASSES, Candidate, candidates
from layoutgen.selection.contest import Entrant, contest, distance, winners
from layoutgen.selection.runner import Runner
from layoutgen.sizing.planning import holds_band
from layoutgen.sizing.solution import Solution
from layoutgen.spec import restating
from layoutgen.spec.sellers import seller
from layoutgen.spec.settings import PINS, Spec, given, parsed, refusal, remedy, typed

Offer = dict[str, Any]
_FROM_RECORD = (
    "in_band",
    "at_connectors",
    "board_mm",
    "quarter_mm",
    "power",
    "enclosure",
    "er_doubt",
    "warnings",
    "findings",
)
_NEAREST, _NOTICEABLE = 3, 0.02


class Choice(NamedTuple):
    offer: Offer
    solution: Solution  # its ring, which is still to be predicted
    too_large: bool = False  # no board fits max_size, so this one was found without it


def choose(
    spec: Spec | None = None,
    *,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **settings: object,
) -> list[Offer]:
    """The stock boards that are worth buying for a band, the best first. Nothing is written.

    The settings override `spec`, and each one narrows the choice. `Spec(**offer["settings"])` is
    an offer's design. If no board meets the request, the nearest are given with their "misses".
    The work goes to `jobs` processes (default: all cores). `progress` is called with (done,
    total), and the total can grow.
    """
    if spec is not None and not isinstance(spec, Spec):
        raise SpecError(f"choose() takes a Spec or settings, not a {type(spec).__name__}.")
    stated = {**(given(spec) if spec else {}), **parsed(settings.items())}
    return [one.offer for one in choices(stated, jobs, progress)]


def choices(
    stated: Mapping[str, Any],
    jobs: int | None,
    progress: Callable[[int, int], None] | None,
    so_far: Callable[[list[Offer]], None] | None = None,
) -> list[Choice]:
    """The offers for these parsed settings, each with its ring.

    `so_far` gets the best boards whenever they change. Later ones may still beat them.
    """
    if pinned := [name for name in (*PINS, "reference") if stated.get(name, "tuned") != "tuned"]:
        error = SpecError(
            f"{pinned[0]} fixes the ring, but each board needs a ring of its own.",
            setting=pinned[0],
        )
        raise refusal(error, [remedy(stated, dict.fromkeys(pinned))])
    boards, jobs, size = _boards(stated), pool.job_count(jobs), stated.get("max_size")
    with ExitStack() as stack:
        executor = None
        if jobs > 1 and len(boards) > 1:
            pool.check_not_imported("choose")
            executor = stack.enter_context(pool.processes(jobs))
        runner = Runner(executor, len(boards), progress, may_not_fit=bool(size))

        def leading(good: list[Entrant]) -> None:
            runner.some_board_will_do()
            if so_far:
                so_far([_offer(one, []).offer for one in good])

        field = contest(boards, runner, leading)
        if too_small := bool(size and not any(one.estimate.record for one in field)):
            free = _boards({name: one for name, one in stated.items() if name != "max_size"})
            runner.start_again(len(free))
            field = contest(free, runner, lambda _: None)
    if progress:
        progress(1, 1)
    found = _offers(field)
    if too_small:
        return [_too_large(one, str(size)) for one in sorted(found, key=_area)[:_NEAREST]]
    return found


def _offers(field: list[Entrant]) -> list[Choice]:
    if good := [one for one in field if one.is_good]:
        offered = winners(good)
        return [_offer(one, _reasons(one, offered)) for one in offered]
    if nearest := sorted((one for one in field if one.estimate.record), key=distance):
        return [_offer(one, []) for one in nearest[:_NEAREST]]
    causes = Counter(cause for one in field for cause in one.estimate.misses[:1])
    raise SpecError(
        f"no ring can be designed on any of the boards. On most, {causes.most_common(1)[0][0]}"
    )


def _area(one: Choice) -> float:
    return float(one.offer["board_mm"]["width"] * one.offer["board_mm"]["height"])


def _too_large(one: Choice, size: str) -> Choice:
    miss = (
        f"no hybrid was found that fits max_size = {size}, so this one is not folded. With "
        "max_size, `layoutgen build` says how small this board can be."
    )
    offer = one.offer | {"reasons": [], "misses": [miss, *one.offer["misses"]]}
    return Choice(offer, one.solution, too_large=True)


def _boards(stated: Mapping[str, Any]) -> list[Candidate]:
    """Single loops are left out if not even the best of ideal lines holds the band."""
    boards = candidates(stated)
    spec, doubles = boards[0].spec, [one for one in boards if one.spec.sections == 2]
    if not spec.band or len(doubles) in (0, len(boards)):
        return boards
    return boards if holds_band(spec, steps=False) or holds_band(spec, steps=True) else doubles


def _reasons(one: Entrant, offered: list[Entrant]) -> list[str]:
    if len(offered) == 1:
        return ["no other board is clearly better"]
    measures: dict[str, Callable[[Entrant], float]] = {
        "smallest": lambda other: -other.estimate.area,
        "lowest loss": lambda other: -other.estimate.loss_db,
        "highest yield": lambda other: other.estimate.yield_percent,
        "most power": _rating,
    }
    reasons = ["cheapest"] if all(one.candidate.cost <= o.candidate.cost for o in offered) else []
    for reason, measure in measures.items():
        own, others = measure(one), [measure(other) for other in offered if other is not one]
        if own > max(others) and own - min(others) > _NOTICEABLE * abs(own):
            reasons.append(reason)
    return reasons or [f"if you prefer {COST_CLASSES[one.candidate.cost.rank]}"]


def _rating(one: Entrant) -> float:
    return float((one.estimate.record or {}).get("power", {}).get("rating_w", 0.0))


def _offer(one: Entrant, reasons: list[str]) -> Choice:
    found, record, stated = one.estimate, one.estimate.record, given(one.candidate.spec)
    assert record and found.solution
    misses = list(found.misses)
    if not misses and not one.is_good:
        misses = [f"the yield is only {percent(found.yield_percent)} %, and not {GOOD_YIELD:g} %."]
    offer = {
        "board": one.candidate.label + (", steps" if "step" in record["lines"] else ""),
        "cost": str(one.candidate.cost),
        "board_house": seller(one.candidate.spec),
        "reasons": reasons,
        "misses": misses,
        "caveats": list(caveats(one.candidate.spec)),
        "settings": typed(stated),
        "command": restating.command("build", stated),
        **{key: record[key] for key in _FROM_RECORD if key in record},
    }
    return Choice(offer, found.solution)
