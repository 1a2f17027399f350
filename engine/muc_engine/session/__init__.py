"""Deciding a network and finding disjoint cores, again and again as it is edited."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from muc_engine import budgets
from muc_engine.cores.confirmation import confirm
from muc_engine.deadline import OUT_OF_TIME, Deadline
from muc_engine.options import Options, Request
from muc_engine.oracles import UNLIMITED
from muc_engine.recursion import deep_recursion
from muc_engine.results import Conflict, Constraint, Guide, Outcome, Verdict
from muc_engine.session.memory import Memory
from muc_engine.session.run import Run
from muc_engine.terms.terms import Assignment, Term, variables_of

if TYPE_CHECKING:
    from muc_engine.lazy.instances import Instances

__all__ = ["OUT_OF_TIME", "Session"]


class Session:
    """`guide` gives the model's own search order. It is called only if search needs it.

    `lazy_assignment` has the latest values for all of a model with templates, of which the oracle
    and `assignment` see only a part.
    """

    def __init__(self, options: Options) -> None:
        options.validate()
        self._options = options
        self._memory = Memory(options.oracle)
        self._confirmed: dict[frozenset[Term], str | None] = {}
        self.guide: Guide = tuple
        self.lazy_assignment: Assignment = {}

    @property
    def positions(self) -> dict[Constraint, int]:
        """Where each constraint stood in the last check."""
        return self._memory.positions

    @property
    def assignment(self) -> Assignment:
        """The latest values, which are a solution only after a check that said so."""
        return self._memory.assignment

    def suggest(self, values: Assignment) -> None:
        """Start the next check from these values. They are tested, never trusted."""
        self._memory.suggest(values)

    @deep_recursion()
    def confirm(self, conflict: Conflict, deadline: Deadline) -> str | None:
        """The name of a second, independent proof of the conflict, if one is found in time."""
        key = frozenset(conflict.terms)
        found = self._confirmed.pop(key, None) or confirm(
            conflict, deadline.portion(budgets.CONFIRMING_TIME_SHARE)
        )
        self._confirmed[key] = found
        if len(self._confirmed) > budgets.REMEMBERED_CORES:
            del self._confirmed[next(iter(self._confirmed))]
        return found

    @deep_recursion()
    def check(
        self,
        constraints: Sequence[Constraint] | Instances,
        deadline: Deadline,
        max_cores: int | None = None,
        progress: Callable[[str], None] = lambda _: None,
        budget: int = UNLIMITED,
        *,
        suspects: Sequence[Constraint] = (),
        on_conflict: Callable[[Conflict], None] | None = None,
    ) -> Outcome:
        """With `max_cores` 0, gives the verdict alone. `budget` caps each call that decides.

        The `suspects` are tried on their own first. `on_conflict` gets each core as it is found,
        and before that a costly first core when it is proven, and when it is minimal by line.
        """
        options = self._options
        if max_cores is not None:
            options = options._replace(max_cores=max_cores)
        request = Request(options, budget, self.guide, suspects, progress, on_conflict)
        if isinstance(constraints, Sequence):
            self._memory.update(constraints)
            return Run(self._memory, request, deadline).outcome()
        from muc_engine.lazy.rounds import Rounds

        rounds = Rounds(constraints, self.lazy_assignment, self._check_part, request, deadline)
        outcome = rounds.outcome()
        # An edit that was only tried, and failed, must not spoil the start of the next.
        if not self.lazy_assignment or max_cores is None or outcome.verdict == Verdict.SAT:
            self.lazy_assignment = rounds.assignment
        return outcome

    def _check_part(
        self, part: Sequence[Constraint], values: Assignment, request: Request, deadline: Deadline
    ) -> Outcome:
        memory, variables = self._memory, variables_of(constraint.term for constraint in part)
        memory.suggest({v: values[v] for v in variables if v in values})
        memory.update(part)
        outcome = Run(memory, request, deadline).outcome()
        values.update({v: memory.assignment[v] for v in variables if v in memory.assignment})
        return outcome
