"""A ring that takes `power`: the search again, with ever wider narrowest lines.

Wide lines lose less and shed heat better. To have them, the search changes the arms' lengths and
adds feed steps as it needs. The widths are tried on ideal lines, and the best is then finished.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from layoutgen.boards.constructions.table import board
from layoutgen.errors import SpecError
from layoutgen.heat.rating import Heating, heating
from layoutgen.progress import Progress
from layoutgen.shape.arms import ring_of
from layoutgen.sizing import initial_guess, tasks
from layoutgen.sizing.bounds import Bounds
from layoutgen.sizing.fitting import Planner
from layoutgen.sizing.initial_guess import Search
from layoutgen.sizing.optimiser import ideal_lines, on_lines
from layoutgen.sizing.solution import Solution
from layoutgen.threads import one_thread

_WIDER = 1.6  # from one width that is tried to the next
_WIDEST = 1.3  # of the feed's width, for the narrowest line. The feeds are then the hottest.
_MOST_FINISHED = 2
_HOPE = 0.93  # ideal lines that promise this share of the power are worth finishing


def heating_of(solution: Solution) -> Heating | None:
    spec = solution.spec
    drawn = board(spec, "ring", solution.reference, solution.dimensions, check=False)
    return solution.heating(drawn)


def cooled(first: Solution, searched: Callable[[Search], Solution], progress: Progress) -> Solution:
    """`first`, unless it is too hot and another ring is not. That ring must meet the limits."""
    spec, heat = first.spec, heating_of(first)
    if not spec.power or not heat or not heat.too_hot:
        return first
    progress("Searching for a cooler ring")
    for bounds in islice(_promising(first, spec.power), _MOST_FINISHED):
        try:
            other = searched(Search(bounds))
            found = heating_of(other)
        except SpecError:
            continue
        if found and not found.too_hot and other.in_band and other.in_band.met:
            return replace(other, first_rating=heat.rating)
    return first


def _promising(first: Solution, power: float) -> Iterator[Bounds]:
    """Bounds whose best ring of ideal lines is about cool enough, the mildest first."""
    spec, dims = first.spec, first.dimensions
    try:
        usual = initial_guess.search_bounds(spec, first.stack)
    except SpecError:
        return
    width, widest = min(dims.widths().values()), _WIDEST * dims.port_width
    while width < widest:
        width = min(_WIDER * width, widest)
        for steps in (False, True) if spec.feed_step == "auto" else (usual.steps,):
            bounds = replace(usual, least_width=round(width, 4), steps=steps or usual.steps)
            if _rating_on_lines(first, bounds) >= _HOPE * power:
                yield bounds
                break


@one_thread()
def _rating_on_lines(first: Solution, bounds: Bounds) -> float:
    """0 if no ring within the bounds meets its aim."""
    spec, task = first.spec, tasks.task(first.spec, bounds)
    try:
        found = Planner(spec, bounds).best() if spec.max_size else on_lines(bounds, task)
        if not found or found.use > task.enough:
            return 0.0
        dims = found.bounds.rounded(found.dims)
        ring, drawn = ring_of(dims), board(spec, "ring", "tuned", dims, check=False)
    except SpecError:
        return 0.0
    heat = heating(spec, ring, ideal_lines(found.bounds, task, dims).board.ideal_lines(ring), drawn)
    return heat.rating if heat else 0.0
