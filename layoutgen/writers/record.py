"""A design as plain data: the record (NAME.json), and the settings that rebuild it (NAME.toml)."""

import json
from typing import Any

from layoutgen.advice import decisions
from layoutgen.advice.connector_checks import launch_notes
from layoutgen.advice.material_notes import er_doubt
from layoutgen.advice.notes import assumed, notes
from layoutgen.boards.board import Board
from layoutgen.boards.constructions import box_resonance
from layoutgen.circuit.response import axial_ratio_db, worst_of
from layoutgen.combining import drive_deg
from layoutgen.heat import faults
from layoutgen.heat.rating import Heating
from layoutgen.media.lines import line
from layoutgen.media.stack import Stack
from layoutgen.shape.rectangles import quarter
from layoutgen.sizing.solution import Judged, Predicted, Solution
from layoutgen.spec.layers import ABOVE, supplied
from layoutgen.spec.relations import FOLLOWING
from layoutgen.spec.settings import SETTINGS, Spec, dumped, given
from layoutgen.version import __version__
from layoutgen.yields.requirements import requirements

FORMAT = 1
GENERATOR = f"layoutgen {__version__}"


def settings(spec: Spec, name: str) -> dict[str, Any]:
    """Every setting, as `Spec` takes it; None for those left to be solved, chosen or copied."""
    known = {*given(spec), *supplied(spec)}
    # Layers that copy the base are left out, so that they follow when a program edits the base.
    values = {key: getattr(spec, key) for key in SETTINGS if key in known or key not in ABOVE}
    return dumped(dict.fromkeys(ABOVE) | values | {"name": name})


def record(
    asked: Spec,
    solution: Solution,
    board: Board,
    heat: Heating | None,
    findings: list[dict[str, Any]],
    files: list[str],
) -> dict[str, Any]:
    artwork, first = board.artwork, board.ports[0].feed
    used = {"reference": solution.reference, "m1": solution.m1, "connector": board.connector}
    used |= solution.dimensions.counts()
    sink = artwork.heat_sink
    return {
        "format": FORMAT,
        "generator": GENERATOR,
        "name": artwork.name,
        "settings": settings(solution.spec, artwork.name) | used,
        "stated": dumped(given(asked)),
        "circuit": dict(vars(solution.circuit)),
        "dimensions_mm": solution.dimensions.as_dict(),
        **_quarter(solution, board),
        "layers": _layers(solution.stack),
        "lines": _lines(solution),
        "board_mm": {
            "width": round(artwork.outline.width, 6),
            "height": round(artwork.outline.height, 6),
            "port_spacing": round(2 * first.y, 6),
            "feed_path": round(first.length, 6),
            **(_outputs(board) if solution.spec.output_pitch else {}),
            **board.chosen,
        },
        "board": board.record(launch_notes(solution)),
        "drive_deg": drive_deg(solution.lead),
        **_predicted(solution),
        **_power(solution, heat),
        **({"heat_sink_holes_mm": [one._asdict() for one in sink.taps]} if sink else {}),
        **_box(board),
        "notes": list(notes(solution, board)),
        "decisions": decisions.listed(solution),
        "warnings": [one["text"] for one in findings],
        "findings": findings,
        "files": files,
    }


def _box(board: Board) -> dict[str, Any]:
    box, stack = board.artwork.enclosure, board.artwork.stack
    if not box:
        return {}
    sizes = {"inner_mm": list(box.inner), "outer_mm": list(box.outer)}
    found: dict[str, Any] = {
        "enclosure": sizes | {"resonance_ghz": box_resonance.lowest(stack, box.inner)}
    }
    return found if stack.kind.printed else found | {"spacers_mm": [*map(list, box.spacers)]}


def _quarter(solution: Solution, board: Board) -> dict[str, Any]:
    """The rectangles of a quarter of the ring, and then of its feed as far as that is straight."""
    if solution.dimensions.slant:
        return {}
    found, (start, stop) = quarter(solution.ring), board.ports[1].feed.upper[:2]
    boxes = [*((*one.x, *one.y) for one in found.strips), (start[0], stop[0], *found.feed_y)]
    return {"quarter_mm": [[round(side, 6) for side in box] for box in boxes]}


