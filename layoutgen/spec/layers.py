"""The board that a spec describes: its layers, their defaults, and what cannot be stacked."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from layoutgen.constructions import CONSTRUCTIONS, Construction
from layoutgen.errors import SpecError
from layoutgen.media import sheet_metal
from layoutgen.media.laminates import LAMINATES, Laminate
from layoutgen.media.metals import METALS
from layoutgen.media.stack import AIR_W_PER_M_K, SOLDER_MASK, Layer, Stack
from layoutgen.media.stackups import ALL_STACKUPS, TWO_LAYER_STACKUPS
from layoutgen.spec.ranges import share

if TYPE_CHECKING:
    from layoutgen.spec.settings import Spec

_BASE = ("board_thickness", "er", "loss_tangent")
_COVER = ("cover_thickness", "cover_er", "cover_loss_tangent")
_BOND = ("bond_thickness", "bond_er", "bond_loss_tangent")
ABOVE = _COVER + _BOND  # the settings of the layers above the strip
OVERLAY = ("solder_mask", "lid_height")  # what only a microstrip can have
TOLERANCES = {"er_tolerance": "2%", "thickness_tolerance": "5%", "etch_tolerance": 0.02}


def kind_of(spec: "Spec") -> Construction:
    return CONSTRUCTIONS[spec.construction]


def highest(spec: "Spec") -> float:
    """The highest frequency at which the ring must work."""
    return spec.band[1] if spec.band else spec.f0


def stack(spec: "Spec") -> Stack:
    base = Layer(_base_thickness(spec), spec.er, spec.loss_tangent)
    bare = Stack(
        spec.construction,
        base,
        spec.copper,
        roughness=spec.roughness,
        metal=spec.metal,
        conductivity=spec.conductivity,
        finish=spec.finish,
    )
    if kind_of(spec).open:
        return replace(bare, mask=SOLDER_MASK if spec.solder_mask else None, lid=spec.lid_height)
    bond, cover = (Layer(*(getattr(spec, name) for name in names)) for names in (_BOND, _COVER))
    if kind_of(spec).printed:
        return replace(bare, bond=bond, cover=cover)
    span = sheet_metal.longest_span(spec.metal, spec.copper, spec.ground_spacing)
    spacer = sheet_metal.spacer_diameter(spec.ground_spacing) if spec.spacers == "auto" else 0.0
    return replace(bare, bond=bond, cover=cover, spacer=spacer, span=span)


def toleranced_thickness(spec: "Spec") -> float:
    """What `thickness_tolerance` is of: one board, or all the air between the planes of a box."""
    return _base_thickness(spec) * (1 if kind_of(spec).printed else 2)


def _base_thickness(spec: "Spec") -> float:
    above = (spec.bond_thickness or 0.0) + (spec.cover_thickness or 0.0)
    return spec.board_thickness or round(spec.ground_spacing - above, 12)


def laminate_name(spec: "Spec") -> str | None:
    """The one that was given, or that of the stack-up."""
    return ALL_STACKUPS[spec.stackup].laminate if spec.stackup else spec.laminate


def material(spec: "Spec") -> Laminate | None:
    return LAMINATES.get(laminate_name(spec) or "")


def conductivity(spec: "Spec") -> float | None:
    """The thermal conductivity of the dielectrics, in W/m/K."""
    if not kind_of(spec).printed:
        return AIR_W_PER_M_K
    laminate = material(spec)
    return spec.thermal_conductivity or (laminate.conductivity if laminate else None)


def unknown_for_heat(spec: "Spec") -> list[str]:
    """What must still be given before the board's heat can be found."""
    if not kind_of(spec).printed:
        return []
    known = {
        "thermal_conductivity": conductivity(spec),
        "a loss_tangent above 0": spec.loss_tangent or spec.laminate or spec.stackup,
        "a copper above 0": spec.copper,
    }
    return [name for name, value in known.items() if not value]


def keeps_quoted_er(spec: "Spec") -> bool:
    """A sandwich with a fixed reference follows the paper's rules, which know only one εr."""
    return not spec.stackup and kind_of(spec).clamped and spec.reference != "tuned"


