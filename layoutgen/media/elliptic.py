"""Complete elliptic integrals and a root finder, for single floats.

SciPy has both, but importing it takes longer than tuning a ring. The tests compare these with it.
"""

import math
from collections.abc import Callable


def cel(kc: float, p: float, a: float, b: float) -> float:
    """Bulirsch's general complete integral, for kc > 0 and p > 0.

    The integral over a quarter turn of (a·cos² + b·sin²) / ((cos² + p·sin²)·√(cos² + kc²·sin²)).
    """
    arithmetic, geometric = 1.0, kc
    p = math.sqrt(p)
    b /= p
    while True:
        step = arithmetic * geometric / p
        a, b = a + b / p, 2 * (b + a * step)
        p += step
        converged = abs(arithmetic - geometric) <= 1e-8 * arithmetic
        arithmetic, geometric = arithmetic + geometric, 2 * math.sqrt(arithmetic * geometric)
        if converged:
            return math.pi / 2 * (b + a * arithmetic) / (arithmetic * (arithmetic + p))


def period_ratio(k: float, kc: float) -> float:
    """K(k)/K(k'). Both moduli are given, as 1 - k² loses every digit when k is near 1."""
    return cel(kc, 1, 1, 1) / cel(k, 1, 1, 1)


def moduli(ratio: float) -> tuple[float, float]:
    """The (k, k') for which K(k)/K(k') is `ratio`, from Jacobi's theta functions."""
    if ratio > 1:
        kc, k = moduli(1 / ratio)
        return k, kc
    q = math.exp(-math.pi / ratio)  # at most 0.044, so four terms give every digit
    theta2 = 2 * math.exp(-math.pi / ratio / 4) * (1 + q**2 + q**6 + q**12)
    theta3 = 1 + 2 * (q + q**4 + q**9)
    theta4 = 1 - 2 * (q - q**4 + q**9)
    return (theta2 / theta3) ** 2, (theta4 / theta3) ** 2


def root(function: Callable[[float], float], a: float, b: float) -> float:
    """The zero of a smooth function that changes sign from a to b (Anderson and Björck)."""
    fa, fb = function(a), function(b)
    for _ in range(200):
        if abs(fb) < 1e-12 or abs(b - a) < 1e-13 * abs(b) or fa == fb:
            break
        c = b - fb * (b - a) / (fb - fa)
        fc = function(c)
        if (fc > 0) != (fb > 0):
            a, fa = b, fb
        else:
            shrink = 1 - fc / fb
            fa *= shrink if shrink > 0 else 0.5
        b, fb = c, fc
    return b
