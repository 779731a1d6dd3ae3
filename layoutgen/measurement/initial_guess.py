"""Where the fit starts: the ports' numbering, a rough board, each port's delay and the thru."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from layoutgen.circuit.response import Array, response
from layoutgen.measurement import fixture
from layoutgen.measurement.model import Model
from layoutgen.measurement.readings import PATHS, TRANSMISSIONS, Readings
from layoutgen.measurement.sweeps import Sweep
from layoutgen.model.departure import Departure

AS_NAMED = (0, 1, 2, 3)
# Delays are searched on a grid, in periods of f0.
_STEPS_PER_PERIOD = 24
_SHORTEST_DELAY, _LONGEST_DELAY, _LONGEST_THRU = -2, 20, 3
_UNAMBIGUOUS_SPAN = 0.3  # of f0
# Changes of the four delays, in periods, that turn S11 or S41 by a whole cycle.
_AMBIGUITIES = np.array([(1, -1, -1, -1), (1, -1, -1, 1), (0, 0, 0, 2)]) / 2


class Guess(NamedTuple):
    sweeps: list[Sweep]  # with the ring's own port numbers
    numbering: tuple[int, ...]  # the ring's port for each of the user's
    departure: Departure
    delays: Array  # ns
    thru: float = 0.0  # ns by which the calibration's thru was longer than its definition


class _Match(NamedTuple):
    error: float
    numbering: tuple[int, ...]
    board: int


def guesses(model: Model, sweeps: Sequence[Sweep]) -> Iterator[Guess]:
    """Starting points for the fit, the likeliest first.

    Boards are compared by magnitudes, which no delay changes.
    """
    ers, etches = np.linspace(-0.3, 0.3, 41), np.linspace(-0.3, 0.3, 7) * model.drawn.narrowest
    boards = np.stack(np.meshgrid(ers, etches, [0.0]), axis=-1).reshape(-1, 3)
    s = response(model.reflections(fixture.departure(boards)))
    readings = Readings.of(sweeps, model.drawn.z0)
    rows, to, source = np.nonzero(readings.measured)
    matches = []
    # The ring's two mirror planes make every numbering equal to one that keeps port 1.
    # With a load on port 4, only the two outputs can be mixed up.
    others = [(1, 2, 3), (2, 1, 3)] if model.drawn.load else permutations(AS_NAMED[1:])
    for numbering in (np.array((0, *rest)) for rest in others):
        sizes = abs(s)[:, readings.frequency_index[rows], numbering[to] ^ numbering[source]]
        errors = np.sqrt(((sizes - abs(readings.s[readings.measured])) ** 2).mean(axis=1))
        matches.append(_Match(errors.min(), tuple(numbering.tolist()), int(errors.argmin())))
    best, second, *_ = sorted(matches)
    for match in (best, second):
        if match.error < 1.5 * best.error + 0.01:
            departure = fixture.departure(boards[match.board])
            for oriented in _orientations([one.renumbered(match.numbering) for one in sweeps]):
                products = _products(Readings.of(oriented, model.drawn.z0), s[match.board])
                for thru in sorted({0.0, _thru(products, model)}, key=abs):
                    delays = _delays(products, thru, model)
                    yield Guess(oriented, match.numbering, departure, delays, thru)


def phase_ambiguities(guess: Guess, f0: float) -> Iterator[Guess]:
    """Over a narrow band, the phase of the weak terms may have been matched a whole cycle off."""
    if min(np.ptp(sweep.frequencies) for sweep in guess.sweeps) < _UNAMBIGUOUS_SPAN * f0:
        for periods in (*_AMBIGUITIES, *-_AMBIGUITIES):
            yield guess._replace(delays=guess.delays + periods / f0)


def _orientations(sweeps: list[Sweep]) -> list[list[Sweep]]:
    """A name such as s12 may mean either direction, so also try with the common port driven."""
    ports = [port for sweep in sweeps for port in sweep.ports]
    common = max(sorted(ports), key=ports.count)
    turned = [
        replace(one, ports=one.ports[::-1]) if one.ports[1:] == (common,) else one for one in sweeps
    ]
    return [sweeps] if turned == sweeps else [sweeps, turned]


def _products(readings: Readings, s: Array) -> Array:
    """[f, to, from]: each reading times the model's conjugate. Only the delays' phase is left."""
    products, index = np.zeros((len(readings.frequencies), 4, 4), complex), readings.frequency_index
    np.add.at(products, index, readings.s * s[index][:, PATHS].conj())
    return products


def _thru(products: Array, model: Model) -> float:
    """The thru's error in ns, or 0 if it is too small to need a guess of its own."""
    # In Sij² / (Sii·Sjj) the ports' delays cancel, and twice the thru's error is left.
    reflections = products.diagonal(axis1=1, axis2=2).conj()
    left = products**2 * reflections[:, :, None] * reflections[:, None, :]
    left = left[:, TRANSMISSIONS].sum(axis=1)
    if not left.any():
        return 0.0
    periods = np.arange(-_LONGEST_THRU, _LONGEST_THRU, 0.01)
    phases = np.exp(-4j * np.pi * np.outer(periods, model.frequencies / model.drawn.f0))
    # A narrow sweep cannot distinguish errors half a period apart, so the smallest is preferred.
    agreement = (phases @ left).real / abs(left).sum() - 0.02 * abs(periods)
    best = float(periods[agreement.argmax()])
    return best / model.drawn.f0 if abs(best) > 1 / _STEPS_PER_PERIOD else 0.0


def _delays(products: Array, thru: float, model: Model) -> Array:
    """The ports' delays that bring the model's phases closest to the measured ones."""
    step = 1 / (_STEPS_PER_PERIOD * model.drawn.f0)
    first, count = (
        n * _STEPS_PER_PERIOD for n in (_SHORTEST_DELAY, _LONGEST_DELAY - _SHORTEST_DELAY)
    )
    sums = step * (2 * first + np.arange(2 * count - 1))  # of two ports' delays
    thru_phases = 2 * np.pi * thru * np.multiply.outer(model.frequencies, TRANSMISSIONS)
    products = products * np.exp(-1j * thru_phases)
    phases = np.exp(2j * np.pi * np.outer(model.frequencies, sums))
    agreement = np.tensordot(products, phases, (0, 0)).real  # [to, from, sum]
    # A sweep with few points cannot tell a delay from its aliases, so the shortest is preferred.
    agreement -= 2e-3 * abs(products).sum(axis=0)[..., None] * abs(sums) * model.drawn.f0
    by_pair = sliding_window_view(agreement + agreement.transpose(1, 0, 2), count, axis=2)
    links = np.asarray(products.any(axis=0))
    links = links | links.T
    hub, *rest = np.argsort(-(links & TRANSMISSIONS).sum(axis=1), kind="stable").tolist()
    # For every delay of the port with the most measured paths, the others are chosen in turn.
    chosen, total = {hub: np.arange(count)}, agreement[hub, hub, ::2]
    for port in sorted(rest, key=lambda port: -abs(products[:, hub, port]).sum()):
        with_chosen = sum(by_pair[port, other][delay] for other, delay in chosen.items())
        score = agreement[port, port, ::2] + with_chosen
        chosen[port] = score.argmax(axis=1) if links[port].any() else chosen[hub]
        total = total + score.max(axis=1)
    best = total.argmax()
    return np.asarray(step * (first + np.array([chosen[port][best] for port in AS_NAMED])))
