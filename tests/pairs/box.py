"""Checks of a milled box: its STEP file in gmsh, against its drawing and the strip's CAD file."""

import math
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import ezdxf.path
import numpy as np
import pytest
import readers
import shapely

_BESIDE_THREAD = 0.5  # mm of metal, at least


class _Hole(NamedTuple):
    """A row of the drawing's table."""

    face: str
    x: float
    y: float
    z: float
    drill: float
    depth: float
    thread: str
    use: str

    @property
    def size(self):
        return float(self.thread[1:]) if self.thread != "-" else self.drill

    def axis(self):
        way = {"left": (1, 0, 0), "right": (-1, 0, 0), "base": (0, 0, 1), "lid": (0, 0, 1)}
        return np.array(self[1:4]) + np.outer([0, self.depth], way.get(self.face, (0, 0, -1)))

    def taken(self):
        """Its shape from above, and its least and greatest z."""
        ends, radius = self.axis(), self.size / 2
        if self.face in ("left", "right"):
            shape = shapely.LineString(ends[:, :2]).buffer(radius, cap_style="flat")
            return shape, self.z - radius, self.z + radius
        return shapely.Point(self.x, self.y).buffer(radius), *sorted(ends[:, 2])


def _holes(built):
    rows = defaultdict(list)
    for text in built.box_drawing.query("TEXT[layer=='HOLE_TABLE']"):
        rows[text.dxf.insert.y].append(text.dxf.text)
    _, *holes = rows.values()
    return [_Hole(row[0], *map(float, row[1:6]), *row[6:]) for row in holes]


def _contour(built, layer):
    (found,) = built.box_drawing.query(f"LWPOLYLINE[layer=='{layer}']")
    path = ezdxf.path.make_path(found)
    return shapely.Polygon([point.vec2 for point in path.flattening(1e-5, 32)])


def the_solids_are_valid_and_do_not_overlap(built):
    found, cad = built.solids, pytest.importorskip("build123d")
    assert found["count"] == len(found["volumes"]), "two solids have one name"
    assert min(found["volumes"].values()) > 0 and not found["open"] and not found["overlaps"]
    solids = cad.import_step(built.folder / "ring.step").solids()
    assert len(solids) == found["count"] and all(one.is_valid for one in solids)
    spacers = [name for name in found["volumes"] if "spacer" in name]
    assert len(spacers) == 2 * len(built.record.get("spacers_mm", ()))


def the_solid_strip_is_that_of_the_cad_file(built):
    found = built.solids
    top = shapely.build_area(shapely.MultiLineString(found["strip"]))
    drawn = readers.nested(readers.ezdxf_outlines(built.folder / "ring-cad.dxf"))
    assert (top ^ readers.as_shapely(drawn.with_holes(0, True))).buffer(-2e-6).is_empty
    thickness = float(built.record["settings"]["copper"])
    assert found["volumes"]["strip"] == pytest.approx(top.area * thickness, rel=1e-5)


def each_pin_meets_its_feed_and_not_the_box(built):
    pins = built.solids["pins"]
    assert len(pins) == (4 if built.record["settings"]["load"] == "connector" else 3)
    for name, (to_strip, to_box) in pins.items():
        assert to_strip < 1e-5 and to_box > 0.3, name


def no_screw_breaks_into_the_cavity_or_another_hole(built):
    holes = [one for one in _holes(built) if one.face != "lid"]
    cavity, height = _contour(built, "CAVITY"), built.record["enclosure"]["inner_mm"][2]
    hollows = [(cavity, 0, height), (_contour(built, "RECESS"), height, math.inf)]
    screws = [one for one in holes if one.thread != "-"]
    assert {one.face for one in screws} >= {"left", "right", "ledge", "base"}
    for one in screws:
        shape, low, high = one.taken()
        # A screw of the lid begins in the recess, and one of the board in the cavity.
        for hollow, bottom, top in hollows:
            if high != pytest.approx(bottom, abs=1e-3):
                apart = math.hypot(shape.distance(hollow), max(0, bottom - high, low - top))
                assert apart >= _BESIDE_THREAD, one
    for one, other in combinations(holes, 2):
        if one[:4] != other[:4] and (one in screws or other in screws):
            (first, low, high), (second, bottom, top) = one.taken(), other.taken()
            apart = math.hypot(first.distance(second), max(0, bottom - high, low - top))
            if one.face == other.face:
                apart = math.dist(one[1:4], other[1:4]) - (one.size + other.size) / 2
            assert apart >= _BESIDE_THREAD, (one, other)


def each_head_of_a_screw_has_room_in_the_recess(built):
    heads = [
        shapely.Point(one.x, one.y).buffer(5.9 / 2) for one in _holes(built) if one.face == "ledge"
    ]
    assert heads and all(_contour(built, "RECESS").contains(heads))


def the_solid_box_is_that_of_the_drawing(built):
    """A hole that broke through anywhere would take less metal than its drill sweeps."""
    found, sizes = built.solids, built.record["enclosure"]
    low, high = np.reshape(found["bounds"]["box"], (2, 3))
    assert high - low == pytest.approx(sizes["outer_mm"], abs=1e-4)
    height, holes = sizes["inner_mm"][2], _holes(built)
    areas = {name: _contour(built, name).area for name in ("BOX", "RECESS", "CAVITY", "LID")}
    box = areas["BOX"] * sizes["outer_mm"][2] - areas["CAVITY"] * height
    box -= areas["RECESS"] * round(high[2] - height, 5)
    left, drilled = {"box": box, "lid": 4 * areas["LID"]}, {}
    for one in holes:  # the wide part of a stepped bore comes second
        area = math.pi / 4 * one.drill**2
        left["lid" if one.face == "lid" else "box"] -= (area - drilled.get(one[:4], 0)) * one.depth
        drilled[one[:4]] = area
    assert {name: found["volumes"][name] for name in left} == pytest.approx(left, abs=1)
