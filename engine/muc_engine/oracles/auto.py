"""The `auto` oracle: a portfolio, ordered by what each member would cost to set up.

The members take turns, with budgets that grow round by round. Whichever answers goes first from
then on, with a turn that is ample for questions as hard as that one. On a spare core, CP-SAT also
looks for a solution. Its own turns wait, and are made up before a refutation is accepted, so the
proof is always the one that a single core would have reached first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from muc_engine import budgets
from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.oracles import (
    NO_OR_TOOLS,
    REASONING,
    TOO_LARGE,
    UNLIMITED,
    Advice,
    Answer,
    Oracle,
    Question,
)
from muc_engine.oracles.sat.oracle import SatOracle
from muc_engine.oracles.unbounded import UnboundedOracle
from muc_engine.results import Verdict
from muc_engine.search import is_compiled
from muc_engine.terms.terms import TABLE, Term, subterms

if TYPE_CHECKING:
    from muc_engine.oracles.cpsat.oracle import Scout


class AutoOracle(Oracle):
    def __init__(self) -> None:
        self._portfolio = Portfolio()
        self._leader = ""
        self._turn = budgets.FIRST_TURN
        self._is_narrow = True
        self._guidance: Advice | None = None
        self._fruitless_work, self._patience = 0, budgets.FIRST_TURN
        self.name = "sat"

    def fresh(self) -> Oracle:
        other = AutoOracle()
        other._leader, other._turn, other._is_narrow = self._leader, self._turn, self._is_narrow
        other._guidance, other._portfolio.reasoner = self._guidance, self._portfolio.reasoner
        return other

    def solve(
        self,
        constraints: Sequence[Term],
        deadline: Deadline,
        budget: int = UNLIMITED,
        want_core: bool = True,
        advice: Advice | None = None,
    ) -> Answer:
        names = self._line_up(constraints)
        # Budgets too small for a whole turn add up, so that the others still get theirs.
        if is_rotated := self._fruitless_work >= self._patience:
            names, self._fruitless_work = names[1:] + names[:1], 0
            self._patience *= budgets.TURN_GROWTH
        if advice:
            self._guidance = Advice({}, advice.guide, advice.seed)
        if self._guidance and "mac" not in names:  # large tables make each of its steps slow
            names.append("local-search")
        question = Question(constraints, deadline, budget, want_core, advice or self._guidance)
        turns = Schedule(self._portfolio, names, self._turn, question)
        try:
            answer = turns.answer()
        finally:
            self.name = self._portfolio.last.name
        if answer.verdict == Verdict.SAT and self._guidance and not advice:
            # The next subset of the core differs by little, and so may its solution.
            self._guidance = self._guidance._replace(start=answer.solution)
        if answer.verdict == Verdict.UNKNOWN:
            self._fruitless_work += answer.work if len(turns.work_by) == 1 else 0
        elif turns.winner not in ("", "local-search"):
            self._turn = max(self._turn, budgets.LEADER_MARGIN * turns.work_by[turns.winner])
            if (
                len(turns.work_by) > 1
                or turns.winner == "mac"
                or (is_rotated and answer.work <= budget)
            ):
                self._leader = turns.winner
        return answer

    def _line_up(self, constraints: Sequence[Term]) -> list[str]:
        """Clauses suit a network of narrow constraints, and their cores are the smallest."""
        sat = self._portfolio.sat
        # Constraints with no more variables than this have clauses that are short and few.
        self._is_narrow = self._is_narrow and all(
            len(term.scope) <= 6 or term.op == TABLE for term in constraints
        )
        suits_sat = self._is_narrow or sat.is_cheap(constraints) or not is_compiled()
        if self._leader == "mac" and _mostly_tables(constraints):
            names = ["mac", "cpsat"]
        elif suits_sat and sat.fits(constraints):
            names = ["sat", "lcg", "cpsat"]
        elif _mostly_tables(constraints) and not sat.fits(constraints):
            names = ["mac", "cpsat"]
        else:
            names = ["lcg", "sat", "cpsat"] if is_compiled() else ["cpsat", "lcg"]
        if self._leader in names:
            names.remove(self._leader)
            names.insert(0, self._leader)
        return names

    def settle(self, kept: Sequence[Term], dropped: Sequence[Term]) -> None:
        self._portfolio.sat.settle(kept, dropped)

    def weights(self) -> dict[Term, float]:
        return self._portfolio.last.weights()


def _mostly_tables(constraints: Sequence[Term]) -> bool:
    return all(term.op == TABLE or len(term.scope) <= 2 for term in constraints) and any(
        term.op == TABLE for term in constraints
    )


def make_oracle(name: str) -> Oracle:
    return UnboundedOracle(AutoOracle() if name == "auto" else oracle_named(name))


def oracle_named(name: str) -> Oracle:
    if name == "sat":
        return SatOracle()
    if name == "lcg":
        from muc_engine.oracles.lcg.oracle import LcgOracle

        return LcgOracle()
    if name == "mac":
        from muc_engine.oracles.mac.oracle import GrowingOracle, MacOracle

        return GrowingOracle(MacOracle())
    if name == "local-search":
        from muc_engine.oracles.local_search import LocalSearchOracle

        return LocalSearchOracle()
    from muc_engine.oracles.cpsat.oracle import CpSatOracle

    return CpSatOracle()


class Portfolio:
    """Those of one portfolio. `last` had the latest turn."""

    def __init__(self) -> None:
        self.sat = SatOracle(budgets.AUTO_MAX_CLAUSES)
        self.last: Oracle = self.sat
        self._made: dict[str, Oracle] = {"sat": self.sat}
        self.reasoner = _Reasoner()

    def forget(self, last: str) -> None:
        """Start every member afresh."""
        self.sat = SatOracle(budgets.AUTO_MAX_CLAUSES)
        self._made = {"sat": self.sat}
        self.take(last)

    def take(self, name: str) -> Oracle:
        if name not in self._made:
            self._made[name] = oracle_named(name)
        self.last = self._made[name]
        return self.last


class _Reasoner:
    """Reasoning is slow when it fails, so it remembers that, also for the subsets of a core."""

    def __init__(self) -> None:
        self._unrefuted: set[Term] = set()
        self._failures = 0

    def may_refute(self, question: Question) -> bool:
        constraints, _, budget, _, advice = question
        is_whole = bool(advice and advice.any_will_do) and budget >= budgets.FIRST_TURN
        is_patient = is_whole or self._failures < budgets.REASONING_PATIENCE
        return is_patient and not self._unrefuted.issuperset(constraints)

    def refute(self, constraints: Sequence[Term], deadline: Deadline, size: int) -> Sequence[Term]:
        """A subset that clashes for a reason that search is slow to see, or none."""
        from muc_engine.reasoning.refutation import refute

        core = refute(constraints, deadline, propagate=size <= budgets.REASONING_MAX_SIZE)
        self._failures += -budgets.REASONING_PATIENCE if core else 1
        if not core:
            self._unrefuted = set(constraints)
        return core


_SCOUT = "scout"


class Schedule:
    """`winner` is the member that answered, if that says anything about later questions."""

    def __init__(self, members: Portfolio, names: list[str], turn: int, question: Question) -> None:
        self._portfolio = members
        self._names = names
        self._first_turn = turn
        self._question = question
        self._gave_up: dict[str, str] = {}
        self._scout: Scout | None = None
        self._is_racing = False
        # The allowance of each turn that was put off, and the work that was done when it was due.
        self._put_off: list[tuple[int, dict[str, int]]] = []
        self.work_by: dict[str, int] = {}
        self.winner = ""

    def answer(self) -> Answer:
        try:
            for name, allowance in self._schedule():
                answer = self._race(name, allowance)
                if answer.verdict != Verdict.UNKNOWN:
                    return self._concluded(answer)
        finally:
            if self._scout:
                self._scout.stop()
        reason = self._gave_up["cpsat"] if self._is_hopeless else ""
        if reason == NO_OR_TOOLS and TOO_LARGE in self._gave_up.values():
            reason = TOO_LARGE
        return Answer(Verdict.UNKNOWN, self._spent, reason=reason)

    def _concluded(self, answer: Answer) -> Answer:
        """Nothing is kept that could depend on the clock, or on the number of cores."""
        work = self._spent + (0 if self.winner else answer.work)
        is_solved = answer.verdict == Verdict.SAT
        if self._is_racing and (is_solved or self.winner == "cpsat"):
            self._portfolio.forget(self.winner or "cpsat")
            self.winner = "" if is_solved else self.winner
        return answer._replace(work=work)

    @property
    def _spent(self) -> int:
        return sum(self.work_by.values())

    @property
    def _is_hopeless(self) -> bool:
        return all(name in self._gave_up for name in self._names if name != "local-search")

    def _schedule(self) -> Iterator[tuple[str, int]]:
        """Each turn, with its allowance."""
        for name, allowance in self._rounds():
            left = self._question.budget - self._spent
            if left <= 0 or self._is_hopeless:
                return
            if name not in self._gave_up:
                yield name, min(allowance, left)

    def _rounds(self) -> Iterator[tuple[str, int]]:
        (constraints, _, budget, _, advice), turn = self._question, self._first_turn
        leader, *others = self._names
        # For as long as reasoning would take, since that may well not help.
        size = sum([len(constraint.scope) for constraint in constraints])
        brief = min(10_000 + budgets.REASONING_WORK_PER_USE * size, turn)
        opening = {"sat": turn, "lcg": brief}.get(leader, 0)
        if opening:
            yield leader, opening
        elif leader == "cpsat" and "lcg" in others and is_compiled():
            yield "lcg", brief // 2  # CP-SAT reads each question anew, however easy it is
        # Most subsets of a core have solutions, which are often easier to walk to than to deduce.
        if "local-search" in others and leader != "sat" and not (advice and advice.any_will_do):
            yield "local-search", brief // 2
        yield REASONING, 1
        if opening < turn:
            yield leader, turn - opening
        is_scout_due = bool(advice and advice.any_will_do and budget == UNLIMITED)
        while True:
            if is_scout_due and self._set_up_work("cpsat") <= turn:
                is_scout_due = False
                yield _SCOUT, 1
            for name in others:
                if self._set_up_work(name) <= turn:
                    yield name, int(turn * budgets.TURN_SHARES[name])
            turn *= budgets.TURN_GROWTH
            yield leader, turn

    def _set_up_work(self, name: str) -> int:
        """A member joins once a turn is as long as reading the question would take it."""
        if name != "sat":
            return budgets.WORK_PER_OPERAND * self._size
        sat = self._portfolio.sat
        is_able = name not in self._gave_up and sat.fits(self._question.constraints)
        return budgets.WORK_PER_CLAUSE * sat.clauses if is_able else 0

    @cached_property
    def _size(self) -> int:
        return sum([len(term.args) for term in subterms(self._question.constraints)])

    def _race(self, name: str, allowance: int) -> Answer:
        """While the scout searches, CP-SAT's own turns are put off, and any turn may end early."""
        scout, deadline, answer = self._scout, self._question.deadline, Answer(Verdict.UNKNOWN)
        if name == _SCOUT:
            self._send_scout()
            return answer
        if scout is None:
            return self._take(name, allowance, deadline)
        if name == "cpsat":
            self._put_off.append((allowance, dict(self.work_by)))
        else:
            with suppress(OutOfTimeError):
                answer = self._take(name, allowance, deadline.unless(scout.has_solution))
        if answer.verdict == Verdict.SAT:
            return answer
        if scout.has_solution() and (solution := scout.solution()) is not None:
            return Answer(Verdict.SAT, solution=solution)
        deadline.check()
        is_alone = self._gave_up.keys() >= set(self._names) - {"cpsat", "local-search"}
        if answer.verdict == Verdict.UNSAT or is_alone or not scout.is_searching:
            scout.stop()
            self._scout = None
            return self._make_up() or answer
        return answer

    def _make_up(self) -> Answer | None:
        """Take the turns that were put off. If one answers, those after it never happened."""
        for allowance, work_by in self._put_off:
            last = self._portfolio.last
            answer = self._take("cpsat", allowance, self._question.deadline)
            if answer.verdict != Verdict.UNKNOWN:
                self.work_by = work_by | {"cpsat": self.work_by["cpsat"]}
                return answer
            self._portfolio.last = last
        return None

    def _send_scout(self) -> None:
        from muc_engine.oracles.cpsat.oracle import Scout, spare_cores

        constraints, deadline, _, _, advice = self._question
        self._is_racing = True
        if advice and spare_cores():
            with suppress(OverflowError, MemoryError), deadline.spent_on("cpsat"):
                self._scout = Scout(constraints, advice, deadline)

    def _take(self, name: str, allowance: int, deadline: Deadline) -> Answer:
        constraints, _, _, want_core, advice = self._question
        if name == REASONING:
            if not self._portfolio.reasoner.may_refute(self._question):
                return Answer(Verdict.UNKNOWN)
            with deadline.spent_on(name):
                core = self._portfolio.reasoner.refute(constraints, deadline, self._size)
            work = budgets.REASONING_WORK_PER_CONSTRAINT * len(constraints)
            return (
                Answer(Verdict.UNSAT, work, core=core, prover=name)
                if core
                else Answer(Verdict.UNKNOWN)
            )
        member = self._portfolio.take(name)
        with deadline.spent_on(member.name):
            answer = member.solve(constraints, deadline, allowance, want_core, advice)
        if answer.reason:
            self._gave_up[name] = answer.reason
        if answer.work or not answer.reason:
            self.work_by[name] = self.work_by.get(name, 0) + max(answer.work, 1)
        if answer.verdict != Verdict.UNKNOWN:
            self.winner = name
        return answer
