"""`layoutgen.sweep`: from Python's values to a plan, which is then run."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from layoutgen.batch.plan import DEFAULT_FOLDER, Axes, plan
from layoutgen.batch.run import SweepResult, run
from layoutgen.errors import SpecError
from layoutgen.spec.settings import Spec, given, named
from layoutgen.spec.variants import choices
from layoutgen.store.sources import Source, read_settings


def sweep(
    spec: Spec | Source | Iterable[Spec | Source] | None = None,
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
    `table` (CSV or xlsx), which override `spec` (a `Spec`, anything that `read_spec` takes,
    or a list of those).

    The work goes to `jobs` processes (default: all cores), or to `executor`, whose workers need
    layoutgen but no shared disk. `progress` is called with (done, total). A variant that cannot
    be built is listed in the result; wrong input raises `SpecError` before anything is written.
    Calling again resumes.
    """
    specs: list[Any]
    if isinstance(spec, Iterable) and not isinstance(spec, str | bytes | Mapping):
        if not (specs := list(spec)):
            raise SpecError("the list of specs is empty. Give at least one, or None.")
    else:
        specs = [] if spec is None else [spec]
    bases = [_base(one, number) for number, one in enumerate(specs, 1)]
    options = {name: choices(name, value) for name, value in named(settings.items()).items()}
    variants = plan(bases, None if table is None else Path(table), options)
    folder = DEFAULT_FOLDER if output is None else Path(output)
    return run(variants, folder, panel=panel, jobs=jobs, executor=executor, progress=progress)


def _base(spec: Any, number: int) -> tuple[str, Axes]:
    if isinstance(spec, Spec):
        return f"spec{number}", {name: [value] for name, value in given(spec).items()}
    settings = read_settings(spec, lists=True)
    return os.fspath(spec), settings
