"""One feed with its launch, as a two-port from the ring's reference plane to the connector."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from layoutgen.boards.connectors import simulated
from layoutgen.boards.connectors.feed_circuit import FeedCircuit
from layoutgen.boards.connectors.launch import Element, Junction, Shunt, WallJoint
from layoutgen.circuit.response import Array
from layoutgen.connectors import CONNECTOR_OHM
from layoutgen.media.lines import Section, line
from layoutgen.media.loss import propagation
from layoutgen.media.sheet import thinned
from layoutgen.media.stack import C0
from layoutgen.model import junctions, wall_launch
from layoutgen.model.departure import NOMINAL, Departure
from layoutgen.model.launch_errors import LaunchErrors
from layoutgen.model.two_port import TwoPort, in_a_row, mismatch, uniform_line

_CONNECTOR_NS = 0.045  # 9.5 mm of PTFE
_LEAST_ERROR = 0.004  # what two meshes of one simulation cannot show
_WIDTH_STEP = 0.25  # in a width's logarithm


@dataclass(frozen=True, eq=False)
class FeedModel:
    circuit: FeedCircuit
    z0: float
    frequencies: Array

    def two_port(self, departure: Departure = NOMINAL) -> TwoPort:
        """On one board, or on many: [..., f]."""
        return self._nominal if departure is NOMINAL else self._on(departure)

    @cached_property
    def _nominal(self) -> TwoPort:
        return self._on(NOMINAL)

    def _on(self, departure: Departure) -> TwoPort:
        parts = (one if isinstance(one, TwoPort) else one.on(departure) for one in self._parts)
        return in_a_row(parts)

    @cached_property
    def _parts(self) -> list["TwoPort | _Line"]:
        circuit, ghz, z0 = self.circuit, self.frequencies, self.z0
        parts = [self._part(one) for one in (circuit.plain, *circuit.launch)]
        if circuit.simulated:
            parts.append(missed_by_circuit(circuit, ghz))
        if circuit.launch and z0 != CONNECTOR_OHM:
            # The connector's own line reflects. Its delay is taken off again, to keep the plane.
            turn = 2j * np.pi * ghz * _CONNECTOR_NS
            parts += [uniform_line(turn, CONNECTOR_OHM, z0), uniform_line(-turn, z0, z0)]
        return parts

    def _part(self, element: Element) -> "TwoPort | _Line":
        ghz, z0 = self.frequencies, self.z0
        match element:
            case Section():
                return _Line(element, ghz, z0)
            case Junction():
                return junctions.two_port(element, ghz, z0)
            case WallJoint():
                return wall_launch.two_port(element, ghz)
            case Shunt():
                return junctions.shunt(2e-3j * np.pi * ghz * element.picofarads * z0)

    def launch_reflection(self) -> Array:
        """What the connector sees on the nominal board, if the feed is matched."""
        parts = (one if isinstance(one, TwoPort) else one.on(NOMINAL) for one in self._parts[1:])
        return in_a_row(parts).outer

    @cached_property
    def errors(self) -> LaunchErrors | None:
        """None without a connector."""
        circuit, ghz = self.circuit, self.frequencies
        if not circuit.launch:
            return None
        usual = 0.005 + 0.0015 * ghz  # from measurements of connectors that were soldered by hand
        each = usual if circuit.tolerance is None else np.full_like(ghz, circuit.tolerance)
        if isinstance(joint := circuit.launch[-1], WallJoint):
            return LaunchErrors(each, np.minimum(wall_launch.error(joint, ghz), 0.5))
        if circuit.simulated:
            result = simulated.results()[circuit.simulated]
            highest, curve = result["highest_ghz"], np.add(result["mesh_error"], _LEAST_ERROR)
        else:
            highest, curve = junctions.fitted()["errors"][kind_of(circuit)]
            curve = np.multiply(curve, error_factor(circuit))
        at = sampled_ghz(highest, len(curve))
        beyond = np.maximum(ghz / highest, 1) ** 3
        error = np.interp(ghz, at, np.maximum.accumulate(curve)) * beyond
        return LaunchErrors(each, np.minimum(error, 0.5))


def kind_of(circuit: FeedCircuit) -> str:
    """Launches with the same junctions share an estimate of the circuit's error."""
    return ", ".join(one.kind for one in circuit.launch if isinstance(one, Junction))


