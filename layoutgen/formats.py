"""The one table of formats. A new format is its writer and a row here.

Writers are named, not imported: settings and `--help` need the table, and no numerical library.
Each is a function from a `writers.job.Job` to the bytes of one file.
"""

import math
from collections.abc import Collection, Iterable
from importlib.util import find_spec
from typing import NamedTuple


class File(NamedTuple):
    ending: str
    writer: str  # module and function, below layoutgen
    only: tuple[str, ...] = ()  # the traits (Board.traits) that give it, if not all do


class Format(NamedTuple):
    title: str
    files: tuple[File, ...]
    shows: str  # "mask", "film", "board" (nominal) or "prediction"
    on_panels: bool = False
    reach: float = math.inf  # mm from the origin that it can hold
    aliases: tuple[str, ...] = ()
    printed_only: bool = False  # it describes a PCB


FORMATS = {
    "dxf": Format("DXF", (File(".dxf", "writers.dxf.write"),), "mask", True),
    # Beyond its reach, 32-bit nanometres overflow unnoticed.
    "gds": Format("GDSII", (File(".gds", "writers.gds.write"),), "mask", True, 2147, ("gdsii",)),
    "cad": Format(
        "DXF",
        (
            File("-cad.dxf", "writers.cad.write"),
            File("-box.dxf", "writers.box_drawing.write", ("enclosure",)),
        ),
        "board",
    ),
    "gerber": Format(
        "Gerber",
        (
            File("-gerber.zip", "writers.gerber.write"),
            File("-cover-gerber.zip", "writers.gerber.write_cover", ("sandwich",)),
            File("-bom.csv", "writers.placement.write_parts", ("components",)),
            File("-positions.csv", "writers.placement.write_positions", ("components",)),
        ),
        "board",
        True,
        printed_only=True,
    ),
    # KiCad's 32-bit nanometres must hold a diagonal too.
    "kicad": Format(
        "KiCad",
        (
            File(".kicad_mod", "writers.kicad_footprint.write"),
            File(".kicad_pcb", "writers.kicad_board.write", ("microstrip", "multilayer")),
        ),
        "board",
        reach=1500,
        printed_only=True,
    ),
    # A page ends at 200 inches.
    "pdf": Format(
        "a PDF page",
        (
            File(".pdf", "writers.film.write_pdf"),
            File("-cover.pdf", "writers.film.write_cover_pdf", ("cut cover",)),
        ),
        "film",
        True,
        2500,
    ),
    "svg": Format(
        "SVG",
        (
            File(".svg", "writers.film.write_svg"),
            File("-cover.svg", "writers.film.write_cover_svg", ("cut cover",)),
        ),
        "film",
        True,
    ),
    "s4p": Format(
        "Touchstone",
        (
            File(".s4p", "writers.touchstone.write"),
            File("-connectors.s4p", "writers.touchstone.write_at_connectors", ("four ports",)),
            File("-connectors.s3p", "writers.touchstone.write_at_connectors", ("load",)),
        ),
        "prediction",
        aliases=("touchstone",),
    ),
    "report": Format(
        "HTML", (File(".html", "pages.report.write"),), "prediction", aliases=("html",)
    ),
    "step": Format(
        "STEP", (File(".step", "writers.step.write", ("solids",)),), "board", aliases=("stp",)
    ),
}
USUAL_FORMATS = tuple(name for name in FORMATS if name != "step")
ENDINGS = tuple(file.ending for row in FORMATS.values() for file in row.files)
PANEL_FORMATS = tuple(name for name, row in FORMATS.items() if row.on_panels)
PANEL_ENDINGS = tuple(file.ending for name in PANEL_FORMATS for file in FORMATS[name].files)


def files(formats: Iterable[str], traits: Collection[str]) -> list[File]:
    """The files that these formats give for a board."""
    rows = (FORMATS[name] for name in formats)
    found = (
        one for row in rows if "printed" in traits or not row.printed_only for one in row.files
    )
    return [file for file in found if not file.only or set(traits) & set(file.only)]


HOW_TO_GET_STEP = 'To get that, run `pip install ".[step]"` in the folder of layoutgen.'


def can_write_step() -> bool:
    """Whether the optional extra is installed."""
    return find_spec("build123d") is not None


def any_shows(formats: Iterable[str], what: str) -> bool:
    return any(FORMATS[name].shows == what for name in formats)
