"""The STEP file and the drawing of a box, on seeded designs."""

import math
import random
import sys

import pytest
from pairs import box
from pairs.built import Files, checks_in
from support import EXACT, design, run, snapshot

from layoutgen import Spec, formats, read_spec
from layoutgen import design as designed
from layoutgen.connectors import WALL_CONNECTORS

SMALL = {"f0": "2.4GHz", "construction": "air", "sections": 1, "name": "ring"} | EXACT


def ordinary(seed):
    """Every fourth is a board."""
    chance = random.Random(seed)
    mhz = round(math.exp(chance.uniform(math.log(300), math.log(2500))))
    found = {"band": f"{mhz * 0.99:.0f}-{mhz * 1.01:.0f}MHz", "sections": chance.choice([1, 1, 2])}
    found["connector"] = chance.choice([*WALL_CONNECTORS][: 3 if mhz < 1400 else 2])
    choices = {"m1": (0.9, 1.1), "power": ("50W",)}
    choices[chance.choice(["feed_length", "output_pitch"])] = (70, 90)
    if seed % 4:
        found["construction"] = "air"
        choices |= {"metal": ("brass", "aluminium"), "port1_connector": ("n-flange",)}
    else:
        found |= {"construction": "microstrip", "enclosure": True, "laminate": "RO4350B"}
        found |= {"board_thickness": chance.choice([0.762, 1.524]), "copper": "1oz"}
        found["load"] = chance.choice(["connector", "flange", "2512"])
    return found | {name: chance.choice(v) for name, v in choices.items() if chance.random() < 0.25}


@pytest.mark.slow
@pytest.mark.usefixtures("untried")
@pytest.mark.parametrize("seed", range(20))
def test_the_parts_of_a_box_fit_together(seed, tmp_path):
    pytest.importorskip("build123d")
    designed(Spec(**ordinary(seed), **EXACT, name="ring", formats="cad,step")).write(tmp_path)
    files = Files(tmp_path)
    for check in checks_in(box):
        check(files)
    again = designed(read_spec(tmp_path / "ring.toml").replace(formats="cad"))
    again.write(tmp_path / "again")
    for name in ("ring-cad.dxf", "ring-box.dxf"):
        assert (tmp_path / "again" / name).read_bytes() == (tmp_path / name).read_bytes()


@pytest.mark.slow
def test_the_step_file_is_the_same_in_every_run(tmp_path):
    pytest.importorskip("build123d")
    ring = design(**SMALL, formats="step")
    ring.write(tmp_path / "first")
    ring.write(tmp_path / "second")
    spec, third = tmp_path / "first" / "ring.toml", tmp_path / "third"
    run(sys.executable, "-m", "layoutgen", "build", spec, "-o", third)
    assert len({snapshot(one)["ring.step"] for one in tmp_path.iterdir()}) == 1


def test_without_the_extra_the_other_files_are_written(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "find_spec", lambda _: None)
    result = cli("build --f0 2.4GHz --construction air --sections 1 --name ring -o out")
    assert result.exit_code == 0 and '".[step]"' in " ".join(result.stdout.split())
    assert "gerber and kicad are skipped" in result.stdout
    endings = ".json .toml .dxf .gds -cad.dxf -box.dxf .pdf .svg .s4p -connectors.s4p .html"
    assert set(snapshot(tmp_path / "out")) == {f"ring{one}" for one in endings.split()}


def test_step_is_a_default_format_only_with_a_box():
    assert "step" not in Spec().formats and "step" in Spec(construction="air").formats
    assert "needs an enclosure" in " ".join(design(formats="dxf,step").record["notes"])
