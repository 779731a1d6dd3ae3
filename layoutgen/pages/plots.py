"""The paper's four plots, laid out for the SVG macro in plots.html."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from layoutgen.circuit.response import BAND_BALANCE_DB, BAND_MATCH_DB, BAND_PHASE_DEG, Array

WIDTH, HEIGHT = 400, 200
# Okabe and Ito's colours, which most colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")


@dataclass(frozen=True)
class Trace:
    key: str
    label: str
    colour: str
    dash: str
    x: Array
    curves: Sequence[Array]  # reflection, isolation, balance, phase


def plots(traces: Sequence[Trace], x_title: str, centre: float) -> list[dict[str, Any]]:
    low, high = min(trace.x[0] for trace in traces), max(trace.x[-1] for trace in traces)
    # The low-z root has port 3 leading, so its phase lies near -90°.
    leads = {math.copysign(90, trace.curves[3][abs(trace.x - centre).argmin()]) for trace in traces}
    axes = (
        ("Reflection |S11|, dB", -60, 0, 10, [-BAND_MATCH_DB]),
        ("Isolation 1/|S41|, dB", 0, 60, 10, [BAND_MATCH_DB]),
        ("Output ratio |S21/S31|, dB", -3, 3, 1, [-BAND_BALANCE_DB, BAND_BALANCE_DB]),
        (
            "Phase of S21/S31, degrees",
            min(leads) - 15,
            max(leads) + 15,
            5 if len(leads) == 1 else 30,
            [lead + side * BAND_PHASE_DEG for lead in sorted(leads) for side in (-1, 1)],
        ),
    )

    def across(x: Any) -> Any:
        return (x - low) / (high - low) * WIDTH

    found = []
    for index, (title, bottom, top, step, limits) in enumerate(axes):

        def up(y: Any, bottom: float = bottom, top: float = top) -> Any:
            return np.clip((top - y) / (top - bottom), -5, 6) * HEIGHT

        found.append(
            {
                "title": title,
                "x_title": x_title,
                "x_ticks": [(round(across(x), 1), f"{x:.6g}") for x in _ticks(low, high)],
                "y_ticks": [(round(up(y), 1), f"{y:g}") for y in np.arange(bottom, top + 1, step)],
                "limits": [round(up(y), 1) for y in limits],
                "centre": round(across(centre), 1),
                "paths": [
                    (t, _path(across(t.x), up(t.curves[index]), t.curves[index])) for t in traces
                ],
            }
        )
    return found


def _ticks(low: float, high: float) -> Iterable[float]:
    decade = 10 ** math.floor(math.log10((high - low) / 9))
    step = next(decade * n for n in (1, 2, 5, 10) if decade * n * 9 >= high - low)
    return (
        n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    )


def _path(x: Array, y: Array, values: Array) -> str:
    lifts = np.r_[True, abs(np.diff(values)) > 180]  # where a phase wraps round
    return "".join(
        f"{'M' if lift else 'L'}{a:.1f} {b:.1f}"
        for lift, a, b in zip(lifts, x.tolist(), y.tolist(), strict=True)
    )
