"""What many tests share: data, designs, and system programs."""

import csv
import math
import os
import re
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import assume
from hypothesis import strategies as st

import layoutgen
from layoutgen.chain import laid_out
from layoutgen.connectors import CONNECTORS
from layoutgen.constructions import CONSTRUCTIONS
from layoutgen.sizing.solve import solve
from layoutgen.spec.layers import stack
from layoutgen.spec.settings import dumped, given

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
QUICK = {"reference": "inner", "formats": "dxf,gds"}
QUICK_FLAGS = "--reference inner --formats dxf,gds"
# Without tolerances, no other boards are solved for the yield. That halves the time of a design.
EXACT = {"er_tolerance": 0, "thickness_tolerance": 0, "etch_tolerance": 0}
EXACT_FLAGS = "--er-tolerance 0 --thickness-tolerance 0 --etch-tolerance 0"
ARTWORK = "dxf,gds,cad,gerber,kicad,pdf,svg"
FANNED_TRAPEZOID = {"f0": "5GHz", "ground_spacing": 3, "m1": 1.08, "branch_ratio": 1.4}
AWKWARD = "é 試作 \"a\" 'b' <b> 100%% *^&;$"


def reference(name):
    with (DATA / "reference" / name).open() as file:
        return list(csv.DictReader(file))


def simulated(name, rows=slice(None)):
    """The frequencies, and S11 to S41, of a result from openEMS."""
    table = np.loadtxt(DATA / "reference" / name, delimiter=",", skiprows=1)[rows]
    return table[:, 0], table[:, 1:9].copy().view(complex)


def board(**settings):
    return stack(layoutgen.Spec(**settings))


def etched(dims, depth):
    """The dimensions with every edge drawn back, worked out without the ring's arms."""
    sizes = {
        name: size - 2 * depth if name.endswith("width") else size + 2 * depth
        for name, size in dims.as_dict().items()
    }
    if dims.step_length:  # the ends of a wide step both move inwards, so it keeps its length
        sizes["step_length"] = dims.step_length + (
            0 if dims.step_width > dims.port_width else 2 * depth
        )
    return type(dims)(**{"centre_width": None} | sizes)


def follow(spec, message):
    """The spec after each way out that a message offers, such as "set a = 1, and leave out b"."""
    offered = re.search(
        r"To (?:build it|fix it|reach them|meet them|raise the yield|accept that), (.*?)\.(?: |$)",
        message,
    )
    specs = []
    for way in offered[1].split("; or ") if offered else ():
        way = way.partition(" (")[0]
        dropped = way.partition("leave out ")[2].split(" and ")
        kept = {name: value for name, value in dumped(given(spec)).items() if name not in dropped}
        specs.append(layoutgen.Spec(**kept | dict(re.findall(r"(\w+) = ([^\s,]+)", way))))
    return specs


def design(**settings):
    return layoutgen.design(layoutgen.Spec(**QUICK | settings))


@cache
def stored(name):
    """A board that was verified in openEMS, from its pinned spec, without yield or warnings."""
    spec = layoutgen.read_spec(DATA / "fullwave" / f"{name}.toml").replace(**EXACT)
    return laid_out(spec, solve(spec, checked=False))


@contextmanager
def built(**settings):
    """The record and folder of a build named "ring". What cannot be built is rejected."""
    try:
        ring = design(**{"name": "ring"} | settings)
    except layoutgen.SpecError:
        assume(False)
    with tempfile.TemporaryDirectory() as folder:
        ring.write(folder)
        yield ring.record, Path(folder)


def snapshot(folder):
    """Every file below the folder, hidden ones too."""
    return {
        str(p.relative_to(folder)): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()
    }


@st.composite
def designs(draw, lowest=0.1):
    """Rectangles and trapezoids, straight and fanned out, from `lowest` to 20 GHz."""
    f0 = round(math.exp(draw(st.floats(math.log(lowest), math.log(20)))), 3)
    er = draw(st.floats(1, 10.2))
    wavelength = 299.792458 / f0 / er**0.5
    return {
        "f0": f"{f0}GHz",
        "er": er,
        "ground_spacing": min(12, wavelength / draw(st.floats(9, 40))),
        "copper": draw(st.sampled_from([0, 0.005, 0.0175])),
        "m1": draw(st.floats(0.86, 1.14)),
        "branch_ratio": draw(st.sampled_from([1, 1, 0.75, 1.3, 1.7])),
        "reference": draw(st.sampled_from(["inner", "centre", "outer"])),
        "port_pitch": draw(st.sampled_from([0, 16, 16, min(wavelength / 2, 200)])),
        "min_width": 0.002,
        "min_gap": 0.05,
    }


def program(name):
    return shutil.which(name) or pytest.skip(f"needs the program {name}")


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def chromium(page, *flags):
    quiet = (
        "--disable-background-networking --disable-component-update --disable-sync --disable-quic"
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        return run(
            program("chromium"),
            *f"--headless --disable-gpu --no-first-run {quiet}".split(),
            *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
            f"--user-data-dir={profile}",
            *flags,
            page.as_uri(),
        ).stdout


def narrowest_gap(copper):
    """The least distance between two edges of this copper that face each other, up to 3 mm."""
    rings = [copper.exterior, *copper.interiors]
    points = [np.array(shapely.simplify(ring, 1e-6).coords) for ring in rings]
    edges = np.concatenate([shapely.linestrings(np.stack([p[:-1], p[1:]], axis=1)) for p in points])
    first, second = np.triu_indices(len(edges), 1)
    near = shapely.dwithin(edges[first], edges[second], 3)
    bridges = shapely.shortest_line(edges[first[near]], edges[second[near]])
    middles = shapely.line_interpolate_point(bridges, 0.5, normalized=True)
    lengths = shapely.length(bridges)
    # The middle of a bridge that only cuts a corner lies nearer to the copper than its ends.
    across = (lengths > 1e-4) & (shapely.distance(middles, copper) > 0.49 * lengths)
    return float(lengths[across].min(initial=3))


PRINTED = tuple(name for name, one in CONSTRUCTIONS.items() if one.printed)
ON_BOARDS = tuple(name for name, one in CONNECTORS.items() if not one.flange)
