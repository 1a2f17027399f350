"""Questions to git. Without git, or outside a repository, there is simply no answer."""

from __future__ import annotations

import os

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
