"""Which variants a sweep has, and what they are called. They are made as needed, never stored."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from layoutgen.errors import SpecError
from layoutgen.formats import FORMATS, PANEL_ENDINGS
from layoutgen.spec.naming import NAMING, default_name, file_stem, token
from layoutgen.spec.relations import overridden
from layoutgen.spec.settings import SETTINGS, quoted
from layoutgen.spec.table_file import read_table
from layoutgen.spec.variants import MAX_VARIANTS, too_many

Axes = Mapping[str, Sequence[Any]]  # the parsed values of each setting
DEFAULT_FOLDER = Path("output", "sweep")
PANEL_FILE = re.compile(rf"panel-\d+({'|'.join(map(re.escape, PANEL_ENDINGS))})")
_RESERVED = re.compile(
    rf"summary\.csv|index\.html|sweep\.json|panel-\d+\.\w+|{PANEL_FILE.pattern}|\.layoutgen-.*"
)


class Variant(NamedTuple):
    name: str
    settings: dict[str, Any]  # parsed, with the name
    row: int  # in the table; 0 without one


@dataclass(frozen=True)
class Plan:
    """A table's row overrides the spec file, and options override both."""

    base: Axes
    rows: Mapping[int, Mapping[str, Any]]
    options: Axes
    count: int
    varied: tuple[str, ...]  # the settings, other than the name, in which variants differ

    def wants(self, format_name: str) -> bool:
        """Whether any variant has this format."""
        lists = (
            _axes(self.base, row, self.options).get("formats", [tuple(FORMATS)])
            for row in self.rows.values()
        )
        return any(format_name in formats for values in lists for formats in values)

    def __iter__(self) -> Iterator[Variant]:
        for number, row in self.rows.items():
            axes = _axes(self.base, row, self.options)
            listed = [name for name in self.varied if len(axes.get(name, ())) > 1]
            # A row's own name says what the row is; a shared name needs the row's settings too.
            own = "name" in row and "name" not in self.options
            telling = listed if own else [name for name in self.varied if name in axes]
            for values in product(*axes.values()):
                settings = dict(zip(axes, values, strict=True))
                if "name" in settings:
                    parts = [settings["name"], *(token(name, settings[name]) for name in telling)]
                else:
                    rest = (token(name, settings[name]) for name in telling if name not in NAMING)
                    parts = [default_name(settings), *rest]
                settings["name"] = "-".join(parts)
                yield Variant(settings["name"], settings, number)


def plan(base: Axes, table: Path | None, options: Axes) -> Plan:
    """Raises `SpecError` for too many variants, and for names that would share a folder."""
    rows = read_table(table) if table else {0: {}}
    count, varied = 0, set()
    first = _axes(base, next(iter(rows.values())), options)
    for row in rows.values():
        axes = _axes(base, row, options)
        count += math.prod(map(len, axes.values()))
        if count > MAX_VARIANTS:
            raise too_many(count if len(rows) == 1 else f"over {MAX_VARIANTS:,}")
        varied |= {
            n for n in (*axes, *first) if len(axes.get(n, ())) > 1 or axes.get(n) != first.get(n)
        }
    found = Plan(base, rows, options, count, tuple(n for n in SETTINGS if n in varied - {"name"}))
    _check_names(found, table)
    return found


def _axes(base: Axes, row: Mapping[str, Any], options: Axes) -> dict[str, Sequence[Any]]:
    def layer(under: Axes, over: Axes) -> dict[str, Sequence[Any]]:
        # `overridden` works on single values; the first of each list stands for it.
        firsts = overridden(
            *({name: values[0] for name, values in one.items()} for one in (under, over))
        )
        return {
            name: over.get(name) or under.get(name) or [value] for name, value in firsts.items()
        }

    axes = layer(layer(base, {name: [value] for name, value in row.items()}), options)
    return {name: axes[name] for name in SETTINGS if name in axes}


def _check_names(found: Plan, table: Path | None) -> None:
    rows: dict[str, int] = {}
    for name, _, row in found:
        place = f"{table}, row {row}: " if row else ""
        try:
            SETTINGS["name"].parse(name)
        except SpecError as error:
            raise SpecError(f"{place}{error}") from None
        # Windows and macOS take names that differ only in letter case for the same folder.
        key = unicodedata.normalize("NFC", file_stem(name).casefold())
        if _RESERVED.fullmatch(key):
            raise SpecError(
                f"{place}name = {quoted(name)} is one of the sweep's own files. Choose another."
            )
        if key in rows:
            place = (
                f"{table}, rows {rows[key]} and {row}, column name: " if rows[key] != row else place
            )
            raise SpecError(
                f"{place}two variants would both be named {quoted(name)} (letter case does not "
                "count). Remove the repeated one, or give them different names."
            )
        rows[key] = row
