"""From a spec to a solution: a given ring is only tuned, and any other is left to the search."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from layoutgen.boards.constructions import table
from layoutgen.circuit.response import Array
from layoutgen.display import GOOD_YIELD
from layoutgen.errors import SpecError
from layoutgen.model.feed_model import FeedModel
from layoutgen.model.field_model import FieldModel
from layoutgen.model.two_port import TwoPort
from layoutgen.paper import circuits
from layoutgen.paper.tuning import tune
from layoutgen.progress import Progress, quiet
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions, pins
from layoutgen.sizing import initial_guess, merits, policy, tasks
from layoutgen.sizing.bounds import Bounds
from layoutgen.sizing.finishing import finish
from layoutgen.sizing.initial_guess import Drawn
from layoutgen.sizing.planning import holds_band, plan
from layoutgen.sizing.policy import Merit, Variant
from layoutgen.sizing.predicting import field_of, judged_in, predicted, with_error
from layoutgen.sizing.search import Search, Tried
from layoutgen.sizing.solution import Decision, Judged, Solution, Unlimited
from layoutgen.spec import layers
from layoutgen.spec.settings import RING_SIZES, Spec, given
from layoutgen.threads import one_thread


class DoesNotFit(SpecError):
    """The cause only. `advice` adds the remedies."""

    def __init__(self, spec: Spec, why: str, needed: tuple[float, float] | None = None) -> None:
        super().__init__(f"max_size = {spec.max_size} is too small: {why}.", setting="max_size")
        self.needed = needed  # if the ring is given


class Plan(NamedTuple):
    spec: Spec  # with the variant's sections
    dims: Dimensions
    source: Bounds | Drawn  # within which it is finished, or from which it is tuned


@dataclass
class Request:
    """A spec, and how far its search has come. `build`, `choose` and every remedy use this."""

    spec: Spec
    guesses: dict[int, Drawn | str]  # by the sections; text says why the ring is searched for
    search: Search[Plan]

    @staticmethod
    def of(spec: Spec) -> "Request":
        guesses = initial_guess.guesses(spec)
        steps = initial_guess.stepped(spec)
        first = [Variant(n, isinstance(one, Drawn), steps) for n, one in guesses.items()]
        may_add_steps = spec.feed_step == "auto"
        return Request(spec, guesses, Search.starting_with(first, may_add_steps=may_add_steps))

    @property
    def given_ring(self) -> Drawn | None:
        """The ring, if the spec leaves no choice of another."""
        first = next(iter(self.guesses.values()))
        free = isinstance(first, str) or (
            initial_guess.may_be_replaced(self.spec) and not first.untuned
        )
        return None if free or isinstance(first, str) else first

    @one_thread()
    def planned(self, least_yield: float = 101.0) -> tuple[Tried, Plan]:
        """The best ring on ideal lines, or else the first good one with this yield."""

        def enough(merit: Merit) -> bool:
            return (
                max(merit.overfill, merit.aim, merit.heat) <= 1
                and merit.yield_percent >= least_yield
            )

        best = self.search.planned(self._plan, enough)
        return best, self.search.plans[best.variant]

    @one_thread()
    def begun(self) -> Tried:
        """One step of the search, and then the best that it has found or still hopes for."""
        self.search.planned(self._plan, lambda _: True)
        return self.search.best

    @one_thread()
    def solved(self, progress: Progress = quiet) -> Solution:
        """The best ring, predicted if the spec asks for that, but without an error estimate."""
        if ring := self.given_ring:
            return _as_given(
                initial_guess.with_sections(self.spec, ring.dimensions.sections), ring, progress
            )
        progress("Searching")
        planned, _ = self.planned()
        hopeless = planned.variant.most_legs is not None and (
            planned.merit.use > max(policy.NO_HYBRID, policy.FIELD_MAY_GAIN * self.unlimited().use)
        )
        if hopeless or not (
            best := self.search.finished(self._plan, lambda one: _finished(one, progress))
        ):
            why = "no working hybrid fits it on this board, even when it is folded"
            if not layers.kind_of(self.spec).printed:
                why = "no working hybrid's box fits it, and a strip in air is not folded"
            raise DoesNotFit(self.spec, why)
        tried = sorted(
            (one for one in self.search.tried.values() if one.stage in ("planned", "finished")),
            key=Tried.rank,
        )
        guess = self.guesses[best.dimensions.sections]
        unlimited = None if tried[0].variant.most_legs is None else self.unlimited()
        return replace(
            best,
            decision=Decision(tuple(tried), guess if isinstance(guess, str) else "", unlimited),
        )

    def without_size(self) -> "Request":
        return Request.of(initial_guess.without(self.spec, "max_size"))

    def unlimited(self) -> Unlimited:
        best, ring = self.without_size().planned()
        return Unlimited(table.usual_size(ring.spec, ring.dims), best.merit.use)

    def _plan(self, variant: Variant) -> tuple[Merit, Plan]:
        spec = initial_guess.with_sections(self.spec, variant.sections)
        if variant.papers and isinstance(ring := self.guesses[variant.sections], Drawn):
            merit = merits.of_shape(spec, ring.dimensions)
            merit = merit._replace(overfill=merit.overfill / policy.TUNING_SHRINKS)
            return merit, Plan(spec, ring.dimensions, ring)
        (dims, use, aim, passing), bounds, fits = plan(spec, variant)
        dims = bounds.rounded(dims)
        merit = merits.of_shape(spec, dims)._replace(use=use, aim=aim, yield_percent=passing)
        if variant.most_legs is not None:
            merit = merit._replace(overfill=1.0 if fits else 2.0)
        if spec.power and merit.overfill <= 1:
            merit = merits.with_heat(merit, spec.power, merits.heating_on_lines(spec, dims))
        return merit, Plan(spec, dims, bounds)


def solve(spec: Spec, progress: Progress = quiet, *, checked: bool = True) -> Solution:
    """The best ring. `checked` adds the solver's error estimate."""
    solution = Request.of(spec).solved(progress)
    solution = with_error(solution) if checked else solution
    if solution.searched and spec.sections == 2 and not pins(spec):
        single = _single_loop(spec, solution.decision.tried[0].merit)
        return replace(solution, decision=solution.decision._replace(single=single))
    return solution


