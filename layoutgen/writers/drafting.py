"""What the two dimensioned DXF drawings share: the document, and its outlines, text and figures."""

import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from threading import Lock

import shapely
from ezdxf import units
from ezdxf._options import options
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from ezdxf.lldxf.const import DXF12

from layoutgen.artwork.figures import Figure
from layoutgen.artwork.pieces import Box, Pieces, Shape

WIDE = 0.9  # a character, as a share of its height
_OPTIONS = Lock()


def drawing(
    version: str, height: float, colours: Mapping[str, int], draw: Callable[[Modelspace], Box]
) -> bytes:
    """`draw` fills it, and returns what is to be shown. Its text is `height` high."""
    with _no_clock():
        # R12 has no unit header, and ezdxf complains if it is given one.
        document = Drawing.new(version) if version == "R12" else new(version, units=units.MM)
        _dimension_style(document, height)
        shown = draw(space := document.modelspace())
        used = {entity.dxf.layer for entity in space}
        for layer, colour in colours.items():
            if layer in used or layer == "DRILL":
                document.layers.add(layer, color=colour)
        centre = (shown.left + shown.right) / 2, (shown.bottom + shown.top) / 2
        document.set_modelspace_vport(1.4 * max(shown.width, shown.height), centre)
        stream = io.StringIO()
        document.write(stream)
    return document.encode(stream.getvalue())


@contextmanager
def _no_clock() -> Iterator[None]:
    with _OPTIONS:
        before = options.write_fixed_meta_data_for_testing
        options.write_fixed_meta_data_for_testing = True
        try:
            yield
        finally:
            options.write_fixed_meta_data_for_testing = before


def add_outlines(space: Modelspace, pieces: Pieces, layer: str) -> None:
    polyline = space.add_polyline2d if space.dxfversion == DXF12 else space.add_lwpolyline
    for outline in pieces:
        polyline(outline.tolist(), close=True, dxfattribs={"layer": layer})


def add_text(
    space: Modelspace, text: str, x: float, y: float, height: float, layer: str = "MARKS"
) -> Shape:
    space.add_text(_literal(text), height=height, dxfattribs={"layer": layer}).set_placement((x, y))
    return shapely.box(x, y, x + WIDE * height * len(text), y + height)


def _dimension_style(document: Drawing, height: float) -> None:
    # Ticks, not arrows: those are SOLIDs, which change how some readers take polylines.
    style = {"dimtxt": height, "dimtsz": height / 3, "dimexe": height / 2, "dimgap": height / 3}
    style |= {"dimexo": 0, "dimtad": 1, "dimlfac": 1, "dimrnd": 0.001, "dimtih": 0, "dimtoh": 0}
    if document.dxfversion != DXF12:
        style |= {"dimdec": 3, "dimdsep": ord("."), "dimzin": 0}
    document.dimstyles.new("MM", dxfattribs=dict(style))
    for name, value in style.items():  # LibreCAD takes the style from the header
        document.header[f"${name.upper()}"] = value


def add_dimension(space: Modelspace, figure: Figure, factor: int = 1, y: float = 0.0) -> None:
    """Enlarged by `factor`, and moved up by `y`."""

    def at(point: complex) -> tuple[float, float]:
        return point.real * factor, point.imag * factor + y

    # Readers that measure the length themselves would ignore an enlargement, and R12 cannot set the
    # decimals.
    measured, callout = factor == 1 and space.dxfversion != DXF12, figure.callout
    dimension = space.add_linear_dim(
        at(figure.line[0]),
        at(complex(*callout.start)),
        at(complex(*callout.end)),
        angle=figure.angle,
        text="<>" if measured else figure.text,
        dimstyle="MM",
        override={"dimlfac": 1 / factor} if factor != 1 else None,
        dxfattribs={"layer": "DIMENSIONS"},
    )
    dimension.set_location(at(figure.centre), leader=False)
    dimension.render()
    if figure.leader:
        start, end = map(at, figure.leader)
        space.add_line(start, end, dxfattribs={"layer": "DIMENSIONS"})


def _literal(text: str) -> str:
    """The text, escaped for DXF. There, %% and ^ begin codes, and \\U+ takes only four digits."""
    text = text.replace("%", "%%%") if "%%" in text else text
    return "".join(c if ord(c) <= 0xFFFF else f"[U+{ord(c):X}]" for c in text.replace("^", "^ "))
