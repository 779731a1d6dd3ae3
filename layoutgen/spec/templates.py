"""The ready spec files."""

from pathlib import Path

from layoutgen.errors import SpecError
from layoutgen.spec.kinds import suggestion, word
from layoutgen.spec.settings import quoted


def paths() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel has them inside the package; a checkout has them beside it.
    folder = next(f for f in (package / "templates", package.parent / "templates") if f.is_dir())
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def templates() -> dict[str, str]:
    """Each template's text, by name. Its first line says what it is."""
    return {name: path.read_text("utf-8") for name, path in paths().items()}


def template(name: str) -> str:
    known = templates()
    for key, text in known.items():
        if word(key) == word(name).removesuffix(".toml"):
            return text
    raise SpecError(
        f"there is no template {quoted(name)}.{suggestion(name, known)} "
        f"Choose from {', '.join(known)}."
    )