def _predicted(solution: Solution) -> dict[str, Any]:
    if not isinstance(solution, Predicted):
        return {}
    found: dict[str, Any] = {"prediction": solution.prediction.record()}
    if isinstance(solution, Judged):
        found["in_band"] = solution.in_band.record() | {"yield_assumes": assumed(solution)}
        found |= {"er_doubt": doubt} if (doubt := er_doubt(solution.spec)) else {}
    at_connectors = solution.response(frequencies := requirements(solution.spec).frequencies())
    worst = worst_of(at_connectors, solution.spec.split)._asdict()
    if solution.spec.role == "polariser":
        worst["axial_ratio_db"] = axial_ratio_db(at_connectors)
    found["at_connectors"] = worst
    if (with_error := solution.with_launch_error(frequencies)) is not None:
        found["with_launch_error"] = worst_of(with_error, solution.spec.split)._asdict()
    return found


def _outputs(board: Board) -> dict[str, float]:
    feed = board.ports[1].feed
    return {"output_spacing": round(2 * feed.y, 6), "output_feed_path": round(feed.length, 6)}


def _power(solution: Solution, heat: Heating | None) -> dict[str, Any]:
    spec, is_combiner = solution.spec, solution.spec.role == "combiner"
    found: dict[str, Any] = {"power": heat.record()} if heat else {}
    if not (spec.power or is_combiner):
        return found
    s, load = solution.up_to_load(requirements(spec).frequencies())
    cases = faults.table(spec, s, load, solution.lead, heat if is_combiner else None)
    if spec.power:
        found["power"]["load_swapped_w"] = cases["swapped"]["load_w"]
    return found | {"combining": cases} if is_combiner else found


def _lines(solution: Solution) -> dict[str, dict[str, float]]:
    """Each line's impedance and effective εr at f0, without loss."""
    found = {}
    for name, width in solution.dimensions.widths().items():
        ohm, effective_er = line(solution.stack, width, solution.spec.f0)
        figures = {"ohm": round(ohm, 3), "effective_er": round(effective_er, 4)}
        found[name.removesuffix("_width")] = figures
    return found


def _layers(stack: Stack) -> dict[str, dict[str, float]]:
    """Each layer's thickness and material, from the top down."""
    layers = {"cover": stack.cover, "bond": stack.bond, "mask": stack.mask, "base": stack.base}
    keys = "thickness_mm", "er", "loss_tangent"
    return {name: dict(zip(keys, layer, strict=True)) for name, layer in layers.items() if layer}


def pinned_settings(record: dict[str, Any]) -> dict[str, Any]:
    """The record's settings with every solved and chosen length filled in."""
    solved = {name: value for name, value in record["board_mm"].items() if name in SETTINGS}
    # The setting is an upper limit, but the record's screw_pitch is the actual pitch. Old records
    # have only that one value.
    if limit := record["board_mm"].get("screw_pitch_limit"):
        solved["screw_pitch"] = limit
    omitted = dict.fromkeys(name for name in FOLLOWING if name not in record.get("stated", ()))
    pinned: dict[str, Any] = record["settings"] | omitted | record["dimensions_mm"] | solved
    pinned["connector"] = record.get("board", {}).get("connector", pinned.get("connector"))
    if pinned["board_thickness"]:  # said once, so that the file can be edited
        pinned["ground_spacing"] = None
    if "centre_height" not in record["dimensions_mm"] and record["circuit"]["m3"] not in (
        None,
        record["circuit"]["m2"],
    ):
        pinned["centre_height"] = pinned["window_height"]  # or the rebuild would solve it again
    return pinned


def as_json(data: dict[str, Any]) -> str:
    """Indented, two levels deep. json's own `indent` is slow enough to show in a sweep."""
    lines = []
    for key, value in data.items():
        text = _encode(value)
        if value and isinstance(value, dict | list):
            text = f"{text[0]}\n    {text[1:-1]}\n  {text[-1]}"
        lines.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",\n    ", ": ")).encode
