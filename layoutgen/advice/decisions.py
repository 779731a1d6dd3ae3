"""What the search decided and why, in words: as notes, and in full for `--verbose`."""

from collections.abc import Iterator

import numpy as np

from layoutgen.display import percent, watts
from layoutgen.media.loss import propagation
from layoutgen.sizing.merits import DB_PER_NEPER
from layoutgen.sizing.search import Tried
from layoutgen.sizing.solution import Solution
from layoutgen.spec.settings import Spec


def notes(solution: Solution) -> Iterator[str]:
    if solution.searched:
        for note in _papers, _steps, _size, _power, _single:
            yield from note(solution)


def _rivals(solution: Solution) -> list[Tried]:
    """The other rings with as many sections, the best first."""
    _, *others = solution.decision.tried
    return [one for one in others if one.variant.sections == solution.dimensions.sections]


def _papers(solution: Solution) -> Iterator[str]:
    why, kind = solution.decision.unsuited, solution.stack.kind
    if papers := [one for one in _rivals(solution) if one.variant.papers]:
        why = f"It {_verdict(papers[0], solution.spec)}."
    if why:
        yield (
            f"The paper's ring does not suit this {kind.whole}. {why} So a search found the best "
            f"ring that can be {'etched' if kind.printed else 'cut'}. It has m1 = {solution.m1:g}."
        )


def _steps(solution: Solution) -> Iterator[str]:
    spec, dims = solution.spec, solution.dimensions
    if not dims.step_width or not dims.step_length:
        return
    nepers = propagation(solution.stack, dims.step_width, np.array([spec.f0]))[0][0].real
    text = (
        f"Each feed step is {dims.step_length:.1f} mm long. A signal loses about "
        f"{2 * DB_PER_NEPER * nepers * dims.step_length:.2f} dB in the steps."
    )
    if plain := [one for one in _rivals(solution) if not (one.variant.steps or one.variant.papers)]:
        why = f"the best ring without them {_verdict(plain[0], spec)}"
        text = f"Feed steps were added, because {why}. {text} feed_step = no leaves them out."
    yield text


def _size(solution: Solution) -> Iterator[str]:
    if not (free := solution.decision.unlimited):
        return
    dims = solution.dimensions
    folded = {"series lines": dims.series_legs, "branches": dims.branch_legs}
    means = ["the feed steps turn outwards"] if dims.step_rise else []
    if names := [name for name, legs in folded.items() if legs]:
        means.append(f"the {' and the '.join(names)} are folded")
    done = " and ".join(means) or "the lines have other lengths"
    yield (
        f"To fit {solution.spec.max_size}, {done}. "
        f"Without max_size, the {solution.stack.kind.whole} would be about "
        f"{free.size[0]:.0f} x {free.size[1]:.0f} mm."
    )


def _power(solution: Solution) -> Iterator[str]:
    hot = [one.merit.heat for one in _rivals(solution) if not one.variant.narrowest]
    if solution.decision.tried[0].variant.narrowest and hot and (power := solution.spec.power):
        yield (
            f"The best ring without regard to heat takes only about {watts(power / hot[0])}, so "
            "the search went on to one with wider lines."
        )


def _single(solution: Solution) -> Iterator[str]:
    if single := solution.decision.single:
        smaller = 100 * (1 - single.area / solution.decision.tried[0].merit.area)
        yield (
            f"One section would do too. On ideal lines, its yield is "
            f"{percent(single.yield_percent)} %, and its {solution.stack.kind.whole} is about "
            f"{smaller:.0f} % smaller. To let the search choose, set sections = auto."
        )


def _verdict(one: Tried, spec: Spec) -> str:
    """The first thing that counts against a ring."""
    merit = one.merit
    if merit.overfill > 1:
        return f"does not fit max_size = {spec.max_size}"
    if merit.use > 1:
        return "misses the limits"
    if merit.heat > 1 and spec.power:
        return f"takes only about {watts(spec.power / merit.heat)}"
    if merit.aim > 1:
        return f"has {merit.missed}" if merit.missed else "misses its tuning targets"
    if one.stage == "finished":
        return f"has a yield of {percent(merit.yield_percent)} %"
    return (
        "was not needed"
        if one.variant.papers
        else f"has a yield of about {merit.yield_percent:.0f} %"
    )


def listed(solution: Solution) -> list[str]:
    """Every ring that was compared, the chosen one first."""
    found: list[str] = []
    for one in solution.decision.tried:
        (sections, papers, steps, most_legs, narrowest), legs = one.variant, int(one.merit.legs)
        kind = [f"{sections} section{'s' * (sections > 1)}", *["tuned as in the paper"] * papers]
        kind += ["steps"] * steps + ["wider lines"] * bool(narrowest)
        if most_legs is not None:
            kind.append(
                f"folded ({legs} leg{'s' * (legs > 1)} in a quarter)" if legs else "made to fit"
            )
        where = "In the field solver" if one.stage == "finished" else "On ideal lines"
        found.append(
            f"{'Not chosen' if found else 'Chosen'}: {', '.join(kind)}. {where}, it "
            f"{_verdict(one, solution.spec)}{_costs(one, solution.decision.tried[0])}."
        )
    return found


def _costs(one: Tried, chosen: Tried) -> str:
    """What else counts against a ring that would do."""
    if any(one.rank()[:-1]) or one.merit.aim > 1:
        return ""
    area, loss = (
        100 * (own / max(other, 1e-6) - 1)
        for own, other in zip(one.merit[:2], chosen.merit[:2], strict=True)
    )
    costs = [
        f"about {n:.0f} % more {what}" for n, what in ((area, "area"), (loss, "loss")) if n > 1
    ]
    costs += ["more folds"] * (one.merit.legs > chosen.merit.legs)
    return f", and {' and '.join(costs)}" if costs else ""
