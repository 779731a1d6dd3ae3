"""One spec through the chain: Spec -> Circuit -> Dimensions -> Artwork -> files."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from layoutgen.artwork.artwork import Callout, Mask
from layoutgen.artwork.mask import mask
from layoutgen.boards.sandwich import Board, board, callouts
from layoutgen.errors import SpecError
from layoutgen.ring.solution import Progress, Solution, solved, untuned
from layoutgen.spec.layers import stack
from layoutgen.spec.naming import default_name, file_stem
from layoutgen.spec.settings import Spec, given
from layoutgen.store import disk, folder
from layoutgen.writers import formats, notes, record
from layoutgen.writers.spec_file import spec_toml
from layoutgen.writers.touchstone import touchstone


def _quiet(_: str) -> None:
    pass


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """A solved and checked ring, ready to write. `design` makes one."""

    _solution: Solution
    _board: Board
    _mask: Mask
    warnings: tuple[str, ...]

    @property
    def spec(self) -> Spec:
        """The settings that it was made from."""
        return self._solution.spec

    @property
    def name(self) -> str:
        """The base name of its files."""
        return self._board.artwork.name

    @property
    def record(self) -> dict[str, Any]:
        """The circuit, the dimensions and the prediction, as NAME.json holds them."""
        return self._record(f"{file_stem(self.name)}.toml")

    def write(
        self, output: str | os.PathLike[str] | None = None, *, progress: Progress | None = None
    ) -> list[Path]:
        """Write the files into a folder (default output/NAME), and return their paths.

        They appear together or not at all. An earlier build of the same name is replaced; any
        other file in the way raises `SpecError`. A failing disk raises `OSError`.
        """
        stem = file_stem(self.name)
        path = Path("output", stem) if output is None else Path(output)
        disk.check_folder(path)
        before = folder.earlier(path, stem)
        disk.check_free(path, self._names(before.spec_name), before.ours)
        _, files = rendered(self, before.spec_name, progress or _quiet)
        with disk.scratch(path, stem) as staged:
            folder.replace_build(path, staged, files, before)
        return [path / name for name in files]

    def __repr__(self) -> str:
        return f"<Design {self.name}>"

    def _names(self, spec_name: str) -> list[str]:
        stem = file_stem(self.name)
        return [
            f"{stem}.json",
            spec_name,
            *(stem + e for key in self.spec.formats for e in formats.ENDINGS[key]),
        ]

    def _record(self, spec_name: str) -> dict[str, Any]:
        return record.record(self._solution, self._board, self.warnings, self._names(spec_name))

    def _callouts(self) -> list[Callout]:
        return callouts(self._solution.dimensions, self._board.feed, self._board.artwork.outline)


def design(spec: Spec, *, progress: Progress | None = None) -> Design:
    """Solve, tune and check the ring that a spec describes. Nothing is written.

    `progress` is called with a few words as each long step begins. What cannot be built raises
    `SpecError`.

    >>> ring = design(Spec(m1=0.9, reference="inner", formats="dxf"))
    >>> round(ring.record["dimensions_mm"]["window_length"], 3)
    41.833
    """
    if not isinstance(spec, Spec):
        raise SpecError(
            f"design() takes a Spec, not a {type(spec).__name__}. Use Spec(...) or read_spec(path)."
        )
    solution = solved(untuned(spec), progress or _quiet)
    name = spec.name or default_name(given(spec))
    laid_out = board(spec, name, solution.reference, solution.dimensions, stack(spec))
    masked = mask(laid_out.artwork, spec)
    formats.check_size(spec, laid_out.artwork.outline, masked.bounds)
    warnings = (
        *solution.warnings,
        *laid_out.warnings,
        *formats.reach_warning(spec, masked),
        *formats.paper_warning(spec, masked),
    )
    return Design(solution, laid_out, masked, warnings)


def rendered(
    ring: Design, spec_name: str, progress: Progress = _quiet
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The record, and every file's bytes by name, the record's first."""
    spec, solution, artwork = ring.spec, ring._solution, ring._board.artwork
    stem, data = file_stem(ring.name), ring._record(spec_name)
    progress("Drawing")
    files = formats.fabrication_files(
        stem, spec.formats, spec, artwork, ring._mask, callouts=ring._callouts
    )
    if "s4p" in spec.formats and solution.prediction:
        plane = solution.dimensions.end_x
        files[f"{stem}.s4p"] = touchstone(
            ring.name, solution.prediction, spec.z0, notes.stack_up(artwork), plane
        )
    if "report" in spec.formats:
        from layoutgen.pages.report import report  # jinja2 and matplotlib are slow to import

        files[f"{stem}.html"] = report(data, solution, artwork, ring._callouts(), progress)
    toml = spec_toml(record.pinned_settings(data), files)
    return data, {f"{stem}.json": record.as_json(data).encode(), spec_name: toml, **files}
