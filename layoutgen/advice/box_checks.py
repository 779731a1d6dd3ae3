"""Checks of a milled box and of the strip that hangs in it, and the notes that go with a box."""

import math
from collections.abc import Iterator

from layoutgen import formats
from layoutgen.advice import changes
from layoutgen.artwork.enclosure import WALL, Enclosure
from layoutgen.boards.board import Board
from layoutgen.boards.box_assembly import pin_in_words
from layoutgen.boards.constructions import box_resonance
from layoutgen.connectors import PEAK_VOLTS_PER_MM
from layoutgen.display import frequencies, rating
from layoutgen.findings import Change, Family, Fault, Finding
from layoutgen.media.sheet_metal import sag
from layoutgen.sizing.solution import Solution
from layoutgen.spec.boxes import PINS, port_watts
from layoutgen.spec.layers import highest
from layoutgen.spec.settings import Spec

_LARGEST_USUAL = 600.0  # mm
_BESIDE_BAND = 0.05  # a board's lines lie near the floor, and move a resonance less than a strip


def findings(solution: Solution, board: Board) -> list[Finding]:
    if not (box := board.artwork.enclosure):
        return []
    checks = _resonance, _sag, _voltage
    return [finding for check in checks for finding in check(solution, box)]


def _freed(spec: Spec, family: Family) -> Iterator[Change]:
    (pinned,) = changes.unpinned(spec)
    (sizes,) = changes.without(spec, "feed_length", "margin", "m1") if pinned else [{}]
    return ({**one, **pinned, **sizes} for one in family)


def _resonance(solution: Solution, box: Enclosure) -> Iterator[Finding]:
    spec, stack = solution.spec, solution.stack
    cavity = "the box's cavity of {:.0f} x {:.0f} mm resonates at about".format(*box.inner)
    if stack.kind.printed:
        band = spec.band or (spec.f0, spec.f0)
        if found := box_resonance.near(stack.base, stack.lid or 0, box.inner, band, _BESIDE_BAND):
            text = f"{cavity} {found:.3g} GHz, where the ring must work. The prediction omits that."
            yield Finding(Fault.BOX_RESONANCE, text, hint=box_resonance.HINT)
    elif (found := box_resonance.lowest(stack, box.inner)) < box_resonance.ABOVE_BAND * highest(
        spec
    ):
        steps = [{"feed_step": "no"}] if solution.dimensions.step_length else []
        yield Finding(
            Fault.BOX_RESONANCE,
            f"{cavity} {frequencies(found)}, and the ring must work up to "
            f"{frequencies(highest(spec))}. A strip that is a little off centre drives that "
            "resonance, which can spoil the isolation and cause arcs.",
            candidates=lambda: [
                changes.without(spec, "feed_length", "margin", "output_pitch", "port_pitch"),
                _freed(spec, changes.boards(spec, thicker=False)),
                _freed(spec, steps),
                _freed(spec, changes.set_to(spec, "sections", 1)),
            ],
        )


def _sag(solution: Solution, box: Enclosure) -> Iterator[Finding]:
    stack, span = solution.stack, max(box.inner[0], solution.dimensions.window_height)
    if not stack.kind.printed and not stack.spacer and span > stack.span:
        yield Finding(
            Fault.SAG,
            f"with spacers = none, the strip hangs free over {span:.0f} mm, and may sag by up to "
            f"{sag(stack.metal, stack.copper, span):.2g} mm. It has {stack.base.thickness:g} mm to "
            "the floor, and the prediction has it in the middle.",
            [{"spacers": None, **changes.unpinned(solution.spec)[0]}],
        )


def _voltage(solution: Solution, box: Enclosure) -> Iterator[Finding]:
    """The connectors' own ratings cover a bore that is not narrowed."""
    spec, (first, others) = solution.spec, port_watts(solution.spec)
    shares = [
        ((first if port.number == 1 else others) * 2 * spec.z0 / safe**2, port, safe)
        for port in box.ports
        for safe in [port.through.gap * PEAK_VOLTS_PER_MM]
        if not port.through.flange.insulated
    ]
    if spec.power and shares and (worst := max(shares))[0] > 1:
        share, port, safe = worst
        yield Finding(
            Fault.HIGH_VOLTAGE,
            f"the pin of port {port.number} gets a peak of {safe * math.sqrt(share):.0f} V, but "
            f"has only {port.through.gap:.2f} mm of air to its bore. There, {safe:.0f} V is safe.",
            [{"power": rating(spec.power / share).replace(" ", "")}],
            candidates=lambda: [_freed(spec, changes.boards(spec, thicker=True))],
        )


def notes(spec: Spec, board: Board) -> Iterator[str]:
    if not (box := board.artwork.enclosure):
        if "step" in spec.formats and spec.formats != tuple(formats.FORMATS):
            yield "The format step is skipped, because it needs an enclosure."
        return
    if max(box.outer) > _LARGEST_USUAL:
        yield (
            f"The box is over {_LARGEST_USUAL:g} mm long, which few workshops can mill in one "
            "piece. Ask yours first. A folded ring on a board is far smaller."
        )
    yield "No ring in such a box has been built. Measure yours at low power first."
    pins = {port.connector: port.through for port in box.ports}
    for setting, pin in PINS.items():
        if through := pins.pop(getattr(spec, setting), None):
            yield (
                f"The {getattr(spec, setting)} is taken to have a flat back. To pass the wall of "
                f"{WALL:g} mm, its pin must be {pin_in_words(through)}."
                + f" If its contact is not {through.flange.pin:g} mm thick, give {pin}."
                * (not getattr(spec, pin))
            )
    if not board.artwork.stack.kind.printed and (
        skipped := [name for name in spec.formats if formats.FORMATS[name].printed_only]
    ):
        are = "formats {} and {} are" if skipped[1:] else "format {} is"
        yield f"The {are.format(*skipped)} skipped, because a strip in air is no PCB."
    if "step" in spec.formats and not formats.can_write_step():
        yield f"The STEP file is not written, because it needs build123d. {formats.HOW_TO_GET_STEP}"
