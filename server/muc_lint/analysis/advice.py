"""What follows from the cores: diagnoses, fixes, suspects and the nearest plan, in that order."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.changes import Changes, changes_of
from muc_lint.analysis.diagnosis.breaches import CostError
from muc_lint.analysis.diagnosis.releasing import Diagnosis
from muc_lint.analysis.diagnosis.suspects import Ranking
from muc_lint.analysis.facts import has_syntax
from muc_lint.findings import Diagnostic, Report

if TYPE_CHECKING:
    from muc_lint.analysis.fixes.verifying import Verified


def add_advice(case: Case, report: Report, deadline: Deadline) -> Report:
    try:
        return _advised(case, report, deadline)
    except CostError as error:
        assert has_syntax(case.model)
        message = "a cost must be a whole number of at least 1 for every instance; it is ignored"
        diagnostics = (*report.diagnostics, Diagnostic(error.args[0], "bad-directive", message))
        case.model.program.costs.clear()
        return _advised(case, report._replace(diagnostics=diagnostics), deadline)


def _advised(case: Case, report: Report, deadline: Deadline) -> Report:
    numbers = sorted({d.core for d in report.diagnostics if d.core is not None})
    if not numbers:
        return report
    conflicts, bounds = [case.conflicts[n] for n in numbers], [case.bounds[n] for n in numbers]
    case = case._replace(conflicts=conflicts, bounds=bounds)
    settings, trials, changes = case.settings, None, Changes()
    if has_syntax(case.model):
        from muc_lint.analysis.fixes.trials import Trials

        trials, changes = Trials(case, deadline.portion(0.4)), changes_of(case)
    # Without fixes to look for, the core was the point of the run, so little is added to it.
    is_thorough = settings.nearest or (
        settings.fixes and (bool(trials) or case.model.is_handwritten)
    )
    allowance = budgets.SEARCH_WORK + case.work if is_thorough else 30_000 + case.work // 20
    case.progress("looking for diagnoses")
    diagnosis = Diagnosis(case, trials, deadline.portion(0.4))
    diagnosis.run(allowance // 10 if settings.blame == "data" else allowance)
    ranking = Ranking(case, diagnosis, changes, report)

    def with_fixes(report: Report, fixes: Sequence[Verified]) -> Report:
        ranking.weigh(fixes)
        return ranking.added_to(report)

    report = with_fixes(report, ())
    if is_thorough and settings.blame != "data":
        diagnosis.insist(ranking.places)
        report = with_fixes(report, ())
        case.publish(report._replace(repeatable=False))
    if settings.fixes and trials:
        from muc_lint.analysis.fixes.mending import Mending

        case.progress("looking for fixes")
        with suppress(OutOfTimeError):
            mending = Mending(case, trials, diagnosis, changes, deadline.portion(0.85))
            report = mending.run(report, numbers, with_fixes)
    if settings.fixes or settings.nearest:
        from muc_lint.analysis.diagnosis.nearest import add_nearest

        case.progress("looking for the nearest plan")
        with suppress(OutOfTimeError):
            report = add_nearest(case, report, diagnosis, ranking.places, allowance, deadline)
    return report
