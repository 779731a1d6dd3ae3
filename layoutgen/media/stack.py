"""The layers that every line of a ring shares. Units: mm and GHz.

======================  top plane      (none in microstrip)
cover
bond      ####          the strip lies on the base, and sticks up into the bond
base
======================  bottom plane
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from layoutgen.constructions import CONSTRUCTIONS, Construction
from layoutgen.media.metals import METALS
from layoutgen.media.sheet_metal import BOX_CONDUCTIVITY

C0 = 299.792458  # mm·GHz
ETA0 = 376.730313668  # Ω
AIR_W_PER_M_K = 0.026


class Layer(NamedTuple):
    thickness: float
    er: float
    loss_tangent: float = 0.0


# An assumed, usual solder mask. The thickness is that over the copper.
SOLDER_MASK = Layer(0.015, 3.8, 0.025)


@dataclass(frozen=True)
class Stack:
    """`copper = 0` is a thin, perfect conductor. Microstrip has neither bond nor cover."""

    construction: str
    base: Layer
    copper: float = 0.0
    bond: Layer | None = None
    cover: Layer | None = None
    roughness: float = 0.0  # rms, of the foil
    mask: Layer | None = None  # on a microstrip: a flat coat, this thick over the copper
    lid: float | None = None  # over a microstrip: a metal plane, this far above the base
    metal: str = "copper"  # of the strip and the planes
    conductivity: float = METALS["copper"]  # S/m
    finish: str = "bare"  # of all copper that is open to the air when the board is made
    spacer: float = 0.0  # the diameter of the posts that hold a strip in air, if it has any
    span: float = math.inf  # the furthest that such a strip may hang between two supports

    @property
    def kind(self) -> Construction:
        return CONSTRUCTIONS[self.construction]

    @property
    def plane_conductivity(self) -> float:
        return self.conductivity if self.kind.printed else BOX_CONDUCTIVITY

    @property
    def above(self) -> tuple[Layer, ...]:
        """The layers from the strip's underside up to the top plane. Microstrip has none."""
        return tuple(layer for layer in (self.bond, self.cover) if layer and layer.thickness)

    @property
    def overlay(self) -> tuple[Layer, ...]:
        """A microstrip's solder mask and the air under its lid, from the strip's underside up."""
        coat = (
            [self.mask._replace(thickness=self.mask.thickness + self.copper)] if self.mask else []
        )
        air = [Layer(self.lid - sum(one.thickness for one in coat), 1.0)] if self.lid else []
        return (*coat, *air)

    @property
    def spacing(self) -> float:
        """The distance between the planes. In microstrip, it is from the plane to the strip."""
        return round(self.base.thickness + sum(layer.thickness for layer in self.above), 12)

    def wavelength(self, frequency: float) -> float:
        """The wavelength in the base's dielectric."""
        return C0 / (frequency * math.sqrt(self.base.er))

    def varied(self, er: float = 0.0, thickness: float = 0.0) -> "Stack":
        """The stack with each dielectric's εr and thickness changed by these shares.

        Air, copper, solder mask and the lid's height do not change.
        """

        def moved(layer: Layer, copper: float = 0.0) -> Layer:
            return layer._replace(
                thickness=layer.thickness + thickness * (layer.thickness - copper),
                er=layer.er * (1 + er) if layer.er > 1 else layer.er,
            )

        bond, cover = self.bond and moved(self.bond, self.copper), self.cover and moved(self.cover)
        return replace(self, base=moved(self.base), bond=bond, cover=cover)

    def bare(self) -> "Stack":
        """The stack without its solder mask and its lid."""
        return replace(self, mask=None, lid=None)

    def uncovered(self) -> "Stack":
        """The base alone, as where a sandwich's cover is cut back."""
        return replace(self, construction="microstrip", bond=None, cover=None)
