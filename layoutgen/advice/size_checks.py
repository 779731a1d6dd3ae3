"""What `max_size` costs a ring, and what would help. Rings of ideal lines answer that quickly."""

from collections.abc import Iterator

from layoutgen.advice import changes
from layoutgen.advice.remedies import Remedy
from layoutgen.errors import SpecError
from layoutgen.findings import Change, Family
from layoutgen.media.laminates import LAMINATES
from layoutgen.shape.dimensions import pins
from layoutgen.sizing.fitting import DoesNotFit
from layoutgen.sizing.least_size import Squeeze, roomier, sized
from layoutgen.sizing.solution import Solution
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec

_HIGH_ER = {"laminate": "RO3010", "board_thickness": "0.635mm"}


def _works(spec: Spec, change: Change) -> bool:
    try:
        return Squeeze(changes.changed(spec, change)).meets()
    except SpecError:
        return False


def _smaller_rings(spec: Spec) -> Iterator[tuple[str, Family]]:
    """The words for each way to a smaller ring, and its changes."""
    if spec.sections == 2:
        yield "one section", [{"sections": 1}]
    if not spec.stackup:
        now = layers.stack(spec).base.thickness
        sizes = LAMINATES[spec.laminate].thicknesses if spec.laminate else (round(now / 2, 2),)
        thinner = sorted((size for size in sizes if size < 0.7 * now), reverse=True)[:2]
        yield "a thinner board", [{"board_thickness": f"{size:g}mm"} for size in thinner]
    if spec.er < 9:
        yield "a higher er", [] if spec.stackup else [_HIGH_ER]


def for_refusal(spec: Spec, error: DoesNotFit) -> tuple[list[Remedy], str]:
    """The remedies, of which the first is a size, and sentences on what else would help."""
    if error.needed:
        (unpinned,) = changes.unpinned(spec)
        (placed,) = changes.without(spec, "feed_length", "margin")
        (paper,) = changes.without(spec, "reference", "root", "m3", "branch_ratio")
        freed = {**unpinned, **placed, **paper}
        return [Remedy(sized(error.needed)), *[Remedy(freed)] * _works(spec, freed)], ""
    least = Squeeze(spec).smallest()
    found, others = [sized(least)], []
    for words, family in () if pins(spec) else _smaller_rings(spec):
        if change := next((one for one in family if _works(spec, one)), None):
            found.append(change)
        else:
            others.append(words)
    listed = " or ".join(filter(None, (", ".join(others[:-1]), *others[-1:])))
    which = "the least size" if least[0] == least[1] else "the narrowest board of your length"
    hint = (
        f"{found[0]['max_size']} is about {which}, and a larger one can have a much higher yield."
    )
    if others:
        hint += (
            f" With {listed} the ring is smaller too, but it is still unlikely to meet its limits "
            "in your size."
        )
    return [Remedy(change) for change in found], hint


def cost(solution: Solution) -> str:
    """A sentence on what `max_size` has to do with a ring's shortfall."""
    if not (free := solution.unlimited):
        return ""
    size = "{:.0f} x {:.0f} mm".format(*free.size)
    if free.use > 1:
        return f"max_size is not the only cause: a board of {size} would not do either."
    return (
        f"The ring had to be made smaller to fit max_size = {solution.spec.max_size}, which costs "
        f"bandwidth. Without that limit, the board would be about {size}."
    )


def larger_sizes(solution: Solution) -> list[Family]:
    """A ring that is folded takes long to design, so only one size is tried."""
    spec, free = solution.spec, solution.unlimited
    if not free or free.use > 1:
        return []
    unlimited = changes.without(spec, "max_size")
    if solution.in_band and not solution.in_band.met:
        return [[sized(Squeeze(spec).smallest(at_least=1.05))], unlimited]
    roomy = roomier(spec)
    return [[sized(roomy), *unlimited] if roomy else unlimited]
