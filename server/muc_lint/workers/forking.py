"""Starts a worker as a copy of this process, which costs next to nothing."""

from __future__ import annotations

import os
import sys

assert sys.platform != "win32"


class Forked:
    """It offers as much of `subprocess.Popen` as a worker's parent uses."""

    def __init__(self) -> None:
        (requests, to_worker), (from_worker, replies) = os.pipe(), os.pipe()
        self._status: int | None = None
        self.pid = os.fork()
        if self.pid == 0:
            try:
                os.close(to_worker)
                os.close(from_worker)
                os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
                os.dup2(requests, 0)
                os.dup2(replies, 1)
                os.close(requests)
                os.close(replies)
                from muc_lint.workers.worker import main

                main()
            finally:
                os._exit(1)
        os.close(requests)
        os.close(replies)
        self.stdin, self.stdout = os.fdopen(to_worker, "wb"), os.fdopen(from_worker, "rb")

    def kill(self) -> None:
        if self._status is None:
            os.kill(self.pid, 9)  # SIGKILL, whose module is slow to import

    def wait(self) -> int:
        if self._status is None:
            self._status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return self._status
