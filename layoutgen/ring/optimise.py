"""The best ring of a space: searched for on ideal lines, centred, and finished in the field."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from layoutgen.circuit.goal import Goal
from layoutgen.circuit.minimax import least, minimax
from layoutgen.circuit.response import Array
from layoutgen.circuit.search import search
from layoutgen.ring.fields import Field
from layoutgen.ring.quarter import obstacle
from layoutgen.ring.space import Space
from layoutgen.ring.surrogate import SIZES, Surrogate, dimensions
from layoutgen.ring.tolerances import Tolerances, failing, yield_percent

_SPARED = 0.95  # centring may use this much of the limits on the nominal board
_FORETOLD = 0.01  # of a limit: a surrogate that is this good at its own optimum has found it
_STALE = 0.12  # in a size's logarithm: further than this, the field's derivatives are taken anew
_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Task:
    aim: Goal  # what is optimised
    limits: Goal  # what a board is judged by, at the same frequencies
    tolerances: Tolerances
    centred: bool
    enough: float = 1.0  # the use of the aim at which a ring will do

    def rank(self, found: "Found") -> tuple[float, ...]:
        """Lower is better."""
        if not self.centred or found.use > 1:
            return 1, found.use
        return 0, -round(found.yield_percent), found.use


class Found(NamedTuple):
    space: Space
    ring: Array
    use: float  # of the aim
    yield_percent: float


def on_lines(space: Space, task: Task) -> Found:
    model = Surrogate(space.lines, space.z0, task.aim.ratios)

    def best(highest_ohm: float) -> Found:
        basins = search(task.aim, space.z0, *space.ideal_bounds(highest_ohm))
        # The best basin on the nominal board need not be the one with the best yield.
        kept = [ideal for n, (use, ideal) in enumerate(basins[:2]) if not n or use < _SPARED]
        rings = (_improved(model, space, task, space.drawn(ideal), 0.7) for ideal in kept)
        return min((_judged(model, space, task, ring) for ring in rings), key=task.rank)

    found = best(math.inf)
    if space.steps and task.centred and found.use < 1 and found.yield_percent < 97:
        # Steps can do away with thin lines altogether. Such rings mind their tolerances least.
        return min(found, best(space.z0), key=task.rank)
    return found


def in_field(start: Found, task: Task, progress: Callable[[str], None]) -> Found | None:
    """Each round makes the surrogate exact at the last ring, and goes to its optimum.

    None if the solver cannot take the ring that it starts from.
    """
    space, ring, reach = start.space, start.ring, 0.35
    model = Surrogate(space.lines, space.z0, task.aim.ratios)
    low, high = space.f0 * task.aim.ratios.min(), space.f0 * task.aim.ratios.max()
    # With m1 held, the window's length still moves with the widths.
    moving = [name for name in SIZES[: 7 if space.steps else 5] if name not in space.pins]
    found: list[Found] = []
    derived, size = ring, 0.0
    for number in range(_ROUNDS):
        progress(f"Finishing {'with' if space.steps else 'without'} steps, round {number + 1}")
        dims = dimensions(ring, space.port_width)
        if obstacle(dims, space.stack, high):
            if not found:
                return None
            ring, reach = (found[-1].ring + ring) / 2, reach / 2
            continue
        field, before = Field(dims, space.stack, space.z0, low, high), model
        model = field.surrogate(model)
        miss = abs(task.aim.errors(model(ring)) - task.aim.errors(before(ring))).max()
        miss /= max(1.0, float(task.aim.use(model(ring))))
        done = bool(found) and ((miss < _FORETOLD and size < 0.95 * reach) or size < 2e-4)
        if not done and (not found or _distance(ring, derived) > _STALE or number % 4 == 3):
            departures = [] if found else task.tolerances.names()
            model, derived = field.surrogate(model, [*moving, *departures]), ring
        found.append(_judged(model, space, task, ring))
        if done:
            break
        if len(found) > 1 and miss > 0.1 and task.rank(found[-1]) > task.rank(found[-2]):
            reach = min(reach, size) / 2
        ring = _improved(model, space, task, ring, reach)
        size = _distance(ring, found[-1].ring)
    # Rings that the yield cannot tell apart are best as centred, which the last one is.
    last, best = found[-1], min(found, key=task.rank)
    return last if task.centred and last.use <= 1 and last.yield_percent > best[3] - 1 else best


def _distance(ring: Array, other: Array) -> float:
    return float(abs(np.log((ring + 1e-9) / (other + 1e-9))).max())


def _judged(model: Surrogate, space: Space, task: Task, ring: Array) -> Found:
    passing = yield_percent(model, ring, task.limits, task.tolerances, 400)
    return Found(space, ring, float(task.aim.use(model(ring))), passing)


def _improved(model: Surrogate, space: Space, task: Task, ring: Array, reach: float) -> Array:
    """Within reach: the least use, or the best yield if the limits leave room to centre."""
    if not space.free:
        return ring
    low, high = space.room(ring, reach)
    here = np.zeros(len(low))

    def shares(steps: Array) -> Array:
        return task.aim.shares(model(space.moved(ring, steps)))

    centring = task.centred and any(task.tolerances)
    steps = here if centring and shares(here).max() < _SPARED else minimax(shares, here, low, high)
    if centring and shares(steps).max() < _SPARED:
        coarse = task.aim.thinned()
        quick = model.at(slice(None, None, 2 if len(coarse.ratios) < len(model.ratios) else 1))

        def cost(steps: Array) -> Array:
            return 5 * failing(quick, space.moved(ring, steps), coarse, task.tolerances)

        centred = least(cost, lambda x: _SPARED - shares(x), steps, low, high, tolerance=5e-4)
        if shares(centred).max() < _SPARED + 0.02 and cost(centred) < cost(steps):
            steps = centred
    return space.moved(ring, steps)
