"""The least board in which a ring still works, judged quickly on ideal lines.

As a board shrinks, its ring stays about as good until the folds have used all the room. Then it
fails within a few per cent of the size. The size that is offered lies just above that edge.
"""

import math
from dataclasses import replace

from layoutgen.boards.constructions.table import least_size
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
_SECOND_LOOK = 0.96  # of the edge that the rough search found
_GROWTH = 1.1, 1.2, 1.35, 1.5, 1.75, 2
_ROOMY_YIELD = 90.0  # per cent, on ideal lines


class Squeeze:
    """One spec's ring in boards of any size."""

    @one_thread()
    def __init__(self, spec: Spec) -> None:
        assert spec.max_size
        bounds = initial_guess.search_bounds(spec, layers.stack(spec))
        self._spec, self._size = spec, sorted(Size.size(spec.max_size))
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
        foldings = foldings_of(self._spec, ring.bounds, ring.dims, self._grown(side))
        return on_lines(ring.bounds, self._task, foldings, rough=rough).use <= self._enough

    def meets(self) -> bool:
        """Whether a ring in `max_size` will safely meet its aim."""
        side = self._size[0]
        return self._enough <= self._safe and any(self._works(one, side) for one in self._rings)

    def smallest(self, at_least: float = 1.0) -> Sides:
        """A size in which the ring meets its aim, or does as well as in any size.

        The shorter side of `max_size` grows first, by a factor of `at_least` or more.
        """
        low = math.floor(at_least * self._size[0])
        best, *others = self._rings
        side = self._edge(best, low, math.ceil(1.1 * max(*least_size(self._spec, best.dims), low)))
        for ring in others:
            if (less := int(_SECOND_LOOK * side)) > low and self._works(ring, less):
                best, side = ring, self._edge(ring, low, less)
        # Near the edge only one folding may be left, and the rough search can miss it.
        while (less := int(_SECOND_LOOK * side)) > low and self._works(best, less, rough=False):
            side = less
        return self._grown(side)

    def _grown(self, side: float) -> Sides:
        return max(self._size[1], side), side

    def _edge(self, ring: Found, low: int, high: int) -> int:
        """The least side that works, in whole millimetres."""
        while high > max(low + 1, _PRECISION * low):
            side = max(low + 1, int(math.sqrt(low * high)))
            low, high = (low, side) if self._works(ring, side) else (side, high)
        return high


def roomier(spec: Spec) -> Sides | None:
    """A size somewhat above `max_size` in which the ring has a good yield, if there is one."""
    assert spec.max_size
    short, long = sorted(Size.size(spec.max_size))
    planner = Planner(spec, initial_guess.search_bounds(spec, layers.stack(spec)))
    if planner.unlimited.yield_percent < _ROOMY_YIELD:
        return None
    sizes = ((max(long, side), side) for side in (math.ceil(one * short) for one in _GROWTH))
    return next((size for size in sizes if planner.yield_in(size) >= _ROOMY_YIELD), None)
