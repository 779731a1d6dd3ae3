"""One ring in the field solver, with the reflections of its four one-ports referred to z0."""

import numpy as np

from layoutgen.circuit.response import Array, renormalised
from layoutgen.field.band import Band, band, spot
from layoutgen.field.current import current_density
from layoutgen.field.solver import Model, model
from layoutgen.media.lines import line
from layoutgen.media.loss import propagation, series_impedance
from layoutgen.media.modes import mode_limit
from layoutgen.media.stack import Stack
from layoutgen.model import spacers
from layoutgen.model.departure import Departure
from layoutgen.shape.arms import Ring
from layoutgen.shape.rectangles import copper, narrowest_gap, strip_lines

_DEEPEST_ETCH = 0.37  # of a line's width, off each edge: about a quarter of the line is then left


class FieldModel:
    """The solved ring, valid from the `low` frequency to the `high`. Use it within `one_thread`."""

    def __init__(
        self,
        ring: Ring,
        stack: Stack,
        z0: float,
        low: float,
        high: float,
        solved: Band | None = None,
    ) -> None:
        self.ring, self.stack, self.z0, self.low, self.high = ring, stack, z0, low, high
        self.band = solved or band(model(copper(ring, stack), high, level=0), low, high)

    def reflections(self, frequencies: Array) -> Array:
        """The four one-ports [f, parity], with their loss."""
        own = self.band.reflections(frequencies, self.copper_loss(frequencies))
        _, feed_ohm = propagation(self.stack, self.ring.port_width, frequencies)
        turn = spacers.turn(self.ring, self.stack, frequencies, self.z0)
        return renormalised(own, feed_ohm[:, None], self.z0) * turn

    def copper_loss(self, frequencies: Array) -> Array:
        """Each strip's series impedance in Ω/mm, [f, strip]."""
        lines = strip_lines(self.ring)
        return np.stack(
            [series_impedance(self.stack, width, frequencies) / share for width, share in lines],
            axis=1,
        )

    def current_map(self, frequency: float, x: Array, y: Array) -> Array:
        """|J| in all four quadrants, for pixels between the lines x >= 0 and y >= 0."""
        currents = self.band.currents(frequency, self.copper_loss(np.array([frequency])))
        return current_density(self.band.model.mesh, currents, x, y)

    def moved(self, ring: Ring, stack: Stack) -> "FieldModel":
        """The model of a slightly different ring or board, without solving again.

        Use it only for derivatives.
        """
        moved = self.band.moved(copper(ring, stack))
        return FieldModel(ring, stack, self.z0, self.low, self.high, moved)

    def on_board(self, departure: Departure, low: float, high: float) -> "FieldModel":
        """This ring on another board, solved in full between frequencies that this model covers.

        Its mesh is this one's, stretched to fit.
        """
        ring, stack = self.ring.etched(float(departure.etch)), departure.applied_to(self.stack)
        stretched = self.band.model.moved(copper(ring, stack))
        return FieldModel(ring, stack, self.z0, low, high, band(stretched, low, high, self.band))

    def reach(self) -> tuple[Departure, Departure]:
        """The lowest and the highest departures that `on_board` can take."""
        # The planes' own first higher mode must stay above the mesh's highest frequency.
        room = mode_limit(self.stack, 0.0) / 0.9 / self.high - 1
        gap, width = narrowest_gap(self.ring), min(self.ring.widths().values())
        return (
            Departure(1 / self.stack.base.er - 1, -1.0, -_DEEPEST_ETCH * gap),
            Departure(0.8 * room, 0.45 * room, _DEEPEST_ETCH * width),
        )


def lossless(solver: Model, ring: Ring, stack: Stack, frequency: float, z0: float) -> Array:
    """The four one-ports without loss, solved in full at one frequency."""
    return referred(spot(solver, frequency), ring, stack, frequency, z0)


def referred(own: Array, ring: Ring, stack: Stack, frequency: float, z0: float) -> Array:
    """The reflections, from the lossless feed's own impedance to z0, with any spacers."""
    turn = np.squeeze(spacers.turn(ring, stack, np.array([frequency]), z0))
    return np.asarray(renormalised(own, line(stack, ring.port_width, frequency).ohm, z0) * turn)
