"""The time limit: the only place where the engine reads the clock.

Everything else steers by counted work, so that the same input gives the same output. One unit
of work is meant to take about a microsecond.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

OUT_OF_TIME = "the time limit was reached"


class OutOfTimeError(Exception):
    """The time limit passed, or the caller cancelled."""


class Deadline:
    def __init__(self, seconds: float = inf, cancelled: Callable[[], bool] = bool) -> None:
        self._end = monotonic() + seconds
        self._cancelled = cancelled
        self.seconds: dict[str, float] = {}

    @property
    def remaining(self) -> float:
        return 0.0 if self._cancelled() else max(self._end - monotonic(), 0.0)

    @property
    def expired(self) -> bool:
        return self._cancelled() or monotonic() >= self._end

    def check(self) -> None:
        if self.expired:
            raise OutOfTimeError

    def portion(self, share: float) -> Deadline:
        """An earlier deadline, which leaves time for what follows."""
        earlier = Deadline(self.remaining * share, self._cancelled)
        earlier.seconds = self.seconds
        return earlier

    def unless(self, is_over: Callable[[], bool]) -> Deadline:
        """The same deadline, but it also expires once something else has happened."""
        other = self.portion(1)
        other._cancelled = lambda: is_over() or self._cancelled()
        return other

    @contextmanager
    def spent_on(self, activity: str) -> Iterator[None]:
        """Add the time that the block takes to `seconds`, which is only ever reported."""
        started = monotonic()
        try:
            yield
        finally:
            self.seconds[activity] = self.seconds.get(activity, 0.0) + monotonic() - started
