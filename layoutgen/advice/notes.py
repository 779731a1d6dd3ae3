"""What was assumed or decided for the user. Unlike a warning, a note asks for nothing."""

from collections.abc import Iterator

import numpy as np

from layoutgen.advice import box_checks, decisions, material_notes
from layoutgen.boards.board import Board
from layoutgen.display import frequencies, watts
from layoutgen.heat.rating import load_watts
from layoutgen.loads import FLANGE
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.sheet_metal import SAG
from layoutgen.model.ports_model import PortsModel
from layoutgen.sizing.comparison import is_papers
from layoutgen.sizing.solution import Judged, Predicted, Solution
from layoutgen.sizing.tasks import targets, tuned_against
from layoutgen.spec.layers import TOLERANCES, keeps_quoted_er, kind_of, material, stack, supplied
from layoutgen.spec.relations import LINE_REFERENCES
from layoutgen.spec.settings import Spec, given
from layoutgen.yields.requirements import off_centre, requirements

_LOW_LID = 3  # board thicknesses


def notes(solution: Solution, board: Board) -> tuple[str, ...]:
    return (
        *_board(solution.spec),
        *material_notes.notes(solution),
        *_ring(solution),
        *decisions.notes(solution),
        *_load(solution),
        *_connector(solution.spec, board),
        *box_checks.notes(solution.spec, board),
    )


def assumed(solution: Solution) -> str:
    """The assumptions behind a yield. They are shown wherever it is."""
    spec = solution.spec
    _, thickness, etch = requirements(spec).tolerances
    text = (
        f"er +-{spec.er_tolerance:.3g}, thickness +-{100 * thickness:.3g} % and etch "
        f"+-{1000 * etch:.3g} um on each edge, each spread evenly, independent of the others "
        "and the same all over a board"
    )
    if not solution.stack.kind.printed:
        text = (
            f"+-{etch:g} mm on each cut edge and +-{spec.thickness_tolerance:g} mm in the spacing, "
            f"each spread evenly; a strip that is up to {spec.centring_tolerance:g} mm off centre "
            f"and sags by {SAG * spec.ground_spacing:g} mm, which counts as "
            f"{100 * off_centre(spec):.2g} % more in the spacing"
        )
    if not (errors := PortsModel(solution.feeds, spec.z0, np.array([spec.f0])).errors):
        return f"{text}; the feeds are included, but the board has no connectors"
    if solution.feeds.outputs.launch:
        ports = ("both", "all three", "all four")[
            2 - bool(solution.feeds.load) - bool(errors.first)
        ]
        text += (
            f"; and, in the reflection of the launches at f0, up to {errors.each[0]:.3f} at each "
            f"port and up to {errors.shared[0]:.3f} at {ports} alike"
        )
    if errors.first and solution.feeds.first.launch:
        text += (
            f"; and, in that of port 1, up to {errors.first.each[0]:.3f} for its soldering and up "
            f"to {errors.first.shared[0]:.3f} for its model"
        )
    if errors.load is not None:
        text += f"; and up to {errors.load[0]:.3f} in the reflection of the load at f0"
    return text


def _materials(spec: Spec) -> Iterator[str]:
    stated, source = given(spec), spec.stackup or spec.laminate
    laminate = LAMINATES.get(spec.laminate or "")
    at_f0 = laminate.er_at(spec.f0) if laminate else None
    for name, value in supplied(spec).items():
        # A ring that could not be tuned is stored with a fixed reference, and with its er at f0.
        usual = (value, at_f0) if name == "er" else (value,)
        if name in stated and name not in (*TOLERANCES, "finish") and stated[name] not in usual:
            follows = (own := material(spec)) and own.quoted_ghz and value != own.er
            where = f" at {frequencies(spec.f0)}" if follows and name in ("er", "cover_er") else ""
            yield f"{name} = {stated[name]:g} overrides the {value:g} of {source}{where}."
    if laminate and keeps_quoted_er(spec) and "er" not in stated and at_f0 != spec.er:
        yield (
            f"A sandwich with a fixed reference keeps the er of {spec.er:g} that is quoted for "
            f"{source} at {laminate.quoted_ghz:g} GHz. At {frequencies(spec.f0)} it is about "
            f"{at_f0:g}. To design for that, give er = {at_f0:g} or use reference = tuned."
        )
    if spec.lid_height and spec.lid_height < (high := _LOW_LID * stack(spec).base.thickness):
        yield (
            f"A lid lower than {high:.3g} mm makes the prediction less accurate than its error "
            "estimate says. On a simulated straight line, S21 was off by 0.01 with the lid three "
            "board thicknesses up, and by 0.06 with it one thickness up."
        )
    if mask := stack(spec).mask:
        yield (
            f"The solder mask is taken as a flat coat of er {mask.er:g}, "
            f"{mask.thickness * 1000:g} um thick over the copper. The yield does not vary it."
        )


def _board(spec: Spec) -> Iterator[str]:
    if not kind_of(spec).printed:
        return
    stated, source = given(spec), spec.stackup or spec.laminate
    if not source and "er" not in stated:
        yield (
            f"No laminate or er was given, so this is the paper's material: er {spec.er:g}. To "
            "find a board that you can buy, use `layoutgen choose`."
        )
    if not source and not stated.keys() & {"board_thickness", "ground_spacing"}:
        size = f"planes {spec.ground_spacing:g} mm apart" if spec.cover_er else "a board of 4 mm"
        yield f"No board_thickness was given, so this is the paper's: {size}."
    yield from _materials(spec)
    yield from material_notes.caveats(spec)


def _connector(spec: Spec, board: Board) -> Iterator[str]:
    if board.connector == "sma-clamp" and "connector" not in given(spec):
        yield (
            "No soldered edge connector fits so thin a board, so it has clamp-on ones. They cost "
            "much more, but can be used again. Up to 3 GHz, connector = sma-vertical is a cheap "
            "choice with a poorer match."
        )


def _ring(solution: Solution) -> Iterator[str]:
    spec = solution.spec
    for name in LINE_REFERENCES:
        if (own := getattr(spec, name)) and own != spec.reference and "reference" in given(spec):
            yield f"{name} = {own} overrides reference = {spec.reference} for that line."
    at_f0 = solution.reference == "tuned" and not spec.band and not is_papers(solution)
    if at_f0 and isinstance(solution, Judged) and solution.off_target <= 1:
        usual, feed = targets(solution.stack), tuned_against(solution.feeds, spec.f0, spec.z0)
        if not feed and usual.use(solution.prediction.figures) > 1:
            yield (
                f"The ring misses the usual tuning targets of {usual.return_loss_db:g} dB or "
                f"{usual.phase_error_deg:g} deg at f0. This board's loss explains the difference."
            )
    if isinstance(solution, Predicted) and spec.band and solution.mode_limit < spec.f_stop:
        yield f"The prediction ends at {solution.mode_limit:.3g} GHz, where higher modes begin."


def _load(solution: Solution) -> Iterator[str]:
    if solution.spec.load != "connector":
        yield (
            "Port 4 has the load, so the isolation is that between ports 2 and 3. It includes "
            "what the load reflects. That also changes the match at those two ports, and the "
            "return loss is the worst of all three."
        )
    if solution.spec.load == "flange" and (needed := load_watts(solution.spec)) > FLANGE.watts:
        yield (
            f"The load must take {watts(needed)}, but the drawing shows a usual one for "
            f"{watts(FLANGE.watts)}. Drill the heat sink for the one that you buy."
        )
