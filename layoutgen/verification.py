"""From a build to its simulation in openEMS, and the two files that hold the result."""

from pathlib import Path
from typing import NamedTuple

from layoutgen.advice import wording
from layoutgen.chain import unadvised
from layoutgen.errors import SpecError
from layoutgen.fullwave import explanation, runs
from layoutgen.fullwave.whole_board import Comparison, compare
from layoutgen.pages.verification import page
from layoutgen.progress import Progress
from layoutgen.sizing.solution import Judged
from layoutgen.spec.naming import file_stem
from layoutgen.spec.settings import from_parsed
from layoutgen.store import disk, verified
from layoutgen.store.measured import read_measured
from layoutgen.store.sources import Source, locate
from layoutgen.writers.touchstone import touchstone


class Verified(NamedTuple):
    name: str
    comparison: Comparison
    warnings: tuple[str, ...]
    paths: list[Path]


def _checked(record: Source) -> Source:
    """The messages of the reader that follows are about specs and measurements."""
    path = locate(record)
    if path.suffix.lower() in (".json", ".toml") and path.is_file():
        if Path(record).exists():
            return record
        cause = f"{record} is a template, not a build. Run `layoutgen build {record}` first."
    else:
        cause = f"{record} is not a build." if path.exists() else f"{record} does not exist."
    raise SpecError(f"{cause} verify takes a build's folder, or the NAME.json in it.")


def verify(
    record: Source, output: Path | None, fineness: float, jobs: int, progress: Progress
) -> Verified:
    """The files go beside the record, unless `output` names another folder."""
    build = read_measured(_checked(record))
    runs.program()
    ring = unadvised(from_parsed(build.built).replace(formats="s4p"), progress)
    solution, stem = ring._solution, file_stem(ring.name)
    if not isinstance(solution, Judged):
        raise SpecError(
            f"the field solver cannot take {ring.name}, so there is no prediction to compare with. "
            "`layoutgen dims` on the same record says why, and what to change."
        )
    folder = output or build.path.parent
    names = verified.names(stem, 3 if solution.feeds.load else 4)
    disk.check_folder(folder)
    disk.check_free(folder, names, verified.ours(folder, stem))
    with disk.claimed(folder, names[0], "a simulation"):
        progress("Making the mesh")
        found = compare(
            solution,
            ring._board,
            fineness,
            jobs,
            lambda share: progress(f"Simulating in openEMS: about {100 * share:.0f} % done"),
        )
        warnings = tuple(one.text for one in wording.advice(explanation.findings(found), ring.spec))
        comments = [
            f"{verified.MARK}, simulated in openEMS, not measured: {ring.name}",
            f"! {explanation.verdict(found)}",
            f"! {explanation.method(found)}",
            verified.board_line(ring.record),
            "! Reference planes: "
            + (
                "the backs of the connectors' flanges."
                if found.boxed
                else "where the connectors meet the board, or else the feeds' ends."
            ),
        ]
        contents = (
            touchstone(comments, found.ghz, found.matrix, solution.spec.z0),
            page(ring.name, solution, found, warnings),
        )
        with disk.scratch(folder, names[0]) as staged:
            disk.stage(staged, dict(zip(names, contents, strict=True)))
            for name in names:
                (staged / name).replace(folder / name)
    return Verified(ring.name, found, warnings, [folder / name for name in names])
