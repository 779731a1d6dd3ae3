"""The joint of a line and a wall connector, fitted to openEMS by tests/fullwave/walls.py.

It is far smaller than a wave. So its reflection is j·first·k + second·k², where k is the wavenumber
in air, and it delays the wave like `extra` mm of air. Each of the three is a linear function of the
joint's `features`.
"""

import json
import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from layoutgen.artwork.enclosure import WALL
from layoutgen.boards.connectors.launch import WallJoint
from layoutgen.circuit.response import Array
from layoutgen.connectors import CONNECTOR_OHM
from layoutgen.media.stack import C0
from layoutgen.model.two_port import TwoPort, in_a_row, mismatch, uniform_line

FITTED = Path(__file__).with_name("wall_launch.json")
_LEAST_ERROR = 0.004  # of any simulated launch
_STEP_ERROR = 0.15  # mm of `first`: what the step in a bore may leave


@cache
def fitted() -> dict[str, Any]:
    """By construction: the "coefficients", and the worst "misses" of `first` and `second`."""
    found: dict[str, Any] = json.loads(FITTED.read_text())
    return found


def scale(joint: WallJoint) -> float:
    """The unit of length in the formulas. In air, only the ratios of the sizes matter."""
    return 1.0 if joint.stack.kind.printed else joint.stack.spacing


def place(joint: WallJoint) -> float:
    """How far from the wall the reflection arises, in mm of air: under a pin on a board."""
    if not joint.stack.kind.printed:
        return 0.0
    return (joint.through.reach - WALL) * math.sqrt((joint.stack.base.er + 1) / 2)


def features(joint: WallJoint) -> Array:
    stack, insulated = joint.stack, float(joint.through.flange.insulated)
    sizes = joint.through.inner_pin, joint.gap, joint.taper, stack.copper
    pin, gap, taper, sheet = (one / scale(joint) for one in sizes)
    if stack.kind.printed:
        # Far outside the boards that were fitted, a straight line would be worse than a constant.
        height, wider = min(stack.spacing, 4.0), float(np.clip(pin / joint.width, 0.1, 5))
        return np.array([1.0, pin, insulated, height, wider, height * math.log(wider)])
    thin, narrow = math.log(pin), math.log(gap)
    own = [thin, sheet, taper, taper * pin, taper**2, narrow, gap * thin, sheet * narrow]
    return np.array([1.0, pin, gap, insulated, *own])


def doubt(joint: WallJoint) -> float:
    """The formulas miss by this factor more on a thick board, or if a pin overhangs its line."""
    if not joint.stack.kind.printed:
        return 1.0
    overhang = max(1.0, joint.through.inner_pin / joint.width)
    return float(max(1.0, joint.stack.spacing / 1.6) ** 2 * overhang**1.5)


def _delay(length: float, k: Array) -> TwoPort:
    return uniform_line(1j * k * length, CONNECTOR_OHM, CONNECTOR_OHM)


def two_port(joint: WallJoint, ghz: Array) -> TwoPort:
    """From the line's side to the back of the flange."""
    first, second, extra = fitted()[joint.stack.construction]["coefficients"] @ features(joint)
    k = 2 * np.pi * ghz / C0
    size = k * scale(joint)
    reflection = (1j * first * size + second * size**2) * np.exp(-2j * k * place(joint))
    reflection /= np.sqrt(1 + abs(reflection) ** 2)  # far above its range, it must stay passive
    wall = _delay(joint.through.delay, k)
    return in_a_row([_delay(extra, size), mismatch(-reflection.conj()), wall])


def error(joint: WallJoint, ghz: Array) -> Array:
    """How far the reflection may be from that of `two_port`."""
    first, second = fitted()[joint.stack.construction]["misses"]
    k = 2 * np.pi * ghz / C0
    size, step = k * scale(joint), _STEP_ERROR * bool(joint.through.pin_step)
    return np.asarray(_LEAST_ERROR + doubt(joint) * (first * size + second * size**2) + step * k)
