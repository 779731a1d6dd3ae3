"""A KiCad footprint of the nominal copper on F.Cu. In KiCad, y points down."""

from collections.abc import Iterable

from layoutgen.artwork.pieces import Box, cut
from layoutgen.writers.job import Job
from layoutgen.writers.notes import stack_up


def write(job: Job) -> bytes:
    artwork = job.artwork
    box, font = artwork.outline, "(effects (font (size 1 1) (thickness 0.15)))"
    name = _quoted(artwork.name)
    lines = [
        f'(footprint {name} (version 20211014) (generator layoutgen) (layer "F.Cu")',
        f"(descr {_quoted('Stripline hybrid ring: ' + stack_up(artwork))})",
        '(tags "net tie")',  # lets one piece of copper join four nets without clearance errors
        "(attr smd exclude_from_pos_files exclude_from_bom)",
        f'(fp_text reference "REF**" (at {_xy(0, box.top + 1.5)}) (layer "F.Fab") {font})',
        f'(fp_text value {name} (at {_xy(0, box.bottom - 1.5)}) (layer "F.Fab") {font})',
        *(_polygon(piece.tolist()) for piece in cut(artwork.patterns[0].signal)),
        # Solder mask under the cover would hold it off the board.
        _rectangle(box, "F.Mask", "(width 0) (fill solid)"),
        _rectangle(box, "F.Fab", "(width 0.1) (fill none)"),
    ]
    lines += [
        f"(fp_circle (center {_xy(x, y)}) (end {_xy(x + size / 2, y)}) "
        '(layer "F.Fab") (width 0.1) (fill none))'
        for x, y, size, *_ in artwork.holes
    ]
    lines += [
        f'(pad "{number}" smd rect '
        f"(at {_xy((pad.left + pad.right) / 2, (pad.bottom + pad.top) / 2)}) "
        f'(size {pad.width:.6f} {pad.height:.6f}) (layers "F.Cu" "F.Mask"))'
        for number, pad in artwork.pads
    ]
    return ("\n  ".join(lines) + "\n)\n").encode()


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _xy(x: float, y: float) -> str:
    return f"{x:.6f} {0.0 - y:.6f}"


def _polygon(points: Iterable[tuple[float, float]]) -> str:
    corners = "\n    ".join(f"(xy {_xy(x, y)})" for x, y in points)
    return f'(fp_poly (pts\n    {corners})\n    (layer "F.Cu") (width 0) (fill solid))'


def _rectangle(box: Box, layer: str, style: str) -> str:
    corners = f"(start {_xy(box.left, box.top)}) (end {_xy(box.right, box.bottom)})"
    return f'(fp_rect {corners} (layer "{layer}") {style})'
