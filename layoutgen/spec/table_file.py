"""Table files as spreadsheets save them: delimited text in any encoding, and xlsx."""

import csv
import io
import warnings
from collections.abc import Iterator
from pathlib import Path

from layoutgen.errors import SpecError
from layoutgen.spec.settings import quoted
from layoutgen.spec.table import Cells, Rows, find_header, variants
from layoutgen.spec.text_file import parse_text, read_bytes

_MAX_UNPACKED = 300_000_000


def read_table(path: Path) -> Rows:
    data = read_bytes(path, "table", 20)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(path, data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SpecError(f"{path} is an old or locked Excel file. Save it as xlsx or CSV.")
    return parse_text(
        path,
        data,
        lambda text: _delimited(path, text),
        lambda rows: (row["name"] for row in rows.values() if "name" in row),
    )


def _delimited(path: Path, text: str) -> Rows:
    def rows(delimiter: str) -> Iterator[Cells]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            yield from reader
        except csv.Error:
            raise SpecError(
                f"{path}, row {reader.line_num}: a cell is too long. Look for a quote left open."
            ) from None

    # The separator is the one that makes a header of settings. With one column, a comma is
    # a decimal comma, so it comes last.
    delimiter = max(";\t|, ", key=lambda d: find_header(rows(d))[0] - (d == " ") / 2)
    return variants(path, lambda: rows(delimiter))


def _workbook(path: Path, data: bytes) -> Rows:
    import zipfile

    import openpyxl

    try:
        if (
            sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > _MAX_UNPACKED
        ):
            raise SpecError(
                f"{path} unpacks to over 300 MB. Save the variants' sheet alone as CSV."
            )
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which we skip
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            for sheet in (*values.worksheets, *formulas.worksheets):
                sheet.reset_dimensions()  # some programs state it wrongly
            shown = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            sheets = [sheet for sheet in shown if find_header(sheet.values)[0]] or shown[:1]
            if len(sheets) > 1:
                titles = " and ".join(quoted(sheet.title) for sheet in sheets[:2])
                raise SpecError(
                    f"{path} has variants on the sheets {titles}. Keep one, or hide the rest."
                )

            def rows() -> Iterator[Cells]:
                # A formula that was never calculated has no value; it must not pass for empty.
                for row, source in zip(
                    sheets[0].values, formulas[sheets[0].title].values, strict=True
                ):
                    yield [a if a is not None else b for a, b in zip(row, source, strict=True)]

            return variants(path, rows)
    except SpecError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise SpecError(
            f"{path} cannot be read as a workbook. Save it again as xlsx or CSV."
        ) from None
