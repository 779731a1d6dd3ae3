"""The elements along one axis, and the numbering of their functions."""

from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from layoutgen.field.basis import Element, Real, mass


class Axis:
    """Currents are numbered along the axis: a node's hat, then the next element's bubbles."""

    def __init__(self, elements: list[Element]) -> None:
        self.elements = elements
        count = len(elements)
        starts = [0, *accumulate(element.order for element in elements)]
        self.charges = starts[-1]
        self.charge_spans = [slice(a, b) for a, b in pairwise(starts)]
        self.local_spans = [slice(a + i, b + i + 1) for i, (a, b) in enumerate(pairwise(starts))]
        self.owner = np.repeat(np.arange(count), np.diff(starts))  # the element of each charge
        self.total = np.zeros(self.charges)  # ∫ of each charge function
        self.total[starts[:-1]] = 1
        first, own = np.array(starts[:-1]), np.arange(self.charges)
        self.derivative = np.eye(self.charges, self.charges + 1)
        self.derivative[first, first], self.derivative[first, starts[1:]] = -1, 1
        # Rows are the elements' own functions: two hats, which neighbours share, then bubbles.
        self.joints = np.zeros((self.charges + count, self.charges + 1))
        self.joints[own + self.owner + (self.total == 0), own] = 1
        self.joints[first + np.arange(count) + 1, starts[1:]] = 1
        # The elements on either side of each current function; `count` stands for "beyond".
        self.before, self.after = np.r_[0, self.owner], np.r_[self.owner, count]

    def inside(self, span: tuple[float, float]) -> NDArray[np.bool_]:
        """Which charge functions lie in the span."""
        return within(self.elements, span)[self.owner]

    def across(self, span: tuple[float, float]) -> Real:
        """The weights that sum charge functions to the total over the span."""
        return np.asarray(self.total * self.inside(span))

    def mass(self, span: tuple[float, float]) -> Real:
        """∫f·g dx over the span, for the current functions."""
        local = np.zeros((len(self.joints), len(self.joints)))
        for element, own, inside in zip(
            self.elements, self.local_spans, within(self.elements, span), strict=True
        ):
            if inside:
                local[own, own] = element.length * mass(element.edges, element.order)
        return self.joints.T @ local @ self.joints

    def flows(self, copper: NDArray[np.bool_], parity: int) -> NDArray[np.bool_]:
        """Which current functions lie wholly on copper[element of this axis, anything]."""
        padded = np.vstack([copper, np.zeros(copper.shape[1], bool)])
        allowed = padded[self.before] & padded[self.after]
        allowed[0] &= parity < 0  # current crosses the mirror plane only if the charge is odd
        return np.asarray(allowed)


def within(elements: list[Element], span: tuple[float, float]) -> NDArray[np.bool_]:
    return np.array([span[0] < (piece.start + piece.stop) / 2 < span[1] for piece in elements])
