"""The least board in which a ring still works, judged quickly on ideal lines.

As a board shrinks, its ring stays about as good until the folds have used all the room. Then it
fails within a few per cent of the size. The size that is offered lies just above that edge.
"""

import math
from dataclasses import replace

from layoutgen.boards.constructions.table import least_size
from layoutgen.findings import Change
from layoutgen.sizing import initial_guess, tasks
from layoutgen.sizing.fitting import SAFE_USE, Planner, Sides
from layoutgen.sizing.foldings import foldings_of
from layoutgen.sizing.optimiser import Found, on_lines
from layoutgen.spec import layers
from layoutgen.spec.kinds import Size
from layoutgen.spec.settings import Spec
from layoutgen.threads import one_thread
from layoutgen.yields.tolerances import Tolerances

_PRECISION = 1.01
_OTHER_KIND = 0.96  # the ring with feed steps is taken if it fits this share of the side
_ABOVE_EDGE = 1, 1.02, 1.05, 1.1, 1.2, 1.5  # factors on the side, tried until the planner agrees
_GROWTH = 1.1, 1.2, 1.35, 1.5, 1.75, 2
_ROOMY_YIELD = 90.0  # per cent, on ideal lines
_WORTH_A_TRIAL = 75.0  # per cent, on ideal lines. A solved ring can yield more than they do.


class Squeeze:
    """One spec's ring in boards of any size.

    It finds a size quickly. The planner, which a build in that size will use, has the last word.
    """

    @one_thread()
    def __init__(self, spec: Spec) -> None:
        bounds = initial_guess.search_bounds(spec, layers.stack(spec))
        self._spec, self._short = spec, min(_sides(spec))
        # Without tolerances, the ring is not centred, which is quicker.
        self._task = replace(tasks.task(spec, bounds), tolerances=Tolerances())
        rings = [on_lines(bounds, self._task)]
        if spec.feed_step == "auto" and not bounds.steps:
            rings.append(on_lines(replace(bounds, steps=True), self._task, rough=True))
        self._safe = SAFE_USE * self._task.enough
        self._enough = max(self._safe, 1.05 * min(ring.use for ring in rings))
        self._rings = [ring for ring in rings if ring.use <= self._enough]

    @one_thread()
    def _works(self, ring: Found, side: float, *, rough: bool = True) -> bool:
        foldings = foldings_of(self._spec, ring.bounds, ring.dims, _widened(self._spec, side))
        wanted = math.inf if rough else self._enough
        found = on_lines(ring.bounds, self._task, foldings, rough=rough, wanted_use=wanted)
        return found.use <= self._enough

    def meets(self) -> bool:
        """Whether a ring in `max_size` will safely meet its aim."""
        return (
            self._enough <= self._safe
            and any(self._works(ring, self._short) for ring in self._rings)
            and _planner(self._spec).meets()
        )

    def smallest(self, at_least: float = 1.0) -> Sides:
        """A size in which the ring meets its aim, or does as well as in any size.

        The shorter side of `max_size` grows first, by a factor of `at_least` or more.
        """
        low = math.floor(at_least * self._short)
        best, *others = self._rings
        side = self._edge(best, low, math.ceil(1.1 * max(*least_size(self._spec, best.dims), low)))
        for ring in others:
            if (less := int(_OTHER_KIND * side)) > low and self._works(ring, less):
                best, side = ring, self._edge(ring, low, less)
        # Near the edge only one folding may be left, and the rough search can miss it.
        while (less := int(side / _PRECISION)) > low and self._works(best, less, rough=False):
            side = less
        sizes = _grown(self._spec, side, _ABOVE_EDGE)
        planned = (size for size in sizes if _planner(self._spec.replace(**sized(size))).meets())
        return next(planned, sizes[0])

    def _edge(self, ring: Found, low: int, high: int) -> int:
        """The least side that works, in whole millimetres."""
        while high > max(low + 1, _PRECISION * low):
            side = max(low + 1, int(math.sqrt(low * high)))
            low, high = (low, side) if self._works(ring, side) else (side, high)
        return high


def roomier(spec: Spec) -> Sides | None:
    """A size somewhat above `max_size` in which the ring is likely to have a good yield."""
    planner = _planner(spec)
    best, highest = None, _WORTH_A_TRIAL
    if planner.unlimited.yield_percent < highest:
        return None
    for size in _grown(spec, min(_sides(spec)), _GROWTH):
        if (found := planner.yield_in(size)) >= _ROOMY_YIELD:
            return size
        if found > highest:
            best, highest = size, found
    return best


def sized(sides: Sides) -> Change:
    """The setting for this size, in whole millimetres."""
    return {"max_size": "{}x{}mm".format(*map(math.ceil, sides))}


def _planner(spec: Spec) -> Planner:
    return Planner(spec, initial_guess.search_bounds(spec, layers.stack(spec)))


def _sides(spec: Spec) -> Sides:
    assert spec.max_size
    return Size.size(spec.max_size)


def _widened(spec: Spec, side: float) -> Sides:
    """`max_size` with this as its shorter side."""
    return max(*_sides(spec), side), side


def _grown(spec: Spec, side: float, factors: tuple[float, ...]) -> list[Sides]:
    return list(dict.fromkeys(_widened(spec, math.ceil(one * side)) for one in factors))
