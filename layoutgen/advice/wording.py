"""From findings to warnings: the most serious first, each with the remedies that were found."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from layoutgen.advice.remedies import Fix, Trials, known_fixes
from layoutgen.display import percent
from layoutgen.errors import Remedy
from layoutgen.findings import Fault, Finding
from layoutgen.spec.layers import kind_of
from layoutgen.spec.settings import Spec, given, remedy

_PURPOSES = {
    Fault.LIMITS_MISSED: "To meet them",
    Fault.TARGETS_MISSED: "To reach them",
    Fault.LOW_YIELD: "To raise the yield",
    Fault.OTHER_CONNECTOR: "To accept that",
}
# Rules of thumb are not shown beside a resonance that was calculated.
_SUPERSEDED_BY = dict.fromkeys(
    (Fault.SCREWS_TOO_FAR_APART, Fault.GAP_BESIDE_FEEDS), Fault.PLATE_RESONANCE
)


class Advice(NamedTuple):
    """A finding as users get it."""

    kind: str
    text: str  # the whole warning, with the words of its remedies
    remedies: Sequence[Remedy] = ()

    def record(self) -> dict[str, Any]:
        remedies = [one | {"settings": dict(one["settings"])} for one in self.remedies]
        return self._asdict() | {"remedies": remedies}


def ranked(findings: Sequence[Finding]) -> list[Finding]:
    faults = {finding.fault for finding in findings}
    shown = (one for one in findings if _SUPERSEDED_BY.get(one.fault) not in faults)
    return sorted(shown, key=lambda finding: finding.fault)


def causes(findings: Sequence[Finding]) -> tuple[Advice, ...]:
    """Without any remedies."""
    return tuple(Advice(one.fault.name.lower(), one.text) for one in ranked(findings))


def advice(
    findings: Sequence[Finding], spec: Spec, trials: Trials | None = None
) -> tuple[Advice, ...]:
    """Without `trials`, only the remedies that are known already are offered."""
    shown = ranked(findings)
    fixes = trials.for_findings(shown) if trials else map(known_fixes, shown)
    pairs, whole = zip(shown, fixes, strict=True), kind_of(spec).whole
    return tuple(_advice(one, remedies(spec, own), whole) for one, own in pairs)


def remedies(spec: Spec, fixes: Sequence[Fix]) -> list[Remedy]:
    found = (remedy(given(spec), fix.change, _result(fix)) for fix in fixes)
    return list({one["text"]: one for one in found}.values())


def _advice(finding: Finding, found: Sequence[Remedy], whole: str) -> Advice:
    ways = ""
    if found:
        purpose = _PURPOSES.get(finding.fault, "To fix it")
        ways = f"{purpose}, {'; or '.join(one['text'] for one in found)}."
    elif finding.needs_trials:
        ways = f"None of the changes that were tried fixes it, so use another {whole}."
    text = " ".join(filter(None, (finding.text, ways, finding.hint)))
    return Advice(finding.fault.name.lower(), text, found)


def _result(fix: Fix) -> str:
    if fix.yield_percent is None:
        return ""
    more = ", as the limits are then missed" if fix.misses_limits else " or more" * fix.or_more
    return (
        f" (yield {percent(fix.yield_percent)} %{more}{', but it is then too hot' * fix.too_hot})"
    )
