"""How microstrip changes with frequency: Kirschning and Jansen's fits (1982, 1983).

`u` is the width over the board's thickness, and `fh` the frequency times that, in GHz·mm.
"""

from math import exp


def effective_er(static: float, er: float, u: float, fh: float) -> float:
    p1 = 0.27488 + (0.6315 + 0.525 / (1 + 0.0157 * fh) ** 20) * u - 0.065683 * exp(-8.7513 * u)
    p2 = 0.33622 * (1 - exp(-0.03442 * er))
    p3 = 0.0363 * exp(-4.6 * u) * (1 - exp(-((fh / 38.7) ** 4.97)))
    p4 = 1 + 2.751 * (1 - exp(-((er / 15.916) ** 8)))
    return float(er - (er - static) / (1 + p1 * p2 * ((0.1844 + p3 * p4) * fh) ** 1.5763))


def impedance_ratio(static: float, dispersed: float, er: float, u: float, fh: float) -> float:
    """The impedance by power and current, over the static one."""
    if er < 1.2:  # the fit has a pole near 1.03, where there is no dispersion to speak of
        return 1.0
    er, fh = min(er, 18.0), min(fh, 30.0)  # the ends of the fitted range
    r1, r2 = 0.03891 * er**1.4, 0.267 * u**7
    r3, r4 = 4.766 * exp(-3.228 * u**0.641), 0.016 + (0.0514 * er) ** 4.524
    r5, r6 = (fh / 28.843) ** 12, 22.2 * u**1.92
    r7 = 1.206 - 0.3144 * exp(-r1) * (1 - exp(-r2))
    r8 = 1 + 1.275 * (1 - exp(-0.004625 * r3 * er**1.674 * (fh / 18.365) ** 2.745))
    r9 = 5.086 * r4 * r5 / (0.3838 + 0.386 * r4) * exp(-r6) / (1 + 1.2992 * r5)
    r9 *= (er - 1) ** 6 / (1 + 10 * (er - 1) ** 6)
    r10 = 0.00044 * er**2.136 + 0.0184
    r11 = (fh / 19.47) ** 6 / (1 + 0.0962 * (fh / 19.47) ** 6)
    r12 = 1 / (1 + 0.00245 * u * u)
    r13 = 0.9408 * dispersed**r8 - 0.9603
    r14 = (0.9408 - r9) * static**r8 - 0.9603
    r15 = 0.707 * r10 * (fh / 12.3) ** 1.097
    r16 = 1 + 0.0503 * er * er * r11 * (1 - exp(-((u / 15) ** 6)))
    r17 = r7 * (1 - 1.1241 * r12 / r16 * exp(-0.026 * fh**1.15656 - r15))
    return float((r13 / r14) ** r17) if min(r13, r14) > 0 else 1.0
