"""Adds to each core what its pictures need: tables of its arrays, and a time line of its tasks."""

from __future__ import annotations

from muc_engine.deadline import Deadline
from muc_engine.session.nearest import Plan
from muc_grammar.model import Model
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.findings import Nearest, Report


def add_figures(case: Case, report: Report, deadline: Deadline) -> Report:
    """Pictures go with the full explanation, which HTML and the editor ask for."""
    if not case.settings.explain or case.model.has_empty_domain:
        return report
    from muc_lint.analysis.figures.limits import own_limits
    from muc_lint.analysis.figures.tables import Tables
    from muc_lint.analysis.figures.timelines import timeline

    cores, tables = list(report.cores), Tables(case.model)
    for number, conflict in enumerate(case.conflicts[:10]):
        if len(conflict.terms) <= budgets.FIGURE_MAX_MEMBERS and deadline.remaining > 0:
            core, limits = cores[number], own_limits(conflict.terms)
            tasks = timeline(case.model, conflict, limits)
            cores[number] = core._replace(tables=tables.of(core, limits), timeline=tasks)
    return report._replace(cores=tuple(cores))


def with_figures(nearest: Nearest, model: Model, plan: Plan) -> Nearest:
    from muc_lint.analysis.figures.tables import Tables
    from muc_lint.analysis.figures.timelines import timeline_of_plan

    tables = Tables(model).of_plan(plan, nearest.breaks)
    return nearest._replace(tables=tables, timeline=timeline_of_plan(model, plan))
