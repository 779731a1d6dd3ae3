"""A junction in a launch as a lumped circuit, fitted to openEMS by tools/fit_launches.py.

It is a series inductance between two shunt capacitances. Each is a linear function of the
junction's `features`.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from layoutgen.boards.connectors.launch import Junction
from layoutgen.circuit.response import Array
from layoutgen.model.two_port import TwoPort

FITTED = Path(__file__).with_name("junctions.json")


@cache
def fitted() -> dict[str, Any]:
    """The "coefficients" of each kind of junction, and the "errors" of each kind of launch."""
    found: dict[str, Any] = json.loads(FITTED.read_text())
    return found


def features(junction: Junction) -> Array:
    """The distance to the ground, the line's width, and the εr around it. Each is near 1."""
    stack = junction.stack
    # Far outside the boards that were fitted, a straight line would be worse than a constant.
    found = 1.0, stack.spacing / 1.5, junction.width / 2, np.log(stack.base.er)
    return np.asarray(np.minimum(found, 2.5))


def two_port(
    junction: Junction, ghz: Array, z0: float, coefficients: Array | None = None
) -> TwoPort:
    """The `coefficients` give pF, nH and pF, from the ring's side outwards."""
    if coefficients is None:
        coefficients = np.array(fitted()["coefficients"][junction.kind])
    inner, series, outer = 2j * np.pi * np.outer(coefficients @ features(junction), ghz)
    return shunt(1e-3 * inner * z0).then(_series(series / z0)).then(shunt(1e-3 * outer * z0))


def shunt(admittance: Array) -> TwoPort:
    reflection = -admittance / (2 + admittance)
    return TwoPort(reflection, 1 + reflection, reflection)


def _series(impedance: Array) -> TwoPort:
    reflection = impedance / (2 + impedance)
    return TwoPort(reflection, 1 - reflection, reflection)
