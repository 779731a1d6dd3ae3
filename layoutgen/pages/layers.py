"""The board's layers: in cross-section, and each copper layer from the top."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from layoutgen.artwork.artwork import Artwork
from layoutgen.artwork.pcb import Face, Pcb
from layoutgen.media.stack import Layer, Stack
from layoutgen.pages.svg import drills, filled, path, view_box

_FOIL, _STRIP, _THINNEST, _THICKEST = 4, 8, 26, 56  # as drawn


class Slice(NamedTuple):
    fill: str  # "copper", "metal", "laminate", "bond" or "air"
    height: float
    text: str
    strip: bool = False  # it holds the strip, and `fill` lies beside that


def _in_air(stack: Stack) -> list[Slice]:
    air = Slice("air", _THICKEST, f"air, {stack.base.thickness:g} mm")
    strip = Slice("air", _STRIP, f"strip, {stack.copper:g} mm", strip=True)
    return [Slice("metal", _STRIP, "lid"), air, strip, air, Slice("metal", _STRIP, "floor")]


def cross_section(artwork: Artwork) -> list[Slice]:
    """The slices of the stack, from the top down. Thin layers are drawn thicker than they are."""
    if not artwork.stack.kind.printed:
        return _in_air(artwork.stack)
    stack, pcb = artwork.stack, artwork.pcbs[0]
    four_layers, thickest = (
        len(pcb.copper) == 4,
        max(one.thickness for one in (stack.base, *stack.above)),
    )

    def dielectric(name: str, layer: Layer, fill: str = "laminate") -> Slice:
        material = "" if fill == "air" else f", εr {layer.er:g}, tan δ {layer.loss_tangent:g}"
        height = max(_THINNEST, round(_THICKEST * min(1, layer.thickness / thickest)))
        return Slice(fill, height, f"{name}, {layer.thickness:.6g} mm{material}")

    def foil(number: int, name: str, thickness: float) -> str:
        size = f"{thickness * 1000:.4g} µm" if thickness else "thin and perfect"
        return f"layer {number}: {name}, {size}" if four_layers else f"{name}, {size}"

    def plane(number: int) -> Slice:
        thickness = pcb.copper[number - 1].thickness if four_layers else stack.copper
        return Slice("copper", _FOIL, foil(number, "ground", thickness))

    strip = Slice("air", _STRIP, foil(2 if stack.above else 1, "strip", stack.copper), strip=True)
    if stack.cover and stack.bond:
        above, bond = [plane(1), dielectric("cover", stack.cover)], stack.bond
        name, fill = ("air gap", "air") if bond.er == 1 else ("bond", "bond")
        if bond.thickness > stack.copper:
            above.append(dielectric(f"{name}, with the strip", bond, fill))
        elif bond.thickness:
            beside = "an air gap" if bond.er == 1 else f"εr {bond.er:g}"
            strip = strip._replace(text=f"{strip.text}, with {beside} beside it")
        strip = strip._replace(fill=fill)
    else:
        above = [Slice("air", _THINNEST, "open air")]
        if stack.lid:
            air = Slice("air", _THINNEST, f"air, up to {stack.lid:g} mm above the base")
            above = [Slice("copper", _FOIL, "metal lid"), air]
        if stack.mask:
            above.append(dielectric("solder mask", stack.mask, "bond"))
            strip = strip._replace(fill="bond")
        if four_layers:
            core, backing = pcb.dielectrics[1:]
            lower = [dielectric("core", core), plane(3), dielectric("backing", backing), plane(4)]
            return [*above, strip, dielectric("base", stack.base), plane(2), *lower]
    below = [dielectric("backing", pcb.dielectrics[2]), plane(4)] if four_layers else []
    return [*above, strip, dielectric("base", stack.base), plane(3), *below]


def copper_layers(artwork: Artwork) -> list[dict[str, Any]]:
    """The copper layers from the top down, with solder mask and legend on the outer ones."""
    view = view_box(artwork.outline.grown(artwork.outline.width / 100))
    return [layer | {"view": view} for pcb in artwork.pcbs[::-1] for layer in _layers(pcb)]


def _layers(pcb: Pcb) -> Iterator[dict[str, Any]]:
    count = len(pcb.copper)
    faces: dict[int, Face] = {1: pcb.top, count: pcb.bottom}
    for number, copper in enumerate(pcb.copper, 1):
        side = f"layer {number}" if count > 2 else ("top", "bottom")[number - 1]
        title = side if pcb.name == "board" else f"{pcb.name}, {side}"
        face = faces.get(number)
        yield {
            "title": f"{title}: no copper" if copper.bare else title,
            "outline": filled(pcb.outline),
            "signal": filled(copper.signal),
            "ground": filled(copper.ground),
            "mask": face and filled(pcb.outline - face.opening),
            "legend": face and path(face.legend),
            "drills": drills(pcb.holes),
        }
