"""Native search in a thread of its own, so that this one can see the deadline and Ctrl-C."""

from __future__ import annotations

from collections.abc import Callable
from threading import Thread
from typing import Generic, TypeVar

from muc_engine.deadline import Deadline

Result = TypeVar("Result")


class Background(Generic[Result]):
    """`work` must release the interpreter's lock, and end soon after `stop` is called."""

    def __init__(self, work: Callable[[], Result], stop: Callable[[], None]) -> None:
        self.stop = stop
        self._results: list[Result] = []
        self._error: Exception | None = None
        self._thread = Thread(target=self._run, args=(work,))
        try:
            self._thread.start()
        except RuntimeError as error:  # its stack does not fit within the memory limit
            raise MemoryError from error

    def _run(self, work: Callable[[], Result]) -> None:
        try:
            self._results.append(work())
        except Exception as error:
            self._error = error

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def join(self) -> None:
        self._thread.join()

    def result(self, deadline: Deadline) -> Result:
        try:
            while self.is_running:
                deadline.check()
                # How often a waiting thread looks at the clock.
                self._thread.join(0.02)
        except BaseException:
            self.stop()
            raise
        if self._error:
            raise self._error
        return self._results[0]
