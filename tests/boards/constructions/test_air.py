"""A strip in air, against openEMS and closed forms, and what it refuses."""

import json
import random
from functools import cache

import numpy as np
import pytest
import shapely
from heat.finite_volumes import hottest_in_air
from scipy import sparse
from scipy.sparse.linalg import spsolve
from support import DATA, EXACT, board, design, follow, simulated

import layoutgen
from layoutgen import Spec, SpecError
from layoutgen.circuit.response import response
from layoutgen.connectors import CONNECTORS
from layoutgen.heat import section
from layoutgen.media import lines, sheet_metal
from layoutgen.media.stack import Layer, Stack
from layoutgen.model import spacers
from layoutgen.model.field_model import FieldModel
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions
from layoutgen.shape.spacers import Post, picofarads
from layoutgen.threads import one_thread
from layoutgen.yields.requirements import off_centre

AIR = {"construction": "air", "sections": 1, "band": "1240-1300MHz"}
ROGERS = {"laminate": "RO4350B", "board_thickness": 1.524}
REFERENCES = json.loads((DATA / "reference" / "air.json").read_text())
TEMPLATES = "kilowatt-23cm", "kilowatt-70cm"


def hung(spacing, sheet, offset=0.0):
    below, above = (Layer((spacing - sheet) / 2 + one, 1.0) for one in (-offset, offset))
    return Stack("air", below, sheet, Layer(sheet, 1.0), above)


@cache
def template(name):
    return layoutgen.design(layoutgen.read_spec(name))


@pytest.mark.parametrize("name", REFERENCES)
def test_the_solver_against_openems(name):
    case, (f, s) = REFERENCES[name], simulated(f"air-{name}.csv")
    (_, right, low, high), (inner, *_), *centre, feed = case["quarter"]
    half = centre[0][1] if centre else 0
    dims = Dimensions(
        port_width=feed[3] - feed[2],
        series_width=high - low,
        end_width=right - inner,
        centre_width=2 * half or None,
        window_length=inner - half if centre else 2 * inner,
        window_height=2 * low,
    )
    ring, stack = ring_of(dims), hung(case["below"][0][0] + case["above"][0][0], case["copper"])
    ohm = lines.line(stack, dims.port_width, case["f0"]).ohm
    with one_thread():
        found = FieldModel(ring, stack, ohm, f[0], f[-1]).reflections(f)
    for _, x, bottom, top, _ in case.get("posts", ()):
        assert abs(response(found) - s).max() > 0.03
        pf = picofarads(stack, 2 * x * (top - bottom))
        found = found * spacers.turn_by([Post("series", 0, 0)], pf, ring, stack, f, ohm)
    assert abs(response(found) - s).max() < 0.01


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_takes_a_kilowatt_into_a_mismatch(name):
    ring = template(name)
    record, band = ring.record, ring.record["in_band"]
    assert not ring.warnings and band["met"] and band["yield_percent"] >= 95
    assert (ring.spec.power, ring.spec.max_vswr) == (1000, 1.5)
    assert record["power"]["rating_w"] > 1000 and record["at_connectors"]["insertion_loss_db"] < 0.1
    # A reflection of 0.2 raises the voltage and the current by a fifth.
    rating = CONNECTORS[ring.spec.connector].rating
    assert rating.limit(band["stop_ghz"], 50) >= 1000 * 1.2**2
    assert record["power"]["peak_v"] == pytest.approx(1.2 * (2 * 1000 * 50) ** 0.5, rel=0.03)
    width, length, _ = record["enclosure"]["inner_mm"]
    resonance = 299.79 / 2 * np.hypot(1 / width, 1 / length)
    assert record["enclosure"]["resonance_ghz"] == pytest.approx(resonance, rel=0.005)
    assert resonance > 1.1 * band["stop_ghz"]


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_hottest_point_against_finite_volumes(name):
    ring = layoutgen.design(template(name).spec.replace(role="splitter", max_vswr=1, **EXACT))
    ratio = ring._heating.hottest(10).rise / 10 / hottest_in_air(ring)
    assert 1 <= ratio < 1.3


@pytest.mark.slow
@pytest.mark.usefixtures("untried")
@pytest.mark.parametrize("seed", range(30))
def test_the_hottest_point_of_seeded_designs_against_finite_volumes(seed):
    chance = random.Random(seed)
    settings = {"f0": f"{0.3 * 8 ** chance.random():.3f}GHz", "sections": 1 + (seed % 3 == 2)}
    settings |= {"connector": chance.choice(["sma-flange", "n-flange"]), "construction": "air"}
    ring = design(**settings, **EXACT, m1=chance.choice([None, None, 0.9, 1.1]), reference="tuned")
    narrowest = min(size for name, size in ring.record["dimensions_mm"].items() if "width" in name)
    ratio = ring._heating.hottest(10).rise / 10 / hottest_in_air(ring, min(1, narrowest / 3))
    assert 0.99 < ratio < 1.09


