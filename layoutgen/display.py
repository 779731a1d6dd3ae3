"""How figures are named and rounded for people, in the terminal, the warnings and the pages."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from layoutgen.constructions import CONSTRUCTIONS

GOOD_YIELD = 80.0  # per cent; a design under this gets a warning
_TOLERANCE_NAMES = {
    "er": "er",
    "thickness": "the board's thickness",
    "etch": "the etch",
    "launch": "the launches",
}
_IN_AIR = {"thickness": "the spacing and the centring", "etch": "the cutting"}
_ARM_NAMES = {"series": "series lines", "end": "end branches", "centre": "centre branch"}
LINE_NAMES = {"port": "feeds", **_ARM_NAMES, "step": "feed steps"}


class Figure(NamedTuple):
    """One of the four figures of a hybrid that have a limit."""

    name: str
    setting: str  # the setting that gives its limit
    key: str  # in a record
    unit: str
    is_minimum: bool  # whether the limit is the least that is allowed
    digits: int

    def margin(self, value: float, limit: float) -> float:
        """How far the value is inside its limit. It is negative if the limit is missed."""
        return value - limit if self.is_minimum else limit - value


FIGURES = (
    Figure("return loss", "min_return_loss", "return_loss_db", "dB", True, 1),
    Figure("isolation", "min_isolation", "isolation_db", "dB", True, 1),
    Figure("imbalance", "max_imbalance", "balance_db", "dB", False, 2),
    Figure("phase error", "max_phase_error", "phase_error_deg", "deg", False, 1),
)


def tolerance_name(name: str, construction: str) -> str:
    names = _TOLERANCE_NAMES | ({} if CONSTRUCTIONS[construction].printed else _IN_AIR)
    return names[name]


def percent(value: float) -> str:
    """A yield as a whole number, unless that would round it to 0 or to a good one.

    The tolerances are not known well enough to tell the best yields apart.
    """
    if value > 99:
        return "over 99"
    whole = round(value)
    if whole != value and (whole == 0 or value < GOOD_YIELD <= whole):
        return f"{value:.1f}"
    return str(whole)


def rating(value: float) -> str:
    """A power that a board takes, rounded down to two digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return watts(math.floor(value / step + 1e-9) * step)


def watts(value: float) -> str:
    """A power with three digits, and never in powers of ten."""
    if value < 0.01:
        return f"{1000 * value:.3g} mW" if value >= 1e-6 else "under 0.001 mW"
    return f"{float(f'{value:.3g}'):g} W"


def volts(value: float) -> str:
    return f"{float(f'{value:.3g}'):g} V"


def is_said_in_ghz(*ghz: float) -> bool:
    return max(ghz) >= 2 or (min(ghz) >= 1 and all(round(one, 1) == one for one in ghz))


def frequencies(*ghz: float, joint: str = " to ") -> str:
    """One frequency or a band as its users write it: 432 MHz, 1240 to 1300 MHz or 2.45 GHz."""
    factor, unit = (1, "GHz") if is_said_in_ghz(*ghz) else (1000, "MHz")
    return f"{joint.join(f'{factor * one:.7g}' for one in ghz)} {unit}"


def offer_figures(offer: Mapping[str, Any]) -> dict[str, str]:
    """What is compared between the boards that `choose` offers."""
    size, power = offer["board_mm"], offer.get("power")
    known = {"FR-4": "any house", "milled box": "a workshop"}
    sellers = (seller for word, seller in known.items() if word in offer["cost"])
    return {
        "size": f"{size['width']:.0f} x {size['height']:.0f} mm",
        "loss": f"{offer['at_connectors']['insertion_loss_db']:.2f} dB",
        "yield": f"{percent(offer['in_band']['yield_percent'])} %"
        + ", if er holds" * ("er_doubt" in offer),
        "power": rating(power["rating_w"]) if power else "not known",
        "cost": offer["cost"],
        "sold by": offer["board_house"] or next(sellers, "ask around"),
    }


def floor_db(error: float) -> int:
    """The deepest null, in dB, that this error in S lets the solver resolve."""
    return int(-20 * math.log10(error))


def shown_apart(value: float, limit: float) -> str:
    """The value with three digits, or more if it would look equal to the limit that it misses."""
    texts = (f"{value:.{digits}g}" for digits in range(3, 7))
    return next((text for text in texts if float(text) != limit), f"{value:g}")
