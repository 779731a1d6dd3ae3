"""The ring as the solver sees it: a quarter of thin copper."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import RLock
from typing import Any

from layoutgen.field.mesh import Quarter, Strip
from layoutgen.media.stripline import Stripline
from layoutgen.ring.dimensions import WIDTHS, Dimensions

_BLAS = RLock()


def thin_quarter(dims: Dimensions, stack: Stripline) -> Quarter:
    """The thin ring whose lines have the same impedances and the same centre lines."""
    port, series, end, centre = (stack.thin_width(getattr(dims, name)) for name in WIDTHS)
    y, x = dims.feed_y, dims.end_x - dims.end_width / 2
    top = y + series / 2
    strips = (
        Strip((0, x + end / 2), (y - series / 2, top), along_x=True),
        Strip((x - end / 2, x + end / 2), (0, top), along_x=False),
        Strip((0, centre / 2), (0, top), along_x=False),
    )
    return Quarter(strips, (y - port / 2, y + port / 2))


def real_widths(dims: Dimensions) -> list[float]:
    """Of the quarter's strips and its feed, in their order."""
    return [dims.series_width, dims.end_width, dims.centre_width, dims.port_width]


def obstacle(dims: Dimensions, stack: Stripline, f0: float) -> tuple[str, str] | None:
    """Why the solver cannot take this ring, and the way out; None if it can."""
    if dims.centre_height:
        return (
            "the windows are trapezoids, and the field solver takes only rectangles",
            "use branch_ratio = 1 (or m1 = 1) without m3 or centre_height",
        )
    if f0 >= (limit := stack.mode_limit(max(real_widths(dims)))):
        return (
            f"the board carries higher modes from {limit:.3g} GHz, below f0, and the field solver "
            "does not model them",
            "use thinner boards",
        )
    quarter = thin_quarter(dims, stack)
    series, end, centre = quarter.strips
    if min(series.y[0], quarter.feed_y[0], end.x[0] - centre.x[1]) < stack.copper / 2:
        return (
            "the gaps are too narrow beside the copper's thickness for the field solver",
            "use thinner copper or larger windows",
        )
    return None


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    # Freeing one large block teaches glibc's malloc to keep blocks of that size, instead of
    # asking the system for fresh pages for every matrix.
    bytes(30_000_000)
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS to one thread: faster at this size, and the same rounding on any core count.

    The limit is the whole process's, so callers in other threads wait their turn.
    """
    with _BLAS, _controller().limit(limits=1, user_api="blas"):
        yield
