import numpy as np
import pytest
import skrf
from support import built


@pytest.mark.parametrize(
    "spec",
    [
        {"reference": "tuned", "loss_tangent": 0.002},
        {"reference": "tuned", "copper": 0, "z0": 75, "er": 1},
        {"m1": 0.9, "branch_ratio": 1.5},
    ],
)
def test_scikit_rf_finds_a_passive_reciprocal_hybrid(spec):
    with built(**spec, formats="s4p") as (record, folder):
        network = skrf.Network(str(folder / "ring.s4p"))
    assert network.f == pytest.approx(np.linspace(0.6e9, 1.4e9, 201))
    assert (network.z0 == spec.get("z0", 50)).all()
    assert network.is_reciprocal() and network.is_passive()
    assert np.linalg.svd(network.s, compute_uv=False).max() <= 1
    through = np.array([[0, 1, 1, 0], [1, 0, 0, 1], [1, 0, 0, 1], [0, 1, 1, 0]]) / 2**0.5
    assert abs(network.s[100]) == pytest.approx(through, abs=0.01)
    s = network.s[100, :, 0]
    assert np.angle(s[1] / s[2], deg=True) == pytest.approx(
        record["prediction"]["phase_deg"], abs=1e-3
    )
    assert record["prediction"]["phase_deg"] == pytest.approx(90, abs=0.5)
    assert "outer edges of the end branches" in network.comments
    assert ("IDEAL CIRCUIT" in network.comments) == ("branch_ratio" in spec)


def test_the_band_is_a_setting_and_the_figures_are_read_from_it():
    with built(formats="s4p", f_start="800MHz", f_stop="1.2GHz", points=801) as (record, folder):
        network, found = skrf.Network(str(folder / "ring.s4p")), record["prediction"]
    db, phase = network.s_db[:, :, 0], np.angle(network.s[:, 1, 0] / network.s[:, 2, 0], deg=True)
    good = network.f[
        (db[:, [0, 3]].max(axis=1) <= -20)
        & (abs(db[:, 1] - db[:, 2]) <= 0.5)
        & (abs(phase - 90) <= 5)
    ]
    assert [found["band_start_ghz"], found["band_stop_ghz"]] == pytest.approx(
        good[[0, -1]] / 1e9, abs=6e-4
    )
    assert [found["return_loss_db"], found["isolation_db"]] == pytest.approx(
        -db[400, [0, 3]], abs=1e-3
    )
    assert found["insertion_loss_db"] == pytest.approx(
        -10 * np.log10((10 ** (db[400, 1:3] / 10)).sum()), abs=1e-3
    )
