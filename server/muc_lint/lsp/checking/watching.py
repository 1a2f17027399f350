"""Notices files that change on disk: through the client's watchers, and by looking.

Some clients watch nothing, and the others only the workspace, which an include may lie outside.
"""

from __future__ import annotations

import asyncio
import os
from collections.abc import Callable, Iterable, Mapping

from lsprotocol import types

from muc_lint.lsp.state.workspace import Workspace
from muc_lint.project.config import CONFIG_NAMES
from muc_lint.project.file_kinds import stamp

# How often files are looked at: soon enough after a change, and cheap while idle.
_WATCH_POLL_SECONDS = 1.0
# A checkout changes many files at once.
_WATCH_GATHER_SECONDS = 0.05
_SUFFIXES = ("csp", "mzn", "dzn", "json", "mzp")
_NAMES = (*CONFIG_NAMES, ".gitignore")


def registration() -> types.RegistrationParams:
    patterns = [*(f"**/*.{suffix}" for suffix in _SUFFIXES), *(f"**/{name}" for name in _NAMES)]
    watchers = types.DidChangeWatchedFilesRegistrationOptions(
        [types.FileSystemWatcher(pattern) for pattern in patterns]
    )
    method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
    return types.RegistrationParams([types.Registration("muc-lint/files", method, watchers)])


class Watcher:
    def __init__(self, workspace: Workspace, react: Callable[[set[str]], None]) -> None:
        self._workspace, self._react = workspace, react
        self._loop = asyncio.get_running_loop()
        self._states: dict[str, object] = {}
        self._changed: set[str] = set()
        self._missed: Mapping[str, object] = {}
        self._pause = _WATCH_GATHER_SECONDS
        self._timer = self._loop.call_later(_WATCH_POLL_SECONDS, self._look)

    def hear(self, paths: Iterable[str]) -> None:
        """The client's news. What it is about need not be among the files that are looked at."""
        if not self._changed:
            self._timer.cancel()
            self._timer = self._loop.call_later(self._pause, self._look)
        self._changed.update(paths)

    def missed(self, paths: Iterable[str]) -> None:
        """They changed during a check, maybe before they were watched. Each state counts once."""
        states = {path: stamp(path) for path in paths}
        if states and states != self._missed:
            self._missed = states
            self.hear(states)

    def start_on_new_files(self) -> None:
        self._states |= {p: _state(p) for p in self._watched() if p not in self._states}

    def close(self) -> None:
        self._timer.cancel()

    def _look(self) -> None:
        self._timer = self._loop.call_later(_WATCH_POLL_SECONDS, self._look)
        old, self._states = self._states, {path: _state(path) for path in self._watched()}
        changed = {path for path, state in self._states.items() if old.get(path, state) != state}
        changed, self._changed = changed | self._changed, set()
        if changed:
            started = self._loop.time()
            self._react(changed)
            # A build may write files without end, so the server rests after dealing with some.
            self._pause = max(_WATCH_GATHER_SECONDS, 4 * (self._loop.time() - started))

    def _watched(self) -> set[str]:
        """A folder's path ends with a separator."""
        workspace = self._workspace
        files = {path for path, document in workspace.documents.items() if document.has_file}
        files.update(*(model.files | model.other_data for model in workspace.models.values()))
        folders = set(map(os.path.dirname, files))
        above = {parent for folder in folders for parent in _upwards(folder)}
        files.update(os.path.join(folder, name) for folder in above for name in CONFIG_NAMES)
        for folder in folders:
            files.add(os.path.join(folder, ""))
            # In a large folder, only the coming and going of files is noticed.
            if len(names := _listing(folder)) <= 200:
                files.update(os.path.join(folder, name) for name in names)
        return files


def _upwards(folder: str) -> list[str]:
    parent = os.path.dirname(folder)
    return [folder] if parent == folder else [folder, *_upwards(parent)]


def _listing(folder: str) -> list[str]:
    try:
        names = os.listdir(folder)
    except (OSError, ValueError):
        return []
    return sorted(name for name in names if name.rpartition(".")[2].lower() in _SUFFIXES)


def _state(path: str) -> object:
    return _listing(path) if path.endswith(os.sep) else stamp(path)
