"""The spec of the next board: what the user first asked for, on the board as it was measured."""

import re
from collections.abc import Mapping
from typing import Any

from layoutgen.errors import SpecError
from layoutgen.model.departure import Departure
from layoutgen.spec import layers
from layoutgen.spec.kinds import MAX_NAME_BYTES
from layoutgen.spec.relations import LINE_REFERENCES, overridden
from layoutgen.spec.settings import PINS, SETTINGS, Spec, from_parsed, given, parsed, pins_ring

_FITTED = ("er", "loss_tangent")
_BOARD_CHOICES = ("construction", "stackup", "laminate")


def measured_board_settings(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the user's settings that describe the measured board, and not only the next."""
    for name in changes:
        if name in _FITTED:
            raise SpecError(f"{name} is found from the measurement. Leave it out.")
        if name in _BOARD_CHOICES:
            raise SpecError(
                f"{name} cannot change in a correction, which holds only for the board that was "
                "measured. Leave it out; a thickness that you measured can be given."
            )
    return {name: value for name, value in changes.items() if SETTINGS[name].group == "Stack-up"}


def unpinned(
    stated: Mapping[str, Any], changes: Mapping[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The settings without those that would draw the same ring again, and notes that say so."""
    kept, notes = dict(stated), []

    def drop(*names: str) -> None:
        for name in names:
            kept.pop(name, None)

    if pins_ring(kept):
        # A NAME.toml pins everything. Its m1 is a result too, if the ring came from a search.
        searched = bool(kept.keys() & {"band", "step_width", "max_size"} or kept.get("split"))
        searched |= not 0.75 < kept.get("m1", 1) < 1.25
        drop(*PINS)
        if "max_size" in kept:  # these filled the room that the old ring left
            drop("feed_length", "margin")
        if searched and kept.get("root") != "low-z":
            drop("m1")
        notes.append(
            "Every dimension of the measured build was pinned, which left nothing to correct, so "
            "all were solved again. To keep a dimension, give it as an option."
        )
    fixed = kept.get("reference", "tuned") != "tuned" or kept.keys() & set(LINE_REFERENCES)
    if fixed and not changes.keys() & {"reference", *LINE_REFERENCES}:
        notes.append(
            "The measured ring was drawn by one of the paper's rules, which is wrong on any board, "
            f"so the new one is tuned. reference = {kept.get('reference', 'inner')} keeps the rule."
        )
        drop("reference", *LINE_REFERENCES)
        if kept.keys() & {"band", "step_width"}:  # the search chooses the branches itself
            drop("root", "m3", "branch_ratio")
    if changes.keys() & {"f0", "band"}:
        drop("f_start", "f_stop")
    if "formats" in kept:  # only the report shows the measured curves
        kept |= parsed([("formats", [*kept["formats"], "report"])])
    return overridden(kept, changes), notes


def next_name(name: str) -> str:
    """ring, ring-corrected, ring-corrected-2, ..."""
    found = re.fullmatch(r"(.*)-corrected(?:-([0-9]{1,6}))?", name)
    stem, ending = (
        (found[1], f"-corrected-{int(found[2] or 1) + 1}") if found else (name, "-corrected")
    )
    return stem.encode()[: MAX_NAME_BYTES - len(ending)].decode(errors="ignore") + ending


def fitted_board(measured: Spec, departure: Departure) -> dict[str, float]:
    """The fitted values as settings. A layer that followed the base's values still does."""
    stack = departure.applied_to(layers.stack(measured))
    stated = {*given(measured), *layers.supplied(measured)}
    values = {"etch_bias": round(measured.etch_bias + departure.etch, 4) + 0.0}
    for prefix, layer in (("", stack.base), ("cover_", stack.cover), ("bond_", stack.bond)):
        for name, digits in zip(_FITTED, (4, 5), strict=True):
            if layer and (not prefix or prefix + name in stated):
                values[prefix + name] = round(getattr(layer, name), digits)
    return values


def next_spec(asked: Mapping[str, Any], board: Mapping[str, float], own_bias: bool) -> Spec:
    fitted = {name: value for name, value in board.items() if name != "etch_bias" or not own_bias}
    return from_parsed({**asked, **parsed(fitted.items())})
