"""From findings to warnings: the most serious first, each with the remedies that were found."""

import re
from collections.abc import Sequence

from layoutgen.advice.remedies import Remedy, Trials, known_remedies
from layoutgen.display import percent
from layoutgen.findings import Change, Finding, Problem
from layoutgen.spec.settings import SETTINGS

_PURPOSES = {
    Problem.LIMITS_MISSED: "To meet them",
    Problem.TARGETS_MISSED: "To reach them",
    Problem.LOW_YIELD: "To raise the yield",
    Problem.OTHER_CONNECTOR: "To accept that",
}
_PAIR, _NAMES = r"\w+ = [^\s,;]*[^\s,;.]", r"\w+(?: and \w+)*"
_SET, _LEAVE_OUT = rf"set ({_PAIR}(?: and {_PAIR})*)", rf"leave out ({_NAMES})"
_INSTRUCTION = re.compile(
    rf"(?:\. To [a-z ]+,|; or) (?:{_SET}(?:, and {_LEAVE_OUT})?|{_LEAVE_OUT})"
)
# Rules of thumb are not shown beside a resonance that was calculated.
_SUPERSEDED_BY = dict.fromkeys(
    (Problem.SCREWS_TOO_FAR_APART, Problem.GAP_BESIDE_FEEDS), Problem.PLATE_RESONANCE
)


def ranked(findings: Sequence[Finding]) -> list[Finding]:
    problems = {finding.problem for finding in findings}
    shown = (one for one in findings if _SUPERSEDED_BY.get(one.problem) not in problems)
    return sorted(shown, key=lambda finding: finding.problem)


def warnings(findings: Sequence[Finding], trials: Trials | None = None) -> tuple[str, ...]:
    """Without `trials`, only the remedies that are known already are offered."""
    shown = ranked(findings)
    remedies = trials.for_findings(shown) if trials else map(known_remedies, shown)
    return tuple(map(_warning, shown, remedies))


def refusal(cause: str, remedies: Sequence[Remedy], hint: str = "") -> str:
    return (
        f"{cause} To build it, {_alternatives(remedies) or 'choose another board'}. {hint}".strip()
    )


def _warning(finding: Finding, remedies: Sequence[Remedy]) -> str:
    remedy_text = ""
    if remedies:
        remedy_text = f"{_PURPOSES.get(finding.problem, 'To fix it')}, {_alternatives(remedies)}."
    elif finding.candidates or finding.thinner_board:
        remedy_text = "None of the changes that were tried fixes it, so use another board."
    return " ".join(filter(None, (finding.text, remedy_text, finding.hint)))


def _alternatives(remedies: Sequence[Remedy]) -> str:
    return "; or ".join(instruction(remedy.change) + _result(remedy) for remedy in remedies)


def _result(remedy: Remedy) -> str:
    if remedy.yield_percent is None:
        return ""
    if remedy.misses_limits:
        return f" (yield {percent(remedy.yield_percent)} %, as the limits are then missed)"
    return f" (yield {percent(remedy.yield_percent)} %{' or more' if remedy.or_more else ''})"


def offered_changes(message: str) -> list[Change]:
    """The changes of settings that a warning or an error offers. This undoes `instruction`."""
    found: list[Change] = []
    for match in _INSTRUCTION.finditer(message):
        stated, dropped = match[1] or "", match[2] or match[3] or ""
        change: dict[str, str | None] = dict(re.findall(r"(\w+) = (\S+)", stated))
        found.append(change | dict.fromkeys(filter(None, dropped.split(" and "))))
    return [change for change in found if change.keys() <= SETTINGS.keys()]


def instruction(change: Change) -> str:
    """Such as "set m1 = 1 and copper = 35um, and leave out end_width"."""
    parts = []
    if stated := [f"{name} = {value}" for name, value in change.items() if value is not None]:
        parts.append(f"set {' and '.join(stated)}")
    if dropped := [name for name, value in change.items() if value is None]:
        parts.append(f"leave out {' and '.join(dropped)}")
    return ", and ".join(parts)
