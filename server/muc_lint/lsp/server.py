"""The server's life, and the notifications that keep it in step with the editor."""

from __future__ import annotations

import asyncio
import os
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from muc_grammar.text.source import Span
from muc_lint.lsp import commands, requests  # noqa: F401 - they register their handlers
from muc_lint.lsp.checking import watching
from muc_lint.lsp.checking.checking import Checking
from muc_lint.lsp.connection import MucServer, server
from muc_lint.lsp.state.client import Client
from muc_lint.lsp.state.documents import Documents, is_editable, path_of
from muc_lint.lsp.state.workspace import Question, Workspace
from muc_lint.text.phrases import place
from muc_lint.workers.resources import is_running, private_streams


@server.feature(types.INITIALIZE)
def initialize(ls: MucServer, params: types.InitializeParams) -> None:
    encoding, options = ls.workspace.position_encoding, params.initialization_options
    ls.client = Client(params.capabilities, getattr(encoding, "value", encoding) or "utf-16")
    ls.client.configure(options)
    if not ls.client.takes_action_literals:  # then the protocol allows no options, only `true`
        ls.protocol.fm.feature_options.pop(types.TEXT_DOCUMENT_CODE_ACTION)
    ls.documents = Documents(ls.client)
    ls.project = Workspace(ls.documents)
    ls.checking = Checking(ls, ls.project)
    folders = [folder.uri for folder in params.workspace_folders or ()] or [ls.workspace.root_uri]
    ls.project.roots = [path_of(uri) for uri in folders if uri]
    remembered = options if isinstance(options, dict) else {}
    for model, files in (remembered.get("dataChoices") or {}).items():
        ls.project.choices[path_of(model)] = tuple(map(path_of, files))
    for model, question in (remembered.get("questions") or {}).items():
        ls.project.questions[path_of(model)] = Question.of(*question)
    # In a container, the client's number means nothing, and the end of its pipe has to do.
    if params.process_id and is_running(params.process_id):
        _leave_with(params.process_id)


def _leave_with(client: int) -> None:
    if not is_running(client):
        os._exit(1)
    asyncio.get_running_loop().call_later(1, _leave_with, client)


@server.feature(types.INITIALIZED)
async def initialized(ls: MucServer, params: types.InitializedParams) -> None:
    if ls.client.watches_files:
        with suppress(JsonRpcException):  # the server also looks at the disk itself
            await ls.client_register_capability_async(watching.registration())


@server.feature(types.SHUTDOWN)
def shutdown(ls: MucServer, params: None) -> None:
    ls.exit_status = 0
    ls.checking.close()


@server.feature(types.EXIT)
def leave(ls: MucServer, params: None) -> None:
    # pygls would wait for a thread that is blocked on standard input.
    os._exit(ls.exit_status)


@server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
def configure(ls: MucServer, params: types.DidChangeConfigurationParams) -> None:
    ls.client.configure(params.settings)
    ls.checking.replan()


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def changed_on_disk(ls: MucServer, params: types.DidChangeWatchedFilesParams) -> None:
    ls.checking.watcher.hear(path_of(change.uri) for change in params.changes)


@server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def changed_folders(ls: MucServer, params: types.DidChangeWorkspaceFoldersParams) -> None:
    removed = [path_of(folder.uri) for folder in params.event.removed]
    ls.project.roots = [root for root in ls.project.roots if root not in removed]
    ls.project.roots += [path_of(folder.uri) for folder in params.event.added]
    ls.checking.replan()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(ls: MucServer, params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    if is_editable(item.uri):
        ls.checking.opened(ls.documents.update_text(item.uri, item.version, item.text))


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def changed(ls: MucServer, params: types.DidChangeTextDocumentParams) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    for change in params.content_changes[-1:] if path_of(uri) in ls.documents else ():
        path = ls.documents.update_text(uri, version, change.text)
        ls.checking.changed(path)
        if fixed := ls.project.offered.taken(ls.documents[path].source):
            ls.checking.check(path)
            if path != ls.project.offered.origin:
                _show(ls, fixed)


def _show(ls: MucServer, fixed: Span) -> None:
    """A quick fix has edited a file that may be out of sight."""
    where = ls.documents.location(fixed)
    if ls.client.shows_documents:
        ls.window_show_document(types.ShowDocumentParams(where.uri, selection=where.range))
    else:
        ls.inform(f"the fix changed {place(fixed, ls.project.offered.origin)}")


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def saved(ls: MucServer, params: types.DidSaveTextDocumentParams) -> None:
    ls.checking.check(path_of(params.text_document.uri))


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(ls: MucServer, params: types.DidCloseTextDocumentParams) -> None:
    ls.checking.closed(path_of(params.text_document.uri))


def serve() -> int:
    server.start_io(*private_streams())
    return server.exit_status
