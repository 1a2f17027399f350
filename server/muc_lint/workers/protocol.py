"""What passes between a worker process and its parent, as pickles over the worker's pipes."""

from __future__ import annotations

import pickle
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from muc_grammar.program.instance import Instance
from muc_grammar.text.source import Span
from muc_lint.settings import Settings

if TYPE_CHECKING:
    from subprocess import Popen

    from muc_lint.workers.forking import Forked


class Request(NamedTuple):
    """`lint` starts from cold. `analyse` keeps its state, and answers again with advice.

    `cancel` stops the request with the same number, and `forget` drops an instance's state.
    """

    kind: Literal["lint", "analyse", "solution", "cancel", "forget"]
    number: int
    instance: Instance
    settings: Settings = Settings()
    overlays: dict[str, str] = {}  # noqa: RUF012
    last_edit: Span | None = None
    last_satisfiable: Mapping[str, str] | None = None
    early: bool = False  # send a report whenever there is more to show
    until: float | None = None  # when the time is up, by `time.monotonic`, if not after the limit


class Reply(NamedTuple):
    """Every request but `cancel` and `forget` ends with `done`. Each `report` replaces the last."""

    kind: Literal["progress", "report", "done"]
    number: int
    content: Any = None


class Worker:
    """The worker exits when its standard input closes, so it never outlives its parent."""

    def __init__(self, may_fork: bool = False) -> None:
        self.process: Popen[bytes] | Forked
        if may_fork and sys.platform != "win32":
            from muc_lint.workers import forking

            self.process = forking.Forked()
        else:
            from subprocess import DEVNULL, PIPE, Popen

            # -P keeps the folder being checked off the module path.
            command = [sys.executable, "-P", "-m", "muc_lint.workers.worker"]
            self.process = Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL)

    def send(self, request: Request) -> None:
        """A dead worker shows in `relay`."""
        assert self.process.stdin
        with suppress(OSError, ValueError):
            self.process.stdin.write(pickle.dumps(request))
            self.process.stdin.flush()

    def relay(self, hear: Callable[[Worker, Reply | None], object]) -> None:
        """Another thread calls `hear` with each reply, and with None once the worker is gone."""
        from threading import Thread

        def listen() -> None:
            assert self.process.stdout
            with suppress(RuntimeError):  # an event loop that has closed
                with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
                    while True:
                        hear(self, pickle.load(self.process.stdout))
                hear(self, None)

        Thread(target=listen, daemon=True).start()

    def stop(self) -> str:
        """Returns how the process ended, in words."""
        self.process.kill()
        status = self.process.wait()
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.close()
        return f"signal {-status}" if status < 0 else f"exit status {status}"


def crash_message(ending: str) -> str:
    return f"the process that checked this file ended with {ending}; it may have run out of memory"