def supplied(spec: "Spec") -> dict[str, Any]:
    """The settings that the stack-up or the laminate supplies. A stated setting overrides them."""
    if spec.stackup:
        stock = ALL_STACKUPS[spec.stackup]
        top, *lower = stock.dielectrics(spec.f0)
        buried = bool(lower) and not kind_of(spec).open
        stated = spec._given
        construction = stated.get("construction", "multilayer" if buried else "microstrip")
        found = {
            "construction": construction,
            **dict(zip(_BASE, lower[0] if buried else top, strict=True)),
            **(dict(zip(_COVER, top, strict=True)) if buried else {}),
            "copper": stock.copper if buried else stock.outer_copper,
            "min_width": stock.board_house.track,
            "min_gap": stock.board_house.track,
            "er_tolerance": stock.er_tolerance,
            "thickness_tolerance": f"{100 * stock.thickness_tolerance:g}%",
            "etch_tolerance": stock.etch_tolerance,
            "finish": stock.finish_for(construction),
            "roughness": LAMINATES[stock.laminate].roughness[1],
        }
        if not lower and construction == "sandwich" and "ground_spacing" in stated:
            del found["board_thickness"]
        return {name: value for name, value in found.items() if value}
    if not spec.laminate:
        return {}
    laminate = LAMINATES[spec.laminate]
    thin_foil, thick_foil = laminate.roughness
    board = spec.board_thickness or spec.ground_spacing / 2
    values = {
        "er": laminate.er if keeps_quoted_er(spec) else laminate.er_at(spec.f0),
        "loss_tangent": laminate.loss_tangent,
        "roughness": thick_foil if spec.copper > 0.026 else thin_foil,
        "er_tolerance": laminate.er_tolerance,
        "thickness_tolerance": laminate.thickness_tolerance(board),
    }
    return {name: value for name, value in values.items() if value}


def fill(spec: "Spec", given: Mapping[str, Any]) -> None:
    """Give the spec the values that follow from the stated ones, and refuse what cannot be."""
    values = vars(spec)
    values.update({name: one for name, one in supplied(spec).items() if name not in given})
    _check_choice(spec, given)
    if kind_of(spec).open:
        values.setdefault("board_thickness", 4.0)  # one of the paper's two boards
        spacing = spec.board_thickness
    else:
        bond = values.setdefault("bond_thickness", spec.copper)
        rest = spec.ground_spacing - bond
        cover = values.setdefault("cover_thickness", spec.board_thickness or round(rest / 2, 12))
        values.setdefault("cover_er", spec.er)
        values.setdefault("cover_loss_tangent", spec.loss_tangent)
        values.setdefault("bond_er", 1.0 if kind_of(spec).clamped else spec.cover_er)
        values.setdefault(
            "bond_loss_tangent", 0.0 if spec.bond_er == 1 else spec.cover_loss_tangent
        )
        spacing = spec.board_thickness and round(spec.board_thickness + bond + cover, 9)
    if spacing and abs(values.setdefault("ground_spacing", spacing) - spacing) > 1e-6:
        raise SpecError(
            f"ground_spacing = {spec.ground_spacing:g} mm contradicts board_thickness = "
            f"{spec.board_thickness:g} mm and the layers on it, which make it {spacing:g} mm. "
            "Leave ground_spacing out.",
            setting="ground_spacing",
        )
    _check_layers(spec)
    _check_overlay(spec)
    values.setdefault("conductivity", METALS[spec.metal])
    values.setdefault("finish", "bare")
    _check_metal(spec)
    wholes = spec.er, toleranced_thickness(spec), spec.min_width
    for (name, usual), whole in zip(TOLERANCES.items(), wholes, strict=True):
        value = values.get(name, usual)
        values[name] = value if (part := share(value)) is None else round(part * whole, 9)
        if name != "etch_tolerance" and values[name] > whole / 2 + 1e-9:
            raise SpecError(
                f"{name} = {values[name]:g} is over half of the board's {whole:g}. Lower it, or "
                "write it as a share, like 5%.",
                setting=name,
            )


