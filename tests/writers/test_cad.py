"""The dimensioned DXF, in ezdxf and GDAL."""

import re

import numpy as np
import pytest
import readers
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from readers import assert_ring, circles, klayout
from support import FANNED_TRAPEZOID, built, designs, program

K_BAND = {"f0": "24GHz", "laminate": "RT5880", "board_thickness": 0.508}


@settings(max_examples=12)
@given(designs(), st.sampled_from(["R2000", "R12"]))
@example(FANNED_TRAPEZOID, "R2000")
def test_cad_in_ezdxf_and_gdal(spec, version):
    program("ogr2ogr")
    with built(**spec, formats="dxf,gds,cad", dxf_version=version) as (record, folder):
        cad = folder / "ring-cad.dxf"
        for outlines in (readers.ezdxf_outlines(cad), readers.gdal_outlines(cad)):
            assert len(outlines) == 3  # no seams
            assert_ring(readers.nested(outlines), klayout(folder / "ring.gds"), within_nm=4)
        assert np.allclose(circles(cad), circles(folder / "ring.dxf"), atol=1e-6, rtol=0)
        shown = {
            entity.dxf.text if entity.dxftype() == "TEXT" else entity.text
            for dimension in readers.audited(cad).modelspace().query("DIMENSION")
            for entity in dimension.get_geometry_block().query("TEXT MTEXT")
        }
        for value in record["dimensions_mm"].values():
            assert min(abs(float(text) - value) for text in shown) < 0.000502


def figures(path):
    """The box round each dimension's figure, at most 0.9 of its height to a character."""
    for dimension in readers.audited(path).modelspace().query("DIMENSION"):
        (text,) = dimension.get_geometry_block().query("MTEXT")
        across, up = 0.45 * text.dxf.char_height * len(text.text), text.dxf.char_height / 2
        box = shapely.affinity.rotate(shapely.box(-across, -up, across, up), text.get_rotation())
        yield shapely.affinity.translate(box, *text.dxf.insert.vec2)


@settings(max_examples=6)
@given(designs(2))
@example(K_BAND)
@example(K_BAND | {"f0": "40GHz", "board_thickness": 0.254, "min_width": 0.02, "m1": 1.1})
def test_no_figure_overprints_another(spec):
    with built(**spec, formats="cad") as (_, folder):
        boxes = list(figures(folder / "ring-cad.dxf"))
    assert shapely.union_all(boxes).area == pytest.approx(sum(box.area for box in boxes))


def test_the_enlarged_view_is_the_ring_and_lies_off_the_board():
    with built(**K_BAND, formats="cad") as (record, folder):
        path = folder / "ring-cad.dxf"
        notes = " ".join(text.dxf.text for text in readers.audited(path).modelspace().query("TEXT"))
        view = readers.as_shapely(readers.nested(readers.ezdxf_outlines(path, "DETAIL"))).geoms[0]
    factor, dims = int(re.search(r"enlarged (\d+):1", notes)[1]), record["dimensions_mm"]
    window = dims["window_length"] * dims["window_height"] * factor**2
    assert [shapely.Polygon(hole).area for hole in view.interiors] == pytest.approx([window] * 2)
    assert view.bounds[3] < -record["board_mm"]["height"] / 2


def test_the_header_has_the_dimension_style_for_librecad():
    with built(formats="cad") as (_, folder):
        document = readers.audited(folder / "ring-cad.dxf")
    header = document.header
    assert (header["$DIMDEC"], chr(header["$DIMDSEP"])) == (3, ".")
    assert header["$DIMTXT"] == document.dimstyles.get("MM").dxf.dimtxt
    assert not document.modelspace().query('*[layer=="DETAIL"]')
