"""Filling the page templates. Everything is escaped, so a user's text stays text."""

from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from layoutgen.pages import plots


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["link"] = lambda name: quote(name, safe="")
    environment.filters["fixed"] = lambda value, digits: (
        "–" if value in (None, "") else f"{value:z.{digits}f}"
    )
    environment.globals.update(WIDTH=plots.WIDTH, HEIGHT=plots.HEIGHT)
    return environment


def render(template: str, **values: Any) -> bytes:
    return _environment().get_template(template).render(values).encode()
