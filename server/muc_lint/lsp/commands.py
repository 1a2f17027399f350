"""The handlers of the server's commands. `rank` says which of the models that read a document."""

from __future__ import annotations

from typing import Any

from lsprotocol import types

from muc_grammar.text.source import Span
from muc_lint.lsp.connection import MucServer, server
from muc_lint.lsp.features import actions, directives, edits, panel, status
from muc_lint.lsp.features import command_names as names
from muc_lint.lsp.state.documents import path_of
from muc_lint.lsp.state.models import TrackedModel
from muc_lint.lsp.state.workspace import Question
from muc_lint.project.config_keys import KEYS
from muc_lint.text.phrases import place, shortened
from muc_lint.text.printable import printable


def _solvable(ls: MucServer, uri: str) -> list[TrackedModel]:
    return [model for model in ls.models(uri) if not model.is_orphan]


@server.command(names.CHECK)
async def check_now(ls: MucServer, uri: str, rank: int) -> None:
    ls.checking.check(path_of(uri), search=True)
    if ls.client.is_rich:
        await ls.checking.verdicts(ls.models(uri))
    elif not _solvable(ls, uri):
        ls.inform("nothing was checked: no model reads this file, or the configuration excludes it")


@server.command(names.SHOW_SOLUTION)
async def show_solution(ls: MucServer, uri: str, rank: int) -> str | None:
    models = _solvable(ls, uri)[rank:]
    text = await ls.checking.solution(models[0]) if models else None
    if not ls.client.is_rich:
        # A solution can take megabytes, and a pop-up cannot.
        ls.inform("no solution is known" if text is None else shortened(text, 4000))
    return text


@server.command(names.SHOW_CONFLICT)
def show_conflict(ls: MucServer, uri: str, rank: int) -> dict[str, str] | None:
    models = _solvable(ls, uri)
    models = models[rank:] or models
    shown = [model for model in models if model.conflict] or models
    return panel.page(shown[0], ls.documents) if shown else None


@server.command(names.USE_DATA)
def use_data(ls: MucServer, uri: str, files: list[str]) -> None:
    ls.project.choices[path_of(uri)] = tuple(map(path_of, files))
    ls.checking.replan()


@server.command(names.BLAME)
def blame(ls: MucServer, uri: str, part: str) -> None:
    for model in _solvable(ls, uri):
        ls.project.preferences[model.instance.path] = {"blame": KEYS["blame"](part)}
    ls.checking.replan()


@server.command(names.GIVE_WAY)
def give_way(ls: MucServer, uri: str, place_uri: str, line: int) -> None:
    """The nearest plan is to break the diagnosis on this line, until that file is edited."""
    for model in _solvable(ls, uri):
        chosen = ls.project.preferences.setdefault(model.instance.path, {})
        chosen["give_way"] = path_of(place_uri), line
    ls.checking.replan()


@server.command(names.WHY_NOT)
async def why_not(ls: MucServer, uri: str, solution: str, assumptions: list[str]) -> dict[str, str]:
    """The question stands, through edits, until one without a solution or assumptions ends it."""
    paths = {model.instance.path for model in _solvable(ls, uri)}
    question = Question.of(solution, assumptions)
    earlier = dict(ls.project.questions)
    others = {path: asked for path, asked in earlier.items() if path not in paths}
    _ask(ls, others | dict.fromkeys(paths if any(question) else (), question))
    await ls.checking.verdicts(ls.models(uri))
    models = _solvable(ls, uri)
    state, text = status.verdict(models, lambda _: False)
    if not models:
        text = "no model reads this file"
    elif fault := next(filter(None, map(_fault_of_question, models)), None):
        state, text = "error", fault
        _ask(ls, earlier)
    elif state == "sat" and any(question):
        text = f"nothing rules it out: the model is {text}"
    if not ls.client.is_rich:
        ls.inform(text)
    return {"state": state, "text": text}


def _ask(ls: MucServer, questions: dict[str, Question]) -> None:
    ls.project.questions = questions
    ls.checking.replan()


def _fault_of_question(model: TrackedModel) -> str | None:
    """An assumption has no document to show an error in."""
    instance, result = model.instance, model.result
    for found in result.report.diagnostics if result and result.report.status == "error" else ():
        is_supplied = found.span.path in instance.supplied_paths
        if found.severity == "error" and (is_supplied or found.code == "unreadable-file"):
            is_in_file = found.span.path == instance.solution
            where = place(found.span, instance.path) if is_in_file else "the question"
            return printable(f"{where}: {found.message}")
    return None


@server.command(names.FIX_CHANGES)
def fix_changes(ls: MucServer, uri: str, token: str) -> dict[str, Any] | None:
    mend = actions.verified(path_of(uri), token, ls.project)
    return edits.changes(mend, ls.documents) if mend else None


@server.command(names.DIRECTIVE_CHANGES)
def directive_changes(ls: MucServer, uri: str) -> dict[str, Any] | None:
    model = ls.project.choosing_data(path_of(uri))
    if model is None or not model.instance.data:
        return None
    mend = directives.naming(model, [model.instance.data], ls.documents)
    return edits.changes(mend, ls.documents)


@server.command(names.EDIT)
async def edit(ls: MucServer, uri: str, line: int, end_line: int, name: str) -> None:
    """A quick fix, for a client that takes those only as commands."""
    for offer in actions.offers(Span(path_of(uri), line, 1, end_line, 1), ls.project):
        if actions.offer_name(offer, ls.documents) == name:
            change = edits.workspace_edit(offer.mend.edits, ls.documents)
            await ls.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(change))
            return
    ls.inform("the text has changed since this fix was offered, so nothing was edited")
