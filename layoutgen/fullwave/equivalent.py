"""The board with thin, perfect copper that behaves most like the real one.

openEMS cannot resolve 35 µm of copper, its skin effect, or the air gap beside it, on a mesh of a
useful size. So the lines are made a little wider, and the εr and the loss tangent are changed,
until on average the lines have their true impedance, speed and loss at f0.
"""

import numpy as np

from layoutgen.boards.connectors.feed_circuit import FeedCircuit, Feeds
from layoutgen.circuit.response import Array
from layoutgen.media.lines import Section
from layoutgen.media.loss import propagation
from layoutgen.media.sheet import thinned
from layoutgen.media.stack import Stack
from layoutgen.model.board import BoardModel
from layoutgen.model.departure import NOMINAL, Departure
from layoutgen.model.feed_model import missed_by_circuit
from layoutgen.model.load_model import judged_terms
from layoutgen.model.ports_model import PortsModel, whole_matrix
from layoutgen.model.two_port import TwoPort
from layoutgen.sizing.solution import Solution


def simplified(stack: Stack, departure: Departure) -> Stack:
    """Sheet metal is thick enough for the mesh, and so stays as it is."""
    return departure.applied_to(thinned(stack.bare())) if stack.kind.printed else stack


def equivalent(solution: Solution) -> Departure:
    from scipy.optimize import least_squares

    if not solution.stack.kind.printed:
        return NOMINAL
    ring, stack, f0 = solution.ring, solution.stack, np.array([solution.spec.f0])
    widths = np.array(list(ring.widths().values()))
    lengths = [*map(ring.electrical_length, ring.arms), solution.feeds.outputs.plain.length]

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


def _ports(
    solution: Solution, departure: Departure, ghz: Array
) -> tuple[list[TwoPort], Array | None]:
    """The two-port of each simplified feed, and the reflection of any load."""

    def part(one: Section) -> Section:
        if one.stack.copper > solution.stack.copper + 0.1:  # a contact keeps its thickness
            return one
        return Section(simplified(one.stack, departure), one.width - 2 * departure.etch, one.length)

    def feed(real: FeedCircuit) -> FeedCircuit:
        return real._replace(
            simulated=None,
            sections=tuple(map(part, real.sections)),
            launch=tuple(part(one) if isinstance(one, Section) else one for one in real.launch),
            load=real.load._replace(lead=part(real.load.lead)) if real.load else None,
        )

    model = PortsModel(Feeds(*map(feed, solution.feeds)), solution.spec.z0, ghz)
    # A launch's own simulation had it as it is drawn, without wider lines.
    ports = [
        port.then(missed_by_circuit(real, ghz)) if real.simulated else port
        for port, real in zip(model.two_ports(), solution.feeds.ports, strict=True)
    ]
    return ports, model.termination


def with_own_ports(
    solution: Solution, departure: Departure, ghz: Array, seen: Array, load: Array | None = None
) -> Array:
    """The whole matrix, from the one-ports [f, parity] of a board with four ports like port 2.

    `load` is the reflection of the board's own load, if that is not to be the predicted one.
    """
    ports, predicted_load = _ports(solution, departure, ghz)
    return whole_matrix(ports[1].behind(seen.T).T, ports, predicted_load if load is None else load)


def predicted(solution: Solution, departure: Departure, ghz: Array) -> Array:
    """What layoutgen's own model gives for that simplified board, at its connectors."""
    spec, stack = solution.spec, simplified(solution.stack, departure)
    ring = solution.ring.etched(departure.etch)
    one_ports = (
        BoardModel.around(ring, stack, spec.f0, spec.z0, ghz).in_field(ring).reflections(ghz)
    )
    return judged_terms(whole_matrix(one_ports, *_ports(solution, departure, ghz)))
