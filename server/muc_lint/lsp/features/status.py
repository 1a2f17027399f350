"""What our extension shows for a document, in its status bar and over the text."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from muc_grammar.program.instance import Instance
from muc_grammar.text.source import Span
from muc_lint.lsp.features import verdicts
from muc_lint.lsp.state.models import Result, TrackedModel
from muc_lint.lsp.state.workspace import Workspace
from muc_lint.text.phrases import shortened
from muc_lint.text.printable import printable

_WORST_FIRST = ("error", "unsat", "unknown", "sat")


def of(path: str, workspace: Workspace, is_busy: Callable[[Instance], bool]) -> dict[str, Any]:
    """As `Status` in the extension's protocol.ts."""
    documents = workspace.documents
    models = [model for model in workspace.reading(path) if not model.is_orphan]
    conflicts = [model.conflict for model in models if model.conflict]
    state, text = verdict(models, is_busy)
    asked = [model for model in models if model.instance.path in workspace.questions]
    return {
        "uri": documents[path].uri,
        "state": state,
        "text": text,
        "model": documents.uri(models[0].instance.path if models else path),
        "conflicts": [
            [documents.location(span) for span in map(result.follow, core.sites) if span]
            for result in conflicts
            for core in result.problems.values()
        ],
        "marks": [
            {"kind": kind, "range": documents.range(followed), "text": label}
            for result in conflicts
            for kind, span, label in dict.fromkeys(_marks(result))
            if span.path == path and (followed := result.follow(span))
        ],
        "data": _data_choice(path, workspace),
        "question": verdicts.question(asked[0]) if asked else None,
        "questions": {
            documents.uri(model): [documents.uri(solution) if solution else "", assumptions]
            for model, (solution, assumptions) in workspace.questions.items()
        },
        "subjects": [model.name for model in models],
    }


def verdict(models: list[TrackedModel], is_busy: Callable[[Instance], bool]) -> tuple[str, str]:
    results = [(model, result) for model in models if (result := model.result)]
    if not models:
        return "none", ""
    if any(is_busy(model.instance) for model in models):
        return "checking", "checking"
    if len(results) < len(models):
        is_mending = any(model.conflict for model in models)
        return "stale", "not checked: the conflict is out of date" if is_mending else "not checked"
    model, worst = min(results, key=lambda pair: _WORST_FIRST.index(pair[1].report.status))
    return worst.report.status, verdicts.words(model, worst)


def _marks(result: Result) -> Iterator[tuple[str, Span, str]]:
    """A conflict that is expected or ignored has no diagnostics, and gets no marks."""
    numbers = {diagnostic.core for diagnostic in result.report.diagnostics}
    shown = [core for number, core in result.problems.items() if number in numbers]
    kind = "part" if result.is_current else "outOfDate"
    for core in shown:
        for note in (*core.parts, *core.data):
            yield kind, note.span, ""
    for span, reason, *_ in result.report.suspects[:1] if shown and result.is_current else ():
        first_line = span._replace(end_line=span.line, end_column=span.column)
        yield "suspect", first_line, shortened(printable(f"suspect: {reason}"))


def _data_choice(path: str, workspace: Workspace) -> dict[str, Any] | None:
    if (model := workspace.choosing_data(path)) is None:
        return None
    uri, candidates = workspace.documents.uri, [(file,) for file in model.check.candidates]
    return {
        "model": uri(model.instance.path),
        "candidates": [
            {"label": verdicts.data_label(model, files), "files": list(map(uri, files))}
            for files in candidates
        ],
        "chosen": next(
            (rank for rank, files in enumerate(candidates) if files == model.instance.data), None
        ),
    }
