from types import SimpleNamespace

import pytest

from layoutgen.artwork.pcb import Order
from layoutgen.media.stack import Layer, Stack
from layoutgen.writers.notes import stack_up

BASE, THIN = Layer(1.524, 3.55, 0.0027), Layer(0.2, 4.4, 0.02)
OF_BASE = "1.524 mm RO4003C (er 3.55, loss tangent 0.0027), 35 um copper"
OF_COVER = "cover 0.2 mm (er 4.4, loss tangent 0.02)"


@pytest.mark.parametrize(
    ("construction", "bond", "cover", "words"),
    [
        ("microstrip", None, None, f"microstrip on {OF_BASE}"),
        ("sandwich", Layer(0.035, 3.55), BASE, f"2 x {OF_BASE}, planes 3.083 mm apart"),
        ("sandwich", Layer(0.035, 1), BASE, f"2 x {OF_BASE}, 35 um air gap, planes 3.083 mm apart"),
        (
            "multilayer",
            Layer(0.035, 4.4),
            THIN,
            f"base {OF_BASE}, {OF_COVER}, planes 1.759 mm apart",
        ),
        (
            "sandwich",
            Layer(0.1, 3.52, 0.004),
            THIN,
            f"base {OF_BASE}, bond 0.1 mm (er 3.52, loss tangent 0.004), {OF_COVER}, "
            "planes 1.824 mm apart",
        ),
    ],
)
def test_any_stack_is_described(construction, bond, cover, words):
    stack = Stack(construction, BASE, 0.035, bond, cover)
    assert stack_up(SimpleNamespace(stack=stack, order=Order("RO4003C", 0.2))) == words
