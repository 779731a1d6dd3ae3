"""The pin of a wall connector, and the bore that keeps it at 50 ohms on its way to the cavity."""

import math

from layoutgen.artwork.enclosure import RIM, WALL, Feedthrough
from layoutgen.connectors import WallFlange

_BORE_STEP = RIM - 1.5  # the wide part of a bore ends before it could reach the lid's recess
_OFFSET = 0.17  # from the static field of such steps


def feedthrough(flange: WallFlange, most_pin: float, beyond_wall: float) -> Feedthrough:
    """The pin steps down to `most_pin` as far as it can, and reaches this far into the cavity.

    A step is a capacitance. So the pin steps first, which leaves a short, inductive stretch.
    """
    ratio, reach = flange.bore_over_pin, round(WALL + beyond_wall, 2)
    bore = round(ratio * flange.pin, 2)
    inner_bore = max(math.floor(10 * ratio * most_pin + 1e-6) / 10, bore * flange.thinnest_pin)
    if inner_bore >= bore or most_pin >= flange.pin:
        return Feedthrough(flange, bore, flange.pin, bore, 0.0, 0.0, reach)
    offset = _OFFSET * bore * math.sqrt(1 - inner_bore / bore)
    pin_step = round(max(_BORE_STEP - offset, 1.0), 2)
    return Feedthrough(
        flange,
        bore,
        round(inner_bore / ratio, 2),
        round(inner_bore, 2),
        pin_step,
        _BORE_STEP,
        reach,
    )
