"""The kinds of setting that are not numbers.

`parse` takes what a user may give, and raises `ValueError` with the rest of a sentence that
begins "SETTING = VALUE". `dump` gives a plain value that parses to the same again.
"""

import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from layoutgen.formats import FORMATS
from layoutgen.spec.units import LENGTH, Number, plain, split, tidy

PAPER = {
    "A5": (148.0, 210.0),
    "A4": (210.0, 297.0),
    "A3": (297.0, 420.0),
    "A2": (420.0, 594.0),
    "A1": (594.0, 841.0),
    "A0": (841.0, 1189.0),
    "Letter": (215.9, 279.4),
    "Legal": (215.9, 355.6),
    "Tabloid": (279.4, 431.8),
}
_BRAND = re.compile(r"rogers(corp(oration|\.)?)?|isola|taconic|arlon|panasonic|duroid|laminate")
_SERIES = re.compile(r"^[a-z]+(?=\d{3})")  # the RO of RO4003C
AUTO: Any = "auto"  # sections, until the search has chosen their number
MAX_NAME_BYTES = 200  # file systems allow 255, and the longest ending takes 17


class Kind(Protocol):
    @property
    def metavar(self) -> str: ...
    def parse(self, value: object) -> Any: ...
    def dump(self, value: Any) -> Any: ...


def word(value: object) -> str:
    """A word without case, spaces, punctuation or American spelling."""
    text = re.sub("[®™©]", "", str(value))
    return re.sub(r"[\s_/()‐-]", "", tidy(text).lower()).replace("center", "centre")


def _unbranded(value: object) -> str:
    return _BRAND.sub("", word(value))


def suggestion(text: str, known: Iterable[str]) -> str:
    """A question that names the nearest known word, or nothing."""
    from difflib import get_close_matches

    words = {word(name): name for name in known}
    close = get_close_matches(word(text[:100]), words, 1)
    return f" Did you mean {words[close[0]]}?" if close else ""


class _AsItIs:
    def dump(self, value: Any) -> Any:
        return value


@dataclass(frozen=True)
class Choice(_AsItIs):
    choices: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict)

    @property
    def metavar(self) -> str:
        return "|".join(self.choices)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        """A product also goes by its part number alone, where no other has the same."""
        names = {name: name for name in self.choices} | dict(self.aliases)
        meant = defaultdict(set)
        for name, choice in names.items():
            meant[_unbranded(name)].add(choice)
            meant[_SERIES.sub("", _unbranded(name))].add(choice)
        short = {key: choices.pop() for key, choices in meant.items() if key and len(choices) == 1}
        return short | {word(name): choice for name, choice in names.items()}

    def parse(self, value: object) -> str:
        if isinstance(value, str) and value in self.choices:
            return value
        if found := self._spellings.get(word(value)) or self._spellings.get(_unbranded(value)):
            return found
        begun = [one for one in self.choices if word(one).startswith(word(value))]
        hint = "" if begun[1:] else suggestion(str(value), self.choices)  # it could be any of them
        raise ValueError(f"is not known.{hint} Choose from {', '.join(self.choices)}")


class Switch(_AsItIs):
    metavar = "[yes|no]"
    # With the words that spreadsheets write in other languages.
    WORDS = dict.fromkeys(("true", "yes", "y", "on", "1", "1.0", "wahr", "vrai"), True) | (
        dict.fromkeys(("false", "no", "n", "off", "0", "0.0", "falsch", "faux"), False)
    )

    def parse(self, value: object) -> bool:
        if (text := tidy(str(value))) not in self.WORDS:
            raise ValueError("is neither on nor off. Write true or false")
        return self.WORDS[text]


class Sections(_AsItIs):
    """1, 2 or AUTO."""

    metavar = "1|2|auto"
    count = Number(1, 2, "1, 2 or auto", whole=True)

    def parse(self, value: object) -> float | str:
        return AUTO if word(value) == AUTO else self.count.parse(value)


