"""The mask as DXF: closed polylines and circles, and nothing else.

One HATCH, SOLID or DIMENSION anywhere would make KLayout drop the area of every polyline.
"""

import io
from functools import cache
from pathlib import Path

from layoutgen.geometry.artwork import Mask

_FIRST_HANDLE = 0x100
_ENTITY = "  5\n%X\n330\n17\n100\nAcDbEntity\n  8\n"
_CIRCLE = (
    f"  0\nCIRCLE\n{_ENTITY}DRILL\n100\nAcDbCircle\n 10\n%.6f\n 20\n%.6f\n 30\n0.0\n 40\n%.6f\n"
)


def mask_dxf(mask: Mask, version: str) -> bytes:
    return _r12(mask) if version == "R12" else _r2000(mask)


@cache
def _skeleton() -> str:
    # ezdxf made this once (tools/make_dxf_skeleton.py). Importing ezdxf to make the same tables
    # again would take longer than all the rest of a build.
    return Path(__file__).with_name("skeleton.dxf").read_text("ascii")


@cache
def _polyline(layer: str, points: int) -> str:
    head = f"  0\nLWPOLYLINE\n{_ENTITY}{layer}\n100\nAcDbPolyline\n 90\n{points}\n 70\n1\n"
    return head.replace("%", "%%") + " 10\n%.6f\n 20\n%.6f\n" * points


def _r2000(mask: Mask) -> bytes:
    parts, handle = [], _FIRST_HANDLE
    for layer, pieces in mask.layers().items():
        text = "".join([_polyline(layer, size) for size in pieces.sizes])
        count = len(pieces.sizes)
        parts.append(
            text % tuple(pieces.points.ravel().tolist()) % tuple(range(handle, handle + count))
        )
        handle += count
    parts += [_CIRCLE % (n, x, y, size / 2) for n, (x, y, size) in enumerate(mask.holes, handle)]
    box = mask.bounds
    view = {
        "x": box.left + box.width / 2,
        "y": box.bottom + box.height / 2,
        "height": 1.1 * max(box.width, box.height),
    }
    fields = {"entities": "".join(parts), "seed": handle + len(mask.holes), **box._asdict(), **view}
    return (_skeleton() % fields).encode("ascii")


def _r12(mask: Mask) -> bytes:
    from ezdxf.addons.r12writer import r12writer

    stream = io.StringIO()
    with r12writer(stream) as dxf:
        for layer, pieces in mask.layers().items():
            for piece in pieces:
                dxf.add_polyline_2d(piece.tolist(), closed=True, layer=layer)
        for x, y, size in mask.holes:
            dxf.add_circle((x, y), size / 2, layer="DRILL")
    return stream.getvalue().encode("ascii")
