"""Variables that are unbounded, or too wide for the oracles' 64-bit arithmetic.

Search happens in a box. A solution in it is a solution. That there is none counts only if the
constraints themselves imply the box, or if it provably holds a solution whenever one exists.
"""

from __future__ import annotations

from collections.abc import Sequence

from muc_engine import budgets
from muc_engine.deadline import Deadline
from muc_engine.oracles import REASONING, TOO_LARGE, UNLIMITED, Advice, Answer, Oracle, Question
from muc_engine.results import Verdict
from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Term, Variable, subterms, variables_of


class UnboundedOracle(Oracle):
    def __init__(self, inner: Oracle) -> None:
        self._inner = inner
        self.name = inner.name
        self._stand_ins: dict[tuple[Variable, Domain], Variable] = {}
        self._finite: set[Term] = set()

    def fresh(self) -> Oracle:
        return UnboundedOracle(self._inner.fresh())

    def settle(self, kept: Sequence[Term], dropped: Sequence[Term]) -> None:
        self._inner.settle(kept, dropped)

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
        question = Question(constraints, deadline, budget, want_core, advice)
        try:
            answer = self._solve_exactly(question)
            return self._solve_near_zero(question, answer) if answer.reason == TOO_LARGE else answer
        finally:
            self.name = self._inner.name

    def _solve_exactly(self, question: Question) -> Answer:
        finite = self._finite
        unseen = [term for term in question.constraints if term not in finite]
        if not all(variable.domain.is_finite for variable in variables_of(unseen)):
            finite.update(term for term in unseen if all(v.domain.is_finite for v in term.scope))
            return self._solve_in_boxes(question, [term for term in unseen if term not in finite])
        finite.update(unseen)
        return self._inner.solve(*question)

    def _solve_near_zero(self, question: Question, failure: Answer) -> Answer:
        """Large numbers need play no part, in a solution or in a conflict."""
        variables, work = variables_of(question.constraints), failure.work
        # Domains that are too wide are first cut down to these, for the sake of long products.
        for radius in (1, 8, *budgets.BOX_RADII):
            boxes = {v: box for v in variables if (box := _boxed(v.domain, radius)) != v.domain}
            answer = self._solve_in_box(question, boxes) if boxes else failure
            work += answer.work
            if answer.verdict == Verdict.UNSAT and not boxes.keys().isdisjoint(
                variables_of(answer.core)
            ):
                is_part = len(answer.core) < len(question.constraints)
                part = question._replace(constraints=answer.core)
                answer = self._solve_exactly(part) if is_part else failure
                if answer.verdict != Verdict.UNSAT:
                    continue
            return answer._replace(work=work)
        return failure._replace(work=work)

    def _solve_in_boxes(self, question: Question, open_ended: list[Term]) -> Answer:
        from muc_engine.reasoning.kinds.cycles import find_cycle
        from muc_engine.reasoning.propagation import Propagation
        from muc_engine.reasoning.small_models import sufficient_radius

        work, deadline = budgets.REASONING_WORK_PER_USE * len(open_ended), question.deadline
        if cycle := find_cycle(open_ended, deadline):
            return Answer(
                Verdict.UNSAT, work, core=[link.constraint for link in cycle], prover=REASONING
            )
        inferred = Propagation(open_ended)
        if (failed := inferred.run(deadline)) is not None:
            return Answer(
                Verdict.UNSAT,
                work,
                core=[failed, *inferred.reasons(failed.scope)],
                prover=REASONING,
            )
        unbounded = {v: inferred.domain(v) for v in inferred.variables if not v.domain.is_finite}
        radius, searched = budgets.BOX_RADII[0], 0
        while True:
            boxes = {v: d if d.is_finite else _boxed(d, radius) for v, d in unbounded.items()}
            answer = self._solve_in_box(question._replace(want_core=True), boxes)
            work += answer.work
            if answer.verdict == Verdict.SAT or not (answer.core or searched):
                return answer._replace(work=work)
            if answer.verdict == Verdict.UNKNOWN:
                if not answer.reason:
                    return answer._replace(work=work)
                break
            boxed = [v for term in answer.core for v in term.scope if v in unbounded]
            core = list(dict.fromkeys([*answer.core, *inferred.reasons(boxed)]))
            needed = sufficient_radius(answer.core, unbounded) if boxed else 0
            if needed is not None and needed <= radius:
                return Answer(Verdict.UNSAT, work, core=core, prover=answer.prover)
            searched = radius
            larger = [size for size in budgets.BOX_RADII if size > radius]
            # A box that would settle the question is tried if CP-SAT's arithmetic can hold it.
            if needed is not None and needed <= (1 << 58):
                larger.insert(0, 1 << needed.bit_length())
            if not larger:
                break
            radius = larger[0]
        name = next(v.name for v in boxed if not unbounded[v].is_finite)
        reason = (
            f"`{name}` is unbounded: no solution lies within ±{searched}, "
            "and one beyond that was not ruled out (declare a range for it)"
        )
        return Answer(Verdict.UNKNOWN, work, reason=reason)

    def _solve_in_box(self, question: Question, boxes: dict[Variable, Domain]) -> Answer:
        stand_ins = {
            variable: self._stand_ins.setdefault((variable, box), Variable(variable.name, box))
            for variable, box in boxes.items()
        }
        rewrite = build.substitution(stand_ins)
        originals = {
            term if stand_ins.keys().isdisjoint(term.scope) else rewrite(term): term
            for term in question.constraints
        }
        answer = self._inner.solve(*question._replace(constraints=list(originals)))
        solution = dict(answer.solution)
        for variable, stand_in in stand_ins.items():
            solution[variable] = solution.pop(stand_in, stand_in.domain.nearest(0))
        if answer.verdict == Verdict.SAT:
            boxed = [original for term, original in originals.items() if term is not original]
            if not _is_within_64_bits(boxed, solution):
                return Answer(Verdict.UNKNOWN, answer.work, reason=TOO_LARGE)
        return answer._replace(solution=solution, core=[originals[term] for term in answer.core])


def _is_within_64_bits(constraints: Sequence[Term], solution: Assignment) -> bool:
    """No solver of the model could hold a larger solution."""
    valuation = Valuation(solution)
    return all(abs(valuation[term]) < 1 << 63 for term in subterms(constraints))


def _boxed(domain: Domain, radius: int) -> Domain:
    reach = radius + abs(domain.nearest(0))
    return domain & Domain.between(-reach, reach)
