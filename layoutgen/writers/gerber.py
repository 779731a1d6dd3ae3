"""Gerber X2 and Excellon, a zip for each board. Nominal: board houses add their own bias.

Only dark, hole-free regions, and attributes as comments: the form that old readers take too.
Upload forms guess the layers from words anywhere in the file names, so the design's name is in
none of them.
"""

import io
import zipfile
from collections.abc import Iterable

import numpy as np

from layoutgen.artwork.artwork import Artwork
from layoutgen.artwork.pcb import Pcb
from layoutgen.artwork.pieces import Points, cut, outlines
from layoutgen.writers.conventions import convention
from layoutgen.writers.excellon import excellon
from layoutgen.writers.job import Job
from layoutgen.writers.order_note import order_note


def write(job: Job) -> bytes:
    return _zip(_files(job.artwork, job.artwork.pcbs[0]))


def write_cover(job: Job) -> bytes:
    return _zip(_files(job.artwork, job.artwork.pcbs[1]))


def _files(artwork: Artwork, pcb: Pcb) -> dict[str, str]:
    """The zip's files by name.

    A bare copper layer has one too, or an order form would miss that layer.
    """
    count, names = len(pcb.copper), convention(artwork.order.board_house)
    inner = [(names.inner.format(n), "Inr") for n in range(1, count - 1)]
    places = [(names.top.copper, "Top"), *inner, (names.bottom.copper, "Bot")]
    files = {
        ending: _gerber(f"Copper,L{number},{side}", [*cut(layer.signal), *cut(layer.ground)])
        for number, ((ending, side), layer) in enumerate(zip(places, pcb.copper, strict=True), 1)
    }
    note = order_note(artwork, pcb, [pcb.name + ending for ending in files])
    for endings, side, face in ((names.top, "Top", pcb.top), (names.bottom, "Bot", pcb.bottom)):
        files[endings.mask] = _gerber(f"Soldermask,{side}", cut(face.opening), "Negative")
        # There is always one legend file, because gerbonara rejects a set of fewer than six files.
        if face.legend.sizes or (face is pcb.top and not pcb.bottom.legend.sizes):
            files[endings.legend] = _gerber(f"Legend,{side}", face.legend)
        if not face.paste.is_empty:
            files[endings.paste] = _gerber(f"Paste,{side}", cut(face.paste))
    if plated := [hole for hole in pcb.holes if hole.plated]:
        files[names.plated] = excellon(plated, count, inches=names.inch_drills)
    if unplated := [hole for hole in pcb.holes if not hole.plated]:
        files[names.unplated] = excellon(unplated, count, inches=names.inch_drills)
    outline = _gerber("Profile,NP", outlines([pcb.outline]), filled=False)
    files[names.outline_if_plated if plated else names.outline] = outline
    if pcb.cuts:
        files["-cut.gbr"] = _gerber("Other,Cut", outlines(pcb.cuts), filled=False)
    return {pcb.name + ending: text for ending, text in files.items()} | {"README.md": note}


def _path(points: Points) -> str:
    nm = np.rint(np.vstack([points, points[:1]]) * 1e6).astype(np.int64)
    return ("X%dY%dD02*\n" + "X%dY%dD01*\n" * len(points)) % tuple(nm.ravel().tolist())


def _gerber(
    function: str, polygons: Iterable[Points], polarity: str = "Positive", *, filled: bool = True
) -> str:
    """One Gerber file.

    `polarity` inverts nothing: it only says that a mask layer shows openings.
    """
    shapes = "".join(f"G36*\n{_path(p)}G37*\n" if filled else _path(p) for p in polygons)
    return (
        "G04 #@! TF.GenerationSoftware,layoutgen,layoutgen*\n"
        "G04 #@! TF.SameCoordinates,Original*\n"
        f"G04 #@! TF.FileFunction,{function}*\n"
        f"G04 #@! TF.FilePolarity,{polarity}*\n"
        f"%FSLAX46Y46*%\n%MOMM*%\n%LPD*%\n%ADD10C,0.100000*%\nD10*\nG01*\n{shapes}M02*\n"
    )


def _zip(files: dict[str, str]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            entry = zipfile.ZipInfo(name)  # dated 1980
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
