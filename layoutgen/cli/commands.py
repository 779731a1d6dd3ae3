"""The commands. Each imports the numerical code only when it runs, so --help is instant."""

import sys
from collections.abc import Callable, Collection, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from layoutgen.cli.catalogue import catalogue
from layoutgen.cli.choosing import choose, ui
from layoutgen.cli.correcting import correct
from layoutgen.cli.details import Record
from layoutgen.cli.options import (
    SettingsCommand,
    all_values,
    last_values,
    output_option,
    verbose_option,
)
from layoutgen.cli.program import Program
from layoutgen.cli.summary import summary
from layoutgen.cli.terminal import progress_bar, reporting, status_line, warn
from layoutgen.cli.verifying import verify
from layoutgen.cli.writing import with_advice, write
from layoutgen.spec.relations import overridden
from layoutgen.spec.settings import SETTINGS, from_parsed, parsed, pins_ring
from layoutgen.spec.variants import choices
from layoutgen.store.sources import read_settings
from layoutgen.version import __version__

if TYPE_CHECKING:
    from layoutgen.batch.plan import Plan
    from layoutgen.chain import Design

_PATH = click.Path(path_type=Path, readable=False)
_SPEC = click.Path(readable=False)  # as text, in which ./NAME is a folder and NAME a template
_spec_file = click.argument("spec_file", metavar="[SPEC]", required=False, type=_SPEC)
_SHOWN = 10  # lines of a long list


@click.group(
    cls=Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="layoutgen")
def main() -> None:
    """Fabrication files for a branch-line hybrid (a 90 degree coupler).

    \b
    The masks of one of the paper's rings, or of a batch of them, in output/:
      layoutgen build paper-m090 --reference centre
      layoutgen sweep --m1 0.9,1,1.15 --reference inner,centre,outer

    \b
    Find a board for a band, in the terminal or in your browser:
      layoutgen choose --band 2.4-2.5GHz --build 1
      layoutgen ui

    \b
    A board for a band, or a ring tuned to one frequency:
      layoutgen build --band 1.164-1.606GHz --stackup JLC04161H-7628G
      layoutgen build --f0 2.45GHz --laminate RO4003C --board-thickness 1.524mm

    \b
    Or start from a file:
      layoutgen template ism-2450 > my.toml
      layoutgen build my.toml
    """


main.add_command(choose)
main.add_command(ui)
main.add_command(correct)
main.add_command(verify)


def _is_pinned(stored: Mapping[str, Any]) -> bool:
    return "port_width" in stored and pins_ring(stored)


def _warn_of_pins(stored: Mapping[str, Any], changed: Collection[str]) -> None:
    """Warn of options that have no effect, because a build's NAME.toml pins every dimension."""
    shaping = [
        n
        for n, s in SETTINGS.items()
        if s.group in ("Circuit", "Stack-up") or n == "band" or "reference" in n
    ]
    if _is_pinned(stored) and (idle := [n for n in shaping if n in changed]):
        warn(
            f"the spec pins every dimension, so {', '.join(idle)} cannot change the shape. To "
            "solve them again, delete all the sizes and the legs under Dimensions in NAME.toml, "
            "and its feed_length and margin. Then build that."
        )


def _design(
    spec_file: str | None, options: dict[str, Any], summarise: Callable[[Record], str] | None
) -> "Design":
    stored = {} if spec_file is None else read_settings(spec_file)
    changes = parsed(last_values(options).items())
    spec = from_parsed(overridden(stored, changes))
    _warn_of_pins(stored, changes)
    from layoutgen.chain import unadvised

    with status_line() as show:
        ring = unadvised(spec, show)
    return with_advice(ring, summarise)


@main.command(cls=SettingsCommand)
@_spec_file
@output_option("output/NAME")
@verbose_option
def build(spec_file: str | None, output: Path | None, verbose: bool, **options: Any) -> None:
    """Write the files of one design.

    Give a band and a board, for example:

    \b
      layoutgen build --band 2.4-2.5GHz --construction microstrip \\
        --laminate FR-4 --board-thickness 1.55mm --copper 1oz

    Or give a SPEC: a spec file, a template's name, or an earlier build's folder. Options override
    it. Values take units, such as 915MHz, 62mil, 35um or 1oz. A bare length is in mm.
    """
    with reporting():
        ring = _design(spec_file, options, partial(summary, verbose=verbose))
        write(ring, output)


