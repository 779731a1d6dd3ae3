"""Words that several formats share. They are ASCII, which every format can carry."""

from layoutgen.artwork.artwork import Artwork
from layoutgen.media.metals import conductor
from layoutgen.media.stack import Layer, Stack


def stack_up(artwork: Artwork) -> str:
    """The layers in one sentence, from the bottom plane upwards."""
    stack, order = artwork.stack, artwork.order
    base = dielectric(stack.base, order.material)
    copper = conductor(stack.copper, stack.metal, stack.conductivity)
    if not stack.kind.printed:
        return f"sheet of {copper}, to hang midway between planes {stack.spacing:g} mm apart"
    if not stack.above:
        mask = ", under solder mask" if stack.mask else ""
        lid = f", with a metal lid {stack.lid:g} mm above the board" if stack.lid else ""
        return f"microstrip on {base}, {copper}{mask}{lid}"
    bond, planes = _bond(stack), f"planes {stack.spacing:.6g} mm apart"
    if stack.cover == stack.base and stack.kind.clamped:
        parts = [f"2 x {base}", copper, bond, planes]
    else:
        cover = f"cover {dielectric(stack.cover)}" if stack.cover else ""
        parts = [f"base {base}", copper, bond, cover, planes]
    named = f"{order.stackup}: " if order.stackup else ""
    return named + ", ".join(filter(None, parts))


def dielectric(layer: Layer, material: str = "") -> str:
    figures = f"(er {layer.er:g}, loss tangent {layer.loss_tangent:g})"
    return " ".join(filter(None, [f"{layer.thickness:.6g} mm", material, figures]))


def _bond(stack: Stack) -> str:
    """The bond layer in words.

    It is empty if the cover's dielectric only fills the room beside the strip.
    """
    bond, cover = stack.bond, stack.cover
    if not bond or not bond.thickness:
        return ""
    if cover and bond.er == cover.er and bond.thickness <= stack.copper:
        return ""
    if bond.er == 1:
        return f"{bond.thickness * 1000:.6g} um air gap"
    return f"bond {dielectric(bond)}"
