"""The process that does the solving, so that it can be killed, or can crash, at no other cost."""

from __future__ import annotations

import os
import pickle
import signal
from queue import SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, BinaryIO

from muc_engine.deadline import Deadline
from muc_engine.recursion import deep_recursion
from muc_grammar.program.instance import Instance
from muc_lint.analysis.analyzer import Analyzer, guarded, lint, reader
from muc_lint.findings import Report
from muc_lint.workers.protocol import Reply, Request
from muc_lint.workers.resources import (
    collect_garbage_rarely,
    limit_memory,
    lower_priority,
    private_streams,
)


class _Service:
    def __init__(self, output: BinaryIO) -> None:
        self._output = output
        self._requests = SimpleQueue[Request]()
        self._cancelled = -1
        self._analyzers: dict[Instance, Analyzer] = {}
        self._parsed: dict[str, Any] = {}

    def listen(self, source: BinaryIO) -> None:
        try:
            while True:
                request: Request = pickle.load(source)
                if request.kind == "cancel":
                    self._cancelled = request.number
                else:
                    self._requests.put(request)
        finally:
            os._exit(0)

    def serve(self) -> None:
        while True:
            request = self._requests.get()
            if request.kind == "forget":
                self._analyzers.pop(request.instance, None)
            else:
                self._send(Reply("done", request.number, self._answer(request)))

    def _send(self, reply: Reply) -> None:
        self._output.write(pickle.dumps(reply))
        self._output.flush()

    def _answer(self, request: Request) -> Any:
        def progress(activity: str) -> None:
            self._send(Reply("progress", request.number, activity))

        def publish(report: Report) -> None:
            self._send(Reply("report", request.number, report))

        instance, settings = request.instance, request.settings
        limit_memory(settings.memory_limit)
        seconds = settings.time_limit if request.until is None else request.until - monotonic()
        deadline = Deadline(seconds, lambda: self._cancelled == request.number)
        if request.kind == "lint":
            return lint(
                instance, settings, request.overlays, progress, publish, deadline, self._parsed
            )
        lower_priority()
        # Taken out while in use, so that a failure leaves no half-updated state behind.
        analyzer = self._analyzers.pop(instance, None)
        if analyzer is None or analyzer.settings != settings:
            analyzer = Analyzer(instance, settings)
        if request.last_satisfiable is not None:
            analyzer.last_satisfiable = request.last_satisfiable
        solution = None

        def work() -> Report:
            nonlocal solution
            early = publish if request.early else None
            report = analyzer.analyse(reader(request.overlays), deadline, progress, early)
            if request.kind == "solution":
                solution = analyzer.solution_text() if report.status == "sat" else None
            elif analyzer.has_advice(report):
                publish(report)
                report = analyzer.advise(report, deadline, progress, request.last_edit, early)
            self._analyzers[instance] = analyzer
            return report

        report = guarded(instance, work)
        return solution if request.kind == "solution" else report


@deep_recursion()
def main() -> None:
    requests, replies = private_streams()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    collect_garbage_rarely()
    service = _Service(replies)
    Thread(target=service.listen, args=(requests,), daemon=True).start()
    service.serve()


if __name__ == "__main__":
    main()
