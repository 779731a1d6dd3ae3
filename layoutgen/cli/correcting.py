"""The command that reads a measurement and writes the corrected build."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from layoutgen.cli.details import Record, entry, match
from layoutgen.cli.options import SettingsCommand, last_values, output_option, verbose_option
from layoutgen.cli.summary import summary
from layoutgen.cli.terminal import reporting, status_line, warn
from layoutgen.display import FIGURES

_TEXT = click.Path(readable=False)


@click.command(cls=SettingsCommand, usual=("board_thickness", "copper", "formats", "name"))
@click.argument("record", type=_TEXT)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=_TEXT)
@output_option("output/NAME-corrected")
@verbose_option
def correct(
    record: str, files: tuple[str, ...], output: Path | None, verbose: bool, **options: Any
) -> None:
    """Fit a measured board, and write the build that will be right.

    RECORD is the measured build's NAME.json, or its folder. The FILEs are one s4p, or two-port
    files that are named by their ports (P1P2, 1-3, s41) or given as 1-2=FILE. A board with its
    own load takes one s3p, or the pairs 1-2, 1-3 and 2-3.

    Stack-up settings, such as a thickness that you measured, describe both boards; the others
    change only the new one. A setting that you leave out keeps the measured build's value, not the
    default shown below.

    \b
      layoutgen correct output/NAME P1P2.s2p P1P3.s2p P1P4.s2p --board-thickness 1.55mm
    """
    with reporting(), status_line() as show:
        from layoutgen import correction

        ring = correction.correct(record, files, progress=show, **last_values(options))
        paths = ring.write(output, progress=show)
    data = ring.record
    click.echo("\n".join([*_found(data), "", summary(data, verbose=verbose), "", *_outcome(data)]))
    click.echo(f"\n{click.style('Wrote', bold=True)} {paths[0].parent}{os.sep}")
    for path in paths:
        if path.parent == paths[0].parent:
            click.echo(f"  {path.name}")
        else:
            click.echo(f"\nThe record of the build that this one replaces is kept as {path}")
    for warning in ring.warnings:
        warn(warning)


def _found(record: Record) -> Iterator[str]:
    c = record["correction"]
    yield click.style(f"{c['of']}, as measured", bold=True)
    yield entry("Files", f"{', '.join(c['files'])}; {c['start_ghz']:g} to {c['stop_ghz']:g} GHz")
    yield entry(
        "Fitted",
        f"to {c['misfit']:g} rms in S; +- holds with {c['confidence_percent']} % confidence",
    )
    yield entry("  er", f"{c['er']:.4f} +- {c['er_uncertainty']:.2g}")
    etch, spread = 1000 * c["over_etch_mm"], 1000 * c["over_etch_uncertainty_mm"]
    yield entry("  etch", f"{etch:.1f} +- {spread:.2g} um of over-etch per edge")
    yield entry("  loss", f"tangent {c['loss_tangent']:.5f} +- {c['loss_tangent_uncertainty']:.5f}")
    delays = ", ".join(f"{delay:z.0f}" for delay in c["delays_ps"])
    yield entry(
        "  ports", f"{delays} ps; launches reflect up to {max(c['launch_reflections']):.2f}"
    )
    for number, text in enumerate(c["findings"]):
        yield entry("" if number else "Found", text)


def _outcome(record: Record) -> Iterator[str]:
    c = record["correction"]
    rows = {"measured": c["measured"], "fitted ring alone": c["fitted_ring"]}
    if "in_band" in record:
        rows["corrected board"] = record["at_connectors"] | {"met": record["in_band"]["met"]}
    error = record.get("prediction", {}).get("error_estimate")
    heading = "Worst in the band" if record["settings"]["band"] else "At f0"
    titles = "".join(f"{figure.name:>13}" for figure in FIGURES)
    yield click.style(f"{heading:<19}", bold=True) + f"{titles}   limits"
    for title, row in rows.items():
        *nulls, balance, phase = (row[figure.key] for figure in FIGURES)
        deep = "".join(f"{match(db, None if title == 'measured' else error):>13}" for db in nulls)
        met = "met" if row["met"] else "NOT MET"
        yield f"  {title:<17}{deep}{balance:>10.2f} dB{phase:>9.1f} deg   {met}"
    for number, text in enumerate(c["next"]):
        yield entry("" if number else "Next", text)