@main.command(cls=SettingsCommand)
@_spec_file
@click.option("--json", "as_json", is_flag=True, help="print the record, and nothing else")
@verbose_option
def dims(spec_file: str | None, as_json: bool, verbose: bool, **options: Any) -> None:
    """Print the figures and the dimensions of one design, and write nothing."""
    summarise = None if as_json else partial(summary, verbose=verbose, with_dimensions=True)
    with reporting():
        ring = _design(spec_file, options, summarise)
    if as_json:
        from layoutgen.writers import record

        click.echo(record.as_json(ring.record).encode(), nl=False)
        return
    for warning in ring.warnings:
        warn(warning)


@main.command(cls=SettingsCommand)
@click.argument("specs", metavar="[SPEC]...", nargs=-1, type=_SPEC)
@output_option("output/sweep")
@click.option(
    "--table", type=_PATH, metavar="FILE", help="CSV or xlsx: a variant a row, a setting a column"
)
@click.option("--panel", is_flag=True, help="also pack the variants on sheets of --panel-size")
@click.option(
    "-j", "--jobs", type=click.IntRange(1, 1024), metavar="N", help="processes [every core]"
)
@click.option("--dry-run", is_flag=True, help="print the plan, and stop")
def sweep(
    specs: tuple[str, ...],
    output: Path | None,
    table: Path | None,
    panel: bool,
    jobs: int | None,
    dry_run: bool,
    **options: Any,
) -> None:
    """Build many variants and compare them.

    Any setting takes a list (a comma always separates) or an inclusive range start:stop:step.
    Several give every combination, for each SPEC. The same command again resumes an unfinished
    sweep.

    \b
      layoutgen sweep --m1 0.9,1.0,1.15 --reference inner,centre,outer --panel
      layoutgen sweep my.toml --m1 0.85:1.15:0.01
      layoutgen sweep paper-m090 paper-m100 paper-m115
    """
    from layoutgen.batch.plan import DEFAULT_FOLDER, plan

    folder = output or DEFAULT_FOLDER
    with reporting("The finished variants are kept: the same command resumes."):
        stored = [(source, read_settings(source, lists=True)) for source in specs]
        listed = {
            name: choices(name, text, commas=True) for name, text in all_values(options).items()
        }
        variants = plan(stored, table, listed)
        if pinned := [one for one in variants.families if _is_pinned(one.base)]:
            _warn_of_pins(pinned[0].base, {*listed, *pinned[0].varied})
        _show_plan(variants, folder, variants.count if dry_run else _SHOWN)
        if dry_run:
            return
        from layoutgen.batch.run import run

        with progress_bar(variants.count) as show:
            result = run(variants, folder, panel=panel, jobs=jobs, progress=show)
    failed = len(result.failures)
    click.echo(
        f"{result.count - failed} ok ({result.reused} of them already there), {failed} failed"
    )
    click.echo("".join(f"  {path}\n" for path in result.files), nl=False)
    if not variants.wants("report"):
        click.echo("There is no index.html to compare them in, because formats has no report.")
    for warning in result.warnings:
        warn(warning)
    for name, reason in islice(result.failures.items(), _SHOWN):
        click.echo(f"{click.style('failed:', fg='red', bold=True)} {name}: {reason}", err=True)
    if failed > _SHOWN:
        click.echo(f"and {failed - _SHOWN} more: see summary.csv", err=True)
    sys.exit(1 if failed else 0)


def _show_plan(variants: "Plan", folder: Path, shown: int) -> None:
    noun = "variant" if variants.count == 1 else "variants"
    varying = f", varying {', '.join(variants.varied)}" if variants.varied else ""
    click.echo(f"Plan: {variants.count} {noun} in {folder}{varying}")
    click.echo("".join(f"  {variant.name}\n" for variant in islice(variants, shown)), nl=False)
    if variants.count > shown:
        click.echo(f"  and {variants.count - shown} more")


@main.command()
def boards() -> None:
    """List the laminates and the stock stack-ups."""
    click.echo(catalogue())


@main.command()
@click.argument("name", required=False)
def template(name: str | None) -> None:
    """List the ready spec files, or print one.

    \b
      layoutgen template paper-m100 > my.toml
    """
    from layoutgen.spec import templates

    with reporting():
        if name is not None:
            click.echo(templates.template(name), nl=False)
            return
    for key, text in templates.templates().items():
        click.echo(f"{key:<15}{text.splitlines()[0].removeprefix('# ')}")
