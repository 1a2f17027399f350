"""Tells the client what is known: diagnostics, statuses, complaints and progress."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Callable, Iterable
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from muc_grammar.program.instance import Instance
from muc_lint.lsp.features import diagnostics, status
from muc_lint.lsp.state.client import Client
from muc_lint.lsp.state.documents import Document
from muc_lint.lsp.state.workspace import Workspace
from muc_lint.text.printable import printable
from muc_lint.workers.protocol import Reply, Request


class Publisher:
    def __init__(self, server: LanguageServer, workspace: Workspace) -> None:
        self._server, self._workspace = server, workspace
        self._documents = workspace.documents
        self._shown: dict[str, types.PublishDiagnosticsParams] = {}
        self._last_complaint = ""

    @property
    def paths(self) -> set[str]:
        """The files that have diagnostics now."""
        return set(self._shown)

    def complain(self, message: str) -> None:
        if message != self._last_complaint:
            self._last_complaint = message
            text = printable(f"muc-lint: {message}")
            self._server.window_show_message(types.ShowMessageParams(types.MessageType.Error, text))

    def diagnostics(self, paths: Iterable[str], only_news: bool = False) -> None:
        for path in sorted(paths):
            found = diagnostics.for_file(path, self._workspace)
            document, shown = self._documents.get(path), self._shown.pop(path, None)
            # A client knows a file by the URI that it opened it with, also once it is closed.
            uri = shown.uri if shown and not document else self._documents.uri(path)
            params = types.PublishDiagnosticsParams(uri, found, document and document.version)
            if found:
                self._shown[path] = params
            is_news = params != shown and bool(found or shown)
            if is_news or (document and not only_news):
                self._server.text_document_publish_diagnostics(params)

    def closed(self, document: Document) -> None:
        """What still holds for the file on disk stays."""
        path = document.source.path
        self._shown[path] = types.PublishDiagnosticsParams(document.uri, [], document.version)
        self.diagnostics([path])

    def statuses(self, is_busy: Callable[[Instance], bool]) -> None:
        client = self._documents.client
        for path in sorted(self._documents) if client.is_rich else ():
            notice = status.of(path, self._workspace, is_busy)
            self._server.protocol.notify("muc-lint/status", notice)
        if client.refreshes_lenses:
            self._server.workspace_code_lens_refresh(None)


class ProgressBars:
    def __init__(
        self, server: LanguageServer, client: Client, cancel: Callable[[int], None]
    ) -> None:
        self._server, self._client, self._cancel = server, client, cancel
        self._bars: dict[int, _Bar] = {}

    def hear(self, request: Request, reply: Reply) -> None:
        number = reply.number
        if reply.kind == "progress" and self._client.shows_progress:
            if number not in self._bars:
                self._bars[number] = _Bar(self._server, request, lambda: self._cancel(number))
            self._bars[number].update(reply.content)
        elif reply.kind == "done" and number in self._bars:
            self._bars.pop(number).end()


class _Bar:
    def __init__(
        self, server: LanguageServer, request: Request, cancel: Callable[[], None]
    ) -> None:
        self._progress = server.work_done_progress
        self._token = f"muc-lint/{request.number}"
        self._title = f"muc-lint: {os.path.basename(request.instance.path)}"
        self._cancel = cancel
        self._activity = ""
        self._is_shown = self._is_over = False
        self._task = asyncio.ensure_future(self._show())  # the loop holds a task only weakly

    async def _show(self) -> None:
        # For a quicker check, the bar would only flicker.
        await asyncio.sleep(0.3)
        if self._is_over:
            return
        with suppress(JsonRpcException):
            await self._progress.create_async(self._token)
            self._progress.tokens[self._token].add_done_callback(lambda _: self._cancel())
            begin = types.WorkDoneProgressBegin(
                self._title, cancellable=True, message=self._activity
            )
            self._progress.begin(self._token, begin)
            self._is_shown = True
            if self._is_over:
                self.end()

    def update(self, activity: str) -> None:
        if self._is_shown and activity != self._activity:
            self._progress.report(self._token, types.WorkDoneProgressReport(message=activity))
        self._activity = activity

    def end(self) -> None:
        self._is_over = True
        if self._is_shown:
            self._progress.end(self._token, types.WorkDoneProgressEnd())
            self._progress.tokens.pop(self._token, None)
