"""The whole shortfall. A core is minimal, so it often misses by 1 where the model misses by 5."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from muc_engine.deadline import Deadline
from muc_engine.results import Conflict, Constraint
from muc_engine.session.nearest import NearestSearch
from muc_engine.terms.evaluation import Valuation
from muc_grammar.csp_model import CspModel
from muc_lint.analysis.case import Case
from muc_lint.analysis.diagnosis.comparisons import comparison_of
from muc_lint.analysis.explanations.phrasing import Phrasing, code
from muc_lint.findings import Core


def whole_shortfall(case: Case, conflict: Conflict, core: Core, deadline: Deadline) -> str:
    """A better reason, if the rest of the model leaves the core's limit further out of reach."""
    model, sizes = case.model, Counter(member.group for member in conflict.members)
    assert isinstance(model, CspModel)
    lone = [member for member in conflict.members if sizes[member.group] == 1]
    limit = max(lone, key=lambda member: len(member.term.scope), default=None)
    walker = model.walker(4_000, deadline)
    comparison = limit and len(limit.term.scope) > 1 and comparison_of(walker, limit)
    if not (limit and comparison and comparison.right.is_fixed and comparison.op != "="):
        return ""

    def reach(others: Sequence[Constraint]) -> int | None:
        search = NearestSearch(case.session, others, {limit: 1}, {}, 60_000, deadline)
        plan = search.run([Conflict((limit,), True)], lambda _: comparison.amount)
        return Valuation(plan.values)[comparison.terms[0]] if plan and plan.is_nearest else None

    own = [each for each in conflict.members + conflict.background if each is not limit]
    # The other conflicts would leave no solution to measure.
    apart = {limit, *(m for other in case.conflicts for m in other.members)}.difference(own)
    best = reach([each for each in model.constraints if each not in apart])
    if (
        best is None
        or abs(best - (needed := comparison.terms[1].constant)) <= 1
        or reach(own) in (best, None)
    ):
        return ""
    phrasing = Phrasing(model, conflict, core, walker)
    has, wants = ("at most", "at least") if comparison.op[0] == ">" else ("at least", "at most")
    needed += {">": 1, "<": -1}.get(comparison.op, 0)
    gap = abs(best - needed)
    causes = f", such as {phrasing.who(each.term for each in own)}" if own else ""
    return (
        f"{code(comparison.subject)} is {has} {best}, given the rest of the model{causes}, but "
        f"{phrasing.who([limit.term], 'need')} it to be {wants} {needed}: a gap of {gap}"
    )
