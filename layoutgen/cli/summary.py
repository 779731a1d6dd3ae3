"""A record as text that an engineer can check by eye."""

from collections.abc import Iterator
from typing import Any

import click

_LINES = (
    ("feeds", "port_width", "", ""),
    ("series lines", "series_width", "series_ohm", "m1"),
    ("end branches", "end_width", "end_ohm", "m2"),
    ("centre branch", "centre_width", "centre_ohm", "m3"),
)


def summary(record: dict[str, Any]) -> str:
    return "\n".join(_lines(record))


def _heading(text: str) -> str:
    return click.style(f"{text:<11}", bold=True)


def _lines(record: dict[str, Any]) -> Iterator[str]:
    s, circuit, dims, board = (
        record[key] for key in ("settings", "circuit", "dimensions_mm", "board_mm")
    )
    per_line = [f"{key} {s[key]}" for key in s if key.endswith("_reference") and s[key]]
    f0 = s["f0"].replace("GHz", " GHz")
    yield click.style(record["name"], bold=True)
    yield (
        f"{_heading('Circuit')}{f0}, {s['z0']:g} ohm, m1 = {s['m1']:g}, {s['root']}; "
        f"a quarter wave is {circuit['quarter_wave_mm']:.3f} mm"
    )
    copper = f"{s['copper'] * 1000:g} um copper" if s["copper"] else "thin, perfect copper"
    yield (
        f"{_heading('Stack-up')}2 boards of {(s['ground_spacing'] - s['copper']) / 2:.6g} mm + "
        f"{copper} = {s['ground_spacing']:.6g} mm from plane to plane"
    )
    material = f"{s['laminate']}: " if s["laminate"] else ""
    yield f"{'':11}{material}er {s['er']:g}, loss tangent {s['loss_tangent']:g}"
    references = ", ".join([s["reference"], *per_line])
    yield f"{_heading('Reference')}{references}; {s['line_model']} line model"

    def size(name: str) -> str:
        return f"{name:<14}{dims[name]:>9.3f} mm" + ("  (pinned)" if s[name] else "")

    yield ""
    yield f"  {'circuit':<14}{'ohm':>7}{'quarters':>10}    copper"
    for title, name, ohm, m in _LINES:
        length = f"{circuit[m]:.4f}" if m else ""
        yield f"  {title:<14}{circuit[ohm] if ohm else s['z0']:>7.2f}{length:>10}    {size(name)}"
    yield from (f"{'':37}{size(name)}" for name in list(dims)[len(_LINES) :])
    yield ""
    yield (
        f"{_heading('Board')}{board['width']:.3f} x {board['height']:.3f} mm; ports "
        f"{board['port_spacing']:.3f} mm apart; feeds {board['feed_path']:.3f} mm long"
    )
    yield (
        f"{_heading('Mask')}{s['polarity']}, {'' if s['mirror'] else 'not '}mirrored, scale "
        f"{s['scale']:g}:1, bias {s['etch_bias'] * 1000:g} um"
    )
    if "prediction" in record:
        yield from _prediction(record["prediction"])


def _prediction(p: dict[str, Any]) -> Iterator[str]:
    def match(key: str) -> str:
        return "perfect" if p[key] > 150 else f"{p[key]:.1f} dB"

    error = p["error_estimate"]
    source = (
        f"by the field solver, mesh error in S under {error:g}"
        if error
        else "the ideal circuit, not this copper"
    )
    yield f"{_heading('Simulated')}{source}"
    yield f"{'  at f0':<11}return loss {match('return_loss_db')}, isolation {match('isolation_db')}"
    yield (
        f"{'':11}balance {p['balance_db']:+z.2f} dB, phase {p['phase_deg']:.2f} deg, "
        f"insertion loss {p['insertion_loss_db']:.3f} dB"
    )
    band = "none: not even f0 is"
    if p["band_start_ghz"]:
        band = f"{p['band_start_ghz']:.4g} to {p['band_stop_ghz']:.4g} GHz"
        band += f" ({p['bandwidth_percent']:.1f} %)"
    yield f"{'  band':<11}{band} within 20 dB, 0.5 dB and 5 deg"
