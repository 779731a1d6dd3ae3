"""What the optimiser is asked for: a band, or a deep null at one frequency."""

import numpy as np

from layoutgen.boards.connectors.feed_circuit import FeedCircuit
from layoutgen.boards.constructions.table import feed_circuit
from layoutgen.circuit.goal import Goal, Limits
from layoutgen.errors import SpecError
from layoutgen.media.loss import propagation
from layoutgen.media.stack import Stack
from layoutgen.shape.dimensions import Dimensions
from layoutgen.sizing.bounds import Bounds
from layoutgen.sizing.optimiser import Task, on_lines
from layoutgen.spec.settings import Spec
from layoutgen.threads import one_thread
from layoutgen.yields.requirements import Requirements, requirements

_ABOUT_F0 = 0.05  # without a band, what freedom is left after f0 goes into f0 ± this share


def task(spec: Spec, bounds: Bounds) -> Task:
    wanted = requirements(spec)
    return band_task(spec, wanted) if spec.band else f0_task(bounds, wanted)


def band_task(spec: Spec, wanted: Requirements) -> Task:
    """The limits must hold at the connectors."""

    def feed_of(dims: Dimensions) -> FeedCircuit | None:
        try:
            return feed_circuit(spec, dims)
        except SpecError:  # a later ring may leave room for its feeds; if not, it is refused then
            return None

    goal = wanted.goal()
    return Task(goal, goal, wanted.tolerances, feed_of)


def f0_task(bounds: Bounds, wanted: Requirements) -> Task:
    """The task for one frequency: first a deep null of the ring alone, and then some bandwidth."""
    floor, degrees = loss_floor(bounds.stack, bounds.port_width, bounds.f0)
    limits, usual, unjudged = wanted.limits.allowed(), Limits().allowed(), np.full(4, np.inf)
    null = np.minimum(limits / 2, (floor, floor, 0.015, degrees))
    # In |S11| and |S41|: a null that is this deep will do, even if it misses the aim.
    enough = min(max(0.005, 2.5 * floor), 0.025, *limits[:2]) / null[:2].max()
    ratios = 1 + _ABOUT_F0 * np.linspace(-1, 1, 3)
    return Task(
        aim=Goal(ratios, np.array([usual, null, usual]), split=wanted.split),
        limits=Goal(ratios, np.array([unjudged, limits, unjudged]), split=wanted.split),
        tolerances=wanted.tolerances,
        at_f0=True,
        enough=float(enough),
    )


def loss_floor(stack: Stack, port_width: float, f0: float) -> tuple[float, float]:
    """The least |S11| and phase error in degrees that loss and radiation allow.

    Aiming lower would cost all the bandwidth.
    """
    (gamma,), _ = propagation(stack, port_width, np.array([f0]))
    floor = 0.0015 + 0.4 * gamma.real / gamma.imag
    if not stack.above:
        floor += 0.001
    return floor, 0.1 + 60 * floor


@one_thread()
def widest_band(spec: Spec, bounds: Bounds, least_yield: float) -> float:
    """About the widest share of f0 over which ideal lines hold the limits with this yield."""
    wanted = requirements(spec)
    low, high = 0.0, (wanted.stop - wanted.start) / wanted.f0
    for _ in range(5):
        width = (low + high) / 2
        half = wanted.f0 * width / 2
        task = band_task(spec, wanted._replace(start=wanted.f0 - half, stop=wanted.f0 + half))
        found = on_lines(bounds, task)
        holds = found.use < 0.96 and found.yield_percent >= least_yield
        low, high = (width, high) if holds else (low, width)
    return low
