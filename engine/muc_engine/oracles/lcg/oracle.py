"""The `lcg` oracle. A question that is asked again goes on from where its budget ended."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.oracles import TOO_LARGE, UNLIMITED, Advice, Answer, Oracle, overhead
from muc_engine.oracles.lcg import layout
from muc_engine.oracles.lcg.agenda import Agenda
from muc_engine.oracles.lcg.clauses import Clauses
from muc_engine.oracles.lcg.decisions import Decisions
from muc_engine.oracles.lcg.encoder import Encoder
from muc_engine.oracles.lcg.equalities import Equalities
from muc_engine.oracles.lcg.layout import FLIP, MASK, SHIFT
from muc_engine.oracles.lcg.learning import Learning
from muc_engine.oracles.lcg.rules import Rules
from muc_engine.oracles.lcg.solver import Solver
from muc_engine.oracles.lcg.trail import Trail
from muc_engine.results import Verdict
from muc_engine.search import effort_per_work
from muc_engine.search.buffers import integers, zeros
from muc_engine.terms.terms import Term, variables_of

_VARIABLE_CHOICES = {
    "first_fail": layout.FEWEST_VALUES,
    "most_constrained": layout.FEWEST_VALUES,
    "dom_w_deg": layout.FEWEST_VALUES,
    "anti_first_fail": layout.MOST_VALUES,
    "smallest": layout.SMALLEST,
    "largest": layout.LARGEST_VALUE,
}
_VALUE_CHOICES = {
    "indomain_max": layout.HIGHEST,
    "outdomain_min": layout.HIGHEST,
    "indomain_split": layout.LOWER_HALF,
    "indomain_interval": layout.LOWER_HALF,
    "indomain_reverse_split": layout.UPPER_HALF,
    "indomain_median": layout.MIDDLE,
    "indomain_middle": layout.MIDDLE,
}


class LcgOracle(Oracle):
    name = "lcg"

    def __init__(self) -> None:
        self._reset()

    def _reset(self) -> None:
        self._encoder = Encoder()
        self._selectors: dict[Term, int] = {}
        self._solver: Solver | None = None
        self._is_loaded = self._is_guided = False
        self._unfinished: list[Term] | None = None

    def solve(
        self,
        constraints: Sequence[Term],
        deadline: Deadline,
        budget: int = UNLIMITED,
        want_core: bool = True,
        advice: Advice | None = None,
    ) -> Answer:
        if self._solver and self._unfinished == list(constraints):
            return self._search(self._solver, deadline, budget, advice)
        self._unfinished = None
        # Whatever is loaded must be given values, even if no constraint in question has it.
        loaded = len(self._selectors) - budgets.STALE_ALLOWANCE
        # A question this many times smaller than what is loaded is quicker to load alone.
        if loaded > 2 * len(constraints):
            self._reset()
        try:
            for weight in self._encode(constraints, deadline):
                if advice and advice.any_will_do:
                    part = [term for term in constraints if term in self._selectors]
                    # Each such stage gets a unit of work for this much weight, a fraction of what
                    # encoding took.
                    work = weight // 8
                    answer = self._search(self._start(part, advice), deadline, work, None)
                    if answer.verdict == Verdict.UNSAT:
                        return answer
            return self._search(self._start(constraints, advice), deadline, budget, advice)
        except OverflowError:
            self._reset()
            return Answer(Verdict.UNKNOWN, reason=TOO_LARGE)

    def _encode(self, constraints: Sequence[Term], deadline: Deadline) -> Iterator[int]:
        """Simple constraints first. Pauses now and then, since those so far may already clash."""
        encoder, formula = self._encoder, self._encoder.formula
        formula.deadline = deadline
        stage = budgets.LCG_STAGE_GROWTH * formula.weight + budgets.LCG_FIRST_STAGE
        new = dict.fromkeys([term for term in constraints if term not in self._selectors])
        for constraint in sorted(new, key=lambda term: (term.depth, len(term.scope))):
            deadline.check()
            if (weight := formula.weight) > stage:
                stage = budgets.LCG_STAGE_GROWTH * weight
                yield weight
            if len(formula.clauses) > budgets.CLAUSES_PER_BATCH:
                formula.flush()
            if weight > budgets.LCG_MAX_WEIGHT:
                raise OverflowError
            self._is_loaded = False
            self._selectors[constraint] = 2 * encoder.selector(constraint)

    def _start(self, constraints: Sequence[Term], advice: Advice | None) -> Solver:
        if not (self._solver and self._is_loaded):
            self._solver, self._is_loaded, self._is_guided = self._load(constraints), True, False
        saved, variables = self._solver.decisions.saved, self._encoder.numbers.variables
        for variable, value in advice.start.items() if advice else ():
            if view := variables.get(variable, 0):
                saved[(view & MASK) >> 1] = value - (view >> SHIFT)
        asked = dict.fromkeys(constraints)
        unasked = [literal ^ FLIP for term, literal in self._selectors.items() if term not in asked]
        self._solver.start(integers([*unasked, *map(self._selectors.__getitem__, asked)]))
        self._unfinished = list(constraints)
        return self._solver

    def _search(
        self, solver: Solver, deadline: Deadline, budget: int, advice: Advice | None
    ) -> Answer:
        constraints, rate = self._unfinished or [], effort_per_work()
        before, status, work = solver.trail.effort, layout.RUNNING, 0
        while status == layout.RUNNING and work < budget:
            deadline.check()
            status = solver.run(min(budgets.KERNEL_SLICE, budget - work) * rate)
            work = (solver.trail.effort - before) // rate
            if advice and status == layout.RUNNING and not self._is_guided:
                self._follow(solver, advice)
        work += overhead(len(constraints))
        if status == layout.RUNNING:
            return Answer(Verdict.UNKNOWN, work)
        self._unfinished = None
        if status == layout.CREEPING:
            return Answer(Verdict.UNKNOWN, work, reason="its bounds close in too slowly")
        if status == layout.REFUTED:
            given = set(solver.learning.core())
            core = [term for term in constraints if self._selectors[term] in given]
            return Answer(Verdict.UNSAT, work, core=core, prover=self.name)
        variables = self._encoder.numbers.variables
        solution = dict(zip(variables, map(solver.trail.least, variables.values()), strict=True))
        return Answer(Verdict.SAT, work + overhead(len(solution)), solution)

    def _load(self, constraints: Sequence[Term]) -> Solver:
        formula = self._encoder.formula
        trail = Trail(*formula.variable_buffers())
        equalities = Equalities(trail, *formula.equality_buffers())
        formula.deadline.check()
        clauses = Clauses(trail, *formula.clause_buffers())
        formula.deadline.check()
        agenda = Agenda(clauses, Rules(trail, equalities, formula.rule_table()))
        formula.deadline.check()
        return Solver(Learning(agenda, Decisions(equalities, *self._first_choices(constraints))))

    def _first_choices(self, constraints: Sequence[Term]) -> tuple[array[int], array[int]]:
        """Activities and values: the model's variables in order, each near zero or its last."""
        activity, saved = (zeros(self._encoder.formula.size + 1) for _ in range(2))
        views = self._encoder.numbers.variables
        for rank, variable in enumerate(reversed(variables_of(constraints)), 1):
            activity[(views.get(variable, 0) & MASK) >> 1] = rank
        if self._solver:
            earlier = self._solver.decisions.saved
            memoryview(saved)[: len(earlier)] = earlier
        return activity, saved

    def _follow(self, solver: Solver, advice: Advice) -> None:
        views, stages, guided = self._encoder.numbers.views, list[int](), list[int]()
        for branching in advice.guide():
            stages.append(len(guided))
            stages.append(_VARIABLE_CHOICES.get(branching.variable_choice, layout.FIRST))
            stages.append(_VALUE_CHOICES.get(branching.value_choice, layout.LOWEST))
            guided += [views[term] for term in branching.terms if term in views]
        if guided:
            solver.decisions.follow(integers([*stages, len(guided)]), integers(guided))
        self._is_guided = True
