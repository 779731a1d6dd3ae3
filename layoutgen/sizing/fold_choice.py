"""All the ways to fold a ring into `max_size`, and the mildest of them that has room for it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import product
from typing import Any

import numpy as np

from layoutgen.boards.constructions.table import frame
from layoutgen.boards.requirements import usable_size
from layoutgen.circuit.global_search import IdealRing
from layoutgen.circuit.response import Array
from layoutgen.shape.dimensions import Dimensions
from layoutgen.sizing.bounds import Bounds
from layoutgen.sizing.folds import Folding, Room
from layoutgen.spec.settings import Spec

_OVERFILL = 0.02  # a ring that is this share too large counts as just meeting a limit
_MOST_OVERFILL = 0.1  # the optimiser cannot make a ring fit that is this share too large
_TOO_NARROW = 0.2  # turns the share by which a line is too narrow into such an overfill
_ROUNDING = 0.03  # mm that are kept free
_MOST_OVERSTEP = 0.2  # mm: the optimiser never lets a ring overstep its room by this much
_GAP = {True: 1.0, False: 2.0}  # between legs, in ground spacings, with and without a plane above


def _rooms(spec: Spec, bounds: Bounds, dims: Dimensions) -> list[Room]:
    """The room for a ring that is something like this one, in each orientation of the board."""
    (needs, usual), size = frame(spec, dims), usable_size(spec)
    inwards, fanned = usual.port_ys[0] < dims.feed_y - 1e-3, usual.port_ys[1] > dims.feed_y + 1e-3
    lowest = frame(spec, replace(dims, window_height=bounds.least_gap))[1].port_ys[1]
    stack = bounds.stack
    gap = max(_GAP[bool(stack.above)] * stack.spacing, 1.01 * bounds.least_gap)
    notch = max(gap / 3, 1.01 * bounds.least_gap)
    found = []
    for width, height in dict.fromkeys([size, size[::-1]]):
        top = height / 2 - needs.over_lines - _ROUNDING
        port_y = min(height / 2 - needs.over_ports - _ROUNDING, top - dims.port_width / 2)
        plane_x = width / 2 - needs.least_feed * (1.05 if fanned or inwards else 1) - _ROUNDING
        # Feeds that fan out have their length only while the ports stay about as high as they are.
        least = 0.9 * dims.feed_y if fanned and port_y >= lowest else lowest
        if spec.output_pitch:
            port_y = min(port_y, max(1.02 * dims.feed_y, lowest))
        if port_y > least - _MOST_OVERSTEP:  # otherwise the connectors alone are too wide
            found.append(Room(plane_x, top, port_y, least, gap, notch))
    return found


def ports_fit(spec: Spec, dims: Dimensions) -> bool:
    """Whether `max_size` holds the connectors alone, around a ring of no size."""
    needs, layout = frame(spec, replace(dims, window_height=spec.min_gap, step_rise=None))
    height = 2 * (layout.port_ys[1] + needs.over_ports - _MOST_OVERSTEP)
    sides = zip(sorted((2 * layout.depth, height)), sorted(usable_size(spec)), strict=True)
    return all(side <= most for side, most in sides)


def _legs(series: Any, branch: Any, turned: bool, sections: int) -> Any:
    """About the number of legs in a quarter. A turned step is milder than any fold."""
    twin = np.minimum(branch, sections - 1)
    return series + sections * branch + twin + (0.5 if turned else 0.0)


def legs_of(dims: Dimensions) -> float:
    return float(_legs(dims.series_legs, dims.branch_legs, bool(dims.step_rise), dims.sections))


@dataclass(frozen=True, eq=False)
class FoldChoice:
    """The foldings that have at most this many legs."""

    bounds: Bounds
    rooms: list[Room]
    most_legs: float

    @cached_property
    def groups(self) -> list[Folding]:
        """In each group the same arms are folded, and the counts and the rooms are arrays."""
        return list(self._groups())

    def _groups(self) -> Iterator[Folding]:
        bounds, sections = self.bounds, self.bounds.sections
        series = [None, range(sections, 11, sections)]
        branches = [None, range(1, 9)]
        for legs, other, turned in product(series, branches, (False, True)):
            kind = Folding(self.rooms[0], legs and 1, other and 1, turned)
            if (turned and not bounds.steps) or bounds.pins.keys() & set(kind.following_sizes()):
                continue
            rows = [
                (*room[:3], n or 0, m or 0)
                for room, n, m in product(self.rooms, legs or [None], other or [None])
                if _legs(n or 0, m or 0, turned, sections) <= self.most_legs
            ]
            if rows:
                x, top, port_y, n_all, m_all = np.array(rows).T
                least = max(room.least_port_y for room in self.rooms)
                room = Room(x, top, port_y, least, *self.rooms[0][4:])
                yield Folding(room, legs and n_all, other and m_all, turned)

    def _tried(self, ideal: IdealRing) -> Iterator[tuple[Folding, Dimensions]]:
        ideal = IdealRing(*(None if one is None else np.asarray(one)[..., None] for one in ideal))
        straight = cache(partial(self.bounds.straight, ideal))
        for group in self.groups:
            twin = group.branch_legs is not None and self.bounds.sections == 2
            yield group, group.folded(straight(twin=twin), self.bounds.stack)

    def _slack(self, group: Folding, dims: Dimensions) -> Array:
        """The least that each folding has to spare. Half a centre branch may be too narrow."""
        slack = group.least_slack(dims)
        if dims.centre_gap is None or dims.centre_width is None:
            return np.asarray(slack)
        narrowest, _ = self.bounds.ranges["centre_width"]
        return np.asarray(np.minimum(slack, _TOO_NARROW * np.log(dims.centre_width / narrowest)))

    def crowding(self, ideal: IdealRing) -> Array:
        """How much too large each ring is with its best folding, as a share of a limit."""
        overfill = np.array(np.inf)
        for group, dims in self._tried(ideal):
            overfill = np.clip(-self._slack(group, dims).max(axis=-1), 0, overfill)
            if not overfill.any():
                break
        return np.asarray(overfill / _OVERFILL)

    def may_fit(self, ideal: IdealRing) -> bool:
        return bool(self.crowding(ideal) * _OVERFILL < _MOST_OVERFILL)

    def chosen(self, ideal: IdealRing) -> tuple[Bounds, Dimensions]:
        """The mildest folding that fits this ring, or else the one that is nearest to fitting."""
        ranked = []
        for group, dims in self._tried(ideal):
            overfill = np.maximum(-self._slack(group, dims), 0).round(4)
            gaps = [np.inf, *dims.fold_gaps().values()]
            columns = (
                overfill,
                _legs(dims.series_legs, dims.branch_legs, group.turned, dims.sections),
                -np.min(np.broadcast_arrays(*gaps), 0),
            )
            for number, rank in enumerate(zip(*np.broadcast_arrays(*columns), strict=True)):
                ranked.append((rank, number, group))
        _, number, group = min(ranked, key=lambda one: one[0])
        x, top, port_y = (float(sizes[number]) for sizes in group.room[:3])
        room = group.room._replace(plane_x=x, top=top, port_y=port_y)
        series, branch = (
            None if counts is None else int(counts[number])
            for counts in (group.series_legs, group.branch_legs)
        )
        folding = Folding(room, series, branch, group.turned)
        dims = folding.folded(self.bounds.straight(ideal, twin=bool(branch)), self.bounds.stack)
        # The window may still grow a little, if the lines turn out narrower.
        sides = 1.03 * dims.window_length, 1.03 * dims.window_height
        bounds = self.bounds.with_folding(Folding(room, series, branch, group.turned, *sides))
        return bounds, bounds.within(dims)


def fold_choice(spec: Spec, bounds: Bounds, most_legs: float) -> FoldChoice:
    most_legs = most_legs if bounds.stack.kind.printed else 0  # sheet metal is not folded
    return FoldChoice(bounds, _rooms(spec, bounds, bounds.typical()), most_legs)
