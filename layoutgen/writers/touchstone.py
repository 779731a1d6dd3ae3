"""The prediction as a Touchstone 1 file."""

from collections.abc import Sequence

import numpy as np

from layoutgen.circuit.response import Array, full_matrix
from layoutgen.sizing.solution import Judged
from layoutgen.spec.units import plain
from layoutgen.writers import notes
from layoutgen.writers.job import Job

_PASSIVE = 1 - 1e-8  # or rounding to nine digits would give a lossless ring a trace of gain


def write(job: Job) -> bytes:
    prediction, dims = job.ring.predicted.prediction, job.ring.solution.dimensions
    ends = "ends of the feed steps" if dims.step_length else "edges of the end branches"
    planes = f"the outer {ends}, x = -{dims.plane_x:.4f} and +{dims.plane_x:.4f} mm"
    return _file(job, full_matrix(prediction.s), planes, "Feeds and connectors are not included")


def write_at_connectors(job: Job) -> bytes:
    solution = job.ring.predicted
    feeds = solution.feeds
    where, included = "at the ends of the feeds", "The feeds are included, and no connectors"
    if feeds.launched:
        where = "where the connectors meet the board"
        where = "at the backs of the connectors' flanges" if solution.spec.enclosure else where
        included = "The feeds and the nominal launches are included, and not the connectors' length"
    lengths = f"{feeds.outputs.length:.3f} mm of feed from the ring"
    if not feeds.alike:
        lengths += f" at ports 2 and 3, and {feeds.first.length:.3f} mm at port 1"
    return _file(
        job,
        solution.matrix(solution.prediction.frequencies),
        f"{where}, {lengths}",
        included + ". Port 4 has its load" * bool(feeds.load),
    )


def _file(job: Job, s: Array, planes: str, included: str) -> bytes:
    prediction, z0 = job.ring.predicted.prediction, job.ring.solution.spec.z0
    if not isinstance(job.ring.solution, Judged):
        source = "This is the IDEAL CIRCUIT: lossless lines and ideal junctions, not this copper."
    elif prediction.error_estimate is None:
        source = "Full-wave field solution. Its mesh error was not estimated."
    else:
        source = (
            f"Full-wave field solution. Estimated mesh error in S: {prediction.error_estimate:g}."
        )
    header = [
        f"! layoutgen, simulated, not measured: {job.artwork.name}",
        f"! {source}",
        f"! Stack-up: {notes.stack_up(job.artwork)}",
        f"! Reference planes: {planes}.",
        f"! {included}. Time convention: exp(+jwt).",
    ]
    return touchstone(header, prediction.frequencies, s, z0)


def touchstone(comments: Sequence[str], frequencies: Array, s: Array, z0: float) -> bytes:
    """`s` is the whole matrix, [f, to, from], of four ports or of three."""
    ports: int = s.shape[-1]
    header = [
        *comments,
        "! Numbering: 1 input (top left), 2 through (top right), 3 coupled (bottom right)"
        + (", 4 isolated." if ports == 4 else "."),
        f"# GHz S RI R {plain(z0)}",
    ]
    row = " % .9f" * 2 * ports + "\n"
    block = "%-14.12g" + row + (" " * 14 + row) * (ports - 1)
    values = np.c_[frequencies, (s * _PASSIVE).reshape(len(s), -1).copy().view(float)]
    body: str = (block * len(values)) % tuple(values.ravel().tolist())
    return ("\n".join(header) + "\n" + body).encode("ascii", "backslashreplace")
