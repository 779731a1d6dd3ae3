"""The table of constructions, and the checks that all their boards pass."""

from collections.abc import Callable
from dataclasses import replace

from layoutgen.artwork.rules import violations
from layoutgen.artwork.text import spelt_out
from layoutgen.boards import microstrip, multilayer, sandwich
from layoutgen.boards.board import Board
from layoutgen.boards.brief import Brief, brief
from layoutgen.ring.dimensions import Dimensions
from layoutgen.spec.settings import Spec

CONSTRUCTIONS: dict[str, Callable[[Brief, Dimensions], Board]] = {
    "sandwich": sandwich.board,
    "multilayer": multilayer.board,
    "microstrip": microstrip.board,
}


def board(spec: Spec, name: str, reference: str, dims: Dimensions, *, check: bool = True) -> Board:
    """The board round a ring. Its shapes are the same with and without `check`."""
    asked = brief(spec, name, reference, dims)
    if not check:
        asked = replace(asked, checked=False)
    made = CONSTRUCTIONS[asked.stack.construction](asked, dims)
    broken = _broken_rules(made) if asked.checked else []
    return replace(made, warnings=[*made.warnings, *broken, *_odd_characters(name)])


def _broken_rules(made: Board) -> list[str]:
    order, construction = made.artwork.order, made.artwork.stack.construction
    # A plain sandwich is its ring, whose rules were checked before it was drawn.
    if not order.house or (construction, made.connector) == ("sandwich", "none"):
        return []
    found = [one for pcb in made.artwork.pcbs for one in violations(pcb, order.house, order.edge)]
    if not found:
        return []
    house, first = order.house, found[0]
    if first.rule == "drill":
        way_out = f"Make screw_hole and dowel_hole at least {house.drill:g} mm."
    elif house.name:
        way_out = f"Make min_width and min_gap at least {house.track:g} mm."
    else:
        way_out = "Lower min_width and min_gap if the process allows, or set connector = none."
    return [f"the board breaks a rule of {house.name or 'the process'}: {first}. {way_out}"]


def _odd_characters(name: str) -> list[str]:
    if odd := spelt_out(name):
        codes = " ".join(f"[U+{ord(character):04X}]" for character in odd)
        return [f"the label's fonts lack some of name's characters; it shows them as {codes}."]
    return []
