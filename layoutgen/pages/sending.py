"""Which file goes to whom, and what to choose on a board house's order form."""

from collections.abc import Collection
from typing import Any

from layoutgen.artwork.artwork import Artwork
from layoutgen.spec.naming import file_stem
from layoutgen.writers.order_note import order_form

_ZIPS = "-gerber.zip", "-cover-gerber.zip"
_OF_BOX = {"To have the box and its lid milled": (".step", "-box.dxf")}
_OF_STRIP = {
    **_OF_BOX,
    "To have the strip cut by laser or water jet": ("-cad.dxf",),
    "To saw the strip": (".pdf",),
}
_OF_BOARD = {
    "To order from a board house": _ZIPS,
    **_OF_BOX,
    "To have its parts fitted": ("-bom.csv", "-positions.csv"),
    "For a mask shop": (".gds", ".dxf"),
    "To print a film and etch at home": (".pdf", "-cover.pdf"),
    "To mill the board, or for CAD": ("-cad.dxf",),
    "For a board of your own in KiCad": (".kicad_mod",),
}


def sending(artwork: Artwork, files: Collection[str]) -> dict[str, Any]:
    stem = file_stem(artwork.name)
    known = _OF_BOARD if artwork.stack.kind.printed else _OF_STRIP
    uses = {use: [stem + one for one in own if stem + one in files] for use, own in known.items()}
    zips = [stem + one for one in _ZIPS if stem + one in files]
    return {
        "uses": {use: names for use, names in uses.items() if names},
        "forms": {name: order_form(artwork, artwork.pcbs[n]) for n, name in enumerate(zips)},
    }
