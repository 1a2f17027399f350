"""CP-SAT on the spare cores, looking for a solution while the other oracles take their turns.

It runs by the clock, so only its solutions are used. Those are checked, and change no core.
"""

from __future__ import annotations

from collections.abc import Sequence
from multiprocessing import cpu_count

from muc_engine.deadline import Deadline
from muc_engine.oracles import Advice, has_or_tools
from muc_engine.oracles.cpsat import oracle
from muc_engine.oracles.cpsat.model import CpSatModel
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import Assignment, Term, table_cells

_VARIABLE_CHOICES = {
    "first_fail": "CHOOSE_MIN_DOMAIN_SIZE",
    "anti_first_fail": "CHOOSE_MAX_DOMAIN_SIZE",
    "smallest": "CHOOSE_LOWEST_MIN",
    "largest": "CHOOSE_HIGHEST_MAX",
}
_VALUE_CHOICES = {
    "indomain_max": "SELECT_MAX_VALUE",
    "indomain_split": "SELECT_LOWER_HALF",
    "indomain_reverse_split": "SELECT_UPPER_HALF",
}


def spare_cores() -> int:
    # More workers than this find little more, and each has its own copy of the model.
    return min(cpu_count() - 1, 4) if has_or_tools() else 0


class Scout:
    """Raises OverflowError if the constraints are too large for it."""

    def __init__(self, constraints: Sequence[Term], advice: Advice, deadline: Deadline) -> None:
        # Tables are written out at each use, and beyond this that alone takes seconds.
        if table_cells(constraints) > 2_000_000:
            raise OverflowError
        self._constraints = constraints
        self._model = model = CpSatModel(deadline)
        for constraint in constraints:
            model.require(constraint, ())
        # One worker takes turns between CP-SAT's own searches, such as its feasibility jump.
        workers = spare_cores()
        parameters = f"num_workers:{workers} interleave_search:{int(workers == 1)}"
        self._search = oracle.start([*model.parts, *self._advised(advice)], parameters, deadline)
        self.stop = self._search.stop

    def _advised(self, advice: Advice) -> list[str]:
        indices: dict[Term, int] = {**self._model.variables}  # type: ignore[dict-item]
        hints = {indices[v]: int(value) for v, value in advice.start.items() if v in indices}
        parts = [f"solution_hint{{vars:{list(hints)} values:{list(hints.values())}}}"] * bool(hints)
        for branching in advice.guide():
            if chosen := [indices[term] for term in branching.terms if term in indices]:
                variable = _VARIABLE_CHOICES.get(branching.variable_choice, "CHOOSE_FIRST")
                value = _VALUE_CHOICES.get(branching.value_choice, "SELECT_MIN_VALUE")
                parts.append(
                    f"search_strategy{{variables:{chosen} variable_selection_strategy:{variable} "
                    f"domain_reduction_strategy:{value}}}"
                )
        return parts

    @property
    def is_searching(self) -> bool:
        return self._search.is_running

    def has_solution(self) -> bool:
        return not self.is_searching and len(self._values()) > 0

    def _values(self) -> Sequence[int]:
        try:
            values: Sequence[int] = self._search.result(Deadline()).solution
        except (MemoryError, RuntimeError):
            return ()
        return values

    def solution(self) -> Assignment | None:
        """Once it `has_solution`. None if that turns out to be wrong."""
        solution = self._model.assignment(self._values())
        return None if violated(self._constraints, solution) else solution
