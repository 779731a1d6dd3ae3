"""What the ring will do: by the field solver, or by the ideal circuit where that cannot."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from layoutgen.circuit.goal import Goal, Limits
from layoutgen.circuit.response import (
    Array,
    Figures,
    figures,
    ideal_reflections,
    response,
    worst_of,
)
from layoutgen.circuit.synthesis import Circuit
from layoutgen.field.band import spot
from layoutgen.field.current import current_density
from layoutgen.field.solver import model
from layoutgen.field.threads import one_thread
from layoutgen.media.lines import line
from layoutgen.media.modes import mode_limit
from layoutgen.media.stack import Stack
from layoutgen.ring.dimensions import Dimensions
from layoutgen.ring.fields import Field
from layoutgen.ring.quarter import copper, real_widths, referred, series_impedances
from layoutgen.ring.surrogate import Lines, Surrogate, sizes
from layoutgen.ring.tolerances import Tolerances, costs, yield_percent

# The figures come from this grid of f/f0, so that they do not depend on `points`.
_RATIOS, _CENTRE = np.linspace(0.6, 1.4, 161), 80
_SHARED_ERROR = 2e-4  # what a comparison of two meshes cannot see: quadrature, and loss in the band
_RADIATED = 2e-3  # in microstrip, the same for what the drive radiates into the probe


class Demand(NamedTuple):
    """What a ring is judged by. Without a band, start and stop are f0."""

    f0: float
    z0: float
    start: float
    stop: float
    limits: Limits = Limits()
    tolerances: Tolerances = Tolerances()


@dataclass(frozen=True)
class InBand:
    """The worst figures over the band, on the nominal board."""

    start_ghz: float
    stop_ghz: float
    return_loss_db: float
    isolation_db: float
    balance_db: float
    phase_error_deg: float
    insertion_loss_db: float
    use: float  # the largest share of a limit
    met: bool
    yield_percent: float
    tolerance_use: dict[str, float]  # what each tolerance adds to `use`, at its worse end


@dataclass(frozen=True, eq=False)
class Prediction:
    model: str  # "field solver" or "ideal circuit"
    frequencies: Array  # GHz
    s: Array  # [frequency, 4]: S11, S21, S31, S41, referred to z0
    figures: Figures
    error_estimate: float | None = None  # in any S-parameter
    lossless: Figures | None = None  # at f0, on the finer mesh: what the tuner is judged by
    in_band: InBand | None = None
    solved: Field | None = field(default=None, repr=False)

    def record(self) -> dict[str, Any]:
        return {"model": self.model, **asdict(self.figures), "error_estimate": self.error_estimate}

    def current_map(self, f0: float, x: Array, y: Array) -> Array:
        """|J| in all four quadrants, for pixels between the lines x >= 0 and y >= 0."""
        assert self.solved
        band, dims, stack = self.solved.band, self.solved.dims, self.solved.stack
        with one_thread():
            currents = band.currents(f0, series_impedances(dims, stack, np.array([f0])))
            return current_density(band.model.mesh, currents, x, y)

    def spread(self, demand: Demand, frequencies: Array) -> Array:
        """S [board, frequency, 4] with each tolerance at either end or at nominal."""
        assert self.solved
        with one_thread():
            near = _neighbours(self.solved, demand, frequencies / demand.f0)
            return near(sizes(self.solved.dims), demand.tolerances.corners())


def ideal_prediction(circuit: Circuit, f0: float, frequencies: Array) -> Prediction:
    found = figures(_RATIOS * f0, response(ideal_reflections(circuit, _RATIOS)), _CENTRE)
    return Prediction(
        "ideal circuit", frequencies, response(ideal_reflections(circuit, frequencies / f0)), found
    )


def field_prediction(
    dims: Dimensions, stack: Stack, demand: Demand, frequencies: Array, *, checked: bool = True
) -> Prediction:
    """The full-wave response. Unless `checked` is false, a finer mesh gives an error estimate."""
    f0, z0 = demand.f0, demand.z0
    around = f0 * _RATIOS[f0 * _RATIOS <= mode_limit(stack, max(real_widths(dims)))]
    low = min(around[0], frequencies[0], demand.start)
    high = max(around[-1], frequencies[-1], demand.stop)
    with one_thread(), ThreadPoolExecutor(1) as aside:
        checks = None
        if checked:
            # The finer mesh is made first, so that one too large is refused before any solving.
            finer = model(copper(dims, stack), high, level=1)
            checks = aside.map(spot, (finer, finer), (f0, high))  # on a second core, if one is free
        solved = Field(dims, stack, z0, low, high)
        s = response(solved.reflections(np.r_[around, frequencies]))
        found = figures(around, s[: len(around)], _CENTRE)
        in_band = _in_band(solved, demand, math.copysign(90, found.phase_deg))
        prediction = Prediction(
            "field solver", frequencies, s[len(around) :], found, in_band=in_band, solved=solved
        )
        if checks is None:
            return prediction
        fine = np.array(list(checks))
        # The one-ports' errors add up in an S-parameter at some frequencies and cancel at others,
        # so their mean size is taken. The finer mesh has an error too: hence the factor.
        error = 2 * abs(fine - solved.band.reflections(np.array([f0, high]))).mean(axis=1).max()
    error += _SHARED_ERROR + _RADIATED * (not stack.above)
    lossless = figures(np.array([f0]), response(referred(fine[:1], dims, stack, f0, z0)), 0)
    return replace(prediction, error_estimate=float(f"{error:.2g}"), lossless=lossless)


def _neighbours(solved: Field, demand: Demand, ratios: Array) -> Surrogate:
    widths = real_widths(solved.dims)
    lines = Lines(solved.stack, demand.f0, min(widths) / 4, 2 * max(widths))
    return solved.surrogate(Surrogate(lines, demand.z0, ratios), demand.tolerances.names())


def _in_band(solved: Field, demand: Demand, lead: float) -> InBand:
    ratios = demand.start / demand.f0, demand.stop / demand.f0
    dense, goal = (replace(Goal.over(*ratios, demand.limits, n), lead=lead) for n in (81, 21))
    s = response(solved.reflections(dense.ratios * demand.f0))
    use = float(dense.use(s))
    met = use <= 1
    passing, added = 100.0 * met, dict.fromkeys(Tolerances._fields, 0.0)
    if any(demand.tolerances):
        boards = _neighbours(solved, demand, goal.ratios), sizes(solved.dims), goal
        passing = round(yield_percent(*boards, demand.tolerances), 1)
        added = {name: round(one, 3) for name, one in costs(*boards, demand.tolerances).items()}
    return InBand(demand.start, demand.stop, *worst_of(s, lead), round(use, 3), met, passing, added)


def drawn_lines(dims: Dimensions, stack: Stack, f0: float) -> dict[str, dict[str, float]]:
    """Each line's impedance and effective εr at f0, without loss."""
    widths = {name: w for name, w in dims.as_dict().items() if name.endswith("_width")}
    found = {name.removesuffix("_width"): line(stack, w, f0) for name, w in widths.items()}
    return {
        name: {"ohm": round(one.ohm, 3), "effective_er": round(one.effective_er, 4)}
        for name, one in found.items()
    }
