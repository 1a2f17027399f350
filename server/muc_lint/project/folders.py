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
        self.files_in = cache(self._files_in)
        self.data_near, self._unclaimed = cache(self._data_near), cache(self._unclaimed_in)

    def _files_in(self, folder: str) -> list[str]:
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
        rings, room, seen = [list[str]()], 100 << 20, set[str]()
        for ring, start, top, depth in self._starts(folder or os.curdir):
            rings += [[]] * (ring == len(rings))
            for current in self._with_unclaimed(start, top, depth):
                if (absolute := os.path.abspath(current)) in seen:
                    continue
                seen.add(absolute)
                for path in filter(is_data_name, self.files_in(current)):
                    if len(seen) == 1 or not self._is_ignored(path, False, top):
                        # Each file is read. At 50 kB or more for each, 2,000 are the most.
                        if (room := room - max(_size(path), 50 << 10)) < 0:
                            return NearbyData(rings, path)
                        rings[-1].append(path)
                if len(seen) > 1000:
                    return NearbyData(rings, current)
        return NearbyData(rings)

    def _starts(self, folder: str) -> Iterator[tuple[int, str, str, int]]:
        """The folders to search from, each with its ring, its project's top, and how deep to go."""
        absolute = os.path.abspath(folder)
        project = git.top_of(absolute) or self._configs.for_folder(absolute).folder
        top, ring = project or os.getcwd(), 0
        yield ring, folder, top, 3
        for level in range(3):
            is_inside = is_under(folder, top) and os.path.abspath(folder) != top
            folder = os.path.normpath(os.path.join(folder, os.pardir))
            if not is_inside:
                # Where nothing says how far the project goes, only a telling name counts.
                for entry in () if level or project else self._entries(folder):
                    is_named = re.fullmatch("(?i)(data|dzn|input|instance)s?", entry.name)
                    if is_named and not self._has_model(entry.path):
                        yield ring, os.path.normpath(entry.path), top, 1
                return
            ring += level > 0 or self._has_model(folder)
            yield ring, folder, top, 3

    def _with_unclaimed(self, folder: str, top: str, depth: int) -> Iterator[str]:
        yield folder
        for inner in self._unclaimed(folder, top) if depth else ():
            yield from self._with_unclaimed(inner, top, depth - 1)

    def _unclaimed_in(self, folder: str, top: str) -> list[str]:
        return [inner for inner in self._folders_in(folder, top) if not self._has_model(inner)]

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
