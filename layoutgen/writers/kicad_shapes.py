"""What KiCad's footprints and boards share, in the syntax that versions 6 to 9 read.

In KiCad, y points down.
"""

import shapely

from layoutgen.artwork.pieces import GRID, Points, Shape, cut, outlines

VERSION = "(version 20211014) (generator layoutgen)"
FONT = "(effects (font (size 1 1) (thickness 0.15)))"


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def xy(x: float, y: float) -> str:
    return f"{x + 0.0:.6f} {0.0 - y:.6f}"


def pts(points: Points) -> str:
    return "(pts" + "".join(f"\n    (xy {xy(x, y)})" for x, y in points.tolist()) + ")"


def filled(kind: str, shape: Shape, layer: str) -> list[str]:
    """`kind` is "fp" in a footprint and "gr" on a board."""
    return [f'({kind}_poly {pts(p)} (layer "{layer}") (width 0) (fill solid))' for p in cut(shape)]


def drawn(kind: str, shape: Shape, layer: str, width: float = 0.1) -> list[str]:
    style = f'(layer "{layer}") (width {width}) (fill none)'
    return [f"({kind}_poly {pts(points)} {style})" for points in outlines([shape])]


def zone_outline(polygon: shapely.Polygon) -> str:
    """The first outline is the zone, and any others are its holes."""
    return " ".join(f"(polygon {pts(points)})" for points in outlines([polygon]))


def grown(shape: Shape, by: float) -> Shape:
    return shapely.set_precision(shape.buffer(by, join_style="mitre", mitre_limit=2), GRID)


def copper_layers(count: int) -> list[str]:
    return ["F.Cu", *(f"In{n}.Cu" for n in range(1, count - 1)), "B.Cu"]
