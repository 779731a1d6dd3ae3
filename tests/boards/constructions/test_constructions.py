"""Random rings on every construction and connector. The rings are drawn, not solved."""

import itertools
import math
import random
import re

import pytest
import shapely
from support import ON_BOARDS, PRINTED

from layoutgen import Spec, SpecError
from layoutgen.advice.wording import advice
from layoutgen.artwork.pcb import washer_diameter
from layoutgen.artwork.pieces import polygons
from layoutgen.artwork.rules import violations
from layoutgen.boards.connectors.launch import open_width
from layoutgen.boards.constructions.table import board
from layoutgen.connectors import CONNECTORS
from layoutgen.media.laminates import LAMINATES
from layoutgen.media.lines import line
from layoutgen.media.stack import Layer, Stack
from layoutgen.media.stackups import STACKUPS
from layoutgen.shape.dimensions import Dimensions, on_grid
from layoutgen.spec.layers import stack
from layoutgen.spec.settings import given as stated
from layoutgen.spec.settings import with_remedies

STOCK = [(name, size) for name, laminate in LAMINATES.items() for size in laminate.stock]
STOCK += [("FR-4", 1.55), ("RO4003C", 1.524)] * 8


def ring_for(settings, rng):
    """About as a band design comes out: from short and wide to long and thin, some with steps."""
    spec = Spec(**settings)
    layers = stack(spec)
    quarter, least = layers.wavelength(spec.f0) / 4, spec.min_width
    port = max(open_width(layers.base, 50) / (2 if layers.cover else 1), least)
    series, step = (max(least, min(port * rng.uniform(0.7, 3.5), quarter / 2)) for _ in "12")
    height = max(quarter * rng.uniform(0.7, 1), 1.5 * max(port, step))
    sizes = [port, series, max(least, port / 4), series, quarter * rng.uniform(0.5, 1.1), height]
    sizes.append(height + 0.2 * sizes[4] if rng.random() < 0.2 else 0)
    sizes += [step, quarter * rng.uniform(0.3, 1)] * (rng.random() < 0.4)
    return Dimensions(*(on_grid(size) or None for size in sizes))


def random_board(seed, odd=False):
    """With `odd`, the board's settings are anything that a user might type."""
    rng = random.Random(seed)
    construction, f0 = PRINTED[seed % 3], round(math.exp(rng.uniform(-0.5, 2.3)), 2)
    laminate, thickness = rng.choice(STOCK)
    settings = {"construction": construction, "laminate": laminate, "board_thickness": thickness}
    if construction == "multilayer" and rng.random() < 0.7:
        settings = {"stackup": rng.choice(list(STACKUPS))}
    settings |= {"f0": f"{f0}GHz", "band": rng.choice([None, "10%", "30%"])}
    if odd:
        choices = {
            "connector": ON_BOARDS,
            "margin": (0.2, 2, 6, 10, 40),
            "feed_length": (0.2, 3, 12, 60),
            "port_pitch": (0, 5, 40),
            "holes": (False,),
            "screw_hole": (0.2, 1.7, 3.2, 6),
            "screw_pitch": (1, 10, 100),
            "dowel_hole": (1, 5),
            "min_gap": (0.25, 0.5),
        }
        settings |= {key: rng.choice(some) for key, some in choices.items() if rng.random() < 0.3}
        settings["connector"] = rng.choice([None, *ON_BOARDS])
    return settings, ring_for(settings, rng)


def made(settings, dims, **options):
    return board(Spec(**settings), "ring", "tuned", dims, **options)


def fitting(seed):
    """A random board, with each connector that fits it in turn."""
    settings, dims = random_board(seed)
    for connector in ON_BOARDS:
        try:
            yield made(settings | {"connector": connector}, dims, check=False), settings, dims
        except SpecError as error:
            assert "fits boards of" in str(error) or "It fits construction = " in str(error)


