"""Every format, read back by someone else's reader and compared with the GDSII mask."""

import io
import json
import re
import xml.etree.ElementTree as ET
from pathlib import Path

import ezdxf
import gdstk
import klayout.db as kdb
import numpy as np
import pypdfium2
import pytest
import readers
import shapely
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from PIL import Image
from readers import assert_picture, assert_ring, circles, klayout, unzipped
from support import ARTWORK, AWKWARD, FANNED_TRAPEZOID, built, design, designs, program, run

PIXEL = 25.4 / 1200
versions = st.sampled_from(["R2000", "R12"])


@settings(max_examples=20)
@given(designs(), versions)
def test_masks_keep_to_what_every_reader_takes(spec, version):
    with built(**spec, dxf_version=version) as (_, folder):
        assert_ring(klayout(folder / "ring.dxf"), klayout(folder / "ring.gds"))
        document = readers.audited(folder / "ring.dxf")
        assert {entity.dxftype() for entity in document.modelspace()} <= {
            "LWPOLYLINE",
            "POLYLINE",
            "CIRCLE",
        }
        assert (document.acad_release, document.units) == (
            version,
            4,
        ) or version == document.acad_release == "R12"
        library = gdstk.read_gds(folder / "ring.gds")
        assert (library.unit, library.precision) == pytest.approx((1e-6, 1e-9), rel=1e-14)
        for polygon in library.cells[0].polygons:
            assert polygon.size <= 199 and shapely.Polygon(polygon.points).is_valid
        drills = readers.as_shapely(klayout(folder / "ring.gds", "DRILL")).geoms
        found = sorted(
            (round(d.centroid.x, 4), round(d.centroid.y, 4), d.bounds[2] - d.bounds[0])
            for d in drills
        )
        assert np.allclose(found, circles(folder / "ring.dxf"), atol=1e-5, rtol=0)


@settings(max_examples=6)
@given(designs(), versions, st.sampled_from(["positive", "negative"]))
def test_the_streamed_entities_are_those_that_ezdxf_would_write(spec, version, polarity):
    spec = spec | {"name": "ring", "dxf_version": version, "polarity": polarity}
    with built(**spec) as (_, folder):
        ours = (folder / "ring.dxf").read_text()
    ring = design(**spec)
    theirs = ezdxf.new(version, units=0 if version == "R12" else 4)
    space = theirs.modelspace()
    polyline = space.add_polyline2d if version == "R12" else space.add_lwpolyline
    for layer, pieces in ring._mask.layers().items():
        for piece in pieces:
            polyline(piece.tolist(), close=True, dxfattribs={"layer": layer})
    for x, y, diameter in ring._mask.holes:
        space.add_circle((x, y), diameter / 2, dxfattribs={"layer": "DRILL"})
    stream = io.StringIO()
    theirs.write(stream)
    assert entity_tags(ours) == entity_tags(stream.getvalue())


def entity_tags(text):
    """Every group code and its value. Handles are left out, and so are zeros, the default."""
    lines = text.partition("\nENTITIES\n")[2].partition("  0\nENDSEC")[0].splitlines()
    tags = [(int(code), value) for code, value in zip(lines[::2], lines[1::2], strict=True)]
    tags = [(code, round(float(v), 6) if 10 <= code < 100 else v) for code, v in tags if code != 5]
    assert len(tags) > 1000
    return [tag for tag in tags if tag[1] != 0]


def test_a_gdsii_file_that_gdstk_cut_short_is_an_error(monkeypatch, tmp_path):
    read = Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path)[:4096])
    with pytest.raises(OSError, match="cut short"):
        design(formats="gds").write(tmp_path / "out")
    assert not list(tmp_path.glob("out/*.gds"))


def film_origin(folder, size, stretch=(1, 1)):
    """The mask's coordinates at the page's top left, given that the mask is centred on the page."""
    box = (klayout(folder / "ring.gds", "MARKS") + klayout(folder / "ring.gds", "OUTLINE")).bbox()
    x, y = box.center().x / 1e6 * stretch[0], box.center().y / 1e6 * stretch[1]
    return x - size[0] / 2, y + size[1] / 2


def window(copper, origin):
    """The part of the page around the copper, as a whole page takes long to render.

    It is the mask's coordinates at its top left, and its left, top, width and height in pixels.
    """
    left, bottom, right, top = readers.as_shapely(copper).bounds
    x, y = int((left - origin[0]) / PIXEL) - 10, int((origin[1] - top) / PIXEL) - 10
    size = (int(side / PIXEL) + 20 for side in (right - left, top - bottom))
    return (origin[0] + x * PIXEL, origin[1] - y * PIXEL), (x, y, *size)


