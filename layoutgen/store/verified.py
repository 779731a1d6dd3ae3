"""The files that `verify` leaves beside a build, and whether they are still of that build."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from layoutgen.store import disk

MARK = "! layoutgen verify"  # how its Touchstone file begins


def names(stem: str, ports: int) -> list[str]:
    return [f"{stem}-openems.s{ports}p", f"{stem}-openems.html"]


def board_line(record: Mapping[str, Any]) -> str:
    """A comment for the Touchstone file, by which a later build knows that it is another board."""
    base = record["layers"]["base"]
    sizes = record["dimensions_mm"] | {key: record["board_mm"][key] for key in ("width", "height")}
    listed = ", ".join(f"{name} {size:g}" for name, size in sizes.items())
    material = f"{base['thickness_mm']:g} mm of er {base['er']:g}"
    ports = f"connector {record['board']['connector']}"
    if (load := record["settings"]["load"]) != "connector":
        ports += f", load {load}"
    return f"! The board, in mm: {listed}; on {material}; {ports}."


def ours(folder: Path, stem: str) -> list[str]:
    """The files of earlier runs."""
    pairs = (names(stem, ports) for ports in (4, 3))
    found = (pair for pair in pairs if disk.contents(folder / pair[0]).startswith(MARK.encode()))
    return sorted({name for pair in found for name in pair}, reverse=True)


def outdated(folder: Path, stem: str, record: Mapping[str, Any]) -> list[str]:
    """Those files, if they are of another board."""
    files, line = ours(folder, stem), board_line(record).encode()
    return [] if any(line in disk.contents(folder / name) for name in files) else files
