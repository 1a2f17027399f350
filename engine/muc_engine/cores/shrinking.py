"""An unsatisfiable set that loses members only on proof, and strategies for what to test next."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from muc_engine.deadline import Deadline
from muc_engine.oracles import UNLIMITED, Answer, Oracle
from muc_engine.results import Statistics, Verdict
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Term

if TYPE_CHECKING:
    from muc_engine.search.boosters import Booster


class Shrinking:
    """`background`, `necessary`, `undecided` and `candidates` are always unsatisfiable together.

    The candidates are in order of conflict weight, heaviest first. Strategies test until none
    is left.
    """

    def __init__(
        self,
        candidates: Sequence[Term],
        background: Sequence[Term],
        oracle: Oracle,
        booster: Booster | None,
        deadline: Deadline,
        statistics: Statistics,
    ) -> None:
        self.candidates = dict.fromkeys(candidates)
        self.background = list(background)
        self.necessary: list[Term] = []
        self.undecided: list[Term] = []
        self.budget = UNLIMITED
        self.proof: Answer | None = None  # the last that dropped any
        # With many constraints left out, a question can be far harder than with few.
        self.largest_easy_cut = UNLIMITED
        self.oracle = oracle
        self._booster = booster
        self._deadline = deadline
        self._statistics = statistics
        self._unsettled = list(background)
        self._last_solution: Assignment = {}
        self._work_since_boost = self._streak = 0

    @property
    def members(self) -> list[Term]:
        return [*self.necessary, *self.undecided, *self.candidates]

    def try_without(self, cut: Sequence[Term]) -> Answer:
        """Drop the candidates in `cut` if the rest is still unsatisfiable.

        Otherwise a cut of one is necessary, or undecided. Other candidates may be settled too.
        """
        left_out = set(cut)
        rest = [term for term in self.candidates if term not in left_out]
        question = [*self.background, *self.necessary, *self.undecided, *rest]
        self._statistics.oracle_calls += 1
        answer = self.oracle.solve(question, self._deadline, self.budget, want_core=False)
        self._work_since_boost += answer.work
        self._statistics.work += answer.work
        if answer.verdict == Verdict.UNSAT:
            self.proof = answer
            self._keep_only(set(answer.core))
            self.largest_easy_cut = max(self.largest_easy_cut, 2 * len(cut))
            self._streak = 0
        elif len(cut) == 1:
            self.keep(cut[0], answer.verdict)
            self._streak += 1
            # Most of the rest is likely to stay too, and halving down to each would waste calls.
            # After this many members in a row have had to stay, the rest are tried one at a time.
            if self._streak >= 8 and self._booster:
                self.largest_easy_cut = 1
        if answer.verdict == Verdict.SAT:
            self._last_solution = answer.solution
        if answer.verdict == Verdict.UNKNOWN:
            self.largest_easy_cut = max(len(cut) // 4, 1)
        else:
            self._boost()
        return answer

    def keep(self, term: Term, verdict_without: Verdict) -> None:
        del self.candidates[term]
        if verdict_without == Verdict.SAT:
            self.necessary.append(term)
            self._unsettled.append(term)
        else:
            self.undecided.append(term)
        self._settle([])

    def reopen_undecided(self) -> None:
        self.candidates.update(dict.fromkeys(self.undecided))
        self.undecided = []

    def _keep_only(self, core: set[Term]) -> None:
        dropped = [term for term in (*self.candidates, *self.undecided) if term not in core]
        self.candidates = {term: None for term in self.candidates if term in core}
        self.undecided = [term for term in self.undecided if term in core]
        self._settle(dropped)

    def _settle(self, dropped: Sequence[Term]) -> None:
        self.oracle.settle(self._unsettled, dropped)
        self._unsettled = []

    def _boost(self) -> None:
        if self._booster is None or not self.candidates:
            return
        known = {*self.background, *self.necessary}
        constraints = self.background + self.members
        work, self._work_since_boost = self._work_since_boost, 0
        found = self._booster.find(constraints, known, self._last_solution, work, self._deadline)
        for term in found:
            if term in self.candidates:
                del self.candidates[term]
            else:
                self.undecided.remove(term)
        self.necessary += found
        self._statistics.by_booster += len(found)
        self._unsettled += found
        self._settle([])

    def open_among(self, terms: Sequence[Term]) -> list[Term]:
        return [term for term in terms if term in self.candidates]


def dichotomy(core: Shrinking) -> None:
    """Dichotomic deletion: Algorithm 3 of Grégoire, Lagniez and Mazure, after Hemery et al."""
    while core.candidates:
        _settle_one_cut(core)


def _settle_one_cut(core: Shrinking) -> None:
    """Halve the cut until it can go, or is one transition constraint."""
    cut = _lighter_half(list(core.candidates), core)
    while cut and core.try_without(cut).verdict != Verdict.UNSAT:
        cut = _lighter_half(core.open_among(cut), core)


def _lighter_half(constraints: list[Term], core: Shrinking) -> list[Term]:
    return constraints[len(constraints) // 2 :][-core.largest_easy_cut :]


def destructive(core: Shrinking) -> None:
    """The destructive strategy (Bakker et al.): try without each constraint, lightest first."""
    while core.candidates:
        core.try_without([next(reversed(core.candidates))])


def constructive(core: Shrinking) -> None:
    """The constructive strategy (de Siqueira and Puget): add constraints until they clash.

    The last one added is necessary, and those never added can go.
    """
    while core.candidates:
        left_out = list(core.candidates)
        while left_out:
            answer = core.try_without(left_out)
            if answer.verdict == Verdict.UNSAT:
                break
            # Adding a constraint that the solution satisfies cannot change the answer.
            valuation, added = Valuation(answer.solution), 0
            if answer.verdict == Verdict.SAT:
                while added < len(left_out) - 2 and valuation[left_out[added]]:
                    added += 1
            left_out = core.open_among(left_out[added + 1 :] or left_out[-1:])
        if core.candidates and answer.verdict == Verdict.UNSAT:
            core.try_without([next(reversed(core.candidates))])


def quickxplain(core: Shrinking) -> None:
    """QuickXplain (Junker): drop a whole block if possible, and otherwise each half in turn."""
    _split(core, list(core.candidates))


def _settle(core: Shrinking, block: list[Term]) -> None:
    block = core.open_among(block)
    if block and core.try_without(block).verdict != Verdict.UNSAT:
        _split(core, core.open_among(block))


def _split(core: Shrinking, block: list[Term]) -> None:
    middle = len(block) // 2
    _settle(core, block[middle:])
    _settle(core, block[:middle])


def combined(core: Shrinking) -> None:
    """The combined strategy (Grégoire, Mazure and Piette).

    Dichotomy discards the bulk until it meets a transition constraint. Most of what is left is
    necessary, and there the destructive strategy needs fewer calls.
    """
    while core.candidates and not core.necessary:
        _settle_one_cut(core)
    destructive(core)


STRATEGIES: dict[str, Callable[[Shrinking], None]] = {
    each.__name__: each for each in (dichotomy, destructive, constructive, quickxplain, combined)
}
