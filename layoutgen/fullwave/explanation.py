"""A comparison with openEMS in words and as a table, for the terminal and the page alike."""

from layoutgen.circuit.response import Worst
from layoutgen.display import FIGURES
from layoutgen.findings import Fault, Finding
from layoutgen.fullwave.runs import SETTLED
from layoutgen.fullwave.whole_board import Comparison

COLUMNS = ("layoutgen", "simplified", "openEMS", "difference", "usually under")
_ROWS = (
    *((one.name, one.key, one.unit, one.digits) for one in FIGURES),
    ("loss", Worst._fields[-1], "dB", 2),
)
_COMPARED_IN_S = {one.key for one in FIGURES if one.is_minimum}


def table(found: Comparison) -> list[list[str]]:
    """A row for each figure: its name, then the COLUMNS."""
    rows, worst = [], found.worst()
    apart = zip(_ROWS, found.differences(), found.usual_differences(), strict=True)
    for (name, key, unit, digits), difference, usual in apart:
        values = [f"{getattr(one, key):.{digits}f} {unit}" for one in worst]
        if key in _COMPARED_IN_S:
            rows.append([name, *values, f"{difference:.3f} in S", f"{usual:g} in S"])
        else:
            rows.append([name, *values, f"{difference:.2f} {unit}", f"{usual:g} {unit}"])
    return rows


def agrees(found: Comparison) -> bool:
    return bool((found.differences() <= found.usual_differences()).all())


def verdict(found: Comparison) -> str:
    if not found.converged:
        return "The simulation has NOT CONVERGED, so the comparison is not reliable."
    if agrees(found):
        return "openEMS agrees with the prediction."
    return "openEMS DIFFERS from the prediction by more than usual."


def method(found: Comparison) -> str:
    er, _, etch, loss = found.departure
    load = ""
    if found.has_load:
        load = (
            " The board is simulated with four connectors, and the model then exchanges that of "
            "port 4 for the load. Chips are simulated in a run of their own, and a bolted load is "
            "taken as perfect. The isolation is that between ports 2 and 3."
        )
    if not found.alike_ports:
        load += (
            " All four ports are simulated like port 2, and the model then exchanges those that "
            "differ. So their own feeds and launches are not checked."
        )
    if found.in_air:
        return (
            "openEMS has the strip with its thickness, the box's walls, any spacers, and the pins "
            f"in their bores, with cells of {found.cell:.2g} mm at the strip's edges. Its metal is "
            'perfect, and the strip lies exactly in the middle. The column "simplified" is then '
            "just the prediction. The difference is the largest between it and openEMS, over the "
            "band or at f0." + load
        )
    if found.boxed:
        load += " Of the box, only the metal around each pin is simulated, and so no resonance."
    return (
        "openEMS has the copper and any connectors, vias and screws as drawn, with cells of "
        f"{found.cell:.2g} mm at the copper's edges. Its copper is thin and perfect, and leaves no "
        "air gap, solder mask or lid. To make up for that, each edge of the lines is moved out by "
        f"{-1000 * etch:z.0f} um, er is changed by {100 * er:+z.2f} %, and the loss tangent is "
        f'raised by {loss:z.4f}. The column "simplified" is layoutgen\'s prediction for that same '
        "board. The difference is the largest between it and openEMS, over the band or at f0."
        + load
    )


def findings(found: Comparison) -> list[Finding]:
    if not found.converged:
        what = "the box" if found.in_air else "the two ground planes"
        text = (
            f"the simulation has not converged: at its end, a reflection still changed by "
            f"{found.unsettled:.3f}, and the aim is {SETTLED:g}. Something on the board resonates "
            f"within the plotted span, most likely {what}."
        )
        return [Finding(Fault.NOT_CONFIRMED, text, hint="Look for a spike in the plots.")]
    if not agrees(found):
        text = "the two simulations differ by more than usual, and either of them may be wrong."
        hint = (
            "Run it again with a higher --fineness. If openEMS then gives the same figures, "
            "trust those."
        )
        return [Finding(Fault.NOT_CONFIRMED, text, hint=hint)]
    return []