@pytest.mark.parametrize("seed", range(12))
def test_a_board_can_be_made_and_is_wired_as_a_hybrid(seed):
    for one, _, dims in fitting(seed):
        artwork, order = one.artwork, one.artwork.order
        base = artwork.pcbs[0]
        assert not [
            str(v) for pcb in artwork.pcbs for v in violations(pcb, order.board_house, order.edge)
        ]
        signal = artwork.patterns[0].signal
        assert signal.is_valid and len(signal.interiors) == 2
        assert all(signal.buffer(1e-6).contains(pad.box.polygon()) for pad in artwork.landings)
        pins = [shapely.Point(hole[:2]) for hole in base.holes if hole.net == "RF"]
        for layer in base.copper:
            assert layer.ground.is_empty or not layer.signal.intersects(layer.ground)
            if layer.signal != signal:  # any other signal copper hangs on a pin or a via
                assert all(any(part.contains(pins)) for part in polygons(layer.signal))
        assert len(polygons(base.copper[-1].ground)) == 1
        # A cable covers the board up to its cut, and an SMA's pin is at most 5 mm from the edge.
        covered = max([5, *(cable.landing for cable in CONNECTORS[one.connector].sizes)])
        assert one.feeds.outputs.length >= one.ports[1].feed.length - covered - 0.001
        assert one.feeds.outputs.sections[0][:2] == (artwork.stack, dims.port_width)


@pytest.mark.parametrize("seed", range(12))
def test_nothing_comes_near_the_lines_that_were_solved(seed):
    for one, settings, dims in fitting(seed):
        artwork, spacing = one.artwork, one.artwork.stack.spacing
        pattern, covered = artwork.patterns[0], bool(artwork.stack.cover)
        ring = pattern.signal & shapely.box(-dims.plane_x, -1e4, dims.plane_x, 1e4)
        least = spacing * (1 if covered else 3)
        centres = shapely.points([hole[:2] for hole in artwork.holes])
        assert min(ring.distance(centres) - [hole.diameter / 2 for hole in artwork.holes]) >= least
        assert pattern.ground.is_empty or pattern.ground.distance(ring) >= least
        if not covered:
            bare = artwork.pcbs[0].top.opening
            assert bare.contains(ring.buffer(spacing) & pattern.outline)
        for pcb in artwork.pcbs:
            ink = shapely.MultiPolygon([shapely.Polygon(piece) for piece in pcb.top.legend])
            assert not ink.intersects(pcb.top.opening)
            # Only the shortest waves need vias under the text too.
            assert (
                artwork.stack.wavelength(1.15 * Spec(**settings).f0) < 12
                or not ink.intersects(centres).any()
            )


@pytest.mark.parametrize("seed", range(0, 18, 3))
def test_a_sandwich_has_room_for_its_washers_and_connectors(seed):
    for one, *_ in fitting(seed):
        if one.connector == "none":
            continue
        pattern = one.artwork.patterns[0]
        screws = [hole for hole in one.artwork.holes if hole.kind == "screw"]
        washer = washer_diameter(screws[0].diameter)
        assert all(math.dist(a[:2], b[:2]) > washer for a, b in itertools.combinations(screws, 2))
        assert (
            pattern.cover.buffer(0.01 - washer / 2)
            .buffer(0.02)
            .covers(shapely.MultiPoint([hole[:2] for hole in screws]))
        )
        assert pattern.cover.distance(pattern.ground) >= 1
        assert pattern.outline.bounds[2] - pattern.cover.bounds[2] > 4.24 + 1  # legs or jaws
        assert dict(map(reversed, one.parts))[one.parts[2].name] == len(screws)


def followed(settings, message):
    """The settings after doing the first thing that the message says."""
    sentences = re.split(r"(?<=[a-zHz]{2}\.) (?=[A-Z])", message)
    advice = next((one for one in sentences[1:] if one.startswith("To ")), sentences[-1])
    first = re.split(r"[,;] or | or (?=micro|none|sma)", advice)[0]
    changes = dict(re.findall(r"(\w+) (?:=|at least) ([\w-]+(?:\.\w+)?)", first))
    if both := re.search(r"(\w+) and (\w+) at least ([\d.]+)", first):
        changes[both[1]] = both[3]
    if gone := re.search(r"[Ll]eave out (\w+)(?: and (\w+))?", first):
        changes |= dict.fromkeys(filter(None, gone.groups()))
    if other := re.search(r"construction = (\w+)", advice):
        changes = {"construction": other[1], "stackup": None}
    if "Lower min_width and min_gap" in first:
        changes = {"min_width": 0.1, "min_gap": 0.1}
    assert changes, message
    return settings | changes


