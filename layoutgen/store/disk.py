"""Putting files in place: whole or not at all, and never over a file that is not ours."""

import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from layoutgen.errors import SpecError
from layoutgen.writers.spec_file import checksum


def contents(path: Path, limit: int = 500_000_000) -> bytes:
    """A file's bytes; none if it is missing, huge or not a file."""
    try:
        return path.read_bytes() if path.is_file() and path.stat().st_size <= limit else b""
    except OSError:
        return b""


def check_folder(folder: Path) -> None:
    existing = next(path for path in (folder, *folder.parents, Path()) if os.path.lexists(path))
    if not existing.is_dir():
        raise SpecError(
            f"{existing} is not a folder, so nothing can go into it. Choose another output folder."
        )


def check_free(folder: Path, names: Iterable[str], ours: Collection[str]) -> None:
    for name in names:
        path = folder / name
        if os.path.lexists(path) and (name not in ours or path.is_dir()):
            raise SpecError(
                f"{path} is in the way, and layoutgen has no record of writing it. "
                "Move it, or choose another name or output folder."
            )


@contextmanager
def scratch(folder: Path, key: str) -> Iterator[Path]:
    """A hidden folder inside `folder`, which is made if need be and unmade if it stays empty."""
    made = list(takewhile(lambda path: not path.exists(), (folder, *folder.parents)))
    prefix = f".layoutgen-{checksum(key.encode())}-"
    path = folder / f"{prefix}{os.getpid()}"
    try:
        for left_by_a_kill in folder.glob(f"{prefix}*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        path.mkdir(parents=True)
        yield path
    finally:
        shutil.rmtree(path, ignore_errors=True)
        with suppress(OSError):
            for empty in made:
                empty.rmdir()


def stage(folder: Path, files: Mapping[str, bytes]) -> None:
    base = os.fspath(folder)
    for name, data in files.items():
        with open(f"{base}/{name}", "wb") as file:  # noqa: PTH123 - pathlib shows in a sweep's time
            file.write(data)


def commit(staged: Path, folder: Path, names: list[str], stale: Iterable[str]) -> None:
    """Move staged files into the folder and remove the stale ones; on any failure, undo it all.

    The file that lists the others must come first, so that even a kill leaves none unaccounted for.
    """
    undo: list[tuple[Path, Path | None]] = []
    try:
        for number, name in enumerate([*stale, *names]):
            path, backup = folder / name, staged / f".old-{number}"
            if existed := path.exists():
                try:
                    os.link(path, backup)
                except OSError:  # a file system without hard links
                    shutil.copy2(path, backup)
            undo.append((path, backup if existed else None))
            if name in names:
                (staged / name).replace(path)
            else:
                path.unlink(missing_ok=True)
    except BaseException:
        for path, kept in reversed(undo):
            with suppress(OSError):
                kept.replace(path) if kept else path.unlink()
        raise
