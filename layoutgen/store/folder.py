"""One build's files in a folder that may hold an earlier build, and the user's own files."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from layoutgen.formats import ENDINGS
from layoutgen.store import disk
from layoutgen.writers.spec_file import checksum, sealed, untouched

_SPEC_ENDINGS = (".toml", ".built.toml")  # the second, where the first is the user's own


@dataclass(frozen=True)
class Earlier:
    """What a folder holds of a build with this name."""

    stem: str
    spec_name: str  # where the pinned spec may go
    record: dict[str, Any] = field(default_factory=dict)
    ours: frozenset[str] = frozenset()
    checksums: Mapping[str, str] = field(default_factory=dict)

    def unchanged(self, folder: Path, name: str) -> bool:
        data = disk.contents(folder / name)
        return (
            untouched(data)
            if name.endswith(".toml")
            else checksum(data) == self.checksums.get(name)
        )


def earlier(folder: Path, stem: str) -> Earlier:
    own, spare = (stem + ending for ending in _SPEC_ENDINGS)
    if not folder.exists():
        return Earlier(stem, own)
    record = read_record(folder / f"{stem}.json")
    specs = {name: disk.contents(folder / name, 1_000_000) for name in (own, spare)}
    checksums = sealed(specs[own]) | sealed(specs[spare])
    # A record that is lost or cut short is vouched for by the files that the spec's seal lists.
    vouched = any(
        checksum(disk.contents(folder / name)) == value
        for name, value in checksums.items()
        if not record
    )
    listed = {*record.get("files", ()), f"{stem}.json"} if record else set()
    listed |= {*checksums, own, spare, f"{stem}.json"} if vouched else set()
    # Only names that a build can have count: a record is a file that anyone can edit.
    possible = {stem + ending for ending in (*ENDINGS, ".json")}
    ours = listed & (possible | {name for name, data in specs.items() if untouched(data)})
    taken = (folder / own).is_symlink() or ((folder / own).exists() and own not in ours)
    return Earlier(stem, spare if taken else own, record, frozenset(ours), checksums)


def read_record(path: Path) -> dict[str, Any]:
    """A record of ours; empty if the file is anything else."""
    try:
        record = json.loads(disk.contents(path, 20_000_000))
        files = record["files"]
        known = record["generator"].startswith("layoutgen") and all(
            isinstance(n, str) for n in files
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}
    return dict(record) if known else {}


def replace_build(folder: Path, staged: Path, files: Mapping[str, bytes], before: Earlier) -> None:
    """`files` begins with the record. Stale files go, unless the user has changed them."""
    disk.check_free(folder, files, before.ours)
    stale = [name for name in sorted(before.ours - set(files)) if before.unchanged(folder, name)]
    disk.stage(staged, files)
    disk.commit(staged, folder, list(files), stale)
