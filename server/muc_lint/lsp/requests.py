"""The handlers of the protocol's requests. Each converts, and calls a feature."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lsprotocol import types

from muc_grammar.program.instance import is_assumption
from muc_grammar.symbols import Symbols
from muc_grammar.text.source import Source, Span
from muc_lint.lsp.connection import MucServer, server
from muc_lint.lsp.features import actions, directives, verdicts
from muc_lint.lsp.features.completion import completions, fields
from muc_lint.lsp.features.edits import workspace_edit
from muc_lint.lsp.features.hover import hover
from muc_lint.lsp.features.names import signature_help
from muc_lint.lsp.features.navigation import NameAt
from muc_lint.lsp.features.outline import outline
from muc_lint.lsp.state.documents import path_of

_ACTION_OPTIONS = types.CodeActionOptions([types.CodeActionKind.QuickFix])


class _Cursor(NamedTuple):
    source: Source
    offset: int


def _cursor(ls: MucServer, uri: str, position: types.Position) -> _Cursor:
    path = path_of(uri)
    source = ls.documents[path].source if path in ls.documents else Source(path, "")
    return _Cursor(source, ls.documents.offset(source, position))


def _name_at(ls: MucServer, uri: str, position: types.Position) -> NameAt:
    source, offset = _cursor(ls, uri, position)
    return NameAt(source.path, offset, ls.models(uri) if source.text else [])


def _symbols(ls: MucServer, uri: str) -> Symbols | None:
    """A JSON file's outline and completion are left to the editor."""
    models = [] if uri.lower().endswith(".json") else ls.models(uri)
    return next((model.symbols() for model in models), None)


@server.feature(types.TEXT_DOCUMENT_HOVER)
async def hovered(ls: MucServer, params: types.HoverParams) -> types.Hover | None:
    uri = params.text_document.uri
    models = ls.models(uri)
    await ls.checking.advice(
        models, 0.3, lambda: all(m.conflict.report.cores[0].reason for m in models if m.conflict)
    )
    source, offset = _cursor(ls, uri, params.position)
    return hover(source.span(offset, offset), offset, ls.models(uri), ls.client)


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(ls: MucServer, params: types.DefinitionParams) -> list[types.Location]:
    name = _name_at(ls, params.text_document.uri, params.position)
    return list(map(ls.documents.location, name.definitions()))


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
def references(ls: MucServer, params: types.ReferenceParams) -> list[types.Location]:
    name = _name_at(ls, params.text_document.uri, params.position)
    left_out = [] if params.context.include_declaration else name.definitions()
    uses = [span for span in name.uses(ls.project) if not is_assumption(span.path)]
    return [ls.documents.location(span) for span in uses if span not in left_out]


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(ls: MucServer, params: types.PrepareRenameParams) -> types.Range | None:
    span = _name_at(ls, params.text_document.uri, params.position).own_span()
    return ls.documents.range(span) if span else None


@server.feature(types.TEXT_DOCUMENT_RENAME)
def rename(ls: MucServer, params: types.RenameParams) -> types.WorkspaceEdit:
    name = _name_at(ls, params.text_document.uri, params.position)
    edits = [e for e in name.renamed(ls.project, params.new_name) if not is_assumption(e.span.path)]
    ls.project.expect_renaming(edits)
    return workspace_edit(edits, ls.documents)


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(list(".=/,[")))
def completion(ls: MucServer, params: types.CompletionParams) -> list[types.CompletionItem]:
    source, offset = _cursor(ls, params.text_document.uri, params.position)
    if (items := directives.completions(source, offset, ls.documents)) is not None:
        return items
    # Outside a directive, only the dot starts a completion, and only that of a field.
    trigger = params.context and params.context.trigger_character
    symbols = _symbols(ls, params.text_document.uri) if trigger in (None, ".") else None
    if symbols is None:
        return []
    if (items := fields(symbols, source, offset)) is not None or trigger:
        return items or []
    return completions(symbols, source.path, offset, ls.client)


@server.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions(["(", ","], [")"]))
def signature(ls: MucServer, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    source, offset = _cursor(ls, params.text_document.uri, params.position)
    symbols = _symbols(ls, params.text_document.uri)
    return signature_help(source, offset, symbols, ls.documents) if symbols else None


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def document_symbols(
    ls: MucServer, params: types.DocumentSymbolParams
) -> Sequence[types.DocumentSymbol | types.SymbolInformation] | None:
    symbols = _symbols(ls, params.text_document.uri)
    return outline(symbols, path_of(params.text_document.uri), ls.documents) if symbols else None


@server.feature(types.TEXT_DOCUMENT_CODE_ACTION, _ACTION_OPTIONS)
async def code_actions(
    ls: MucServer, params: types.CodeActionParams
) -> Sequence[types.CodeAction | types.Command]:
    uri, (start, end) = params.text_document.uri, (params.range.start, params.range.end)
    lines, models = Span(path_of(uri), start.line + 1, 1, end.line + 1, 1), ls.models(uri)
    if (only := params.context.only) and types.CodeActionKind.QuickFix not in only:
        return []  # such as the actions on save, which must not wait for a fix

    def has_fix() -> bool:
        return any(model.result and model.result.fixes for model in models)

    await ls.checking.advice(models, 10, has_fix)
    is_menu = params.context.trigger_kind == types.CodeActionTriggerKind.Invoked
    # A menu that the user has opened waits a little for more fixes, the light bulb hardly at all.
    await ls.checking.advice(models, 2 if is_menu else 0.1)
    return actions.quick_fixes(uri, lines, ls.project)


@server.feature(types.TEXT_DOCUMENT_CODE_LENS)
def code_lenses(ls: MucServer, params: types.CodeLensParams) -> list[types.CodeLens]:
    uri = params.text_document.uri
    return verdicts.code_lenses(uri, path_of(uri), ls.project)
