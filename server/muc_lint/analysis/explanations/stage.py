"""Adds reasons and explanations, and the first core as a model of its own, to a report."""

from __future__ import annotations

from contextlib import suppress

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.facts import has_syntax
from muc_lint.findings import Report


def add_explanations(case: Case, report: Report, deadline: Deadline) -> Report:
    cores, is_asked_for = list(report.cores), case.settings.explain
    # An XCSP3 instance is generated and seldom has a short reason, so none is sought unasked.
    is_wanted = has_syntax(case.model) or case.model.is_handwritten
    is_wanted = is_wanted or (is_asked_for and not case.model.has_empty_domain)
    for number, conflict in enumerate(case.conflicts if is_wanted else ()):
        from muc_lint.analysis.explanations.explanation import explain

        if is_asked_for:
            case.progress("explaining")
        budget = budgets.THOROUGH_EXPLANATION if is_asked_for else budgets.QUICK_EXPLANATION
        lines, reason, parts, kind = explain(
            case.model,
            conflict,
            cores[number],
            deadline.portion(0.5),
            budget,
        )
        is_first = all(cores[number].sites.keys() != core.sites.keys() for core in cores[:number])
        if is_first and has_syntax(case.model) and not (case.model.is_lazy or case.model.ties):
            from muc_lint.analysis.explanations.shortfall import whole_shortfall

            with suppress(OutOfTimeError):
                reason = (
                    whole_shortfall(case, conflict, cores[number], deadline.portion(0.1)) or reason
                )
        cores[number] = cores[number]._replace(
            explanation=lines if is_asked_for else (),
            reason=reason,
            parts=parts,
            needs_search=kind == "search",
        )
    if case.settings.export and case.conflicts:
        from muc_lint.analysis.export import core_as_model

        cores[0] = cores[0]._replace(model_text=core_as_model(case.conflicts[0], cores[0]))
    return report._replace(cores=tuple(cores))
