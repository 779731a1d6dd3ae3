import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special
from support import DATA, QUICK, reference

from layoutgen import Spec, SpecError
from layoutgen.circuit.response import full_matrix, renormalised, response
from layoutgen.field import band, mesh
from layoutgen.field.band import Band
from layoutgen.field.kernel import gaussians
from layoutgen.field.mesh import Quarter, Strip
from layoutgen.field.solver import Model
from layoutgen.media.stripline import ETA0, Stripline
from layoutgen.ring.dimensions import Dimensions
from layoutgen.ring.prediction import field_prediction
from layoutgen.ring.quarter import one_thread, real_widths, thin_quarter
from layoutgen.ring.solution import untuned

pytestmark = pytest.mark.usefixtures("fine_meshes")
OTHER_RINGS = [
    {"f0": "10GHz", "er": 2.2, "ground_spacing": 2.24, "m1": 1.15},
    {"f0": "0.4GHz", "er": 2.2, "ground_spacing": 1, "m1": 0.9, "reference": "centre"},
    {"f0": "3GHz", "er": 10.2, "ground_spacing": 3.4, "m1": 0.88, "reference": "outer"},
    {"branch_ratio": 1.7071, "z0": 35},
    {"port_width": 6.59, "series_width": 6.592},
]


@pytest.fixture
def fine_meshes(monkeypatch):
    monkeypatch.setattr(mesh, "MAX_UNKNOWNS", 4000)
    with one_thread():
        yield


def ring(spec):
    start = untuned(Spec(**QUICK | {"copper": 0, "min_width": 0.005} | spec))
    return start.dimensions, start.stack, start.spec


def straight(width, length):
    """Two lines, too far apart to couple."""
    y = (20 - width / 2, 20 + width / 2)
    return Quarter((Strip((0, length / 2), y, along_x=True),), y)


@pytest.mark.parametrize("row", reference("fullwave.csv"), ids=lambda row: row["file"])
def test_against_openems(row):
    table = np.loadtxt(DATA / "reference" / row["file"], delimiter=",", skiprows=1)[10:71]
    dims, stack = Dimensions(**{key: float(row[key]) for key in list(row)[4:]}), Stripline(2.6, 8)
    found = field_prediction(dims, stack, 1, stack.impedance(dims.port_width), table[:, 0])
    assert abs(found.s - table[:, 1:].copy().view(complex)).max() < 0.0015


@pytest.mark.parametrize("spec", OTHER_RINGS)
def test_the_error_estimate_is_honest(spec):
    dims, stack, spec = ring(spec)
    frequencies = spec.f0 * np.array([0.6, 0.8, 1.0, 1.2, 1.4])
    found = field_prediction(dims, stack, spec.f0, spec.z0, frequencies)
    k = stack.wavenumber(1) * frequencies
    fine = Model(thin_quarter(dims, stack), stack.spacing, k[-1], level=2)
    ohm = stack.impedance(dims.port_width)
    error = abs(
        found.s
        - response(renormalised(np.array([fine.reflections(one) for one in k]), ohm, spec.z0))
    ).max()
    assert error < found.error_estimate < 10 * error


@pytest.mark.parametrize("spec", OTHER_RINGS[:3])
def test_the_error_falls_faster_than_the_square_of_the_resolution(spec):
    """Graded cells of low order would give h², that is 1 / unknowns."""
    dims, stack, spec = ring(spec)
    k = stack.wavenumber(spec.f0)
    models = [Model(thin_quarter(dims, stack), stack.spacing, k, level) for level in range(4)]
    *coarse, best = (model.reflections(k) for model in models)
    errors = [abs(one - best).max() for one in coarse]
    sizes = [model.problems[0].size for model in models[:3]]
    assert errors == sorted(errors, reverse=True)
    assert np.polyfit(np.log(sizes), np.log(errors), 1)[0] < -1.5


@settings(max_examples=5)
@given(st.floats(0.85, 1.15), st.floats(2, 20), st.sampled_from(["inner", "centre"]))
def test_a_lossless_ring_conserves_power_and_a_lossy_one_loses_it(m1, spacing, name):
    dims, stack, _ = ring({"m1": m1, "ground_spacing": spacing, "reference": name})
    frequencies = np.linspace(0.6, 1.4, 9)
    s = full_matrix(field_prediction(dims, stack, 1, 50, frequencies, checked=False).s)
    assert abs(s @ s.conj().transpose(0, 2, 1) - np.eye(4)).max() < 1e-9
    lossy = field_prediction(
        dims, Stripline(2.6, spacing, 0.01, 0.002), 1, 50, frequencies, checked=False
    )
    assert np.linalg.svd(full_matrix(lossy.s), compute_uv=False).max() < 0.999


