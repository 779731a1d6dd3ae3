"""The best ring within the bounds: found on ideal lines, centred, and finished in the field."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from layoutgen.boards.connectors.feed_circuit import FeedCircuit
from layoutgen.circuit.global_search import IdealRing, search
from layoutgen.circuit.goal import Goal
from layoutgen.circuit.minimax import Function, holds, least, minimax, together
from layoutgen.circuit.response import Array
from layoutgen.model.board import BoardModel
from layoutgen.model.departure import NOMINAL, Departure
from layoutgen.progress import Progress
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions
from layoutgen.shape.rectangles import obstacle
from layoutgen.sizing.bounds import Bounds
from layoutgen.sizing.folding import length_lost
from layoutgen.sizing.foldings import Foldings
from layoutgen.sizing.surrogate import Surrogate
from layoutgen.yields.tolerances import Tolerances, passing_percent, sampled

_MOST_USE = 0.95  # centring may use this much of the limits on the nominal board
_MOST_DRIFT = 0.15  # in a size's logarithm: beyond it, the field's derivatives are taken again
_REACH = 0.35  # in a size's logarithm: how far one round in the field may move it
_ROUNDS = 10
_HOPELESS = 5.0  # a ring's crowding, after the search has done what it can
_CENTRING_BOARDS, _JUDGING_BOARDS = 60, 400
_SOFTNESS = 0.05  # a share of a limit: the width of the smooth step from pass to fail


FeedOf = Callable[[Dimensions], FeedCircuit | None]


@dataclass(frozen=True, eq=False)
class Task:
    aim: Goal  # what is optimised
    limits: Goal  # what a board is judged by, at the same frequencies
    tolerances: Tolerances
    feed_of: FeedOf = lambda _: None  # without a feed, the ring alone is judged
    # With a sharp null at f0, the field solver only moves the ring back into the null.
    at_f0: bool = False
    enough: float = 1.0  # a ring is good enough at this use of the aim


class Found(NamedTuple):
    dims: Dimensions
    use: float  # of the aim
    yield_percent: float  # an estimate, which only guides the search
    bounds: Bounds  # with the ring's folding

    def rank(self) -> tuple[float, ...]:
        """A sort key in which the better ring comes first."""
        return (1, self.use) if self.use > 1 else (0, -round(self.yield_percent), self.use)

    def rank_on_lines(self) -> tuple[float, ...]:
        """The sort key on ideal lines. These have no loss, so margin counts as well as yield."""
        return (1, self.use) if self.use > 1 else (0, 15 * self.use - self.yield_percent)


def ideal_lines(bounds: Bounds, task: Task, dims: Dimensions) -> Surrogate:
    board = BoardModel(bounds.lines, bounds.z0, task.aim.ratios * bounds.f0)
    if dims.folded:
        lost = np.log1p(-length_lost(bounds.stack))
        arms = ring_of(dims).arms
        rows = [(lost if arm.legs() and name != "step" else 0, 0) for name, arm in arms.items()]
        board = replace(board, corrections=np.array(rows))
    return Surrogate(board)


def on_lines(
    bounds: Bounds,
    task: Task,
    foldings: Foldings | None = None,
    *,
    rough: bool = False,
    wanted_use: float = math.inf,
) -> Found:
    """With `foldings`, the ring must fit its room. If it cannot, its use is infinite.

    A `rough` search is quicker, but may miss the best ring. A search that ends above `wanted_use`
    goes on with its other optima, and with that of the rough search.
    """

    def improved(ideal: IdealRing) -> Found:
        own, dims = foldings.chosen(ideal) if foldings else (bounds, bounds.drawn(ideal))
        if foldings and foldings.crowding(ideal) > _HOPELESS:
            return Found(dims, math.inf, 0.0, own)
        model = ideal_lines(own, task, dims).with_feed(task.feed_of(dims))
        dims = _improved(model, own, task, dims, 0.7)
        if not holds(own.slack(dims), np.zeros(len(own.free))):
            return Found(dims, math.inf, 0.0, own)
        return _judged(model, own, task, dims)

    def best(highest_ohm: float) -> Found:
        ranges, penalty = bounds.ideal_ranges(highest_ohm), foldings.crowding if foldings else None
        optima = search(task.aim, bounds.z0, ranges, penalty, rough=rough)
        # The best basin on the nominal board need not be the one with the best yield.
        kept = 1 + sum(use < _MOST_USE for use, _ in optima[1:2])
        rings = [improved(ideal) for _, ideal in optima[:kept]]
        if min(ring.use for ring in rings) > wanted_use:
            # The penalty only estimates a ring's size, so it can rank crowded rings wrongly.
            rest = [*optima[kept:], *search(task.aim, bounds.z0, ranges, penalty, rough=True)]
            rings += [improved(ideal) for _, ideal in rest]
        return min(rings, key=Found.rank_on_lines)

    if foldings and not foldings.rooms:
        return Found(bounds.typical(), math.inf, 0.0, bounds)
    found = best(math.inf)
    if bounds.steps and not rough and found.use < 1 and found.yield_percent < 97:
        # With steps, a ring may need no thin lines. It is then the least sensitive to tolerances.
        return min(found, best(bounds.z0), key=Found.rank_on_lines)
    return found


def in_field(bounds: Bounds, task: Task, dims: Dimensions, progress: Progress) -> Found | None:
    """Each round makes the surrogate exact at the last ring, and goes to its optimum.

    None if the solver cannot take the ring that it starts from.
    """
    model, reach, derived_at = ideal_lines(bounds, task, dims), _REACH, dims
    step = _nearest if task.at_f0 else _improved
    departures = [] if task.at_f0 else task.tolerances.names()
    found: list[Found] = []
    for number in range(_ROUNDS):
        progress(f"Finishing {'with' if bounds.steps else 'without'} steps, round {number + 1}")
        dims = dims.resized({name: float(size) for name, size in dims.as_dict().items()})
        if obstacle(ring_of(dims), bounds.stack, model.board.frequencies.max()):
            if not found:
                return None
            dims, reach = _midway(found[-1].dims, dims), reach / 2
            continue
        # The feeds' length follows the ring's size in jumps, so it is held within each round.
        model = model.with_feed(task.feed_of(dims))
        solved = model.board.in_field(ring_of(dims))
        model = model.corrected(dims, solved, [] if found else [*bounds.unpinned, *departures])
        found.append(here := _judged(model, bounds, task, dims))
        if task.at_f0 and here.use <= 1:
            return here
        dims = step(model, bounds, task, here.dims, reach)
        if (
            dims.folded
            and len(found) == 1
            and (stuck := _judged(model, bounds, task, dims)).use > 1
        ):
            followed = _judged(model, bounds, task, _followed(model, bounds, task, here.dims))
            dims = min(stuck, followed, key=Found.rank).dims
        if number and not _gains(_judged(model, bounds, task, dims), here, task):
            break
        if len(found) > 1 and here.rank() > found[-2].rank():
            reach = min(reach, _distance(here.dims, found[-2].dims)) / 2
            dims = step(model, bounds, task, here.dims, reach)
        if _distance(here.dims, derived_at) > _MOST_DRIFT:
            model, derived_at = model.corrected(here.dims, solved, bounds.unpinned), here.dims
            dims = step(model, bounds, task, here.dims, reach)
    # Of rings that the yield cannot tell apart, the last is the best centred.
    last, best = found[-1], min(found, key=Found.rank)
    centred = any(task.tolerances) and last.use <= 1
    return last if centred and last.yield_percent > best.yield_percent - 1 else best


def _followed(model: Surrogate, bounds: Bounds, task: Task, dims: Dimensions) -> Dimensions:
    """The optimum of the planned lines, followed in steps while they turn into the solved ones.

    A long folded branch can be so far from its plan that a direct search ends in another basin.
    """
    planned, solved = ideal_lines(bounds, task, dims).board.corrections, model.board.corrections
    assert planned is not None and solved is not None
    nominal = replace(task, tolerances=Tolerances())
    for corrections in np.linspace(planned, solved, 6)[1:]:
        lines = Surrogate(replace(model.board, corrections=corrections))
        dims = _improved(lines, bounds, nominal, dims, _REACH)
    return _improved(model, bounds, nominal, dims, _REACH)


def _gains(new: Found, old: Found, task: Task) -> bool:
    """Whether another round is worth its time."""
    if any(task.tolerances) and old.use <= _MOST_USE + 0.03:
        return new.yield_percent > old.yield_percent + 2
    return new.use < old.use - max(0.004, 0.02 * (old.use - 1))


def _midway(one: Dimensions, other: Dimensions) -> Dimensions:
    return one.resized({n: (size + getattr(other, n)) / 2 for n, size in one.as_dict().items()})


def _distance(one: Dimensions, other: Dimensions) -> float:
    return max(abs(math.log(size / getattr(other, name))) for name, size in one.as_dict().items())


def _judged(model: Surrogate, bounds: Bounds, task: Task, dims: Dimensions) -> Found:
    boards = sampled(
        partial(model, dims), task.tolerances, model.board.launch_errors, _JUDGING_BOARDS
    )
    return Found(
        dims, float(task.aim.use(model(dims))), passing_percent(boards, task.limits), bounds
    )


def _shares(model: Surrogate, bounds: Bounds, task: Task, dims: Dimensions) -> Function:
    nominal = model.on(NOMINAL)
    return lambda steps: task.aim.shares(nominal(bounds.moved(dims, steps)))


def _improved(
    model: Surrogate, bounds: Bounds, task: Task, dims: Dimensions, reach: float
) -> Dimensions:
    """The best ring within `reach`.

    If the limits leave room, it has the highest yield; otherwise it has the lowest use of the
    limits.
    """
    if not bounds.free:
        return dims
    shares, room = _shares(model, bounds, task, dims), bounds.room(dims, reach)
    steps, centring = np.zeros(len(bounds.free)), any(task.tolerances)
    slack = bounds.slack(dims)
    if not centring or shares(steps).max() >= _MOST_USE or not holds(slack, steps):
        steps = minimax(shares, steps, *room, slack)
    if centring and shares(steps).max() < _MOST_USE:
        cost = _failures(model, bounds, task, dims)
        within = together(lambda x: _MOST_USE - shares(x), slack)
        before = cost(steps)
        for tolerance in (1e-3, 1e-5):  # a coarse search can stop short, at a worse or invalid ring
            centred = least(cost, within, steps, *room, tolerance=tolerance)
            allowed = shares(centred).max() < _MOST_USE + 0.02 and holds(slack, centred)
            if allowed and (after := cost(centred)) < before + 0.01:
                steps = centred if after < before else steps
                break
    return bounds.moved(dims, steps)


def _failures(model: Surrogate, bounds: Bounds, task: Task, dims: Dimensions) -> Function:
    """A smooth measure of the share of boards that fail. It keeps falling once all pass."""
    goal = task.limits.thinned()
    quick = model.thinned(task.limits.thinning)
    on_boards = quick.on(Departure.of_rows(task.tolerances.sample(_CENTRING_BOARDS)))
    launches = errors.on_boards(_CENTRING_BOARDS) if (errors := quick.board.launch_errors) else None

    def cost(steps: Array) -> Array:
        s = on_boards(bounds.moved(dims, steps[..., None, :]))
        uses = goal.use(launches(s) if launches else s)
        failing = 1 / (1 + np.exp(np.minimum((1 - uses) / _SOFTNESS, 50)))
        return np.asarray(np.log(failing.mean(axis=-1)))

    return cost


def _nearest(
    model: Surrogate, bounds: Bounds, task: Task, dims: Dimensions, reach: float
) -> Dimensions:
    """The nearest ring that is well within the aim; the best within reach, if there is none."""
    if not bounds.free:
        return dims
    shares, room = _shares(model, bounds, task, dims), bounds.room(dims, reach)
    slack = bounds.slack(dims)
    best = minimax(shares, np.zeros(len(bounds.free)), *room, slack)
    level = max(0.6, 1.05 * shares(best).max())
    within = together(lambda x: level - shares(x), slack)
    near = least(lambda x: 100 * (x * x).sum(axis=-1), within, best, *room)
    allowed = shares(near).max() < 1.2 * level and holds(slack, near)
    return bounds.moved(dims, near if allowed else best)
