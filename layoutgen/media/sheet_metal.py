"""A strip of sheet metal in a box: the stock sizes, and how far it can hang. Lengths are in mm."""

SPACINGS = (6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 20.0)
SHEETS = (0.5, 0.8, 1.0, 1.5, 2.0, 3.0)
_RODS = (2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0)
PTFE_ER = 2.1
BOX_CONDUCTIVITY = 2.5e7  # S/m, of an aluminium alloy that mills well
SAG = 0.01  # of the ground spacing: the most that is allowed

# The density in kg/m³ over Young's modulus in GPa.
_WEIGHT = {
    "copper": 8960 / 117,
    "gold": 19300 / 79,
    "silver": 10490 / 83,
    "aluminium": 2700 / 69,
    "brass": 8500 / 100,
}
_CARRIED = 2.0  # a line also carries the lines that hang on it


def sag(metal: str, thickness: float, span: float) -> float:
    """At most, between two supports: that of a beam whose ends are free to turn."""
    return _CARRIED * 5 / 32 * 9.81e-12 * _WEIGHT[metal] * span**4 / thickness**2


def longest_span(metal: str, thickness: float, spacing: float) -> float:
    return float((SAG * spacing / sag(metal, thickness, 1.0)) ** 0.25)


def spacer_diameter(spacing: float) -> float:
    """A stock rod, so that each post is no more than about 1.5 times as tall as it is thick."""
    return min(_RODS, key=lambda size: abs(size - 0.3 * spacing))
