"""Questions to git. Without git, or outside a repository, there is simply no answer."""

from __future__ import annotations

import os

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


def commit_of(folder: str, revision: str) -> str | None:
    answer = run(folder, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}")
    return answer.decode().strip() if answer else None
