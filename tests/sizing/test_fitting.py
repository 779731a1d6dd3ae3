"""`max_size`. tests/studies/sizes.py runs a larger sample."""

import numpy as np
import pytest
import readers
import shapely
from studies import folds
from studies.sizes import halved, outcome, seeded
from studies.yields import kept_promise
from support import EXACT, follow, narrowest_gap, snapshot
from writers.test_boards import checked_in_kicad

import layoutgen
from layoutgen import Spec, SpecError
from layoutgen.sizing.solve import Request

FR4 = {"construction": "microstrip", "laminate": "FR-4", "board_thickness": 1.55, "copper": "1oz"}
UHF = FR4 | {"band": "430-440MHz", "name": "ring"}


def fitted(spec):
    ring = layoutgen.design(spec)
    size, allowed = ring.record["board_mm"], map(float, spec.max_size[:-2].split("x"))
    assert (np.sort([size["width"], size["height"]]) <= sorted(allowed)).all()
    assert ring.record["in_band"]["met"] and not ring.warnings
    copper, holes = ring._board.artwork.patterns[0].signal, ring._board.artwork.holes
    assert narrowest_gap(copper) >= spec.min_gap
    for hole in (one for one in holes if one.kind in ("screw", "mounting", "dowel")):
        assert copper.distance(shapely.Point(hole.x, hole.y)) > hole.diameter / 2 + 1
    return ring


def test_a_folded_board_in_every_format_and_from_its_stored_spec(tmp_path):
    ring = fitted(Spec(**UHF, max_size="100x100mm", etch_bias="20um"))
    ring.write(first := tmp_path / "first")
    assert ring.record["settings"]["series_legs"] == 2 and "are folded" in str(ring.record["notes"])
    assert "can look better than this ring" in (first / "ring.html").read_text()
    checked_in_kicad(first)
    readers.audited(first / "ring-cad.dxf")
    # The mask is the rectangles that the solver saw, with the bias.
    boxes = [shapely.box(a, c, b, d) for a, b, c, d in ring.record["quarter_mm"]]
    within = shapely.box(0.1, 0.1, ring.record["quarter_mm"][-1][0] + 1, 50)
    biased = shapely.union_all(boxes).buffer(0.02, join_style="mitre")
    mask = readers.as_shapely(readers.klayout(first / "ring.gds"))
    assert (mask.symmetric_difference(biased) & within).area < 1e-2

    stored = layoutgen.read_spec(first / "ring.toml").replace(formats="dxf,gds,gerber,kicad,cad")
    layoutgen.design(stored).write(tmp_path / "again")
    before, after = snapshot(first), snapshot(tmp_path / "again")
    assert [name for name in after if after[name] != before[name]] in (
        ["ring.json", "ring.toml"],
        ["ring.toml", "ring.json"],
    )


@pytest.mark.slow
def test_the_gnss_board_loses_little_yield_in_100_mm():
    gnss = layoutgen.read_spec("gnss").replace(formats="gerber")
    small, free = fitted(gnss.replace(max_size="100x100mm")), layoutgen.design(gnss)
    assert max(free.record["board_mm"]["width"], free.record["board_mm"]["height"]) > 120
    assert small.record["in_band"]["yield_percent"] > free.record["in_band"]["yield_percent"] - 5


def test_a_size_with_room_to_spare_changes_nothing():
    spec = Spec(**FR4, **EXACT, f0="2.4GHz", formats="dxf")
    free, limited = (layoutgen.design(one).record for one in (spec, spec.replace(max_size="1x1m")))
    assert all(free[key] == limited[key] for key in ("dimensions_mm", "board_mm"))


def test_a_size_that_is_too_small_is_refused_with_one_that_works_well():
    spec = Spec(**FR4, band="1280-1300MHz", sections=1, max_size="20x20mm", formats="gerber")
    with pytest.raises(SpecError, match="too small") as refusal:
        layoutgen.design(spec)
    offered = refusal.value.remedies[0]
    assert offered["text"].startswith("set max_size = ") and offered["text"] in str(refusal.value)
    assert (result := kept_promise(offered))["works"] and result["found"] >= 80


def planned(spec):
    return Request.of(spec).planned()[0].merit


def test_a_ring_is_planned_that_the_global_search_ranks_low():
    """The first optimum ends at 2.3 times the limits here, with folded branches."""
    assert max(planned(seeded(109).replace(max_size="50x50mm"))[3:6]) <= 1


@pytest.mark.slow
def test_a_low_yield_gets_a_larger_size_that_raises_it():
    spec = seeded(12).replace(max_size="61x61mm", formats="dxf")
    ring = layoutgen.design(spec)
    assert ring.record["in_band"]["yield_percent"] < 50
    larger = follow(spec, ring.warnings[0])[0]
    assert 61 < float(larger.max_size.split("x")[0]) < 80
    assert fitted(larger).record["in_band"]["yield_percent"] > 80


@pytest.mark.slow
def test_a_low_yield_in_a_tight_size_gets_a_way_to_a_good_one():
    spec = Spec(band="863-928MHz", stackup="JLC04161H-7628G", max_size="36x36mm", formats="dxf")
    ring = layoutgen.design(spec)
    assert ring.record["in_band"]["yield_percent"] < 80
    better = fitted(follow(spec, ring.warnings[0])[0]).record["in_band"]
    assert better["met"] and better["yield_percent"] >= 80


def test_a_board_that_is_too_narrow_for_its_connectors_has_no_plan():
    assert planned(seeded(82).replace(max_size="207x26mm")).overfill > 1


@pytest.mark.slow
def test_a_ring_for_one_frequency_is_not_refused_for_a_shallow_null():
    """On ideal lines it is far from 40 dB. The field solver then brings it back."""
    spec = Spec(**FR4, f0="868MHz", max_size="55x55mm", formats="dxf")
    assert outcome(spec)[0].record["in_band"]["yield_percent"] > 80


def test_no_folded_centre_branch_is_planned_that_is_too_narrow_to_etch():
    """Its halves need twice the impedance. The ring with a straight one does fit here."""
    assert planned(seeded(15).replace(max_size="43x43mm")).use < 1


@pytest.mark.slow
def test_the_search_goes_on_where_its_first_step_in_the_field_fails():
    """This ring has very long turned steps, and begins at 1.8 times its limits."""
    assert outcome(halved(seeded(45)))[0]


@pytest.mark.slow
def test_a_long_folded_branch_is_followed_into_the_field():
    """It comes out 14 % longer than planned, and a direct search ends at 14 times the limits."""
    assert outcome(seeded(179).replace(max_size="34x34mm"))[0]


def test_a_ring_that_is_drawn_by_rule_is_not_folded():
    spec = Spec(reference="inner", max_size="100x100mm", formats="dxf")
    with pytest.raises(SpecError, match="cannot be folded") as refusal:
        layoutgen.design(spec)
    size = layoutgen.design(larger := follow(spec, str(refusal.value))[0]).record["board_mm"]
    assert 100 < size["width"] <= float(larger.max_size.split("x")[0])


@pytest.mark.parametrize("seed", [100, 101, 103, 104])
@pytest.mark.slow_after(1)
def test_ideal_lines_follow_folded_rings_that_they_were_not_fitted_to(seed):
    assert abs(folds.misses([folds.solved(seed)])).max() < 0.15
