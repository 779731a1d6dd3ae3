"""The Green's function between two planes as a sum of Gaussians, and its integrals on one axis.

G(ρ) = Σ weight(k)·exp(-ρ²/4τ). Each term is a product of a function of x and one of y, so every
fourfold integral is a product of two small tables, and frequency enters only the weights.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from layoutgen.field.basis import Element, Real, correlations, samples
from layoutgen.field.mesh import Axis

STEP = 0.8  # in log τ; the rule's error is about exp(-π²/STEP)
_NEGLIGIBLE = 18.0  # exp(-18)


@dataclass(frozen=True)
class Kernel:
    tau: Real
    static: Real  # the weights at k = 0

    def weights(self, k: complex | NDArray[Any]) -> NDArray[Any]:
        """The weights at wavenumber k (1/mm), along a new last axis."""
        return np.asarray(self.static * np.exp(np.multiply.outer(k * k, self.tau)))


def gaussians(spacing: float, k_max: float, finest: float) -> Kernel:
    """The kernel for wavenumbers up to k_max < π/spacing and lengths down to `finest`."""
    longest = 14 / ((np.pi / spacing) ** 2 - k_max**2)
    first, last = np.log(np.array([finest**2 / 4, longest]) / spacing**2) / STEP
    scaled = np.exp(STEP * np.arange(np.floor(first), np.ceil(last) + 1))
    n = np.arange(1, 8)[:, None]
    modes = 2 * np.exp(-(((2 * n - 1) * np.pi) ** 2) * scaled).sum(0)
    images = (1 + 2 * ((-1) ** n * np.exp(-(n**2) / (4 * scaled))).sum(0)) / np.sqrt(
        4 * np.pi * scaled
    )
    static = STEP * np.where(scaled > 0.1, modes, images) / (4 * np.pi * spacing)
    # The narrower Gaussians that are left out form a geometric series; the first one stands in.
    static[0] /= 1 - np.exp(-STEP / 2)
    return Kernel(scaled * spacing**2, static)


@dataclass(frozen=True)
class Tables:
    """∬f(x)·g(x')·exp(-(x ∓ x')²/4τ) for the functions of one axis; indices [image, τ, f, g]."""

    charge: Real
    current: Real

    def folded(self, parity: int) -> tuple[Real, Real]:
        """Both tables with the mirror image added, for charge of this parity."""
        return self.charge[0] + parity * self.charge[1], self.current[0] - parity * self.current[1]


def tables(axis: Axis, kernel: Kernel) -> Tables:
    rate = -1 / (4 * kernel.tau)
    charge = np.zeros((2, len(rate), axis.charges, axis.charges))
    local = np.zeros((2, len(rate), *[axis.charges + len(axis.elements)] * 2))
    for i, a in enumerate(axis.elements):
        for j, b in enumerate(axis.elements[i:], i):
            for image in (0, 1):
                blocks = _own(a, rate) if i == j and not image else _mutual(a, b, image, rate)
                for table, block, spans in zip(
                    (charge, local), blocks, (axis.charge_spans, axis.local_spans), strict=False
                ):
                    terms = slice(len(rate) - len(block), None)
                    table[image, terms, spans[j], spans[i]] = block.transpose(0, 2, 1)
                    table[image, terms, spans[i], spans[j]] = block
    return Tables(charge, axis.joints.T @ local @ axis.joints)


def _decay(exponent: Real) -> Real:
    # Underflow takes a slow path in the processor, so stop short of it.
    return np.exp(np.maximum(exponent, -80.0, out=exponent), out=exponent)


def _own(element: Element, rate: Real) -> tuple[Real, ...]:
    r, charge, current = correlations(element.edges, element.order)
    values = _decay(np.outer(rate, (r * element.length) ** 2))
    return np.tensordot(values, charge, 1), np.tensordot(values * element.length**2, current, 1)


def _mutual(a: Element, b: Element, image: int, rate: Real) -> tuple[Real, ...]:
    """The blocks for those Gaussians (the last ones) that reach from a, or its image, to b."""
    gap = b.start + a.start if image else b.start - a.stop
    rate = rate[rate * gap**2 > -_NEGLIGIBLE]
    if not len(rate):
        return ()
    (xa, qa, va), (xb, qb, vb) = samples(a.edges, a.order), samples(b.edges, b.order)
    distance = gap + np.add.outer((xa if image else 1 - xa) * a.length, xb * b.length)
    values = _decay(np.multiply.outer(rate, distance**2))
    return qa @ values @ qb.T, va @ values @ vb.T * (a.length * b.length)
