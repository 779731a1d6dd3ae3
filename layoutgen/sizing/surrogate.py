"""What the optimiser uses in place of the field solver: ideal lines, corrected by the field."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from layoutgen.boards.connectors.feed_circuit import FeedCircuit
from layoutgen.circuit.response import Array
from layoutgen.model.board import BoardModel
from layoutgen.model.departure import NOMINAL, Departure
from layoutgen.model.field_model import FieldModel
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions
from layoutgen.threads import in_pairs

_DERIVATIVE_STEP = 2e-4  # the step of a derivative, as a share


@dataclass(frozen=True, eq=False)
class Surrogate:
    """A fast model that matches the field solver, and its derivatives, at the ring `centre`.

    Without a centre, it is only ideal lines.
    """

    board: BoardModel
    centre: Dimensions | None = None
    offset: Array | None = None  # [f, parity]: the logarithm of field over lines
    slopes: Mapping[str, Array] = field(default_factory=dict)  # of that, by a size or a departure

    def __call__(self, dims: Dimensions, departure: Departure = NOMINAL) -> Array:
        """S11 to S41, [..., f, 4]."""
        return self.on(departure)(dims)

    def on(self, departure: Departure) -> Callable[[Dimensions], Array]:
        """The same for any ring on these boards. What depends only on them is worked out once."""
        through_feeds = self.board.through_feeds(departure)
        of_boards = np.exp(self._change(departure._asdict()))

        def response(dims: Dimensions) -> Array:
            one_ports = self.board.on_lines(ring_of(dims), departure) * of_boards
            if self.centre and self.offset is not None:
                centre = self.centre.as_dict()
                sizes = {name: size - centre[name] for name, size in dims.as_dict().items()}
                one_ports *= np.exp(self._change(sizes) + self.offset)
            return through_feeds(one_ports)

        return response

    def with_feed(self, feed: FeedCircuit | None) -> "Surrogate":
        return (
            self if feed == self.board.feed else replace(self, board=replace(self.board, feed=feed))
        )

    def _change(self, steps: Mapping[str, Any]) -> Array:
        names = [name for name in steps if name in self.slopes]
        if not names:
            return np.zeros(())
        stacked = np.stack(np.broadcast_arrays(*(steps[name] for name in names)), axis=-1)
        return np.tensordot(stacked, [self.slopes[name] for name in names], 1)

    def thinned(self, step: int) -> "Surrogate":
        """The same model at only every `step`-th frequency."""
        return Surrogate(
            self.board.at(self.board.frequencies[::step]),
            self.centre,
            None if self.offset is None else self.offset[::step],
            {name: slope[::step] for name, slope in self.slopes.items()},
        )

    def corrected(
        self, dims: Dimensions, solved: FieldModel, names: Collection[str] = ()
    ) -> "Surrogate":
        """The model, made exact at this ring and in its derivatives by these sizes and departures.

        Its other derivatives stay as they were. For a folded ring they would take too long, so its
        ideal lines are matched to the field instead.
        """
        if dims.folded:
            board = self.board.matched(solved)
            ratio = solved.reflections(board.frequencies) / board.on_lines(ring_of(dims))
            return Surrogate(board, dims, np.log(ratio))
        frequencies, on_lines = self.board.frequencies, self.board.on_lines(ring_of(dims))
        offset = np.log(solved.reflections(frequencies) / on_lines)
        if not names:
            return replace(self, centre=dims, offset=offset)
        near = solved.narrowed(frequencies)
        here = near.reflections(frequencies) / on_lines

        def slope(name: str) -> Array:
            other, departure, step = _nudged(dims, name)
            ring = ring_of(other)
            moved = near.moved(ring.etched(departure.etch), departure.applied_to(solved.stack))
            there = moved.reflections(frequencies) / self.board.on_lines(ring, departure)
            return np.asarray(np.log(there / here) / step)

        slopes = dict(zip(names, in_pairs(slope, names), strict=True))
        return Surrogate(self.board, dims, offset, {**self.slopes, **slopes})


def _nudged(dims: Dimensions, name: str) -> tuple[Dimensions, Departure, float]:
    """The ring and the board after a small step in one size or departure, and that step."""
    if name in Departure._fields:
        step = (
            _DERIVATIVE_STEP * min(dims.as_dict().values()) if name == "etch" else _DERIVATIVE_STEP
        )
        return dims, Departure(**{name: step}), step
    step = _DERIVATIVE_STEP * getattr(dims, name)
    return replace(dims, **{name: getattr(dims, name) + step}), NOMINAL, step
