"""Checks that the copper is the same in every format, and that each port is joined to the ring."""

import shutil
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
import readers
import shapely
from pairs.designs import output_pitch
from PIL import Image
from readers import as_shapely, gerbonara_copper, klayout, region
from scipy import ndimage
from support import program, run
from writers.test_boards import copper_endings, drills, plotted
from writers.test_formats import PIXEL, film_origin, window

from layoutgen.connectors import CONNECTORS

_CORNERS = {1: (-1, 1), 2: (1, 1), 3: (1, -1), 4: (-1, -1)}
_LANDING = 6.0  # mm from the board's edge or a cable's end, within which a port meets its line


def _assert_same(found, wanted, what, within_nm=0):
    other = (found ^ wanted).sized(-within_nm // 2)
    assert not wanted.is_empty() and other.is_empty(), f"{what} differs in {other.bbox()} nm"


def the_ring_is_folded_only_if_asked(built):
    legs = [built.record["settings"][name] for name in ("series_legs", "branch_legs")]
    assert any(legs) == built.design["folded"], f"the counts of legs are {legs}"


def the_dxf_files_have_the_copper(built):
    mask, cad = built.folder / "ring.dxf", built.folder / "ring-cad.dxf"
    for what, found in {
        "the mask in KLayout": klayout(mask),
        "the mask in ezdxf": region(readers.ezdxf_outlines(mask)),
        "the mask in GDAL": region(readers.gdal_outlines(mask)),
        "the CAD file in ezdxf": readers.nested(readers.ezdxf_outlines(cad)),
    }.items():
        _assert_same(found, built.copper, what)


def the_gerber_file_has_the_copper(built):
    # gerbv writes beside its input, which must not add a file to the unpacked zip.
    path = Path(shutil.copy(built.gerber[built.ring_layer], built.folder))
    _assert_same(gerbonara_copper(path), built.copper, "the layer in gerbonara")
    # gerbv writes millionths of an inch, which moves a corner by up to 18 nm.
    _assert_same(plotted(readers.gerbv(path, "rs274x")), built.copper, "the layer in gerbv", 40)


def the_kicad_board_has_the_copper(built):
    found, endings = built.kicad_board, copper_endings(built.gerber)
    names = ["F.Cu", *(f"In{n}.Cu" for n in range(1, len(endings) - 1)), "B.Cu"]
    assert {name for name in found["plots"] if name.endswith(".Cu")} == set(names)
    for name, ending in zip(names, endings, strict=True):
        wanted = gerbonara_copper(built.gerber[ending])
        _assert_same(plotted(found["plots"][name]), wanted, name, 10)
    holes, wanted = sorted(found["holes"]), drills(built.gerber)
    assert len(holes) == len(wanted), f"it has {len(holes)} holes for {len(wanted)}"
    assert np.allclose(holes, wanted, atol=2e-6, rtol=0), "its holes differ"


def the_films_have_the_copper(built):
    folder = built.folder
    page = pypdfium2.PdfDocument(folder / "ring.pdf")[0]
    size = [side * 25.4 / 72 for side in page.get_size()]
    area = klayout(folder / "ring.gds", "OUTLINE")
    corner, (left, top, width, height) = window(area, film_origin(folder, size))
    right, bottom = size[0] / PIXEL - left - width, size[1] / PIXEL - top - height
    # pypdfium2 rounds each margin up to whole pixels.
    crop = [(side - 0.5) * 72 / 1200 for side in (left, bottom, right, top)]
    part = f"--left=-{left} --top=-{top} --page-width={width} --page-height={height}"
    options = f"-d 1200 -p 1200 {part} -o".split()
    run(program("rsvg-convert"), *options, folder / "film.png", folder / "ring.svg")
    pictures = {
        "PDF": page.render(scale=1200 / 72, grayscale=True, crop=crop).to_numpy().squeeze(),
        "SVG": np.array(Image.open(folder / "film.png").convert("L")),
    }
    # A film also has the marks, and a spot in each hole to centre the drill.
    marks, holes = (klayout(folder / "ring.gds", layer) for layer in ("MARKS", "DRILL"))
    x = corner[0] + PIXEL * (np.arange(width) + 0.5)
    y = corner[1] - PIXEL * (np.arange(height) + 0.5)
    surely = readers.inside(as_shapely(built.copper - holes).buffer(-PIXEL), x, y)
    maybe = readers.inside(as_shapely(built.copper + marks + holes).buffer(1.5 * PIXEL), x, y)
    for what, picture in pictures.items():
        ink = picture[:height, :width] < 128
        assert surely.any() and ink[surely].all(), f"the {what} film lacks copper"
        assert not ink[~maybe].any(), f"the {what} film has more copper"


def the_template_outlines_the_strip(built):
    """What the saw leaves is one of the white patches of the page, at true size."""
    pixel, strip = 0.125, as_shapely(built.lines)
    page = pypdfium2.PdfDocument(built.folder / "ring.pdf")[0]
    picture = page.render(scale=25.4 / 72 / pixel, grayscale=True).to_numpy().squeeze()
    patches, _ = ndimage.label(picture >= 128)
    number = abs(np.bincount(patches.ravel()) * pixel**2 - strip.area).argmin()
    found = (patches == number)[ndimage.find_objects(patches)[number - 1]]
    y, x = (pixel * (np.arange(size) - (size - 1) / 2) for size in found.shape)
    assert found.shape[1] * pixel == pytest.approx(2 * strip.bounds[2], abs=3 * pixel)
    assert found[readers.inside(strip.buffer(-2 * pixel), x, -y)].all()
    assert not found[~readers.inside(strip.buffer(2 * pixel), x, -y)].any()


def the_footprint_has_the_lines(built):
    """It goes into another board, so it may leave out the connectors' ground pads."""
    found = region([*built.footprint["copper"], *built.footprint["lands"]])
    _assert_same(found, built.lines + (found & built.copper), "the footprint", 4)


def the_footprint_has_the_pads_of_the_parts(built):
    paste = region(built.footprint["paste"])
    assert paste.count() == built.pasted_pads, f"{paste.count()} of its pads have paste"
    if built.pasted_pads:
        _assert_same(paste, gerbonara_copper(built.gerber[".gtp"]), "the paste", 4)
        assert (paste - region(built.footprint["lands"])).is_empty()


def each_pad_of_the_footprint_is_joined_to_the_ring(built):
    found = built.footprint
    ring = region([*found["copper"], *found["lands"]]).with_holes(0, True)
    for port, signs in _CORNERS.items():
        pad = found["pads"][str(port)]
        assert tuple(np.sign(np.mean(pad, axis=0))) == signs, f"pad {port} is in another corner"
        assert (region([pad]) - ring).sized(-2).is_empty(), f"pad {port} is not joined to the ring"


def each_port_is_joined_to_the_ring(built):
    """Where a part is soldered, the ring's net must reach the top and be free of solder mask."""
    size, net = built.record["board_mm"], built.ring_net
    soldered = net[".gtl"] & built.layer(".gts")
    for port, (a, b) in _CORNERS.items():
        if port == 4 and built.chips:
            line = soldered & as_shapely(built.lines) & shapely.box(-1e3, -1e3, 0, 0)
            joined = sum(line.covers(pad.buffer(-1e-5)) for pad in built.layer(".gtp").geoms)
            assert joined == built.chips, f"{joined} pads of the chips are on the ring's line"
            continue
        kind, spacing = CONNECTORS.get(built.ends[port]), size["port_spacing"]
        if a > 0 and built.design["output_pitch"]:
            spacing = output_pitch(built.design)
        x = size["width"] / 2 - (kind.sizes[0].landing if kind and kind.sizes else 0)
        axis = shapely.LineString([(a * (x - _LANDING), b * spacing / 2), (a * x, b * spacing / 2)])
        ends = net[built.ring_layer] if built.buried and built.ends[port] == "none" else soldered
        assert ends.intersects(axis), f"port {port} is not joined to the ring"


def the_two_outputs_are_mirror_images(built):
    """Or they would not be 90° apart."""
    half = as_shapely(built.lines) & shapely.box(0, -1e3, 1e3, 1e3)
    assert (half ^ shapely.affinity.scale(half, 1, -1, origin=(0, 0))).area < 1e-6


def the_ring_is_not_joined_to_ground(built):
    plane = max(built.layer(".gbl").geoms, key=lambda shape: shape.area)
    assert not built.ring_net[".gbl"].intersects(plane), "the ring is shorted to ground"
