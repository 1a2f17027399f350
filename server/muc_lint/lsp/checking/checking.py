"""Decides when to check what, and takes in the worker's answers."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Literal

from pygls.lsp.server import LanguageServer

from muc_grammar.program.instance import Instance
from muc_lint.findings import Report
from muc_lint.lsp.checking.publishing import ProgressBars, Publisher
from muc_lint.lsp.checking.scheduler import Scheduler
from muc_lint.lsp.checking.watching import Watcher
from muc_lint.lsp.state.models import Result, TrackedModel
from muc_lint.lsp.state.workspace import Workspace, is_configuration
from muc_lint.workers.protocol import Reply, Request

# After a save, the worker's answer usually comes before this, and then is the only one sent.
_AFTER_SAVE_SECONDS = 0.5

Action = Callable[[str], None]


class Timers:
    """Things to do to a file in a moment. Starting one again puts it off."""

    def __init__(self) -> None:
        self._pending: dict[tuple[Action, str], asyncio.TimerHandle] = {}

    def start(self, action: Action, path: str, seconds: float) -> None:
        self.cancel(action, path)
        self._pending[action, path] = asyncio.get_running_loop().call_later(seconds, action, path)

    def cancel(self, action: Action, path: str) -> None:
        if timer := self._pending.pop((action, path), None):
            timer.cancel()

    def close(self) -> None:
        for timer in self._pending.values():
            timer.cancel()


class Checking:
    def __init__(self, server: LanguageServer, workspace: Workspace) -> None:
        self._workspace, self._documents = workspace, workspace.documents
        self._client = workspace.documents.client
        self._publisher = Publisher(server, workspace)
        self._scheduler = Scheduler(self._listen, self._publisher.complain)
        self._bars = ProgressBars(server, self._client, self._scheduler.cancel)
        self.watcher = Watcher(workspace, self._changed_on_disk)
        self._timers = Timers()
        self._solutions: dict[Instance, asyncio.Future[str | None]] = {}
        self._seen: dict[Instance, dict[str, str | None]] = {}
        self._last_reported = 0
        self._news = asyncio.Event()

    def close(self) -> None:
        self._scheduler.close()
        self.watcher.close()
        self._timers.close()

    def opened(self, path: str) -> None:
        models = self._plan([path], search=True)
        saved = self._documents.disk.source(path)
        if not saved or saved.text != self._documents.text(path):
            models += self._affected_by({path})
        self._timers.start(self._show, path, _AFTER_SAVE_SECONDS if models else 0)
        self._solve(models, path)

    def changed(self, path: str) -> None:
        self._workspace.forget_lines_of(path)
        if self._workspace.follow_renaming(path):
            self.replan()
        # Syntax and type errors are shown at a pause in typing.
        self._timers.start(self._show, path, 0.15)
        if self._client.check_on_type:
            self._timers.start(self.check, path, self._client.debounce_seconds)
        else:
            self._timers.start(self._check_if_saved, path, 0.15)

    def _check_if_saved(self, path: str) -> None:
        """After an undo or a checkout, the text can equal the file, and then no save will come."""
        document = self._documents.get(path)
        if document and document.has_file and not self._documents.is_unsaved(path):
            models = [model for model in self._workspace.reading(path) if not model.is_orphan]
            checked = {self._seen.get(model.instance, {}).get(path) for model in models}
            if checked - {document.source.text}:
                self.check(path)

    def check(self, path: str, search: bool = False) -> None:
        """Solve every model that reads this file."""
        self._timers.cancel(self.check, path)
        if is_configuration(path):
            self.replan()
            return
        if search or self._workspace.is_own_model(path):
            models = self._plan([path] if path in self._documents else [], search)
            if models:  # with other includes or data, it has taken or left other open files
                models += self._plan(list(self._documents), search=True)
        else:  # searching the workspace for other readers would hold up the known ones
            models = []
            self._timers.start(self._search, path, _AFTER_SAVE_SECONDS)
        self._timers.start(self._show, path, _AFTER_SAVE_SECONDS)
        self._solve([*self._affected_by({path}), *models], path)

    def _search(self, path: str) -> None:
        if path in self._documents:
            self._solve(self._plan([path], search=True), path)

    def closed(self, path: str) -> None:
        self._timers.cancel(self.check, path)
        self._timers.cancel(self._show, path)
        if document := self._documents.pop(path, None):
            if self._documents.text(path) == document.source.text:
                self._plan([], search=False)
            else:
                self.replan({path})
            self._publisher.closed(document)

    def _changed_on_disk(self, paths: set[str]) -> None:
        """An open file counts as the editor has it, though it may no longer be unsaved."""
        if others := paths - self._documents.keys():
            self.replan(others)
        for path in paths - others:
            self._check_if_saved(path)
        self._send_statuses()

    def replan(self, changed: set[str] | None = None) -> None:
        """After a change of files, folders or choices, which may give any document other models."""
        models = self._plan(list(self._documents), search=True)
        models += self._affected_by(changed or set())
        self._publisher.diagnostics(self._publisher.paths, only_news=True)
        for model in models:
            self._timers.start(self._show, model.instance.path, _AFTER_SAVE_SECONDS)
        self._solve(models, "")

    def _affected_by(self, paths: set[str]) -> list[TrackedModel]:
        """A change of another data set matters only to fixes, so to a model with a conflict."""
        return [
            model
            for model in self._workspace.models.values()
            if paths & model.files or (model.conflict and paths & model.other_data)
        ]

    def _plan(self, paths: list[str], search: bool) -> list[TrackedModel]:
        workspace, before = self._workspace, self._workspace.problems
        models = workspace.plan(paths, search)
        files = {problem.span.path for problem in (*before, *workspace.problems)}
        for model in workspace.drop_unused():
            self._scheduler.forget(model.instance)
            self._seen.pop(model.instance, None)
            self._give_solution(model.instance, None)
            files |= model.files & self._publisher.paths
        files.update(path for path in self._publisher.paths if not workspace.reading(path))
        for _, message, span, *_ in (p for p in workspace.problems if p not in before):
            if span.path not in self._documents:  # some editors show only open files' diagnostics
                self._publisher.complain(f"{span.path}:{span.line}: {message}")
        self._publisher.diagnostics(files, only_news=True)
        self.watcher.start_on_new_files()
        return models

    def _request(
        self, kind: Literal["analyse", "solution"], model: TrackedModel, path: str
    ) -> Request:
        documents, files = self._documents, model.files | model.other_data
        # Any JSON file may be open, and large. Any other may just have been included.
        overlays = {
            name: text
            for name, text in documents.overlays.items()
            if name in files or not name.endswith(".json")
        }
        last_edit = documents[path].last_edit if path in documents else None
        request = Request(kind, 0, model.instance, model.check.settings, overlays, last_edit)
        history = self._workspace.last_satisfiable.get(model.instance)
        return request._replace(last_satisfiable=history, early=kind == "analyse")

    def _solve(self, models: Iterable[TrackedModel], path: str) -> None:
        solvable = [model for model in dict.fromkeys(models) if not model.is_orphan]
        for model in solvable:
            files = sorted(model.files | model.other_data)
            self._seen[model.instance] = {file: self._documents.text(file) for file in files}
        self._scheduler.submit([self._request("analyse", model, path) for model in solvable])
        self._send_statuses()

    async def solution(self, model: TrackedModel) -> str | None:
        if model.instance not in self._solutions:
            self._solutions[model.instance] = asyncio.get_running_loop().create_future()
            self._scheduler.submit([self._request("solution", model, model.instance.path)])
        return await asyncio.shield(self._solutions[model.instance])

    def _give_solution(self, instance: Instance, text: object) -> None:
        if future := self._solutions.pop(instance, None):
            future.set_result(text if isinstance(text, str) else None)

    async def verdicts(self, models: Sequence[TrackedModel]) -> None:
        await self._wait(lambda: not any(self._scheduler.is_busy_with(m.instance) for m in models))

    async def advice(
        self,
        models: Sequence[TrackedModel],
        seconds: float,
        is_enough: Callable[[], bool] = lambda: False,
    ) -> None:
        """Explanations and fixes follow the diagnostics. Wait for any that are on their way."""

        def is_over() -> bool:
            return is_enough() or not any(self._scheduler.is_advising(m.instance) for m in models)

        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._wait(is_over)

    async def _wait(self, is_over: Callable[[], bool]) -> None:
        while not is_over():
            await self._news.wait()

    def _listen(self, request: Request, reply: Reply) -> None:
        self._bars.hear(request, reply)
        model = self._workspace.models.get(request.instance)
        if request.kind == "solution" and reply.kind == "done":
            self._give_solution(request.instance, reply.content)
        elif request.kind == "analyse" and isinstance(reply.content, Report) and model:
            self._accept(model, request, reply.content)
        self._announce()

    def _accept(self, model: TrackedModel, request: Request, report: Report) -> None:
        is_first, self._last_reported = self._last_reported != request.number, request.number
        if is_first or report.texts:  # a failure while advising leaves what was found
            report = model.check.annotated(report)
            result = Result(report, self._seen[model.instance], self._documents)
            model.accept(result)
            # In this order, and before the client hears, no change can slip between them.
            self.watcher.start_on_new_files()
            self.watcher.missed(result.changed_on_disk)
            if report.status == "sat":
                self._workspace.last_satisfiable[model.instance] = report.texts
            if model.result:
                for path in model.files:
                    self._timers.cancel(self._show, path)
            self._publisher.diagnostics(model.files, only_news=not (is_first and model.result))
        self._send_statuses()

    def _show(self, path: str) -> None:
        self._timers.cancel(self._show, path)
        models = self._workspace.reading(path)
        self._publisher.diagnostics({path}.union(*(model.files for model in models)))
        self._send_statuses()

    def _send_statuses(self) -> None:
        self._publisher.statuses(self._scheduler.is_busy_with)
        self._announce()

    def _announce(self) -> None:
        self._news.set()
        self._news = asyncio.Event()
