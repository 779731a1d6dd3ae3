"""NAME.html: one page to check before ordering a board. Its parts are in sections/."""

import json
import re
from typing import Any

from layoutgen.pages.comparison import comparison
from layoutgen.pages.current import current_picture
from layoutgen.pages.drawing import drawings
from layoutgen.pages.layers import copper_layers, cross_section
from layoutgen.pages.render import render
from layoutgen.pages.response import overlay, own_trace, responses
from layoutgen.pages.sending import sending
from layoutgen.pages.temperature import temperature_picture
from layoutgen.paper.references import line_ohms
from layoutgen.shape.dimensions import pins
from layoutgen.sizing.comparison import alternatives, is_papers
from layoutgen.sizing.solution import Judged
from layoutgen.writers.job import Job
from layoutgen.yields.requirements import requirements


def main_parts(job: Job) -> dict[str, Any]:
    """What the sections need that the web page shows too."""
    artwork, ring = job.artwork, job.ring
    solution = ring.predicted
    spec, papers = solution.spec, is_papers(solution)
    return {
        "record": ring.record,
        "spec": spec,
        "solution": solution,
        "board": ring.board,
        "kind": solution.stack.kind,
        "limits": requirements(spec).limits,
        "error": solution.prediction.error_estimate,
        "papers": papers,
        "solved": isinstance(solution, Judged),
        "costliest": isinstance(solution, Judged) and solution.in_band.costliest,
        "ohms": line_ohms(solution.circuit) if papers else {},
        "pinned": pins(spec),
        "drawings": drawings(artwork, ring.callouts()),
        "response": responses(solution),
        "correction": job.measured and overlay(solution, job.measured),
        "temperature": ring.heating and temperature_picture(ring.heating, artwork),
        "sending": sending(artwork, ring.record["files"]),
    }


def write(job: Job) -> bytes:
    solution = job.ring.predicted
    others = alternatives(solution, job.ring.progress)
    job.ring.progress("Writing the report")
    own = own_trace(solution)
    return render(
        "report.html",
        **main_parts(job),
        slices=cross_section(job.artwork),
        layers=copper_layers(job.artwork),
        comparison=comparison(solution, others),
        current=isinstance(solution, Judged) and current_picture(solution.field, solution.spec.f0),
        curves=[own.x.round(9).tolist(), *own.curves.round(2).tolist()],
    )


def embedded_curves(page: bytes) -> list[list[float]]:
    """A report's frequencies and curves. A resumed sweep plots them without solving again."""
    match = re.search(rb'<script type="application/json" id="curves">(.*?)</script>', page)
    return json.loads(match[1]) if match else []
