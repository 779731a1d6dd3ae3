"""What the ring will do: by the field solver, or by the ideal circuit where that cannot."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from layoutgen.circuit.response import Figures, figures, ideal_reflections, renormalised, response
from layoutgen.circuit.synthesis import Circuit
from layoutgen.field.band import Band
from layoutgen.field.basis import Real
from layoutgen.field.current import current_density
from layoutgen.field.solver import Array, Model
from layoutgen.media.stripline import Stripline
from layoutgen.ring.dimensions import Dimensions
from layoutgen.ring.quarter import one_thread, real_widths, thin_quarter

# The figures come from this grid of f/f0, so that they do not depend on `points`.
_RATIOS, _CENTRE = np.linspace(0.6, 1.4, 161), 80
_SHARED_ERROR = 2e-4  # what a comparison of two meshes cannot see: quadrature, and loss in the band


@dataclass(frozen=True, eq=False)
class Prediction:
    model: str  # "field solver" or "ideal circuit"
    frequencies: Real  # GHz
    s: Array  # [frequency, 4]: S11, S21, S31, S41, referred to z0
    figures: Figures
    error_estimate: float | None = None  # in any S-parameter, from the mesh
    lossless: Figures | None = None  # at f0, on the finer mesh: what the tuner is judged by
    currents: Any = field(default=None, repr=False)

    def record(self) -> dict[str, Any]:
        return {"model": self.model, **asdict(self.figures), "error_estimate": self.error_estimate}

    def current_map(self, x: Real, y: Real) -> Real:
        """|J| at f0 in all four quadrants, for pixels between the lines x >= 0 and y >= 0."""
        with one_thread():
            return current_density(self.currents[0], self.currents[1], x, y)


def ideal_prediction(circuit: Circuit, f0: float, frequencies: Real) -> Prediction:
    found = figures(_RATIOS * f0, response(ideal_reflections(circuit, _RATIOS)), _CENTRE)
    return Prediction(
        "ideal circuit", frequencies, response(ideal_reflections(circuit, frequencies / f0)), found
    )


def field_prediction(
    dims: Dimensions,
    stack: Stripline,
    f0: float,
    z0: float,
    frequencies: Real,
    *,
    checked: bool = True,
) -> Prediction:
    """The full-wave response. Unless `checked` is false, a finer mesh gives an error estimate."""
    quarter, widths = thin_quarter(dims, stack), real_widths(dims)
    around = f0 * _RATIOS[f0 * _RATIOS <= stack.mode_limit(max(widths))]
    low, high = min(around[0], frequencies[0]), max(around[-1], frequencies[-1])
    k = stack.wavenumber(1) * np.array([low, f0, high])
    with one_thread():
        # The finer mesh is made first, so that one too large is refused before any solving.
        finer = Model(quarter, stack.spacing, k[2], level=1) if checked else None
        band = Band(Model(quarter, stack.spacing, k[2], level=0), k[0], k[2])
        s = response(band.reflections(stack, widths, np.r_[around, frequencies], z0))
        found = figures(around, s[: len(around)], _CENTRE)
        currents = band.model.mesh, band.currents(stack, widths, f0)
        if finer is None:
            return Prediction(
                "field solver", frequencies, s[len(around) :], found, currents=currents
            )
        fine = np.array([finer.reflections(one) for one in k[1:]])
        # The one-ports' errors add up in an S-parameter at some frequencies and cancel at others,
        # so their mean size is taken. The finer mesh has an error too: hence the factor.
        error = 2 * abs(fine - band.lossless(k[1:])).mean(axis=1).max() + _SHARED_ERROR
    at_f0 = response(renormalised(fine[:1], finer.feed_ohm_in_air / math.sqrt(stack.er), z0))
    lossless = figures(np.array([f0]), at_f0, 0)
    return Prediction(
        "field solver",
        frequencies,
        s[len(around) :],
        found,
        float(f"{error:.2g}"),
        lossless,
        currents,
    )
