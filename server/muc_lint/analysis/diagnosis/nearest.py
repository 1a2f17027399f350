"""The nearest plan: a solution of everything but one diagnosis, which breaks that least."""

from __future__ import annotations

import os
from collections.abc import Sequence

from muc_engine.deadline import Deadline
from muc_engine.oracles import UNLIMITED
from muc_engine.session.nearest import NearestSearch, Plan
from muc_grammar.text.source import Span
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.diagnosis.breaches import Breaches
from muc_lint.analysis.diagnosis.places import Place
from muc_lint.analysis.diagnosis.releasing import Diagnosis
from muc_lint.analysis.facts import values_text
from muc_lint.analysis.figures import with_figures
from muc_lint.findings import Nearest, Report
from muc_lint.text.phrases import place


def add_nearest(
    case: Case,
    report: Report,
    diagnosis: Diagnosis,
    ranked: Sequence[Place],
    allowance: int,
    deadline: Deadline,
) -> Report:
    settings = case.settings
    if case.model.size > budgets.MOST_GROUND and not settings.nearest:
        return report
    proven = [
        p
        for p in (*ranked, *diagnosis.proven)
        if p in diagnosis.proven and diagnosis.can_be_broken(p)
    ]
    if settings.give_way:
        name, line = settings.give_way
        paths = (
            p for p in report.texts if os.path.abspath(p) == os.path.abspath(name or report.path)
        )
        here = Span(next(paths, name), line, 1, line, 1)
        if not (proven := [p for p in proven if p.span.shares_a_line(here)]):
            note = f"there is no nearest plan: no constraint or range on {place(here, report.path)}"
            return report._replace(notes=(*report.notes, f"{note} is known to be a diagnosis"))
    places, model, plan = proven[:1] or diagnosis.correction_set, case.model, diagnosis.plan
    breaches = Breaches(model, Span(report.path, 1, 1, 1, 1))
    if places and (settings.give_way or not plan):
        model, others, soft, start = diagnosis.softened(places)
        breaches = Breaches(model, places[0].span)
        work, deadline = UNLIMITED if settings.nearest else allowance // 4, deadline.portion(0.8)
        search = NearestSearch(case.session, others, breaches.costs(soft), start, work, deadline)
        plan = search.run(case.conflicts, breaches.amount)
    if not (plan and plan.broken):
        return report
    plan.values.update(
        {old: plan.values.get(new, old.lo) for p in places for old, new in p.widened}
    )
    values = values_text(model, plan.values)
    breaks, shortfalls = breaches.told(plan)
    if plan.is_nearest and len(breaks) == 1:
        best = f"; at best, on {place(breaks[0].span, report.path)}, {breaks[0].message}"
        cores = (c._replace(reason=c.reason + best * c.needs_search) for c in report.cores)
        report = report._replace(cores=tuple(cores))
    nearest = Nearest(breaks, values, plan.is_nearest, _claim(plan), shortfalls)
    return report._replace(
        nearest=with_figures(nearest, model, plan) if settings.explain else nearest
    )


def _claim(plan: Plan) -> str:
    if plan.is_nearest:
        return "proven nearest"
    return (
        "no plan breaks fewer, but one may miss by less"
        if plan.is_cheapest
        else "the best that was found"
    )
