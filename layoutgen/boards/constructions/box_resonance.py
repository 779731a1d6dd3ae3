"""The resonances of a metal box around a microstrip board, or around a strip in air."""

import math
from collections.abc import Sequence

from layoutgen.artwork.pieces import Box
from layoutgen.boards.requirements import BoardRequirements
from layoutgen.findings import Fault, Finding
from layoutgen.media.stack import C0, Layer, Stack

_NEAR = 0.02  # the share by which the band is widened, as the frequencies are only estimates
ABOVE_BAND = 1.08  # a strip in air moves the resonance of the empty box by a few per cent
HINT = (
    "A longer or wider box has lower resonances, and margin and feed_length set the board's "
    "size. Microwave absorber under the lid damps them, but keep it away from the ring."
)


def first_above(base: Layer, lid: float, width: float, height: float, frequency: float) -> float:
    """The lowest TM_mn0 resonance at or above this frequency, in a box with the board as its floor.

    The electric field is upright, so the board and the air are two capacitors in series.
    """
    er = (base.thickness + lid) / (base.thickness / base.er + lid)
    speed = C0 / 2 / math.sqrt(er)
    least = frequency / speed

    def lowest_for(m: int) -> float:
        n = max(1, math.ceil(height * math.sqrt(max(0.0, least**2 - (m / width) ** 2))))
        return speed * math.hypot(m / width, n / height)

    return min(lowest_for(m) for m in range(1, math.ceil(least * width) + 1))


def lowest(stack: Stack, cavity: tuple[float, float, float]) -> float:
    """The lowest resonance of a milled box with these inner sizes, to three digits."""
    width, length, height = cavity
    air = stack.lid or height - stack.base.thickness
    return float(f"{first_above(stack.base, air, width, length, 1e-6):.3g}")


def near(
    base: Layer, lid: float, size: Sequence[float], band: tuple[float, float], share: float = _NEAR
) -> float | None:
    """A resonance in the band, or within this share of it, if there is one."""
    found = first_above(base, lid, size[0], size[1], band[0] * (1 - share))
    return found if found <= band[1] * (1 + share) else None


def findings(wanted: BoardRequirements, outline: Box) -> list[Finding]:
    """For a board under a lid, whose box is the user's own."""
    stack, band = wanted.stack, wanted.band or (wanted.f0, wanted.f0)
    found = stack.lid and near(stack.base, stack.lid, (outline.width, outline.height), band)
    if not found:
        return []
    text = (
        f"with lid_height = {stack.lid:g} mm, a metal box of the board's size, {outline.width:.1f} "
        f"x {outline.height:.1f} mm, resonates at about {found:.3g} GHz, which is "
        f"{'in or near the band' if wanted.band else 'near f0'}. The prediction includes the lid, "
        "but not the walls."
    )
    return [Finding(Fault.BOX_RESONANCE, text, hint=HINT)]