def complaints(settings, dims):
    try:
        return [one.text for one in advice(made(settings, dims).findings, Spec(**settings))]
    except SpecError as error:
        return [str(with_remedies(error, stated(Spec(**settings))))]


@pytest.mark.parametrize("seed", range(24))
def test_the_way_out_of_a_warning_or_refusal_clears_it(seed):
    settings, dims = random_board(seed, odd=True)
    kind = lambda message: re.sub(r"[\d.]+", "", message)[:45]  # noqa: E731
    found = complaints(settings, dims)
    for _ in range(12):
        if not found:
            return
        message, settings = found[0], followed(settings, found[0])
        found = complaints(settings, dims)
        assert kind(message) not in map(kind, found), (settings, message)
    pytest.fail(f"the advice goes round in circles: {found}")


@pytest.mark.parametrize("seed", [*range(0, 30, 3), *range(1, 12, 3)])
def test_the_planes_resonate_above_the_band_where_there_is_room_to_join_them(seed):
    settings, dims = random_board(seed)
    one = made(settings | {"band": "20%"}, dims)
    top, layers = 1.1 * Spec(**settings).f0, one.artwork.stack
    warned = [
        found.text for found in advice(one.findings, Spec()) if found.kind == "plate_resonance"
    ]
    assert bool(warned) == (one.plate_resonance <= 1.05 * top)
    assert all(f"{one.plate_resonance:g} GHz" in warning for warning in warned)
    post = 5 if layers.construction == "sandwich" else 0.5
    assert not warned or layers.wavelength(top) < 12 * layers.spacing + 5 * post


@pytest.mark.parametrize("construction", ["microstrip", "multilayer"])
def test_a_connector_that_was_not_asked_for_gives_way(construction):
    fitted = set()
    for laminate, thickness in dict.fromkeys(STOCK):
        settings = {
            "construction": construction,
            "laminate": laminate,
            "board_thickness": thickness,
            "copper": "1oz",
        }
        dims = ring_for(settings, random.Random(0))
        one = made(settings, dims, check=False)
        fitted.add(one.connector)
        assert len(one.findings) == (one.connector in ("sma-vertical", "none"))
        if one.connector != "sma-edge":
            (refusal,) = complaints(settings | {"connector": "sma-edge"}, dims)
            assert f"set connector = {one.connector}" in refusal
    thin = {"sma-edge-thin", "sma-clamp"} if construction == "microstrip" else set()
    assert fitted - {"none"} == {"sma-edge", "sma-vertical", *thin}


@pytest.mark.parametrize("step", [0.5, 2.0, 3.0, 4.0, 6.0])
@pytest.mark.parametrize("pitch", [0, 40])
def test_a_step_is_a_rectangle_from_the_ring_to_the_reference_plane(step, pitch):
    dims = Dimensions(2, 4, 0.5, 4, 30, 20, None, step, 15)
    one = made({"port_pitch": pitch, "feed_length": 60}, dims, check=False)
    signal = one.artwork.patterns[0].signal
    assert signal.is_valid and one.ports[1].feed.x == 32.5 + 15 + 60
    for side in (1, -1):
        drawn = signal & shapely.box(side * 32.501, -99, side * 47.499, 99)
        assert [
            part.bounds[1::2] for part in sorted(polygons(drawn), key=lambda p: p.bounds[1])
        ] == [(y - step / 2, y + step / 2) for y in (-12, 12)]
        assert drawn.area == pytest.approx(2 * step * 14.998)
        assert (signal & shapely.box(side * 47.5, 0, side * 48.5, 99)).area == pytest.approx(2)


@pytest.mark.parametrize("er", [2.2, 3.55, 4.4, 11.2])
@pytest.mark.parametrize("ohm", [25, 50, 75])
def test_the_open_line_of_a_launch_has_the_ports_impedance(er, ohm):
    layer = Layer(1.524, er)
    found = line(Stack("microstrip", layer), open_width(layer, ohm), 0.1)
    assert found.ohm == pytest.approx(ohm, rel=0.015)
