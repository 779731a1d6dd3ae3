"""What a check reports. Only `advice.wording` turns findings into warnings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any

Change = Mapping[str, Any]  # of settings; None leaves a setting out
Family = Iterable[Change]  # ever larger changes of one kind, of which one is offered


class Fault(IntEnum):
    """The most serious comes first."""

    DOUBTFUL_FIT = auto()
    FAULTY_READINGS = auto()
    NOT_CONFIRMED = auto()
    TOO_HOT = auto()
    RISE_TOO_HIGH = auto()
    LIMITS_MISSED = auto()
    TARGETS_MISSED = auto()
    NOT_SOLVED = auto()
    UNSUITABLE_CONNECTOR = auto()
    POOR_LAUNCH = auto()
    WEAK_LOAD = auto()
    WEAK_CONNECTOR = auto()
    HIGH_VOLTAGE = auto()
    DETUNED_BY_HEAT = auto()
    HIGHER_MODES = auto()
    RADIATION = auto()
    LEAKAGE = auto()
    FEED_COUPLING = auto()
    FEED_IMPEDANCE = auto()
    THICK_COPPER = auto()
    LOW_YIELD = auto()
    OTHER_CONNECTOR = auto()
    NO_ROOM_FOR_HOLES = auto()
    NO_ROOM_FOR_DOWELS = auto()
    UNGROUNDED_COVER = auto()
    SCREWS_TOO_FAR_APART = auto()
    GAP_BESIDE_FEEDS = auto()
    PLATE_RESONANCE = auto()
    BOX_RESONANCE = auto()
    SAG = auto()
    NOT_SOLD = auto()
    PLATING = auto()
    BROKEN_RULE = auto()
    COARSE_GRID = auto()
    NO_ROOM_FOR_PHASES = auto()
    MISSING_CHARACTERS = auto()
    LARGE_MASK = auto()
    LARGE_FILM = auto()


@dataclass(frozen=True)
class Finding:
    fault: Fault
    text: str  # whole sentences: what is wrong, and why
    known_remedies: Sequence[Change] = ()  # those that need no trial
    known_yield: float | None = None  # the lowest yield that the known remedies give
    candidates: Callable[[], Iterable[Family]] | None = None  # changes to try, the likeliest first
    thinner_board: bool = False  # whether a thinner board may fix it too
    hint: str = ""  # whole sentences: a remedy that is not just a change of settings

    @property
    def needs_trials(self) -> bool:
        return bool(self.candidates or self.thinner_board)
