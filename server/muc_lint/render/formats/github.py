"""Workflow commands, which GitHub Actions shows as annotations."""

from __future__ import annotations

import os
from collections.abc import Sequence

from muc_lint import budgets
from muc_lint.findings import Report
from muc_lint.project.git import from_top
from muc_lint.render import outline
from muc_lint.render.formats import Options
from muc_lint.text.phrases import fix_label
from muc_lint.text.printable import printable


def _data(text: str) -> str:
    return printable(text).replace("%", "%25")


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")


def render(reports: Sequence[Report], options: Options) -> str:
    commands = []
    for report in reports:
        for diagnostic in report.diagnostics:
            path, line, column, end_line, end_column = outline.on_disk(diagnostic.span, report)
            name = _property(from_top(path).replace(os.sep, "/"))
            place = f"file={name},line={line},endLine={end_line}"
            if line == end_line:  # GitHub refuses columns on several lines
                place += f",col={column},endColumn={end_column}"
            lines = [diagnostic.message]
            fixes = [fix_label(fix) for fix in report.fixes if diagnostic.core in fix.cores]
            fixes += [mend.title for mend in diagnostic.mends]
            lines += outline.advice(report, diagnostic)
            lines += [f"fix: {title}" for title in fixes[: budgets.HANDFUL]]
            title = f"title=muc-lint ({diagnostic.code})"
            commands.append(
                f"::{diagnostic.severity} {place},{title}::{'%0A'.join(map(_data, lines))}\n"
            )
    return "".join(commands)
