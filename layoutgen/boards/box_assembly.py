"""What to buy and to make for a ring in a box, and how it goes together."""

import math
from collections import Counter

from layoutgen.artwork.enclosure import LID, SEAT, WALL, Enclosure, Feedthrough
from layoutgen.boards.assembly import CHIP_STEP, load_part, use_steps
from layoutgen.boards.board import Part
from layoutgen.boards.requirements import BoardRequirements
from layoutgen.connectors import CONNECTORS
from layoutgen.loads import CHIPS, FLANGE

_IN_THREAD = 5.0  # mm: the most of a screw that a hole in a wall or in the floor takes
_FIRST_USE = (
    "Measure the ring at low power. Then raise the power in steps, with the lid on, and watch "
    "the reflected power and the connectors' temperature."
)


def _throughs(box: Enclosure) -> dict[str, Feedthrough]:
    return {port.connector: port.through for port in box.ports}


def pin_in_words(through: Feedthrough) -> str:
    text = f"{through.reach:g} mm long from the flange's back, and {through.flange.pin:g} mm thick"
    if through.pin_step:
        text += f" for its first {through.pin_step:g} mm, then {through.inner_pin:g} mm"
    return text


def parts(wanted: BoardRequirements, box: Enclosure) -> tuple[Part, ...]:
    stack, size = wanted.stack, "{:.1f} x {:.1f} x {:g} mm".format(*box.outer)
    found = [Part(1, f"milled box of bare aluminium, {size}"), Part(1, f"lid, {LID:g} mm thick")]
    if not stack.kind.printed:
        found.append(Part(1, f"strip, cut from {stack.copper:g} mm {stack.metal} sheet"))
    for name, count in Counter(port.connector for port in box.ports).items():
        found.append(Part(count, str(CONNECTORS[name].part)))
        found.append(Part(count, f"pin for the {name}, {pin_in_words(_throughs(box)[name])}"))
    if box.spacers:
        post = f"{stack.spacer:g} mm thick and {stack.base.thickness + SEAT:g} mm long"
        found.append(Part(2 * len(box.spacers), f"PTFE post, {post}"))
    grips = {"lid": LID + 1, "board": box.strip[1] + 0.5, "load": 1.6, "port": 2.0}
    uses = (one for one in box.holes if one.thread and one.use != "mounting")
    for (use, thread), count in Counter((one.use.split()[0], one.thread) for one in uses).items():
        length = 2 * math.floor((grips[use] + _IN_THREAD) / 2)
        what = {"port": ", for the connectors", "board": " with a washer, for the board"}
        what["lid"] = " with a socket head and no washer, for the lid"
        found.append(Part(count, f"screw {thread} x {length}{what.get(use, f', for the {use}')}"))
    return (*found, load_part(wanted.ports))


def _box_steps(box: Enclosure) -> list[str]:
    found = []
    for name, through in _throughs(box).items():
        flange = through.flange
        text = (
            f"First compare your {name} with the drawing. It assumes a flat back, holes "
            f"{flange.hole_pitch:g} mm apart, and a contact of {flange.pin:g} mm. "
        )
        if flange.insulated:
            text += (
                f"Its PTFE must be {through.bore:g} mm thick. Cut that to {WALL:g} mm, and the pin "
                f"to {through.reach:g} mm, both from the flange's back."
            )
        else:
            text += (
                f"The pin must be {pin_in_words(through)}. Turn it from copper or brass, and "
                "solder it to the contact, which you may have to shorten. It must lie in the "
                "middle of its bore."
            )
        found.append(text)
    return [
        *found,
        "Have the box and the lid milled from the STEP file, and send the box's drawing with it "
        "for the threads. Do not anodise or paint them: the lid and the flanges need bare metal.",
    ]


def _closing_steps(wanted: BoardRequirements) -> list[str]:
    roles = wanted.caption.roles[0][: 4 if wanted.ports.load == "connector" else 3]
    labels = ", ".join(f'"{n}: {role}"' for n, role in enumerate(roles, 1))
    labels = labels.replace("°", " deg").replace("\N{MINUS SIGN}", "-")
    return [
        "Clean off all flux and swarf. Fit the lid with all its screws, and those beside the "
        "connectors first. The ring works only with its lid on.",
        f"Label the ports on the box: {labels}. Seen from the lid, port 1 is at the top left of "
        "the drawing, and the others follow clockwise.",
        *use_steps(wanted),
        _FIRST_USE,
    ]


def strip_steps(wanted: BoardRequirements, box: Enclosure) -> tuple[str, ...]:
    stack = wanted.stack
    found = [
        *_box_steps(box),
        "Have the strip cut by laser or water jet from the layer COPPER of the CAD file, or saw it "
        "along the PDF's template. Print that at 100 %, as a poster if it needs several sheets, "
        "and check its rulers. Flatten the strip, and take off every burr, as points start arcs.",
    ]
    if box.spacers:
        found.append("Press the PTFE posts into their seats in the floor and in the lid.")
    solder = " Aluminium needs a solder and a flux of its own." * (stack.metal == "aluminium")
    found += [
        f"Lay the strip in the box on shims of {stack.base.thickness:g} mm. Bolt the connectors "
        f"on, so that each pin lies in its notch. No screw may go more than {_IN_THREAD:g} mm into "
        "the wall.",
        "Warm the box, and solder each pin along both sides, with smooth, small fillets. Keep the "
        f"solder out of the gap to the wall.{solder} Then take the shims out.",
    ]
    return (*found, *_closing_steps(wanted))


def board_steps(wanted: BoardRequirements, box: Enclosure) -> tuple[str, ...]:
    found = [
        *_box_steps(box),
        *[CHIP_STEP] * (wanted.ports.load in CHIPS),
        "Lay the board's bare back on the floor, with a thin coat of thermal paste, and screw it "
        "down evenly. Leave the last 10 mm at each port free of paste, as the ground's current "
        "crosses to the box there.",
        f"Bolt the connectors on, with no screw more than {_IN_THREAD:g} mm into the wall. Solder "
        "each pin to its feed, and keep the solder out of the gap to the wall.",
    ]
    if wanted.ports.load == "flange":
        found.append(
            f"Bolt the load into its bay at port 4. The bay is for a usual one of {FLANGE.watts:g} "
            f"W, whose flange is {FLANGE.length:g} x {FLANGE.width:g} mm, with holes "
            f"{FLANGE.hole_pitch:g} mm apart. Cut its tab short and to the feed's width, bend it "
            "to the board's top, and solder it flat. The floor must be cooled for the load's heat."
        )
    return (*found, *_closing_steps(wanted))
