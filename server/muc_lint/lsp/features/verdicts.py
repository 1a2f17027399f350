"""The verdict on a model in words, and as code lenses above its first line."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from lsprotocol import types

from muc_lint.lsp.features import command_names as commands
from muc_lint.lsp.state.models import Result, TrackedModel
from muc_lint.lsp.state.workspace import Workspace
from muc_lint.project.discovery import relative
from muc_lint.project.file_kinds import is_data_name
from muc_lint.text.phrases import counted, listed, shortened
from muc_lint.text.printable import printable


def question(model: TrackedModel) -> str:
    """What is supplied besides the model and its data."""
    instance = model.instance
    parts = [f"assuming {shortened(text, 40)}" for text in instance.assumptions]
    if instance.solution:
        parts.insert(0, f"with the values in {os.path.basename(instance.solution)}")
    return printable(" and ".join(parts))


def words(model: TrackedModel, result: Result) -> str:
    report = result.report
    if report.status == "error" and report.has("internal-error"):
        return "not checked: muc-lint failed"
    if report.has("missing-data"):
        needs_choice = len(model.check.candidates) > 1 and not model.instance.data
        return f"not checked: {'several data files fit' if needs_choice else 'data is missing'}"
    text = {"sat": "satisfiable", "unsat": "unsatisfiable", "unknown": "undecided"}.get(
        report.status, "has errors"
    )
    text = f"{text} {question(model)}".rstrip()
    if report.status == "unsat":
        text += f": {counted(len(result.problems), 'conflict')}"
    if unsaved := result.unsaved:
        text += f" (with unsaved {listed(list(map(os.path.basename, unsaved)), 3)})"
    return text


def data_label(model: TrackedModel, files: Sequence[str]) -> str:
    return ", ".join(relative(path, model.instance.path) for path in files)


def code_lenses(uri: str, path: str, workspace: Workspace) -> list[types.CodeLens]:
    top = types.Range(types.Position(0, 0), types.Position(0, 0))
    found = (*_verdicts(uri, path, workspace), *_choices(uri, path, workspace))
    return [types.CodeLens(top, command) for command in found]


def _verdicts(uri: str, path: str, workspace: Workspace) -> Iterator[types.Command]:
    models = workspace.reading(path)
    for rank, model in enumerate(models):
        title, command = "not checked since the last edit: check now", commands.CHECK
        if model.is_orphan:
            title = "not checked: no model is known to use this data"
        elif result := model.result:
            title = words(model, result)
            if result.report.status == "sat":
                title, command = f"{title}: show a solution", commands.SHOW_SOLUTION
            elif result.report.cores and workspace.documents.client.is_rich:
                title, command = f"{title}, show why", commands.SHOW_CONFLICT
        elif model.last_result is None:
            title = "not checked yet: check now"
        if len(models) > 1:
            names = sorted(filter(is_data_name, model.check.files)) or [model.instance.path]
            title = f"{', '.join(map(os.path.basename, names))}: {title}"
        yield types.Command(f"muc-lint: {title}", command, arguments=[uri, rank])


def _choices(uri: str, path: str, workspace: Workspace) -> Iterator[types.Command]:
    """The data that was taken without being named, and the question that is being asked."""
    is_rich = workspace.documents.client.applies_fixes
    if model := workspace.choosing_data(path):
        label, count = data_label(model, model.instance.data), len(model.check.candidates)
        if count == 1:
            title = f"data: {label}, the one file near the model that fits"
        else:
            title = f"data: {label}" if label else f"choose among {count} data files"
        if is_rich:
            yield types.Command(title, commands.PICK_DATA)
        elif label:
            yield types.Command(title, commands.CHECK, arguments=[uri, 0])
    if any(model.instance.path in workspace.questions for model in workspace.reading(path)):
        yield types.Command("stop asking why not", commands.WHY_NOT, arguments=[uri, "", []])
