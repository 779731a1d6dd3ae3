"""The paper's ring on the same board, by each reference: what the report compares with."""

from layoutgen.errors import SpecError
from layoutgen.ring import start
from layoutgen.ring.solution import Progress, Solution, drawn, predicted, quiet
from layoutgen.spec.relations import LINE_REFERENCES
from layoutgen.spec.settings import PINS, from_parsed, given

_OWN = (*PINS, *LINE_REFERENCES, "band", "feed_step")


def alternatives(solution: Solution, progress: Progress) -> dict[str, Solution | str]:
    """With nothing pinned and no steps; or why there is no such ring. None is searched for."""
    spec = solution.spec
    free = {name: value for name, value in given(spec).items() if name not in _OWN}
    same = len(free) == len(given(spec).keys() - {"feed_step"}) and not solution.searched
    free |= {"f0": spec.f0, "f_start": spec.f_start, "f_stop": spec.f_stop}
    if solution.searched or spec.band:
        free.pop("m1", None)
    found: dict[str, Solution | str] = {}
    for reference in ("inner", "centre", "outer", "tuned"):
        progress(f"Comparing with {reference}")
        if same and reference == solution.reference:
            found[reference] = solution
            continue
        try:
            other = from_parsed(free | {"reference": reference})
            ring = start.start(other)
            if isinstance(ring, start.Search):
                found[reference] = ring.reason
            else:
                found[reference] = predicted(drawn(other, ring, quiet), quiet, checked=False)
        except SpecError as error:
            found[reference] = str(error)
    return found
