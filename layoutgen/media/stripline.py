"""A rectangular strip midway between two planes: impedance, width and loss. Units: mm, GHz, Ω."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from layoutgen.media.elliptic import cel, moduli, period_ratio, root
from layoutgen.media.stack import C0, ETA0

COPPER_CONDUCTIVITY = 5.8e4  # S/mm
WIDEST = 100.0  # ground spacings; the moduli underflow not far beyond


@dataclass(frozen=True)
class Stripline:
    """The cross-section that every line shares. `copper = 0` is a thin, perfect conductor."""

    er: float
    spacing: float
    copper: float = 0.0
    loss_tangent: float = 0.0

    @property
    def board_thickness(self) -> float:
        return (self.spacing - self.copper) / 2

    def wavelength(self, frequency: float) -> float:
        return C0 / (frequency * math.sqrt(self.er))

    def wavenumber(self, frequency: float) -> float:
        return 2 * math.pi / self.wavelength(frequency)

    def thin(self) -> "Stripline":
        """The same board with a thin, perfect strip and no loss."""
        return Stripline(self.er, self.spacing)

    def width(self, ohm: float) -> float:
        """The exact width of a line; 0 if even a blade of this copper has a lower impedance."""
        return self.spacing * _width(ohm * math.sqrt(self.er), self.copper / self.spacing)

    def impedance(self, width: float) -> float:
        """The exact impedance of a line."""
        return _impedance(width / self.spacing, self.copper / self.spacing) / math.sqrt(self.er)

    def paper_width(self, ohm: float) -> float:
        """The width by the paper's equation 9, with its 30π; 0 if there is none."""
        t = self.copper / self.spacing
        fringe = t / math.pi * (1 - math.log(2 * t)) if t else 0.0
        ratio = 30 * math.pi * (1 - t) / (ohm * math.sqrt(self.er)) - fringe
        return self.spacing * _thin_width(ratio) if ratio > 0 else 0.0

    def thin_width(self, width: float) -> float:
        """The width of the thin strip that has this line's impedance."""
        return self.thin().width(self.impedance(width)) if self.copper else width

    def coupling(self, width: float, gap: float) -> float:
        """(Ze - Zo) / (Ze + Zo) of two thin strips side by side (Cohn, 1955)."""
        a = math.pi / 2 * width / self.spacing
        g = math.pi / 2 * min(gap / self.spacing, 20)  # further apart, it is nil to every digit
        own, both = math.tanh(a), math.tanh(a + g)
        # The complementary moduli are in closed form, as 1 - k² rounds to 0 for wide strips.
        even_kc = math.sqrt(math.cosh(g) * math.cosh(2 * a + g)) / math.cosh(a) / math.cosh(a + g)
        odd_kc = math.sqrt(math.sinh(g) * math.sinh(2 * a + g)) / math.cosh(a) / math.sinh(a + g)
        even, odd = 1 / period_ratio(own * both, even_kc), 1 / period_ratio(own / both, odd_kc)
        return (even - odd) / (even + odd)

    def mode_limit(self, widest: float) -> float:
        """The frequency above which the board is taken to carry more than the TEM wave.

        That is the usual estimate for the first strip mode, or nine tenths of the cut-off
        between the planes, whichever is lower.
        """
        wavelength = max(2 * widest + math.pi / 2 * self.spacing, 2 * self.spacing / 0.9)
        return C0 / (wavelength * math.sqrt(self.er))

    def series_impedance(self, width: float, frequencies: NDArray[Any]) -> NDArray[Any]:
        """What smooth copper adds to a line, in Ω/mm, by Wheeler's incremental inductance rule."""
        if not self.copper:
            return np.zeros(len(frequencies), complex)
        strip, planes = _recession(self, width)
        surface = np.sqrt(np.pi * frequencies * ETA0 / C0 / COPPER_CONDUCTIVITY)
        # Copper only a few skin depths thick has more resistance than the surface formula gives.
        depths = (1 + 1j) * self.copper * surface * COPPER_CONDUCTIVITY
        shape = strip / np.tanh(depths / 2) + planes / np.tanh(depths)
        return np.asarray((1 + 1j) * surface * shape / ETA0)


@lru_cache(maxsize=256)
def _recession(stack: Stripline, width: float) -> tuple[float, float]:
    """How fast the impedance in air rises as the strip's surface, and the planes', recede."""
    air = replace(stack, er=1.0)
    step = 1e-3 * min(stack.copper, width, stack.board_thickness)
    strip, planes = (
        [replace(air, copper=air.copper - 2 * d).impedance(width - 2 * d) for d in (step, -step)],
        [replace(air, spacing=air.spacing + 2 * d).impedance(width) for d in (step, -step)],
    )
    return (strip[0] - strip[1]) / (2 * step), (planes[0] - planes[1]) / (2 * step)


def _thin_width(ratio: float) -> float:
    """w/b of the thin strip with K(k)/K(k') = ratio, where k = tanh(πw/2b) (Cohn, 1954)."""
    k, kc = moduli(ratio)
    return 2 / math.pi * math.asinh(k / kc) if kc else math.inf


@lru_cache(maxsize=1024)
def _width(ohm_in_air: float, t: float) -> float:
    """w/b for a thickness t/b, by a Schwarz-Christoffel map of a quarter of the cross-section.

    The map's corners lie at 0, m, c and 1. The impedance alone fixes m; the strip's corner c
    then trades width for thickness.
    """
    ratio = ETA0 / (4 * ohm_in_air)
    if ratio > 2 * WIDEST:
        return math.inf
    if not t:
        return _thin_width(ratio)
    k, kc = moduli(ratio)
    m = kc * kc

    def side(position: float, *, top: bool) -> float:
        before, after = 1 / (1 + math.exp(position)), 1 / (1 + math.exp(-position))
        c = m + k * k * before
        scale = 2 / math.pi * k * before * after / math.sqrt(c)
        if top:
            return scale * cel(math.sqrt(after * m / c), after, 0, 1)
        return scale * cel(math.sqrt(before / c), before, 0, 1)

    blade = 60.0  # here the strip has no width left
    if not k or side(blade, top=False) <= t * (1 + 1e-12):
        return 0.0
    low = math.log(t) - 1
    high = low + 3
    while side(high, top=False) < t:
        low, high = high, min(blade, high + 4)
    return side(root(lambda p: math.log(side(p, top=False) / t), low, high), top=True)


@lru_cache(maxsize=1024)
def _impedance(w: float, t: float) -> float:
    angle = math.pi * w / 2
    thin = ETA0 / 4 / period_ratio(math.tanh(angle), 1 / math.cosh(angle))
    if not t:
        return thin
    # Thickness lowers the impedance, so the thin strip's is a bound.
    high, low = thin, thin * 0.9 * (1 - t)
    while _width(low, t) < w:
        high, low = low, low * 0.7
    return root(lambda ohm: _width(ohm, t) / w - 1, low, high)