@pytest.mark.parametrize("width", [3, 12, 30])
def test_the_thermal_resistance_follows_from_the_impedance(width):
    stack = hung(10, 1)
    wanted = lines.line(stack, width, 1).ohm / 376.73 / 0.026
    assert section.resistance(stack, width, 0.026) == pytest.approx(wanted, rel=0.005)


@pytest.mark.parametrize("seed", range(24))
def test_the_yield_covers_a_strip_that_is_off_centre(seed):
    chance = random.Random(seed)
    spacing = chance.choice(sheet_metal.SPACINGS[1:])
    sheet, most = spacing / chance.uniform(7, 20), spacing * chance.uniform(0.005, 0.08)
    sizes = {"ground_spacing": spacing, "copper": sheet, "centring_tolerance": most}
    spec = Spec(**AIR, connector="n-flange", **sizes)
    width, offset = spacing * chance.uniform(0.15, 2.5), most + sheet_metal.SAG * spacing

    def ohm(*sizes):
        return lines.line(hung(*sizes), width, 1).ohm

    lower = sheet + (spacing - sheet) * (1 - off_centre(spec))
    assert ohm(lower, sheet) <= ohm(spacing, sheet, offset) < ohm(spacing, sheet)


def sag_of(ring, step=2.0):
    """The deepest point of the strip, as a thin plate that rests on its pins and spacers."""
    artwork, spec = ring._board.artwork, ring.spec
    strip, box = artwork.patterns[0].signal, artwork.enclosure
    x, y = np.meshgrid(*(np.arange(-one / 2, one / 2, step) for one in box.inner[:2]))
    on = shapely.contains_xy(strip, x, y)
    index = np.pad(np.where(on, np.cumsum(on).reshape(on.shape) - 1, -1), 1, constant_values=-1)

    def differences(*stencil):
        at = np.array([np.roll(index, shift, (0, 1)).ravel() for shift, _ in stencil])
        at = at[:, (at >= 0).all(axis=0)]
        rows, weights = np.arange(at.shape[1]), [weight for _, weight in stencil]
        entries = np.repeat(weights, len(rows)), (np.tile(rows, len(at)), at.ravel())
        found = sparse.csr_array(entries, (len(rows), on.sum()))
        return found.T @ found

    bending = differences(((-1, 0), 1.0), ((0, 0), -2), ((1, 0), 1))
    bending += differences(((0, -1), 1.0), ((0, 0), -2), ((0, 1), 1))
    bending += 2 * differences(((0, 0), 1.0), ((0, 1), -1), ((1, 0), -1), ((1, 1), 1))
    held = np.zeros(on.sum())
    ends = [(port.at(port.through.reach), port.y) for port in box.ports]
    for place in (*ends, *(one[:2] for one in box.spacers)):
        held[np.hypot(x[on] - place[0], y[on] - place[1]).argmin()] = 1e6
    stiffness, weight = 117e3 * spec.copper**3 / 12, 8960e-9 * 9.81 * spec.copper
    load = np.full(on.sum(), weight * step**4 / stiffness)
    return spsolve((bending + sparse.diags_array(held + 1e-14)).tocsc(), load).max()


@pytest.mark.slow_after(2)
@pytest.mark.usefixtures("untried")
@pytest.mark.parametrize("seed", range(24))
def test_the_strip_sags_no_more_than_the_yield_allows(seed):
    chance = random.Random(seed)
    settings = {"f0": f"{0.14 * 15 ** chance.random():.3f}GHz", "sections": 1 + (seed % 3 == 2)}
    settings |= {"connector": chance.choice(["sma-flange", "n-flange"]), "construction": "air"}
    settings["feed_length"] = chance.choice([None, None, 150])
    ring = design(**settings, **EXACT, reference="tuned")
    narrowest = min(size for name, size in ring.record["dimensions_mm"].items() if "width" in name)
    share = sag_of(ring, min(2.0, narrowest / 2.5)) / ring.spec.ground_spacing
    assert 0 < share < sheet_metal.SAG


def test_a_ring_is_tuned_with_its_spacers():
    settings = {"f0": "435MHz", "construction": "air", "sections": 1, "reference": "tuned"} | EXACT
    held, free = (design(**settings, spacers=one).record for one in ("auto", "none"))
    assert held["spacers_mm"] and not free["spacers_mm"]
    assert [one["kind"] for one in free["findings"]] == ["sag"]
    detuned = design(**settings, **free["dimensions_mm"]).record
    best, other = (one["prediction"]["return_loss_db"] for one in (held, detuned))
    assert best > other + 3 and held["dimensions_mm"] != free["dimensions_mm"]


@pytest.mark.parametrize(
    ("power", "connector"), [(None, "sma"), (80, "sma"), (300, "n"), (1000, "din"), (9000, "din")]
)
def test_the_connector_follows_the_power(power, connector):
    assert Spec(**AIR, power=power).connector == f"{connector}-flange"


