"""Other people's readers. Each gives copper as a KLayout region in nanometres."""

import itertools
import json
import re
import shutil
import subprocess
import sys
import warnings
import zipfile
from importlib.util import find_spec
from pathlib import Path

import ezdxf
import klayout.db as kdb
import numpy as np
import pytest
import shapely
from scipy import ndimage
from support import ROOT, program, run

LAYERS = {"COPPER": 1, "OUTLINE": 2, "DRILL": 3, "MARKS": 4, "COVER": 5}


def klayout(path, layer="COPPER", merged=True):
    """In its default modes. It ignores a DXF's unit, so that is set."""
    options = kdb.LoadLayoutOptions()
    options.dxf_unit = 1000
    layout = kdb.Layout()
    layout.read(str(path), options)
    assert abs(layout.dbu - 0.001) < 1e-12
    found = kdb.Region()
    for index, info in zip(layout.layer_indexes(), layout.layer_infos(), strict=True):
        if info.name == layer or (
            path.suffix == ".gds" and (info.layer, info.datatype) == (LAYERS[layer], 0)
        ):
            found.insert(layout.top_cell().begin_shapes_rec(index))
    found.merged_semantics = merged
    return found.merged() if merged else found


def region(polygons):
    """The union of polygons given in mm."""
    found = kdb.Region()
    for points in polygons:
        found.insert(kdb.Polygon([kdb.Point(round(p[0] * 1e6), round(p[1] * 1e6)) for p in points]))
    return found.merged()


def nested(outlines):
    """Outlines as CAD means them: one inside another is a hole."""
    found = kdb.Region()
    for outline in outlines:
        found ^= region([outline])
    return found.merged()


def as_shapely(found):
    def ring(points):
        return [(p.x / 1e6, p.y / 1e6) for p in points]

    return shapely.MultiPolygon(
        [
            (ring(p.each_point_hull()), [ring(p.each_point_hole(n)) for n in range(p.holes())])
            for p in found.each_merged()
        ]
    )


