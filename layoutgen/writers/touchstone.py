"""The prediction as a Touchstone 1 file."""

import numpy as np

from layoutgen.circuit.response import full_matrix
from layoutgen.spec.units import plain
from layoutgen.writers import notes
from layoutgen.writers.job import Job

_PASSIVE = 1 - 1e-8  # or rounding to nine digits would give a lossless ring a trace of gain


def write(job: Job) -> bytes:
    solution, name, stack_up = job.ring.solution, job.artwork.name, notes.stack_up(job.artwork)
    prediction, z0, plane_x = solution.prediction, solution.spec.z0, solution.dimensions.plane_x
    assert prediction
    if prediction.error_estimate is None:
        source = "This is the IDEAL CIRCUIT: lossless lines that meet in points, not this copper."
    else:
        source = (
            f"Full-wave field solution. Estimated mesh error in S: {prediction.error_estimate:g}."
        )
    header = [
        f"! layoutgen, simulated, not measured: {name}",
        f"! {source}",
        f"! Stack-up: {stack_up}",
        f"! Reference planes: the outer edges of the end branches, x = -{plane_x:.4f} and "
        f"+{plane_x:.4f} mm.",
        "! Feeds and connectors are not included. Time convention: exp(+jwt).",
        "! Numbering: 1 input (top left), 2 through (top right), 3 coupled (bottom right), 4 "
        "isolated.",
        f"# GHz S RI R {plain(z0)}",
    ]
    row = " % .9f" * 8 + "\n"
    block = "%-14.12g" + row + (" " * 14 + row) * 3
    values = np.c_[
        prediction.frequencies,
        full_matrix(prediction.s * _PASSIVE).reshape(-1, 16).copy().view(float),
    ]
    body = (block * len(values)) % tuple(values.ravel().tolist())
    return ("\n".join(header) + "\n" + body).encode("ascii", "backslashreplace")
