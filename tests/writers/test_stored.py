"""Specs that the first release stored build the same copper, outline and holes."""

import pytest
from readers import klayout
from support import DATA

import layoutgen

STORED = sorted((DATA / "stored").glob("*.toml"))


def test_the_stored_specs_are_there():
    assert len(STORED) == 20


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
@pytest.mark.usefixtures("untried")
def test_a_stored_spec_builds_the_same_board(path, tmp_path):
    layoutgen.design(layoutgen.read_spec(path)).write(tmp_path)
    for layer in ("COPPER", "OUTLINE", "DRILL"):
        then = klayout(path.with_suffix(".oas"), layer)
        assert (klayout(tmp_path / f"{path.stem}.gds", layer) ^ then).is_empty(), layer
        assert layer == "DRILL" or not then.is_empty()
