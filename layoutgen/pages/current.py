"""The current on the ring, as a picture."""

import base64
import io
from typing import Any

import numpy as np

from layoutgen.ring.dimensions import Dimensions
from layoutgen.ring.prediction import Prediction

_RANGE_DB = 40


def current_picture(
    prediction: Prediction, dims: Dimensions, spacing: float, f0: float
) -> dict[str, Any]:
    from matplotlib import colormaps
    from matplotlib.image import imsave

    right = dims.plane_x + 1.4 * max(spacing, dims.port_width)
    top = (
        dims.feed_y + max(dims.series_width, dims.port_width, dims.step_width or 0) / 2 + right / 25
    )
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
