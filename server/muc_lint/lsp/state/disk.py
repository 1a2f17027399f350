"""Files as they are on disk now. No client can be relied on to report every change."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Container
from contextlib import suppress

from muc_grammar.text.source import Source, UnreadableError, read_source
from muc_lint.project.file_kinds import stamp


class Disk:
    """It looks at a file once in a turn of the event loop, and reads it only if it has changed."""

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
