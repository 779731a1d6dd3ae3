"""One spec through the chain: Spec -> Solution -> Board -> Design -> files."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import shapely

from layoutgen import formats
from layoutgen.advice import (
    board_checks,
    box_checks,
    changes,
    connector_checks,
    power_checks,
    ring_checks,
    size_checks,
    wording,
)
from layoutgen.advice.remedies import Outcome, Trials
from layoutgen.artwork import grid
from layoutgen.artwork.artwork import Callout, Port
from layoutgen.artwork.mask import Mask, mask
from layoutgen.artwork.pieces import Box, Shape
from layoutgen.boards.board import Board
from layoutgen.boards.constructions.table import board
from layoutgen.boards.layout.callouts import callouts
from layoutgen.circuit.response import Array
from layoutgen.errors import SpecError
from layoutgen.findings import Change, Fault, Finding
from layoutgen.heat.rating import Heating
from layoutgen.measurement.curves import Curves
from layoutgen.progress import Progress, quiet
from layoutgen.sizing import initial_guess
from layoutgen.sizing.predicting import predicted
from layoutgen.sizing.solution import Judged, Predicted, Solution
from layoutgen.sizing.solve import DoesNotFit, Request, sketch, solve
from layoutgen.spec.naming import default_name, file_stem
from layoutgen.spec.settings import Spec, given, refusal, remedy, with_remedies
from layoutgen.store.folder import write_build
from layoutgen.threads import one_thread
from layoutgen.writers import limits, record
from layoutgen.writers.job import Job, Solved, options, process, written
from layoutgen.writers.spec_file import spec_toml


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """A solved and checked ring, ready to write. `design` makes one."""

    spec: Spec  # the settings that it was made from
    _solution: Solution
    _board: Board
    _mask: Mask
    _heating: Heating | None
    _advice: tuple[wording.Advice, ...] = ()
    _measured: Curves | None = None  # of the board that this one corrects

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be wrong with it, the most serious first, each with its remedies."""
        return tuple(one.text for one in self._advice)

    @property
    def findings(self) -> list[dict[str, Any]]:
        """The warnings as data: each has `kind`, `text` and `remedies`.

        A remedy has `text`, and whole `settings` that `Spec` takes as they are.
        """
        return [one.record() for one in self._advice]

    @property
    def name(self) -> str:
        """The base name of its files."""
        return self._board.artwork.name

    @property
    def record(self) -> dict[str, Any]:
        """The circuit, the dimensions and the prediction, as NAME.json holds them."""
        return self._record(f"{file_stem(self.name)}.toml")

    @property
    def copper(self) -> Shape:
        """The ring, its feeds and any ground pads beside them, as shapely geometry in mm.

        It is nominal: without the mask's bias, polarity, mirror, scale and grid. The origin is the
        ring's centre.
        """
        return self._board.artwork.patterns[0].copper

    @property
    def outline(self) -> shapely.Polygon:
        """The board's outline, or that of the box around a strip in air, in mm."""
        return self._board.artwork.patterns[0].outline

    @property
    def ports(self) -> tuple[Port, ...]:
        """Where each feed's copper ends. A board with its own load has only three ports.

        Each has `number`, `x`, `y`, `width` and `direction`, which points away from the ring.

        >>> design(Spec(reference="inner", formats="dxf")).ports[0].direction
        180.0
        """
        landings = self._board.artwork.landings[: 3 if self._board.feeds.load else 4]
        return tuple(one.port() for one in landings)

    def s_parameters(self) -> tuple[Array, Array]:
        """The frequencies in Hz, and the simulated matrix [frequency, port, port].

        It holds at the connectors, or else at the ends of the feeds, and is referred to `z0`. A
        ring that was only drawn by rule is simulated now.
        """
        solution = self._solution
        if not isinstance(solution, Predicted):
            solution = predicted(solution, quiet)
        if not isinstance(solution, Judged):
            text = (
                "the field solver cannot take this ring, so these are the ideal circuit's values."
            )
            warnings.warn(text, stacklevel=2)
        frequencies = solution.prediction.frequencies
        return 1e9 * frequencies, solution.matrix(frequencies)

    def write(
        self, output: str | os.PathLike[str] | None = None, *, progress: Progress | None = None
    ) -> list[Path]:
        """Write the files into a folder (default output/NAME), and return their paths.

        An earlier build of the same name is replaced. Any other file in the way, or another run
        that is writing this one, raises `SpecError`. A failing disk raises `OSError`, and leaves
        the folder as it was.
        """
        return write_build(
            output,
            file_stem(self.name),
            self._names,
            lambda spec_name: rendered(self, spec_name, progress or quiet)[1],
        )

    def __repr__(self) -> str:
        return f"<Design {self.name}>"

    def _repr_svg_(self) -> str:
        """A notebook shows this picture."""
        from layoutgen.pages.notebook import picture

        return picture(self._board.artwork, self.ports)

    def _names(self, spec_name: str) -> list[str]:
        stem = file_stem(self.name)
        files = formats.files(self.spec.formats, self._board.traits)
        return [f"{stem}.json", spec_name, *(stem + file.ending for file in files)]

    @one_thread()
    def _record(self, spec_name: str) -> dict[str, Any]:
        files = self._names(spec_name)
        return record.record(
            self.spec, self._solution, self._board, self._heating, self.findings, files
        )

    def _callouts(self) -> list[Callout]:
        feeds = [port.feed for port in self._board.ports]
        kind = self._solution.stack.kind
        outline = Box(*(self.outline if kind.printed else self.copper).bounds)
        return callouts(self._solution.dimensions, feeds, outline, kind.noun)


