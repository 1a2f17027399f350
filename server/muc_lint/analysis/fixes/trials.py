"""Trying an edit: the edited text is parsed, checked, ground and solved, as any model is."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress

from muc_engine.cores.connectivity import Connectivity
from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.oracles.auto import make_oracle
from muc_engine.results import Conflict, Verdict
from muc_engine.terms import build, terms
from muc_engine.terms.terms import Assignment, Term
from muc_grammar.csp_model import CspModel
from muc_grammar.program.instance import Reader
from muc_grammar.syntax.nodes import ConstraintItem, Function, Index
from muc_grammar.text.source import Source
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.fixes.comparison import Comparison, are_alike
from muc_lint.findings import Edit
from muc_lint.text.edits import edited

Edits = tuple[Edit, ...]
# What `decide` finds. A solution of an incomplete model is promising, but proves nothing.
SOLVED, PROMISING, UNDECIDED, REFUTED = "solved", "promising", "undecided", "refuted"


class Trials:
    """The one way to the loader and the solvers. `work` counts what has been spent on them."""

    def __init__(self, case: Case, deadline: Deadline) -> None:
        assert isinstance(case.model, CspModel)
        self.work = self.dearest_load = 0
        self.deadline = deadline
        self._case, self.model = case, case.model
        self._oracle = make_oracle(case.settings.oracle)
        self._hard = [constraint for constraint in case.model.constraints if constraint.hard]
        self.conflicts = list(map(self._against_all_hard, case.conflicts))
        self._comparisons: dict[Edits, Comparison | None] = {}
        self._latest: tuple[Edits, CspModel | None] = ((), case.model)
        self._decisions: dict[Edits, tuple[str, int]] = {}
        self.solutions: dict[Edits, Assignment] = {}
        self._answers: dict[tuple[Term, ...], bool | None] = {}
        self._encoded: set[Term] = set()

    def _against_all_hard(self, conflict: Conflict) -> Conflict:
        """Once its members are relaxed, other hard constraints may stand in their way."""
        if conflict.members[0].hard or not self._hard:
            return conflict
        graph = Connectivity()
        for constraint in (*conflict.members, *self._hard):
            graph.add(constraint)
        around = graph.around(conflict.members, ())
        return conflict._replace(background=tuple(around[len(conflict.members) :]))

    def reader(self, edits: Iterable[Edit]) -> Reader:
        sources: Mapping[str, Source] = self.model.sources | edited(self.model.sources, edits)
        return lambda path: sources.get(path) or self._case.read(path)

    def load(self, edits: Edits) -> CspModel | None:
        """None if the edits break the model, or change a hard constraint."""
        if self._latest[0] == edits:
            return self._latest[1]
        self.deadline.check()
        old = self.model
        model = old.reloaded(old.program.instance, self.reader(edits), self.deadline)
        # Parsing and grounding do not count their own work.
        work = budgets.WORK_PER_TRIAL + 10 * len(old.program.items)
        work += 6 * max(map(self._code_around, edits))
        work += budgets.WORK_PER_STEP * model.loading_steps
        self.work, self.dearest_load = self.work + work, max(self.dearest_load, work)
        is_sound = model.is_checkable and model.is_complete >= old.is_complete
        is_sound = is_sound and _numbers_for_cases(model, old) <= _numbers_for_cases(old, model)
        if is_sound and not (model.has_empty_domain or old.has_empty_domain):
            hard = [constraint.term for constraint in model.constraints if constraint.hard]
            is_sound = are_alike([constraint.term for constraint in self._hard], hard)
        self._latest = edits, model if is_sound else None
        return self._latest[1]

    def _code_around(self, edit: Edit) -> int:
        """How much must be parsed again. Data is left out, since it has a fast path."""
        offset = self.model.sources[edit.span.path].offsets(edit.span)[0]
        item, _ = self.model.program.item_at(edit.span.path, offset) or (None, 0)
        return item.end - item.start if isinstance(item, ConstraintItem | Function) else 0

    def compare(self, edits: Edits) -> Comparison | None:
        """What the edits do to the model's members. None as for `load`."""
        if edits not in self._comparisons:
            model = self.load(edits)
            self._comparisons[edits] = (
                Comparison(self.model, model, self.conflicts) if model else None
            )
        return self._comparisons[edits]

    def resolves(self, edits: Edits, cores: Collection[int], may_drop: bool) -> bool | None:
        """Whether what these cores' members become can hold together. None if undecided."""
        comparison = self.compare(edits)
        if comparison is None:
            return False
        found = [comparison.counterparts[core] for core in sorted(cores)]
        if not comparison.intact.isdisjoint(cores) or not (may_drop or all(map(all, found))):
            return False
        left = [term for core in found for new in core for term in new if term is not build.TRUE]
        if len(found) == 1 and not self._hard and (core := self.conflicts[min(cores)]).minimal:
            return set(left) < set(core.terms) or self.is_satisfiable(left)
        return self.is_satisfiable(left)

    def is_satisfiable(self, constraints: Sequence[Term], budget: int = 200_000) -> bool | None:
        present = tuple(dict.fromkeys(term for term in constraints if term is not build.TRUE))
        if build.FALSE in present or not present:
            return not present
        if present not in self._answers:
            self._charge(present, self._encoded)
            answer = self._oracle.solve(present, self.deadline, budget, want_core=False)
            self.work += answer.work
            is_known = answer.verdict != Verdict.UNKNOWN
            self._answers[present] = answer.verdict == Verdict.SAT if is_known else None
        return self._answers[present]

    def _charge(self, constraints: Sequence[Term], known: set[Term]) -> None:
        new = terms.subterms(term for term in constraints if term not in known)
        known.update(constraints)
        self.work += 25 * sum(1 + len(term.args) for term in new)
        self.work += budgets.WORK_PER_CONSTRAINT * len(constraints)

    def decide(self, edits: Edits, budget: int = budgets.MODEL_CALL) -> str:
        """The fate of the whole edited model."""
        decision, allowed = self._decisions.get(edits, (UNDECIDED, 0))
        if decision == UNDECIDED and budget > allowed:
            decision = self._decide(edits, budget)
            self._decisions[edits] = decision, budget
        return decision

    def verdict(self, edits: Edits, budget: int) -> tuple[Verdict, Assignment]:
        """With a solution. It is unknown if the edits break the model."""
        decision = self.decide(edits, budget) if self.compare(edits) else UNDECIDED
        if edits in self.solutions:
            return Verdict.SAT, self.solutions[edits]
        return Verdict.UNSAT if decision == REFUTED else Verdict.UNKNOWN, {}

    def _decide(self, edits: Edits, budget: int) -> str:
        comparison = self.compare(edits)
        if comparison is None or comparison.intact or comparison.has_false:
            return REFUTED
        with suppress(OutOfTimeError):
            model, deadline = self.load(edits), self.deadline.portion(budgets.DECISION_SHARE)
            assert model
            outcome = self._case.decider.decide(model, deadline, 0, budget=budget)
            self._charge(comparison.new_terms, set())
            self.work += outcome.statistics.work
            self.work += budgets.WORK_PER_CONSTRAINT * len(model.constraints)
            if outcome.verdict == Verdict.SAT:
                self.solutions[edits] = outcome.solution
                return SOLVED if model.is_complete else PROMISING
            if outcome.verdict == Verdict.UNSAT:
                return REFUTED
        return UNDECIDED


def _numbers_for_cases(model: CspModel, other: CspModel) -> int:
    """How many indices, in the items that `other` lacks, are integers where an enum belongs.

    MiniZinc refuses them. We accept them from the user, but not from an edit.
    """
    shared, type_of = set(other.program.items), model.walker(0).type_of
    rules = (i for i in model.program.items if isinstance(i, ConstraintItem | Function))
    parts = (part for item in rules if item not in shared for part in item.walk())
    return sum(
        bool(enum) and type_of(index, {}).kind == "int" and not type_of(index, {}).enum
        for access in parts
        if isinstance(access, Index)
        for index, enum in zip(access.indices, type_of(access.array, {}).indices, strict=False)
    )
