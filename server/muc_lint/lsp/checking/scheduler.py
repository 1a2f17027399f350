"""Feeds requests to one worker process, newest first, and replaces the worker if it fails."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Sequence
from itertools import count

from muc_grammar.program.instance import Instance
from muc_lint.findings import Report
from muc_lint.workers.protocol import Reply, Request, Worker, crash_message


class Scheduler:
    """`listen` hears each reply that is still wanted. A request given up ends with no content."""

    def __init__(
        self, listen: Callable[[Request, Reply], None], complain: Callable[[str], None]
    ) -> None:
        self._listen, self._complain = listen, complain
        self._loop = asyncio.get_running_loop()
        self._numbers = count(1)
        self._waiting: list[Request] = []
        self._running: Request | None = None
        self._is_wanted = False
        self._has_reported = False
        self._timers: list[asyncio.TimerHandle] = []
        self._worker: Worker | None = self._start_worker()

    def is_busy_with(self, instance: Instance) -> bool:
        running = self._running if self._is_wanted and not self._has_reported else None
        requests = filter(None, (running, *self._waiting))
        return any(r.instance == instance and r.kind == "analyse" for r in requests)

    def is_advising(self, instance: Instance) -> bool:
        """Whether its verdict has been given, and more is to follow."""
        is_running = self._running is not None and self._running.instance == instance
        return is_running and self._is_wanted and self._has_reported

    def submit(self, requests: Sequence[Request]) -> None:
        """Older work on the same instances stops at once. Other work gets a moment, then waits."""
        keys = {(request.kind, request.instance) for request in requests}
        self._waiting = [*requests, *(r for r in self._waiting if (r.kind, r.instance) not in keys)]
        running = self._running
        if running and (running.kind, running.instance) in keys:
            self._stop_running()
        elif running and requests:
            self._timers.append(self._loop.call_later(0.3, self._postpone_running))
        self._dispatch()

    def forget(self, instance: Instance) -> None:
        self._waiting = [request for request in self._waiting if request.instance != instance]
        if self._running and self._running.instance == instance:
            self._stop_running()
        if self._worker:
            self._worker.send(Request("forget", 0, instance))

    def cancel(self, number: int) -> None:
        """The user has asked for this request to stop."""
        if self._running and self._running.number == number:
            self._fail_running("undecided", "undecided: the check was cancelled")
            self._stop_running()

    def close(self) -> None:
        worker, self._worker, self._waiting = self._worker, None, []
        self._finish()
        if worker:
            worker.stop()

    def _start_worker(self) -> Worker:
        worker = Worker()
        worker.relay(lambda *news: self._loop.call_soon_threadsafe(self._receive, *news))
        return worker

    def _dispatch(self) -> None:
        if self._running or not self._waiting:
            return
        self._worker = self._worker or self._start_worker()
        request = self._running = self._waiting.pop(0)._replace(number=next(self._numbers))
        self._is_wanted, self._has_reported = True, False
        patience = 1.5 * request.settings.time_limit + 10.0
        self._timers.append(self._loop.call_later(min(patience, 1e6), self._overdue))
        self._worker.send(request)

    def _receive(self, worker: Worker, reply: Reply | None) -> None:
        request = self._running
        if reply is None and worker is self._worker:
            self._bury(worker)
        if not (worker is self._worker and request and reply and reply.number == request.number):
            return
        is_wanted = self._is_wanted
        self._has_reported |= reply.kind == "report"
        if reply.kind == "done":
            self._finish()
            if isinstance(reply.content, Report) and not reply.content.texts and is_wanted:
                self._replace_after_failure(reply.content)
        if is_wanted:
            self._listen(request, reply)
        self._dispatch()

    def _replace_after_failure(self, report: Report) -> None:
        """A process that ran out of memory keeps what it took, so it has to go."""
        if report.diagnostics[0].code in ("limit-exceeded", "internal-error") and self._worker:
            self._complain(f"{report.path}: {report.diagnostics[0].message}")
            self._worker.stop()
            self._worker = None

    def _finish(self) -> None:
        for timer in self._timers:
            timer.cancel()
        self._running, self._timers = None, []

    def _fail_running(self, code: str, message: str) -> None:
        """What has already been reported stands."""
        if self._running and self._is_wanted:
            self._is_wanted = False
            path, data = self._running.instance[:2]
            report = None if self._has_reported else Report.failure(path, data, code, message)
            self._listen(self._running, Reply("done", self._running.number, report))

    def _stop_running(self) -> None:
        if self._running and self._worker:
            if self._is_wanted:
                self._is_wanted = False
                self._listen(self._running, Reply("done", self._running.number))
            self._worker.send(Request("cancel", self._running.number, self._running.instance))
            # A worker that does not obey in time is killed.
            self._timers.append(self._loop.call_later(2.0, self._worker.process.kill))

    def _postpone_running(self) -> None:
        if self._running and self._is_wanted and self._waiting and self._running.kind == "analyse":
            self._waiting.append(self._running)
            self._stop_running()

    def _overdue(self) -> None:
        self._fail_running("undecided", "undecided: the time limit was reached")
        if self._worker:
            self._worker.process.kill()

    def _bury(self, worker: Worker) -> None:
        message, self._worker = crash_message(worker.stop()), None
        if self._running and self._is_wanted:
            self._complain(f"{self._running.instance.path}: {message}")
        self._fail_running("internal-error", message)
        self._finish()
        self._dispatch()
