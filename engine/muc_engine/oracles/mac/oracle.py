"""The `mac` oracle: the paper's solver. Its cores are the constraints that were active."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.oracles import UNLIMITED, Advice, Answer, Oracle
from muc_engine.oracles.mac.backtracking import REFUTED, SOLVED, Mac
from muc_engine.oracles.mac.layout import MacNetwork
from muc_engine.results import Verdict
from muc_engine.search import effort_per_work
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term, variables_of


class MacOracle(Oracle):
    name = "mac"

    def __init__(self, weights: dict[Term, float] | None = None) -> None:
        self._inherited = weights or {}
        self._parts: dict[Term, list[int]] = {}
        self._kernel: Mac | None = None
        self._unfinished: list[Term] | None = None

    def fresh(self) -> Oracle:
        return MacOracle(self.weights())

    def weights(self) -> dict[Term, float]:
        if self._kernel is None:
            return self._inherited
        weight = self._kernel.weight
        return {term: sum(weight[part] for part in parts) for term, parts in self._parts.items()}

    def _load(self, constraints: Sequence[Term]) -> Mac:
        weights, network = self.weights(), MacNetwork(constraints)
        kernel = Mac(network)
        self._variables = network.circuit.variables
        self._parts = {constraint: [] for constraint in constraints}
        for part, owner in enumerate(network.owners):
            self._parts[constraints[owner]].append(part)
        for constraint, parts in self._parts.items():
            for part in parts:
                kernel.weight[part] = max(int(weights.get(constraint, 1)) // len(parts), 1)
        self._unfinished = None
        return kernel

    def solve(
        self,
        constraints: Sequence[Term],
        deadline: Deadline,
        budget: int = UNLIMITED,
        want_core: bool = True,
        advice: Advice | None = None,
    ) -> Answer:
        if self._kernel is None or any(term not in self._parts for term in constraints):
            try:
                self._kernel = self._load(constraints)
            except OverflowError:
                return Answer(Verdict.UNKNOWN, reason="its domains are too wide for MAC")
        kernel, parts, rate = self._kernel, self._parts, effort_per_work()
        if self._unfinished != list(constraints):
            kernel.start([part for constraint in constraints for part in parts[constraint]])
            self._unfinished = list(constraints)
        before, work = kernel.domains.nodes.effort, 0
        while work < budget:
            deadline.check()
            status = kernel.run(budgets.KERNEL_SLICE * rate)
            work = (
                (kernel.domains.nodes.effort - before) // rate
                + len(constraints)
                + budgets.WORK_PER_CALL
            )
            if status == SOLVED:
                self._unfinished = None
                values = kernel.solution()
                return Answer(Verdict.SAT, work, dict(zip(self._variables, values, strict=True)))
            if status == REFUTED:
                self._unfinished, active = None, kernel.active
                core = [term for term in constraints if any(active[part] for part in parts[term])]
                return Answer(Verdict.UNSAT, work, core=core, prover=self.name)
        return Answer(Verdict.UNKNOWN, work)


class GrowingOracle(Oracle):
    """Decides many constraints by way of few: it adds those that the last solution violates."""

    def __init__(self, inner: Oracle) -> None:
        self._inner = inner
        self._chosen: dict[Term, None] = {}
        self.name = inner.name

    def fresh(self) -> Oracle:
        return GrowingOracle(self._inner.fresh())

    def weights(self) -> dict[Term, float]:
        return self._inner.weights()

    def solve(
        self,
        constraints: Sequence[Term],
        deadline: Deadline,
        budget: int = UNLIMITED,
        want_core: bool = True,
        advice: Advice | None = None,
    ) -> Answer:
        # With this many constraints for each variable, most are redundant, and only slow search
        # down.
        if len(constraints) < 100 * max(len(variables_of(constraints)), 1):
            return self._inner.solve(constraints, deadline, budget, want_core)
        work = 0
        while work < budget:
            subset = [constraint for constraint in constraints if constraint in self._chosen]
            answer = self._inner.solve(subset, deadline, budget - work, want_core)
            work += answer.work + len(constraints)
            if answer.verdict != Verdict.SAT:
                return answer._replace(work=work)
            valuation = Valuation(answer.solution)
            broken = (constraint for constraint in constraints if not valuation[constraint])
            added = list(islice(broken, 1 + len(subset) // 2))
            if not added:
                return answer._replace(work=work)
            self._chosen.update(dict.fromkeys(added))
        return Answer(Verdict.UNKNOWN, work)
