import json
import shutil

import pytest
from support import DATA, QUICK, QUICK_FLAGS, design, snapshot

import layoutgen
from layoutgen import SpecError, read_spec

STORED = DATA / "format-1"
RECORD = (STORED / "stored.json").read_text()


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"m1": 0.9, "branch_ratio": 1.3, "name": "é 1", "mirror": True},
        {"laminate": "RO4003C", "board_thickness": 1.524, "er": 3.38, "er_tolerance": "1%"},
        {"band": "30%", "f0": "1.2GHz"},
        {"construction": "multilayer", "bond_thickness": 0.2, "f0": "2GHz"},
    ],
)
@pytest.mark.usefixtures("untried")
def test_a_record_and_its_folder_are_the_pinned_spec(tmp_path, settings):
    record, spec, *_ = design(**settings).write(tmp_path)
    assert read_spec(record) == read_spec(tmp_path) == read_spec(spec)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_record_of_the_first_release(tmp_path, encoding):
    (tmp_path / "saved.txt").write_text(RECORD, encoding)
    assert read_spec(tmp_path / "saved.txt") == read_spec(STORED / "stored.toml")


def test_every_command_takes_a_record(cli, tmp_path):
    for number, source in enumerate((STORED / "stored.toml", STORED / "stored.json", STORED)):
        assert cli(f"build -o build{number} --reference inner", source).exit_code == 0
        assert cli(f"sweep -o sweep{number} --reference inner", source).exit_code == 0
        assert json.loads(cli("dims --json --reference inner", source).stdout)["name"] == "stored"
        for folder in (f"build{number}", f"sweep{number}/stored"):
            assert snapshot(tmp_path / folder) == snapshot(tmp_path / "build0")
    assert "m1, reference cannot change" in cli("dims --m1 1.1 --reference inner", STORED).stderr


def test_a_file_comes_before_a_template_and_a_template_before_a_folder(cli, tmp_path):
    cli(f"build paper-m090 -o paper-m090 --m1 1.1 {QUICK_FLAGS}")
    assert read_spec("paper-m090").m1 == read_spec("Paper_M090").m1 == 0.9
    assert json.loads(cli("dims --json ./paper-m090").stdout)["settings"]["m1"] == 1.1
    (tmp_path / "paper-m100").write_text("m1 = 0.8")
    assert read_spec("paper-m100").m1 == 0.8
    for missing in ("paper-m115.toml", "paper-115"):
        with pytest.raises(SpecError, match="Did you mean paper-m115"):
            read_spec(missing)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RECORD[:500], "cut short at line"),
        (RECORD.replace('"dimensions_mm"', '"sizes"'), "not a whole record"),
        (RECORD.replace('"format": 1', '"format": 2'), "Upgrade"),
        (RECORD.replace('"z0": 50.0', '"z0": NaN'), "z0 = nan"),
        (RECORD.replace('"z0": 50.0', '"z0": 50, "z0": 75'), "given twice"),
        ('{"m1": 1}', "not a record"),
        ('{"a":' * 100_000, "not a whole record"),
    ],
    ids=lambda value: repr(value[-20:]),
)
def test_bad_records(tmp_path, text, message):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(SpecError, match=message):
        read_spec(tmp_path / "a.json")


def test_folders_that_are_not_one_build(tmp_path):
    with pytest.raises(SpecError, match="holds no record"):
        read_spec(tmp_path)
    layoutgen.sweep(output=tmp_path, **QUICK)
    for source in (tmp_path, tmp_path / "sweep.json"):
        with pytest.raises(SpecError, match=r"whole sweep.*--table"):
            read_spec(source)
    for name in "ab":
        shutil.copy(STORED / "stored.json", tmp_path / f"{name}.json")
    with pytest.raises(SpecError, match=r"2 builds.*a\.json"):
        read_spec(tmp_path)


@pytest.mark.parametrize(
    "settings",
    [
        {"f0": "1.9GHz", "m1": 1.05, "laminate": "RO4003C", "board_thickness": 0.813}
        | {"construction": "microstrip", "min_width": 0.25},
        {"f0": "2.45GHz", "construction": "microstrip", "er": 4.4, "board_thickness": 1.55},
        {"f0": "2GHz", "ground_spacing": 3, "min_width": 0.4, "feed_step": "no"},
    ],
    ids=["searched with m1 held", "the paper's, tuned", "searched"],
)
@pytest.mark.slow_after(1)
def test_a_rebuild_gives_the_same_figures(settings, tmp_path):
    first = layoutgen.design(layoutgen.Spec(**settings, formats="dxf"))
    first.write(tmp_path)
    again = layoutgen.design(layoutgen.read_spec(tmp_path)).record
    for key in ("circuit", "dimensions_mm", "lines", "prediction", "in_band", "at_connectors"):
        assert again[key] == first.record[key], key
