"""A sweep's variants on sheets."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from layoutgen.artwork import panel
from layoutgen.artwork.artwork import Artwork
from layoutgen.artwork.mask import mask
from layoutgen.artwork.packing import Size
from layoutgen.artwork.pieces import Box
from layoutgen.boards.constructions import board
from layoutgen.errors import SpecError
from layoutgen.formats import PANEL_FORMATS
from layoutgen.ring.dimensions import Dimensions
from layoutgen.spec.kinds import PAPER, Sheet
from layoutgen.spec.layers import stack
from layoutgen.spec.settings import Spec, from_parsed
from layoutgen.writers import limits
from layoutgen.writers.job import Job, options, process, written


class _Entry(NamedTuple):
    settings: Mapping[str, Any]
    reference: str
    dimensions: Dimensions

    def artwork(self) -> Artwork:
        spec = from_parsed(self.settings)
        return board(
            spec, self.settings["name"], self.reference, self.dimensions, check=False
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
        limits.check_size(_formats([spec]), box, Box(0, 0, far, far), spec.scale)
        # One sheet is one laminate under one film.
        shared = stack(spec), process(spec), options(spec), spec.panel_size
        self._groups[shared].append((entry, (box.width, box.height)))

    def sheets(self) -> Iterator[dict[str, bytes]]:
        number = 0
        for group in self._groups.values():
            spec = from_parsed(group[0][0].settings)
            formats = _formats([from_parsed(entry.settings) for entry, _ in group])
            size, sheets = panel.arrange([size for _, size in group], spec.panel_size)
            chosen = options(spec, spec.panel_size if spec.panel_size in PAPER else "A4")
            for places in sheets:
                number += 1
                name = f"panel-{number}"
                placed = [(group[place.item][0].artwork(), place) for place in places]
                artwork = panel.panel(name, size, placed)
                masked = mask(artwork, process(spec))
                warnings = limits.paper_warning(formats, masked.bounds, chosen)
                self.warnings += [f"{name}: {text}" for text in warnings]
                yield written(name, formats, Job(artwork, masked, chosen))


def _formats(specs: list[Spec]) -> tuple[str, ...]:
    """Those of a panel's formats that the variants have; all, if they have none."""
    wanted = {name for spec in specs for name in spec.formats}
    return tuple(name for name in PANEL_FORMATS if name in wanted) or PANEL_FORMATS
