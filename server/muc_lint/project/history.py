"""Files as they were at a git revision. A file that git cannot show simply has no history."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

from muc_grammar.text.source import Source, UnreadableError
from muc_lint.project import git


def texts_at(revision: str, paths: Iterable[str]) -> dict[str, str]:
    texts, commit_of = dict[str, str](), cache(git.commit_of)
    for path in filter(os.path.isfile, paths):
        real = os.path.realpath(path)
        if (top := git.top_of(os.path.dirname(real))) and (commit := commit_of(top, revision)):
            name = os.path.relpath(real, top).replace(os.sep, "/")
            content = git.run(top, "cat-file", "blob", f"{commit}:{name}")
            if content is None and (earlier := _earlier_names(top, commit).get(name)):
                content = git.run(top, "cat-file", "blob", f"{commit}:{earlier}")
            with suppress(UnreadableError):
                texts |= {} if content is None else {path: Source.decode(path, content).text}
    return texts


def _differences(folder: str, commit: str, *options: str) -> list[str]:
    """`diff-index` runs none of the programs that a repository can name for showing a diff."""
    answer = git.run(folder, "diff-index", "-z", "--relative", *options, commit, "--")
    return os.fsdecode(answer or b"").split("\0")[:-1]


def _earlier_names(top: str, commit: str) -> dict[str, str]:
    words = _differences(top, commit, "--name-status", "--find-renames=30%", "--diff-filter=R")
    return dict(zip(words[2::3], words[1::3], strict=True))


def hidden_changes(revision: str, folder: str = os.curdir) -> Iterator[str]:
    """What a hook is not told of: deleted files, and the changes behind a submodule's pointer."""
    commit = git.commit_of(folder, revision)
    words = _differences(folder, commit, "--no-renames") if commit else []
    for modes, name in zip(words[::2], words[1::2], strict=True):
        path = os.path.normpath(os.path.join(folder, name))
        if modes.startswith(":160000 160000"):
            yield from hidden_changes(revision, path)
        elif modes.endswith("D") or folder != os.curdir:
            yield path
