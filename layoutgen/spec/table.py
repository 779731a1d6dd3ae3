"""Tables of variants: one variant a row, one setting a column."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from layoutgen.errors import SpecError
from layoutgen.spec.kinds import suggestion
from layoutgen.spec.settings import PINS, SETTINGS, known_name, quoted, setting_name
from layoutgen.spec.units import Number, split, tidy
from layoutgen.spec.variants import MAX_VARIANTS, too_many

Rows = dict[int, dict[str, Any]]  # parsed settings, by row number
Cells = Sequence[Any]

FIGURES = (
    "return_loss_db",
    "isolation_db",
    "balance_db",
    "phase_deg",
    "insertion_loss_db",
    "band_start_ghz",
    "band_stop_ghz",
    "bandwidth_percent",
    "error_estimate",
)
# What a sweep's summary adds to the settings. These are skipped when it is read as a table.
RESULTS = (
    *(f"{name}_mm" for name in PINS),
    "board_width_mm",
    "board_height_mm",
    "model",
    *FIGURES,
)
_FORMULA = re.compile(r"'*[=+\-@]")
_HEADING = re.compile(r"(.+?)(?: ?[\[(](?:in )?([^\[\]()]*)[\])]|(?: in | ?/ ?|, |[ _])([^ _]+))")
_HEADER_WITHIN = 50  # rows


def as_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. The reader takes the quote off again."""
    return f"'{text}" if _FORMULA.match(text) else text


def _cell(value: object) -> str:
    if isinstance(value, float):  # what the spreadsheet shows, without binary dust
        return f"{value:.15g}"
    text = "" if value is None else str(value).strip().strip("\u200b")
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _column(heading: str) -> tuple[str, str] | None:
    """The setting and the unit of a heading such as "f0 [MHz]"."""
    if name := known_name(heading):
        return name, ""
    match = _HEADING.fullmatch(tidy(heading)) if len(heading) < 60 else None
    if not match or not (name := known_name(match[1])):
        return None
    kind, unit = SETTINGS[name].kind, match[2] if match[2] is not None else match[3]
    if unit in ("", "-", "1") and match[2] is not None:
        return name, ""
    try:
        return (name, unit) if isinstance(kind, Number) and kind.size(unit) else None
    except ValueError:
        return None


def find_header(rows: Iterable[Cells]) -> tuple[int, int]:
    """The header: how many settings it names, and its index. A title may name one by chance."""
    scores = [
        (sum(_column(_cell(cell)) is not None for cell in row[:200]), -index)
        for index, row in enumerate(islice(rows, _HEADER_WITHIN))
    ]
    score, index = max(scores, default=(0, 0))
    return score, -index


def _columns(path: Path, number: int, header: list[str]) -> dict[int, tuple[str, str] | None]:
    """The setting and unit of each headed column; None for one that is skipped."""
    skipped = {word + s for word in ("note", "comment", "remark", "description") for s in ("", "s")}
    if "status" in map(tidy, header):
        skipped |= {"status", "message", *RESULTS}
    columns: dict[int, tuple[str, str] | None] = {}
    for index, heading in enumerate(header):
        try:
            if tidy(heading) in skipped or heading.startswith("#"):
                columns[index] = None
            elif heading:
                match = _HEADING.fullmatch(tidy(heading))
                if not (column := _column(heading)) and match and (name := known_name(match[1])):
                    raise SpecError(
                        f"{quoted(heading)} has a unit that does not fit {name}. Correct it."
                    )
                column = column or (
                    setting_name(heading, "To skip a column, begin its heading with #."),
                    "",
                )
                if any(other and other[0] == column[0] for other in columns.values()):
                    raise SpecError(f"{column[0]} has two columns. Remove one.")
                columns[index] = column
        except SpecError as error:
            raise SpecError(f"{path}, row {number}, column {_letters(index)}: {error}") from None
    return columns


def variants(path: Path, rows: Callable[[], Iterable[Cells]]) -> Rows:
    score, start = find_header(rows())
    if not score:
        first = next(
            (c for row in islice(rows(), _HEADER_WITHIN) for c in map(_cell, row) if c), ""
        )
        hint = suggestion(first, SETTINGS) if first else ""
        raise SpecError(
            f"{path} has no header row.{hint} Put the settings' names above their columns, "
            "as in name,f0,m1."
        )
    if sum(any(row) for row in islice(rows(), start + 1, None)) > MAX_VARIANTS:
        raise too_many(f"over {MAX_VARIANTS:,}")
    numbered = islice(enumerate(rows(), 1), start, None)
    header = [_cell(cell) for cell in next(numbered)[1]]
    columns = _columns(path, start + 1, header)
    found: Rows = {}
    for number, row in numbered:
        cells = [_cell(cell) for cell in row]
        if cells == header or (
            cells and cells[0].startswith("#") and not any(cells[1:]) and len(header) > 1
        ):
            continue
        settings = {}
        for index, cell in enumerate(cells):
            try:
                if cell and index not in columns:
                    raise SpecError(
                        f"{quoted(cell)} stands under no heading. Name the column, or, if this "
                        "follows a decimal comma, write a point."
                    )
                if cell and (column := columns[index]):
                    settings[column[0]] = _value(*column, cell)
            except SpecError as error:
                heading = f" ({header[index]})" if index in columns else ""
                raise SpecError(
                    f"{path}, row {number}, column {_letters(index)}{heading}: {error}"
                ) from None
        if settings:
            found[number] = settings
    if not found:
        raise SpecError(f"{path} has no rows below its header. Add one row for each variant.")
    return found


def _value(name: str, unit: str, cell: str) -> Any:
    with suppress(ValueError):  # the setting's own parser says what is wrong
        if unit and not split(cell)[1]:
            cell = f"{cell} {unit}"
    return SETTINGS[name].parse(cell)


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