class Formats:
    metavar = "LIST"
    _one = Choice(
        (*FORMATS, "all"), {alias: name for name, row in FORMATS.items() for alias in row.aliases}
    )

    def parse(self, value: object) -> tuple[str, ...]:
        text = ",".join(map(str, value)) if isinstance(value, list | tuple | set) else str(value)
        chosen = set(map(self._one.parse, dict.fromkeys(re.findall(r"[^\s,;+]+", tidy(text)))))
        if not chosen:
            raise ValueError(f"is empty. Choose from {', '.join(FORMATS)}")
        return tuple(name for name in FORMATS if name in chosen or "all" in chosen)

    def dump(self, value: tuple[str, ...]) -> str:
        return ",".join(value)


@dataclass(frozen=True)
class Size(_AsItIs):
    """Width x height; kept as "300x200mm"."""

    side: Number = Number(1, 20000, "100x100mm", LENGTH, "mm")  # noqa: RUF009
    metavar = "SIZE"

    def parse(self, value: object) -> str:
        if len(sides := _sides(value)) != 2:
            raise ValueError(f"is not a width and a height. Write it like {self.side.example}")
        try:
            if not split(sides[0])[1]:
                sides[0] += split(sides[1])[1]
            elif not split(sides[1])[1] and split(sides[0])[1] != "mm":
                raise ValueError("is ambiguous, as only its first side has a unit")
        except ValueError as error:
            raise ValueError(f"{error}. Write it like {self.side.example}") from None
        return "x".join(plain(self.side.parse(side)) for side in sides) + "mm"

    @staticmethod
    def size(value: str) -> tuple[float, float]:
        width, height = value.removesuffix("mm").split("x")
        return float(width), float(height)


def _sides(value: object) -> list[str]:
    if isinstance(value, list | tuple):
        return [tidy(str(side)) for side in value[:3]]
    return re.split(r" ?(?:[x×*]|by) ?", tidy(str(value)[:200]))


class Sheet(_AsItIs):
    """A paper size, or width x height; kept as "A4" or "300x200mm"."""

    metavar = "SIZE"
    side = Number(30, 4000, "300x200mm", LENGTH, "mm")

    def parse(self, value: object) -> str:
        if len(sides := _sides(str(value))) != 2:
            try:
                return Choice(tuple(PAPER)).parse(value)
            except ValueError as error:
                raise ValueError(f"{error}, or write a size like 300x200mm") from None
        if not split(sides[0])[1]:
            sides[0] += split(sides[1])[1]
        return "x".join(plain(self.side.parse(side)) for side in sides) + "mm"

    @staticmethod
    def size(value: str) -> tuple[float, float]:
        return PAPER.get(value) or Size.size(value)


class Name(_AsItIs):
    metavar = "TEXT"

    def parse(self, value: object) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError("is not text. Put the name in quotes")
        # Zero-width spaces come unseen with text that is pasted from a web page.
        name = re.sub("[\u200b\u2060\ufeff]", "", str(value)).strip()
        name = unicodedata.normalize("NFC", name[: 10 * MAX_NAME_BYTES])
        if not name:
            raise ValueError("is empty. Leave it out for a name made from the settings")
        if not name.strip(". ") or re.search(r"[/\\]|^[A-Za-z]:", name):
            raise ValueError(
                "is not the name of a file inside the output folder. "
                "Give a name without / or \\, and choose the folder with -o"
            )
        if any(
            unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in "\ufffe\uffff" for c in name
        ):
            raise ValueError("holds a line break or another control character. Remove it")
        if len(name.encode()) > MAX_NAME_BYTES:
            raise ValueError(f"is too long for a file name. Keep it to {MAX_NAME_BYTES} bytes")
        if name.encode(sys.getfilesystemencoding(), "ignore") != name.encode():
            raise ValueError("cannot be a file name in this locale. Set PYTHONUTF8=1, or use ASCII")
        return name
