"""NAME.html: one page to check before ordering a board."""

import json
import math
import re

import numpy as np

from layoutgen.circuit.response import curves
from layoutgen.pages.drawing import board_drawing, current_picture
from layoutgen.pages.plots import COLOURS, Trace, plots
from layoutgen.pages.render import render
from layoutgen.ring.comparison import alternatives
from layoutgen.ring.dimensions import pins
from layoutgen.ring.prediction import Prediction, ideal_prediction
from layoutgen.ring.references import line_ohms
from layoutgen.ring.solution import Solution
from layoutgen.writers.job import Job

_PLOTTED = 401  # points of a curve, at most


def write(job: Job) -> bytes:
    artwork, (solution, _, record, callouts, progress) = job.artwork, job.ring
    spec, prediction = solution.spec, solution.prediction
    assert prediction
    solved = prediction.model == "field solver"
    ideal = ideal_prediction(solution.circuit, spec.f0, prediction.frequencies)
    traces = [_trace("ideal circuit", ideal, "#666", "5 3")]
    traces += [_trace("this copper", prediction, COLOURS[0], "")] * solved

    columns = alternatives(solution, progress)
    if not any(column is solution for column in columns.values()):
        columns["this ring"] = solution
    compared = [
        _trace(key, column.prediction, colour, dash)
        for (key, column), colour, dash in zip(
            columns.items(),
            (*COLOURS[1:4], COLOURS[0], "#000"),
            ("6 2", "2 2", "8 2 2 2", "", "1 3"),
            strict=False,
        )
        if isinstance(column, Solution)
        and column.prediction
        and column.prediction.model == "field solver"
    ]
    progress("Writing the report")
    own = traces[-1]
    return render(
        "report.html",
        record=record,
        spec=spec,
        solution=solution,
        artwork=artwork,
        solved=solved,
        ideal=ideal.figures,
        floor_db=int(-20 * math.log10(prediction.error_estimate or 1)),
        ohms=line_ohms(solution.circuit),
        pinned=pins(spec),
        drawing=board_drawing(artwork, callouts()),
        traces=traces,
        plots=plots(traces, "GHz", spec.f0),
        columns=columns,
        compared=compared,
        compared_plots=plots(compared, "GHz", spec.f0)[1:3] if compared else [],
        current=current_picture(prediction, solution.dimensions, spec.ground_spacing, spec.f0)
        if solved
        else None,
        curves=[own.x.round(9).tolist(), *np.round(own.curves, 2).tolist()],
    )


def _trace(label: str, prediction: Prediction, colour: str, dash: str) -> Trace:
    count = len(prediction.frequencies)
    kept = np.linspace(0, count - 1, min(count, _PLOTTED)).round().astype(int)
    return Trace(
        label, label, colour, dash, prediction.frequencies[kept], curves(prediction.s[kept])
    )


def embedded_curves(page: bytes) -> list[list[float]]:
    """A report's frequencies and four curves. A resumed sweep plots them without solving again."""
    match = re.search(rb'<script type="application/json" id="curves">(.*?)</script>', page)
    return json.loads(match[1]) if match else []
