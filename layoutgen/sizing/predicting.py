"""From a ring's dimensions to its prediction and its yield."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.errors import SpecError
from layoutgen.model.field_model import FieldModel
from layoutgen.model.prediction import (
    field_prediction,
    ideal_prediction,
    solved_over,
    with_error_estimate,
)
from layoutgen.progress import Progress
from layoutgen.shape.rectangles import obstacle
from layoutgen.sizing.solution import Judged, Predicted, Solution
from layoutgen.spec.layers import highest
from layoutgen.threads import one_thread
from layoutgen.yields.in_band import judged
from layoutgen.yields.requirements import requirements

Ring = TypeVar("Ring", bound=Solution)


def frequencies(solution: Solution) -> Array:
    """Those of the plots and the Touchstone files."""
    spec, limit, stop = solution.spec, solution.mode_limit, solution.spec.f_stop
    if spec.f0 < limit < stop:
        stop = max(spec.f0, int(limit * 1e4) / 1e4)
    if stop <= spec.f_start:
        raise SpecError(
            f"f_start = {spec.f_start:g} GHz lies above {limit:.3g} GHz, where the board "
            "begins to carry higher modes. Leave out f_start, or use thinner boards.",
            setting="f_start",
        )
    return np.linspace(spec.f_start, stop, spec.points)


def field_of(solution: Solution) -> FieldModel:
    spec = solution.spec
    wanted = np.r_[frequencies(solution), spec.band or ()]
    return solved_over(solution.ring, solution.stack, spec.f0, spec.z0, wanted)


@one_thread()
def predicted(solution: Solution, progress: Progress) -> Predicted:
    """By the field solver, or else by the ideal circuit. It has no error estimate yet."""
    spec = solution.spec
    progress("Solving the band")
    if obstacle(solution.ring, solution.stack, highest(spec)):
        ideal = ideal_prediction(solution.circuit, spec.f0, frequencies(solution), spec.split)
        return Predicted(**solution.parts(), prediction=ideal)
    return judged_in(field_of(solution), solution)


def judged_in(field: FieldModel, solution: Solution) -> Judged:
    spec = solution.spec
    prediction = field_prediction(field, spec.f0, frequencies(solution), spec.split)
    in_band = judged(field, solution.feeds, requirements(spec), prediction.lead)
    field.band.forget_factors()
    return Judged(**solution.parts(), prediction=prediction, field=field, in_band=in_band)


def with_error(solution: Ring) -> Ring:
    """The same with the solver's error estimate, if it was solved."""
    if not isinstance(solution, Judged):
        return solution
    estimated = with_error_estimate(solution.prediction, solution.field, solution.spec.f0)
    return replace(solution, prediction=estimated)
