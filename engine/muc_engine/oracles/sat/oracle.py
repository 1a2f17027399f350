"""The `sat` oracle: one incremental SAT solver, with a selector literal for each constraint."""

from __future__ import annotations

from collections.abc import Sequence

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.oracles import UNLIMITED, Advice, Answer, Oracle, overhead
from muc_engine.oracles.sat.encoder import Encoder
from muc_engine.oracles.sat.encoding_size import SizeEstimate
from muc_engine.oracles.sat.solver import SatSolver
from muc_engine.results import Verdict
from muc_engine.terms.terms import Term


class SatOracle(Oracle):
    name = "sat"

    def __init__(self, max_clauses: int = budgets.SAT_MAX_CLAUSES) -> None:
        self._max_clauses = max_clauses
        self._dear: set[Term] = set()
        self._reset()

    def _reset(self) -> None:
        self._encoder = Encoder()
        self._solver = SatSolver()
        self._estimate = SizeEstimate()
        self._selectors: dict[Term, int] = {}
        self._kept: set[Term] = set()

    @property
    def clauses(self) -> int:
        """Roughly how many there are in all, after `fits` has said yes."""
        return self._estimate.clauses

    def is_cheap(self, constraints: Sequence[Term]) -> bool:
        """Whether little is left to encode."""
        new = [term for term in constraints if term not in self._selectors]
        if self._dear and self._dear.issubset(new):
            return False
        estimate = SizeEstimate()
        for count, constraint in enumerate(new, 1):
            if estimate.add([constraint], budgets.FEW_CLAUSES) > budgets.FEW_CLAUSES:
                self._dear = set(new[:count])
                return False
        return True

    def fits(self, constraints: Sequence[Term]) -> bool:
        had_others = self._estimate.clauses > 0
        # The limits are on blow-up. This many cost no more than the constraint itself does.
        allowed = self._max_clauses + 20 * len(constraints)
        if self._estimate.add(constraints, allowed) <= allowed:
            return True
        if had_others and SizeEstimate().add(constraints, allowed) <= allowed:
            self._reset()
            self._estimate.add(constraints)
            return True
        return False

    def solve(
        self,
        constraints: Sequence[Term],
        deadline: Deadline,
        budget: int = UNLIMITED,
        want_core: bool = True,
        advice: Advice | None = None,
    ) -> Answer:
        selectors, kept = self._selectors, self._kept
        if new := [constraint for constraint in constraints if constraint not in selectors]:
            if not self.fits(constraints):
                return Answer(Verdict.UNKNOWN, reason="its domains are too wide to encode for SAT")
            self._encode(new if selectors is self._selectors else constraints, deadline)
            selectors, kept = self._selectors, self._kept
        self._flush(deadline)
        assumptions = [
            selectors[constraint] for constraint in constraints if constraint not in kept
        ]
        before = self._solver.work
        satisfiable = self._solver.solve(assumptions, deadline, budget)
        work = self._solver.work - before + overhead(len(constraints))
        if satisfiable is None:
            return Answer(Verdict.UNKNOWN, work)
        if satisfiable:
            model = self._solver.model()
            model += [-1] * (self._encoder.cnf.size - len(model))  # literals in no clause
            variables = self._encoder.variables
            solution = {variable: code.value_in(model) for variable, code in variables.items()}
            # Reading a model costs a unit of work for this many literals.
            return Answer(
                Verdict.SAT,
                work + len(solution) + len(model) // 20,
                solution,
            )
        failed = set(self._solver.failed_assumptions())
        core = [term for term in constraints if selectors[term] in failed or term in kept]
        return Answer(Verdict.UNSAT, work, core=core, prover=self.name)

    def _encode(self, constraints: Sequence[Term], deadline: Deadline) -> None:
        self._encoder.cnf.deadline = deadline
        for constraint in constraints:
            selector = self._encoder.cnf.new_literal()
            self._encoder.require(constraint, selector)
            self._selectors[constraint] = selector
            if len(self._encoder.cnf.clauses) > budgets.CLAUSES_PER_BATCH:
                self._flush(deadline)

    def _flush(self, deadline: Deadline) -> None:
        clauses = self._encoder.cnf.clauses
        while clauses:
            deadline.check()
            self._solver.add(clauses[: 2 * budgets.CLAUSES_PER_BATCH])
            del clauses[: 2 * budgets.CLAUSES_PER_BATCH]

    def settle(self, kept: Sequence[Term], dropped: Sequence[Term]) -> None:
        selectors = self._selectors
        self._kept.update(term for term in kept if term in selectors)
        self._solver.add([(selectors[term],) for term in kept if term in selectors])
        self._solver.add([(-selectors[term],) for term in dropped if term in selectors])
