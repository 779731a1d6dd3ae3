"""How settings bear on each other: what overrides, follows from and contradicts what."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from layoutgen.errors import SpecError
from layoutgen.media.laminates import LAMINATES

if TYPE_CHECKING:
    from layoutgen.spec.settings import Spec

LINE_REFERENCES = ("end_reference", "centre_reference", "series_reference")
_REPLACES = {
    "ground_spacing": ("board_thickness",),
    "board_thickness": ("ground_spacing",),
    "branch_ratio": ("m3",),
    "m3": ("branch_ratio",),
    "laminate": ("er", "loss_tangent"),
    "er": ("laminate",),
}


def overridden(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes`. A change also replaces the other way to say the same thing."""
    dropped = {other for name in changes for other in _REPLACES.get(name, ())}
    if changes.get("reference") == "tuned":
        dropped.update(LINE_REFERENCES)
    kept = {name: value for name, value in base.items() if name not in dropped}
    if "laminate" in base and "laminate" in dropped and "laminate" not in changes:
        kept.setdefault("loss_tangent", LAMINATES[base["laminate"]].loss_tangent)
    return kept | dict(changes)


def derived(spec: "Spec", given: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults that follow from other settings."""
    values: dict[str, Any] = {
        "f_start": round(0.6 * spec.f0, 12),
        "f_stop": round(1.4 * spec.f0, 12),
    }
    if spec.laminate:
        values["er"], values["loss_tangent"] = LAMINATES[spec.laminate][:2]
    if spec.board_thickness:
        values["ground_spacing"] = round(2 * spec.board_thickness + spec.copper, 9)
    if spec.m3 is None:
        values["branch_ratio"] = 1.0
    if any(name in given for name in LINE_REFERENCES):
        values["reference"] = "inner"
    return {name: value for name, value in values.items() if name not in given}


def check(spec: "Spec", given: Mapping[str, Any]) -> None:
    """Refuse settings that contradict each other."""
    if "m3" in given and "branch_ratio" in given:
        raise SpecError("m3 and branch_ratio say the same thing in two ways. Give only one.")
    if spec.laminate:
        laminate = LAMINATES[spec.laminate]
        if spec.er != laminate.er:
            raise SpecError(
                f"er = {spec.er:g} contradicts laminate = {spec.laminate}, which has er = "
                f"{laminate.er:g}. Give only one of the two."
            )
        if "ground_spacing" not in given and "board_thickness" not in given:
            stock = f" (stock: {', '.join(map(str, laminate.stock))} mm)" if laminate.stock else ""
            raise SpecError(
                f"laminate = {spec.laminate} needs a thickness. Give board_thickness{stock} "
                "or ground_spacing."
            )
    if spec.board_thickness:
        spacing = 2 * spec.board_thickness + spec.copper
        if abs(spacing - spec.ground_spacing) > 1e-6:
            raise SpecError(
                f"ground_spacing = {spec.ground_spacing:g} mm contradicts board_thickness = "
                f"{spec.board_thickness:g} mm, which makes it {spacing:g} mm. Give only one."
            )
    if spec.copper > spec.ground_spacing / 2 or 0 < spec.copper < 1e-5:
        raise SpecError(
            f"copper = {spec.copper:g} mm must be 0, or between 0.01 um and half the ground "
            f"spacing of {spec.ground_spacing:g} mm. A bare length is in mm: write 35um or 1oz."
        )
    if spec.reference == "tuned" and (lines := [n for n in LINE_REFERENCES if n in given]):
        raise SpecError(
            f"{lines[0]} contradicts reference = tuned, which finds the lengths itself. "
            "Leave it out, or use reference = inner, centre or outer."
        )
    if spec.f_start >= spec.f_stop:
        raise SpecError(
            f"f_start = {spec.f_start:g} GHz is not below f_stop = {spec.f_stop:g} GHz. "
            "Change one of them; they default to 0.6 and 1.4 times f0."
        )
