"""The mask as film to print at true size: PDF and SVG of one page."""

import math
from dataclasses import dataclass
from html import escape

import numpy as np
import shapely

from layoutgen.artwork.mask import Mask, cover_template, saw_template
from layoutgen.artwork.panel import BORDER
from layoutgen.artwork.pieces import Box, Pieces, cut
from layoutgen.spec.kinds import PAPER
from layoutgen.writers.job import Job, Options

_POINTS_PER_MM = 72 / 25.4


@dataclass(frozen=True, eq=False)
class Film:
    name: str
    paper: str
    size: tuple[float, float]
    coats: list[tuple[bool, Pieces]]  # (black, shapes) in painting order; mm from the lower left


def write_pdf(job: Job) -> bytes:
    shown = job.mask if job.artwork.stack.kind.printed else saw_template(job.artwork)
    return _pdf(_film(shown, job.options))


def write_svg(job: Job) -> bytes:
    return _svg(_film(job.mask, job.options))


def write_cover_pdf(job: Job) -> bytes:
    return _pdf(_film(cover_template(job.artwork), job.options))


def write_cover_svg(job: Job) -> bytes:
    return _svg(_film(cover_template(job.artwork), job.options))


def paper(
    bounds: Box, stretch: tuple[float, float], first: str = "A4"
) -> tuple[str, tuple[float, float]]:
    """The smallest paper that holds the mask, upright or on its side. Film is never shrunk."""
    need = bounds.width * stretch[0] + 2 * BORDER, bounds.height * stretch[1] + 2 * BORDER
    for name in (first, "A4", "A3", "A2", "A1", "A0"):
        for size in (PAPER[name], PAPER[name][::-1]):
            if need[0] <= size[0] + 0.25 and need[1] <= size[1] + 0.25:
                return name, size
    width, height = (float(math.ceil(side)) for side in need)
    return f"{width:g} x {height:g} mm", (width, height)


def _film(mask: Mask, options: Options) -> Film:
    stretch = options.stretch
    name, size = paper(mask.bounds, stretch, options.paper)
    # A ring of copper inside each hole centres the drill, which then removes it.
    spots, centres = Pieces.circles(mask.holes, 0.8), Pieces.circles(mask.holes, 0.24)
    ink = not mask.negative
    coats = [
        (True, mask.copper),
        (ink, Pieces.join([mask.marks, spots])),
        (not ink, centres),
    ]
    if mask.negative:  # all that is not copper is black, around the boards too
        field = mask.bounds.grown(1)
        copper = shapely.difference(
            shapely.union_all([shapely.Polygon(board) for board in mask.boards]),
            shapely.union_all([shapely.Polygon(piece) for piece in mask.copper]),
        )
        coats[:1] = [(True, Pieces.boxes([field])), (False, cut(copper))]
    box = mask.bounds
    x = size[0] / 2 - (box.left + box.right) / 2 * stretch[0]
    y = size[1] / 2 - (box.bottom + box.top) / 2 * stretch[1]
    placed = [
        (black, _anticlockwise(p.stretched(*stretch).placed(x, y))) for black, p in coats if p.sizes
    ]
    return Film(mask.name, name, size, placed)


def _anticlockwise(pieces: Pieces) -> Pieces:
    """The pieces, all wound anticlockwise. Filled as one path, they then show no hairline seams."""
    return Pieces.of(
        [
            p if (p[:, 0] @ np.roll(p[:, 1], -1) > p[:, 1] @ np.roll(p[:, 0], -1)) else p[::-1]
            for p in pieces
        ]
    )


def path_data(pieces: Pieces, digits: int = 6) -> str:
    """An SVG path."""
    point = f"%.{digits}f %.{digits}f"
    text = "".join("M" + "L".join([point] * size) + "Z" for size in pieces.sizes)
    return text % tuple(pieces.points.ravel().tolist())


def _svg(page: Film) -> bytes:
    width, height = page.size
    paths = "".join(
        f'<path fill="{"#000" if black else "#fff"}" '
        f'd="{path_data(pieces.stretched(1, -1).placed(0, height))}"/>\n'
        for black, pieces in page.coats
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}mm" height="{height:g}mm" '
        f'viewBox="0 0 {width:g} {height:g}">\n<title>{escape(page.name)}</title>\n'
        f'<rect width="{width:g}" height="{height:g}" fill="#fff"/>\n{paths}</svg>\n'
    ).encode()


def _pdf(page: Film) -> bytes:
    """The page as PDF.

    It is written directly, as plotting libraries cannot turn off "fit to page".
    """
    drawing = ""
    for black, pieces in page.coats:
        path = "".join(
            "%.5f %.5f m\n" + "%.5f %.5f l\n" * (size - 1) + "h\n" for size in pieces.sizes
        )
        path %= tuple((pieces.points * _POINTS_PER_MM).ravel().tolist())
        drawing += f"{int(not black)} g\n{path}f\n"
    width, height = (side * _POINTS_PER_MM for side in page.size)
    objects = [
        "<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {width:.5f} {height:.5f}] /Resources << >> "
        "/Contents 4 0 R >>",
        f"<< /Length {len(drawing)} >>\nstream\n{drawing}\nendstream",
        f"<< /Title <FEFF{page.name.encode('utf-16-be').hex()}> /Producer (layoutgen) >>",
    ]
    text, index = "%PDF-1.6\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += f"{len(text):010d} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    count = len(objects) + 1
    trailer = (
        f"trailer\n<< /Size {count} /Root 1 0 R /Info 5 0 R >>\nstartxref\n{len(text)}\n%%EOF\n"
    )
    return f"{text}xref\n0 {count}\n{index}{trailer}".encode("ascii")
