"""The thermal resistance from a line to its ground planes.

Steady heat flow in a cross-section obeys the equation of its electrostatics, with the thermal
conductivity in place of εr. So the resistance is one over that "capacitance".
"""

from layoutgen.media.metals import METALS
from layoutgen.media.section import OPEN_AIR, CrossSection, Slab, capacitance
from layoutgen.media.stack import AIR_W_PER_M_K, Layer, Stack

COPPER = 390.0  # W/m/K


def along_foil(stack: Stack) -> float:
    """The foil's thermal conductivity times its thickness.

    In a metal, heat is conducted in proportion to current (Wiedemann and Franz). To err on the warm
    side, none counts as better than copper.
    """
    return COPPER * min(stack.conductivity / METALS["copper"], 1.0) * stack.copper


def conductivity_of(layer: Layer, laminate: float) -> float:
    return AIR_W_PER_M_K if layer.er == 1 else laminate


def resistance(stack: Stack, width: float, conductivity: float) -> float:
    """In K·m/W, for heat that arises in the strip. It is half of this for the dielectric's."""
    above = [Slab(layer.thickness, conductivity_of(layer, conductivity)) for layer in stack.above]
    # What the air takes from an open strip is counted with the whole board's face, and not here.
    open_air = [Slab(OPEN_AIR * stack.base.thickness, 1e-4 * conductivity)]
    base = Slab(stack.base.thickness, conductivity)
    section = CrossSection(base, stack.copper, tuple(above or open_air), tall=not above)
    return 1 / capacitance(section, width)


def across(layers: tuple[Layer, ...], conductivity: float) -> float:
    """The resistance straight through these layers, in K·m²/W."""
    return sum(1e-3 * one.thickness / conductivity_of(one, conductivity) for one in layers)
