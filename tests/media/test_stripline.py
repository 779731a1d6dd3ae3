import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from support import reference

from layoutgen.media.stripline import Stripline, moduli


@pytest.mark.parametrize("row", reference("stripline-impedance.csv"))
def test_exact_width(row):
    w, t, ohm = map(float, row.values())
    board = Stripline(4, 2, 2 * t)
    assert board.width(ohm / 2 * (1 + 1e-5)) < 2 * w < board.width(ohm / 2 * (1 - 1e-5))


def test_no_strip_has_more_impedance_than_a_blade():
    assert Stripline(1, 1, 0.1).width(300) == 0


@given(st.floats(0.02, 4), st.floats(1e-4, 0.05))
def test_the_paper_model_inverts_equation_9(w, t):
    m = math.tanh(math.pi * w / 2) ** 2
    d = special.ellipk(m) / special.ellipkm1(m) + t / math.pi * (1 - math.log(2 * t))
    assert Stripline(1, 1, t).paper_width(30 * math.pi * (1 - t) / d) == pytest.approx(w, rel=1e-8)


@given(st.floats(1e-6, 1))
def test_the_moduli_invert_scipys_integrals(p):
    ratio = special.ellipkm1(p * p / 2) / special.ellipk(p * p / 2)
    assert moduli(ratio)[1] == pytest.approx(p / 2**0.5, rel=1e-12)
