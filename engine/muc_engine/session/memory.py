"""What a session keeps from one check to the next: an assignment, cores, and the oracle."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from muc_engine import budgets
from muc_engine.cores.connectivity import Connectivity
from muc_engine.oracles.auto import make_oracle
from muc_engine.results import Conflict, Constraint, SelfCheckError
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Term


class Memory:
    """Every constraint outside `broken` has been seen to hold under `assignment`."""

    def __init__(self, oracle: str) -> None:
        self.oracle = make_oracle(oracle)
        self.asked: set[Term] = set()
        self.positions: dict[Constraint, int] = {}
        self.graph = Connectivity()
        self.assignment: Assignment = {}
        self.broken: dict[Constraint, None] = {}
        self.hard: frozenset[Term] = frozenset()
        self._is_tested = True
        # The members of each minimal core, oldest first, its background, and how it was proven.
        self._cores: dict[tuple[Term, ...], tuple[list[Term], str, int]] = {}

    def suggest(self, values: Assignment) -> None:
        self.assignment.update({v: value for v, value in values.items() if value in v.domain})
        self._is_tested = False

    def update(self, constraints: Sequence[Constraint]) -> None:
        previous, self.positions = self.positions, {c: i for i, c in enumerate(constraints)}
        for constraint in previous.keys() - self.positions.keys():
            self.graph.remove(constraint)
            self.broken.pop(constraint, None)
        added = [constraint for constraint in self.positions if constraint not in previous]
        for constraint in added:
            self.graph.add(constraint)
        if not self._is_tested:
            self._test(constraints)
        elif self.assignment:
            self._test(added)
        else:
            self.broken.update(dict.fromkeys(added))
            self._test([constraint for constraint in added if not constraint.term.scope])
        self._is_tested = True
        hard = frozenset([constraint.term for constraint in constraints if constraint.hard])
        if hard != self.hard:
            self.hard = hard
            self._cores.clear()
        self._forget_the_unused()

    def _forget_the_unused(self) -> None:
        users = self.graph.users
        if _is_mostly_stale(len(self.assignment), len(users)):
            self.assignment = {v: value for v, value in self.assignment.items() if v in users}
        if _is_mostly_stale(len(self.asked), len(self.positions)):
            self.oracle, self.asked = self.oracle.fresh(), set()

    def _test(self, constraints: Iterable[Constraint]) -> None:
        valuation = Valuation(self.assignment)
        for constraint in constraints:
            if valuation[constraint.term]:
                self.broken.pop(constraint, None)
            else:
                self.broken[constraint] = None

    def in_order(self, constraints: Iterable[Constraint]) -> list[Constraint]:
        return sorted(constraints, key=self.positions.__getitem__)

    def adopt(self, solution: Assignment, solved: Sequence[Constraint]) -> None:
        """Take over a solution of `solved`, and check it against every constraint it touches."""
        assignment = self.assignment
        affected = dict.fromkeys(solved)
        for variable in {variable: None for c in solved for variable in c.term.scope}:
            if variable in solution and assignment.get(variable) != solution[variable]:
                if solution[variable] not in variable.domain:
                    raise SelfCheckError(f"a solution is outside the domain of {variable.name}")
                assignment[variable] = solution[variable]
                affected.update(self.graph.users[variable])
        self._test(affected)
        if any(constraint in self.broken for constraint in solved):
            raise SelfCheckError("a solution violates a constraint")

    def remember(self, conflict: Conflict) -> None:
        if conflict.minimal and not conflict.members[0].hard:
            core = tuple(member.term for member in conflict.members)
            background = [other.term for other in conflict.background]
            self._cores.setdefault(core, (background, conflict.prover, conflict.work))
            if len(self._cores) > budgets.REMEMBERED_CORES:
                del self._cores[next(iter(self._cores))]

    def known_conflicts(self) -> Iterator[Conflict]:
        """Disjoint ones. A minimal core stays one while its terms, and so its domains, stay."""
        if not (self._cores and self.broken):
            return
        holders: dict[Term, Constraint] = {}
        for constraint in reversed(self.positions):
            if constraint.hard or constraint.term not in self.hard:
                holders[constraint.term] = constraint
        for core, (background, prover, work) in reversed(list(self._cores.items())):
            if all(term in holders for term in core):
                members = self.in_order([holders.pop(term) for term in core])
                hard = tuple(holders[term] for term in background)
                yield Conflict(tuple(members), True, hard, True, prover, work)


def _is_mostly_stale(kept: int, live: int) -> bool:
    return kept > budgets.STALE_FACTOR * live + budgets.STALE_ALLOWANCE
