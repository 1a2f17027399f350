"""What the oracle has found so far, when it is asked about one part of a model after another."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from muc_engine import budgets as engine_budgets
from muc_engine.deadline import Deadline
from muc_engine.results import Conflict, Constraint, Outcome, Statistics, Verdict
from muc_engine.session import Session
from muc_engine.terms.terms import Assignment, variables_of
from muc_lint import budgets
from muc_lint.analysis.deciding.question import Question


class Inquiry:
    """The `blamed` are left out of later questions, so the conflicts are disjoint.

    `assignment` takes over each answer's values. `deadline` comes nearer after the first core.
    """

    def __init__(
        self, session: Session, assignment: Assignment, question: Question, deadline: Deadline
    ) -> None:
        self._session, self.question = session, question
        self.assignment, self.deadline = assignment, deadline
        self.statistics = Statistics()
        self.conflicts: list[Conflict] = []
        self.blamed: set[Constraint] = set()
        self.is_refuted = False
        self.reason = ""

    @property
    def has_enough_cores(self) -> bool:
        is_final = any(each.members[0].hard or not each.minimal for each in self.conflicts)
        return self.is_refuted and (is_final or len(self.conflicts) >= self.question.max_cores)

    def ask(self, constraints: Sequence[Constraint], budget: int) -> Verdict:
        """They must include all hard constraints, since a core is minimal only against those."""
        question, session, known = self.question, self._session, len(self.conflicts)
        constraints = [constraint for constraint in constraints if constraint not in self.blamed]
        variables = variables_of(constraint.term for constraint in constraints)
        session.suggest({v: self.assignment[v] for v in variables if v in self.assignment})
        outcome = session.check(
            constraints,
            self.deadline,
            question.max_cores - known,
            question.progress,
            min(question.budget, budget),
            on_conflict=None if known else question.on_conflict,
        )
        statistics, values, self.reason = self.statistics, session.assignment, outcome.reason
        statistics.oracle = outcome.statistics.oracle
        statistics.oracle_calls += outcome.statistics.oracle_calls
        statistics.by_booster += outcome.statistics.by_booster
        statistics.work += outcome.statistics.work + budgets.ASKING_WORK_PER_CONSTRAINT * len(
            constraints
        )
        self.assignment.update({v: values[v] for v in variables if v in values})
        if outcome.verdict == Verdict.UNSAT:
            self.is_refuted = True
            self.conflicts += [each for each in outcome.conflicts if each.minimal or not known]
            self.blamed.update(member for each in outcome.conflicts for member in each.members)
            if not known:
                self.deadline = self.deadline.portion(engine_budgets.FURTHER_CORES_TIME_SHARE)
        return outcome.verdict

    def outcome(self, is_solved: bool, position: Callable[[Constraint], int]) -> Outcome:
        """If it `is_solved`, the assignment was seen to satisfy all constraints but the blamed."""
        statistics = self.statistics
        statistics.seconds = dict(self.deadline.seconds)
        if self.is_refuted:
            conflicts = sorted(
                self.conflicts, key=lambda c: (len(c.members), position(c.members[0]))
            )
            return Outcome(Verdict.UNSAT, conflicts, {}, self.reason, statistics)
        if is_solved:
            return Outcome(Verdict.SAT, [], self.assignment, "", statistics)
        return Outcome(Verdict.UNKNOWN, [], {}, self.reason, statistics)
