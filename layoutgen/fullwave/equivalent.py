"""The board with thin, perfect copper that behaves most like the real one.

openEMS cannot resolve 35 µm of copper, its skin effect, or the air gap beside it, on a mesh of a
useful size. So the lines are made a little wider, and the εr and the loss tangent are changed,
until on average the lines have their true impedance, speed and loss at f0.
"""

import numpy as np

from layoutgen.boards.connectors.launch import Junction
from layoutgen.circuit.response import Array, full_matrix, response
from layoutgen.media.lines import Section
from layoutgen.media.loss import propagation
from layoutgen.media.sheet import thinned
from layoutgen.media.stack import Stack
from layoutgen.model import load_model
from layoutgen.model.board import BoardModel
from layoutgen.model.departure import Departure
from layoutgen.model.feed_model import FeedModel, missed_by_circuit
from layoutgen.model.two_port import TwoPort
from layoutgen.sizing.solution import Solution


def simplified(stack: Stack, departure: Departure) -> Stack:
    return departure.applied_to(thinned(stack.bare()))


def equivalent(solution: Solution) -> Departure:
    from scipy.optimize import least_squares

    ring, stack, f0 = solution.ring, solution.stack, np.array([solution.spec.f0])
    widths = np.array(list(ring.widths().values()))
    lengths = [*map(ring.electrical_length, ring.arms), solution.feed.plain.length]

    def mean_line(layers: Stack, etch: float) -> Array:
        lines = [propagation(layers, width, f0) for width in (widths - 2 * etch).tolist()]
        gamma, ohm = np.array(lines)[..., 0].T
        speed, loss = np.average([np.log(gamma.imag), gamma.real / gamma.imag], 1, lengths)
        # The narrow lines count most here, as a change of width matters most to them.
        return np.array([speed, np.average(np.log(ohm.real), weights=lengths / widths**2), loss])

    def departure(x: Array) -> Departure:
        er, widening, loss = (x - 1).tolist()  # about 1, so that the first steps have a size
        return Departure(er, 0.0, -widening * stack.copper, loss)

    real = mean_line(stack, 0.0)

    def misses(x: Array) -> Array:
        return mean_line(simplified(stack, departure(x)), departure(x).etch) - real

    return departure(least_squares(misses, np.ones(3), diff_step=1e-4, max_nfev=8).x)


def _feed(solution: Solution, departure: Departure, ghz: Array) -> tuple[FeedModel, TwoPort]:
    """The model of a simplified feed, and its two-port."""

    def part(one: Section) -> Section:
        if one.stack.copper > solution.stack.copper + 0.1:  # a contact keeps its thickness
            return one
        return Section(simplified(one.stack, departure), one.width - 2 * departure.etch, one.length)

    real = solution.feed
    feed = real._replace(
        simulated=None,
        sections=tuple(map(part, real.sections)),
        launch=tuple(one if isinstance(one, Junction) else part(one) for one in real.launch),
        load=real.load._replace(lead=part(real.load.lead)) if real.load else None,
    )
    model = FeedModel(feed, solution.spec.z0, ghz)
    port = model.two_port()
    if real.simulated:  # that simulation had the launch as it is drawn, without wider lines
        port = port.then(missed_by_circuit(real, ghz))
    return model, port


def with_load(
    solution: Solution, departure: Departure, ghz: Array, s: Array, termination: Array | None = None
) -> Array:
    """The whole matrix from the response at four connectors, with the board's load if it has one.

    `termination` is the load's own reflection, if that is not to be the predicted one.
    """
    if not solution.feed.load:
        return full_matrix(s)
    model, port = _feed(solution, departure, ghz)
    return load_model.loaded_matrix(s, model.load_behind(port, termination))


def predicted(solution: Solution, departure: Departure, ghz: Array) -> Array:
    """What layoutgen's own model gives for that simplified board, at its connectors."""
    spec, (_, port) = solution.spec, _feed(solution, departure, ghz)
    ring, stack = solution.ring.etched(departure.etch), simplified(solution.stack, departure)
    model = BoardModel.around(ring, stack, spec.f0, spec.z0, ghz)
    s = response(port.seen_through(model.in_field(ring).reflections(ghz).T).T)
    return load_model.judged_terms(with_load(solution, departure, ghz, s))
