"""A ring for a band, or the best that can be etched for one frequency; with feed steps or not."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from layoutgen.circuit.goal import Goal, Limits
from layoutgen.circuit.search import search
from layoutgen.field.threads import one_thread
from layoutgen.media.loss import propagation
from layoutgen.media.stack import Stack
from layoutgen.ring.dimensions import Dimensions
from layoutgen.ring.optimise import Found, Task, in_field, on_lines
from layoutgen.ring.space import Space
from layoutgen.ring.surrogate import dimensions
from layoutgen.ring.tolerances import Tolerances

CLEARLY = 10.0  # points of yield for which steps are worth their length and loss
_ABOUT_F0 = 0.05  # without a band, what is left after f0 goes into f0 ± this


def band_task(low: float, high: float, limits: Limits, tolerances: Tolerances) -> Task:
    goal = Goal.over(low, high, limits)
    return Task(goal, goal, tolerances)


def loss_floor(stack: Stack, port_width: float, f0: float) -> tuple[float, float]:
    """What loss and radiation leave, in |S11| and in degrees. Less would cost all the band."""
    gamma = propagation(stack, port_width, np.array([f0]))[0][0]
    floor = 0.0015 + 0.4 * gamma.real / gamma.imag + 0.001 * (not stack.above)
    return floor, 0.1 + 60 * floor


def spot_task(space: Space, limits: Limits, tolerances: Tolerances) -> Task:
    """A deep null at f0 first, and then some band."""
    floor, degrees = loss_floor(space.stack, space.port_width, space.f0)
    ratios = 1 + _ABOUT_F0 * np.linspace(-1, 1, 3)
    aim, judged = np.tile(Limits().allowed(), (3, 1)), np.full((3, 4), np.inf)
    aim[1] = np.minimum(limits.allowed() / 2, (floor, floor, 0.015, degrees))
    judged[1] = limits.allowed()
    enough = float(min(max(0.005, 2.5 * floor), 0.025, *limits.allowed()[:2]) / aim[1, :2].max())
    return Task(Goal(ratios, aim), Goal(ratios, judged), tolerances, spot=True, enough=enough)


def searched(
    space: Space, task: Task, *, either: bool, progress: Callable[[str], None]
) -> Dimensions | None:
    """To 0.1 µm. With `either`, the space has no steps, but they are added if they are worth it."""
    with one_thread():
        progress("Searching")
        first = on_lines(space, task)
        found = _choose(first, task, progress) if either else in_field(first, task, progress)
    if found is None:
        return None
    ring = np.clip(found.ring.round(4), *found.space.bounds)
    ring[3] = ring[3] if "window_length" in space.pins else found.ring[3].round(4)
    return dimensions(ring, space.port_width)


def _choose(plain: Found, task: Task, progress: Callable[[str], None]) -> Found | None:
    """Ideal lines settle the clear cases, which saves finishing both rings."""

    def good(one: Found | None) -> bool:
        return bool(one and one.use <= task.enough and one.yield_percent >= 100 - CLEARLY)

    finished = in_field(plain, task, progress) if (tried := good(plain)) else None
    if good(finished):
        return finished
    progress("Searching, with steps")
    rough = on_lines(replace(plain.space, steps=True), task)
    stepped = in_field(rough, task, progress)
    hopeful = plain._replace(use=plain.use / 1.15, yield_percent=plain.yield_percent + CLEARLY)
    if not tried and not (stepped and _worth(stepped, hopeful, task)):
        finished = in_field(plain, task, progress)
    if finished and not (stepped and _worth(stepped, finished, task)):
        return finished
    return stepped


def _worth(stepped: Found, plain: Found, task: Task) -> bool:
    if plain.use > task.enough:
        return stepped.use <= task.enough or stepped.use < 0.9 * plain.use
    return stepped.use <= task.enough and stepped.yield_percent >= plain.yield_percent + CLEARLY


def widest_band(space: Space, limits: Limits, too_wide: float) -> float:
    """About the widest share of f0 over which ideal lines hold the limits."""
    low, high = 0.0, too_wide
    with one_thread():
        for _ in range(6):
            width = (low + high) / 2
            goal = Goal.over(1 - width / 2, 1 + width / 2, limits)
            use = search(goal, space.z0, *space.ideal_bounds())[0][0]
            low, high = (width, high) if use < 0.96 else (low, width)
    return low
