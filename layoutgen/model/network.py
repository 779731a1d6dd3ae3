"""A ring's arms as a network of ideal lines."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from layoutgen.circuit.response import IdealLine
from layoutgen.media.lines import line
from layoutgen.media.stack import Stack
from layoutgen.shape.arms import Ring

# A corner cuts the path short by about 0.45 of the width that a line's field has.
_PER_LEG = 0.9
_FRINGE = {True: 0.44, False: 1.2}  # in ground spacings, with and without a plane above


def cut_short(stack: Stack, width: Any, leg: Any) -> Any:
    """By how much the two corners of a leg shorten a line. A very short leg adds nothing."""
    most = _PER_LEG * (width + _FRINGE[bool(stack.above)] * stack.spacing)
    return most * np.tanh(leg / most)


def length_of(ring: Ring, name: str, stack: Stack) -> Any:
    """The electrical length in mm of a whole arm."""
    arm = ring.arms[name]
    length = ring.electrical_length(name)
    for leg in arm.legs():
        length = length - cut_short(stack, arm.width, leg)
    return length * (1 if arm.starts_in else 2)  # on a mirror plane, it goes on beyond it


def network(
    ring: Ring, stack: Stack, ohms: Mapping[str, Any], quarter_waves: Mapping[str, Any]
) -> dict[str, IdealLine]:
    """The ring's ideal lines, from each arm's impedance and its quarter wave in mm."""
    lines = {
        name: IdealLine(length_of(ring, name, stack) / quarter_waves[name], ohms[name])
        for name in ring.arms
    }
    if ring.twin_centre:
        lines["centre"] = lines["centre"]._replace(ohm=ohms["centre"] / 2)
    return lines


def exact_network(ring: Ring, stack: Stack, f0: float) -> dict[str, IdealLine]:
    """The ideal lines of one ring, from the solved cross-section of each line."""
    lines = {name: line(stack, arm.width, f0) for name, arm in ring.arms.items()}
    ohms = {name: one.ohm for name, one in lines.items()}
    return network(ring, stack, ohms, {name: one.quarter_wave(f0) for name, one in lines.items()})
