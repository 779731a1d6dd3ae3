"""The ring for a board of at most `max_size`, by the mildest means that cost it little.

These are, in order: shorter feeds and margins, other arm lengths, turned feed steps, and folds.
The choice is made on ideal lines, so a size that is too small is refused without a field solution.
"""

from dataclasses import replace
from functools import cached_property

from layoutgen.boards.constructions.table import least_size, usual_size
from layoutgen.errors import SpecError
from layoutgen.progress import Progress
from layoutgen.shape.dimensions import Dimensions
from layoutgen.sizing import initial_guess, tasks
from layoutgen.sizing.bounds import Bounds
from layoutgen.sizing.foldings import foldings_of, harshness
from layoutgen.sizing.optimiser import Found, on_lines
from layoutgen.sizing.search import STEPS_MUST_GAIN, concluded, finished, searched
from layoutgen.sizing.solution import Solution, Unlimited
from layoutgen.spec.kinds import Size
from layoutgen.spec.settings import Spec
from layoutgen.threads import one_thread

Sides = tuple[float, float]
SAFE_USE = 0.85  # of the aim, on ideal lines. The rest is left for the coupling between folds.
_NO_HYBRID = 2.5  # a ring that uses this much of its aim is not worth a board
_GOOD_USE = 0.96  # the search centres a ring up to about here
_YIELD_LOST = 2.0  # points that a milder folding may cost


class DoesNotFit(SpecError):
    """The cause only. `advice` adds the remedies."""

    def __init__(self, spec: Spec, why: str, needed: Sides | None = None) -> None:
        super().__init__(f"max_size = {spec.max_size} is too small: {why}.")
        self.needed = needed  # if the ring is given


def overfill(spec: Spec, dims: Dimensions) -> float:
    """The smallest board for this ring over `max_size`, on the worse side. Up to 1, it fits."""
    assert spec.max_size
    pairs = zip(sorted(least_size(spec, dims)), sorted(Size.size(spec.max_size)), strict=True)
    # Feeds and margins that are still to be chosen are rounded up. Stored ones fill the size.
    rounding = -1e-5 if spec.feed_length and spec.margin else 0.02
    return max((needed + rounding) / allowed for needed, allowed in pairs)


def fitted(
    spec: Spec, search: initial_guess.Search, progress: Progress, *, checked: bool
) -> Solution:
    progress("Fitting the ring to its size")
    planner = Planner(spec, search.bounds)
    if overfill(spec, planner.unlimited.dims) < 1.02:
        solution = searched(spec, search, progress, checked=checked)
        if overfill(spec, solution.dimensions) <= 1:
            return solution
    if not (plan := planner.best()):
        raise DoesNotFit(spec, "no working hybrid fits it on this board, even when it is folded")
    candidate = finished(spec, plan.bounds, plan.dims, progress)
    if not candidate or overfill(spec, candidate.unpredicted.dimensions) > 1:
        raise DoesNotFit(spec, "no hybrid was found that fits it on this board")
    free = planner.unlimited
    unlimited = Unlimited(usual_size(spec, free.dims), planner.use(free))
    return concluded(replace(candidate.solution, unlimited=unlimited), search, checked=checked)


class Planner:
    """Compares rings of ideal lines."""

    def __init__(self, spec: Spec, bounds: Bounds) -> None:
        assert spec.max_size
        self._spec, self._bounds, self._size = spec, bounds, Size.size(spec.max_size)
        self._task = tasks.task(spec, bounds)
        self._may_add_steps = spec.feed_step == "auto" and not bounds.steps

    @cached_property
    @one_thread()
    def plain(self) -> Found:
        """The best ring of any size, without added steps."""
        return on_lines(self._bounds, self._task)

    @cached_property
    @one_thread()
    def _stepped(self) -> Found:
        return on_lines(replace(self._bounds, steps=True), self._task)

    @cached_property
    def unlimited(self) -> Found:
        """About the ring that there would be without `max_size`."""
        if not self._may_add_steps or self._is_good(self.plain):
            return self.plain
        return self._better(self.plain, self._stepped)

    def use(self, found: Found) -> float:
        return found.use / self._task.enough

    def _is_good(self, found: Found) -> bool:
        return self.use(found) <= 1 and found.yield_percent > 100 - STEPS_MUST_GAIN

    def _better(self, plain: Found, stepped: Found) -> Found:
        """By the usual rule for feed steps."""
        if self.use(plain) > 1:
            return stepped if self.use(stepped) <= 1 or stepped.use < 0.9 * plain.use else plain
        gain = stepped.yield_percent - plain.yield_percent
        return stepped if self.use(stepped) <= 1 and gain >= STEPS_MUST_GAIN else plain

    def _within(self, free: Found) -> Found:
        """The best ring of this kind in `max_size`."""
        foldings = foldings_of(self._spec, free.bounds, free.dims, self._size)
        return on_lines(free.bounds, self._task, foldings, wanted_use=SAFE_USE * self._task.enough)

    @cached_property
    @one_thread()
    def _fitted(self) -> tuple[Found, Found]:
        """The ring of any size that is best to fold, and that ring with any number of folds."""
        free = self.unlimited
        found = self._within(free)
        if free is not self.plain and self._better(self.plain, found) is not found:
            other = self._within(self.plain)
            if self._better(other, found) is other:
                return self.plain, other
        elif free is self.plain and self._may_add_steps and self.use(found) > SAFE_USE:
            # Steps let the ring have wider or shorter lines, which can fold better.
            other = self._within(self._stepped)
            if self._better(found, other) is other:
                return self._stepped, other
        return free, found

    @one_thread()
    def best(self) -> Found | None:
        """None if no hybrid fits."""
        free, found = self._fitted
        # Without a band the aim is a deep null, and a ring far from that can still meet the limits.
        if self.use(found) > _NO_HYBRID * max(1.0, self.use(free)) and not found.yield_percent:
            return None
        return self._mildest(free, found)

    def meets(self) -> bool:
        """Whether the ring in `max_size` meets its aim, or does about as well as in any size."""
        return self.use(self._fitted[1]) <= max(1.0, 1.1 * self.use(self.unlimited))

    @one_thread()
    def yield_in(self, size: Sides) -> float:
        """About the highest yield in a board of another size."""
        rings = [self.plain] if self.unlimited is self.plain else [self.plain, self.unlimited]
        ways = (foldings_of(self._spec, one.bounds, one.dims, size) for one in rings)
        return max(on_lines(way.bounds, self._task, way).yield_percent for way in ways)

    def _mildest(self, free: Found, best: Found) -> Found:
        """The ring with the fewest folds that is about as good as the best."""
        found = tried = best
        poor = 0  # poor yields in a row. A single one may only mean that the search failed.
        while poor < 2 and (limit := self._harshness(tried)):
            milder = foldings_of(self._spec, free.bounds, free.dims, self._size, limit)
            tried = on_lines(free.bounds, self._task, milder)
            if tried.use > max(_GOOD_USE * self._task.enough, 1.02 * best.use):
                break
            if tried.yield_percent < best.yield_percent - _YIELD_LOST:
                poor += 1
            else:
                found, poor = tried, 0
        return found

    def _harshness(self, found: Found) -> float:
        folding = found.bounds.folding
        return float(harshness(folding, self._spec.sections)) if folding else 0.0
