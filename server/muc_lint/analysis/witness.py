"""The solution that comes with a "yes"."""

from __future__ import annotations

from muc_engine.deadline import Deadline
from muc_engine.results import Constraint, Verdict
from muc_engine.session.nearest import Plan
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Assignment, Term, variables_of
from muc_lint.analysis.case import Case
from muc_lint.analysis.facts import has_syntax, owner_of, role_of, values_text
from muc_lint.analysis.figures import with_figures
from muc_lint.findings import Nearest, Report
from muc_lint.text.phrases import listed


def add_witness(case: Case, report: Report, values: Assignment, deadline: Deadline) -> Report:
    model, notes = case.model, report.notes
    assumed = case.instance.assumption_paths
    asked = [c.term for c in model.constraints if c.hard and model.span(c).path in assumed]
    optional = [variable for variable in variables_of(asked) if role_of(variable) == "occurs"]
    if absent := [variable for variable in optional if not Valuation(values)[variable]]:
        present = [*model.all_constraints(deadline), *map(Constraint, optional)]
        outcome = case.session.check(present, deadline, 0)
        if outcome.verdict == Verdict.SAT and not model.ties:
            values = outcome.solution
        else:
            names = listed([f"`{owner_of(variable)}`" for variable in absent])
            how = "only because" if outcome.verdict == Verdict.UNSAT else "in this plan because"
            what = (
                f"{names} is absent" if len(optional) == 1 else f"a value is absent, here {names}"
            )
            notes += (f"it holds {how} {what}",)
    nearest = Nearest((), values_text(model, values), True, _objective(case, values))
    if case.settings.explain:
        nearest = with_figures(nearest, model, Plan(values, [], True, True))
    return report._replace(nearest=nearest, notes=notes)


def _objective(case: Case, values: Assignment) -> str:
    if has_syntax(model := case.model):
        for node in filter(
            None, (getattr(item, "objective", None) for item in model.program.items)
        ):
            if isinstance(value := model.walker(1_000_000).value(node, {}), Term):
                number = int(Valuation(values)[value])
                return f"this plan's objective value is {number}, which may not be the best"
    return ""
