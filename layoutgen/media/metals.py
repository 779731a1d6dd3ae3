"""The metals that a ring can be made of. docs/reference/boards.md gives the sources."""

# The conductivity of the solid metal at 20 °C, in S/m. A sputtered or plated film has less.
METALS = {"copper": 5.8e7, "gold": 4.1e7, "silver": 6.3e7, "aluminium": 3.77e7, "brass": 1.6e7}


def conductor(thickness: float, metal: str, conductivity: float) -> str:
    """In words, such as "35 um copper"."""
    if not thickness:
        return "thin, perfect copper"
    own = f" of {conductivity / 1e6:g} MS/m" if conductivity != METALS[metal] else ""
    size = f"{thickness:g} mm" if thickness >= 0.3 else f"{thickness * 1000:g} um"
    return f"{size} {metal}{own}"
