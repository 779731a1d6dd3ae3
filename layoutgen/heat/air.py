"""What still air takes from each face of a board, in W/m²/K."""

from layoutgen.spec.layers import kind_of
from layoutgen.spec.settings import Spec

# Convection takes about as much as radiation does from laminate or solder mask. Bright metal
# hardly radiates.
BRIGHT, COVERED = 7.0, 12.0


def from_faces(spec: Spec) -> tuple[float, float]:
    """From the back and from the front.

    The back of a microstrip counts as bright unless the board is surely ordered, and so has a mask.
    """
    if kind_of(spec).clamped or spec.enclosure:
        return BRIGHT, BRIGHT
    ordered = spec.stackup or spec.solder_mask or spec.finish != "bare"
    masked = kind_of(spec).buried or (ordered and spec.load != "flange")
    return COVERED if masked else BRIGHT, 0.0 if spec.lid_height else COVERED


def in_words(spec: Spec) -> str:
    if spec.enclosure:
        return f"still, open air that takes {BRIGHT:g} W/m2/K from the box's lid and walls"
    back, front = from_faces(spec)
    face = "bright" if back == BRIGHT else "covered"
    if back == front:
        return f"still, open air that takes {back:g} W/m2/K from each {face} face"
    other = f" and {front:g} from the front" if front else " only"
    return f"still, open air that takes {back:g} W/m2/K from the {face} back{other}"
