"""What `max_size` costs a ring, and what would help."""

from collections.abc import Iterator
from itertools import islice

from layoutgen.advice import changes
from layoutgen.advice.remedies import Fix, Trials
from layoutgen.display import GOOD_YIELD
from layoutgen.findings import Change, Family
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.stackups import TWO_LAYER_STACKUPS
from layoutgen.shape.dimensions import pins
from layoutgen.sizing.sizes import roomy, sized, unfolded
from layoutgen.sizing.solution import Unlimited
from layoutgen.sizing.solve import DoesNotFit
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec

_HIGH_ER = {"laminate": "RO3010", "board_thickness": "0.635mm"}
_LOADS = (
    "flange",
    "2512",
    "1206",
    "0805",
)  # ever smaller; below these, the connectors set the size


def larger_sizes(spec: Spec) -> Iterator[Change]:
    if sides := roomy(spec):
        yield sized(sides)
    yield sized(unfolded(spec))
    yield from changes.without(spec, "max_size")


def _smaller_boards(spec: Spec) -> Iterator[Family]:
    if spec.load in _LOADS:
        yield [{"load": name} for name in (*_LOADS[_LOADS.index(spec.load) + 1 :], "connector")]
    if pins(spec):
        return
    if spec.sections == 2:
        yield [{"sections": 1}]
    if not layers.kind_of(spec).printed:
        yield changes.boards(spec, thicker=False)
    elif spec.stackup in TWO_LAYER_STACKUPS:
        yield islice(changes.boards(spec, thicker=False), 2)
        yield [{**_HIGH_ER, "construction": spec.construction, "copper": "1oz"}] * (
            not spec.board_house
        )
    elif not spec.stackup:
        now = layers.stack(spec).base.thickness
        sizes = LAMINATES[spec.laminate].thicknesses if spec.laminate else (round(now / 2, 2),)
        thinner = sorted((size for size in sizes if size < 0.7 * now), reverse=True)[:2]
        yield [{"board_thickness": f"{size:g}mm"} for size in thinner]
        yield [_HIGH_ER] * (spec.er < 9)


def for_refusal(spec: Spec, error: DoesNotFit, trials: Trials) -> tuple[list[Fix], str]:
    """The fixes, sizes first, and a sentence on the load if that is to blame."""

    def designed(family: Family) -> Iterator[Fix]:
        return (found.fix(one) for one in family if one and (found := trials.outcome(one)))

    def working(family: Family) -> list[Fix]:
        fixes = designed(islice(trials.promising(family, lambda one: max(one.use, one.heat)), 2))
        return list(islice((one for one in fixes if not (one.misses_limits or one.too_hot)), 1))

    if error.needed:
        fixed = (*pins(spec), "feed_length", "margin", "reference", "root", "m3", "branch_ratio")
        return [*designed([sized(error.needed)]), *working(changes.without(spec, *fixed))], ""
    sizes: list[Fix] = []
    for fix in designed(larger_sizes(spec)):
        sizes = [*(one for one in sizes if not one.misses_limits), fix]
        if not fix.is_under(GOOD_YIELD) or len(sizes) == 2 or fix.change == sized(unfolded(spec)):
            break
    others = list(islice((fix for one in _smaller_boards(spec) for fix in working(one)), 2))
    blamed = any("load" in one.change for one in others)
    fixes = sorted([*sizes, *others], key=lambda one: one.misses_limits)
    return fixes, f"It is load = {spec.load} that takes the room." * blamed


def cost(spec: Spec, free: Unlimited) -> str:
    """A sentence on what `max_size` has to do with a ring's shortfall."""
    size, whole = "{:.0f} x {:.0f} mm".format(*free.size), layers.kind_of(spec).whole
    if free.use > 1:
        return f"max_size is not the only cause: a {whole} of {size} would not do either."
    return (
        f"The ring had to be made smaller to fit max_size = {spec.max_size}, which costs "
        f"bandwidth. Without that limit, the {whole} would be about {size}."
    )
