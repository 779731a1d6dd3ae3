"""What a spec requires of its ring: the limits, where they hold, and the board's tolerances."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layoutgen.circuit.goal import Goal, Limits
from layoutgen.circuit.response import Array
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec
from layoutgen.yields.tolerances import Tolerances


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


def requirements(spec: Spec) -> Requirements:
    limits = Limits(
        spec.min_return_loss, spec.min_isolation, spec.max_imbalance, spec.max_phase_error
    )
    thickness = spec.thickness_tolerance / layers.stack(spec).base.thickness
    tolerances = Tolerances(spec.er_tolerance / spec.er, thickness, spec.etch_tolerance)
    start, stop = spec.band or (spec.f0, spec.f0)
    return Requirements(spec.f0, spec.z0, start, stop, limits, tolerances, spec.split)
