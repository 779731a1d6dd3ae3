"""Local optimisation within bounds, for functions that take many points at once."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from layoutgen.circuit.response import Array
from layoutgen.threads import one_thread

Function = Callable[[Array], Array]  # [point, variable] -> [point, ...]
_DERIVATIVE_STEP = 1e-6
_TRIES = 3
_NEGLIGIBLE = 5e-4  # of a slack


def with_slopes(function: Function, x: Array) -> tuple[Array, Array]:
    """The values at x[..., variable], and their derivatives along a new last axis."""
    values = function(x[..., None, :] + _DERIVATIVE_STEP * np.eye(x.shape[-1] + 1, x.shape[-1], -1))
    values = np.moveaxis(values, x.ndim - 1, -1)
    return values[..., 0], (values[..., 1:] - values[..., :1]) / _DERIVATIVE_STEP


def minimax(
    shares: Function, start: Array, low: Array, high: Array, slack: Function | None = None
) -> Array:
    """The point whose largest share is least, of those at which no `slack` is negative."""
    size = len(start)
    level = float(shares(start[None]).max())
    scale, allowed = max(level, 0.05), holds(slack, start)

    def under_level(x: Array) -> Array:
        return np.asarray(x[:, size:] - shares(x[:, :size]) / scale)

    every = together(under_level, slack and (lambda x: slack(x[:, :size])))
    for _ in range(_TRIES):
        ends = np.r_[low, 0], np.r_[high, 2 if allowed else np.inf]
        found = least(lambda x: x[:, size], every, np.r_[start, level / scale], *ends)[:size]
        reached, fits = shares(found[None]).max(), holds(slack, found)
        if not allowed or (fits and reached < level):
            return found
        if fits and reached < 1.01 * level:  # the start was the best already
            break
        # The method has lost its way, as it can at a kink. Narrower bounds help it.
        low, high = start + (low - start) / 4, start + (high - start) / 4
    return start


def together(slack: Function, more: Function | None) -> Function:
    return (lambda x: np.concatenate([slack(x), more(x)], axis=-1)) if more else slack


def holds(slack: Function | None, x: Array) -> bool:
    return not slack or bool(slack(x[None]).min() > -_NEGLIGIBLE)


def least(
    cost: Function, slack: Function, start: Array, low: Array, high: Array, tolerance: float = 1e-5
) -> Array:
    """The point of least cost at which no slack is negative, by sequential quadratic steps."""
    from scipy.optimize import Bounds, minimize

    unit = 0.1  # the method's first steps are about this long

    @lru_cache(maxsize=2)
    def at(function: Function, point: bytes) -> tuple[Array, Array]:
        values, slopes = with_slopes(function, start + unit * np.frombuffer(point))
        return values, np.ascontiguousarray(unit * slopes)

    with one_thread():  # again, now that SciPy's own BLAS is loaded
        found = minimize(
            lambda x: float(cost(start[None] + unit * x)[0]),
            np.zeros(len(start)),
            jac=lambda x: at(cost, x.tobytes())[1],
            method="SLSQP",
            bounds=Bounds((low - start) / unit, (high - start) / unit),
            constraints={
                "type": "ineq",
                "fun": lambda x: at(slack, x.tobytes())[0],
                "jac": lambda x: at(slack, x.tobytes())[1],
            },
            options={"maxiter": 60, "ftol": tolerance},
        ).x
    return np.asarray(
        np.clip(start + unit * found, low, high) if np.isfinite(found).all() else start
    )
