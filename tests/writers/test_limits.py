"""Every way out that a refusal or a warning about size gives, followed to its end."""

import re

import klayout.db as kdb
import pytest
from support import design

import layoutgen
from layoutgen import SpecError

LARGE = {"f0": "100MHz", "port_pitch": 0}  # it reaches 0.6 m
HUGE = {"f0": "15MHz", "port_pitch": 0}


def refusal(**spec):
    with pytest.raises(SpecError) as error:
        design(**spec)
    return str(error.value)


@pytest.mark.parametrize(
    ("spec", "by_scale"),
    [(LARGE | {"scale": 4.3}, True), (LARGE | {"scale": 20}, True), (HUGE | {"scale": 2}, False)],
)
def test_too_large_for_a_format(spec, by_scale):
    formats = {"dxf", "gds", "kicad", "pdf"}
    message = refusal(**spec, formats=formats)
    left_out = re.search("Leave (.*) out of formats", message)[1].split(" and ")
    design(**spec, formats=formats - set(left_out) | {"dxf", "svg"})
    assert ("lower scale" in message) == by_scale
    if by_scale:
        design(**spec | {"scale": re.search(r"scale to (\S+)\.$", message)[1]}, formats=formats)


@pytest.mark.parametrize("ending", ["gds", "dxf"])
def test_too_large_for_klayout(ending, tmp_path):
    ring = design(**LARGE, scale=3, name="a", formats=ending)
    (warning,) = (text for text in ring.warnings if "KLayout" in text)
    assert ("GDSII" in warning, "DXF" in warning) == (ending == "gds", ending == "dxf")
    lower = design(**LARGE, scale=re.search(r"scale to (\S+)\.$", warning)[1], formats=ending)
    assert not any("KLayout" in text for text in lower.warnings)

    ring.write(tmp_path)
    layout, reading, saving = kdb.Layout(), kdb.LoadLayoutOptions(), kdb.SaveLayoutOptions()
    reading.dxf_unit = 1000
    reading.dxf_dbu = saving.dbu = float(re.search(r"unit of (\S+) um", warning)[1])
    layout.read(str(tmp_path / f"a.{ending}"), reading)
    if ending == "gds":
        layout.write(str(tmp_path / "copy.gds"), saving)
        layout = kdb.Layout()
        layout.read(str(tmp_path / "copy.gds"))
    layer = layout.layer(1, 0) if ending == "gds" else layout.layer("COPPER")
    (copper,) = kdb.Region(layout.top_cell().begin_shapes_rec(layer)).each_merged()
    assert copper.holes() == 2
    assert copper.bbox().width() / 1e5 == pytest.approx(3 * ring.record["board_mm"]["width"])


@pytest.mark.parametrize(
    ("spec", "way"),
    [
        ({"f0": "300MHz"}, r"(panel_size) to (\S+)\.$"),
        ({"panel_size": "1000x1000mm", "scale": 6}, r"(scale) to (\S+)\.$"),
    ],
)
def test_too_large_for_a_panel(spec, way, tmp_path):
    def failures(**more):
        given = spec | {"reference": "inner", "formats": "gds"} | more
        return layoutgen.sweep(output=tmp_path, panel=True, jobs=1, **given).failures

    (message,) = failures().values()
    assert not failures(**dict([re.search(way, message).groups()]))
    assert (tmp_path / "panel-1.gds").exists()
