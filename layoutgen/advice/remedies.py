"""Remedies: changes of settings that were designed in full, and did fix the problem."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from layoutgen.advice import changes
from layoutgen.errors import SpecError
from layoutgen.findings import Change, Family, Finding, Problem
from layoutgen.spec.settings import Spec

_MOST_OFFERED = 3
_MOST_TRIALS = 4  # whole designs, in one family of changes
_POOR_YIELD = 50.0  # a remedy under this is offered only if there is no better one
_RING_PROBLEMS = frozenset({Problem.LIMITS_MISSED, Problem.TARGETS_MISSED, Problem.LOW_YIELD})
_POWER_PROBLEMS = frozenset({Problem.TOO_HOT, Problem.WEAK_LOAD})


class Outcome(NamedTuple):
    """The problems and the yield of a spec that can be built."""

    problems: frozenset[Problem]
    yield_percent: float | None = None


class Remedy(NamedTuple):
    change: Change
    yield_percent: float | None = None
    or_more: bool = False
    misses_limits: bool = False

    @property
    def is_poor(self) -> bool:
        return self.yield_percent is not None and self.yield_percent < _POOR_YIELD


def known_remedies(finding: Finding) -> list[Remedy]:
    return [Remedy(one, finding.known_yield, or_more=True) for one in finding.known_remedies]


class Trials:
    """Tries changes to one spec, each only once. It offers no two values for one setting.

    `sketch` is quick, and knows only the problems that need no field solution. `design` knows all.
    """

    def __init__(
        self,
        spec: Spec,
        sketch: Callable[[Spec], Outcome],
        design: Callable[[Spec, Change], Outcome],
    ) -> None:
        self._spec, self._sketch, self._design = spec, sketch, design
        self._outcomes: dict[tuple[Spec, bool], Outcome | None] = {}
        self._offered: dict[str, Any] = {}

    def for_refusal(self, families: Iterable[Family]) -> list[Remedy]:
        """Changes that let the spec be built. An error must come at once, so no field is solved."""

        def builds(change: Change) -> bool:
            return self._outcome(change, whole=False) is not None

        listed = [[change for change in family if change] for family in families]
        first = filter(None, (next(filter(builds, family), None) for family in listed))
        found = list(islice(first, _MOST_OFFERED)) or _together(listed, builds)
        return [Remedy(change) for change in found]

    def for_findings(self, findings: Sequence[Finding]) -> list[list[Remedy]]:
        present = {finding.problem for finding in findings}
        board = self._one_board({one.problem for one in findings if one.thinner_board})
        self._offered |= {name: board[name] for name in board.keys() & changes.BOARD}
        return [self._remedies(finding, board, present) for finding in findings]

    def _outcome(self, change: Change, *, whole: bool) -> Outcome | None:
        """What the change leads to, or None if the changed spec is refused."""
        try:
            spec = changes.changed(self._spec, change)
        except SpecError:
            return None
        if (spec, whole) not in self._outcomes:
            try:
                found = self._design(spec, change) if whole else self._sketch(spec)
            except SpecError:
                found = None
            self._outcomes[spec, whole] = found
        return self._outcomes[spec, whole]

    def _thinner_boards(self) -> list[Change]:
        """Changes to thinner boards.

        Each drops the pinned dimensions, which suit only one board.
        """
        (unpinned,) = changes.unpinned(self._spec)
        return [{**one, **unpinned} for one in changes.boards(self._spec, thicker=False)]

    def _one_board(self, problems: set[Problem]) -> Change:
        """The thinner board that fixes most of these problems, so that all warnings name the same
        one.
        """

        def left(change: Change, whole: bool) -> int:
            outcome = self._outcome(change, whole=whole)
            return len(problems & outcome.problems) if outcome else len(problems)

        if not problems:
            return {}
        best: Change = {}
        fewest = len(problems)
        ranked = sorted(self._thinner_boards(), key=lambda change: left(change, False))
        for change in ranked[:_MOST_TRIALS]:
            if left(change, False) < fewest and left(change, True) < fewest:
                best, fewest = change, left(change, True)
        return best

    def _remedies(self, finding: Finding, board: Change, present: set[Problem]) -> list[Remedy]:
        families = list(finding.candidates()) if finding.candidates else []
        if finding.thinner_board or finding.problem in _RING_PROBLEMS:
            families.append([board])
        found: list[Remedy] = []
        for family in families:
            if len(found) < _MOST_OFFERED and (remedy := self._best(finding, family, present)):
                found.append(remedy)
        if not found and finding.problem is Problem.NOT_SOLVED:  # it may have several causes
            listed = [*(list(filter(None, one)) for one in families[:-1]), self._thinner_boards()]
            together = _together(listed, lambda change: self._may_fix(finding, change))
            found += filter(None, [self._best(finding, together, present)])
        found += known_remedies(finding)
        good = [one for one in found if not one.is_poor]
        for remedy in (found := good or found):
            self._offered |= {n: remedy.change[n] for n in remedy.change.keys() & changes.BOARD}
        return found

    def _may_fix(self, finding: Finding, change: Change) -> bool:
        if not change or any(self._offered.get(n, value) != value for n, value in change.items()):
            return False
        outcome = self._outcome(change, whole=False)
        return bool(outcome and finding.problem not in outcome.problems)

    def _best(self, finding: Finding, family: Family, present: set[Problem]) -> Remedy | None:
        """The family's first change that fixes the problem and has a good yield.

        If none has a good yield, it is the fix with the highest yield.
        """
        fixed, met = [], Problem.LIMITS_MISSED not in present
        for change in islice((c for c in family if self._may_fix(finding, c)), _MOST_TRIALS):
            outcome = self._outcome(change, whole=True)
            if not outcome or finding.problem in outcome.problems:
                continue
            misses = Problem.LIMITS_MISSED in outcome.problems
            if finding.problem in _RING_PROBLEMS or (finding.problem in _POWER_PROBLEMS and met):
                new = outcome.problems - present - {Problem.LOW_YIELD}
                # Another board must not trade this problem for one of its own.
                if misses or Problem.NOT_SOLVED in new or (new and change.keys() & changes.BOARD):
                    continue
            fixed.append(Remedy(change, outcome.yield_percent, misses_limits=misses and met))
            if Problem.LOW_YIELD not in outcome.problems:
                return fixed[-1]
        return max(fixed, key=lambda one: one.yield_percent or 0, default=None)


def _together(families: list[list[Change]], helps: Callable[[Change], bool]) -> list[Change]:
    """A combination of changes, for when no single one is enough. It has no needless part."""
    others = [family[-1] for family in families if family and not family[0].keys() & changes.BOARD]
    boards = [change for family in families for change in family if change.keys() & changes.BOARD]
    combined = dict(ChainMap(*map(dict, others)))
    change = next(
        (one for one in ({**combined, **b} for b in [{}, *boards]) if one and helps(one)), {}
    )
    for name in list(change):
        less = {key: value for key, value in change.items() if key != name}
        if less and helps(less):
            change = less
    return [change] if change else []
