"""Running a sweep: skip what is already there, build the rest, and write each as it comes."""

import os
import shutil
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from layoutgen.batch import results, workers
from layoutgen.batch.plan import DEFAULT_FOLDER, Axes, Plan, Variant, plan
from layoutgen.batch.workers import Built
from layoutgen.errors import SpecError
from layoutgen.ring.solution import needs_solver
from layoutgen.spec.naming import file_stem
from layoutgen.spec.settings import Spec, from_parsed, given, named
from layoutgen.spec.toml_file import read_settings
from layoutgen.spec.variants import choices
from layoutgen.store import disk
from layoutgen.store.folder import Earlier, earlier, replace_build
from layoutgen.writers import record

_QUICK_CHUNK = (
    25  # variants that need no solver travel together, or the trip costs more than they do
)
_ON_A_CLUSTER = 512  # variants under way at once on an executor of unknown size


@dataclass(frozen=True)
class SweepResult:
    """What a sweep did. Its summary.csv has a row for each variant."""

    folder: Path
    count: int  # variants in all
    reused: int  # of those, how many an earlier run had left complete
    failures: Mapping[str, str]  # the reason, by name
    files: tuple[Path, ...]  # the summary, the index and the panels
    warnings: tuple[str, ...]


def sweep(
    spec: Spec | str | os.PathLike[str] | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    table: str | os.PathLike[str] | None = None,
    panel: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
    **settings: object,
) -> SweepResult:
    """Build every combination of the settings into `output` (default output/sweep).

    Each setting is a value, a list, or a range "start:stop:step". They override the rows of
    `table` (CSV or xlsx), which override `spec` (a `Spec`, or the path of a spec file).

    The work goes to `jobs` processes (default: all cores), or to `executor`, whose workers need
    layoutgen but no shared disk. `progress` is called with (done, total). A variant that cannot
    be built is listed in the result; wrong input raises `SpecError` before anything is written.
    Calling again resumes.
    """
    if spec is None or isinstance(spec, Spec):
        base: Axes = {name: [value] for name, value in given(spec or Spec()).items()}
    else:
        base = read_settings(Path(spec), lists=True)
    options = {name: choices(name, value) for name, value in named(settings.items()).items()}
    variants = plan(base, None if table is None else Path(table), options)
    folder = DEFAULT_FOLDER if output is None else Path(output)
    return run(variants, folder, panel=panel, jobs=jobs, executor=executor, progress=progress)


def run(
    variants: Plan,
    folder: Path,
    *,
    panel: bool,
    jobs: int | None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> SweepResult:
    if jobs is not None and (type(jobs) is not int or not 1 <= jobs <= 1024):
        raise SpecError(
            f"jobs = {jobs} must be a whole number from 1 to 1024. Leave it out to use every core."
        )
    jobs = min(jobs or workers.cores(), variants.count)
    page = variants.wants("report")
    results.check_free(folder, page=page, panel=panel)
    with ExitStack() as stack:
        staged = stack.enter_context(disk.scratch(folder, results.LEDGER))
        ahead = max(3 * jobs, _ON_A_CLUSTER) if executor else 0
        if not executor and jobs > 1:
            executor, ahead = stack.enter_context(workers.pool(jobs)), 3 * jobs * _QUICK_CHUNK
        gathered = results.Results(variants, folder, staged, page=page, panel=panel)
        reused = 0
        chunks = _chunks(variants, folder, max(1, min(_QUICK_CHUNK, variants.count // (4 * jobs))))
        for done, (job, built) in enumerate(_outcomes(chunks, executor, ahead, stack), 1):
            if built.files:
                built = _put(folder, staged / "variant", job.before, built)
            reused += bool(built.record and not built.files)
            gathered.add(job.variant, built.record, built.error)
            if progress:
                progress(done, variants.count)
        files = tuple(folder / name for name in gathered.finish())
    warnings = gathered.panels.warnings if gathered.panels else []
    if gathered.warned:
        warnings.insert(
            0,
            f"{gathered.warned} of the variants have warnings: see the message column of "
            "summary.csv.",
        )
    return SweepResult(folder, variants.count, reused, gathered.failures, files, tuple(warnings))


class _Job(NamedTuple):
    variant: Variant
    before: Earlier
    known: Built | None  # where nothing is left to do


def _chunks(variants: Plan, folder: Path, size: int) -> Iterator[list[_Job]]:
    chunk: list[_Job] = []
    for variant in variants:
        stem = file_stem(variant.name)
        path = folder / stem
        before, slow = earlier(path, stem), False
        try:
            spec = from_parsed(variant.settings)
            known = (
                Built(before.record, {}) if _complete(path, before, spec, variant.name) else None
            )
            slow = needs_solver(spec) and not known
        except SpecError as error:
            known = Built({}, {}, str(error))
        chunk.append(_Job(variant, before, known))
        if slow or len(chunk) >= size:
            yield chunk
            chunk = []
    yield chunk


def _complete(path: Path, before: Earlier, spec: Spec, name: str) -> bool:
    found = before.record
    return (
        found.get("generator") == record.GENERATOR
        and found.get("settings") == record.settings(spec, name)
        and all(before.unchanged(path, file) for file in found["files"][1:])
    )


def _outcomes(
    chunks: Iterator[list[_Job]], executor: Executor | None, ahead: int, stack: ExitStack
) -> Iterator[tuple[_Job, Built]]:
    """Each job with its result, in order, with about `ahead` variants under way."""
    waiting: deque[tuple[list[_Job], Future[list[Built]] | list[Built]]] = deque()
    stack.callback(lambda: [work.cancel() for _, work in waiting if not isinstance(work, list)])

    def oldest() -> Iterator[tuple[_Job, Built]]:
        chunk, work = waiting.popleft()
        fresh = iter(work if isinstance(work, list) else work.result())
        return ((job, job.known or next(fresh)) for job in chunk)

    under_way = 0
    for chunk in chunks:
        tasks = [(job.variant.settings, job.before.spec_name) for job in chunk if not job.known]
        work = (
            executor.submit(workers.build_all, tasks)
            if executor and tasks
            else workers.build_all(tasks)
        )
        waiting.append((chunk, work))
        under_way += len(chunk)
        while under_way > ahead:
            under_way -= len(waiting[0][0])
            yield from oldest()
    while waiting:
        yield from oldest()


def _put(folder: Path, staged: Path, before: Earlier, built: Built) -> Built:
    path = folder / before.stem
    staged.mkdir()
    if not os.path.lexists(path):  # a new folder appears in one step, complete
        disk.stage(staged, built.files)
        staged.rename(path)
        return built
    try:
        disk.check_folder(path)
        replace_build(path, staged, built.files, before)
    except SpecError as error:
        return Built({}, {}, str(error))
    finally:
        shutil.rmtree(staged)
    return built
