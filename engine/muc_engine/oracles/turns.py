"""How the members of the portfolio share the work on one question.

They take turns, with budgets that grow round by round. With a spare core, a scout does CP-SAT's
looking for a solution, and CP-SAT's own turns are put off. They are made up before any refutation
is accepted, so the proof is always the one that a single core would have reached first.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from muc_engine import budgets
from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.oracles import NO_OR_TOOLS, REASONING, TOO_LARGE, UNLIMITED, Answer, Question
from muc_engine.oracles.members import Members
from muc_engine.results import Verdict
from muc_engine.terms.terms import subterms

if TYPE_CHECKING:
    from muc_engine.oracles.cpsat.scout import Scout

_SCOUT = "scout"
CPSAT = ("cpsat", "cpsat-without-lp")


class _PutOff(NamedTuple):
    """A turn, and the work that each member had done when it was due."""

    name: str
    allowance: int
    work_by: dict[str, int]


class Turns:
    """`winner` is the member that answered, if that says anything about later questions."""

    def __init__(self, members: Members, names: list[str], turn: int, question: Question) -> None:
        self._members = members
        self._names = names
        self._first_turn = turn
        self._question = question
        self._gave_up: dict[str, str] = {}
        self._scout: Scout | None = None
        self._is_racing = False
        self._put_off: list[_PutOff] = []
        self.work_by: dict[str, int] = {}
        self.winner = ""

    def answer(self) -> Answer:
        try:
            for name, allowance in self._schedule():
                answer = self._take_or_put_off(name, allowance)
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
        if self._is_racing and (is_solved or self.winner in CPSAT):
            self._members.forget(self.winner or "cpsat")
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
        opening = turn if leader == "sat" else 0
        if leader == "lcg":  # for as long as reasoning would take, since it may well not help
            size = sum([len(constraint.scope) for constraint in constraints])
            opening = budgets.LEAST_OPENING + budgets.REASONING_WORK_PER_USE * size
            opening = min(opening, turn, budget // 2)
        if opening:
            yield leader, opening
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
        sat = self._members.sat
        is_able = name not in self._gave_up and sat.fits(self._question.constraints)
        return budgets.WORK_PER_CLAUSE * sat.clauses if is_able else 0

    @cached_property
    def _size(self) -> int:
        return sum([len(term.args) for term in subterms(self._question.constraints)])

    def _take_or_put_off(self, name: str, allowance: int) -> Answer:
        scout, deadline = self._scout, self._question.deadline
        if name == _SCOUT:
            self._send_scout()
            return Answer(Verdict.UNKNOWN)
        if scout is None:
            return self._take(name, allowance, deadline)
        answer = Answer(Verdict.UNKNOWN)
        if name in CPSAT:
            self._put_off.append(_PutOff(name, allowance, dict(self.work_by)))
        else:
            with suppress(OutOfTimeError):
                answer = self._take(name, allowance, deadline.unless(scout.has_solution))
        if answer.verdict == Verdict.SAT:
            return answer
        if scout.has_solution() and (solution := scout.solution()) is not None:
            return Answer(Verdict.SAT, solution=solution)
        deadline.check()
        others = (other for other in self._names if other not in (*CPSAT, "local-search"))
        is_alone = all(other in self._gave_up for other in others)
        if answer.verdict == Verdict.UNSAT or is_alone or not scout.is_searching:
            scout.stop()
            self._scout = None
            return self._make_up() or answer
        return answer

    def _send_scout(self) -> None:
        from muc_engine.oracles.cpsat.scout import Scout, spare_cores

        constraints, deadline, _, _, advice = self._question
        self._is_racing = True
        if advice and spare_cores():
            with suppress(OverflowError, MemoryError), deadline.spent_on("cpsat"):
                self._scout = Scout(constraints, advice, deadline)

    def _make_up(self) -> Answer | None:
        """Take the turns that were put off. If one answers, those after it never happened."""
        for rank, (name, allowance, work_by) in enumerate(self._put_off):
            last = self._members.last
            answer = self._take(name, allowance, self._question.deadline)
            if answer.verdict != Verdict.UNKNOWN:
                made_up = {turn.name: self.work_by[turn.name] for turn in self._put_off[: rank + 1]}
                self.work_by = work_by | made_up
                return answer
            self._members.last = last
        return None

    def _take(self, name: str, allowance: int, deadline: Deadline) -> Answer:
        constraints, _, _, want_core, advice = self._question
        if name == REASONING:
            if not self._members.may_refute(constraints, self._question.budget):
                return Answer(Verdict.UNKNOWN)
            with deadline.spent_on(name):
                core = self._members.refute(constraints, deadline, self._size)
            work = budgets.REASONING_WORK_PER_CONSTRAINT * len(constraints)
            return (
                Answer(Verdict.UNSAT, work, core=core, prover=name)
                if core
                else Answer(Verdict.UNKNOWN)
            )
        member = self._members.take(name)
        with deadline.spent_on(member.name):
            answer = member.solve(constraints, deadline, allowance, want_core, advice)
        if answer.reason:
            self._gave_up[name] = answer.reason
        if answer.work or not answer.reason:
            self.work_by[name] = self.work_by.get(name, 0) + max(answer.work, 1)
        if answer.verdict != Verdict.UNKNOWN:
            self.winner = name
        return answer