def _single_loop(spec: Spec, double: Merit) -> Merit | None:
    """A plain ring of one section on ideal lines, if it would do and is smaller."""
    try:
        if spec.band and not holds_band(spec, steps=False):
            return None
        merit, _ = Request.of(spec.replace(sections=1))._plan(
            Variant(1, steps=spec.feed_step == "yes")
        )
    except SpecError:
        return None
    good = max(merit.overfill, merit.aim, merit.heat) <= 1 and merit.yield_percent >= GOOD_YIELD
    return merit if good and merit.area < double.area else None


def sketch(spec: Spec) -> Solution:
    """A ring of about the right size, at once. Nothing is tuned, searched for or predicted."""
    (sections, guess), *_ = initial_guess.guesses(spec).items()
    spec, stack = initial_guess.with_sections(spec, sections), layers.stack(spec)
    if isinstance(guess, Drawn):
        return Solution(spec, stack, guess.circuit, guess.dimensions, spec.m1, guess.untuned)
    dims = initial_guess.search_bounds(spec, stack).typical()
    return Solution(spec, stack, circuits.as_drawn(spec, dims, stack), dims, spec.m1, searched=True)


def tuned(spec: Spec, guess: Drawn, progress: Progress) -> Solution:
    """One of the paper's rings, tuned if that is asked; or the user's own."""
    stack, dims, circuit = layers.stack(spec), guess.dimensions, guess.circuit
    m1 = spec.m1 if "m1" in given(spec) else circuit.m1
    if spec.reference == "tuned" and not guess.untuned:
        rules, feed_of = initial_guess.etch_rules(spec), tasks.task(spec).feed_of
        floors = {
            name: rules.least_width if name.endswith("width") else rules.least_gap
            for name in dims.as_dict()
        }

        def launch(dims: Dimensions, frequencies: Array) -> TwoPort | None:
            feed = tasks.tuned_against(feed_of(dims), spec.f0, spec.z0)
            return FeedModel(feed.outputs, spec.z0, frequencies).two_port() if feed else None

        for finely in (False, True)[: 1 + (spec.root == "low-z")]:
            dims = tune(
                dims, pins(spec), floors, stack, circuit, spec.f0, launch, progress, finely=finely
            )
        rules.check_gaps(dims)
        circuit = circuits.of_tuned_ring(spec, m1, dims, stack)
    return Solution(spec, stack, circuit, dims, m1, guess.untuned)


