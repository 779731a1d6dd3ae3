"""Whole boards of each construction, as a house's tools and KiCad read them."""

import random
import re
from functools import cache

import numpy as np
import pypdfium2
import pytest
import readers
import shapely
from readers import as_shapely, gerbonara_copper, klayout, region, unzipped
from support import ARTWORK, AWKWARD, design, program, run

import layoutgen
from layoutgen.spec.layers import stack

# Pinned, so that no test here waits for the solver.
PINS = ("port_width", "series_width", "end_width", "centre_width", "window_length", "window_height")
RINGS = {
    "microstrip": (
        {"construction": "microstrip", "laminate": "FR-4", "board_thickness": 1.55, "f0": "1.3GHz"},
        (2.93, 5.0, 0.37, 5.0, 29, 29),
    ),
    "multilayer": (
        {"stackup": "JLC04161H-7628G", "f0": "2.4GHz", "step_width": 0.7, "step_length": 11},
        (0.43, 1.4, 0.2, 1.4, 12, 13.6),
    ),
    "sandwich": (
        {"laminate": "RO4003C", "board_thickness": 1.524, "f0": "1.4GHz"},
        (1.69, 2.8, 0.2, 2.8, 27, 28),
    ),
}
CONNECTORS = ("sma-edge", "sma-vertical", "none")
ONE_BOARD = [(kind, part) for kind in ("microstrip", "multilayer") for part in CONNECTORS]
CONNECTED = [(kind, part) for kind in RINGS for part in CONNECTORS[:2]]


def settings(kind, connector, **more):
    """Each pair of a construction and a connector has a ring of its own, drawn by lot."""
    chance, (spec, sizes) = random.Random(kind + connector), RINGS[kind]
    pins = {
        pin: round(size * chance.uniform(0.85, 1.15), 3)
        for pin, size in zip(PINS, sizes, strict=True)
    }
    pins |= {"port_width": sizes[0], "connector": connector, "port_pitch": chance.choice([0, 25])}
    return spec | pins | {"name": "ring", "formats": ARTWORK, "reference": "inner"} | more


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    @cache
    def folder(kind, connector, **more):
        path = tmp_path_factory.mktemp(kind)
        design(**settings(kind, connector, **more)).write(path)
        return path

    return folder


def drills(files):
    """x, y, diameter and whether it is plated."""
    return sorted(
        (*hit, ending == "-PTH.drl")
        for ending in ("-PTH.drl", "-NPTH.drl")
        if ending in files
        for hit in readers.gerbonara_drills(files[ending])
    )


def copper_endings(files):
    return [".gtl", *sorted(ending for ending in files if "_Cu" in ending), ".gbl"]


def nets(files):
    """Sets of (layer, shape) that plated holes join. The one with the ring comes first."""
    shapes = [
        (ending, shape)
        for ending in copper_endings(files)
        for shape in as_shapely(gerbonara_copper(files[ending])).geoms
    ]
    found = [{one} for one in shapes]
    for x, y, diameter, plated in drills(files):
        barrel = shapely.Point(x, y).buffer(diameter / 2)
        met = [net for net in found if plated and any(shape.intersects(barrel) for _, shape in net)]
        found = [net for net in found if net not in met] + [set().union(*met)] * bool(met)
    return sorted(found, key=lambda net: sum(shape.area for _, shape in net))


@pytest.mark.parametrize(("kind", "connector"), [*CONNECTED, ("multilayer", "none")])
def test_the_ports_are_one_piece_of_copper_and_the_planes_another(board, kind, connector):
    folder = board(kind, connector)
    files = unzipped(folder / "ring-gerber.zip")
    signal, ground = nets(files)
    (ring,) = (shape for _, shape in signal if len(shape.interiors) == 2)
    assert ring.within(as_shapely(klayout(folder / "ring.gds")).buffer(2e-6))
    if connector != "none":  # each pin can be soldered, on copper that is free of mask
        bare = as_shapely(gerbonara_copper(files[".gts"]))
        top = shapely.union_all([shape for layer, shape in signal if layer == ".gtl"]) & bare
        far = klayout(folder / "ring.gds", "OUTLINE").bbox().right / 1e6
        for x, y in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            assert (top & shapely.box(x * (far - 6), 0, x * far, y * 1000)).area > 1
    planes = {layer for layer, shape in ground if shape.area > ring.area}
    assert planes == ({".gtl", "-In2_Cu.g2", ".gbl"} if kind == "multilayer" else {".gbl"})


