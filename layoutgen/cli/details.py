"""The details of a record, as text that an engineer can check by eye."""

import textwrap
from collections.abc import Iterator
from typing import Any

import click

from layoutgen.display import LINE_NAMES, floor_db, frequencies
from layoutgen.spec.relations import FOLD_COUNTS

Record = dict[str, Any]
_INDENT = 11


def entry(heading: str, text: str) -> str:
    """A heading, bold unless it is indented, and its text."""
    body = textwrap.fill(text, 100 - _INDENT, break_on_hyphens=False, break_long_words=False)
    title = click.style(f"{heading:<{_INDENT}}", bold=heading[:1].isalpha() or None)
    return title + body.replace("\n", "\n" + " " * _INDENT)


def match(decibels: float, error: float | None) -> str:
    """A return loss or an isolation, and no more of it than the solver's error supports."""
    if error and decibels > (floor := floor_db(error)):
        return f"over {floor} dB"
    return "perfect" if decibels > 150 else f"{decibels:.1f} dB"


def dimensions(record: Record) -> Iterator[str]:
    dims = record["dimensions_mm"]

    def size(name: str) -> str:
        pinned = "  (pinned)" if record["settings"][name] else ""
        return f"{name:<17}{dims[name]:>9.3f} mm{pinned}"

    yield click.style(f"  {'as drawn':<14}{'ohm':>7}{'eff. er':>10}    copper", bold=True)
    for name, line in record["lines"].items():
        figures = f"{line['ohm']:>7.2f}{line['effective_er']:>10.3f}"
        yield f"  {LINE_NAMES[name]:<14}{figures}    {size(f'{name}_width')}"
    yield from (f"{'':37}{size(name)}" for name in dims if not name.endswith("_width"))
    counts = {name: record["settings"].get(name) for name in FOLD_COUNTS}
    yield from (f"{'':37}{name:<17}{count:>5}" for name, count in counts.items() if count)


def other_details(record: Record) -> Iterator[str]:
    for part in _circuit, _stack, _board, _prediction, _in_band, _tolerances, _search:
        yield from part(record)


def _circuit(record: Record) -> Iterator[str]:
    s, circuit = record["settings"], record["circuit"]
    per_line = [f"{key} {s[key]}" for key in s if key.endswith("_reference") and s[key]]
    rest = "one section" if circuit["m3"] is None else f"m3 = {circuit['m3']:.4g}, {s['root']}"
    yield entry(
        "Circuit",
        f"{frequencies(float(s['f0'].removesuffix('GHz')))}, {s['z0']:g} ohm, m1 = {s['m1']:g}, "
        f"m2 = {circuit['m2']:.4g}, {rest}; a quarter wave is "
        f"{circuit['quarter_wave_mm']:.3f} mm",
    )
    references = ", ".join([s["reference"], *per_line])
    yield entry("Reference", f"{references}; {s['line_model']} line model")


def _stack(record: Record) -> Iterator[str]:
    s = record["settings"]
    parts = [s["construction"]]
    if s["roughness"] and s["copper"]:
        parts.append(f"the copper is {s['roughness'] * 1000:g} um rough")
    if "cover" in record["layers"]:
        parts.append(f"{s['ground_spacing']:.6g} mm from plane to plane")
    yield entry("Stack-up", "; ".join(parts))
    for name, layer in record["layers"].items():
        material = f"er {layer['er']:g}, loss tangent {layer['loss_tangent']:g}"
        if layer["er"] == 1:
            material = "air gap" if name == "bond" else "air"
        if layer["thickness_mm"]:
            yield entry(f"  {name}", f"{layer['thickness_mm']:.6g} mm, {material}")


def _board(record: Record) -> Iterator[str]:
    s, size, board = record["settings"], record["board_mm"], record["board"]
    yield entry(
        "Outline",
        f"{size['width']:.3f} x {size['height']:.3f} mm; ports {size['port_spacing']:.3f} mm "
        f"apart; feeds {size['feed_path']:.3f} mm long",
    )
    if resonance := board["plate_mode_ghz"]:
        yield entry("Planes", f"their lowest parallel-plate resonance is at {resonance:.3g} GHz")
    yield entry(
        "Mask",
        f"{s['polarity']}, {'mirrored' if s['mirror'] else 'not mirrored'}, scale "
        f"{s['scale']:g}:1, bias {s['etch_bias'] * 1000:g} um, grid {s['grid'] * 1e6:g} nm, "
        f"{'with' if s['marks'] else 'without'} marks",
    )


def _prediction(record: Record) -> Iterator[str]:
    if not (p := record.get("prediction")):
        return
    error = p["error_estimate"]
    source = "by the field solver" if "in_band" in record else "the ideal circuit, not this copper"
    if error:
        source = f"by the field solver, whose mesh gives an error in S of under {error:g}"
    yield entry("Ring alone", source)
    yield entry(
        "  at f0",
        f"return loss {match(p['return_loss_db'], error)}, isolation "
        f"{match(p['isolation_db'], error)}, balance {p['balance_db']:+z.2f} dB, phase "
        f"{p['phase_deg']:.2f} deg, insertion loss {p['insertion_loss_db']:.3f} dB",
    )
    if p["band_start_ghz"]:
        band = frequencies(*(float(f"{p[f'band_{end}_ghz']:.4g}") for end in ("start", "stop")))
        holds = f"from {band} ({p['bandwidth_percent']:.1f} %)"
    else:
        holds = "nowhere, not even at f0"
    yield entry("  band", f"it holds 20 dB, 0.5 dB and 5 deg {holds}")


def _in_band(record: Record) -> Iterator[str]:
    if not (worst := record.get("in_band")) or not record["settings"]["band"]:
        return
    error = record["prediction"]["error_estimate"]
    yield entry(
        "  at worst",
        f"return loss {match(worst['return_loss_db'], error)}, isolation "
        f"{match(worst['isolation_db'], error)}, imbalance {worst['balance_db']:.2f} dB, phase "
        f"error {worst['phase_error_deg']:.1f} deg, insertion loss "
        f"{worst['insertion_loss_db']:.3f} dB",
    )


def _search(record: Record) -> Iterator[str]:
    for number, text in enumerate(record["decisions"]):
        yield entry("" if number else "Search", text)


def _tolerances(record: Record) -> Iterator[str]:
    if worst := record.get("in_band"):
        yield entry("Tolerances", worst["yield_assumes"])