def error_factor(circuit: FeedCircuit) -> float:
    """A lumped circuit is less exact on a high εr, where the junctions are electrically longer."""
    return 2.0 if circuit.plain.stack.base.er > 6 else 1.0


def sampled_ghz(highest: float, count: int) -> Array:
    return np.linspace(0, highest, count + 1)[1:]


def as_simulated(
    circuit: FeedCircuit, ghz: Array, coefficients: Mapping[str, Array] | None = None
) -> TwoPort:
    """The launch's circuit as openEMS has it: without loss, and with copper of no thickness."""

    def part(one: Element) -> TwoPort:
        assert isinstance(one, Junction | Section), "only these are fitted here"
        if isinstance(one, Junction):
            return junctions.two_port(
                one, ghz, CONNECTOR_OHM, coefficients[one.kind] if coefficients else None
            )
        return _thin_line(one, tuple(ghz.tolist()))

    return in_a_row(map(part, circuit.launch))


@lru_cache(maxsize=512)
def _thin_line(section: Section, ghz: tuple[float, ...]) -> TwoPort:
    # Metal that is much thicker than any copper is a contact, which keeps its thickness.
    stack = section.stack if section.stack.copper > 0.2 else thinned(section.stack)
    ohm, er = np.array([line(stack, section.width, one) for one in ghz]).T
    return uniform_line(2j * np.pi * er**0.5 * ghz / C0 * section.length, ohm, CONNECTOR_OHM)


def simulated_waves(result: Mapping[str, Any], circuit: FeedCircuit) -> tuple[Array, Array, Array]:
    """The frequencies, and the launch's reflection and transmission phase in openEMS."""
    ghz = sampled_ghz(result["highest_ghz"], len(result["real"]))
    reflection, phase = (
        np.array(result["real"]) + 1j * np.array(result["imag"]),
        np.array(result["phase"]),
    )
    # The simulated feed is not quite 50 Ω. That shows at the lowest frequency, and is taken off.
    feed_mismatch = (reflection[0] * np.exp(-2j * phase[0])).real
    return ghz, reflection - feed_mismatch * np.exp(2j * phase), phase


def missed_by_circuit(circuit: FeedCircuit, frequencies: Array) -> TwoPort:
    """With this behind it, the launch's circuit has the reflection and the delay of openEMS."""
    assert circuit.simulated
    ghz, reflection, phase = simulated_waves(simulated.results()[circuit.simulated], circuit)
    own = as_simulated(circuit, ghz)
    late = phase - np.unwrap(np.angle(own.through))
    missed = reflection - own.outer * np.exp(2j * late)
    late, missed = (np.interp(frequencies, [0, *ghz], [0, *one]) for one in (late, missed))
    return uniform_line(-1j * late, CONNECTOR_OHM, CONNECTOR_OHM).then(mismatch(-missed.conj()))


class _Line:
    """A section on any board within the tolerances, from how it changes with its width."""

    def __init__(self, section: Section, frequencies: Array, z0: float) -> None:
        stack, self._width, length = section
        gamma, self._ohm = propagation(stack, self._width, frequencies)
        self._exponent, self._z0 = gamma * length, z0
        steps, middle = _WIDTH_STEP * np.array([-1, 0, 1]), float(frequencies.mean())
        near = np.array([line(stack, self._width * math.exp(step), middle) for step in steps])
        self._by_width = np.polyfit(steps, np.log(near / near[1]), 2).T
        er, effective = stack.base.er, near[1, 1]
        # The share of the field that is in the board, and so follows its εr.
        self._filling = min(1.0, (1 - 1 / effective) / (1 - 1 / er)) if er > 1 else 0.0
        if stack.above:
            self._filling = 1.0

    def on(self, departure: Departure) -> TwoPort:
        er, thickness, etch = (np.asarray(one)[..., None] for one in departure[:3])
        # A thicker board is the same cross-section with a narrower line, only larger.
        step = np.log(np.clip((1 - 2 * etch / self._width) / (1 + thickness), 0.2, 3))
        ohm, effective = (np.exp(np.polyval(fit, step)) for fit in self._by_width)
        filled = 1 + self._filling * er
        exponent = self._exponent * np.sqrt(effective * filled)
        return uniform_line(exponent, self._ohm * ohm / np.sqrt(filled), self._z0)
