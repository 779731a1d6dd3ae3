"""The mask as GDSII: unit 1 µm, precision 1 nm, one cell of boundaries.

The records are packed here because gdstk writes only to a path, and does not report a write that
failed. Packed with NumPy, a mask also takes a fifth of the time.
"""

import re
import struct

import numpy as np

from layoutgen.artwork.mask import LAYERS
from layoutgen.artwork.pieces import Pieces
from layoutgen.writers.job import Job

_HEADER, _BGNLIB, _LIBNAME, _UNITS, _ENDLIB = 0x0002, 0x0102, 0x0206, 0x0305, 0x0400
_BGNSTR, _STRNAME, _ENDSTR = 0x0502, 0x0606, 0x0700
_BOUNDARY, _LAYER, _DATATYPE, _XY, _ENDEL = 0x0800, 0x0D02, 0x0E02, 0x1003, 0x1100
_DATES = struct.pack(">12h", *(2000, 1, 1, 0, 0, 0) * 2)


def write(job: Job) -> bytes:
    mask = job.mask
    name = re.sub(r"[^A-Z0-9]+", "_", mask.name.upper()).strip("_")[:32] or "RING"
    layers = {**mask.layers(), "DRILL": Pieces.circles(mask.holes)}
    return b"".join(
        [
            _record(_HEADER, struct.pack(">h", 600)),
            _record(_BGNLIB, _DATES),
            _record(_LIBNAME, b"LAYOUTGEN"),
            _record(_UNITS, _real(1e-3) + _real(1e-9)),
            _record(_BGNSTR, _DATES),
            _record(_STRNAME, name.encode()),
            _boundaries({LAYERS[layer]: pieces for layer, pieces in layers.items()}),
            _record(_ENDSTR),
            _record(_ENDLIB),
        ]
    )


def _record(kind: int, data: bytes = b"") -> bytes:
    data += b"\0" * (len(data) % 2)
    return struct.pack(">HH", 4 + len(data), kind) + data


def _real(value: float) -> bytes:
    """GDSII's own floating point, for 0 < value < 1: a power of 16 and 56 bits of fraction."""
    exponent = 64
    while value < 1 / 16:
        value, exponent = value * 16, exponent - 1
    return bytes([exponent]) + round(value * 2**56).to_bytes(7)


def _boundaries(layers: dict[int, Pieces]) -> bytes:
    pieces = Pieces.join(list(layers.values()))
    sizes, number = np.array(pieces.sizes), np.arange(len(pieces.sizes))
    first = np.cumsum(sizes) - sizes
    start = 2 * first + 8 * number  # five words before the points, and three after
    words = np.empty(2 * len(pieces.points) + 8 * len(sizes), np.int32)
    head = _record(_BOUNDARY) + _record(_LAYER, b"\0\0") + _record(_DATATYPE, b"\0\0")
    words[start[:, None] + np.arange(4)] = np.frombuffer(head, ">i4")
    words[start + 2] += np.repeat(list(layers), [len(one.sizes) for one in layers.values()]) << 16
    words[start + 4] = (12 + 8 * sizes) << 16 | _XY
    nm = np.rint(pieces.points.ravel() * 1e6)
    words[np.arange(len(nm)) + np.repeat(8 * number + 5, 2 * sizes)] = nm
    end = start + 5 + 2 * sizes
    words[end], words[end + 1], words[end + 2] = nm[2 * first], nm[2 * first + 1], 4 << 16 | _ENDEL
    return words.astype(">i4").tobytes()
