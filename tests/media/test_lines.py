import math
from dataclasses import replace

import numpy as np
import pytest
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special
from support import board, reference

from layoutgen.media import lines
from layoutgen.media.loss import propagation, series_impedance
from layoutgen.media.modes import coupling
from layoutgen.media.section import capacitance
from layoutgen.media.sheet import sheet_widths, thinned
from layoutgen.media.stack import C0
from layoutgen.media.stripline import Stripline

BOARDS = [
    {"er": 10.2, "board_thickness": 1.27, "copper": 0.035},
    {"er": 2.2, "board_thickness": 0.787, "bond_thickness": 0.3},
    {"stackup": "JLC04161H-7628"},
    {"construction": "microstrip", "er": 4.4, "board_thickness": 1.55, "copper": 0.035},
]


@pytest.mark.parametrize("row", reference("sections.csv"))
def test_against_finite_elements(row):
    *stated, (_, width), (_, ohm), (_, er) = row.items()
    found = lines.line(board(**{name: value for name, value in stated if value}), float(width), 0)
    assert found == pytest.approx((float(ohm), float(er)), rel=3e-4)


@settings(max_examples=25)
@given(st.floats(15, 150), st.sampled_from([0, 0.001, 0.035, 0.2]))
def test_against_the_conformal_map(ohm, copper):
    width = Stripline(1.5, 2, copper).width(ohm)
    stack = board(er=1.5, bond_er=1.5, ground_spacing=2, copper=copper)
    assert lines.line(stack, width, 1) == pytest.approx((ohm, 1.5), rel=3e-4)


@settings(max_examples=25)
@given(st.sampled_from(BOARDS), st.floats(0.01, 30))
def test_width_inverts_line(spec, width):
    stack = board(**spec)
    assert lines.width(stack, lines.line(stack, width, 5).ohm, 5) == pytest.approx(width, rel=1e-6)


@pytest.mark.parametrize("er", [2.2, 4.4, 10.2])
@pytest.mark.parametrize("width", [0.15, 1, 6])
def test_dispersion_is_scikit_rfs(er, width):
    stack = board(construction="microstrip", er=er, board_thickness=1, copper=0)
    ghz = np.array([1, 5, 10, 18.0])
    peer = skrf.media.MLine(
        skrf.Frequency.from_f(ghz, unit="GHz"),
        **{"w": width * 1e-3, "h": 1e-3, "t": None, "ep_r": er, "tand": 0, "rho": None},
        diel="frequencyinvariant",
        disp="kirschningjansen",
    )
    ohms, ers = np.array([lines.line(stack, width, one) for one in ghz]).T
    assert ers == pytest.approx(peer.ep_reff_f.real, rel=0.003)
    assert ohms == pytest.approx(peer.z0_characteristic.real, rel=0.003)


@pytest.mark.parametrize("spec", BOARDS)
def test_the_two_sheets_keep_a_thick_lines_capacitance_and_inductance(spec):
    stack = board(**spec)
    thick, thin = lines.section(stack), lines.section(thinned(stack))
    electric, magnetic = sheet_widths(stack, 0.2)
    assert capacitance(thin, electric) == pytest.approx(capacitance(thick, 0.2))
    assert capacitance(thin.in_air(), magnetic) == pytest.approx(capacitance(thick.in_air(), 0.2))
    assert 0.2 < electric < magnetic * 1.01


def test_copper_loss_matches_pozars_example():
    """Microwave Engineering, example 3.5: 0.122 Np/m by Cohn's approximation, good to a few %."""
    stack = board(er=2.2, bond_er=2.2, ground_spacing=3.2, copper=0.01)
    ohm_per_mm = series_impedance(stack, lines.width(stack, 50, 10), np.array([10.0]))[0]
    assert ohm_per_mm.real / 100 * 1000 == pytest.approx(0.122, rel=0.03)
    assert ohm_per_mm.imag == pytest.approx(ohm_per_mm.real, rel=1e-3)


def test_roughness_raises_the_resistance_by_scikit_rfs_factor_and_slows_nothing():
    smooth, ghz = board(**BOARDS[3]), np.array([0.5, 2.0, 10.0])
    rough, plain = (series_impedance(s, 1, ghz) for s in (replace(smooth, roughness=0.002), smooth))
    peers = [
        skrf.media.MLine(
            skrf.Frequency.from_f(ghz, unit="GHz"), t=35e-6, rho=1 / 5.8e7, rough=rms
        ).alpha_conductor
        for rms in (2e-6, 0)
    ]
    assert rough.real / plain.real == pytest.approx(peers[0] / peers[1], rel=1e-4)
    assert rough.imag == pytest.approx(plain.imag)


def test_each_layer_has_its_own_loss():
    def loss(**spec):
        gamma = propagation(board(copper=0, **spec), 3, np.array([0.01]))[0][0]
        return 2 * gamma.real / gamma.imag

    assert loss(loss_tangent=0.01, cover_loss_tangent=0.002) == pytest.approx(0.006, rel=1e-3)
    # The usual filling factor of microstrip.
    spec = {"construction": "microstrip", "er": 4.4, "board_thickness": 1.55}
    er = lines.line(board(copper=0, **spec), 3, 0).effective_er
    filling = 4.4 * (er - 1) / (er * 3.4)
    assert loss(loss_tangent=0.02, **spec) == pytest.approx(0.02 * filling, rel=0.01)
    assert lines.Line(50, 4).quarter_wave(1) == C0 / 8


@given(st.floats(0.01, 3), st.floats(0.01, 30))
def test_coupling_matches_cohns_formula(width, gap):
    own, both = np.tanh(np.pi / 2 * np.array([width, width + gap]))
    m = np.array([own * both, own / both]) ** 2
    even, odd = special.ellipkm1(m) / special.ellipk(m)
    wanted = (even - odd) / (even + odd)
    assert coupling(board(ground_spacing=1), width, gap) == pytest.approx(wanted, abs=1e-9)
    assert wanted < math.exp(-math.pi * gap) + 1e-9


@pytest.mark.parametrize("width", [11.2, 11.8, 50])
def test_wide_strips_couple_through_their_edges_alone(width):
    """Cohn's fringing capacitances, which are exact in the limit of wide strips."""
    g = math.pi / 2 * 0.02
    even, odd = (
        width + (math.log(2) + math.log(1 + edge)) / math.pi
        for edge in (math.tanh(g), 1 / math.tanh(g))
    )
    wanted = (odd - even) / (odd + even)
    assert coupling(board(ground_spacing=1), width, 0.02) == pytest.approx(wanted)
