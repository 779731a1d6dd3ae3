"""From a measured build and the analyser's files to the next build."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from layoutgen.advice import wording
from layoutgen.boards.constructions.table import feeds
from layoutgen.chain import Design, design, rendered
from layoutgen.errors import SpecError
from layoutgen.measurement import corrected_spec, fit_checks, verdict
from layoutgen.measurement.diagnosis import diagnose
from layoutgen.measurement.explanation import next_steps
from layoutgen.measurement.model import Drawn
from layoutgen.measurement.sweeps import Files, read_sweeps
from layoutgen.progress import Progress, quiet
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import from_sizes, pins
from layoutgen.shape.rectangles import obstacle
from layoutgen.spec import layers
from layoutgen.spec.naming import file_stem
from layoutgen.spec.relations import overridden
from layoutgen.spec.settings import Spec, from_parsed, parsed
from layoutgen.store.corrected import write_corrected
from layoutgen.store.measured import read_measured
from layoutgen.store.sources import Source
from layoutgen.threads import one_thread


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Corrected(Design):
    _correction: dict[str, Any]

    def write(
        self, output: str | os.PathLike[str] | None = None, *, progress: Progress | None = None
    ) -> list[Path]:
        """As `Design.write`, but a correction from another measurement is never replaced."""
        return write_corrected(
            Path("output", file_stem(self.name)) if output is None else Path(output),
            self.record,
            self._names,
            lambda spec_name: rendered(self, spec_name, progress or quiet)[1],
        )

    def _record(self, spec_name: str) -> dict[str, Any]:
        return super()._record(spec_name) | {"correction": self._correction}


@one_thread()
def correct(
    record: Source, files: Files, /, *, progress: Progress | None = None, **settings: object
) -> Design:
    """Find how a measured board came out, and design it again for that. Nothing is written.

    `record` is the measured build's NAME.json, its folder or its NAME.toml. `files` is one s4p, or
    two-port files: a list, if their names tell their ports, or else like {"1-2": path, ...}.
    Settings of the stack-up, such as `board_thickness`, describe the measured board and the next;
    the others change only the next. The result's record has the fit under "correction". Data that
    support no correction raise `SpecError`.
    """
    changes, build = parsed(settings.items()), read_measured(record)
    if not layers.kind_of(from_parsed(build.built)).printed:
        raise SpecError(
            "correct finds the er and the etch of a printed board, and a strip in air has neither. "
            "Measure its sheet and its box, and build it again with those as copper and "
            "ground_spacing. Check too that the strip lies in the middle."
        )
    measured = from_parsed(overridden(build.built, corrected_spec.measured_board_settings(changes)))
    name = str(measured.name)
    asked, notes = corrected_spec.unpinned(
        build.stated, {"name": corrected_spec.next_name(name)} | changes
    )
    from_parsed(asked)  # so that a contradiction is refused before the slow part
    sweeps = read_sweeps(files, measured.z0, 4 if measured.load == "connector" else 3)
    used = str(build.correction.get("file_checksums"))
    if old := [one.name for one in sweeps if one.checksum and one.checksum in used]:
        raise SpecError(
            f"{old[0]} is a measurement of {build.correction.get('of')}, from which {name} was "
            f"made. It would be corrected twice. Give the measurements of {name} itself, or the "
            "record of the board that they are of."
        )
    found = diagnose(drawn(measured), sweeps, progress or quiet)
    fitted = corrected_spec.fitted_board(measured, found.departure)
    try:
        ring = design(
            corrected_spec.next_spec(asked, fitted, "etch_bias" in changes), progress=progress
        )
    except SpecError as error:
        values = ", ".join(f"{key} = {value:g}" for key, value in fitted.items())
        raise SpecError(f"the fit gives {values}; but on that board, {error}") from None
    correction = {
        "of": name,
        "files": [_name(one.name) for one in sweeps],
        "file_checksums": [one.checksum for one in sweeps],
    }
    best_use = ring.record.get("in_band", {}).get("use", 0.0)
    data = correction | verdict.correction_record(found, measured, best_use)
    gerbers = bool({"gerber", "kicad"} & set(ring.spec.formats))
    data["next"] = [*notes, *next_steps(data, ring.spec.etch_bias, gerbers)]
    advice = wording.advice(fit_checks.findings(found, measured), ring.spec) + ring._advice
    ring = replace(ring, _advice=advice, _measured=found.curves)
    return _Corrected(**vars(ring), _correction=data)


def _name(path: str) -> str:
    """The file's name without its folder. Bytes that are not valid UTF-8 are replaced."""
    return Path(path).name.encode(errors="replace").decode()


def drawn(spec: Spec) -> Drawn:
    """The nominal board of a spec that pins every dimension."""
    dims, stack = from_sizes(pins(spec), jogged=spec.reference == "tuned"), layers.stack(spec)
    if cause := obstacle(ring_of(dims), stack, spec.f0):
        raise SpecError(
            f"{spec.name} cannot be corrected: {cause}. Build a ring with reference = tuned, and "
            "measure that."
        )
    return Drawn(dims, stack, feeds(spec, dims), spec.f0, spec.z0)