def _as_given(spec: Spec, ring: Drawn, progress: Progress) -> Solution:
    solution = tuned(spec, ring, progress)
    if merits.overfill(spec, solution.dimensions) > 1:
        needed = table.least_size(spec, solution.dimensions)
        why = (
            "your settings fix this ring, so it cannot be folded. It "
            "needs {:.1f} x {:.1f} mm".format(*needed)
        )
        raise DoesNotFit(spec, why, needed)
    return predicted(solution, progress) if solution.needs_prediction else solution


def _finished(planned: Plan, progress: Progress) -> tuple[Merit, Judged]:
    spec, dims, source = planned
    if isinstance(source, Drawn):
        solution = tuned(spec, source, progress)
        ring = judged_in(field_of(solution), solution)
    else:
        ring = _searched(spec, source, dims, progress)
    use, passing = ring.in_band.use, ring.in_band.yield_percent
    use = max(use, 1.001) if not ring.in_band.met else use
    # Whoever pins a size of the paper's ring wants that ring, as long as it meets the limits.
    by_limits = spec.band or (not ring.searched and pins(spec).keys() & set(RING_SIZES))
    aim = use if by_limits else ring.off_target
    merit = merits.of_shape(spec, ring.dimensions)._replace(use=use, aim=aim, yield_percent=passing)
    if aim > 1 and not by_limits:
        figures, targets = ring.tuning
        merit = merit._replace(missed=", and ".join(targets.missed_by(figures)))
    if spec.power and merit.overfill <= 1:
        drawn = table.board(spec, "ring", "tuned", ring.dimensions, check=False)
        merit = merits.with_heat(merit, spec.power, ring.heating(drawn))
    return merit, ring


def _searched(spec: Spec, bounds: Bounds, planned: Dimensions, progress: Progress) -> Judged:
    stack, first = bounds.stack, bounds.rounded(planned)

    def solution(dims: Dimensions) -> Solution:
        m1 = spec.m1 if "m1" in given(spec) else circuits.as_drawn(spec, dims, stack).m1
        circuit = circuits.of_tuned_ring(spec, m1, dims, stack)
        return Solution(spec, stack, circuit, dims, m1, searched=True)

    last: dict[Dimensions, FieldModel] = {}

    def whole_span(dims: Dimensions) -> FieldModel:
        if dims not in last:
            last.clear()  # first, as a large model takes much of the memory
            last[dims] = field_of(solution(dims))
        return last[dims]

    def solver(dims: Dimensions, frequencies: Array) -> Array:
        """Any round but the first may be the last, so its solution also serves the prediction."""
        if dims != first:
            return whole_span(dims).reflections(frequencies)
        span = frequencies.min(), frequencies.max()
        return FieldModel(ring_of(dims), stack, spec.z0, *span).reflections(frequencies)

    dims = finish(bounds, tasks.task(spec), planned, solver, progress).dims
    initial_guess.etch_rules(spec).check_gaps(dims)
    return judged_in(whole_span(dims), solution(dims))