def assert_ring(found, wanted=None, within_nm=0):
    assert [polygon.holes() for polygon in found.each_merged()] == [2]
    if wanted is not None:
        assert (found ^ wanted).sized(-within_nm // 2).is_empty()


def audited(path):
    document = ezdxf.readfile(path)
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    return document


def ezdxf_outlines(path, layer="COPPER"):
    entities = audited(path).modelspace().query(f'*[layer=="{layer}"]')
    assert all(entity.is_closed for entity in entities)
    return [
        e.get_points("xy") if e.dxftype() == "LWPOLYLINE" else list(e.points()) for e in entities
    ]


def circles(path):
    found = audited(path).modelspace().query('CIRCLE[layer=="DRILL"]')
    return sorted((c.dxf.center.x, c.dxf.center.y, 2 * c.dxf.radius) for c in found)


def gdal_outlines(path):
    done = run(program("ogr2ogr"), "-f", "GeoJSON", "/vsistdout/", path, "-where", "Layer='COPPER'")
    assert not done.stderr
    return [feature["geometry"]["coordinates"] for feature in json.loads(done.stdout)["features"]]


def unzipped(path):
    """The zip's files, by what follows the board's name in theirs."""
    folder = path.with_suffix("")
    zipfile.ZipFile(path).extractall(folder)
    return {re.sub("^(base|cover|board)", "", file.name): file for file in folder.iterdir()}


def whats_that_gerber(names):
    modules = Path(sys.prefix, "node_modules", "whats-that-gerber")
    if not modules.exists():
        pytest.skip(f"needs `npm install --prefix {sys.prefix} whats-that-gerber`")
    script = "const [, at, ...all] = process.argv; console.log(JSON.stringify(require(at)(all)))"
    return json.loads(run(program("node"), "-e", script, modules, *names).stdout)


_FUNCTIONS = {  # what a file says of itself, and what the two guessers call that
    r"Copper,L\d,(Top|Bot)": ("copper", "copper"),
    r"Copper,L\d,(Inr)": ("copper", "copper"),
    r"Soldermask,(Top|Bot)": ("soldermask", "mask"),
    r"Legend,(Top|Bot)": ("silkscreen", "silk"),
    r"Profile()": ("outline", "outline"),
    r"(?:Non)?Plated()": ("drill", None),
}


def assert_layers_are_named(path):
    """Both guessers go by names, and must agree with each file's own attribute. Gives the stack."""
    from gerbonara import LayerStack

    with zipfile.ZipFile(path) as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    with warnings.catch_warnings(action="error", category=UserWarning):
        stack = LayerStack.open(path)
    layers = {layer.original_path.name: key for key, layer in stack.graphic_layers.items()}
    drills = {layer.original_path.name: layer for layer in stack.drill_layers}
    guesses = whats_that_gerber(texts)
    assert guesses.pop("README.md") == {"type": None, "side": None}
    for name, guess in guesses.items():
        if "FileFunction,Other" in texts[name]:
            assert guess["type"] == "drawing"
            continue
        ((side, (kind, use)),) = [
            ({"Top": "top", "Bot": "bottom", "Inr": "inner", "": "all"}[found[1]], words)
            for pattern, words in _FUNCTIONS.items()
            if (found := re.search("FileFunction," + pattern, texts[name]))
        ]
        assert guess == {"type": kind, "side": side}, name
        if use:
            found_side, found_use = layers.pop(name)
            assert found_use == use and found_side.startswith(side.replace("all", "mechanical"))
        else:
            plated = "NonPlated" not in texts[name]
            assert {hit.tool.plated for hit in drills.pop(name).objects} == {plated}
    assert not layers and not drills
    return stack


def kicad(*arguments):
    """See kicad_reader.py."""
    python = Path(program("pcbnew")).with_name("python3")
    if subprocess.run([python, "-c", "import pcbnew"], capture_output=True).returncode:
        pytest.skip("needs KiCad's Python module pcbnew")
    return json.loads(run(python, ROOT / "tests/writers/kicad_reader.py", *arguments).stdout)


def gmsh(path):
    if not find_spec("gmsh"):
        pytest.skip("needs the Python package gmsh")
    return json.loads(run(sys.executable, ROOT / "tests/writers/gmsh_reader.py", path).stdout)


def kicad_errors(report, board=None):
    """The kinds of error in a rule check's report, and in kicad-cli's if that is installed."""
    if board and (command := shutil.which("kicad-cli")):
        board.with_suffix(".kicad_pro").unlink(missing_ok=True)  # the older KiCad left it
        run(command, "pcb", "drc", "-o", board.with_suffix(".rpt"), board)
        report += board.with_suffix(".rpt").read_text()
    assert "DRC violations" in report
    return set(re.findall(r"^\[(\w+)\].*\n.*error$", report, re.MULTILINE))


def gerbonara_copper(path):
    from gerbonara import GerberFile

    with warnings.catch_warnings(action="error", category=SyntaxWarning):
        objects = GerberFile.open(path).objects
    assert all(one.polarity_dark and one.unit == "mm" for one in objects)
    return region(one.outline for one in objects)


def gerbonara_drills(path):
    from gerbonara import ExcellonFile

    with warnings.catch_warnings(action="error", category=SyntaxWarning):
        return sorted((hit.x, hit.y, hit.tool.diameter) for hit in ExcellonFile.open(path).objects)


def gerbv(path, kind):
    """The file as gerbv understood it and wrote it again, in inches."""
    out = path.with_name("by-gerbv" + path.suffix)
    done = run(program("gerbv"), "-x", kind, "-o", out, path)
    assert not done.stderr
    return out


def inside(shape, x, y):
    """The points [y, x] of a grid that have an odd count of the shape's edges to their left."""
    crossings = np.zeros((len(y), len(x) + 1), np.uint8)
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        for (x0, y0), (x1, y1) in itertools.pairwise(ring.coords):
            (rows,) = np.nonzero((y0 > y) != (y1 > y))
            crossings[rows, np.searchsorted(x, x0 + (x1 - x0) * (y[rows] - y0) / (y1 - y0))] ^= 1
    return np.bitwise_xor.accumulate(crossings, axis=1)[:, :-1].astype(bool)


def assert_picture(ink, copper, origin, pixel):
    """ink[row, column] shows the copper, to within a pixel. `origin` is the mm at its top left."""
    shape = as_shapely(copper)
    left, bottom, right, top = shape.bounds
    rows = slice(int((origin[1] - top) / pixel) - 3, int((origin[1] - bottom) / pixel) + 4)
    columns = slice(int((left - origin[0]) / pixel) - 3, int((right - origin[0]) / pixel) + 4)
    ink = ink[rows, columns]
    x = origin[0] + pixel * (np.arange(columns.start, columns.stop) + 0.5)
    y = origin[1] - pixel * (np.arange(rows.start, rows.stop) + 0.5)
    surely, maybe = (inside(shape.buffer(d), x, y) for d in (-pixel, pixel))
    parts, _ = ndimage.label(ink, np.ones((3, 3)))
    ring = parts == np.bincount(parts[surely]).argmax()
    assert ink[surely].all() and ring[surely].all() and not ring[~maybe].any()
