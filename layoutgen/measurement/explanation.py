"""What the findings mean, and what to do next, in sentences."""

from collections.abc import Iterator
from typing import Any

from layoutgen.measurement.diagnosis import Diagnosis
from layoutgen.measurement.initial_guess import AS_NAMED
from layoutgen.spec.settings import Spec

Record = dict[str, Any]
_ROLES = ("input", "through port", "coupled port", "isolated port")
_GOOD_USE, _LITTLE_GAIN = 0.4, 0.1  # shares of the limits
_NOTABLE_THRU = 0.005  # ns


def explanation(found: Diagnosis, record: Record, spec: Spec, best_use: float) -> list[str]:
    return [*_ports(found), *_limits(record, spec, best_use), *_board(record, found, spec)]


def _ports(found: Diagnosis) -> Iterator[str]:
    if found.numbering != AS_NAMED[: found.drawn.ports]:
        moved = [
            f"your port {yours + 1} is its {_ROLES[own]}, {own + 1}"
            for yours, own in enumerate(found.numbering)
            if yours != own
        ]
        yield (
            f"The ports were numbered differently from the ring's: {'; '.join(moved)}. All "
            "figures here use the ring's numbers."
        )


def _limits(record: Record, spec: Spec, best_use: float) -> Iterator[str]:
    whole, ring = record["measured"], record["fitted_ring"]
    where = f"from {whole['start_ghz']:g} to {whole['stop_ghz']:g} GHz" if spec.band else "at f0"
    if spec.band and whole["stop_ghz"] - whole["start_ghz"] < 0.99 * (spec.band[1] - spec.band[0]):
        where += ", which is all of its band that was measured"
    if whole["met"]:
        if ring["use"] <= max(_GOOD_USE, best_use + _LITTLE_GAIN):
            yield (
                f"The measured board is already good: it met its limits {where}, and a new mask "
                "has little to gain."
            )
        else:
            yield (
                f"The measured board met its limits {where}, so it can be used. Its worst figure "
                f"reached {100 * whole['use']:.0f} % of the limit, and the new board will have "
                "more margin."
            )
        return
    limits = {
        "return_loss_db": ("return loss", "dB", spec.min_return_loss),
        "isolation_db": ("isolation", "dB", spec.min_isolation),
        "balance_db": ("imbalance", "dB", spec.max_imbalance),
        "phase_error_deg": ("phase error", "deg", spec.max_phase_error),
    }
    missed = (
        f"{title} {whole[name]:.3g} {unit} against {limit:g}"
        for name, (title, unit, limit) in limits.items()
        if name in whole["missed"]
    )
    yield f"The measured board missed its limits {where}: {', '.join(missed)}."
    if ring["met"]:
        yield (
            "The ring itself met them: the rest comes from the feeds, the launches (which reflect "
            f"up to {max(record['launch_reflections']):.2f}) and the loads. A new mask may not "
            "cure that, so look at the connectors first."
        )


def _board(record: Record, found: Diagnosis, spec: Spec) -> Iterator[str]:
    (er, _, etch, loss), spread = found.departure, found.uncertainty
    if abs(er) > spread.er:
        shift = (1 + er) ** -0.5 - 1
        megahertz = float(f"{1000 * abs(shift) * spec.f0:.2g}")
        yield (
            f"er is {100 * abs(er):.1f} % {'higher' if er > 0 else 'lower'} than the "
            f"{record['nominal_er']:g} that it was designed for, which moved the response "
            f"{'down' if er > 0 else 'up'} by about {megahertz:g} MHz."
        )
    if abs(etch) > spread.etch:
        drawn = found.drawn.dims.end_width
        yield (
            f"The lines came out {2000 * abs(etch):.0f} um {'narrower' if etch > 0 else 'wider'} "
            f"than nominal: the end branches are {drawn - 2 * etch:.3f} mm in place of "
            f"{drawn:.3f}. That mainly changes the balance."
        )
    if abs(er) <= spread.er and abs(etch) <= spread.etch:
        yield "er and the lines' widths are as designed, as far as the measurement can tell."
    if loss > max(2 * spread.loss, 0.002):
        yield (
            f"The board loses more than was assumed: as much as a loss tangent of "
            f"{record['loss_tangent']:.2g} would. This includes rough or plated copper."
        )
    if abs(found.thru) > _NOTABLE_THRU:
        yield (
            f"The calibration's thru seems to have been {1000 * abs(found.thru):.0f} ps "
            f"{'longer' if found.thru > 0 else 'shorter'} than its definition in the analyser. "
            "The fit allows for that."
        )
    thicker = found.if_thicker
    yield (
        f"The fit takes the base as {found.drawn.stack.base.thickness:g} mm thick. If the board "
        f"is 1 % thicker, the over-etch changes by {1000 * thicker.etch:+z.1f} um and er by "
        f"{100 * thicker.er:+z.2f} %. If you can, measure it and give board_thickness."
    )


def next_steps(record: Record, etch_bias: float, gerbers: bool) -> Iterator[str]:
    before, etch = record["earlier_etch_bias_mm"], record["over_etch_mm"]
    yield (
        f"The new masks have etch_bias = {1000 * etch_bias:g} um, where the measured build's had "
        f"{1000 * before:g} um. Etch them just as you etched the measured board."
    )
    if not gerbers:
        return
    if abs(etch) <= max(record["over_etch_uncertainty_mm"], 0.002):
        yield (
            "Gerber and KiCad files stay nominal. Tell the board house to make them as it did "
            "before."
        )
    else:
        yield (
            'Gerber and KiCad files stay nominal, so tell the board house: "Last time the lines '
            f"finished {2000 * abs(etch):.0f} um {'narrower' if etch > 0 else 'wider'} than the "
            f"files. Please {'add' if etch > 0 else 'take'} {1000 * abs(etch):.0f} um per edge "
            f'{"to" if etch > 0 else "off"} your etch compensation, and use the same laminate."'
        )
