"""The layers that a spec describes."""

from layoutgen.media.stack import Layer, Stack
from layoutgen.spec.settings import Spec


def stack(spec: Spec) -> Stack:
    board = Layer((spec.ground_spacing - spec.copper) / 2, spec.er, spec.loss_tangent)
    return Stack("sandwich", board, spec.copper, board._replace(thickness=spec.copper), board)
