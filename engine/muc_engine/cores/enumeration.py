"""Questions about all the cores of an unsatisfiable network, not just one.

Each raises OutOfTimeError when the time is up, and UndecidedError if the oracle gives up.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from muc_engine.cores.extraction import Extraction
from muc_engine.cores.hitting_sets import HittingSets
from muc_engine.deadline import Deadline
from muc_engine.options import Options
from muc_engine.oracles import UNLIMITED, Answer
from muc_engine.oracles.auto import make_oracle
from muc_engine.oracles.sat.solver import SatSolver
from muc_engine.results import Conflict, Constraint, Statistics, Verdict
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment


class UndecidedError(Exception):
    """The oracle cannot answer a question, or the budget has run out."""


class Enumeration:
    """The hard constraints must be satisfiable on their own."""

    def __init__(
        self,
        constraints: Sequence[Constraint],
        options: Options,
        deadline: Deadline,
        budget: int = UNLIMITED,
    ) -> None:
        self._budget = budget
        self._hard = [constraint for constraint in constraints if constraint.hard]
        self._soft = [constraint for constraint in constraints if not constraint.hard]
        self._options = options
        self._deadline = deadline
        self._oracle = make_oracle(options.oracle)

    def _solve(self, soft: Sequence[Constraint]) -> Answer:
        terms = dict.fromkeys(constraint.term for constraint in (*self._hard, *soft))
        answer = self._oracle.solve(list(terms), self._deadline, self._budget)
        # Enumeration's own cost of asking about a constraint.
        self._budget -= answer.work + 20 * len(terms)
        if answer.verdict == Verdict.UNKNOWN:
            raise UndecidedError(answer.reason)
        return answer

    def _violated_by(self, answer: Answer) -> list[Constraint]:
        valuation = Valuation(answer.solution)
        return [constraint for constraint in self._soft if not valuation[constraint.term]]

    def _extract(self, soft: Sequence[Constraint], proof: Answer) -> Conflict:
        constraints, options, spent = [*self._hard, *soft], self._options, Statistics()
        conflict = Extraction(
            constraints, proof, self._oracle, options, self._deadline, spent
        ).conflict()
        self._budget -= spent.work + 2 * proof.work  # wcore proves it again
        if not conflict.minimal:
            raise UndecidedError("a core could not be proven minimal")
        return conflict

    def all_cores(self) -> Iterator[Conflict]:
        """MARCO (Liffiton et al.): a SAT formula maps the subsets that are still unexplored."""
        literal = {constraint: number for number, constraint in enumerate(self._soft, 1)}
        unexplored = SatSolver()
        cores_with: dict[Constraint, list[Conflict]] = {c: [] for c in self._soft}
        while unexplored.solve([], self._deadline, UNLIMITED):
            model = set(unexplored.model())
            seed = {constraint for constraint in self._soft if literal[constraint] in model}
            for constraint in self._soft:
                seed.add(constraint)
                if any(seed.issuperset(core.members) for core in cores_with[constraint]):
                    seed.remove(constraint)
            subset = [constraint for constraint in self._soft if constraint in seed]
            answer = self._solve(subset)
            if answer.verdict == Verdict.SAT:
                unexplored.add([[literal[constraint] for constraint in self._violated_by(answer)]])
                continue
            core = self._extract(subset, answer)
            unexplored.add([[-literal[member] for member in core.members]])
            for member in core.members:
                cores_with[member].append(core)
            yield core

    def smallest_core(self) -> Conflict:
        """A core hits every correction set, so a smallest hitting set that clashes is one."""
        corrections = HittingSets[Constraint]()
        while True:
            chosen = set(corrections.smallest(self._deadline))
            subset = [constraint for constraint in self._soft if constraint in chosen]
            answer = self._solve(subset)
            if answer.verdict == Verdict.UNSAT:
                return self._extract(subset, answer)
            # Disjoint correction sets raise the lower bound fastest.
            while answer.verdict == Verdict.SAT:
                correction = self._minimal_correction(answer)
                corrections.add(correction)
                subset = subset + correction
                answer = self._solve(subset)

    def _minimal_correction(self, answer: Answer) -> list[Constraint]:
        violated = dict.fromkeys(self._violated_by(answer))
        for candidate in list(violated):
            if candidate in violated and len(violated) > 1:
                satisfied = [c for c in self._soft if c not in violated or c is candidate]
                if (grown := self._solve(satisfied)).verdict == Verdict.SAT:
                    violated = dict.fromkeys(self._violated_by(grown))
        return list(violated)

    def smallest_correction(self, known: Sequence[Conflict]) -> tuple[list[Hashable], Assignment]:
        """The fewest groups without which the network is satisfiable, and a solution then."""
        cores = HittingSets[Hashable]()
        for core in known:
            cores.add(dict.fromkeys(member.group for member in core.members))
        while True:
            groups = cores.smallest(self._deadline)
            removed = set(groups)
            rest = [constraint for constraint in self._soft if constraint.group not in removed]
            answer = self._solve(rest)
            if answer.verdict == Verdict.SAT:
                return groups, answer.solution
            core = self._extract(rest, answer)
            cores.add(dict.fromkeys(member.group for member in core.members))
