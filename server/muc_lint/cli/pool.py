"""Watches over workers. One that crashes, or overruns its time in native code, is replaced."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from time import monotonic

from muc_lint.cli.display import Display
from muc_lint.findings import Report
from muc_lint.project.planning import Check
from muc_lint.workers.protocol import Reply, Request, Worker, crash_message


class _Job:
    """One check in a worker, and what is known of it so far."""

    def __init__(self, number: int, check: Check, started: float) -> None:
        self.number, self.check = number, check
        # The worker is killed a little after the limit, which leaves time to print by 0.5 s.
        self.overdue_at = started + check.settings.time_limit + 0.3
        self.activity = "starting"
        self.early: Report | None = None

    def cut_short(self) -> Report:
        limit = self.check.settings.time_limit
        message = f"undecided: the time limit of {limit:g} s was reached while {self.activity}"
        return self.early._replace(repeatable=False) if self.early else self._fail(message)

    def crashed(self, ending: str) -> Report:
        return self.ended(self._fail(crash_message(ending), "internal-error"))

    def ended(self, last: Report) -> Report:
        """What was found before a failure still stands."""
        if self.early is None or last.texts:
            return last
        diagnostics = self.early.diagnostics + last.diagnostics
        return self.early._replace(diagnostics=diagnostics, repeatable=False)

    def _fail(self, message: str, code: str = "undecided") -> Report:
        return Report.failure(*self.check.instance[:2], code, message)


class Pool:
    def __init__(
        self, checks: Mapping[int, Check], overlays: dict[str, str], display: Display
    ) -> None:
        self._waiting, self._count = list(checks.items())[::-1], len(checks)
        self._overlays, self._display = overlays, display
        self._jobs: dict[Worker, _Job] = {}
        self._reports: dict[int, Report] = {}

    def run(self, cores: int, started: float) -> dict[int, Report]:
        workers: list[Worker] = []
        try:
            # Forking is safe only before there are threads.
            for _ in range(min(cores, self._count)):
                workers.append(Worker(may_fork=True))
                self._assign(workers[-1], started)
            self._watch(workers)
        finally:
            for worker in workers:
                worker.stop()
        return self._reports

    def _assign(self, worker: Worker, started: float) -> None:
        number, check = self._waiting.pop()
        self._jobs[worker] = _Job(number, check, started)
        request = Request("lint", number, check.instance, check.settings, self._overlays)
        # It is asked to stop a little early, so that it can put what it has into words.
        worker.send(request._replace(until=started + 0.98 * check.settings.time_limit))

    def _watch(self, workers: list[Worker]) -> None:
        from queue import Empty, SimpleQueue

        replies = SimpleQueue[tuple[Worker, Reply | None]]()
        for worker in workers:
            worker.relay(lambda *news: replies.put(news))
        size = len(workers)
        self._display.prepare()
        while self._jobs:
            with suppress(Empty):
                self._hear(*replies.get(timeout=0.05))
            for worker, job in list(self._jobs.items()):
                if monotonic() > job.overdue_at and replies.empty():
                    worker.process.kill()
                    self._reports[self._jobs.pop(worker).number] = job.cut_short()
            while self._waiting and len(self._jobs) < size:
                workers.append(Worker())
                workers[-1].relay(lambda *news: replies.put(news))
                self._assign(workers[-1], monotonic())
            if self._jobs:
                self._display.tick(self._activity())

    def _hear(self, worker: Worker, reply: Reply | None) -> None:
        if (job := self._jobs.get(worker)) is None:
            return
        if reply is None:
            self._reports[self._jobs.pop(worker).number] = job.crashed(worker.stop())
        elif reply.kind == "progress":
            job.activity = reply.content
        elif reply.kind == "report":
            job.early = reply.content
            self._display.offer(reply.content)
        else:
            self._reports[self._jobs.pop(worker).number] = job.ended(reply.content)
            if self._waiting:
                self._assign(worker, monotonic())

    def _activity(self) -> str:
        if self._count > 1:
            return f"checked {len(self._reports)} of {self._count} models"
        (job,) = self._jobs.values()
        return f"{job.check.instance.path}: {job.activity}"
