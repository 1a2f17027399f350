"""The present text of every file, open or not, and positions in the client's encoding."""

from __future__ import annotations

import asyncio
import os
import time
from collections.abc import Container
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote

from lsprotocol import types
from pygls.uris import from_fs_path, to_fs_path

from muc_grammar.text.source import Source, Span, UnreadableError, read_source
from muc_lint.lsp.state.client import Client
from muc_lint.lsp.state.positions import difference
from muc_lint.project.file_kinds import stamp

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
# Any other document is a view, as of a git revision, whose includes and data are unknown.
_EDITABLE_SCHEMES = ("file", "untitled", "inmemory")


class Disk:
    """No client reports every change, so files are looked at, once in a turn of the event loop."""

    def __init__(self) -> None:
        self._settled: dict[str, tuple[object, Source]] = {}
        self._this_turn: dict[str, Source | None] = {}

    def source(self, path: str) -> Source | None:
        if path not in self._this_turn:
            if not self._this_turn:
                asyncio.get_running_loop().call_soon(self._this_turn.clear)
            self._this_turn[path] = self._read(path)
        return self._this_turn[path]

    def _read(self, path: str) -> Source | None:
        if (now := stamp(path)) is None:
            return None
        then, source = self._settled.get(path, (None, None))
        if now == then:
            return source
        with suppress(UnreadableError):
            source = read_source(path)
            # Some file systems keep times to 2 s, so a newer file may change and keep its stamp.
            if all(abs(time.time() - moment) > 2 for moment in now[:2]):
                self._settled[path] = now, source
            return source
        return None

    def keep_only(self, paths: Container[str]) -> None:
        self._settled = {path: known for path, known in self._settled.items() if path in paths}


class Document(NamedTuple):
    """`last_edit` covers the lines that the latest change touched."""

    uri: str
    version: int
    source: Source
    last_edit: Span | None = None

    @property
    def has_file(self) -> bool:
        return self.uri.startswith("file:")


def is_editable(uri: str) -> bool:
    return uri.partition(":")[0] in _EDITABLE_SCHEMES


def path_of(uri: str) -> str:
    """A document without a file gets a path that no file has."""
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return os.path.abspath(path or f"{os.sep}{quote(uri, safe='')}")


class Documents(dict[str, Document]):
    """The open ones, by path."""

    def __init__(self, client: Client) -> None:
        super().__init__()
        self.client = client
        self.disk = Disk()

    def update_text(self, uri: str, version: int, text: str) -> str:
        path = path_of(uri)
        source, last_edit = Source(path, text), None
        if (old := self.get(path)) and old.source.text == text:
            last_edit = old.last_edit
        elif old:
            start, _, end = difference(old.source.text, text)
            last_edit = source.span(start, end)
        self[path] = Document(uri, version, source, last_edit)
        return path

    @property
    def overlays(self) -> dict[str, str]:
        return {path: document.source.text for path, document in self.items()}

    def source(self, path: str) -> Source | None:
        return self[path].source if path in self else self.disk.source(path)

    def text(self, path: str) -> str | None:
        source = self.source(path)
        return source.text if source else None

    def read(self, path: str) -> Source:
        """Raises UnreadableError, with the cause."""
        return self.source(path) or read_source(path)

    def is_unsaved(self, path: str) -> bool:
        """An editor evens out line ends, and may guess another encoding: neither is an edit."""
        if path not in self or not self[path].has_file:
            return False
        saved, text = self.disk.source(path), self[path].source.text
        return saved is None or (saved.text != text and _gist(saved.text) != _gist(text))

    def uri(self, path: str) -> str:
        return self[path].uri if path in self else from_fs_path(path) or path

    def units(self, text: str) -> int:
        codec, size = _CODECS[self.client.encoding]
        return len(text) if text.isascii() else len(text.encode(codec, "surrogatepass")) // size

    def range(self, span: Span, source: Source | None = None) -> types.Range:
        """The span is one of the present text, unless a source is given."""
        source = source or self.source(span.path)

        def position(line: int, column: int) -> types.Position:
            is_there = source is not None and line <= len(source.line_starts)
            before = source.line(line)[: column - 1] if source and is_there else ""
            return types.Position(line - 1, self.units(before))

        return types.Range(
            position(span.line, span.column), position(span.end_line, span.end_column)
        )

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri(span.path), self.range(span))

    def offset(self, source: Source, position: types.Position) -> int:
        if position.line >= len(source.line_starts):
            return len(source.text)
        codec, size = _CODECS[self.client.encoding]
        encoded = source.line(position.line + 1).encode(codec, "replace")
        column = len(encoded[: position.character * size].decode(codec, "ignore")) + 1
        return source.offset(position.line + 1, column)


def _gist(text: str) -> list[bytes]:
    return text.encode("ascii", "ignore").splitlines()