@pytest.mark.parametrize(("kind", "connector"), [*CONNECTED, ("microstrip", "none")])
def test_a_house_can_read_every_layer(board, kind, connector):
    for path in board(kind, connector).glob("*-gerber.zip"):
        layers, files = readers.assert_layers_are_named(path), unzipped(path)
        assert len(layers.copper_layers) == (4 if kind == "multilayer" else 2)
        for side in "tb":  # or the house would clip the legend
            if legend := files.get(f".g{side}o"):
                assert (gerbonara_copper(legend) & gerbonara_copper(files[f".g{side}s"])).is_empty()
        drawn = [file for name, file in files.items() if name != "README.md"]
        assert not run(program("gerbv"), "-x", "png", "-o", path.with_suffix(".png"), *drawn).stderr
        counted = re.findall(r"(\d+) of [\d.]+\s+mm", files["README.md"].read_text())
        assert sum(map(int, counted)) == len(drills(files))


def test_the_order_note_names_the_stack_up(board):
    note = unzipped(board("multilayer", "sma-edge") / "ring-gerber.zip")["README.md"].read_text()
    assert re.search(r"Layers: +4\n +Stack-up: +JLC04161H-7628G at JLCPCB", note)
    assert re.search(r"board-In1_Cu.g1: +the ring\n", note)
    assert re.search(r"Thickness: +1.6 mm,.*\n +Outer.*\(1 oz\)\n +Inner.*\(0.5 oz\)", note)


def plotted(path):
    """What KiCad plots: regions and pads."""
    from gerbonara import GerberFile

    def outline(one):
        if hasattr(one, "r"):
            return shapely.Point(one.x, one.y).buffer(one.r, quad_segs=16).exterior.coords
        return one.to_arc_poly().outline

    objects = GerberFile.open(path).objects
    shapes = [outline(one) for drawn in objects for one in drawn.to_primitives("mm")]
    return region(shapes)


def checked_in_kicad(folder):
    """The board breaks none of its rules, and is the Gerber files. Gives what KiCad read."""
    files, path = unzipped(folder / "ring-gerber.zip"), folder / "ring.kicad_pcb"
    found = readers.kicad("board", path)
    assert not readers.kicad_errors(found["drc"] + found["drc again"], path)
    names = {"F.Cu": ".gtl", "In1.Cu": "-In1_Cu.g1", "In2.Cu": "-In2_Cu.g2", "B.Cu": ".gbl"}
    names |= {"F.Mask": ".gts", "B.Mask": ".gbs", "F.Silkscreen": ".gto"}
    for layer, ending in names.items():
        if ending in files:
            ours = gerbonara_copper(files[ending])
            assert (plotted(found["plots"][layer]) ^ ours).sized(-5).is_empty(), layer
            # Filled again, a zone's corners are a little rounded.
            assert (plotted(found["again"][layer]) ^ ours).sized(-5000).is_empty(), layer
    assert np.allclose(sorted(found["holes"]), drills(files), atol=2e-6, rtol=0)
    return found


@pytest.mark.parametrize(("kind", "connector"), ONE_BOARD)
def test_the_kicad_board_passes_its_rules_and_is_the_gerber_files(board, kind, connector):
    found = checked_in_kicad(board(kind, connector))
    assert found["edge"] == 0.3 and found["clearance"] == (0.09 if kind == "multilayer" else 0.1)


def test_kicad_applies_the_rules_in_the_board(board, tmp_path):
    text = (board("microstrip", "sma-edge", name=AWKWARD) / f"{AWKWARD}.kicad_pcb").read_text()
    path = tmp_path / "strict.kicad_pcb"
    strict = re.sub(r"\((clearance_min|edge_clearance|through_hole_min) [\d.]+", r"(\1 3", text)
    path.write_text(strict)
    found = readers.kicad("board", path)
    assert found["title"] == AWKWARD
    broken = {"clearance", "copper_edge_clearance", "drill_out_of_range"}
    assert readers.kicad_errors(found["drc"]) >= broken


@pytest.mark.parametrize(
    ("kind", "connector"),
    [("microstrip", "sma-edge"), ("multilayer", "sma-edge"), ("sandwich", "sma-vertical")],
)
def test_the_footprint_has_the_lines_and_keeps_a_pour_away(board, kind, connector):
    folder, spec = board(kind, connector), layoutgen.Spec(**settings(kind, connector))
    found = readers.kicad("footprint", folder, "ring")
    assert not readers.kicad_errors(found["drc"], folder / "routed.kicad_pcb")
    lines = klayout(folder / "ring.gds").with_holes(2, False)
    readers.assert_ring(region([*found["copper"], *found["lands"]]), lines, within_nm=4)
    half = spec.window_length + spec.centre_width / 2
    ring = as_shapely(lines) & shapely.box(-half, -1000, half, 1000)
    assert ring.distance(as_shapely(region(found["pour"]))) > 2.45 * stack(spec).spacing


