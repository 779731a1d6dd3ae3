"""How the four launches of a real board differ from the nominal one."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from layoutgen.circuit.response import Array

_PORTS = np.arange(4)


class LaunchErrors(NamedTuple):
    """Each is the radius, at each frequency, of a disc in which a reflection is evenly spread."""

    each: Array  # independent at every port: the soldering
    shared: Array  # the same at all four: the error of the launch's model
    load: Array | None = None  # at port 4, if that has a load in place of a launch

    def on_boards(self, count: int) -> Callable[[Array], Array]:
        """From S [..., board, f, 4] with nominal launches to S with each board's own."""
        reflections = self.sample(count)
        if self.load is None:
            return lambda s: behind(s, reflections)
        reflections[..., 3] = _in_unit_disc(count)[:, [3]] * self.load
        return lambda s: _behind_with_load(s, reflections)

    def sample(self, count: int) -> Array:
        """[board, f, port], the same every time."""
        own, shared = np.split(_in_unit_disc(count)[:, None], [len(_PORTS)], axis=-1)
        return np.asarray(own * self.each[:, None] + shared * self.shared[:, None])


@cache
def _in_unit_disc(count: int) -> Array:
    radius, turn = np.random.default_rng(1).random((2, count, len(_PORTS) + 1))
    return np.asarray(np.sqrt(radius) * np.exp(2j * np.pi * turn))


def behind(s: Array, reflections: Array) -> Array:
    """S11 to S41 [..., f, 4] behind these small, lossless mismatches, to first order in them."""
    sent_back = -reflections.conj() * s
    changed = s + sum(s[..., _PORTS ^ port] * sent_back[..., [port]] for port in _PORTS)
    changed[..., 0] += reflections[..., 0]
    return np.asarray(changed)


def _behind_with_load(s: Array, reflections: Array) -> Array:
    """The same for S11, S21, S31 and S32. S32 is S41 as it is seen from port 2."""
    changed = behind(s, reflections)
    changed[..., 3] = behind(s, reflections[..., _PORTS ^ 1])[..., 3]
    return changed
