"""Findings as LSP diagnostics. While the user mends a conflict, its marks follow the edits."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lsprotocol import types

from muc_grammar.text.source import Span
from muc_lint.findings import Core, Diagnostic, Note, Suspect
from muc_lint.lsp.state.documents import Documents
from muc_lint.lsp.state.models import Result, TrackedModel
from muc_lint.lsp.state.workspace import Workspace, is_configuration
from muc_lint.project.config import problems_in
from muc_lint.project.file_kinds import is_data_name
from muc_lint.text.phrases import listed, place
from muc_lint.text.printable import printable

_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}
_NEEDLESS = ("unused-variable", "always-true", "duplicate-constraint")


class PlacedDiagnostic(NamedTuple):
    """A diagnostic at its place in the present text, with the lines of its message."""

    diagnostic: Diagnostic
    lines: tuple[str, ...]
    is_out_of_date: bool = False
    suspect: Suspect | None = None  # that the lines name


def for_file(path: str, workspace: Workspace) -> list[types.Diagnostic]:
    return [convert(shown, workspace.documents) for _, shown in shown_in(path, workspace)]


def shown_in(path: str, workspace: Workspace) -> list[tuple[TrackedModel | None, PlacedDiagnostic]]:
    """One for each place and message, however many conflicts or data sets meet there."""
    found: dict[object, tuple[TrackedModel | None, PlacedDiagnostic]] = {}
    if is_configuration(path) and path in workspace.documents:
        problems = list(problems_in(workspace.documents[path].source))
    else:
        problems = [problem for problem in workspace.problems if problem.span.path == path]
    for problem in problems:
        shown = PlacedDiagnostic(Diagnostic.of(problem), (problem.message,))
        found[problem.span, problem.message] = None, shown
    models = workspace.reading(path)
    for model in models:
        plain = [
            PlacedDiagnostic(diagnostic, (diagnostic.message,))
            for diagnostic in model.diagnostics()
            if diagnostic.span.path == path and diagnostic.core is None
        ]
        marks = conflict_marks(path, model.conflict, len(models) > 1) if model.conflict else ()
        for shown in sorted([*plain, *marks], key=lambda shown: shown.diagnostic.span):
            span, code, message = shown.diagnostic[:3]
            found.setdefault(
                (span, model.instance if code == "conflict" else message), (model, shown)
            )
    return list(found.values())


def conflict_marks(
    path: str, result: Result, names_data: bool = False
) -> Iterator[PlacedDiagnostic]:
    report, is_current = result.report, result.is_current
    data = [os.path.basename(name) for name in report.texts if is_data_name(name)]
    suffix = f" (with {', '.join(data)})" if data and names_data else ""
    suspect = report.suspects[0] if report.suspects else None
    for diagnostic in (*report.diagnostics, *_on_data(path, result)):
        if diagnostic.span.path != path or diagnostic.core not in result.problems:
            continue
        core = result.problems[diagnostic.core]
        reason = "" if core.reason in diagnostic.message else core.reason
        lines = [reason, diagnostic.message + suffix]
        related = [*diagnostic.related, *(part for part in core.parts if part.message)]
        named = None
        if not is_current:
            # The message gives line numbers, which the edits may have outdated.
            lines = [f"out of date: at the last check this was in a conflict{suffix}", core.reason]
        elif suspect:
            is_here = suspect.span.shares_a_line(diagnostic.span)
            if is_here or (diagnostic.core == 0 and not _marks(core, suspect)):
                named, where = suspect, "" if is_here else f"{place(suspect.span, path)}, "
                lines.append(f"suspect: {where}{suspect.message} ({suspect.confidence})")
        diagnoses = [Note(span, f"diagnosis: a solution {how}") for span, how in report.diagnoses]
        related += diagnoses[:6]
        if is_current and any(d.span == diagnostic.span for d in diagnoses):
            lines.append("without this alone, the model has a solution")
        if span := result.follow(diagnostic.span):
            followed = diagnostic._replace(span=span, related=_followed(related, result))
            yield PlacedDiagnostic(followed, tuple(filter(None, lines)), not is_current, named)


def _marks(core: Core, suspect: Suspect) -> bool:
    return any(member.site.shares_a_line(suspect.span) for member in core.members)


def _followed(notes: Iterable[Note], result: Result) -> tuple[Note, ...]:
    return tuple(Note(span, note.message) for note in notes if (span := result.follow(note.span)))


def _on_data(path: str, result: Result) -> Iterator[Diagnostic]:
    """A conflict shows on the data that it reads, though no member is written there."""
    if not is_data_name(path):
        return
    first = {d.core: d for d in reversed(result.report.diagnostics) if d.code == "conflict"}
    for number, core in result.problems.items():
        if number in first and all(member.site.path != path for member in core.members):
            source = first[number]
            message = f"part in the conflict on {place(source.span, path)}"
            related = (Note(source.span, source.message), *source.related)
            for cells in _runs([cell for cell in core.data if cell.span.path == path], result):
                names = listed([f"`{cell.message}`" for cell in cells], 4)
                verb = "takes" if len(cells) == 1 else "take"
                span = Span(*cells[0].span[:3], *cells[-1].span[3:])
                yield Diagnostic(span, "conflict", f"{names} {verb} {message}", number, related)


def _runs(cells: list[Note], result: Result) -> list[list[Note]]:
    """Neighbours in a row share a diagnostic, or one conflict would fill the list of problems."""
    runs: list[list[Note]] = []
    for cell in sorted(cells):
        last = runs[-1][-1].span if runs else None
        if last and last.end_line == cell.span.line:
            line = result.sources[last.path].line(last.end_line)
            if line[last.end_column - 1 : cell.span.column - 1].strip() == ",":
                runs[-1].append(cell)
                continue
        runs.append([cell])
    return runs


def convert(shown: PlacedDiagnostic, documents: Documents) -> types.Diagnostic:
    diagnostic, client = shown.diagnostic, documents.client
    related = [
        types.DiagnosticRelatedInformation(documents.location(span), printable(message))
        for span, message in (diagnostic.related if client.takes_related else ())
    ]
    severity = _SEVERITIES[diagnostic.severity]
    needless = types.DiagnosticTag.Unnecessary
    return types.Diagnostic(
        range=documents.range(diagnostic.span),
        message="\n".join(map(printable, shown.lines)),
        severity=types.DiagnosticSeverity.Information if shown.is_out_of_date else severity,
        code=diagnostic.code,
        source="muc-lint",
        tags=[needless] if diagnostic.code in _NEEDLESS and needless in client.tags else None,
        related_information=related or None,
    )
