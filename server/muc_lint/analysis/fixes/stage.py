"""Adds suspects and fixes to a report."""

from __future__ import annotations

from contextlib import suppress

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_lint.analysis.case import Case
from muc_lint.analysis.changes import changes_of
from muc_lint.analysis.facts import has_syntax
from muc_lint.analysis.suspects import with_suspects
from muc_lint.findings import Report


def add_fixes(case: Case, report: Report, deadline: Deadline) -> Report:
    numbers = sorted({d.core for d in report.diagnostics if d.core is not None})
    if not (has_syntax(case.model) and numbers):
        return report
    changes = changes_of(case)
    if case.settings.fixes:
        from muc_lint.analysis.fixes.mending import Mending

        case.progress("looking for fixes")
        with suppress(OutOfTimeError):
            return Mending(case, report, numbers, changes, deadline).run()
    return with_suspects(report, changes)
