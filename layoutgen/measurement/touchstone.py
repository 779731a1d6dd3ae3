"""Reading Touchstone 1 and 2, as instruments and their programs write them.

scikit-rf takes no decimal commas and names no line for a fault, so it is only the tests' judge.
"""

import math
import re
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.errors import SpecError
from layoutgen.spec.settings import quoted
from layoutgen.spec.text_file import parse_text, read_bytes

LIMIT_MB = 40
_UNITS = {"hz": 1e-9, "khz": 1e-6, "mhz": 1e-3, "ghz": 1.0}
_NOTHING = 1e-9  # -180 dB: under any analyser's noise, so it stands for "not measured"
_NOISE_COLUMNS = 5


class Network(NamedTuple):
    frequencies: Array  # GHz, rising
    s: Array  # [frequency, to, from]
    measured: Array  # [to, from]: false where the file holds a placeholder
    ohms: Array  # each port's reference impedance


class _LineError(Exception):
    """The number of a line, and what is wrong with it."""


@dataclass
class _Parts:
    options: tuple[int, str] | None = None
    keywords: dict[str, tuple[int, str]] = field(default_factory=dict)
    numbers: list[int] = field(default_factory=list)  # of the lines of data
    data: list[str] = field(default_factory=list)


def read_touchstone(path: Path) -> Network:
    def parse(text: str) -> Network:
        try:
            return _network(_parts(text), path.suffix)
        except _LineError as error:
            number, cause = error.args
            raise SpecError(
                f"{path}, line {number}: {cause}. Save it again from the analyser, as "
                "S-parameters in a Touchstone file (s2p or s4p)."
            ) from None

    return parse_text(path, read_bytes(path, "measurement", LIMIT_MB), parse, lambda _: ())


def _parts(text: str) -> _Parts:
    parts, key = _Parts(), ""
    for number, whole in enumerate(text.replace("−", "-").split("\n"), 1):
        line = whole.partition("!")[0].strip()
        if not line:
            continue
        if line[0] == "[":
            name, _, value = line[1:].partition("]")
            name = re.sub(r"[\s_-]+", " ", name.lower()).strip()
            if key != "begin information" or name == "end information":
                key = name
                if key in parts.keywords:
                    raise _LineError(number, f"[{quoted(name)}] comes a second time")
                parts.keywords[key] = number, value.strip()
        elif key in ("begin information", "noise data", "end"):
            continue
        elif line[0] == "#":
            if parts.options and parts.data:
                raise _LineError(number, "a second option line begins another sweep")
            parts.options = parts.options or (number, line[1:])
        elif key == "reference":  # it may run on over several lines
            parts.keywords[key] = parts.keywords[key][0], f"{parts.keywords[key][1]} {line}"
        elif not parts.options:
            cause = "comes before any option line, such as `# Hz S RI R 50`"
            raise _LineError(number, f"{quoted(line)} {cause}")
        else:
            parts.numbers.append(number)
            parts.data.append(line)
    if not parts.data:
        raise _LineError(text.count("\n") + 1, "the file ends without any data")
    return parts


def _network(parts: _Parts, suffix: str) -> Network:
    assert parts.options
    unit, form, ohms = _options(*parts.options)
    said = {key: value.lower() for key, (_, value) in parts.keywords.items()}
    if "mixed mode order" in said:
        raise _LineError(parts.keywords["mixed mode order"][0], "these are mixed-mode parameters")
    values, counts = _values(parts)
    ports = _ports(parts, suffix, counts)
    to, source = _order(ports, said, counts)
    table, lines = _table(values, counts, parts.numbers, 1 + 2 * len(to))
    if (count := said.get("number of frequencies", "").lstrip("0")) and count != str(len(table)):
        cause = f"the data end after {len(table)} frequencies, but {quoted(count)} were announced"
        raise _LineError(parts.numbers[-1], cause)
    first, second = table[:, 1::2], table[:, 2::2]
    with np.errstate(all="ignore"):
        size = 10 ** (first / 20) if form == "db" else first
        terms = first + 1j * second if form == "ri" else size * np.exp(1j * np.radians(second))
        wild = ~(abs(terms) < 1e6).all(axis=1) | ~((table[:, 0] >= 0) & (table[:, 0] < 1e15))
    if wild.any():
        raise _LineError(lines[wild.argmax()], "a value is not a number, or is out of all range")
    # In dB too, zeros all the way down are a placeholder.
    terms[:, ~(first.any(axis=0) | second.any(axis=0))] = 0
    s = np.zeros((len(table), ports, ports), complex)
    if said.get("matrix format") in ("lower", "upper"):
        s[:, source, to] = terms
    s[:, to, source] = terms
    number, text = parts.keywords.get("reference", (parts.options[0], ohms))
    rising = _rising(table[:, 0], lines)
    measured = abs(s).max(axis=0) > _NOTHING
    return Network(table[rising, 0] * unit, s[rising], measured, _ohms(number, text, ports))


