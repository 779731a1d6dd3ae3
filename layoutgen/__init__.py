"""Fabrication files for 90° branch-line hybrid couplers, in stripline or microstrip.

    layoutgen.design(layoutgen.Spec(f0="2.45GHz", m1=1.05)).write("out")

The names in `__all__` are the public interface; the modules below them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from layoutgen.errors import SpecError
from layoutgen.version import __version__

if TYPE_CHECKING:
    from layoutgen.batch.run import SweepResult
    from layoutgen.batch.sweep import sweep
    from layoutgen.chain import Design, design
    from layoutgen.correction import correct
    from layoutgen.selection.offers import choose
    from layoutgen.spec.settings import Spec
    from layoutgen.store.sources import read_spec

__all__ = [
    "Design",
    "Spec",
    "SpecError",
    "SweepResult",
    "__version__",
    "choose",
    "correct",
    "design",
    "read_spec",
    "sweep",
]

# Loaded on first use, so that `layoutgen --help` imports no numerical library.
_MODULES = {
    "Design": "chain",
    "Spec": "spec.settings",
    "SweepResult": "batch.run",
    "choose": "selection.offers",
    "correct": "correction",
    "design": "chain",
    "read_spec": "store.sources",
    "sweep": "batch.sweep",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'layoutgen' has no attribute {name!r}")
    return getattr(import_module(f"layoutgen.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