@settings(max_examples=3)
@given(
    designs(2.5), st.sampled_from(["positive", "negative"]), st.sampled_from([(1, 1), (1.01, 0.98)])
)
@example(FANNED_TRAPEZOID | {"mirror": True}, "negative", (1.01, 0.98))
def test_the_pdf_in_pdfium(spec, polarity, stretch):
    options = {"polarity": polarity, "film_scale_x": stretch[0], "film_scale_y": stretch[1]}
    with built(**spec, **options, formats="gds,pdf") as (record, folder):
        assume(record["dimensions_mm"]["end_width"] > 3 * PIXEL)
        page = pypdfium2.PdfDocument(folder / "ring.pdf")[0]
        size = [side * 25.4 / 72 for side in page.get_size()]
        assert sorted(size) == pytest.approx([210, 297], abs=1e-3)
        copper = klayout(folder / "ring.gds")
        if polarity == "negative":
            copper ^= klayout(folder / "ring.gds", "OUTLINE")
        copper = copper.transformed(kdb.IMatrix2d(stretch[0], 0, 0, stretch[1]))
        corner, (left, top, width, height) = window(copper, film_origin(folder, size, stretch))
        right, bottom = size[0] / PIXEL - left - width, size[1] / PIXEL - top - height
        # pypdfium2 rounds each margin up to whole pixels.
        crop = [(side - 0.5) * 72 / 1200 for side in (left, bottom, right, top)]
        picture = page.render(scale=1200 / 72, grayscale=True, crop=crop).to_numpy()
        ink = picture.squeeze() < 128 if polarity == "positive" else picture.squeeze() >= 128
        assert_picture(ink, copper, corner, PIXEL)


def test_the_svg_in_librsvg():
    with built(**FANNED_TRAPEZOID, formats="gds,svg") as (_, folder):
        copper = klayout(folder / "ring.gds")
        corner, (left, top, width, height) = window(copper, film_origin(folder, (210, 297)))
        part = f"--left=-{left} --top=-{top} --page-width={width} --page-height={height}"
        picture = folder / "film.png"
        options = f"-d 1200 -p 1200 {part} -o".split()
        run(program("rsvg-convert"), *options, picture, folder / "ring.svg")
        assert_picture(np.array(Image.open(picture).convert("L")) < 128, copper, corner, PIXEL)


@pytest.mark.parametrize(("scale", "paper", "size"), [(2, "A3", (297, 420)), (4, "A1", (594, 841))])
def test_large_film_takes_larger_paper_and_says_so(scale, paper, size):
    with built(scale=scale, formats="pdf") as (record, folder):
        found = pypdfium2.PdfDocument(folder / "ring.pdf")[0].get_size()
    assert sorted(side * 25.4 / 72 for side in found) == pytest.approx(size, abs=1e-3)
    assert f"on {paper} paper" in record["warnings"][0]


def test_an_awkward_name_breaks_no_file():
    import skrf
    from ezdxf import decode_dxf_unicode

    from layoutgen import read_spec

    with built(name=AWKWARD, formats=ARTWORK + ",s4p") as (record, folder):

        def file(ending):
            return folder / (AWKWARD + ending)

        assert not record["warnings"]
        copper = klayout(file(".gds"))
        assert_ring(klayout(file(".dxf")), copper)
        assert_ring(readers.gerbonara_copper(unzipped(file("-gerber.zip"))[".gtl"]), copper)
        assert re.fullmatch("[A-Z0-9_]{1,32}", gdstk.read_gds(file(".gds")).cells[0].name)
        assert (
            read_spec(file(".toml")).name
            == json.loads(file(".json").read_bytes())["name"]
            == AWKWARD
        )
        assert ET.parse(file(".svg")).findtext("{*}title") == AWKWARD
        assert pypdfium2.PdfDocument(file(".pdf")).get_metadata_dict()["Title"] == AWKWARD
        title = readers.audited(file("-cad.dxf")).modelspace().query("TEXT")[0].dxf.text
        assert decode_dxf_unicode(title).replace("%%%", "%").replace("^ ", "^") == AWKWARD
        assert skrf.Network(str(file(".s4p"))).nports == 4
        assert readers.kicad("footprint", folder, AWKWARD)["value"] == AWKWARD
