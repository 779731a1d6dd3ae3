"""The page's settings: its fields and templates, and what the texts in them mean."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

from layoutgen.constructions import CONSTRUCTIONS, Construction
from layoutgen.errors import SpecError
from layoutgen.spec import boxes, in_air, layers, restating
from layoutgen.spec.relations import FOLD_COUNTS, FOLD_SIZES, overridden
from layoutgen.spec.settings import SETTINGS, from_parsed, named, parsed, typed
from layoutgen.spec.templates import templates
from layoutgen.store.sources import read_settings
from layoutgen.ui.messages import message
from layoutgen.ui.preview import preview

_FIRST = ("band", "max_size", "power")
# What a template says about the job, as against the board. A search keeps these.
_OF_JOB = (*_FIRST, "role", "cooling", "load")
_NOT_FOR_CORRECTION = ("construction", "stackup", "laminate", "er", "loss_tangent")


def contents() -> dict[str, Any]:
    """What the page is made from. The paper's rings are the first templates."""
    others = (one for one in SETTINGS.values() if one.name not in _FIRST)
    texts = sorted(templates().items(), key=lambda pair: not pair[0].startswith("paper"))
    return {
        "settings": SETTINGS,
        "groups": [(name, list(own)) for name, own in groupby(others, lambda one: one.group)],
        "templates": [_template(name, text) for name, text in texts],
    }


def _template(name: str, text: str) -> dict[str, Any]:
    settings = typed(read_settings(name))
    return {
        "name": name,
        "about": text.partition("\n")[0].removeprefix("# "),
        "settings": settings,
        "before": {key: value for key, value in settings.items() if key in _OF_JOB},
    }


def read(texts: Mapping[str, str]) -> dict[str, Any]:
    """The settings, parsed. The page shows parts of the report, so that is always made."""
    filled = named((name, text) for name, text in texts.items() if text.strip())
    for name, text in filled.items():
        SETTINGS[name].read(text)
        if doubt := SETTINGS[name].doubt(text):  # the page shows no warning while one types
            raise SpecError(doubt, setting=name)
    given = parsed(filled.items())
    if "formats" in given:
        given |= parsed([("formats", [*given["formats"], "report"])])
    return given


def _is_refused(given: Mapping[str, Any]) -> bool:
    try:
        from_parsed(given)
    except SpecError:
        return True
    return False


def _replaced(given: Mapping[str, Any], edited: str) -> list[str]:
    """The settings that an edit replaces, as an option replaces those of a spec file.

    Or the old board's er would stay under the name of the new laminate.
    """
    if edited not in given:
        return []
    kept = overridden(given, {edited: given[edited]})
    # These two are chosen one after the other for a ring on top of four layers.
    pair = {name: given[name] for name in ("construction", "stackup") if name in given}
    if edited in pair and not _is_refused(kept | pair):
        kept |= pair
    return [name for name in given if name not in kept]


def _not_for(kind: Construction) -> list[str]:
    """The settings that a construction has no use for."""
    found = [*layers.ABOVE] if kind.open else [*layers.OVERLAY, "load"]
    found += ["dowel_hole"] * (not kind.clamped)
    if not kind.printed:
        return list(
            dict.fromkeys(
                [*found, *in_air.OF_BOARDS, *FOLD_COUNTS, *FOLD_SIZES, "holes", "enclosure"]
            )
        )
    return [*found, *in_air.OWN, *([] if kind.open else ["enclosure", *boxes.PINS.values()])]


def restated(verb: str, texts: Mapping[str, str], edited: Iterable[str]) -> dict[str, Any]:
    """All that can be said at once about these settings, with any error."""
    given, dropped = read(texts), []
    for last in list(edited)[::-1]:  # of two edits, the later one stays
        dropped += _replaced(given, last)
        given = {name: value for name, value in given.items() if name not in dropped}
    found: dict[str, Any] = {"dropped": dropped}
    hidden = _not_for(CONSTRUCTIONS[given["construction"]]) if "construction" in given else []
    if verb == "correct":  # its command also needs the files
        return found | {"hidden": ["panel_size", *_NOT_FOR_CORRECTION]}
    if verb == "build":
        try:
            spec = from_parsed(given)
        except SpecError as error:
            return found | {"hidden": ["panel_size", *hidden], "error": message(error)}
        hidden = _not_for(layers.kind_of(spec))
        try:
            found["preview"] = preview(spec)
        except SpecError:  # the build that follows has the same error, with its remedies
            found["preview"] = ""
    return found | {
        "hidden": ["panel_size", *hidden],
        "command": restating.command(verb, given),
        "spec": restating.spec_file(given),
    }
