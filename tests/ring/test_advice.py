"""Whatever a refusal or a warning tells the user to do must clear it."""

import numpy as np
import pytest
from support import design, follow

from layoutgen import Spec, SpecError
from layoutgen.ring import advice
from layoutgen.ring.solution import quiet, solve
from layoutgen.ring.start import start

CHOICES = {
    "f0": ["0.4GHz", "2.45GHz", "10GHz", "24GHz"],
    "er": [2.2, 4.4, 10.2],
    "board_thickness": [0.127, 0.508, 1.6, 4],
    "copper": [0, "1oz", 0.3],
    "m1": [0.7, 0.8, 0.95, 1, 1, 1],
    "reference": ["inner", "centre", "outer"],
}
SOMETIMES = {
    "construction": "microstrip",
    "branch_ratio": 1.7,
    "root": "low-z",
    "z0": 75,
    "min_width": 0.3,
    "min_gap": 3,
    "etch_bias": -0.05,
    "end_width": 0.05,
    "port_width": 3,
    "window_height": 0.05,
    "line_model": "paper",
}


def random_spec(rng):
    settings = {name: values[rng.integers(len(values))] for name, values in CHOICES.items()}
    settings |= {name: value for name, value in SOMETIMES.items() if rng.random() < 0.12}
    if rng.random() < 0.5:  # these mostly build, and have something to be warned of
        settings |= {"m1": 1, "reference": "inner", "min_width": 0.01, "copper": 0}
    return Spec(formats="dxf", **settings)


def test_random_refusals_and_warnings():
    rng, refusals, warnings = np.random.default_rng(0), 0, 0
    for _ in range(100):
        try:
            spec = random_spec(rng)
        except SpecError:
            continue
        try:
            said = advice.warnings(solve(spec), quiet)
        except SpecError as error:
            others = follow(spec, str(error))
            assert others, error
            refusals += all(start(other) for other in others)
            continue
        for warning in said:
            kind = warning[:14] if warning.startswith("the board") else warning[:9]
            for other in follow(spec, warning):
                if other.reference != "tuned":
                    assert not [w for w in advice.warnings(solve(other), quiet) if kind in w[:14]]
                    warnings += 1
    assert refusals > 30 and warnings > 10


def test_a_fixed_reference_points_to_tuned_and_never_to_what_cannot_help():
    with pytest.raises(SpecError, match="no width at all") as refusal:
        design(f0="2.45GHz", laminate="RO3010", board_thickness=0.635)
    assert "set reference = tuned" in str(refusal.value) and "min_width" not in str(refusal.value)


def test_copper_of_a_millimetre_is_named():
    with pytest.raises(SpecError, match="set copper = 35um"):
        design(copper=1)


def test_a_ring_that_is_no_hybrid_is_called_so():
    spec = Spec(root="low-z", m1=1.6, f0="2GHz", formats="dxf", f_stop="2.05GHz")
    solution = solve(spec)
    (warning,) = (w for w in advice.warnings(solution, quiet) if "tuning" in w)
    assert "NO HYBRID" in warning and "m1 = 1" not in warning
    assert all(solve(other).on_target for other in follow(spec, warning))


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ({"construction": "multilayer", "er": 4.6, "cover_er": 3.6}, "leaks into the plate mode"),
        ({"construction": "microstrip", "board_thickness": 3, "f0": "3GHz"}, "surface waves"),
    ],
)
def test_the_limits_of_a_board_are_put_in_words(spec, words):
    spec = Spec(reference="inner", formats="dxf", **spec)
    (warning,) = (w for w in advice.warnings(solve(spec), quiet) if words in w)
    (other,) = follow(spec, warning)
    assert not any(words in w for w in advice.warnings(solve(other), quiet))
