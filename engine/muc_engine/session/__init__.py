"""Deciding a network and finding disjoint cores, again and again as it is edited."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from muc_engine import budgets
from muc_engine.cores.confirmation import confirm
from muc_engine.deadline import Deadline
from muc_engine.options import Options
from muc_engine.oracles import UNLIMITED
from muc_engine.recursion import deep_recursion
from muc_engine.results import Conflict, Constraint, Guide, Outcome
from muc_engine.session.memory import Memory
from muc_engine.session.run import OUT_OF_TIME, Request, Run
from muc_engine.terms.terms import Assignment, Term

__all__ = ["OUT_OF_TIME", "Session"]


class Session:
    """`guide` gives the model's own search order. It is called only if search needs it."""

    def __init__(self, options: Options) -> None:
        options.validate()
        self._options = options
        self._memory = Memory(options.oracle)
        self._confirmed: dict[frozenset[Term], str | None] = {}
        self.guide: Guide = tuple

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

    def check(
        self,
        constraints: Sequence[Constraint],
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
        and before that a costly first core as soon as it is minimal by line.
        """
        options = self._options
        if max_cores is not None:
            options = options._replace(max_cores=max_cores)
        request = Request(options, budget, self.guide, suspects, progress, on_conflict)
        with deep_recursion():
            self._memory.update(constraints)
            return Run(self._memory, request, deadline).outcome()
