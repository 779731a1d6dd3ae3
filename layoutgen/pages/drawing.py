"""The report's pictures: the dimensioned board and the current. In SVG, y points down."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from layoutgen.artwork.artwork import Artwork, Callout
from layoutgen.artwork.pieces import Pieces, outlines
from layoutgen.ring.dimensions import Dimensions
from layoutgen.ring.prediction import Prediction
from layoutgen.writers.film import path_data

_RANGE_DB = 40


def board_drawing(artwork: Artwork, callouts: Sequence[Callout]) -> dict[str, Any]:
    box, marks = artwork.outline, Pieces.join([artwork.labels, artwork.guides])
    pattern = artwork.patterns[0]
    font = max(box.width, box.height * 1.15) / 58
    view = (
        box.joined(marks.bounds)
        .grown(font)
        .joined(
            box._replace(
                left=box.left - 4 * font - box.width / 22,
                right=box.right + box.width / 10 + 2 * font,
            ),
            box._replace(bottom=box.bottom - box.width / 22 - 2 * font),
        )
    )
    return {
        "view": f"{view.left:.3f} {-view.top:.3f} {view.width:.3f} {view.height:.3f}",
        "font": font,
        "board": box,
        "copper": path_data(outlines([pattern.signal, pattern.ground]).stretched(1, -1), 3),
        "marks": path_data(marks.stretched(1, -1), 3),
        "holes": artwork.holes,
        "callouts": [_callout(callout, font) for callout in callouts],
    }


def _callout(callout: Callout, font: float) -> dict[str, Any]:
    start, end = (complex(x, -y) for x, y in (callout.start, callout.end))
    along = (end - start) / abs(end - start)
    a, b = (point - 1j * along * callout.offset for point in (start, end))
    tick = along * (1 + 1j) * font / 4
    strokes = [(start, a), (end, b), (a, b), (a - tick, a + tick), (b - tick, b + tick)]
    angle = (math.degrees(math.atan2(along.imag, along.real)) + 90) % 180 - 90
    at, anchor = (a + b) / 2 - 0.4j * font * np.exp(1j * math.radians(angle)), "middle"
    if not callout.offset:  # a line's width: the figure stands beside the line
        strokes.append((b, b + along * font))
        at, angle = b + along * font * 1.3, 0.0
        if abs(along.real) > 0.9:
            at, anchor = at + 0.35j * font, "start" if along.real > 0 else "end"
        elif along.imag > 0:
            at += 0.7j * font
    return {
        "path": "".join(
            f"M{p.real:.3f} {p.imag:.3f}L{q.real:.3f} {q.imag:.3f}" for p, q in strokes
        ),
        "at": f"translate({at.real:.3f} {at.imag:.3f}) rotate({angle:.2f})",
        "anchor": anchor,
        "name": callout.name,
        "text": f"{callout.length:.3f}",
    }


def current_picture(
    prediction: Prediction, dims: Dimensions, spacing: float, f0: float
) -> dict[str, Any]:
    from matplotlib import colormaps
    from matplotlib.image import imsave

    right = dims.plane_x + 1.4 * max(spacing, dims.port_width)
    top = dims.feed_y + max(dims.series_width, dims.port_width) / 2 + right / 25
    pixel = max(right, top) / 400
    x, y = (np.arange(0, side, pixel, dtype=np.float64) for side in (right, top))
    density = prediction.current_map(f0, x, y)
    # 0 dB is the input's current spread evenly over its feed.
    level = 20 * np.log10(np.maximum(density * dims.port_width, 1e-9))
    colours = colormaps["inferno"]
    image = colours((level + 25) / _RANGE_DB, bytes=True)
    image[density < 1e-9] = 255
    buffer = io.BytesIO()
    imsave(buffer, image, format="png", metadata={"Software": "layoutgen"})
    stops = [
        f"rgb({r} {g} {b})" for r, g, b, _ in colours(np.linspace(0, 1, 9), bytes=True).tolist()
    ]
    return {
        "png": base64.b64encode(buffer.getvalue()).decode(),
        "scale": ", ".join(stops),
        "low": -25,
        "high": _RANGE_DB - 25,
    }
