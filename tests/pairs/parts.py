"""Checks of the files for an assembly machine, and of the holes to tap in a heat sink."""

import csv

import numpy as np
import readers
import shapely


def _rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def _box(text):
    (x, y), height = text.dxf.insert.vec2, text.dxf.height
    return shapely.box(x, y, x + 0.8 * height * len(text.dxf.text), y + height)


def each_part_is_listed_and_stands_on_its_pads(built):
    paths = [built.folder / f"ring-{name}.csv" for name in ("bom", "positions")]
    assert [path.exists() for path in paths] == [bool(built.pasted_pads)] * 2
    if not built.pasted_pads:
        return
    parts, places = map(_rows, paths)
    listed = [name for row in parts for name in row["Designator"].split(",")]
    assert sorted(listed) == sorted({row["Designator"] for row in places})
    assert len(listed) == built.chips + built.receptacles
    assert not any(row["JLCPCB Part #"] for row in parts)
    pads = list(built.layer(".gtp").geoms)
    for row in places:
        at = shapely.Point([float(row[f"Mid {axis}"].removesuffix("mm")) for axis in "XY"])
        own = sorted(pads, key=at.distance)[: 2 if row["Designator"][0] == "R" else 3]
        assert shapely.MultiPolygon(own).convex_hull.contains(at), f"{row} is not on its pads"


def the_heat_sink_is_tapped_under_each_screw_and_nowhere_else(built):
    space = readers.audited(built.folder / "ring-cad.dxf").modelspace()
    taps = [
        (*one.dxf.center.vec2, 2 * one.dxf.radius) for one in space.query("CIRCLE[layer=='TAP']")
    ]
    flange = built.design["load"] == "flange"
    if built.design["cooling"] == "air" and not (flange or built.design["enclosure"]):
        assert not taps
        return
    assert "Order number: none. The bottom" in built.zips[0].note
    texts = [_box(one) for one in space.query("TEXT") if one.dxf.layer.startswith("TAP")]
    lines = readers.ezdxf_outlines(built.folder / "ring-cad.dxf", "COPPER")
    lines += readers.ezdxf_outlines(built.folder / "ring-cad.dxf", "DETAIL")
    assert not any(shapely.intersects(shapely.MultiLineString(lines), texts))
    stated = built.record["heat_sink_holes_mm"]
    assert np.allclose(taps, [(one["x"], one["y"], one["drill"]) for one in stated])
    edge, size = (built.record["board_mm"].get(name) for name in ("width", "screw_hole"))
    under = sorted((x, y) for x, y, _ in taps if abs(x) < edge / 2)
    screws = sorted((x, y) for x, y, diameter in built.zips[0].holes() if diameter == size)
    assert len(taps) - len(under) == 2 * flange and len(under) == len(screws)
    assert np.allclose(under, screws, atol=1e-3)
    table = [one.dxf.text for one in space.query("TEXT[layer=='TAP_TABLE']")]
    assert [text for text in table if text[0] == "M"] == [one["thread"] for one in stated]
