"""Decides a model, and its edited versions, each time starting from what the last time left."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.options import Options
from muc_engine.oracles import UNLIMITED
from muc_engine.results import Conflict, Constraint, Outcome, Statistics, Verdict
from muc_engine.session import OUT_OF_TIME, Session
from muc_engine.terms import build
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment
from muc_grammar.model import Model


class Decider:
    """The next decision tries the `suspects` first."""

    def __init__(self, options: Options) -> None:
        self.session = Session(options)
        self.suspects: Sequence[Constraint] = ()

    def values(self, model: Model) -> Assignment:
        """The values that came nearest to a solution."""
        return self.session.lazy_assignment if model.is_lazy else self.session.assignment

    def suggest(self, model: Model, values: Assignment) -> None:
        """Start from these values. They are tested, never trusted."""
        if model.is_lazy:
            self.session.lazy_assignment.update(
                {v: value for v, value in values.items() if value in v.domain}
            )
        else:
            self.session.suggest(values)

    def decide(
        self,
        model: Model,
        deadline: Deadline,
        max_cores: int | None = None,
        progress: Callable[[str], None] = lambda _: None,
        budget: int = UNLIMITED,
        on_conflict: Callable[[Conflict], None] | None = None,
    ) -> Outcome:
        """With `max_cores` 0, gives the verdict alone. `budget` caps the work of each step."""
        suspects, self.suspects = self.suspects, ()
        self.session.guide = model.search
        outcome = self.session.check(
            model.instances or model.constraints,
            deadline,
            max_cores,
            progress,
            budget,
            suspects=suspects,
            on_conflict=on_conflict,
        )
        valuation = Valuation(outcome.solution)
        if outcome.verdict == Verdict.SAT and any(valuation[tie] for tie in model.ties):
            return self._without_ties(model, deadline, budget)
        return outcome

    def _without_ties(self, model: Model, deadline: Deadline, budget: int) -> Outcome:
        """Only a solution that no rounding of floats could spoil proves anything."""
        others = [Constraint(build.negation(tie)) for tie in model.ties]
        try:
            constraints = [*model.all_constraints(deadline), *others]
        except OutOfTimeError:
            return Outcome(Verdict.UNKNOWN, [], {}, OUT_OF_TIME, Statistics())
        outcome = self.session.check(constraints, deadline, 0, budget=budget)
        if outcome.verdict != Verdict.UNSAT:
            return outcome
        reason = "the answer depends on how MiniZinc rounds floats"
        return outcome._replace(verdict=Verdict.UNKNOWN, reason=reason)

    def positions(self, model: Model, conflict: Conflict) -> Mapping[Constraint, int]:
        """Where the constraints of a conflict stand among all those of the model last decided."""
        if model.instances is None:
            return self.session.positions
        return {c: model.instances.position(c) for c in conflict.members + conflict.background}
