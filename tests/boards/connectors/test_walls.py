"""The launches of the wall connectors, against the stored results of openEMS."""

import json

import numpy as np
import pytest
from fullwave import walls
from support import program

from layoutgen.media.stack import C0
from layoutgen.model import wall_launch

CASES = json.loads(walls.RESULTS.read_text())


@pytest.mark.parametrize("kind", ["air", "microstrip"])
def test_the_coefficients_are_the_fit_of_the_stored_results(kind):
    for name, values in walls.fit(CASES[kind]).items():
        assert np.allclose(values, wall_launch.fitted()[kind][name], atol=2e-4, rtol=1e-3)


@pytest.mark.parametrize("kind", CASES)
def test_the_stated_error_covers_openems(kind):
    """The steps were not fitted."""
    for case in CASES[kind]:
        joint = walls.joint_of(case)
        ghz = np.linspace(0.1, C0 / case["spacing"] / 12 if "spacing" in case else 3, 12)
        k = 2 * np.pi * ghz / C0
        found = 1j * case["first"] * k + case["second"] * k**2
        coefficients = wall_launch.fitted()[joint.stack.construction]["coefficients"]
        first, second, _ = coefficients @ wall_launch.features(joint)
        size = k * wall_launch.scale(joint)
        missed = abs(1j * first * size + second * size**2 - found)
        assert (missed <= wall_launch.error(joint, ghz)).all(), case


@pytest.mark.slow
def test_the_script_still_gives_a_stored_result():
    program("openEMS")
    found, stored = walls.in_box(walls.STEP_CASES[2]), CASES["steps"][2]
    for name in ("first", "extra"):
        assert found[name] == pytest.approx(stored[name], abs=0.05)
