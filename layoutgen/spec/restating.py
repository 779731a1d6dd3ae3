"""Settings as a user would type them: as a command, or as a spec file."""

import json
import shlex
from collections.abc import Mapping
from typing import Any

from layoutgen.spec.settings import SETTINGS, dumped
from layoutgen.spec.units import Number, plain


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def typed(given: Mapping[str, Any]) -> dict[str, str]:
    """Parsed settings as text with their units, which parses to the same again."""

    def text(name: str, value: Any) -> str:
        kind = SETTINGS[name].kind
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return value
        if name == "copper" and value == 0.035:
            return "1oz"
        if name == "copper" and float(f"{value * 1000:g}") / 1000 == value:
            return f"{value * 1000:g}um"
        return plain(value) + (kind.unit if isinstance(kind, Number) else "")

    return {name: text(name, value) for name, value in dumped(given).items()}


def command(verb: str, given: Mapping[str, Any]) -> str:
    words = (word for name, value in typed(given).items() for word in (flag(name), value))
    return shlex.join(["layoutgen", verb, *words])


def spec_file(given: Mapping[str, Any]) -> str:
    lines = (f"{n} = {json.dumps(text, ensure_ascii=False)}\n" for n, text in typed(given).items())
    return "".join(lines)
