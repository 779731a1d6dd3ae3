"""A ring for a band, or the best that can be etched for one frequency; with feed steps or not."""

from dataclasses import dataclass, replace
from functools import cached_property

from layoutgen.errors import SpecError
from layoutgen.model.prediction import with_error_estimate
from layoutgen.progress import Progress
from layoutgen.shape.dimensions import Dimensions
from layoutgen.sizing import circuits, initial_guess, tasks
from layoutgen.sizing.bounds import Bounds
from layoutgen.sizing.optimiser import in_field, on_lines
from layoutgen.sizing.solution import Solution, WithoutSteps, predicted
from layoutgen.spec.settings import Spec, given
from layoutgen.threads import one_thread

STEPS_MUST_GAIN = 10.0  # points of yield, to be worth their length and loss


def searched(
    spec: Spec, search: initial_guess.Search, progress: Progress, *, checked: bool
) -> Solution:
    bounds = search.bounds
    chosen = _best(spec, bounds, progress)
    if spec.feed_step == "auto" and not bounds.steps and not (chosen and chosen.is_good):
        chosen = _with_or_without_steps(chosen, _best(spec, replace(bounds, steps=True), progress))
    if chosen is None:
        raise SpecError(
            "the lines are so wide beside their lengths that they leave no ring. Use thinner "
            "boards, and check min_width and the pinned dimensions."
        )
    return concluded(chosen.solution, search, checked=checked)


def concluded(solution: Solution, search: initial_guess.Search, *, checked: bool) -> Solution:
    spec, solution = solution.spec, replace(solution, reason=search.reason)
    initial_guess.etch_rules(spec).check_gaps(solution.dimensions)
    if checked and solution.prediction:
        return replace(solution, prediction=with_error_estimate(solution.prediction, spec.f0))
    return solution


@dataclass
class Candidate:
    """A ring that the search found. It is predicted only if that is needed to judge it."""

    unpredicted: Solution
    searched_use: float
    progress: Progress

    @cached_property
    def solution(self) -> Solution:
        return predicted(self.unpredicted, self.progress, checked=False)

    @property
    def use(self) -> float:
        """The share that is used of the limits over the band, or else of the aim at f0."""
        if not self.unpredicted.spec.band or self.searched_use > 1.1 or not self.solution.in_band:
            return self.searched_use
        return self.solution.in_band.use

    @property
    def yield_percent(self) -> float:
        return self.solution.in_band.yield_percent if self.solution.in_band else 0.0

    @property
    def is_good(self) -> bool:
        """Whether the ring is so good that feed steps could not improve it enough."""
        return self.use <= 1 and self.yield_percent > 100 - STEPS_MUST_GAIN


@one_thread()
def _best(spec: Spec, bounds: Bounds, progress: Progress) -> Candidate | None:
    """The best ring within these bounds, or None if the field solver cannot model any."""
    progress("Searching, with steps" if bounds.steps else "Searching")
    return finished(spec, bounds, on_lines(bounds, tasks.task(spec, bounds)).dims, progress)


@one_thread()
def finished(spec: Spec, bounds: Bounds, dims: Dimensions, progress: Progress) -> Candidate | None:
    """A ring of ideal lines, finished in the field solver."""
    task = tasks.task(spec, bounds)
    if not (found := in_field(bounds, task, dims, progress)):
        return None
    dims, stack = bounds.rounded(found.dims), bounds.stack
    m1 = spec.m1 if "m1" in given(spec) else circuits.as_drawn(spec, dims, stack).m1
    circuit = circuits.of_tuned_ring(spec, m1, dims, stack)
    solution = Solution(spec, stack, circuit, dims, m1, searched=True)
    return Candidate(solution, found.use / task.enough, progress)


def _with_or_without_steps(plain: Candidate | None, stepped: Candidate | None) -> Candidate | None:
    if not plain or not stepped:
        return plain or stepped
    if plain.use > 1:
        worth_it, before = stepped.use <= 1 or stepped.use < 0.9 * plain.use, None
    else:
        before = plain.yield_percent
        worth_it = stepped.use <= 1 and stepped.yield_percent >= before + STEPS_MUST_GAIN
    if not worth_it:
        return plain
    without = WithoutSteps(plain.unpredicted.dimensions, before)
    stepped.solution = replace(stepped.solution, without_steps=without)
    return stepped
