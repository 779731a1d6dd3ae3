"""A correction never costs the user an earlier one."""

import json
import re
import shutil

import pytest
from support import DATA, EXACT, design, snapshot

import layoutgen
from layoutgen import SpecError
from layoutgen.store import disk

RECORD, BOARDS = DATA / "measured" / "ring.json", DATA / "measured" / "faults" / "second-board"
FIRST, SECOND = BOARDS / "board1.s4p", BOARDS / "board2.s4p"
QUICK = {"reference": "inner", "formats": "dxf"}  # so that no ring is tuned


@pytest.fixture(scope="module")
def first():
    return layoutgen.correct(RECORD, FIRST, formats="dxf,gds", **EXACT)


@pytest.fixture(scope="module")
def second():
    return layoutgen.correct(RECORD, SECOND, **QUICK)


@pytest.fixture(scope="module")
def written(first, tmp_path_factory):
    return first.write(tmp_path_factory.mktemp("first"))[0].parent


@pytest.fixture
def folder(written, tmp_path):
    return shutil.copytree(written, tmp_path / "output" / "ring-corrected")


def edit_correction(folder, change):
    path = folder / "ring-corrected.json"
    record = json.loads(path.read_text())
    change(record)
    path.write_text(json.dumps(record))


def test_the_second_board_with_the_first_record_is_refused_and_the_remedies_work(cli, folder):
    before = snapshot(folder)
    result = cli("correct --reference inner --formats dxf", RECORD, SECOND)
    said = " ".join(result.stderr.split())
    assert result.exit_code == 2 and "made from ring-corrected, and not from ring?" in said
    right_record = re.search(r"give (\S+) as the record", said)[1]
    assert cli("correct --reference inner --formats dxf", right_record, SECOND).exit_code == 0
    found = json.loads((folder.parent / "ring-corrected-2/ring-corrected-2.json").read_text())
    assert found["correction"]["er"] == pytest.approx(3.40, abs=0.005)
    name = re.search(r"set name = ([^\s,]+)", said)[1]
    line = f"correct --reference inner --formats dxf --name {name}"
    assert cli(line, RECORD, SECOND, "-o", folder).exit_code == 0
    assert before.items() < snapshot(folder).items()


@pytest.mark.parametrize("state", ["as written", "no checksums", "built again", "record lost"])
def test_only_the_same_measurement_replaces_a_correction(first, second, folder, state):
    if state == "no checksums":
        edit_correction(folder, lambda record: record["correction"].pop("file_checksums"))
    elif state == "built again":
        layoutgen.design(layoutgen.read_spec(folder).replace(formats="dxf")).write(folder)
    elif state == "record lost":
        (folder / "ring-corrected.json").unlink()
    before = snapshot(folder)
    with pytest.raises(SpecError, match="would overwrite it"):
        second.write(folder)
    assert snapshot(folder) == before
    assert sorted(first.write(folder)) == sorted(folder.iterdir())


def test_a_file_is_known_by_its_contents_and_not_by_its_name(folder, tmp_path):
    renamed = shutil.copy(SECOND, tmp_path / FIRST.name)
    with pytest.raises(SpecError, match="from another measurement"):
        layoutgen.correct(RECORD, renamed, **QUICK).write(folder)


def test_a_build_that_is_no_correction_is_not_replaced(second, tmp_path):
    design(name="ring-corrected").write(tmp_path)
    with pytest.raises(SpecError, match="is a different build"):
        second.write(tmp_path)


def test_other_settings_replace_a_correction_and_keep_its_record(cli, first, folder, monkeypatch):
    earlier = (folder / "ring-corrected.json").read_bytes()
    result = cli("correct --reference inner --formats dxf --board-thickness 1.55mm", RECORD, FIRST)
    assert result.exit_code == 0 and "is kept as" in result.stdout
    assert layoutgen.read_spec(folder).board_thickness == 1.55
    kept = folder / "replaced" / "ring-corrected.1.json"
    assert kept.read_bytes() == earlier and layoutgen.read_spec(kept).board_thickness == 1.524

    def full(*_):
        raise OSError("the disk is full")

    before = snapshot(folder)
    monkeypatch.setattr(disk, "stage", full)
    with pytest.raises(OSError, match="full"):
        first.write(folder)
    assert snapshot(folder) == before