def _options(number: int, line: str) -> tuple[float, str, str]:
    """The unit in GHz, the format and the reference impedances. They may come in any order."""
    unit, form, ohms = 1.0, "ma", "50"
    if found := re.search(r"(?i)\br\s*((?:[-+.,\d][-+.,\de]*\s*)+)(ohms?\b|Ω)?", line):
        ohms, line = found[1], line.replace(found[0], " ")
    for word in line.lower().split():
        if word in _UNITS:
            unit = _UNITS[word]
        elif word in ("ri", "ma", "db"):
            form = word
        elif word in ("y", "z", "g", "h"):
            raise _LineError(number, f"these are {word.upper()}-parameters")
        elif word != "s":
            raise _LineError(number, f"{quoted(word)} has no meaning in an option line")
    return unit, form, ohms


def _ohms(number: int, text: str, ports: int) -> Array:
    try:
        ohms = [float(word) for word in text.replace(",", ".").split()]
    except ValueError:
        ohms = []
    if len(ohms) not in (1, ports) or not all(1e-6 < ohm < 1e6 for ohm in ohms):
        raise _LineError(number, f"{quoted(text.strip())} is no reference for {ports} ports")
    return np.resize(ohms, ports)


def _values(parts: _Parts) -> tuple[Array, Array]:
    """Every number, and how many each line has."""
    text = "\n".join(parts.data).replace(";", " ")
    if "," in text:  # they part the numbers, unless each is in the middle of its own
        parting = re.search(r",\s|\s,|[.,][^\s,]*,|,[^\s,]*\.", text.partition("\n")[0])
        text = text.replace(",", " " if parting else ".")
    rows = text.split("\n")
    try:
        values = np.fromiter(map(float, chain.from_iterable(map(str.split, rows))), float)
    except ValueError:
        for number, row in zip(parts.numbers, rows, strict=True):
            for word in row.split():
                try:
                    float(word)
                except ValueError:
                    raise _LineError(number, f"{quoted(word)} is not a number") from None
        raise
    return values, np.array([len(row.split()) for row in rows])


def _ports(parts: _Parts, suffix: str, counts: Array) -> int:
    if stated := parts.keywords.get("number of ports"):
        if not re.fullmatch("[1-9][0-9]?", stated[1]):
            raise _LineError(stated[0], f"{quoted(stated[1])} is no number of ports")
        return int(stated[1])
    if named := re.fullmatch(r"(?i)\.s([1-9][0-9]?)p", suffix):
        return int(named[1])
    # Only a line that begins with a frequency has an odd count.
    length = counts[: 1 + np.append(counts[1:] % 2, 1).argmax()].sum()
    return max(1, round(math.sqrt(length // 2)))


def _order(ports: int, said: dict[str, str], counts: Array) -> tuple[Array, Array]:
    """The row and the column of each term, in the file's order."""
    if triangle := {"lower": np.tril_indices, "upper": np.triu_indices}.get(
        said.get("matrix format", "")
    ):
        return triangle(ports)
    to, source = np.divmod(np.arange(ports**2), ports)
    if ports != 2 or said.get("two port data order", "").startswith("12"):
        return to, source
    forward = 2 if (counts == 5).all() else 4  # some programs leave out S12 and S22
    return source[:forward], to[:forward]


def _table(values: Array, counts: Array, numbers: list[int], width: int) -> tuple[Array, Array]:
    """A row for each frequency, and the line on which each begins."""
    starts = np.cumsum(counts) - counts
    noise = np.append(counts[::-1] != _NOISE_COLUMNS, True).argmax() if width == 9 else 0
    if 0 < noise < len(counts) and values[starts[-noise]] <= values[starts[-noise - 1]]:
        values, counts, starts = values[: starts[-noise]], counts[:-noise], starts[:-noise]
    begins, overrun = starts % width == 0, starts % width + counts > width
    if overrun.any() or len(values) % width:
        # Only a frequency's first line has an odd count. The last line is to blame if no other is.
        wrong = overrun | (begins != (counts % 2 == 1))
        at = int(wrong.argmax()) if wrong.any() else len(counts) - 1
        if not begins[at] and counts[at] >= counts[begins].max():
            at -= 1  # this line is sound, and the one before it fell short
        raise _LineError(numbers[at], f"a number is missing or extra; a frequency has {width}")
    return values.reshape(-1, width), np.array(numbers)[np.flatnonzero(begins)]


def _rising(frequencies: Array, lines: Array) -> Array:
    """The rows in rising order. Where a sweep's segments meet, a frequency may come twice."""
    steps = np.diff(frequencies)
    if np.sign(steps).sum() < 0:  # swept downwards
        steps = -steps
    if (steps < 0).any():
        raise _LineError(lines[(steps < 0).argmax() + 1], "the frequencies are out of order")
    return np.unique(frequencies, return_index=True)[1]
