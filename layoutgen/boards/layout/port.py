"""One port of a board: its feed, and what its connector or its load brings with it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from layoutgen.artwork.artwork import Landing
from layoutgen.artwork.pcb import Component, Hole
from layoutgen.artwork.pieces import Box, Shape, snapped
from layoutgen.boards.connectors import simulated
from layoutgen.boards.connectors.feed_circuit import FeedCircuit
from layoutgen.boards.connectors.launch import Launch, Shunt
from layoutgen.boards.connectors.load import Load
from layoutgen.boards.layout.copper import SIGNS
from layoutgen.boards.layout.feeds import Feed
from layoutgen.boards.requirements import BoardRequirements
from layoutgen.media.lines import Section
from layoutgen.shape.dimensions import on_grid
from layoutgen.shape.spacers import picofarads


@dataclass(frozen=True, eq=False)
class BoardPort:
    number: int
    termination: str  # the name of its connector or its load
    feed: Feed
    launch: Launch
    load: Load | None = None
    posts: tuple[float, ...] = ()  # how far along the feed each of its spacers stands

    @property
    def signs(self) -> tuple[int, int]:
        """Those of x and y in its quarter of the board."""
        return SIGNS[self.number - 1]

    @property
    def kind(self) -> tuple[str, float]:
        """Ports of one kind are mirror images of each other."""
        return self.termination, self.feed.y

    def placed(self, shape: Shape) -> Shape:
        """A shape of its launch, on the board."""
        if shape.is_empty:
            return shape
        at = np.array([self.feed.x, self.feed.y])
        return shapely.transform(shape, lambda points: snapped((points + at) * self.signs))

    def placed_box(self, box: Box) -> Box:
        left, right = sorted(self.signs[0] * (self.feed.x + x) for x in (box.left, box.right))
        bottom, top = sorted(self.signs[1] * (self.feed.y + y) for y in (box.bottom, box.top))
        return Box(left, bottom, right, top)

    def holes(self) -> tuple[Hole, ...]:
        (a, b), x, y = self.signs, self.feed.x, self.feed.y
        return tuple(
            hole._replace(x=round(a * (x + hole.x), 3), y=round(b * (y + hole.y), 3))
            for hole in self.launch.holes
        )

    def landing(self, width: float) -> Landing:
        """`width` is that of the feed."""
        launch = self.launch
        length = on_grid(min(self.feed.straight - launch.length - 2e-6, max(2.0, width)))
        pad = launch.pad or Box(-launch.length - length, -width / 2, -launch.length, width / 2)
        return Landing(
            self.number,
            self.termination,
            self.placed_box(pad),
            self.placed(launch.ground),
            self.holes(),
            self.placed(launch.front),
            self.placed(launch.masked),
            tuple(self._component(one, n) for n, one in enumerate(launch.components, 1)),
        )

    def _component(self, part: Component, count: int) -> Component:
        """A connector has the number of its port."""
        return part._replace(
            reference=f"{part.reference}{count if self.load else self.number}",
            body=self.placed_box(part.body),
            signal_pad=self.placed_box(part.signal_pad),
            ground_pads=tuple(map(self.placed_box, part.ground_pads)),
        )

    def circuit(self, wanted: BoardRequirements, width: float) -> FeedCircuit:
        whole, launch = Section(wanted.stack, width, self.feed.length), self.launch
        if self.load:
            load = self.load.circuit(whole)
            return FeedCircuit(self.termination, (load.lead,), load=load)
        stops = pairwise([0.0, *self.posts, whole.length - launch.length])
        plain, *others = (whole._replace(length=stop - start) for start, stop in stops)
        held = (part for one in others for part in (Shunt(picofarads(wanted.stack)), one))
        return FeedCircuit(
            self.termination,
            (plain, *others, *launch.sections),
            (*held, *launch.circuit),
            simulated.matching(wanted, self.termination, launch.variant, width),
            wanted.ports.launch_tolerance,
        )
