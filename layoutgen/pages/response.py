"""What the report plots and tabulates: this ring, its feeds and tolerances, and the paper's."""

from typing import Any

import numpy as np

from layoutgen.circuit.response import Array, ideal_reflections, response, worst_of
from layoutgen.measurement.curves import Curves
from layoutgen.pages.plots import COLOURS, Frame, Trace, envelope, plots, trace
from layoutgen.ring.at_connectors import Sections, at_connectors, judged_at
from layoutgen.ring.comparison import papers_circuit
from layoutgen.ring.solution import Solution, demand

_PLOTTED, _SPREAD = 401, 101  # points of a curve and of the envelope, at most
_GREY = "#666", "5 3"


def frame(solution: Solution) -> Frame:
    spec, prediction = solution.spec, solution.prediction
    assert prediction
    return Frame(spec.f0, spec.band, demand(spec).limits, prediction.error_estimate)


def in_field(column: Solution | str) -> Solution | None:
    """The ring, if there is one and the field solver took it."""
    if isinstance(column, Solution) and column.prediction and column.prediction.solved:
        return column
    return None


def own_trace(solution: Solution) -> Trace:
    label = "this ring" if in_field(solution) else "its ideal circuit"
    return ring_trace(label, solution, COLOURS[0], "")


def responses(solution: Solution, sections: Sections, paper: Solution | None) -> dict[str, Any]:
    """`paper` is the paper's tuned ring, where that is to stand beside this one."""
    spec, prediction, wanted = solution.spec, solution.prediction, demand(solution.spec)
    assert prediction
    solved, judged = bool(prediction.solved), judged_at(spec)
    own = own_trace(solution)
    fed = at_connectors(solution, sections, own.x)
    traces = [trace("with the feeds", own.x, fed, COLOURS[1]), own]
    rows = [
        (f"{own.label}, without the feeds", at_connectors(solution, (), judged)),
        ("with the feeds", at_connectors(solution, sections, judged)),
    ]
    spread = None
    if solved and any(wanted.tolerances):
        x = np.linspace(own.x[0], own.x[-1], _SPREAD)
        boards = prediction.spread(wanted, np.r_[x, judged])
        spread = envelope(x, boards[:, :_SPREAD])
        rows.append(("at the ends of the tolerances, without the feeds", boards[:, _SPREAD:]))
    if paper:
        traces.insert(0, ring_trace("the paper's ring, tuned", paper, *_GREY))
        rows.append((traces[0].label, at_connectors(paper, (), judged)))
    elif solved:
        circuit = papers_circuit(solution)

        def ideal(frequencies: Array) -> Array:
            return response(ideal_reflections(circuit, frequencies / spec.f0))

        label = f"the paper's ideal circuit, m1 = {circuit.m1:g}"
        traces.insert(0, trace(label, own.x, ideal(own.x), *_GREY))
        rows.append((label, ideal(judged)))
    outputs = at_connectors(solution, sections, np.array([spec.f0]))[0, 1:3]
    return {
        "traces": traces[::-1],
        "plots": plots(traces, frame(solution), spread),
        "rows": [(label, worst_of(s)) for label, s in rows],
        "outputs_db": (20 * np.log10(abs(outputs) + 1e-10)).tolist(),
    }


def overlay(solution: Solution, sections: Sections, board: Curves) -> dict[str, Any]:
    """The measured board, the fit to it, and this ring, which corrects it; all with their feeds."""
    x = own_trace(solution).x
    traces = [
        trace("measured", board.frequencies, board.measured, COLOURS[4]),
        trace("fitted", board.frequencies, board.fitted, "#000", "2 3"),
        trace("corrected, simulated", x, at_connectors(solution, sections, x), COLOURS[0]),
    ]
    return {"traces": traces, "plots": plots(traces, frame(solution)._replace(error=None))}


def ring_trace(label: str, solution: Solution, colour: str, dash: str) -> Trace:
    assert solution.prediction
    frequencies, s = solution.prediction.frequencies, solution.prediction.s
    kept = np.linspace(0, len(s) - 1, min(len(s), _PLOTTED)).round().astype(int)
    return trace(label, frequencies[kept], s[kept], colour, dash)
