"""One line for each diagnostic. Reasons and suspects follow them, indented."""

from __future__ import annotations

from collections.abc import Sequence

from muc_lint.findings import Report
from muc_lint.render import outline
from muc_lint.render.data_sets import tally
from muc_lint.render.formats import Options
from muc_lint.render.terminal import summary
from muc_lint.text.phrases import explanation_lines, short_path


def render(reports: Sequence[Report], options: Options) -> str:
    paint, lines = options.screen.paint, []
    for report in reports:
        for diagnostic in report.diagnostics:
            path, line, column, *_ = diagnostic.span
            kind = paint(diagnostic.severity, f"{diagnostic.severity}[{diagnostic.code}]")
            place = paint("bold", f"{short_path(path)}:{line}:{column}:")
            lines.append(f"{place} {kind}: {paint('', diagnostic.message)}")
        notes, shown = [], [d.core for d in report.diagnostics if d.core is not None]
        for first, *_ in outline.problems(report, shown):
            core = report.cores[first]
            notes += [f"because: {core.reason}"] if core.reason else []
            notes += explanation_lines(core, report.path)
        for span, release in report.diagnoses[:3] if shown else ():
            notes.append(f"diagnosis: {short_path(span.path)}:{span.line}: a solution {release}")
        for span, reason, confidence, *_ in report.suspects[:1] if shown else ():
            notes.append(f"suspect: {short_path(span.path)}:{span.line}: {reason} ({confidence})")
        notes += [f"note: {note}" for note in report.notes]
        lines += [paint("", f"    {note}") for note in notes]
    return "\n".join([*lines, *(paint("", line) for line in tally(reports)), summary(reports), ""])