def test_a_cover_has_its_own_outline_in_every_format(board):
    folder = board("sandwich", "sma-edge")
    base, cover = (klayout(folder / "ring.gds", layer) for layer in ("OUTLINE", "COVER"))
    assert (cover - base).is_empty() and cover.bbox().width() < base.bbox().width() - 10_000_000
    from gerbonara import GerberFile

    files = unzipped(folder / "ring-cover-gerber.zip")
    for found in (
        klayout(folder / "ring.dxf", "COVER"),
        readers.nested(readers.ezdxf_outlines(folder / "ring-cad.dxf", "COVER")),
        region([[(line.x1, line.y1) for line in GerberFile.open(files[".gko"]).objects]]),
    ):
        assert (found ^ cover).is_empty()
    inside = as_shapely(cover)
    assert all(inside.contains(shapely.Point(x, y).buffer(d / 2)) for x, y, d, _ in drills(files))

    page = pypdfium2.PdfDocument(folder / "ring-cover.pdf")[0]
    ink = page.render(scale=508 / 72, grayscale=True).to_numpy().squeeze() < 128  # 20 to a mm
    size = np.array([cover.bbox().height(), cover.bbox().width()]) / 1e6
    for axis in (0, 1):
        lines = np.flatnonzero(ink.sum(axis=axis) > 19.9 * size[axis])
        assert np.diff(lines).max() / 20 == pytest.approx(size[1 - axis], abs=0.11)
    assert (folder / "ring-cover.svg").exists()
    assert not list(board("microstrip", "sma-edge").glob("*cover*"))


@pytest.mark.parametrize("nm", [30_000, -30_000])
def test_bias_moves_the_edges_of_ground_pads_too(board, nm):
    plain = klayout(board("microstrip", "sma-edge") / "ring.gds")
    biased = klayout(
        board("microstrip", "sma-edge", etch_bias=nm / 1e6, formats="gds") / "ring.gds"
    )
    assert plain.count() == biased.count() == 9
    assert (plain.sized(nm, 3) ^ biased).sized(-10).is_empty()


def test_a_bias_that_would_close_a_gap_is_refused():
    spec = settings("microstrip", "sma-vertical", formats="gds")
    with pytest.raises(layoutgen.SpecError, match="close the gap") as error:
        design(**spec, etch_bias=0.3)
    design(**spec, etch_bias=re.search(r"Lower etch_bias to (.*)\.", str(error.value))[1])


def test_the_drawing_dimensions_the_steps_and_marks_plated_holes(board):
    folder = board("multilayer", "sma-edge")
    space = readers.audited(folder / "ring-cad.dxf").modelspace()
    shown = {
        text.text
        for one in space.query("DIMENSION")
        for text in one.get_geometry_block().query("MTEXT")
    }
    assert {"0.700", "11.000", "0.430"} <= shown
    plated = [hole[:2] for hole in drills(unzipped(folder / "ring-gerber.zip")) if hole[3]]
    marked = sorted(
        tuple(point.dxf.location.vec2) for point in space.query('POINT[layer=="PLATED"]')
    )
    assert np.allclose(marked, plated)


@pytest.mark.parametrize("kind", RINGS)
def test_a_panel_holds_whole_boards(board, kind, tmp_path):
    spec = settings(kind, "sma-edge", formats="gds,gerber,pdf")
    own = unzipped(board(kind, "sma-edge") / "ring-gerber.zip")
    result = layoutgen.sweep(output=tmp_path, panel=True, jobs=1, **spec | {"m1": [1, 1.01]})
    assert not result.failures and not (tmp_path / "panel-2.gds").exists()
    readers.assert_layers_are_named(tmp_path / "panel-1-gerber.zip")
    files = unzipped(tmp_path / "panel-1-gerber.zip")
    for ending in copper_endings(own):
        area = gerbonara_copper(own[ending]).area()
        assert gerbonara_copper(files[ending]).area() == pytest.approx(2 * area, rel=1e-6)
    assert len(drills(files)) == 2 * len(drills(own)) and len(nets(files)) == 4
    assert klayout(tmp_path / "panel-1.gds", "COVER").count() == 2 * (kind == "sandwich")
    assert (tmp_path / "panel-1-cover.pdf").exists() == (kind == "sandwich")


def test_boards_that_differ_only_in_their_cover_share_no_sheet(tmp_path):
    spec = settings("sandwich", "none", formats="gds", cover_thickness=[0.813, 1.524])
    layoutgen.sweep(output=tmp_path, panel=True, jobs=1, **spec)
    assert [klayout(path).count() for path in tmp_path.glob("panel-*.gds")] == [1, 1]
