"""The connection to one client, which keeps to the protocol's order of messages."""

from __future__ import annotations

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from muc_lint.lsp.checking.checking import Checking
from muc_lint.lsp.state.client import Client
from muc_lint.lsp.state.documents import Documents, path_of
from muc_lint.lsp.state.models import TrackedModel
from muc_lint.lsp.state.workspace import Workspace
from muc_lint.version import __version__

Codes = types.ErrorCodes


class _Protocol(LanguageServerProtocol):
    """Every request gets an answer. pygls would leave some without, or fail in their handlers."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)  # type: ignore[no-untyped-call,unused-ignore]
        except JsonRpcException:
            if "id" in data and "method" in data:
                self._refuse(data["id"], Codes.InvalidParams, "the parameters are not valid")
            raise

    def handle_message(self, message: Any) -> None:
        method, is_started = getattr(message, "method", None), self._workspace is not None
        if method in (None, types.EXIT):
            refusal = None
        elif self._shutdown:
            refusal = Codes.InvalidRequest, "the server has been shut down"
        elif method == types.INITIALIZE:
            refusal = (Codes.InvalidRequest, "`initialize` came twice") if is_started else None
        else:
            refusal = None if is_started else (Codes.ServerNotInitialized, "`initialize` is first")
        if refusal is None:
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._refuse(message.id, *refusal)

    def _refuse(self, request: int | str, code: int, message: str) -> None:
        self._send_response(request, error=types.ResponseError(code, message))


class MucServer(LanguageServer):
    """Its attributes are there once `initialize` has been handled."""

    client: Client
    documents: Documents
    project: Workspace
    checking: Checking
    exit_status = 1

    def models(self, uri: str) -> list[TrackedModel]:
        return self.project.reading(path_of(uri))

    def inform(self, message: str) -> None:
        self.window_show_message(types.ShowMessageParams(types.MessageType.Info, message))


# Full sync, since pygls would split lines at form feeds and so corrupt incremental changes.
server = MucServer(
    "muc-lint",
    __version__,
    text_document_sync_kind=types.TextDocumentSyncKind.Full,
    protocol_cls=_Protocol,
)
