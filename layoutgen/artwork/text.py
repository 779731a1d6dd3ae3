"""Text as polygons.

ASCII uses gdstk's block font, which is quick and etches well. Other characters come from fonts
that are installed with the package, so that a label is the same on every machine.
"""

from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import gdstk
import numpy as np
import shapely

from layoutgen.artwork.pieces import Pieces, Shape, cut

_CAPITAL, _BASELINE, _ADVANCE = 11, 3, 9  # of the block font, at size 16
_FONTS = (
    ("matplotlib", "mpl-data/fonts/ttf/DejaVuSans-Bold.ttf"),
    ("matplotlib_fontja", "fonts/ipaexg.ttf"),
)


@lru_cache(maxsize=256)
def lettering(text: str) -> Pieces:
    """One line, from x = 0, with its baseline at y = 0 and capitals 1 high."""
    glyphs = [glyph for character in text for glyph in _glyphs(character)]
    if not any(shape.sizes for shape, _ in glyphs):  # a label must show something
        glyphs = [glyph for character in text for glyph in _code(character)]
    starts = np.cumsum([0.0, *(advance for _, advance in glyphs)])
    line = Pieces.join([shape for shape, _ in glyphs])
    line.points[:, 0] += np.repeat(starts[:-1], [len(shape.points) for shape, _ in glyphs])
    return line


def spelt_out(text: str) -> list[str]:
    """The characters that no font has. They are drawn as their code, as in [U+1F600]."""
    return [character for character in dict.fromkeys(text) if len(_glyphs(character)) > 1]


@cache
def _glyphs(character: str) -> tuple[tuple[Pieces, float], ...]:
    if character.isspace():
        return ((Pieces.of([]), _ADVANCE / _CAPITAL),)
    if character.isascii():
        # gdstk draws counters as keyholes, which not every reader takes.
        parts = [shapely.Polygon(p.points) for p in gdstk.text(character, 16, (0, -_BASELINE))]
        shape = shapely.union_all(
            shapely.make_valid(parts, method="structure", keep_collapsed=False)
        )
        return ((cut(shape.simplify(0)).placed(0, 0, 1 / _CAPITAL), _ADVANCE / _CAPITAL),)
    if glyph := _from_font(character):
        return (glyph,)
    return _code(character)


def _code(character: str) -> tuple[tuple[Pieces, float], ...]:
    return tuple(_glyphs(letter)[0] for letter in f"[U+{ord(character):04X}]")


@cache
def _font(package: str, file: str) -> Any:
    from matplotlib.ft2font import FT2Font

    # Found, not imported: the font's package would change matplotlib's settings.
    found = find_spec(package)
    assert found and found.origin
    return FT2Font(str(Path(found.origin).parent / file))


def _from_font(character: str) -> tuple[Pieces, float] | None:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import TextPath, text_to_path

    for source in _FONTS:
        font = _font(*source)
        if not font.get_char_index(ord(character)):
            continue
        face = FontProperties(fname=font.fname)
        if not len(text_to_path.get_text_path(face, character)[0]):
            return Pieces.of([]), 0.0  # a joiner, say: it is meant to be invisible
        # At this size curves are flattened to a few points each, and capitals are 22 high.
        path = TextPath((0, 0), character, size=30, prop=face, usetex=False)
        rings = [shapely.Polygon(r) for r in map(np.asarray, path.to_polygons()) if len(r) > 3]
        ink: Shape = shapely.Polygon()
        # Largest first, as ink may lie within a counter. TrueType runs clockwise round ink.
        for ring in sorted(rings, key=lambda ring: -ring.area):
            ink = (shapely.difference if ring.exterior.is_ccw else shapely.union)(
                ink, ring.buffer(0)
            )
        shape = cut(shapely.set_precision(shapely.simplify(ink, 0.1), 0.01))
        if shape.sizes:
            return shape.placed(
                0.1 - shape.bounds.left / 22, 0, 1 / 22
            ), shape.bounds.width / 22 + 0.2
    return None
