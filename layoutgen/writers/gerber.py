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
from layoutgen.artwork.pcb import Pcb
from layoutgen.artwork.pieces import Points, cut, outlines
from layoutgen.writers.job import Job
from layoutgen.writers.notes import stack_up


def write(job: Job) -> bytes:
    pcb = job.artwork.pcbs[0]
    legend = pcb.bottom.legend
    layers = {
        "top-strip.gbr": _gerber("Copper,L1,Top", cut(pcb.copper[0].signal)),
        "bottom-copper.gbr": _gerber("Copper,L2,Bot", cut(pcb.copper[1].ground)),
        "bottom-silk.gbr": _gerber("Legend,Bot", legend) if legend.sizes else "",
    }
    return _zip(job.artwork, pcb, "", layers, "Base board, two layers.")


def write_cover(job: Job) -> bytes:
    pcb = job.artwork.pcbs[1]
    legend = pcb.top.legend
    layers = {
        "top-copper.gbr": _gerber("Copper,L1,Top", cut(pcb.copper[0].ground)),
        "top-silk.gbr": _gerber("Legend,Top", legend) if legend.sizes else "",
    }
    return _zip(job.artwork, pcb, "-cover", layers, "Cover board, one layer.")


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


def _excellon(pcb: Pcb) -> str:
    sizes = sorted({hole.diameter for hole in pcb.holes})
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
        lines += [f"X{x:.3f}Y{y:.3f}" for x, y, diameter, *_ in pcb.holes if diameter == size]
    return "\n".join([*lines, "M30", ""])


def _order_note(artwork: Artwork, what: str) -> str:
    stack, box = artwork.stack, artwork.outline
    copper = (
        f"{stack.copper * 1000:g} um finished" if stack.copper else "the thinnest that is offered"
    )
    holes = "not plated. Leave the ground copper right up to them: screws join the planes"
    sheet = "\nBoards:       cut apart along the lines of the -cut.gbr file" * artwork.sheet
    return f"""{artwork.name}
{what}
All files are seen from the top, in mm, at nominal size. Add your own etch compensation.

Size:         {box.width:.3f} x {box.height:.3f} mm{sheet}
Dielectric:   {artwork.order.material}, er {stack.base.er:g}. Do not substitute.
Thickness:    {stack.base.thickness:.6g} mm, without copper
Copper:       {copper}, right up to the edges
Solder mask:  none. Above all, no solder mask and no legend on the strip face.
Finish:       flat and without nickel (OSP or immersion silver), not HASL
Holes:        {holes if artwork.holes else "none"}

This is one half of a stripline sandwich; order the base and the cover together.
Stack-up: {stack_up(artwork)}.
"""


def _zip(artwork: Artwork, pcb: Pcb, part: str, layers: dict[str, str], what: str) -> bytes:
    # Board houses' upload forms are not to be trusted with more than this.
    stem = (re.sub(r"[^A-Za-z0-9.+-]+", "_", artwork.name).strip("_.-")[:64] or "ring") + part
    files = {
        **layers,
        "outline.gbr": _gerber("Profile,NP", outlines([pcb.outline]), filled=False),
    }
    # All opening. With no such file, a house may take it that the whole face is to be covered.
    files["top-mask.gbr"] = _gerber("Soldermask,Top", cut(pcb.top.opening))
    files["bottom-mask.gbr"] = _gerber("Soldermask,Bot", cut(pcb.bottom.opening))
    if pcb.cuts:
        files["cut.gbr"] = _gerber("Other,Cut", outlines(pcb.cuts), filled=False)
    files["npth-drill.drl"] = _excellon(pcb) if pcb.holes else ""
    files["order.txt"] = _order_note(artwork, " ".join([what, *pcb.remarks]))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for ending, text in files.items():
            if text:
                entry = zipfile.ZipInfo(f"{stem}-{ending}")  # dated 1980
                entry.create_system, entry.external_attr = 3, 0o100644 << 16
                archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
