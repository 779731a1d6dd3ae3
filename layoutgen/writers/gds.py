"""The mask as GDSII: unit 1 µm, precision 1 nm, one cell."""

import re
import tempfile
from datetime import datetime
from pathlib import Path

import gdstk
import numpy as np

from layoutgen.geometry.artwork import LAYERS, Mask
from layoutgen.geometry.pieces import MAX_POINTS

REACH = 2147.0  # mm from the origin; beyond, 32-bit nanometres wrap round unnoticed
_TIMESTAMP = datetime(2000, 1, 1)
_CIRCLE = np.exp(2j * np.pi * np.arange(32) / 32)
_END = b"\x00\x04\x04\x00"


def mask_gds(mask: Mask) -> bytes:
    library = gdstk.Library("LAYOUTGEN", unit=1e-6, precision=1e-9)
    cell = library.new_cell(re.sub(r"[^A-Z0-9]+", "_", mask.name.upper()).strip("_")[:32] or "RING")
    for layer, pieces in mask.layers().items():
        # gdstk reads a list of complex numbers several times faster than an array.
        points, start = (pieces.points * 1000).view(complex).ravel().tolist(), 0
        for size in pieces.sizes:
            cell.add(gdstk.Polygon(points[start : start + size], LAYERS[layer]))
            start += size
    if mask.holes:
        holes = np.array(mask.holes) * 1000
        circles = holes[:, :1] + 1j * holes[:, 1:2] + holes[:, 2:] / 2 * _CIRCLE
        cell.add(*[gdstk.Polygon(circle, LAYERS["DRILL"]) for circle in circles.tolist()])

    handle, name = tempfile.mkstemp(".gds")  # gdstk writes only to a path
    try:
        with open(handle, "rb") as file:  # noqa: PTH123
            library.write_gds(name, max_points=MAX_POINTS, timestamp=_TIMESTAMP)
            data = file.read()
    finally:
        Path(name).unlink()
    if not data.endswith(_END):  # gdstk does not notice a failed write
        raise OSError(f"no room for a temporary file in {tempfile.gettempdir()}")
    return data