def test_rautios_stripline_standard():
    k = Stripline(1, 1).wavenumber(15)
    model = Model(straight(1.4423896, 4.99654097), 1, k, level=0)
    s11, s21, *others = response(renormalised(model.reflections(k), model.feed_ohm_in_air, 50))
    # Rautio's measure: the errors of impedance and of phase velocity, added.
    assert abs(s11) + abs(np.angle(s21, deg=True) / -90 - 1) < 0.001
    assert model.feed_ohm_in_air == pytest.approx(50, rel=0.001)
    assert max(map(abs, others)) < 1e-9


@pytest.mark.parametrize("width", [0.1, 1.0, 2.5])
def test_a_straight_line_has_the_closed_forms_impedance_phase_and_loss(width):
    stack, length, f = Stripline(3.5, 1.6, 0.035, 0.004), 60, np.array([1.0, 2.0, 3.0])
    thin, k = stack.thin_width(width), stack.wavenumber(1) * f
    model = Model(straight(thin, length), stack.spacing, k[-1], level=1)
    m = np.tanh(np.pi * thin / 2 / stack.spacing) ** 2
    air_ohm = ETA0 / 4 * special.ellipkm1(m) / special.ellipk(m)
    assert model.feed_ohm_in_air == pytest.approx(air_ohm, rel=2e-4)
    ohm = air_ohm / stack.er**0.5
    s21 = response(Band(model, k[0], k[-1]).reflections(stack, [width] * 2, f, ohm))[:, 1]
    copper = stack.series_impedance(width, f) / (2 * ohm)
    assert -np.log(abs(s21)) == pytest.approx(
        (k * stack.loss_tangent / 2 + copper.real) * length, rel=0.01
    )
    assert abs(np.angle(s21 * np.exp(1j * (k + copper.imag) * length))).max() < 2e-4


@pytest.mark.parametrize(("top", "loss"), [(1.4, 0.02), (5, 0)])
def test_projection_agrees_with_solving_every_frequency(monkeypatch, top, loss):
    dims, _, _ = ring({"ground_spacing": 2})
    stack, f = Stripline(2.6, 2, 0.002, loss), np.linspace(0.3, top, 7)
    k = stack.wavenumber(1) * f
    model = Model(thin_quarter(dims, stack), 2, k[-1], level=0)
    quick = Band(model, k[0], k[-1]).reflections(stack, real_widths(dims), f, 50)
    monkeypatch.setattr(band, "_span", lambda _, problem, *__: np.eye(problem.size))
    assert (
        abs(quick - Band(model, k[0], k[-1]).reflections(stack, real_widths(dims), f, 50)).max()
        < 2e-4
    )


def test_the_gaussians_add_up_to_the_greens_function():
    b, k, rho = 2.0, 1.2, np.array([0.02, 0.3, 1.0, 4.0])
    kernel, n = gaussians(b, k, 1e-3), np.arange(1, 4001, 2)[:, None]
    wanted = special.k0(rho * np.sqrt((n * np.pi / b) ** 2 - k * k)).sum(axis=0) / (np.pi * b)
    assert kernel.weights(k) @ np.exp(-(rho**2) / 4 / kernel.tau[:, None]) == pytest.approx(
        wanted, rel=2e-4, abs=2e-6
    )


def test_the_current_map_shows_power_going_to_ports_2_and_3():
    dims, stack, _ = ring({})
    found = field_prediction(dims, stack, 1, 50, np.array([0.9, 1.1]), checked=False)
    density = found.current_map(
        np.array([0, dims.end_x + 20, dims.end_x + 21]), np.arange(0, 40, 0.05)
    )
    half = len(density) // 2
    ports = np.array([density[:half, 0], density[:half, -1], density[half:, -1], density[half:, 0]])
    assert ports.sum(axis=1) * 0.05 == pytest.approx([1, 0.707, 0.707, 0], abs=0.025)


def test_a_mesh_too_large_is_refused_before_it_is_made():
    with pytest.raises(SpecError, match="unknowns"):
        Model(straight(1, 1e9), 1, 1.0, level=0)
