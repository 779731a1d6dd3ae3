"""What to buy for a board, and how it goes together."""

import math
from collections import Counter
from collections.abc import Collection, Sequence

from layoutgen.artwork.pcb import Hole
from layoutgen.boards.board import Part
from layoutgen.boards.grounding import washers
from layoutgen.boards.layout.heat_sink import thread_for
from layoutgen.boards.layout.plan import Plan
from layoutgen.boards.requirements import BoardRequirements, Ports
from layoutgen.connectors import CONNECTORS
from layoutgen.loads import CHIPS, FLANGE, IN_PARALLEL

CHIP_STEP = (
    "Solder the two resistors at port 4. If the board's holes are not plated, solder a wire "
    "through each of the four holes beside them, and cut it off flush on both faces."
)
_LENGTHS = (4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40, 50)


def parts(wanted: BoardRequirements, holes: Sequence[Hole]) -> tuple[Part, ...]:
    """The parts to buy, apart from the boards themselves."""
    found, on_sink = [], wanted.on_metal
    for name, count in Counter(wanted.ports.terminations).items():
        if name in CONNECTORS and (part := CONNECTORS[name].part):
            found.append(Part(count, part))
    found.append(load_part(wanted.ports))
    if wanted.ports.load == "flange":
        found.append(Part(2, "screw M3 x 8 with a washer, for the load"))
    if on_sink:
        found.append(Part(1, "flat heat sink, with thermal paste"))
    for (kind, size), count in Counter((hole.kind, hole.diameter) for hole in holes).items():
        thread = thread_for(size)
        name = f"M{thread:g}" if thread else f"under {size:g} mm"
        if on_sink and kind in ("screw", "mounting"):
            length = _length(max(wanted.stack.spacing, wanted.ports.thickness) + 2 * size)
            found.append(Part(count, f"brass screw {name} x {length} with a washer, into the sink"))
        elif kind == "screw":
            length = _length(wanted.stack.spacing + 1.5 * size)  # with two washers and a nut
            found.append(Part(count, f"brass screw {name} x {length}, with a nut and two washers"))
        elif kind == "mounting":
            found.append(Part(count, f"screw and spacer {name}, for mounting"))
        elif kind == "dowel":
            found.append(Part(count, f"dowel pin, {size:g} mm"))
    return tuple(found)


def _length(grip: float) -> int:
    return next((one for one in _LENGTHS if one >= grip), math.ceil(grip))


def load_part(ports: Ports) -> Part:
    if ports.load in CHIPS:
        ohm = IN_PARALLEL * ports.z0
        return Part(IN_PARALLEL, f"thin-film chip resistor, {ohm:g} ohm, 1 %, size {ports.load}")
    kind = "flange-mounted load" if ports.load == "flange" else "load"
    return Part(1, f"{ports.z0:g} ohm {kind}, for port 4")


def _load_steps(plan: Plan) -> list[str]:
    load, first = plan.ports[-1].termination, plan.ports[0]
    if load in CHIPS:
        return [CHIP_STEP]
    if load == "flange":
        room = 2 * (2 * first.feed.y - first.launch.half_width)
        size = (
            f"The CAD drawing shows a usual load for {FLANGE.watts:g} W, whose flange is "
            f"{FLANGE.length:g} x {FLANGE.width:g} mm, with holes {FLANGE.hole_pitch:g} mm apart. "
            "Compare it with yours before you drill."
        )
        if room < FLANGE.length:
            size += (
                f" It would be in the way of port 1, so use a flange of at most {room:.0f} mm, or "
                "raise port_pitch."
            )
        return [
            size,
            "Bolt the load against the board's edge at port 4, on the metal that the board's back "
            "lies on. Sink it into that metal, or shim it, until its tab is level with the board's "
            "top. Cut the tab short and to the feed's width, and solder it flat to the feed. That "
            "metal is the load's ground, so the board's back must touch it there without paste.",
        ]
    return []


def _heat_sink_steps(kinds: Collection[str]) -> list[str]:
    fixing = {"mounting": "Screw it down evenly.", "screw": "The cover's screws will hold it."}
    how = next((fixing[kind] for kind in fixing if kind in kinds), "Clamp it down flat.")
    return [
        "Drill and tap the heat sink from the layer TAP of the CAD drawing, or from its table, "
        "as deep as the screws are long. The sink must stay out of any notch in the layer "
        "HEATSINK.",
        f"Lay the board's bare back on the sink, with a thin coat of thermal paste. {how}",
    ]


def steps(wanted: BoardRequirements, plan: Plan, holes: Sequence[Hole]) -> tuple[str, ...]:
    kind = wanted.stack.kind
    kinds = {hole.kind for hole in holes}
    found: list[str] = []
    connectors = [CONNECTORS[name] for name in wanted.ports.connectors]
    if not kind.buried and not wanted.backing:
        found += dict.fromkeys(one.at_home for one in connectors if one.at_home)
    bare = "The feeds end at the board's edge. Connectors must join all the ground there."
    if kind.buried:
        bare = "The feeds end inside the board, for a layout of your own to join them."
    places = ("At port 1: ", "At the other ports: ") if len(connectors) > 1 else ("",)
    found += [at + (one.fitting or bare) for at, one in zip(places, connectors, strict=True)]
    if wanted.on_metal:
        found += _heat_sink_steps(kinds)
    found += _load_steps(plan)
    if kind.clamped:
        on = " on the dowels" if "dowel" in kinds else ""
        how = "with a washer on each plane"
        if wanted.fixings.heat_sink:
            how = "with a washer on the cover, through both boards into the sink"
        found.append(f"Clean the strip, and lay the cover{on} with its bare side down.")
        found.append(
            f"Fit every screw, {how}, and tighten them evenly from the middle."
            if "screw" in kinds
            else "Clamp the boards flat, and join their two planes all around."
        )
    if screw := next((hole for hole in holes if hole.kind == "screw"), None):
        clearance = wanted.process.board_house.unplated_to_copper
        found.append(
            f"Use metal washers of {washers.least_diameter(screw.diameter, clearance):g} mm or "
            f"more across. On an ordered board the copper stops {clearance:g} mm from each hole, "
            "so only the washers join the screws to the planes."
        )
    if lid := wanted.stack.lid:
        found.append(
            f"Fit the metal lid {lid:g} mm above the board's top face, and join it to the ground "
            "all around. The ring is designed for that height."
        )
    elif kind.open:
        found.append("Keep any lid or other object at least ten board thicknesses above the ring.")
    return (*found, *use_steps(wanted))


def use_steps(wanted: BoardRequirements) -> list[str]:
    outside = wanted.ports.load == "connector"
    if wanted.caption.is_combiner:
        return [*["Put the load on port 4."] * outside, *wanted.caption.combining]
    load = " and put the load on port 4" * outside
    split = f"To split, feed port 1{load}. Ports 2 and 3 are the outputs, 90 degrees apart."
    return [split, *wanted.caption.combining]
