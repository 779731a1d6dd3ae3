"""What all constructions share: the ring, its four ports and the outline."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property

import shapely

from layoutgen.artwork.artwork import Landing
from layoutgen.artwork.pcb import EMPTY, Hole
from layoutgen.artwork.pieces import GRID, Box, Shape
from layoutgen.boards.connectors.feed_circuit import Feeds
from layoutgen.boards.connectors.launch import Launch
from layoutgen.boards.connectors.load import Load
from layoutgen.boards.layout.copper import copper, pieces
from layoutgen.boards.layout.feeds import Ending, Feed, feed
from layoutgen.boards.layout.port import BoardPort
from layoutgen.boards.requirements import BoardRequirements
from layoutgen.errors import SpecError
from layoutgen.shape.arms import ring_of
from layoutgen.shape.dimensions import Dimensions, on_grid

MAX_SIDE = 19_000.0  # mm; Gerber's coordinates end at ±10 m
_APART = 1.0  # mm between two launches
Place = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Plan:
    dims: Dimensions
    ports: tuple[BoardPort, ...]
    # Every port keeps the room of the largest launch, so that the outline and the mounting holes
    # stay symmetric.
    depth: float
    half_width: float

    @property
    def right(self) -> float:
        """The x of the board's edge."""
        return self.ports[0].feed.x

    @property
    def run(self) -> float:
        """From the ring to that edge."""
        return self.ports[0].feed.run

    @property
    def least_run(self) -> float:
        return max(port.feed.least for port in self.ports)

    @property
    def port_ys(self) -> list[float]:
        """How far the ports of the two ends are from the x axis, the nearer first."""
        return sorted(port.feed.y for port in self.ports[:2])

    @cached_property
    def lines(self) -> shapely.Polygon:
        """The ring and its feeds, up to the launches."""
        return copper(ring_of(self.dims), [port.feed for port in self.ports])

    @cached_property
    def mirrored_lines(self) -> Shape:
        """The lines of both ends in every quarter. Symmetric holes keep clear of these."""
        first, second = self.ports[:2]
        if first.kind == second.kind:
            return self.with_four(second).lines
        return self.with_four(first).lines | self.with_four(second).lines

    @cached_property
    def top(self) -> float:
        """The highest point of the lines. The margin begins there."""
        if (ring := ring_of(self.dims)).is_papers:
            return Box(*self.lines.bounds).top
        # The search asks this of many rings, and to join their rectangles would be slow.
        highest = max((port.feed for port in self.ports), key=lambda one: one.y)
        return max(float(part[:, 1].max()) for part in pieces(ring, highest))

    @property
    def launch_margin(self) -> float:
        """How far the launches reach into the margin."""
        return self.port_ys[-1] + self.half_width - self.top

    def with_four(self, port: BoardPort) -> "Plan":
        """The plan with four ports like this one."""
        if all(one.kind == port.kind for one in self.ports):
            return self
        return replace(self, ports=tuple(replace(port, number=one.number) for one in self.ports))

    def at_ports(self, part: Callable[[Launch], Shape | None]) -> Shape:
        """One part of each port's launch, in its place."""
        shapes = ((port, part(port.launch)) for port in self.ports)
        placed = [port.placed(shape) for port, shape in shapes if shape]
        return shapely.union_all(placed, grid_size=GRID) if placed else EMPTY

    def by_quarters(
        self, find: Callable[[BoardPort], Iterable[Place]], apart: float
    ) -> list[Place]:
        """Places for holes, which `find` gives for a port as if that were in the top right.

        A load needs no holes of its own, so it gets those of port 1. Where two quarters differ,
        their holes stay `apart` from each other.
        """
        known: dict[tuple[str, float], list[Place]] = {}
        found: dict[Place, tuple[str, float]] = {}
        for port in (self.ports[n] for n in (1, 2, 0, 3)):
            like, (a, b) = self.ports[0] if port.load else port, port.signs
            if like.kind not in known:
                known[like.kind] = [at for at in find(like) if min(at) >= 0]
            others = [at for at, kind in found.items() if kind != like.kind]
            for x, y in known[like.kind]:
                at = a * x + 0.0, b * y + 0.0
                if min(x, y) >= apart or all(math.dist(at, one) >= apart for one in others):
                    found[at] = like.kind
        return sorted(found)

    def signal(self) -> shapely.Polygon:
        """All the signal copper on the strip's layer."""
        if (ends := self.at_ports(lambda one: one.signal.get("strip"))).is_empty:
            return self.lines
        whole = shapely.union(self.lines, ends, grid_size=GRID)
        assert isinstance(whole, shapely.Polygon)
        return whole

    def paste(self) -> Shape:
        return self.at_ports(
            lambda one: shapely.union_all(
                [pad.polygon() for part in one.components for pad in part.pads]
            )
        )

    def launch_holes(self) -> list[Hole]:
        return [hole for port in self.ports for hole in port.holes()]

    def launch_areas(self) -> Shape:
        depth, half = self.depth, self.half_width
        return self.at_ports(lambda _: shapely.box(-depth, -half, 0, half) if half else None)

    def mirrored_launch_areas(self) -> Shape:
        ends = {port.feed.y: port for port in self.ports[:2]}
        return shapely.union_all([self.with_four(one).launch_areas() for one in ends.values()])

    def landings(self) -> tuple[Landing, ...]:
        return tuple(port.landing(self.dims.port_width) for port in self.ports)

    def feeds(self, wanted: BoardRequirements) -> Feeds:
        ports = [self.ports[n] for n in (0, 1, 3)]
        kinds = {port.kind: port for port in ports}
        circuits = {kind: one.circuit(wanted, self.dims.port_width) for kind, one in kinds.items()}
        return Feeds(*(circuits[port.kind] for port in ports))

    def outline(self, margin: float, edge: float) -> Box:
        least = max(self.launch_margin, 0.0) + edge
        if self.depth and margin < least:
            raise SpecError(
                f"margin = {margin:g} mm leaves the copper at the ports too near the board's "
                f"edge. Make margin at least {rounded_up(least):g} mm, or leave it out.",
                setting="margin",
            )
        top = on_grid(self.top + margin)
        outline = Box(-self.right, -top, self.right, top)
        if max(outline.width, outline.height) > MAX_SIDE:
            raise SpecError(
                f"the board would be {outline.width:.0f} x {outline.height:.0f} mm, and no format "
                f"holds more than {MAX_SIDE:.0f} mm. Check f0, feed_length, margin and the pinned "
                "dimensions."
            )
        return outline


