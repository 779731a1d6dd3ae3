"""Which writer makes which fabrication file. A single board and a panel go the same way."""

from collections.abc import Callable, Collection, Sequence
from functools import cache

from layoutgen.artwork.artwork import Artwork, Callout, Mask
from layoutgen.artwork.pieces import Box
from layoutgen.errors import SpecError
from layoutgen.spec.kinds import PAPER
from layoutgen.spec.settings import Spec
from layoutgen.writers import dxf, film, gds, gerber, kicad

ENDINGS = {
    "dxf": (".dxf",),
    "gds": (".gds",),
    "cad": ("-cad.dxf",),
    "gerber": ("-gerber.zip", "-cover-gerber.zip"),
    "kicad": (".kicad_mod",),
    "pdf": (".pdf",),
    "svg": (".svg",),
    "s4p": (".s4p",),
    "report": (".html",),
}


def check_size(spec: Spec, nominal: Box, masked: Box) -> None:
    for key, title, box, reach in (
        ("gds", "GDSII", masked, gds.REACH),
        ("kicad", "KiCad", nominal, kicad.REACH),
        ("pdf", "a PDF page", masked, film.REACH),
    ):
        if key in spec.formats and (far := box.reach) > reach:
            way = "Lower scale" if box is masked and spec.scale > 1 else "Raise f0 or er"
            raise SpecError(
                f"the artwork is too large for {title}: it reaches {far:.0f} mm from its centre, "
                f"and the limit is {reach:.0f} mm. {way}, or leave {key} out of formats."
            )


def reach_warning(spec: Spec, mask: Mask) -> list[str]:
    far = mask.bounds.reach
    if far <= gds.REACH / 2 or not {"dxf", "gds"} & set(spec.formats):
        return []
    return [
        f"the mask reaches {far:.0f} mm from its centre. KLayout overflows beyond "
        f"{gds.REACH / 2:.0f} mm on a 1 nm grid: import the DXF with a database unit of 0.01 um."
    ]


def paper_warning(spec: Spec, mask: Mask, first: str = "A4") -> list[str]:
    name, _ = film.paper(mask.bounds, (spec.film_scale_x, spec.film_scale_y), first)
    if name == first or not {"pdf", "svg"} & set(spec.formats):
        return []
    return [
        f"the film does not fit {first}, so it is on {name} paper. Print it at 100 %, never "
        "fitted to the page."
    ]


def first_paper(spec: Spec) -> str:
    """The paper that a panel's film tries first."""
    return spec.panel_size if spec.panel_size in PAPER else "A4"


def fabrication_files(
    stem: str,
    formats: Collection[str],
    spec: Spec,
    artwork: Artwork,
    mask: Mask,
    *,
    callouts: Callable[[], Sequence[Callout]] = tuple,
    paper: str = "A4",
) -> dict[str, bytes]:
    def cad() -> bytes:
        from layoutgen.writers.cad import cad_dxf  # ezdxf is slow to import

        return cad_dxf(artwork, callouts(), spec.dxf_version)

    page = cache(lambda: film.film(mask, (spec.film_scale_x, spec.film_scale_y), paper))
    writers: dict[str, Callable[[], list[bytes]]] = {
        "dxf": lambda: [dxf.mask_dxf(mask, spec.dxf_version)],
        "gds": lambda: [gds.mask_gds(mask)],
        "cad": lambda: [cad()],
        "gerber": lambda: [gerber.base_zip(artwork), gerber.cover_zip(artwork)],
        "kicad": lambda: [kicad.footprint(artwork)],
        "pdf": lambda: [film.pdf(page())],
        "svg": lambda: [film.svg(page())],
    }
    return {
        stem + ending: data
        for key, write in writers.items()
        if key in formats
        for ending, data in zip(ENDINGS[key], write(), strict=True)
    }