@one_thread()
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
    return advised(unadvised(spec, progress or quiet), progress or quiet)


@one_thread()
def unadvised(spec: Spec, progress: Progress) -> Design:
    """The design without its warnings.

    Trying their remedies can take far longer than the design.
    """
    trials = _trials(spec, progress)
    try:
        initial_guess.guesses(spec)
    except SpecError as error:
        fixes = trials.for_refusal(changes.for_refusal(spec, error))
        raise refusal(error, wording.remedies(spec, fixes)) from None
    try:
        return laid_out(spec, solve(spec, progress))
    except DoesNotFit as error:
        progress("Finding a size that works")
        fixes, hint = size_checks.for_refusal(spec, error, trials)
        raise refusal(error, wording.remedies(spec, fixes), hint) from None
    except SpecError as error:
        raise with_remedies(error, given(spec)) from None


@one_thread()
def advised(ring: Design, progress: Progress, found: Sequence[Finding] | None = None) -> Design:
    found = findings(ring) if found is None else found
    return replace(ring, _advice=wording.advice(found, ring.spec, _trials(ring.spec, progress)))


def laid_out(spec: Spec, solution: Solution) -> Design:
    drawn, masked = _drawn(spec, solution, check=True)
    return Design(spec, solution, drawn, masked, solution.heating(drawn))


def _drawn(asked: Spec, solution: Solution, check: bool) -> tuple[Board, Mask]:
    """A board that cannot be drawn is refused."""
    spec = solution.spec
    name = spec.name or default_name(given(asked))
    labelled = spec.replace(m1=solution.m1) if solution.m1 != spec.m1 else spec
    drawn = board(
        labelled, name, solution.reference, solution.dimensions, lead=solution.lead, check=check
    )
    grid.check(spec.grid, spec.scale, drawn.artwork.order, spec.min_gap)
    masked = mask(drawn.artwork, process(spec))
    limits.check_size(spec.formats, drawn.artwork.outline, masked.bounds, spec.scale)
    return drawn, masked


@one_thread()
def findings(ring: Design) -> list[Finding]:
    """The findings of all the checks."""
    spec = ring.spec
    # The template of a strip in air is seldom small, and its assembly steps say how to print it.
    printed = ring._solution.stack.kind.printed
    chosen = [name for name in spec.formats if printed or formats.FORMATS[name].shows != "film"]
    of_files = limits.findings(chosen, ring._mask.bounds, spec.scale, options(spec))
    of_files += grid.findings(spec.grid, spec.scale, ring._board.artwork.order)
    electrical = _electrical_findings(ring._solution, ring._board, ring._heating)
    return [*electrical, *ring._board.findings, *of_files]


def _electrical_findings(solution: Solution, drawn: Board, heat: Heating | None) -> list[Finding]:
    return [
        *ring_checks.findings(solution),
        *board_checks.findings(solution),
        *box_checks.findings(solution, drawn),
        *connector_checks.findings(solution),
        *power_checks.findings(solution, heat),
    ]


def _trials(spec: Spec, progress: Progress) -> Trials:
    def outcome(solution: Solution, whole: bool) -> Outcome:
        drawn, _ = _drawn(solution.spec, solution, check=False)
        # A sketch has other lines than the real ring, so its heat would mislead.
        heat = solution.heating(drawn) if whole else None
        faults = {one.fault for one in _electrical_findings(solution, drawn, heat)}
        if not isinstance(solution, Judged):
            return Outcome(frozenset(faults))
        faults |= set() if solution.in_band.met else {Fault.LIMITS_MISSED}
        return Outcome(frozenset(faults), solution.in_band.yield_percent)

    def designed(other: Spec, change: Change) -> Outcome:
        progress(f"Trying a remedy: {remedy(given(spec), change)['text']}")
        return outcome(Request.of(other).solved(), True)

    return Trials(spec, lambda other: outcome(sketch(other), False), designed)


@one_thread()
def rendered(
    ring: Design, spec_name: str, progress: Progress = quiet
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The record, and every file's bytes by name, the record's first."""
    job = job_of(ring, spec_name, progress)
    return job.ring.record, files_of(job, ring.spec.formats, spec_name)


def job_of(ring: Design, spec_name: str, progress: Progress) -> Job:
    """All that a writer needs."""
    data = ring._record(spec_name)
    progress("Drawing")
    solved = Solved(ring._solution, ring._board, ring._heating, data, ring._callouts, progress)
    return Job(ring._board.artwork, ring._mask, options(ring.spec), solved, ring._measured)


def files_of(job: Job, chosen: Sequence[str], spec_name: str) -> dict[str, bytes]:
    stem, data = file_stem(job.artwork.name), job.ring.record
    files = written(stem, chosen, job)
    toml = spec_toml(record.pinned_settings(data), files)
    return {f"{stem}.json": record.as_json(data).encode(), spec_name: toml, **files}
