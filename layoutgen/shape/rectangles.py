"""A ring as the field solver sees it: one rectangle for each straight stretch of its arms."""

from itertools import combinations

from layoutgen.field.mesh import Quarter, Strip
from layoutgen.field.solver import Copper
from layoutgen.media.modes import mode_limit
from layoutgen.media.sheet import sheet_widths, thinned
from layoutgen.media.stack import Stack
from layoutgen.shape.arms import Ring

_PARALLEL_FEED_MM = 12.0  # how far two feeds usually run side by side


def copper(ring: Ring, stack: Stack) -> Copper:
    """Two thin rings on the real one's centre lines: one for the charge, one for the current."""
    sheets = {name: sheet_widths(stack, width) for name, width in ring.widths().items()}
    electric = quarter(ring.with_widths({name: one.electric for name, one in sheets.items()}))
    magnetic = quarter(ring.with_widths({name: one.magnetic for name, one in sheets.items()}))
    parallel = min(_PARALLEL_FEED_MM, 2 * ring.port.imag)  # feeds that are closer fan out sooner
    return Copper(thinned(stack), electric, magnetic, float(ring.port.real), float(parallel))


def quarter(ring: Ring) -> Quarter:
    strips = []
    for name, arm in ring.arms.items():
        # A rectangle fills each of its corners. A step only abuts the ring, which is whole already.
        first, last = (ring.arms[one].width / 2 if one else 0.0 for one in arm.junctions)
        bends = [arm.width / 2 for _ in arm.path[1:-1]]
        reaches = [-first if name == "step" else first, *bends, last]
        for number, (start, stop) in enumerate(arm.segments()):
            strips.append(_strip(start, stop, arm.width, *reaches[number : number + 2]))
    y, half = float(ring.port.imag), ring.port_width / 2
    return Quarter(tuple(strips), (y - half, y + half))


def _strip(start: complex, stop: complex, width: float, before: float, after: float) -> Strip:
    """One segment's rectangle, extended by `before` and `after` but cut at the mirror planes."""
    along = (stop - start) / abs(stop - start)
    across = 1j * along * width / 2
    a, b = start - along * before - across, stop + along * after + across
    left, right = sorted((float(a.real), float(b.real)))
    bottom, top = sorted((float(a.imag), float(b.imag)))
    return Strip((max(left, 0.0), right), (max(bottom, 0.0), top), along_x=not along.imag)


def strip_lines(ring: Ring) -> list[tuple[float, float]]:
    """For each of the quarter's strips and then its feed: its line's width, and its share of that.

    A line that runs along a mirror plane has only half of its width in the quarter.
    """
    strips = [
        (arm.width, 1.0 if start.real or stop.real else 0.5)
        for arm in ring.arms.values()
        for start, stop in arm.segments()
    ]
    return [*strips, (ring.port_width, 1.0)]


def highest_frequency(ring: Ring, stack: Stack) -> float:
    """The frequency above which the board carries higher modes."""
    return mode_limit(stack, max(ring.widths().values()))


def obstacle(ring: Ring, stack: Stack, frequency: float) -> str | None:
    """The reason why the solver cannot model this ring up to this frequency, or None if it can."""
    runs = (stop - start for arm in ring.arms.values() for start, stop in arm.segments())
    if any(run.real and run.imag for run in runs):
        return "the windows are trapezoids, and the field solver takes only rectangles"
    if frequency >= (limit := highest_frequency(ring, stack)):
        return (
            f"the board carries higher modes from {limit:.3g} GHz, below {frequency:.4g} GHz, and "
            "the field solver does not model them"
        )
    widened = {name: sheet_widths(stack, width).magnetic for name, width in ring.widths().items()}
    if narrowest_gap(ring.with_widths(widened)) <= stack.copper / 2:
        return "the gaps are too narrow beside the copper's thickness for the field solver"
    return None


def narrowest_gap(ring: Ring) -> float:
    """The least distance from a line to a mirror plane, or to another line that it runs beside."""
    segments = [(a, b, arm.width / 2) for arm in ring.arms.values() for a, b in arm.segments()]
    level = [
        (a.imag, half, *sorted((a.real, b.real))) for a, b, half in segments if a.imag == b.imag
    ]
    upright = [
        (a.real, half, *sorted((a.imag, b.imag))) for a, b, half in segments if a.real == b.real
    ]
    gaps = [at - half for at, half, _, _ in level + upright if at]
    for lines in (level, upright):
        for (at, half, start, stop), (other, its, low, high) in combinations(lines, 2):
            if min(stop, high) - max(start, low) > 1e-9:
                gaps.append(abs(at - other) - half - its)
    if step := ring.arms.get("step"):
        beyond_ring = abs(step.path[1] - step.path[0]) - ring.arms["end"].width / 2
        gaps.append(beyond_ring - step.width / 2 if step.legs() else beyond_ring)
    return float(min(*gaps, ring.port.imag - ring.port_width / 2))
