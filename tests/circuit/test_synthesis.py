import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import reference

from layoutgen import SpecError
from layoutgen.circuit.response import full_matrix, ideal_reflections, response
from layoutgen.circuit.synthesis import m1_range, synthesise


def circuit(m1, z0=50, **family):
    return synthesise(m1, z0=z0, quarter_wave=1, **family)


def nodal(c, z0, ratio=1.0):
    """S of the seven lines. Unknowns are six node voltages and each line's two end currents."""
    lines = [(a, b, c.series_ohm, c.m1) for a, b in ((0, 4), (4, 1), (3, 5), (5, 2))]
    lines += [(0, 3, c.end_ohm, c.m2), (1, 2, c.end_ohm, c.m2), (4, 5, c.centre_ohm, c.m3)]
    a = np.zeros((20, 20), complex)
    a[range(4), range(4)] = 1 / z0
    for n, (p, q, ohm, m) in enumerate(lines):
        i, j, angle = 6 + 2 * n, 7 + 2 * n, m * np.pi / 2 * ratio
        a[p, i] = a[q, j] = 1
        a[i, [p, q, j]] = 1, -np.cos(angle), 1j * ohm * np.sin(angle)
        a[j, [i, q, j]] = 1, -1j * np.sin(angle) / ohm, np.cos(angle)
    return np.linalg.solve(a, np.eye(20, 4) * 2 / z0)[:4] - np.eye(4)


@pytest.mark.parametrize("row", reference("paper-table1.csv"))
def test_the_papers_table_1(row):
    found = circuit(float(row["m1"]))
    assert {key: round(getattr(found, key), 4) for key in row} == {
        k: float(v) for k, v in row.items()
    }


@pytest.mark.parametrize("row", reference("synthesis.csv"))
def test_the_family(row):
    # The table prints 1 + 1/√2 to six decimals.
    ratio = {"1.707107": 1 + 0.5**0.5}.get(row["branch_ratio"]) or float(row["branch_ratio"])
    found = circuit(float(row["m1"]), root=row["root"], branch_ratio=ratio)
    for key in list(row)[2:]:
        assert getattr(found, key) == pytest.approx(float(row[key]), abs=1e-6)


@given(
    st.one_of(st.floats(-0.98, 0.98), st.sampled_from([0, 1e-15, -1e-15, 1e-9, -1e-6])),
    st.floats(0.3, 3),
    st.sampled_from(["high-z", "low-z"]),
    st.floats(10, 200),
)
def test_every_solution_is_a_perfect_hybrid(place, ratio, root, z0):
    m1 = 1 + place * (m1_range(root, ratio)[1] - 1)
    found = circuit(m1, z0, root=root, branch_ratio=ratio)
    s11, s21, s31, s41 = nodal(found, z0)[:, 0]
    assert max(abs(s11), abs(s41)) < 1e-9
    assert s21 / s31 == pytest.approx(1j if root == "high-z" else -1j, abs=1e-9)
    off = full_matrix(response(ideal_reflections(found, np.array([0.83]))))[0]
    assert abs(off - nodal(found, z0, 0.83)).max() < 1e-9


@pytest.mark.parametrize(("m1", "ratio"), [(0.9, 1.5), (1.1, 0.7)])
def test_m3_is_another_way_to_give_the_ratio(m1, ratio):
    wanted = circuit(m1, branch_ratio=ratio)
    assert vars(circuit(m1, m3=wanted.m3)) == pytest.approx(vars(wanted))


@pytest.mark.parametrize(("root", "ends"), [("high-z", (0.75, 1.25)), ("low-z", (0.25, 1.75))])
def test_the_ends_of_the_range_have_no_solution(root, ends):
    for m1 in (*ends, 3.0, 5.0):
        with pytest.raises(SpecError, match=f"between {ends[0]} and {ends[1]}"):
            circuit(m1, root=root)