def plan(
    wanted: BoardRequirements,
    dims: Dimensions,
    launches: Mapping[str, Launch],
    clear: float,
    usual: float = 10.0,
    load: Load | None = None,
) -> Plan:
    """`launches` are by connector, and `clear` keeps their ground from the ring.

    `usual` is the feeds' default length.
    """
    asked, drawn = wanted.ports, {**launches, **({load.kind: load.launch} if load else {})}
    depth, half_width, longest = (
        max(getattr(one, size) for one in drawn.values())
        for size in ("depth", "half_width", "length")
    )
    pitch = max(asked.pitch, *(one.pitch for one in drawn.values()))
    least = rounded_up(longest + 0.1) if longest else 0.0
    if half_width:
        pitch, least = max(pitch, 2 * half_width + _APART), rounded_up(depth + clear)
    if asked.output_pitch:
        _check_pitch(asked.output_pitch, launches[asked.connector], dims.port_width + 2 * clear)

    @cache
    def line(exact: float | None, short: float, run: float | None) -> Feed:
        return feed(
            dims,
            Ending(least, depth, short),
            spacing=wanted.stack.spacing,
            pitch=exact or pitch,
            run=run,
            usual=usual,
            exact=bool(exact),
        )

    pitches, run = (None, asked.output_pitch, asked.output_pitch, None), asked.feed_length
    if asked.output_pitch and not run:
        run = max(line(one, 0.0, None).run for one in pitches)
    ports = tuple(
        BoardPort(
            number,
            name,
            line(exact, drawn[name].length, run),
            drawn[name],
            None if name in launches else load,
        )
        for number, (name, exact) in enumerate(zip(asked.terminations, pitches, strict=True), 1)
    )
    return Plan(dims, ports, depth, half_width)


def _check_pitch(pitch: float, launch: Launch, of_lines: float) -> None:
    """`of_lines` is the least pitch at which two feeds do not couple."""
    if pitch < (least := max(2 * launch.half_width + _APART, launch.pitch, of_lines)):
        raise SpecError(
            f"output_pitch = {pitch:g} mm is too small: the feeds and the connectors of ports 2 "
            f"and 3 need {rounded_up(least):g} mm.",
            setting="output_pitch",
            changes=[{"output_pitch": f"{math.ceil(least + 1)}mm"}, {"output_pitch": None}],
        )


def rounded_up(length: float) -> float:
    """The length, rounded up to 0.1 mm, so that a remedy works with the value that it prints."""
    return math.ceil(length * 10 + 1e-6) / 10
