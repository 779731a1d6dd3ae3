"""What lies between a port of the ring and its connector, as far as the wave is concerned."""

from typing import NamedTuple

from layoutgen.boards.connectors.launch import Element
from layoutgen.media.lines import Section


class LoadCircuit(NamedTuple):
    """What lies beyond port 4 of the ring, if that has no connector."""

    kind: str  # a chip size, or "flange"
    lead: Section  # up to the middle of the chips, or to the board's edge
    land: float = 0.0  # the width of the copper between the two chips


class FeedCircuit(NamedTuple):
    connector: str  # or the kind of load
    sections: tuple[Section, ...]  # the plain feed, then matched lines in place of the launch
    launch: tuple[Element, ...] = ()  # the launch as it is drawn
    simulated: str | None = None  # the name of this launch's result in openEMS, if it has one
    tolerance: float | None = None  # of each launch's reflection, if the user gave it
    load: LoadCircuit | None = None

    @property
    def plain(self) -> Section:
        return self.sections[0]

    @property
    def length(self) -> float:
        return sum(section.length for section in self.sections)


class Feeds(NamedTuple):
    """Those of a board. Ports 2 and 3 are always alike, or they would not be 90° apart."""

    first: FeedCircuit
    outputs: FeedCircuit
    fourth: FeedCircuit

    @property
    def ports(self) -> tuple[FeedCircuit, ...]:
        return self.first, self.outputs, self.outputs, self.fourth

    @property
    def load(self) -> LoadCircuit | None:
        return self.fourth.load

    @property
    def unloaded(self) -> "Feeds":
        """With a feed like that of port 1 in place of a load."""
        return self._replace(fourth=self.first) if self.load else self

    @property
    def alike(self) -> bool:
        """Whether the ports keep the ring's symmetry, apart from any load."""
        return self.first == self.outputs == self.unloaded.fourth

    @property
    def launched(self) -> dict[str, FeedCircuit]:
        """A feed for each kind of connector, by the setting that names it."""
        own = self.first.connector != self.outputs.connector
        found = {"connector": self.outputs} | ({"port1_connector": self.first} if own else {})
        return {setting: feed for setting, feed in found.items() if feed.launch}
