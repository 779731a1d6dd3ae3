"""Each check on each design. Together, the designs have every pair that can be built."""

import pytest
from pairs import box, clearances, copper, figures, parts
from pairs.built import build, checks_in
from pairs.designs import DESIGNS, label

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("untried")]

CHECKS = [one for module in (copper, clearances, parts, figures, box) for one in checks_in(module)]
_OF_STRIP = (
    copper.the_ring_is_folded_only_if_asked,
    copper.the_dxf_files_have_the_copper,
    copper.the_two_outputs_are_mirror_images,
    clearances.the_marks_are_on_no_pad,
    clearances.the_dimensions_lie_on_no_copper_and_on_no_other,
    *checks_in(figures),
)
_OF_KICAD_BOARD = (
    copper.the_kicad_board_has_the_copper,
    clearances.the_kicad_board_passes_its_rules,
)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    latest = {}

    def once(design):
        if label(design) not in latest:
            latest.clear()
            latest[label(design)] = build(design, tmp_path_factory.mktemp("pair"))
        return latest[label(design)]

    return once


def applies(check, design):
    if check is copper.the_template_outlines_the_strip:
        return design["construction"] == "air"
    if check in checks_in(box):
        return design["enclosure"]
    if design["construction"] == "air":
        return check in _OF_STRIP
    return check not in _OF_KICAD_BOARD or design["construction"] != "sandwich"  # it has no board


def cases():
    for number, design in enumerate(DESIGNS):
        together = pytest.mark.xdist_group(f"pair-{number}")  # so that a board is built only once
        for check in CHECKS:
            if applies(check, design):
                name = f"{label(design)}-{check.__name__}"
                yield pytest.param(design, check, id=name, marks=together)


@pytest.mark.parametrize(("design", "check"), list(cases()))
def test_a_board(built, design, check):
    check(built(design))
