"""The solver's matrices are small, so more than one thread only slows it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import RLock
from typing import Any

_BLAS = RLock()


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

    The limit is the whole process's, so callers in other threads wait their turn. Each public
    function is within it, as even a line's impedance is solved for, and then cached.
    """
    with _BLAS, _controller().limit(limits=1, user_api="blas"):
        yield
