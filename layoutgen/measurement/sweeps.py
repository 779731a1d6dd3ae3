"""The analyser's files, and which of the ring's ports each was taken at.

Ports count from 0 here. The exclusive or of two ports is then the path between them, which is
also its column in a response: 0 reflected, 1 through, 2 coupled, 3 isolated.
"""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.errors import SpecError
from layoutgen.measurement.touchstone import Network, read_touchstone
from layoutgen.measurement.touchstone.reference import renormalised
from layoutgen.spec.settings import quoted

File = str | os.PathLike[str]
Files = File | Iterable[File] | Mapping[str, File]
MOST_FILES = 12  # every pair, in both directions
_COUNTS = {3: "three", 4: "four"}
_EDGES = r"(?<![a-z0-9])(?<![0-9][.,]){}(?![a-z0-9]|[.,][0-9])"
_PORT, _TO = r"(?:port|p)[ _-]?([1-4])", r"[ _-]?(?:to|and)?[ _-]?"
# Patterns for a pair of ports, the clearest first. True means that the driven port is named second.
_NAMES = (
    (rf"(?:(?<![a-z])|(?=p[1-4]p)){_PORT}{_TO}{_PORT}(?![0-9])", False),
    (_EDGES.format("s[_-]?([1-4])([1-4])"), True),
    (_EDGES.format(rf"(?:ports?|p)[ _-]?([1-4]){_TO}([1-4])"), False),
    (_EDGES.format("(?<![0-9]-)([1-4])(?:[ _-]?to[ _-]?|[_–-])([1-4])(?!-[0-9])"), False),
    (r"^([1-4])([1-4])$", False),
)


@dataclass(frozen=True, eq=False)
class Sweep:
    name: str
    ports: tuple[int, ...]  # the ring's port at each port of the file
    frequencies: Array
    s: Array
    measured: Array
    ohms: Array
    raw: bool = False  # the file says R 1, as some analysers' uncalibrated data do
    checksum: str = ""  # of the file

    def terms(self) -> list[tuple[int, int, Array]]:
        """What was measured: the ring's port that received, the one that was driven, and S."""
        pairs = np.argwhere(self.measured).tolist()
        return [(self.ports[to], self.ports[source], self.s[:, to, source]) for to, source in pairs]

    def at(self, rows: Array) -> "Sweep":
        return replace(self, frequencies=self.frequencies[rows], s=self.s[rows])

    def thinned(self, most: int) -> "Sweep":
        count = len(self.frequencies)
        return self.at(np.linspace(0, count - 1, min(count, most)).round().astype(int))

    def renumbered(self, numbering: Sequence[int]) -> "Sweep":
        return replace(self, ports=tuple(numbering[port] for port in self.ports))


def read_sweeps(files: Files, z0: float, ports: int = 4) -> list[Sweep]:
    """`ports` is 3 if the board has its own load."""
    listed = _listed(files)
    if not 0 < len(listed) <= MOST_FILES:
        raise SpecError(
            f"{len(listed)} measurements were given. Give one s{ports}p, or three to {MOST_FILES} "
            "two-port files."
        )
    sweeps = [_sweep(path, pair, z0, ports) for pair, path in listed]
    if len(sweeps) > 1 and (whole := [one for one in sweeps if len(one.ports) == ports]):
        raise SpecError(
            f"{whole[0].name} holds all {_COUNTS[ports]} ports, so the other files are not needed. "
            "Give it alone, or only two-port files."
        )
    if beyond := [one for one in sweeps if max(one.ports) >= ports]:
        raise SpecError(
            f"{beyond[0].name} was taken at port 4, but this board has its load there. Measure the "
            "pairs 1-2, 1-3 and 2-3."
        )
    return sweeps


def _listed(files: Files) -> list[tuple[str | None, Path]]:
    given = (
        [files]
        if isinstance(files, str | os.PathLike) or not isinstance(files, Iterable)
        else files
    )
    pairs = given.items() if isinstance(given, Mapping) else ((None, file) for file in given)
    listed: list[tuple[str | None, Path]] = []
    for pair, file in pairs:
        if not isinstance(file, str | os.PathLike):
            raise SpecError(f"a {type(file).__name__} is not a measurement. Give the files' paths.")
        text = os.fspath(file)
        stated = re.fullmatch(r"(?is)([ps]?\d[-_p,]*\d)=(.+)", text)
        if pair is None and stated and not os.path.lexists(text):
            listed.append((stated[1], Path(os.path.expanduser(stated[2]))))  # noqa: PTH111
        else:
            listed.append((pair if pair is None else str(pair), Path(text)))
    return listed


def named_pair(name: str) -> tuple[int, int] | None:
    """The ring's ports at the analyser's ports 1 and 2, or None if the name is not clear."""
    for pattern, backwards in _NAMES:
        found = {(int(a) - 1, int(b) - 1) for a, b in re.findall(pattern, name.lower()) if a != b}
        if found:
            first, second = found.pop()
            return None if found else (second, first) if backwards else (first, second)
    return None


def _sweep(path: Path, pair: str | None, z0: float, whole: int) -> Sweep:
    network = read_touchstone(path)
    count = len(network.ohms)
    if count not in (2, whole):
        raise SpecError(f"{path} is a {count}-port file. Give one s{whole}p, or two-port files.")
    ports = tuple(range(count)) if count > 2 else named_pair((pair or path.stem).replace(",", "-"))
    if pair is not None and (count > 2 or not ports):
        remedy_text = f"Write 1-2, 1-3 or {'1-4' if whole == 4 else '2-3'}"
        if count > 2:
            remedy_text = f"It has {_COUNTS[count]} ports: give it alone"
        raise SpecError(f"{quoted(pair)} is not a pair of ports for {path}. {remedy_text}.")
    if not ports:
        raise SpecError(
            f"the name of {path} does not tell which two ports it was taken at. Name it like "
            f"P1P2.s2p, or give it as 1-2={path}."
        )
    raw = bool((network.ohms == 1).all())
    frequencies, s, measured, ohms, checksum = _without_copies(_referred(network, z0, path))
    return Sweep(str(path), ports, frequencies, s, measured, ohms, raw, checksum)


def _referred(network: Network, z0: float, path: Path) -> Network:
    """Renormalised to z0. That needs every term; otherwise the fit renormalises its model."""
    if not network.measured.all() or (network.ohms == z0).all():
        return network
    try:
        s = renormalised(network.s, network.ohms, z0)
    except np.linalg.LinAlgError:
        raise SpecError(f"{path} is not passive. Calibrate, and measure again.") from None
    return network._replace(s=s, ohms=np.full(len(network.ohms), z0))


def _without_copies(network: Network) -> Network:
    """Some programs fill in the reverse direction from the forward one."""
    s, measured = network.s, network.measured.copy()
    if len(measured) == 2:
        measured[1, 1] &= not np.allclose(s[:, 1, 1], s[:, 0, 0], 0, 1e-12)
        measured[0, 1] &= not np.allclose(s[:, 0, 1], s[:, 1, 0], 0, 1e-12)
    return network._replace(measured=measured)
