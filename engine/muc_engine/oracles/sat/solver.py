"""A PySAT solver that respects budgets, the time limit and Ctrl-C."""

from __future__ import annotations

from collections.abc import Sequence

# PySAT's own extension module. Its wrapper classes take longer to import than most models take
# to solve, and double the cost of adding a clause.
import pysolvers

from muc_engine import budgets
from muc_engine.deadline import Deadline

_MOST_PROPAGATIONS = 1 << 62


class SatSolver:
    def __init__(self) -> None:
        self._solver = pysolvers.minisat22_new()
        self._delete = pysolvers.minisat22_del

    def __del__(self) -> None:
        self._delete(self._solver)

    def add(self, clauses: Sequence[Sequence[int]]) -> None:
        solver, add_clause = self._solver, pysolvers.minisat22_add_cl
        for clause in clauses:
            add_clause(solver, clause)

    @property
    def work(self) -> int:
        propagations: int = pysolvers.minisat22_acc_stats(self._solver)["propagations"]
        return propagations // budgets.PROPAGATIONS_PER_WORK

    def solve(self, assumptions: Sequence[int], deadline: Deadline, budget: int) -> bool | None:
        """None if the budget ends first."""
        end = self.work + budget
        deadline.check()
        # A search that outlasts this goes on in a thread, where it can be interrupted.
        self._allow(min(budget, 100_000 + len(assumptions)))
        answer = self._search(assumptions)
        if answer is not None or self.work >= end:
            return answer
        from muc_engine.oracles.background import Background

        self._allow(end - self.work)
        search = Background(
            lambda: self._search(assumptions), lambda: pysolvers.minisat22_interrupt(self._solver)
        )
        try:
            return search.result(deadline)
        finally:
            search.join()
            pysolvers.minisat22_clearint(self._solver)

    def _allow(self, work: int) -> None:
        propagations = min(work * budgets.PROPAGATIONS_PER_WORK, _MOST_PROPAGATIONS)
        pysolvers.minisat22_pbudget(self._solver, propagations)

    def _search(self, assumptions: Sequence[int]) -> bool | None:
        # The flags leave signals to Python, and let other threads run.
        answer: bool | None = pysolvers.minisat22_solve_lim(self._solver, assumptions, 0, 1)
        return answer

    def model(self) -> list[int]:
        return pysolvers.minisat22_model(self._solver) or []

    def failed_assumptions(self) -> list[int]:
        return pysolvers.minisat22_core(self._solver) or []
