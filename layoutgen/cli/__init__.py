"""The command line: options in, summary out. Nothing else in the package prints."""

from layoutgen.cli.commands import main

__all__ = ["main"]
