"""What a spec requires of its ring: the limits, where they hold, and the board's tolerances."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layoutgen.circuit.goal import Goal, Limits
from layoutgen.circuit.response import Array
from layoutgen.media.sheet_metal import SAG
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec
from layoutgen.yields.tolerances import Tolerances

_NARROW_LINES = 1.25  # a thin wire is affected this much more than a wide strip


class Requirements(NamedTuple):
    """The limits and the tolerances. Without a band, `start` and `stop` are both f0."""

    f0: float
    z0: float
    start: float
    stop: float
    limits: Limits
    tolerances: Tolerances
    split: float

    def goal(self, points: int = 21, lead: float = 90.0) -> Goal:
        over = Goal.over(self.start / self.f0, self.stop / self.f0, self.limits, points)
        return replace(over, lead=lead, split=self.split)

    def frequencies(self) -> Array:
        """The frequencies at which the nominal board's worst figures are found."""
        return np.linspace(self.start, self.stop, 81 if self.stop > self.start else 1)


def off_centre(spec: Spec) -> float:
    """A strip in air that is off centre acts as if the planes were closer, by up to this share.

    It goes with the square of the distance, and counts as more tolerance of the spacing.
    """
    if not spec.centring_tolerance:
        return 0.0
    distance = spec.centring_tolerance + SAG * spec.ground_spacing
    return _NARROW_LINES * (distance / layers.stack(spec).base.thickness) ** 2


def requirements(spec: Spec) -> Requirements:
    limits = Limits(
        spec.min_return_loss, spec.min_isolation, spec.max_imbalance, spec.max_phase_error
    )
    thickness = spec.thickness_tolerance / layers.toleranced_thickness(spec) + off_centre(spec)
    tolerances = Tolerances(spec.er_tolerance / spec.er, thickness, spec.etch_tolerance)
    start, stop = spec.band or (spec.f0, spec.f0)
    return Requirements(spec.f0, spec.z0, start, stop, limits, tolerances, spec.split)
