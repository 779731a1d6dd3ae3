"""index.html: a sweep's variants laid over each other, and a table of them all."""

import colorsys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from layoutgen.pages.plots import COLOURS, Trace, plots
from layoutgen.pages.render import render

MAX_PLOTTED = 400
_LEGEND = 14  # with more variants than this, colours run through the table's order instead
_DASHES = ("", "6 2")


class Plotted(NamedTuple):
    name: str
    f0: float
    ideal: bool
    curves: list[list[float]]


def index(
    rows: Iterable[Mapping[str, Any]],
    count: int,
    failed: int,
    varied: Sequence[str],
    plotted: Mapping[int, Plotted],
    panels: Sequence[str],
) -> bytes:
    """`rows` are the summary's, each with its `folder` and `page`; `plotted` is by row number."""
    centres = {one.f0 for one in plotted.values()}
    traces = {}
    for order, (number, (name, f0, ideal, (x, *curves))) in enumerate(plotted.items()):
        if len(plotted) <= _LEGEND:
            colour, dash = COLOURS[order % len(COLOURS)], _DASHES[order // len(COLOURS)]
        else:
            rgb = colorsys.hls_to_rgb(0.68 * (1 - order / len(plotted)), 0.42, 0.8)
            colour, dash = "#" + bytes(round(255 * part) for part in rgb).hex(), ""
        name += " (ideal circuit)" * ideal
        step = 2 if len(plotted) > 50 and len(x) % 2 and len(x) > 100 else 1
        scaled = np.array(x[::step]) / (f0 if len(centres) > 1 else 1)
        traces[number] = Trace(
            str(number), name, colour, dash, scaled, [np.array(c[::step]) for c in curves]
        )
    axis = ("f / f0", 1.0) if len(centres) != 1 else ("GHz", min(centres))
    return render(
        "index.html",
        rows=rows,
        count=count,
        failed=failed,
        ideal=sum(one.ideal for one in plotted.values()),
        varied=varied,
        traces=traces,
        crowded=len(traces) > _LEGEND,
        plots=plots(list(traces.values()), *axis) if traces else [],
        panels=panels,
    )
