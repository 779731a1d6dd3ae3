"""What lies between a port of the ring and its connector, as far as the wave is concerned."""

from typing import NamedTuple

from layoutgen.boards.connectors.launch import Junction
from layoutgen.media.lines import Section


class LoadCircuit(NamedTuple):
    """What lies beyond port 4 of the ring, if that has no connector."""

    kind: str  # a chip size, or "flange"
    lead: Section  # up to the middle of the chips, or to the board's edge
    land: float = 0.0  # the width of the copper between the two chips


class FeedCircuit(NamedTuple):
    connector: str
    sections: tuple[Section, ...]  # the plain feed, then matched lines in place of the launch
    launch: tuple[Section | Junction, ...]  # the launch as it is drawn
    simulated: str | None  # the name of this launch's result in openEMS, if it has one
    tolerance: float | None  # of each launch's reflection, if the user gave it
    load: LoadCircuit | None = None

    @property
    def plain(self) -> Section:
        return self.sections[0]
