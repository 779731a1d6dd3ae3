"""Gerber X2 and Excellon, a zip for each board. Nominal: board houses add their own bias.

Only dark, hole-free regions, and attributes as comments: the form that old readers take too.
File names use the words by which upload forms guess the layers.
"""

import io
import re
import zipfile
from collections.abc import Iterable

import numpy as np

from layoutgen.artwork.artwork import Artwork
from layoutgen.artwork.pieces import Box, Pieces, Points, cut
from layoutgen.writers.notes import stack_up


def base_zip(artwork: Artwork) -> bytes:
    """The board with the strip on top and ground below."""
    strip = [piece for copper in artwork.copper for piece in cut(copper)]
    # Each board's label is mirrored in place, so that it reads from below.
    legend = [
        piece * (-1, 1) + (board.left + board.right, 0)
        for board in artwork.boards
        for piece in _within(artwork.labels, board)
    ]
    layers = {
        "top-strip.gbr": _gerber("Copper,L1,Top", strip),
        "bottom-copper.gbr": _gerber("Copper,L2,Bot", Pieces.boxes([artwork.outline])),
        "bottom-silk.gbr": _gerber("Legend,Bot", legend) if legend else "",
    }
    faces = "The strip is on top. The bottom is solid ground."
    return _zip(artwork, "", layers, f"Base board, two layers. {faces}")


def cover_zip(artwork: Artwork) -> bytes:
    """The board that lies on the strip, with its ground on top."""
    marks = Pieces.join([artwork.labels, artwork.guides])
    legend = [piece for board in artwork.boards for piece in _within(marks, board)]
    layers = {
        "top-copper.gbr": _gerber("Copper,L1,Top", Pieces.boxes([artwork.outline])),
        "top-silk.gbr": _gerber("Legend,Top", legend) if legend else "",
    }
    faces = "The top is solid ground. The bottom has NO copper: it lies on the strip."
    return _zip(artwork, "-cover", layers, f"Cover board, one layer. {faces}")


def _within(pieces: Pieces, box: Box) -> list[Points]:
    inside = ((pieces.points > box[:2]) & (pieces.points < box[2:])).all(axis=1)
    starts = np.cumsum([0, *pieces.sizes[:-1]])
    return [
        piece
        for piece, kept in zip(pieces, np.logical_and.reduceat(inside, starts), strict=True)
        if kept
    ]


def _path(points: Points) -> str:
    nm = np.rint(np.vstack([points, points[:1]]) * 1e6).astype(np.int64)
    return ("X%dY%dD02*\n" + "X%dY%dD01*\n" * len(points)) % tuple(nm.ravel().tolist())


def _gerber(function: str, polygons: Iterable[Points], *, filled: bool = True) -> str:
    shapes = "".join(f"G36*\n{_path(p)}G37*\n" if filled else _path(p) for p in polygons)
    polarity = "" if "Soldermask" in function else "G04 #@! TF.FilePolarity,Positive*\n"
    return (
        "G04 #@! TF.GenerationSoftware,layoutgen,layoutgen*\n"
        "G04 #@! TF.SameCoordinates,Original*\n"
        f"G04 #@! TF.FileFunction,{function}*\n"
        f"{polarity}"
        f"%FSLAX46Y46*%\n%MOMM*%\n%LPD*%\n%ADD10C,0.100000*%\nD10*\nG01*\n{shapes}M02*\n"
    )


def _excellon(artwork: Artwork) -> str:
    sizes = sorted({hole.diameter for hole in artwork.holes})
    lines = [
        "M48",
        "; #@! TF.FileFunction,NonPlated,1,2,NPTH",
        ";TYPE=NON_PLATED",
        "FMAT,2",
        "METRIC",
    ]
    lines += [f"T{tool}C{size:.4f}" for tool, size in enumerate(sizes, 1)]
    lines += ["%", "G05"]
    for tool, size in enumerate(sizes, 1):
        lines.append(f"T{tool}")
        # Without the decimal point readers guess the scale, and some guess wrongly.
        lines += [f"X{x:.3f}Y{y:.3f}" for x, y, diameter in artwork.holes if diameter == size]
    return "\n".join([*lines, "M30", ""])


def _order_note(artwork: Artwork, what: str) -> str:
    stack, box = artwork.stack, artwork.outline
    copper = (
        f"{stack.copper * 1000:g} um finished" if stack.copper else "the thinnest that is offered"
    )
    holes = "not plated. Leave the ground copper right up to them: screws join the planes"
    sheet = "\nBoards:       cut apart along the lines of the -cut.gbr file" * (
        artwork.boards != (box,)
    )
    return f"""{artwork.name}
{what}
All files are seen from the top, in mm, at nominal size. Add your own etch compensation.

Size:         {box.width:.3f} x {box.height:.3f} mm{sheet}
Dielectric:   {artwork.material}, er {stack.base.er:g}. Do not substitute.
Thickness:    {stack.base.thickness:.6g} mm, without copper
Copper:       {copper}, right up to the edges
Solder mask:  none. Above all, no solder mask and no legend on the strip face.
Finish:       flat and without nickel (OSP or immersion silver), not HASL
Holes:        {holes if artwork.holes else "none"}

This is one half of a stripline sandwich; order the base and the cover together.
Stack-up: {stack_up(artwork)}.
"""


def _zip(artwork: Artwork, part: str, layers: dict[str, str], what: str) -> bytes:
    # Board houses' upload forms are not to be trusted with more than this.
    stem = (re.sub(r"[^A-Za-z0-9.+-]+", "_", artwork.name).strip("_.-")[:64] or "ring") + part
    files = {
        **layers,
        "outline.gbr": _gerber("Profile,NP", Pieces.boxes([artwork.outline]), filled=False),
    }
    # All opening. With no such file, a house may take it that the whole face is to be covered.
    for side, function in (("top", "Soldermask,Top"), ("bottom", "Soldermask,Bot")):
        files[f"{side}-mask.gbr"] = _gerber(function, Pieces.boxes([artwork.outline]))
    if artwork.boards != (artwork.outline,):
        files["cut.gbr"] = _gerber("Other,Cut", Pieces.boxes(artwork.boards), filled=False)
    files["npth-drill.drl"] = _excellon(artwork) if artwork.holes else ""
    files["order.txt"] = _order_note(artwork, what)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for ending, text in files.items():
            if text:
                entry = zipfile.ZipInfo(f"{stem}-{ending}")  # dated 1980
                entry.create_system, entry.external_attr = 3, 0o100644 << 16
                archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
