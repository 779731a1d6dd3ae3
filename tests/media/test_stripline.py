import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from support import reference

from layoutgen.media.elliptic import cel, moduli
from layoutgen.media.stripline import Stripline


@pytest.mark.parametrize("row", reference("stripline-impedance.csv"))
def test_exact_impedance(row):
    w, t, ohm = map(float, row.values())
    assert Stripline(4, 2, 2 * t).impedance(2 * w) == pytest.approx(ohm / 2, rel=1e-5)


@given(st.floats(0.001, 40), st.one_of(st.just(0), st.floats(1e-7, 0.5)))
def test_width_inverts_impedance(width, copper):
    stack = Stripline(2.2, 1, copper)
    assert stack.width(stack.impedance(width)) == pytest.approx(width, rel=1e-7)


def test_no_strip_has_more_impedance_than_a_blade():
    assert Stripline(1, 1, 0.1).width(300) == 0


@given(st.floats(0.02, 4), st.floats(1e-4, 0.05))
def test_the_paper_model_inverts_equation_9(w, t):
    m = math.tanh(math.pi * w / 2) ** 2
    d = special.ellipk(m) / special.ellipkm1(m) + t / math.pi * (1 - math.log(2 * t))
    assert Stripline(1, 1, t).paper_width(30 * math.pi * (1 - t) / d) == pytest.approx(w, rel=1e-8)


@given(st.floats(1e-6, 1), st.floats(1e-6, 1))
def test_elliptic_integrals_match_scipy(kc, p):
    assert cel(kc, p, 0, 1) == pytest.approx(special.elliprj(0, kc * kc, 1, p) / 3, rel=1e-12)
    ratio = special.ellipkm1(p * p / 2) / special.ellipk(p * p / 2)
    assert moduli(ratio)[1] == pytest.approx(p / 2**0.5, rel=1e-12)


@given(st.floats(0.01, 3), st.floats(0.01, 30))
def test_coupling_matches_cohns_formula(width, gap):
    own, both = np.tanh(np.pi / 2 * np.array([width, width + gap]))
    m = np.array([own * both, own / both]) ** 2
    even, odd = special.ellipkm1(m) / special.ellipk(m)
    wanted = (even - odd) / (even + odd)
    assert Stripline(1, 1).coupling(width, gap) == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("width", [11.2, 11.8, 50])
def test_wide_strips_couple_through_their_edges_alone(width):
    """Cohn's fringing capacitances, which are exact in the limit of wide strips."""
    g = math.pi / 2 * 0.02
    even, odd = (
        width + (math.log(2) + math.log(1 + edge)) / math.pi
        for edge in (math.tanh(g), 1 / math.tanh(g))
    )
    assert Stripline(1, 1).coupling(width, 0.02) == pytest.approx((odd - even) / (odd + even))


def test_copper_loss_matches_pozars_example():
    """Microwave Engineering, example 3.5: 0.122 Np/m by Cohn's approximation, good to a few %."""
    stack = Stripline(2.2, 3.2, 0.01)
    ohm_per_mm = stack.series_impedance(stack.width(50), np.array([10.0]))[0]
    assert ohm_per_mm.real / 100 * 1000 == pytest.approx(0.122, rel=0.03)
    assert ohm_per_mm.imag == pytest.approx(ohm_per_mm.real, rel=1e-3)