def _check_choice(spec: "Spec", given: Mapping[str, Any]) -> None:
    if spec.stackup and spec.laminate:
        raise SpecError(
            f"stackup = {spec.stackup} has its own materials, which laminate = {spec.laminate} "
            "contradicts. Give only one of the two.",
            setting="stackup",
        )
    two_layers = spec.stackup in TWO_LAYER_STACKUPS
    if spec.stackup and spec.construction == ("multilayer" if two_layers else "sandwich"):
        kind = "two-layer board" if two_layers else "multilayer"
        raise SpecError(
            f"stackup = {spec.stackup} is a {kind}, which construction = {spec.construction} "
            "contradicts. Give only one of the two.",
            setting="stackup",
        )
    if kind_of(spec).open:
        if above := [name for name in ABOVE if name in given]:
            other = "" if spec.stackup else ", or use construction = sandwich"
            raise SpecError(
                f"construction = microstrip is open to the air, so it has no {above[0]}. Leave "
                f"out {', '.join(above)}{other}.",
                setting="construction",
            )
        if "ground_spacing" in given and "board_thickness" not in given:
            raise SpecError(
                "construction = microstrip has only one plane, so it has no ground_spacing. Give "
                "board_thickness in its place.",
                setting="construction",
            )
    if spec.laminate and "ground_spacing" not in given and "board_thickness" not in given:
        sizes = ", ".join(map(str, LAMINATES[spec.laminate].stock))
        raise SpecError(
            f"laminate = {spec.laminate} needs a thickness. Give board_thickness"
            + (f" (stock: {sizes} mm)." if sizes else "."),
            setting="laminate",
        )


def _check_overlay(spec: "Spec") -> None:
    stated = [name for name in OVERLAY if getattr(spec, name)]
    if stated and not kind_of(spec).open:
        raise SpecError(
            f"{stated[0]} is only for a microstrip, and the ring of a {spec.construction} already "
            f"lies between two ground planes. Leave out {' and '.join(stated)}, or use "
            "construction = microstrip.",
            setting=stated[0],
        )
    # The solver's mesh and the formulas for dispersion take the ground as the nearer plane.
    if spec.lid_height and spec.lid_height < (least := _base_thickness(spec)):
        raise SpecError(
            f"lid_height = {spec.lid_height:g} mm puts the lid nearer to the ring than its ground "
            f"is, which the solver does not cover. Make it at least {least:g} mm.",
            setting="lid_height",
        )


def _check_metal(spec: "Spec") -> None:
    if spec.stackup and spec.metal != "copper":
        raise SpecError(
            f"metal = {spec.metal} contradicts stackup = {spec.stackup}, whose layers are of "
            "copper. The setting is for the whole conductor, and not for a finish. "
            "Leave out metal.",
            setting="metal",
        )
    if not spec.copper and spec.conductivity != METALS["copper"]:
        name = "conductivity" if spec.metal == "copper" else "metal"
        raise SpecError(
            f"{name} has no effect with copper = 0, which is a perfect conductor. Give the metal's "
            "thickness as copper, such as copper = 5um.",
            setting=name,
        )


def _check_layers(spec: "Spec") -> None:
    if spec.copper > spec.ground_spacing / 2 or 0 < spec.copper < 1e-5:
        raise SpecError(
            f"copper = {spec.copper:g} mm must be 0, or between 0.01 um and half the ground "
            f"spacing of {spec.ground_spacing:g} mm. A bare length is in mm: write 35um or 1oz.",
            setting="copper",
        )
    if spec.bond_thickness is not None and spec.bond_thickness < spec.copper:
        raise SpecError(
            f"bond_thickness = {spec.bond_thickness:g} mm is thinner than the copper that it "
            f"holds. Make it at least {spec.copper:g} mm, or leave it out.",
            setting="bond_thickness",
        )
    if _base_thickness(spec) < 0.002:
        raise SpecError(
            f"ground_spacing = {spec.ground_spacing:g} mm leaves no room for the base under "
            "bond_thickness and cover_thickness. Give board_thickness in its place.",
            setting="ground_spacing",
        )
