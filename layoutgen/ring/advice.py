"""Warnings: what would spoil the board, each with a way out that has been tried."""

import math
from collections.abc import Callable, Iterator

from layoutgen.media.lines import line
from layoutgen.media.modes import coupling, imbalance
from layoutgen.ring import shortfall, start, ways
from layoutgen.ring.quarter import obstacle
from layoutgen.ring.references import width_rule
from layoutgen.ring.solution import Progress, Solution, solve
from layoutgen.spec import layers
from layoutgen.spec.settings import Spec, given

_UNLIKE = 0.1  # in εr; a ring then leaks about 1 % of its power
_THIN = 30  # microstrip boards to the wave


def warnings(solution: Solution, progress: Progress) -> tuple[str, ...]:
    checks = _unsolved, _higher_modes, _radiation, _leak, _feeds, _foil
    found = [text for check in checks for text in check(solution)]
    return (*found, *shortfall.warnings(solution, progress))


def _remedy(solution: Solution, works: Callable[[Solution], object], *first: ways.Family) -> str:
    """A sentence of the changes after which `works` holds. The last resort is thinner boards."""

    def helps(spec: Spec) -> object:
        ring = start.start(spec)
        if isinstance(ring, start.Search):
            return works(solve(spec, checked=False))
        return works(
            Solution(spec, layers.stack(spec), ring.circuit, ring.dimensions, ring.untuned)
        )

    families = *first, ways.boards(solution.spec, thicker=False)
    way = ways.ways_out(solution.spec, helps, families, most=1 if solution.searched else 2)
    return f"To mend it, {way}." if way else "No nearby board mends it."


def _unsolved(solution: Solution) -> Iterator[str]:
    spec = solution.spec

    def cause(one: Solution) -> str | None:
        return one.untuned or obstacle(one.dimensions, one.stack, start.highest(one.spec))

    said = ["the ring is not tuned, and uses reference = inner"] * bool(solution.untuned)
    if solution.prediction and solution.prediction.model == "ideal circuit":
        said.append("the prediction is the ideal circuit's, not this copper's")
    if said:
        shapes = ways.without(spec, "m3", "branch_ratio", "centre_height")
        others = ways.unpinned(spec), ways.without(spec, "copper")
        way = _remedy(solution, lambda one: not cause(one), shapes, *others)
        yield f"{'; '.join(said)}: {cause(solution)}. {way}"


def _higher_modes(solution: Solution) -> Iterator[str]:
    def needed(spec: Spec) -> float:
        # With a band, what lies beyond it matters only if the user asked to see it.
        return spec.band[1] if spec.band and "f_stop" not in given(spec) else spec.f_stop

    spec, limit = solution.spec, solution.mode_limit
    if limit >= needed(spec):
        return
    clear = limit > start.highest(spec)
    nearer = [{"f_stop": f"{0.99 * limit:.3g}GHz"}] * clear
    way = _remedy(solution, lambda one: one.mode_limit >= needed(one.spec), nearer)
    place = "inside the band" if limit > spec.f_start else "below the band"
    cut = ", so the prediction is cut there" * bool(solution.prediction and limit > spec.f0)
    yield f"the board carries higher modes from {limit:.3g} GHz, {place}{cut}. {way}"


def _radiation(solution: Solution) -> Iterator[str]:
    def boards(one: Solution) -> float:
        return one.stack.wavelength(one.spec.f0) / one.stack.spacing

    if not solution.stack.above and boards(solution) < _THIN * 0.999:
        yield (
            f"the board is 1/{boards(solution):.0f} of a wave thick. Beyond 1/{_THIN}, microstrip "
            "radiates and sends surface waves along the board, which come back from its edges "
            "and its box; the prediction takes the board as endless. "
            + _remedy(solution, lambda one: boards(one) >= _THIN)
        )


def _leak(solution: Solution) -> Iterator[str]:
    spec = solution.spec
    if (unlike := imbalance(solution.stack)) > _UNLIKE:
        cover, bond = (
            ways.without(spec, *names) for names in (["cover_er"], ["bond_er", "bond_thickness"])
        )
        alike = [{"cover_er": f"{spec.er:g}"}] * bool(spec.stackup)
        way = _remedy(solution, lambda one: imbalance(one.stack) <= _UNLIKE, cover, bond, alike)
        yield (
            f"er above the strip differs by {100 * unlike:.0f} % from er below it, so the ring "
            "leaks into the plate mode: about 1 % of its power at 10 %, and 2 to 7 % at 20 %. The "
            "prediction lets that run off between endless planes, but on the board the vias or "
            f"screws send it back. {way}"
        )


def _feeds(solution: Solution) -> Iterator[str]:
    def coupled_db(one: Solution) -> float:
        dims = one.dimensions
        gap = 2 * dims.feed_y - dims.port_width
        # Between planes it is under exp(-π·gap/spacing), which mostly saves importing SciPy.
        if one.stack.above and (bound := 27.2 * gap / one.stack.spacing) > needed + 1:
            return bound
        return -20 * math.log10(coupling(one.stack, dims.port_width, gap))

    spec, stack, width = solution.spec, solution.stack, solution.dimensions.port_width
    # With a band, it must be small beside the limits; without, beside a tuned ring's null.
    needed = 45.0 if stack.above and not spec.band else spec.min_isolation + 12
    if coupled_db(solution) < needed:
        way = _remedy(solution, lambda one: coupled_db(one) >= needed + 1, ways.unpinned(spec))
        yield (
            "the feeds leave the ring so close together that they couple at "
            f"-{coupled_db(solution):.0f} dB, which no prediction includes. {way}"
        )
    ohm = line(stack, width, spec.f0).ohm if spec.port_width else spec.z0
    # A stored spec pins the rule's own width, which the air gap can put a little off.
    if abs(ohm / spec.z0 - 1) > 0.02 and abs(width_rule(spec, stack)(spec.z0) - width) > 1e-5:
        yield (
            f"port_width = {width:g} mm makes {ohm:.1f} ohm feeds, not z0 = {spec.z0:g}. The "
            "ring's own prediction leaves that mismatch out. To mend it, leave out port_width."
        )


def _foil(solution: Solution) -> Iterator[str]:
    if solution.stack.copper > 0.25:
        yield (
            f"copper = {solution.stack.copper:g} mm is very thick: a bare length is in mm. To "
            "mend it, set copper = 35um."
        )
