"""Checks that the connectors suit the frequency and the impedance, and how well they match."""

import math
from functools import partial
from itertools import islice

import numpy as np

from layoutgen.advice import changes
from layoutgen.boards.connectors.choice import fitting
from layoutgen.boards.connectors.feed_circuit import FeedCircuit
from layoutgen.boards.requirements import board_requirements
from layoutgen.connectors import CONNECTOR_OHM, CONNECTORS
from layoutgen.display import GOOD_YIELD, frequencies
from layoutgen.findings import Change, Fault, Finding
from layoutgen.model.feed_model import FeedModel
from layoutgen.shape.dimensions import pins
from layoutgen.sizing.solution import Judged, Solution
from layoutgen.spec.boxes import PINS
from layoutgen.spec.layers import highest
from layoutgen.spec.settings import Spec

_OTHER_OHM = 0.05  # a share: beyond it, the connector itself limits the return loss to 32 dB


def findings(solution: Solution) -> list[Finding]:
    return unsuitable(solution) or _poor_launch(solution)


def unsuitable(solution: Solution) -> list[Finding]:
    spec = solution.spec
    for setting, feed in _launched(solution).items():
        if abs(spec.z0 / CONNECTOR_OHM - 1) > _OTHER_OHM:
            text = (
                f"{setting} = {feed.connector} is a {CONNECTOR_OHM:g} ohm part, but z0 = "
                f"{spec.z0:g} ohm. There is no launch for a connector of that impedance, so you "
                "must fit your own."
            )
            change = {"connector": "none", "port1_connector": None}
            return [Finding(Fault.UNSUITABLE_CONNECTOR, text, [change])]
        if highest(spec) > (limit := CONNECTORS[feed.connector].highest_ghz):
            text = (
                f"the launch for {setting} = {feed.connector} works up to {limit:g} GHz, but the "
                f"ring must work up to {frequencies(highest(spec))}."
            )
            others = partial(_other_connectors, solution, setting, bare=True)
            return [Finding(Fault.UNSUITABLE_CONNECTOR, text, candidates=others)]
    return []


def _launched(solution: Solution) -> dict[str, FeedCircuit]:
    """To find the feeds takes time, which shows in a sweep of bare rings."""
    spec = solution.spec
    return solution.feeds.launched if spec.connector != "none" or spec.port1_connector else {}


def _poor_launch(solution: Solution) -> list[Finding]:
    spec, launched = solution.spec, _launched(solution)
    if not launched or (
        isinstance(solution, Judged) and solution.in_band.yield_percent >= GOOD_YIELD
    ):
        return []
    found, setting = min((_return_loss(_model(spec, one)), name) for name, one in launched.items())
    if found >= spec.min_return_loss:
        return []
    boards = [] if pins(spec) else [changes.boards(spec, thicker=one) for one in (True, False)]
    place = "in this box" if spec.enclosure else "on this board"
    return [
        Finding(
            Fault.POOR_LAUNCH,
            f"the launch of {setting} = {launched[setting].connector} has only {math.floor(found)} "
            f"dB of return loss {place}, and min_return_loss is {spec.min_return_loss:g} dB. "
            "A real ring can cancel only a part of that.",
            candidates=lambda: [
                *_other_connectors(solution, setting),
                *(islice(one, 8) for one in boards),
            ],
        )
    ]


def _model(spec: Spec, feed: FeedCircuit) -> FeedModel:
    return FeedModel(feed, spec.z0, np.linspace(*(spec.band or (spec.f0, spec.f0)), 5))


def _return_loss(model: FeedModel) -> float:
    return -20 * math.log10(max(float(abs(model.launch_reflection()).max()), 1e-3))


def fitting_connectors(solution: Solution) -> list[str]:
    """Those that fit the board and work at its frequency."""
    spec = solution.spec
    ports = board_requirements(spec, "", solution.reference, solution.dimensions).ports
    return [name for name in fitting(ports) if CONNECTORS[name].highest_ghz >= highest(spec)]


def _other_connectors(
    solution: Solution, setting: str, *, bare: bool = False
) -> list[list[Change]]:
    """One family of them, in which a cable may replace a cable. With `bare`, the last is none.

    Stored dimensions may leave no room for another connector.
    """
    own = solution.feeds.launched[setting].connector
    (freed,) = changes.without(solution.spec, "feed_length", "margin", PINS[setting])
    cables = [name for name, one in CONNECTORS.items() if one.sizes and CONNECTORS[own].sizes]
    usual = [name for name, one in CONNECTORS.items() if not one.on_request and (one.part or bare)]
    fit = set(fitting_connectors(solution)) - {own}
    return [[{setting: name, **freed} for name in (*cables[::-1], *usual) if name in fit]]


def better_connectors(solution: Judged) -> list[Change]:
    """Others to try, if the ring meets its limits and the launches spoil that."""
    if solution.in_band.ring_alone.return_loss_db < solution.spec.min_return_loss:
        return []
    return [one for name in _launched(solution) for one in _other_connectors(solution, name)[0]]


def launch_notes(solution: Solution) -> dict[str, str]:
    """How well each launch matches in the band, and where that figure comes from."""
    return {name: _note(solution.spec, feed) for name, feed in _launched(solution).items()}


def _note(spec: Spec, feed: FeedCircuit) -> str:
    model = _model(spec, feed)
    assert model.errors
    reflection, error = abs(model.launch_reflection()).max(), model.errors.shared.max()
    if highest(spec) > CONNECTORS[feed.connector].highest_ghz:
        return "unverified: it was not simulated at this frequency"
    source = (
        "simulated on this board"
        if feed.simulated
        else "estimated from simulations of other boards"
    )
    if spec.enclosure:
        source = "estimated from simulations of other sizes"
    return (
        f"{source}: a reflection of {reflection:.3f} +- {error:.3f}, or at least "
        f"{math.floor(-20 * math.log10(reflection + error))} dB of return loss"
    )
