"""Artwork that is too large for a format, a reader or the paper."""

from collections.abc import Collection

from layoutgen.artwork.pieces import Box
from layoutgen.errors import SpecError
from layoutgen.formats import FORMATS, any_shows
from layoutgen.writers import film
from layoutgen.writers.job import Options


def check_size(formats: Collection[str], nominal: Box, masked: Box, scale: float) -> None:
    for name in formats:
        row = FORMATS[name]
        box = nominal if row.shows == "board" else masked
        if box.reach > row.reach:
            way = "Lower scale" if box is masked and scale > 1 else "Raise f0 or er"
            raise SpecError(
                f"the artwork is too large for {row.title}: it reaches {box.reach:.0f} mm from its "
                f"centre, and the limit is {row.reach:.0f} mm. {way}, or leave {name} out of "
                "formats."
            )


def reach_warning(formats: Collection[str], masked: Box) -> list[str]:
    limit = FORMATS["gds"].reach / 2
    if masked.reach <= limit or not any_shows(formats, "mask"):
        return []
    return [
        f"the mask reaches {masked.reach:.0f} mm from its centre. KLayout overflows beyond "
        f"{limit:.0f} mm on a 1 nm grid: import the DXF with a database unit of 0.01 um."
    ]


def paper_warning(formats: Collection[str], masked: Box, options: Options) -> list[str]:
    name, _ = film.paper(masked, options.stretch, options.paper)
    if name == options.paper or not any_shows(formats, "film"):
        return []
    return [
        f"the film does not fit {options.paper}, so it is on {name} paper. Print it at 100 %, "
        "never fitted to the page."
    ]
