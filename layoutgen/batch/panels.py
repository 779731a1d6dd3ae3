"""A sweep's variants on sheets."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from layoutgen.artwork import panel
from layoutgen.artwork.artwork import Artwork
from layoutgen.artwork.marks import film_note
from layoutgen.artwork.mask import mask
from layoutgen.artwork.packing import Size
from layoutgen.artwork.pieces import Box
from layoutgen.boards.sandwich import board
from layoutgen.errors import SpecError
from layoutgen.ring.dimensions import Dimensions
from layoutgen.spec.kinds import Sheet
from layoutgen.spec.layers import stack
from layoutgen.spec.settings import Spec, from_parsed
from layoutgen.writers import formats

_FORMATS = ("dxf", "gds", "gerber", "pdf", "svg")
# One sheet is one laminate under one film.
_SHARED = (
    *("er", "loss_tangent", "ground_spacing", "copper", "panel_size", "dxf_version"),
    *("etch_bias", "polarity", "mirror", "scale", "film_scale_x", "film_scale_y"),
)


class _Entry(NamedTuple):
    settings: Mapping[str, Any]
    reference: str
    dimensions: Dimensions

    def artwork(self) -> Artwork:
        spec = from_parsed(self.settings)
        return board(
            spec, self.settings["name"], self.reference, self.dimensions, stack(spec)
        ).artwork


@dataclass
class Panels:
    """Collects variants as numbers only; the shapes are made again a sheet at a time."""

    warnings: list[str] = field(default_factory=list)
    _groups: dict[tuple[Any, ...], list[tuple[_Entry, Size]]] = field(
        default_factory=lambda: defaultdict(list)
    )

    def add(self, settings: Mapping[str, Any], record: Mapping[str, Any]) -> None:
        """Raises `SpecError` if the variant can go on no sheet."""
        spec = from_parsed(settings)
        entry = _Entry(
            settings, record["settings"]["reference"], Dimensions(**record["dimensions_mm"])
        )
        box = panel.footprint(entry.artwork())
        if not panel.fits_sheet((box.width, box.height), spec.panel_size):
            raise SpecError(
                f"its files are written, but it is on no panel: {box.width:.1f} x "
                f"{box.height:.1f} mm does not fit inside the rulers of panel_size = "
                f"{spec.panel_size}. Raise panel_size."
            )
        far = max(Sheet.size(spec.panel_size)) / 2 * spec.scale
        formats.check_size(spec.replace(formats=_formats([spec])), box, Box(0, 0, far, far))
        self._groups[tuple(getattr(spec, name) for name in _SHARED)].append(
            (entry, (box.width, box.height))
        )

    def sheets(self) -> Iterator[dict[str, bytes]]:
        number = 0
        for group in self._groups.values():
            spec = from_parsed(group[0][0].settings)
            spec = spec.replace(
                formats=_formats([from_parsed(entry.settings) for entry, _ in group])
            )
            size, sheets = panel.arrange([size for _, size in group], spec.panel_size)
            paper = formats.first_paper(spec)
            for places in sheets:
                number += 1
                name = f"panel-{number}"
                placed = [(group[place.item][0].artwork(), place) for place in places]
                artwork = panel.panel(name, size, placed, film_note(spec))
                masked = mask(artwork, spec)
                self.warnings += [
                    f"{name}: {text}" for text in formats.paper_warning(spec, masked, paper)
                ]
                yield formats.fabrication_files(
                    name, spec.formats, spec, artwork, masked, paper=paper
                )


def _formats(specs: list[Spec]) -> tuple[str, ...]:
    """Those of a panel's formats that the variants have; all, if they have none."""
    return tuple(key for key in _FORMATS if any(key in spec.formats for spec in specs)) or _FORMATS
