"""Checks that the board suits the frequency, and that the prediction holds on it."""

import math
from collections.abc import Iterator

from layoutgen.advice import changes
from layoutgen.findings import Fault, Finding
from layoutgen.media.lines import line
from layoutgen.media.modes import coupling, imbalance
from layoutgen.paper.references import width_rule
from layoutgen.shape.rectangles import obstacle
from layoutgen.sizing.solution import Solution
from layoutgen.spec.layers import highest, kind_of
from layoutgen.spec.sellers import misfits
from layoutgen.spec.settings import given

_MOST_ER_DIFFERENCE = 0.1  # as a share; a ring then leaks about 1 % of its power
_THICKNESSES_PER_WAVELENGTH = 30  # in microstrip, the board must be thinner than this


def findings(solution: Solution) -> list[Finding]:
    checks = (
        _unsolved,
        _higher_modes,
        _radiation,
        _leakage,
        _feed_coupling,
        _feed_impedance,
        _thick_copper,
        _not_sold,
        _uneven_finish,
    )
    return [finding for check in checks for finding in check(solution)]


def _unsolved(solution: Solution) -> Iterator[Finding]:
    spec, effects = solution.spec, []
    cause = solution.untuned
    if cause:
        effects.append("the ring is not tuned, and uses reference = inner")
    if solution.needs_prediction and (
        found := obstacle(solution.ring, solution.stack, highest(spec))
    ):
        cause = cause or found
        effects.append("the prediction is the ideal circuit's, not this copper's")
    if effects:
        yield Finding(
            Fault.NOT_SOLVED,
            f"{'; '.join(effects)}: {cause}.",
            candidates=lambda: (
                changes.without(spec, "m3", "branch_ratio", "centre_height"),
                changes.unpinned(spec),
                changes.without(spec, "copper"),
            ),
            thinner_board=True,
        )


def _not_sold(solution: Solution) -> Iterator[Finding]:
    (freed,) = changes.unpinned(solution.spec)
    if freed:
        freed = {**freed, **changes.without(solution.spec, "feed_length", "margin", "connector")[0]}
    for text, change in misfits(solution.spec):
        ways = [[change | (dict(freed) if "stackup" in change else {})]]
        if "stackup" in change:
            ways.append([{"board_house": None}])
        yield Finding(Fault.NOT_SOLD, text, candidates=ways.copy)


def _uneven_finish(solution: Solution) -> Iterator[Finding]:
    if kind_of(solution.spec).clamped and solution.spec.finish == "hasl":
        text = (
            "finish = hasl leaves uneven solder on the strip, which holds the two boards of a "
            "sandwich further apart than the prediction has them."
        )
        yield Finding(Fault.PLATING, text, [{"finish": None}])


def _higher_modes(solution: Solution) -> Iterator[Finding]:
    spec, limit = solution.spec, solution.mode_limit
    # With a band, what lies beyond it matters only if the user asked to see it.
    if limit >= (spec.band[1] if spec.band and "f_stop" not in given(spec) else spec.f_stop):
        return
    place = "inside the plotted span" if limit > spec.f_start else "below the plotted span"
    if solution.needs_prediction and limit > spec.f0:
        place += ", so the prediction is cut there"
    lower_stop = [{"f_stop": f"{0.99 * limit:.3g}GHz"}] if limit > highest(spec) else []
    yield Finding(
        Fault.HIGHER_MODES,
        f"the {solution.stack.kind.whole} carries higher modes from {limit:.3g} GHz, {place}.",
        candidates=lambda: [lower_stop],
        thinner_board=True,
    )


def _radiation(solution: Solution) -> Iterator[Finding]:
    stack = solution.stack
    boards = stack.wavelength(solution.spec.f0) / stack.spacing
    if not stack.above and boards < _THICKNESSES_PER_WAVELENGTH * 0.999:
        yield Finding(
            Fault.RADIATION,
            f"the board is 1/{boards:.0f} of a wavelength thick. Microstrip that is thicker than "
            f"1/{_THICKNESSES_PER_WAVELENGTH} radiates and sends surface waves along the board. "
            "The board's edges and its box reflect them, which the prediction does not include.",
            thinner_board=True,
        )


def _leakage(solution: Solution) -> Iterator[Finding]:
    spec = solution.spec
    if (difference := imbalance(solution.stack)) > _MOST_ER_DIFFERENCE:
        yield Finding(
            Fault.LEAKAGE,
            f"er above the strip differs by {100 * difference:.0f} % from er below it, so the ring "
            "leaks power into the space between the planes: about 1 % at a difference of 10 %, and "
            "2 to 7 % at 20 %. The prediction lets that power escape between endless planes, but "
            "on the board the vias or screws send it back.",
            candidates=lambda: (
                changes.without(spec, "cover_er"),
                changes.without(spec, "bond_er", "bond_thickness"),
                [{"cover_er": f"{spec.er:g}"}] if spec.stackup else [],
            ),
        )


def _feed_coupling(solution: Solution) -> Iterator[Finding]:
    spec, stack, dims = solution.spec, solution.stack, solution.dimensions
    # The coupling must be well below the isolation limit. A stripline ring without a band is tuned
    # to a deep null, so its coupling must be below that.
    needed = 45.0 if stack.above and not spec.band else spec.min_isolation + 12
    gap = 2 * dims.feed_y - dims.port_width
    # Between planes the coupling is under exp(-π·gap/spacing). This mostly saves importing SciPy.
    if stack.above and 27.2 * gap / stack.spacing > needed:
        return
    if (decibels := -20 * math.log10(coupling(stack, dims.port_width, gap))) < needed:
        yield Finding(
            Fault.FEED_COUPLING,
            f"the feeds leave the ring so close together that they couple at -{decibels:.0f} dB, "
            "which no prediction includes.",
            candidates=lambda: [changes.unpinned(spec)],
            thinner_board=True,
        )


def _feed_impedance(solution: Solution) -> Iterator[Finding]:
    spec, stack, width = solution.spec, solution.stack, solution.dimensions.port_width
    ohm = line(stack, width, spec.f0).ohm if spec.port_width else spec.z0
    # A stored spec pins the width that the rule gave. The air gap can move its impedance a little,
    # which is no reason to warn.
    if abs(ohm / spec.z0 - 1) > 0.02 and abs(width_rule(spec, stack)(spec.z0) - width) > 1e-5:
        yield Finding(
            Fault.FEED_IMPEDANCE,
            f"port_width = {width:g} mm makes {ohm:.1f} ohm feeds, not z0 = {spec.z0:g}. The "
            "ring's own prediction leaves that mismatch out.",
            candidates=lambda: [changes.without(spec, "port_width")],
        )


def _thick_copper(solution: Solution) -> Iterator[Finding]:
    if solution.stack.copper > 0.25 and solution.stack.kind.printed:
        yield Finding(
            Fault.THICK_COPPER,
            f"copper = {solution.stack.copper:g} mm is very thick. Without a unit, it is in mm.",
            candidates=lambda: [[{"copper": "35um"}]],
        )
