"""Progress on a terminal, and the handling of errors and warnings."""

import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import NoReturn

import click

from layoutgen.errors import ReadingWarning, SpecError


def warn(message: object) -> None:
    click.echo(f"{click.style('warning:', fg='yellow', bold=True)} {message}", err=True)


def fail(message: str, status: int) -> NoReturn:
    click.echo(f"{click.style('error:', fg='red', bold=True)} {message}", err=True)
    sys.exit(status)


@contextmanager
def reporting(aftermath: str = "Nothing was written.") -> Iterator[None]:
    """Turn what goes wrong into a message and an exit status."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", ReadingWarning)
        warnings.showwarning = lambda message, *_, **__: warn(message)
        try:
            yield
        except SpecError as error:
            fail(f"{error}\nNothing was written.", 2)
        except BrokenPipeError:
            raise  # click ends quietly
        except OSError as error:
            place = f" {error.filename}" if error.filename else ""
            fail(
                f"cannot write{place}: {error.strerror or error}. Check the disk's free space and "
                f"the folder's permissions, or choose another with -o.\n{aftermath}",
                1,
            )
        except (BrokenExecutor, MemoryError):
            fail(f"a worker was killed, or memory ran out. Try fewer --jobs.\n{aftermath}", 1)
        except KeyboardInterrupt:
            fail(f"interrupted.\n{aftermath}", 130)


def _watched() -> bool:
    return sys.stdout.isatty() and sys.stderr.isatty()


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Shows the step under way, and leaves no trace."""
    shown = ""

    def show(text: str) -> None:
        nonlocal shown
        if _watched():
            text = f"{text}..." if text else ""
            click.echo(f"\r{' ' * len(shown)}\r{text}", nl=False, err=True)
            shown = text

    try:
        yield show
    finally:
        show("")


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[int, int], None] | None]:
    if not _watched():
        yield None
        return
    from time import monotonic

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    # Refreshed by hand: a drawing thread would not be safe while the workers are forked.
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False
    ) as bar:
        task, drawn = bar.add_task("", total=total), 0.0

        def show(done: int, _: int) -> None:
            nonlocal drawn
            if monotonic() - drawn > 0.1 or done == total:
                drawn = monotonic()
                bar.update(task, completed=done, refresh=True)

        yield show
