"""Named materials. Stored specs repeat these figures, so an entry never changes: add a new one."""

from typing import NamedTuple


class Laminate(NamedTuple):
    er: float  # the maker's design value where there is one, not the process value
    loss_tangent: float
    stock: tuple[float, ...]  # board thicknesses in mm; empty where any is to be had
    aliases: tuple[str, ...] = ()


# docs/settings.md gives the sources.
LAMINATES = {
    "RO4003C": Laminate(3.55, 0.0027, (0.203, 0.305, 0.406, 0.508, 0.813, 1.524), ("RO4003",)),
    "RO4350B": Laminate(3.66, 0.0037, (0.10, 0.17, 0.25, 0.51, 0.76, 1.52), ("RO4350",)),
    "RT5880": Laminate(
        2.2,
        0.0009,
        (0.127, 0.254, 0.381, 0.508, 0.787, 1.575, 3.175),
        ("RT/duroid 5880", "duroid 5880", "5880"),
    ),
    "RO3003": Laminate(3.0, 0.001, (0.127, 0.254, 0.508, 0.762, 1.524)),
    "RO3010": Laminate(11.2, 0.0022, (0.127, 0.254, 0.635, 1.27)),
    "FR-4": Laminate(4.04, 0.021, (), ("370HR", "Isola 370HR", "FR-4 (Isola 370HR)")),
}
