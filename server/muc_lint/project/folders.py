"""The models and data in folders, less what is hidden, ignored by git or excluded."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from muc_grammar.text.source import UnreadableError, read_bytes, read_source
from muc_lint.project import git
from muc_lint.project.config import Configs
from muc_lint.project.file_kinds import is_data_name, is_model_name, is_under, is_xcsp3_name

_NEVER_SEARCHED = ("node_modules", "__pycache__", "site-packages")


class NearbyData(NamedTuple):
    """`rings` are lists of files, the nearest first. The search may have `stopped_at` a path."""

    rings: list[list[str]]
    stopped_at: str = ""


class Folders:
    """Looks at each folder once."""

    def __init__(self, configs: Configs) -> None:
        self._configs = configs
        self._entries, self._ignores = cache(_entries), cache(self._ignores_in)
        self.data_near = cache(self._data_near)

    def files_in(self, folder: str) -> list[str]:
        """Those that are neither hidden nor excluded, in order."""
        paths = (os.path.normpath(entry.path) for entry in self._entries(folder) if entry.is_file())
        config = self._configs.for_folder(os.path.abspath(folder))
        return [path for path in paths if not config.excludes(path)]

    def models_in(self, folder: str, with_xcsp3: bool = True) -> Iterator[str]:
        """In a stable order."""
        stack = [folder]
        while stack:
            current = stack.pop()
            for path in self.files_in(current):
                is_wanted = is_model_name(path) or (with_xcsp3 and is_xcsp3_name(path))
                is_wanted = is_wanted and not self._is_ignored(path, False, folder)
                if is_wanted and (is_model_name(path) or is_xcsp3(path)):
                    yield path
            stack += reversed(self._folders_in(current, folder))

    def _data_near(self, folder: str) -> NearbyData:
        """In the folder, under it and beside it, and then further up as far as the project goes.

        A folder with a model of its own keeps its data to itself, except from the folders under it.
        """
        absolute = os.path.abspath(folder)
        config = self._configs.for_folder(absolute)
        top = git.top_of(absolute) or config.folder or os.getcwd()
        rings, queue, room = [list[str]()], [folder or os.curdir], 100 << 20
        above, seen = folder, {absolute}
        for level in range(4):
            for current in queue:
                seen.add(os.path.abspath(current))
                if current != queue[0] and self._has_model(current):
                    continue
                for path in filter(is_data_name, self.files_in(current)):
                    if (level or current != queue[0]) and self._is_ignored(path, False, top):
                        continue
                    # Each file is read. At 50 kB or more for each, 2,000 are the most.
                    if (room := room - max(_size(path), 50 << 10)) < 0:
                        return NearbyData(rings, path)
                    rings[-1].append(path)
                queue += [
                    f for f in self._folders_in(current, top) if os.path.abspath(f) not in seen
                ]
                if len(seen) > 1000:
                    return NearbyData(rings, current)
            is_inside = is_under(above, top) and os.path.abspath(above) != top
            above = os.path.normpath(os.path.join(above, os.pardir))
            if is_inside:
                queue = [above]
                rings += [[]] if level or self._has_model(above) else []
            elif level == 0 and not (git.top_of(absolute) or config.folder):
                # Nothing says where the project ends, so only a telling name counts.
                names = r"(?i)(data|dzn|input|instance)s?"
                queue = [e.path for e in self._entries(above) if re.fullmatch(names, e.name)]
                queue = [f for f in queue if not self._has_model(f)]
            else:
                break
        return NearbyData(rings)

    def _has_model(self, folder: str) -> bool:
        return any(is_model_name(entry.name) for entry in self._entries(folder))

    def _folders_in(self, folder: str, top: str) -> list[str]:
        config = self._configs.for_folder(os.path.abspath(folder))
        return [
            path
            for entry in self._entries(folder)
            if entry.is_dir(follow_symlinks=False) and entry.name not in _NEVER_SEARCHED
            if not config.excludes(path := os.path.normpath(entry.path))
            if not self._is_ignored(path, True, top)
        ]

    def _is_ignored(self, path: str, is_folder: bool, top: str) -> bool:
        path = os.path.abspath(path)
        return self._ignores(os.path.dirname(path), os.path.abspath(top)).cover(path, is_folder)

    def _ignores_in(self, folder: str, top: str) -> _AskedOfGit | _ReadFromFiles:
        is_inside = is_under(folder, top) and folder != top
        if is_inside and not os.path.exists(os.path.join(folder, ".git")):
            return self._ignores(os.path.dirname(folder), top).inside(folder)
        return _ignores_from(folder).inside(folder)


def _size(path: str) -> int:
    with suppress(OSError):
        return os.path.getsize(path)
    return 0


def _entries(folder: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder or os.curdir) as entries:
            return sorted((e for e in entries if e.name[0] != "."), key=lambda entry: entry.name)
    except OSError:
        return []


class _AskedOfGit:
    """Only git knows what is tracked, and what its other files of patterns say."""

    def __init__(self, folder: str, listing: bytes) -> None:
        names = map(os.fsdecode, listing.split(b"\0")[:-1])
        self._paths = {os.path.normpath(os.path.join(folder, name)) for name in names}

    def inside(self, folder: str) -> _AskedOfGit:
        return self

    def cover(self, path: str, is_folder: bool) -> bool:
        return path in self._paths


class _ReadFromFiles:
    """The `.gitignore` files of a folder and those above it, for where git has no answer."""

    def __init__(self, outer: _ReadFromFiles | None = None, folder: str = "") -> None:
        from muc_lint.project.patterns import Patterns

        self._outer, self._folder, lines = outer, folder, []
        with suppress(UnreadableError):
            if outer:
                lines = read_source(os.path.join(folder, ".gitignore")).text.splitlines()
        self._patterns = Patterns(lines)

    def inside(self, folder: str) -> _ReadFromFiles:
        has_own = os.path.isfile(os.path.join(folder, ".gitignore"))
        return _ReadFromFiles(self, folder) if has_own else self

    def cover(self, path: str, is_folder: bool) -> bool:
        if self._outer is None:
            return False
        verdict = self._patterns.verdict(os.path.relpath(path, self._folder), is_folder)
        return self._outer.cover(path, is_folder) if verdict is None else verdict


def _ignores_from(folder: str) -> _AskedOfGit | _ReadFromFiles:
    """A folder that is asked for by name is searched even if it is ignored."""
    chain = [folder]
    while not os.path.exists(os.path.join(chain[0], ".git")):
        if chain[0] == os.path.dirname(chain[0]):
            return _ReadFromFiles()
        chain.insert(0, os.path.dirname(chain[0]))
    options = ("-z", "--others", "--ignored", "--exclude-standard", "--directory")
    if (listing := git.run(folder, "ls-files", *options)) is not None:
        if not (answer := _AskedOfGit(folder, listing)).cover(folder, True):
            return answer
        return _ReadFromFiles()
    ignores = _ReadFromFiles()
    for above, below in pairwise(chain):
        if (ignores := ignores.inside(above)).cover(below, True):
            return _ReadFromFiles()
    return ignores


def is_xcsp3(path: str) -> bool:
    try:
        return ".xml" in path.lower() and b"XCSP3" in read_bytes(path)[:4096].replace(b"\0", b"")
    except UnreadableError:
        return False
