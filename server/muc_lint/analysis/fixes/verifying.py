"""From a candidate to a verified fix, and what its title may claim."""

from __future__ import annotations

from collections.abc import Hashable

from muc_grammar.text.source import Span
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.data_sets import DataSets
from muc_lint.analysis.fixes.evidence import Sign, score
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.strength import Strength
from muc_lint.analysis.fixes.trials import PROMISING, REFUTED, SOLVED, UNDECIDED, Trials

_CLAIMS = {
    SOLVED: "makes the model satisfiable",
    REFUTED: "resolves this conflict, but others remain",
    UNDECIDED: "resolves this conflict; the rest is undecided",
    PROMISING: "resolves this conflict; the rest is undecided",
}


class Verified:
    """It resolves the candidate's cores. Two with one `effect` come to the same constraints.

    With other data the model stays `failing`, or is `undecided`.
    """

    def __init__(
        self, candidate: Candidate, decision: str, effect: Hashable, failing: str, undecided: str
    ) -> None:
        self.candidate, self.decision, self.effect = candidate, decision, effect
        self.failing, self.undecided = failing, undecided
        reach = {REFUTED: [candidate.if_partial], UNDECIDED: [Sign.UNDECIDED()]}.get(decision, [])
        self.rank = (*candidate.clues, *reach, Sign.FAILS_WITH_OTHER_DATA(bool(failing)))
        self.score = score(self.rank)

    @property
    def is_success(self) -> bool:
        return self.decision == SOLVED and not self.undecided

    def is_at(self, span: Span) -> bool:
        return any(span.shares_a_line(edit.span) for edit in self.candidate.edits)

    @property
    def claim(self) -> str:
        if self.decision == SOLVED and self.undecided:
            return f"resolves this conflict; undecided with {self.undecided}"
        if self.decision == SOLVED and self.failing:
            return f"satisfiable with this data, but still not with {self.failing}"
        return _CLAIMS[self.decision]


class Verifier:
    def __init__(self, case: Case, context: Context, trials: Trials) -> None:
        self._context, self._trials = context, trials
        self._strength, self.data_sets = Strength(trials), DataSets(case, trials)

    def may_solve(self, candidate: Candidate) -> bool:
        """The cheap tests first: most edits fail on the cores' own members."""
        edits, trials = candidate.edits, self._trials
        comparison = trials.compare(edits)
        if comparison is None or comparison.has_false:
            return False
        return (
            trials.resolves(edits, self._context.every_core, candidate.drops_members) is not False
        )

    def verify(self, candidate: Candidate, budget: int = budgets.MODEL_CALL) -> Verified | None:
        """None unless it is proven to resolve a core, and breaks no other data set."""
        edits, trials = candidate.edits, self._trials
        if (comparison := trials.compare(edits)) is None:
            return None
        decision = trials.decide(edits, budget) if self.may_solve(candidate) else REFUTED
        cores = self._context.every_core
        if decision not in (SOLVED, PROMISING) and not (
            decision == UNDECIDED and trials.resolves(edits, cores, candidate.drops_members)
        ):
            alone = (n for n in cores if trials.resolves(edits, [n], candidate.drops_members))
            if not (cores := frozenset(alone)):
                return None
            # Without a trial of the whole, only what was tried shows that it has no solution.
            decision = decision if self._is_refuted(candidate) else UNDECIDED
        if (reservations := self.data_sets.reservations(edits)) is None:
            return None
        if not candidate.shows(Sign.UNDOES_CHANGE):
            judged = self._strength.judged(candidate, comparison)
            if not (judged and judged.is_founded):
                return None
            candidate = judged
        effect = edits if comparison.changes_domains else (*comparison.gone, None, *comparison.come)
        return Verified(candidate._replace(cores=cores), decision, effect, *reservations)

    def _is_refuted(self, candidate: Candidate) -> bool:
        edits, trials = candidate.edits, self._trials
        is_proven = trials.resolves(edits, self._context.every_core, True) is False
        return is_proven or trials.decide(edits) == REFUTED
