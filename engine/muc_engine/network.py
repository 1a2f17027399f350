"""The public way in: build a network, and ask for its cores."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from math import inf
from typing import NamedTuple

from muc_engine.deadline import Deadline
from muc_engine.options import Options
from muc_engine.results import Constraint, Verdict
from muc_engine.session import Session
from muc_engine.terms.domain import Domain
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.expressions import Expression, Value, condition
from muc_engine.terms.terms import Variable


class Core(NamedTuple):
    """`labels` names constraints that cannot hold together.

    If `minimal`, it is proven that they can without any one of them.
    """

    labels: list[Hashable]
    minimal: bool


class Result(NamedTuple):
    """`cores` are disjoint and smallest first. `reason` says why a verdict is unknown."""

    verdict: Verdict
    cores: list[Core]
    solution: dict[str, int] | None
    reason: str
    oracle_calls: int
    by_booster: int


class Network:
    def __init__(self) -> None:
        self._variables: dict[str, Variable] = {}
        self._constraints: list[Constraint] = []

    def integer(self, name: str, values: Iterable[int]) -> Expression:
        """A variable. A `range` of any size costs nothing."""
        if isinstance(values, range) and values.step == 1:
            return self._declare(Variable(name, Domain.between(values.start, values.stop - 1)))
        return self._declare(Variable(name, Domain.of(values)))

    def boolean(self, name: str) -> Expression:
        return self._declare(Variable(name))

    def _declare(self, variable: Variable) -> Expression:
        if variable.name in self._variables:
            raise ValueError(f"there already is a variable called {variable.name}")
        self._variables[variable.name] = variable
        return Expression(variable)

    def add(self, constraint: Value, label: Hashable = None, *, hard: bool = False) -> None:
        """Without a label, a constraint goes by its position, from 0.

        A hard constraint is blamed only if the hard ones fail alone.
        """
        origin = len(self._constraints) if label is None else label
        self._constraints.append(Constraint(condition(constraint), hard=hard, origin=origin))

    def find_cores(
        self,
        *,
        time_limit: float = inf,
        max_cores: int = 5,
        strategy: str = "dichotomy",
        booster: str = "lstc",
        oracle: str = "auto",
        seed: int = 0,
        lstc_iterations: int | None = None,
    ) -> Result:
        """`lstc_iterations` fixes LSTC's nbIt and bonus, which the paper sets to 10,000."""
        session = Session(Options(strategy, booster, oracle, max_cores, seed, lstc_iterations))
        outcome = session.check(self._constraints, deadline := Deadline(time_limit))
        for conflict in outcome.conflicts:
            session.confirm(conflict, deadline)  # raises if a second prover disagrees
        cores = [
            Core([member.origin for member in conflict.members], conflict.minimal)
            for conflict in outcome.conflicts
        ]
        solution = None
        if outcome.verdict == Verdict.SAT:
            valuation = Valuation(outcome.solution)
            solution = {name: valuation[variable] for name, variable in self._variables.items()}
        calls, by_booster = outcome.statistics.oracle_calls, outcome.statistics.by_booster
        return Result(
            outcome.verdict, cores, solution, "" if cores else outcome.reason, calls, by_booster
        )
