"""A cancellable progress bar in the editor, for work that takes more than a moment."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Callable
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from muc_lint.lsp.state.client import Client
from muc_lint.workers.protocol import Reply, Request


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
