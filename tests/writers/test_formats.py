"""Every format, read back by someone else's reader and compared with the GDSII mask."""

import json
import re
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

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
from readers import assert_picture, assert_ring, circles, klayout, region, unzipped
from support import ARTWORK, built, designs, program, run

FANNED_TRAPEZOID = {"f0": "5GHz", "ground_spacing": 3, "m1": 1.08, "branch_ratio": 1.4}
AWKWARD = "é 試作 \"a\" 'b' <b> 100%% *^&;$"
PIXEL = 25.4 / 1200
versions = st.sampled_from(["R2000", "R12"])


def kicad(folder, name="ring"):
    python = Path(program("pcbnew")).with_name("python3")
    if subprocess.run([python, "-c", "import pcbnew"], capture_output=True).returncode:
        pytest.skip("needs KiCad's Python module pcbnew")
    return json.loads(run(python, Path(__file__).with_name("kicad_reader.py"), folder, name).stdout)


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


@settings(max_examples=12)
@given(designs(), versions)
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


@settings(max_examples=15)
@given(designs())
@example(FANNED_TRAPEZOID)
def test_gerber_in_gerbonara(spec):
    from gerbonara import GerberFile

    with built(**spec, formats="dxf,gds,gerber") as (_, folder):
        base, cover = (
            unzipped(folder / "ring-gerber.zip"),
            unzipped(folder / "ring-cover-gerber.zip"),
        )
        assert_ring(readers.gerbonara_copper(base["strip.gbr"]), klayout(folder / "ring.gds"))
        outline = klayout(folder / "ring.gds", "OUTLINE")
        for files in (base, cover):
            assert (readers.gerbonara_copper(files["copper.gbr"]) ^ outline).is_empty()
            lines = GerberFile.open(files["outline.gbr"]).objects
            assert (region([[(line.x1, line.y1) for line in lines]]) ^ outline).is_empty()
            assert np.allclose(
                readers.gerbonara_drills(files["drill.drl"]),
                circles(folder / "ring.dxf"),
                atol=1e-6,
                rtol=0,
            )
            assert "no solder mask" in files["order.txt"].read_text()
        assert "strip.gbr" not in cover


@settings(max_examples=10)
@given(designs())
@example(FANNED_TRAPEZOID)
def test_gerber_in_gerbv(spec):
    program("gerbv")
    with built(**spec, formats="dxf,gds,gerber") as (_, folder):
        files = unzipped(folder / "ring-gerber.zip")
        again = {
            name: readers.gerbv(path, "rs274x").read_text()
            for name, path in files.items()
            if ".gbr" in name
        }
        assert "%FSLAX36Y36*%" in again["strip.gbr"]  # millionths of an inch
        pieces = [
            np.array(re.findall(r"X(-?\d+)Y(-?\d+)", part), float) * 25.4e-6
            for part in re.findall(r"G36\*(.*?)G37", again["strip.gbr"], re.DOTALL)
        ]
        assert_ring(region(pieces), klayout(folder / "ring.gds"), within_nm=100)
        hits = re.findall(
            r"X(-?\d+)Y(-?\d+)", readers.gerbv(files["drill.drl"], "drill").read_text()
        )
        wanted = np.array(circles(folder / "ring.dxf"))[:, :2]
        # gerbv writes drills to 0.0001 inch.
        assert len(hits) == len(wanted)
        assert (
            abs(np.array(hits, float)[:, None] * 25.4e-4 - wanted).max(axis=2).min(axis=0).max()
            < 0.0026
        )


@settings(max_examples=5)
@given(designs(0.3))
@example(FANNED_TRAPEZOID)
def test_the_footprint_in_kicad(spec):
    program("pcbnew")
    with built(**spec, formats="gds,kicad") as (_, folder):
        found = kicad(folder)
        assert_ring(
            region([*found["copper"], *found["pads"].values()]),
            klayout(folder / "ring.gds"),
            within_nm=4,
        )
    quadrants = {
        number: tuple(np.sign(np.mean(box, axis=0))) for number, box in found["pads"].items()
    }
    assert quadrants == {"1": (-1, 1), "2": (1, 1), "3": (1, -1), "4": (-1, -1)}
    assert "Found 0 DRC violations" in found["drc"] and "Found 0 unconnected" in found["drc"]


def test_kicads_check_would_object_without_the_net_tie():
    with built(formats="kicad") as (_, folder):
        path = folder / "ring.kicad_mod"
        path.write_text(path.read_text().replace('(tags "net tie")', ""))
        assert "[clearance]" in kicad(folder)["drc"]


def film_origin(folder, size, stretch=(1, 1)):
    """The mask's coordinates at the page's top left, given that the mask is centred on the page."""
    box = (klayout(folder / "ring.gds", "MARKS") + klayout(folder / "ring.gds", "OUTLINE")).bbox()
    x, y = box.center().x / 1e6 * stretch[0], box.center().y / 1e6 * stretch[1]
    return x - size[0] / 2, y + size[1] / 2


@settings(max_examples=5)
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
        picture = page.render(scale=1200 / 72, grayscale=True).to_numpy()
        copper = klayout(folder / "ring.gds")
        if polarity == "negative":
            copper ^= klayout(folder / "ring.gds", "OUTLINE")
        copper = copper.transformed(kdb.IMatrix2d(stretch[0], 0, 0, stretch[1]))
        ink = picture.squeeze() < 128 if polarity == "positive" else picture.squeeze() >= 128
        assert_picture(ink, copper, film_origin(folder, size, stretch), PIXEL)


def test_the_svg_in_librsvg(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", None)
    with built(**FANNED_TRAPEZOID, formats="gds,svg") as (_, folder):
        run(
            program("rsvg-convert"),
            "-d",
            1200,
            "-p",
            1200,
            "-o",
            folder / "film.png",
            folder / "ring.svg",
        )
        ink = np.array(Image.open(folder / "film.png").convert("L")) < 128
        assert_picture(ink, klayout(folder / "ring.gds"), film_origin(folder, (210, 297)), PIXEL)


@pytest.mark.parametrize(("scale", "paper", "size"), [(2, "A3", (297, 420)), (4, "A1", (594, 841))])
def test_large_film_takes_larger_paper_and_says_so(scale, paper, size):
    with built(scale=scale, formats="pdf") as (record, folder):
        found = pypdfium2.PdfDocument(folder / "ring.pdf")[0].get_size()
    assert sorted(side * 25.4 / 72 for side in found) == pytest.approx(size, abs=1e-3)
    assert f"on {paper} paper" in record["warnings"][0]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_gerbonara_tells_the_layers_by_their_names():
    from gerbonara import LayerStack

    with built(formats="gerber") as (_, folder):
        stack = LayerStack.open(folder / "ring-gerber.zip")
        assert stack["top", "copper"].original_path.name == "ring-top-strip.gbr"
        assert stack["bottom", "copper"].original_path.name == "ring-bottom-copper.gbr"
        assert stack["top", "mask"].bounding_box() == stack["bottom", "copper"].bounding_box()
        assert stack.drill_npth.objects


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
        assert_ring(readers.gerbonara_copper(unzipped(file("-gerber.zip"))["strip.gbr"]), copper)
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
        assert kicad(folder, AWKWARD)["value"] == AWKWARD
