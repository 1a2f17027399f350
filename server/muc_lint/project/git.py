"""Questions to git. Without git, or outside a repository, there is simply no answer."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

from muc_grammar.text.source import Source, UnreadableError
from muc_lint.project.file_kinds import is_under

# A hook runs with these set for the top of the work tree, which misleads git in any other folder.
_HOOK_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX")


def run(folder: str, *arguments: str) -> bytes | None:
    """What git prints, or None if it fails."""
    import subprocess

    # A repository's own configuration can name a program as its file monitor.
    command = ["git", "-c", "core.fsmonitor=false", "-C", folder or os.curdir, *arguments]
    environment = {name: text for name, text in os.environ.items() if name not in _HOOK_VARIABLES}
    try:
        # History is only a help, so a git that hangs is given up.
        return subprocess.run(
            command,
            stdin=subprocess.DEVNULL,  # in the server, ours is the protocol
            capture_output=True,
            env=environment,
            timeout=10,
            check=True,
        ).stdout
    except (OSError, ValueError, subprocess.SubprocessError):
        return None


def top_of(folder: str) -> str | None:
    """The root of the work tree that an absolute path is in."""
    while not os.path.exists(os.path.join(folder, ".git")):
        if folder == (folder := os.path.dirname(folder)):
            return None
    return folder


def from_top(path: str) -> str:
    """As a host of repositories names the file. In no repository, it is from the current folder."""
    absolute = os.path.abspath(path)
    for top in (top_of(os.getcwd()), top_of(os.path.dirname(absolute)), os.getcwd()):
        if top and is_under(absolute, top):
            return os.path.relpath(absolute, top)
    return os.path.normpath(path)


def commit_of(folder: str, revision: str) -> str | None:
    """Seen from outside a submodule, its commit is the one that the revision points to."""
    top = top_of(os.path.realpath(folder or os.curdir))
    if top and not is_under(os.curdir, top) and top_of(parent := os.path.dirname(top)):
        commit = commit_of(parent, revision)
        if commit and (pointer := _parsed(parent, f"{commit}:./{os.path.basename(top)}")):
            revision = pointer
    return _parsed(folder, f"{revision}^{{commit}}")


def _parsed(folder: str, name: str) -> str | None:
    answer = run(folder, "rev-parse", "--verify", "--end-of-options", name)
    return answer.decode().strip() if answer else None


def texts_at(revision: str, paths: Iterable[str]) -> dict[str, str]:
    texts, commit_in = dict[str, str](), cache(commit_of)
    for path in filter(os.path.isfile, paths):
        real = os.path.realpath(path)
        if (top := top_of(os.path.dirname(real))) and (commit := commit_in(top, revision)):
            name = os.path.relpath(real, top).replace(os.sep, "/")
            content = run(top, "cat-file", "blob", f"{commit}:{name}")
            if content is None and (earlier := _earlier_names(top, commit).get(name)):
                content = run(top, "cat-file", "blob", f"{commit}:{earlier}")
            with suppress(UnreadableError):
                texts |= {} if content is None else {path: Source.decode(path, content).text}
    return texts


def _differences(folder: str, commit: str, *options: str) -> list[str]:
    """`diff-index` runs none of the programs that a repository can name for showing a diff."""
    answer = run(folder, "diff-index", "-z", "--relative", *options, commit, "--")
    return os.fsdecode(answer or b"").split("\0")[:-1]


def _earlier_names(top: str, commit: str) -> dict[str, str]:
    words = _differences(top, commit, "--name-status", "--find-renames=30%", "--diff-filter=R")
    return dict(zip(words[2::3], words[1::3], strict=True))


def hidden_changes(revision: str, folder: str = os.curdir) -> Iterator[str]:
    """What a hook is not told of: deleted files, and the changes behind a submodule's pointer."""
    commit = commit_of(folder, revision)
    words = _differences(folder, commit, "--no-renames") if commit else []
    for modes, name in zip(words[::2], words[1::2], strict=True):
        path = os.path.normpath(os.path.join(folder, name))
        if modes.startswith(":160000 160000"):
            yield from hidden_changes(revision, path)
        elif modes.endswith("D") or folder != os.curdir:
            yield path
