"""The `cpsat` oracle: OR-Tools, for wide domains and long sums. Nothing in it is incremental."""

from __future__ import annotations

from collections.abc import Sequence
from multiprocessing import cpu_count
from typing import Any

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.oracles import (
    NO_OR_TOOLS,
    TOO_LARGE,
    UNLIMITED,
    Advice,
    Answer,
    Oracle,
    has_or_tools,
)
from muc_engine.oracles.background import Background
from muc_engine.oracles.cpsat.model import CpSatModel
from muc_engine.results import Verdict
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import Assignment, Term, table_cells


class CpSatOracle(Oracle):
    """Its linear relaxation makes search slower than `lcg`, but sees that totals cannot add up."""

    name = "cpsat"

    def solve(
        self,
        constraints: Sequence[Term],
        deadline: Deadline,
        budget: int = UNLIMITED,
        want_core: bool = True,
        advice: Advice | None = None,
    ) -> Answer:
        if not has_or_tools():
            return Answer(Verdict.UNKNOWN, reason=NO_OR_TOOLS)
        # Each use of a table is written out in full, before CP-SAT can look at any budget.
        if table_cells(constraints) > budget:
            return Answer(Verdict.UNKNOWN)
        # Assumptions disable most of presolve, so the verdict is sought without them.
        answer = self._run(constraints, deadline, budget, assume=False)
        if (
            answer.verdict != Verdict.UNSAT
            or not want_core
            or len(constraints) <= budgets.SMALL_CORE
        ):
            return answer
        # A proof under assumptions gets this many times the plain proof's work, and this much more.
        allowance = 4 * answer.work + 100_000
        narrowed = self._run(constraints, deadline, allowance, assume=True)
        work = answer.work + narrowed.work
        if narrowed.verdict == Verdict.UNSAT and len(narrowed.core) < len(constraints):
            # CP-SAT has been known to return satisfiable cores.
            check = self._run(narrowed.core, deadline, allowance, assume=False)
            work += check.work
            if check.verdict == Verdict.UNSAT:
                answer = check
        return answer._replace(work=work)

    def _run(
        self, constraints: Sequence[Term], deadline: Deadline, budget: int, assume: bool
    ) -> Answer:
        model = CpSatModel(deadline)
        selectors = [model.new_variable() for _ in constraints] if assume else []
        parameters = (
            "num_workers:1 linearization_level:2 "
            f"max_deterministic_time:{budget / budgets.CPSAT_WORK_PER_SECOND}"
        )
        try:
            for position, constraint in enumerate(constraints):
                model.require(constraint, (selectors[position],) if assume else ())
            parts = [*model.parts, f"assumptions:{selectors}"]
            response = start(parts, parameters, deadline).result(deadline)
        except OverflowError:
            return Answer(Verdict.UNKNOWN, reason=TOO_LARGE)
        status = response.status.name
        if status == "MODEL_INVALID":
            return Answer(Verdict.UNKNOWN, reason=TOO_LARGE)
        work = int(response.deterministic_time * budgets.CPSAT_WORK_PER_SECOND)
        work += budgets.CPSAT_WORK_PER_PART * len(model.parts) + budgets.CPSAT_WORK_PER_CALL
        if status == "INFEASIBLE" and model.is_wide:
            return Answer(Verdict.UNKNOWN, work, reason=TOO_LARGE)
        if status == "INFEASIBLE":
            failed = set(response.sufficient_assumptions_for_infeasibility)
            core = [term for index, term in enumerate(constraints) if index in failed]
            return Answer(Verdict.UNSAT, work, core=core or list(constraints), prover=self.name)
        if status == "UNKNOWN":
            deadline.check()
            return Answer(Verdict.UNKNOWN, work)
        solution = model.assignment(response.solution)
        if violated(constraints, solution):
            return Answer(Verdict.UNKNOWN, work, reason="CP-SAT returned a wrong solution")
        return Answer(Verdict.SAT, work, solution)


def start(parts: Sequence[str], parameter_text: str, deadline: Deadline) -> Background[Any]:
    """The result is a `CpSolverResponse`. Raises OverflowError if a number does not fit."""
    from ortools.sat.python import cp_model_helper

    native: Any = cp_model_helper
    model, parameters, solver = native.CpModelProto(), native.SatParameters(), native.SolveWrapper()
    # Reading a model cannot be interrupted, so it goes in pieces.
    step = 5000
    for first in range(0, len(parts), step):
        deadline.check()
        if not model.merge_text_format("".join(parts[first : first + step])):
            raise OverflowError
    parameters.parse_text_format(f"catch_sigint_signal:false symmetry_level:0 {parameter_text}")
    solver.set_parameters(parameters)
    return Background(lambda: solver.solve(model), solver.stop_search)


# CP-SAT on the spare cores, looking for a solution while the other oracles take their turns.
#
# It runs by the clock, so only its solutions are used. Those are checked, and change no core.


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
        self._search = start([*model.parts, *self._advised(advice)], parameters, deadline)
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
