"""NAME.toml: the settings that build the same artwork again, sealed with a list of its files."""

import json
import re
import zlib
from collections.abc import Mapping
from typing import Any

from layoutgen.spec.settings import SETTINGS
from layoutgen.spec.units import Number, plain

_HEAD = """\
# Written by layoutgen (format 1). Building this file gives the same artwork, byte for byte.
# The dimensions are pinned: delete them before you change the circuit or the stack-up.
"""
_SEAL = "\n# Checksums, by which a rebuild tells its own files from yours:\n"
_ITSELF = "# {} (all of the above)\n"
_UNITS = {name: s.kind.unit if isinstance(s.kind, Number) else None for name, s in SETTINGS.items()}


def checksum(data: bytes) -> str:
    return f"{zlib.crc32(data):08x}"


def spec_toml(settings: Mapping[str, Any], files: Mapping[str, bytes]) -> bytes:
    """`settings` are dumped values, in their declared order; None is left out."""
    lines, group = [_HEAD], ""
    for name, value in settings.items():
        if value is not None:
            if SETTINGS[name].group != group:
                group = SETTINGS[name].group
                lines.append(f"\n# {group}\n")
            lines.append(f"{name} = {_value(value, _UNITS[name])}\n")
    lines += [_SEAL, *(f"# {checksum(data)} {name}\n" for name, data in files.items())]
    body = "".join(lines).encode()
    return body + _ITSELF.format(checksum(body)).encode()


def _value(value: Any, unit: str | None) -> str:
    if unit is None or unit == "GHz":
        return _json(value)  # JSON's strings and booleans are TOML's too
    return f'"{plain(value)}mm"' if unit == "mm" else repr(value)


_json = json.JSONEncoder(ensure_ascii=False).encode


def sealed(data: bytes) -> dict[str, str]:
    """The checksums that a spec file lists, by file name."""
    listing = data.decode(errors="replace").replace("\r", "").partition(_SEAL)[2]
    return {
        name: value for value, name in re.findall(r"^# ([0-9a-f]{8}) (.+)$", listing, re.MULTILINE)
    }


def untouched(data: bytes) -> bool:
    """Whether this is a spec file as layoutgen wrote it."""
    body = data[: -len(_ITSELF.format("0" * 8))]
    return data == body + _ITSELF.format(checksum(body)).encode()
