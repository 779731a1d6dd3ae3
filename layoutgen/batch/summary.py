"""summary.csv: a row for each variant. It opens in Excel, and reads back as a table."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from layoutgen.spec.settings import SETTINGS, dumped
from layoutgen.spec.table import FIGURES, RESULTS, as_text

_SETTINGS = [name for name in SETTINGS if name != "name"]
COLUMNS = ("name", "status", "message", *_SETTINGS, *RESULTS)
# Left empty unless they were given, so that they follow when the row is edited and fed back.
_DERIVED_FROM = {
    "f_start": "f0",
    "f_stop": "f0",
    "branch_ratio": "m1",
    "er": "laminate",
    "loss_tangent": "laminate",
    "ground_spacing": "board_thickness",
}


def row(given: Mapping[str, Any], record: Mapping[str, Any], error: str) -> dict[str, Any]:
    """A variant's cells by column; those that are empty may be missing."""
    cells = dumped(given) | {"status": "failed" if error else "ok", "message": error}
    if record:
        settings, prediction = record["settings"], record.get("prediction", {})
        cells |= settings
        cells |= {
            name: None
            for name, source in _DERIVED_FROM.items()
            if settings[source] and name not in given
        }
        cells |= {f"{name}_mm": value for name, value in record["dimensions_mm"].items()}
        cells |= {f"board_{side}_mm": record["board_mm"][side] for side in ("width", "height")}
        cells |= {name: prediction[name] for name in ("model", *FIGURES) if prediction}
        cells["message"] = error or " ".join(record["warnings"])
    return cells


def lines(rows: Iterable[Mapping[str, Any]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [as_text(cell) if type(cell) is str else cell for cell in map(cells.get, COLUMNS)]
        for cells in rows
    )
    return stream.getvalue().encode()


HEADER = (
    b"\xef\xbb\xbf" + ",".join(COLUMNS).encode() + b"\r\n"
)  # without the mark, Excel misreads UTF-8
