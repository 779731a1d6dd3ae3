"""The conductor loss and the dielectric loss of a line. Units: mm, GHz, Ω."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from layoutgen.media.finishes import FINISHES, Plating, nickel_permeability
from layoutgen.media.lines import line, section
from layoutgen.media.section import CrossSection, Slab, capacitance
from layoutgen.media.stack import C0, ETA0, Stack

Array = NDArray[Any]


def series_impedance(stack: Stack, width: float, frequencies: Array) -> Array:
    """What copper adds to a line, in Ω/mm, by Wheeler's incremental inductance rule.

    Roughness raises the resistance by Hammerstad and Jensen's factor (1980). It slows the wave
    too, but a maker's design εr is measured on rough foil and holds that already.
    """
    return np.asarray(copper_impedances(stack, width, frequencies).sum(axis=0))


def copper_impedances(stack: Stack, width: float, frequencies: Array) -> Array:
    """The same in two rows: the strip's part, and the planes'."""
    if not stack.copper:
        return np.zeros((2, len(frequencies)), complex)
    strip, planes, outside = _recession(section(stack).in_air(), width)
    conductivity = stack.conductivity / 1000  # S/mm
    surface = np.sqrt(np.pi * frequencies * ETA0 / C0 / conductivity)
    per_depth = surface * conductivity
    # Copper only a few skin depths thick has more resistance than the surface formula gives.
    depths = (1 + 1j) * stack.copper * per_depth
    planes *= (stack.conductivity / stack.plane_conductivity) ** 0.5
    smooth = (1 + 1j) * surface * np.array([strip / np.tanh(depths / 2), planes / np.tanh(depths)])
    rough = 2 / np.pi * np.arctan(1.4 * (stack.roughness * per_depth) ** 2)
    found = smooth + rough * smooth.real
    if (layers := FINISHES[stack.finish].layers) and _is_open(stack):
        plated = surface_impedance(layers, stack.conductivity, frequencies)
        found[0] += outside * (plated - (1 + 1j) * surface)
    return np.asarray(found)


def _is_open(stack: Stack) -> bool:
    """Copper that is buried, or under solder mask, gets no finish."""
    return not stack.kind.buried and not stack.mask


def surface_impedance(layers: Sequence[Plating], conductivity: float, frequencies: Array) -> Array:
    """Of these layers on a thick metal, in Ω. Each acts as a short length of line."""

    def wave(siemens: float, permeability: Any = 1.0) -> tuple[Array, Array]:
        gamma = np.sqrt(2j * np.pi * frequencies * ETA0 / C0 * permeability * siemens / 1000)
        return gamma, gamma / (siemens / 1000)

    _, found = wave(conductivity)
    for thickness, siemens, magnetic in layers:
        gamma, own = wave(siemens, nickel_permeability(frequencies) if magnetic else 1.0)
        tanh = np.tanh(gamma * thickness)
        found = own * (found + own * tanh) / (own + found * tanh)
    return found


def propagation(stack: Stack, width: float, frequencies: Array) -> tuple[Array, Array]:
    """A line's α + jβ in 1/mm, and its complex impedance."""
    spread = frequencies if not stack.above else frequencies[:1]
    ohm, er = np.array([line(stack, width, one) for one in spread.tolist()]).T
    beta = 2 * np.pi * frequencies * np.sqrt(er) / C0
    series = np.sqrt(1 + series_impedance(stack, width, frequencies) / (1j * beta * ohm))
    shunt = np.sqrt(1 - 1j * loss_tangent(stack, width))
    return 1j * beta * series * shunt, ohm * series / shunt


def loss_tangent(stack: Stack, width: float) -> float:
    """The effective loss tangent. Each layer is weighted by its share of the electric energy."""
    step = 0.01
    raised = capacitance(section(stack, step), width)
    return (raised / capacitance(section(stack), width) - 1) / step


@lru_cache(maxsize=256)
def _recession(air: CrossSection, width: float) -> tuple[float, float, float]:
    """How fast the inductance, over μ0, rises as a surface recedes.

    The surfaces are the strip's, the planes', and the strip's top and edges alone.
    """

    def inductance(base: float, copper: float, above: float) -> float:
        grown = (Slab(slab.thickness + above, 1.0) for slab in air.above)
        moved = CrossSection(
            Slab(air.base.thickness + base, 1.0), air.copper + copper, tuple(grown), air.tall
        )
        return 1 / capacitance(moved, width)

    now, step, lift = 1 / capacitance(air, width), 2e-3 * air.copper, 1e-4 * air.base.thickness
    faces = (inductance(step, -2 * step, -step) - now) / step
    edges = (1 / capacitance(air, width * (1 - 1e-4)) - now) / (5e-5 * width)
    top = (inductance(0, -step, 0) - now) / step
    return faces + edges, (inductance(lift, 0, lift) - now) / lift, top + edges
