"""The mask as DXF: closed polylines and circles, and nothing else.

One HATCH, SOLID or DIMENSION anywhere would make KLayout drop the area of every polyline.
"""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from layoutgen.artwork.mask import Mask
from layoutgen.artwork.pieces import Points
from layoutgen.writers.job import Job

Words = NDArray[np.uint32]
_VERTEX = 40
_FIRST_HANDLE = 0x100
_ENTITY = "  5\n%X\n330\n17\n100\nAcDbEntity\n  8\n"
_CIRCLE = (
    f"  0\nCIRCLE\n{_ENTITY}DRILL\n100\nAcDbCircle\n 10\n%.6f\n 20\n%.6f\n 30\n0.0\n 40\n%.6f\n"
).encode()


def write(job: Job) -> bytes:
    return _r12(job.mask) if job.options.dxf_version == "R12" else _r2000(job.mask)


@cache
def _skeleton() -> list[str]:
    # ezdxf made this once (tools/make_dxf_skeleton.py). Importing ezdxf to make the same tables
    # again would take longer than all the rest of a build.
    return Path(__file__).with_name("skeleton.dxf").read_text("ascii").split("%(entities)s")


@cache
def _digits(limit: int) -> tuple[Words, Words, Words]:
    """Text as 32-bit words: signed whole numbers below the limit, ".ddd", and "ddd\\n"."""
    whole = [f"{sign}{n}".rjust(8, "\0") for n in range(limit) for sign in ("", "-")]
    three = [f"{n:03}" for n in range(1000)]
    a, b, c = "".join(whole), "." + ".".join(three), "\n".join(three) + "\n"
    return _words(a).reshape(-1, 2), _words(b), _words(c)


def _words(text: str) -> Words:
    return np.frombuffer(text.encode(), np.uint32)


def _vertices(points: Points) -> bytes:
    """Group codes and coordinates, padded with NULs to _VERTEX bytes a point.

    Formatting a label's thousands of numbers one by one is slow enough to show in a sweep.
    """
    values = points.ravel()
    microns, nm = np.divmod(np.rint(abs(values) * 1e6).astype(np.int64), 1000)
    mm, microns = np.divmod(microns, 1000)
    whole, point, rest = _digits(max(512, 2 ** int(mm.max()).bit_length()))
    words = np.empty((len(values), 5), np.uint32)
    words[::2, 0], words[1::2, 0] = _words(" 10\n 20\n")
    words[:, 1:3] = whole.take(2 * mm + (values < 0), axis=0)
    words[:, 3], words[:, 4] = point.take(microns), rest.take(nm)
    return words.tobytes()


def _r2000(mask: Mask) -> bytes:
    layers = mask.layers()
    vertices = _vertices(np.concatenate([pieces.points for pieces in layers.values()]))
    parts: list[bytes] = []
    handle, start = _FIRST_HANDLE, 0
    for layer, pieces in layers.items():
        head = f"  0\nLWPOLYLINE\n{_ENTITY}{layer}\n100\nAcDbPolyline\n 90\n%d\n 70\n1\n".encode()
        for size in pieces.sizes:
            parts += head % (handle, size), vertices[start : (start := start + size * _VERTEX)]
            handle += 1
    parts += [_CIRCLE % (n, x, y, size / 2) for n, (x, y, size) in enumerate(mask.holes, handle)]
    box = mask.bounds
    view = {
        "x": box.left + box.width / 2,
        "y": box.bottom + box.height / 2,
        "height": 1.1 * max(box.width, box.height),
    }
    fields = {"seed": handle + len(mask.holes), **box._asdict(), **view}
    head, tail = ((half % fields).encode() for half in _skeleton())
    return head + b"".join(parts).translate(None, b"\0") + tail


def _r12(mask: Mask) -> bytes:
    """With a header: KLayout does not recognise the bare entities that ezdxf's r12writer makes."""
    parts = ["  0\nSECTION\n  2\nHEADER\n  9\n$ACADVER\n  1\nAC1009\n  0\nENDSEC\n"]
    parts.append("  0\nSECTION\n  2\nENTITIES\n")
    for layer, pieces in mask.layers().items():
        head = f"  0\nPOLYLINE\n  8\n{layer}\n 66\n1\n 10\n0.0\n 20\n0.0\n 30\n0.0\n 70\n1\n"
        vertex = f"  0\nVERTEX\n  8\n{layer}\n 10\n%.6f\n 20\n%.6f\n"
        text = "".join(f"{head}{vertex * size}  0\nSEQEND\n  8\n{layer}\n" for size in pieces.sizes)
        parts.append(text % tuple(pieces.points.ravel().tolist()))
    for x, y, size in mask.holes:
        parts.append(f"  0\nCIRCLE\n  8\nDRILL\n 10\n{x:.6f}\n 20\n{y:.6f}\n 40\n{size / 2:.6f}\n")
    return "".join([*parts, "  0\nENDSEC\n  0\nEOF\n"]).encode()