def test_the_stock_sizes_suit_the_band_and_the_metal_sets_the_loss():
    low, high = (
        board(construction="air", f0=one, connector="n-flange") for one in ("0.3GHz", "2.4GHz")
    )
    assert low.spacing > high.spacing and {low.spacing, high.spacing} <= {*sheet_metal.SPACINGS}
    copper, brass = (
        design(**AIR, **EXACT, reference="tuned", metal=one).record["power"]["rating_w"]
        for one in ("copper", "brass")
    )
    assert brass < 0.7 * copper


@pytest.mark.slow_after(9)
@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"er": 2.2}, "er is for a printed board"),
        ({"laminate": "RO4003C", "board_thickness": 0.813}, "for a printed board"),
        ({"copper": "1oz"}, "thickness of the sheet"),
        ({"connector": "din-flange", "ground_spacing": 6}, "does not fit the wall"),
        ({"connector": "sma-edge"}, "does not fit the wall"),
        ({"enclosure": False}, "always has a box"),
        ({"construction": "sandwich", "enclosure": True}, "enclosure needs"),
        ({"construction": "sandwich", "spacers": "none"}, "only for construction = air"),
        ({"connector": "n-flange", "pin_diameter": 9}, "does not fit"),
        ({"construction": "microstrip", "connector": "n-flange"}, "this board has none"),
        ({"construction": "sandwich", "connector": "N"} | ROGERS, "set construction = microstrip"),
        ({"construction": "sandwich", "enclosure": True} | ROGERS, "set construction = microstrip"),
        ({"margin": 2}, "would detune"),
        ({"max_size": "100x100mm", "connector": "din-flange"}, "max_size"),
        ({"sections": 2, "reference": "inner", "ground_spacing": 8, "copper": 1.2}, "min_width"),
    ],
)
def test_a_refusal_offers_ways_out_that_work(settings, words):
    given = AIR | EXACT | {"formats": "dxf"} | settings
    with pytest.raises(SpecError, match=words) as refusal:
        layoutgen.design(Spec(**given))
    assert refusal.value.remedies
    for remedy in refusal.value.remedies:
        assert layoutgen.design(Spec(**remedy["settings"])).record["dimensions_mm"]


def test_max_size_is_the_outside_of_the_box():
    free = design(**AIR, **EXACT, reference="tuned").record["enclosure"]["outer_mm"]
    size = [round(one - 3) for one in free[:2]]
    ring = design(**AIR, **EXACT, reference="tuned", max_size="{}x{}mm".format(*size))
    assert (np.sort(ring.record["enclosure"]["outer_mm"][:2]) <= np.sort(size)).all()


@pytest.mark.slow
def test_a_box_that_resonates_in_the_band_gets_a_remedy_that_works():
    spec = Spec(**AIR, **EXACT, connector="din-flange", ground_spacing=25, formats="dxf")
    (warning,) = (one for one in layoutgen.design(spec).warnings if "resonates" in one)
    specs = follow(spec, warning)
    assert specs and not any("resonates" in " ".join(layoutgen.design(s).warnings) for s in specs)


def test_correct_refuses_it(cli, tmp_path):
    design(**AIR, **EXACT, formats="s4p", name="ring").write(tmp_path / "ring")
    result = cli("correct ring ring/ring.s4p")
    assert result.exit_code == 2 and "a strip in air has neither" in result.stderr


def test_the_walls_move_in_before_the_box_resonates():
    ring = design(**AIR | {"band": "2300-2450MHz"}, power=600, max_vswr=1.5, reference="tuned")
    assert not ring.warnings and ring.record["board_mm"]["margin"] < ring.spec.ground_spacing


def test_a_stored_ring_keeps_its_box_on_a_board_that_can_have_one():
    stored = Spec(**AIR, enclosure=True, connector="n-flange", copper=1)
    on_board = stored.replace(construction="microstrip")
    assert on_board.enclosure and on_board.connector == "n-flange" and on_board.copper < 0.1
    assert stored.replace(construction="sandwich").connector == "none"


@pytest.mark.slow
def test_choose_offers_it_from_200_watts_in_a_class_of_its_own():
    def costs(power):
        offers = layoutgen.choose(band="1240-1300MHz", sections=1, power=power, jobs=1)
        return {
            one["settings"].get("construction") == "air"
            for one in offers
            if one["cost"] == "milled box"
        }

    assert costs(200) == {True} and not costs(150)


@pytest.mark.slow
def test_a_sweep_of_m1_has_a_panel_of_templates(tmp_path):
    spec = Spec(**AIR, **EXACT, formats="dxf,gerber,pdf")
    result = layoutgen.sweep(spec, tmp_path, m1=[0.9, 1.1], panel=True, jobs=1)
    assert result.count == 2 and not result.failures
    assert {one.name for one in tmp_path.glob("panel*")} == {"panel-1.dxf", "panel-1.pdf"}
