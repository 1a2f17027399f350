"""One model with its data, and its last report, held against the texts as they are now."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_grammar.loader import Loader
from muc_grammar.program.instance import is_assumption
from muc_grammar.symbols import Symbols
from muc_grammar.text.source import Source, Span, UnreadableError
from muc_lint.findings import Core, Diagnostic, Fix, Report
from muc_lint.lsp.state.documents import Documents
from muc_lint.lsp.state.positions import PositionMap
from muc_lint.project.file_kinds import is_data_name, is_self_contained, stamp
from muc_lint.project.planning import Check
from muc_lint.render import outline


class Result:
    """`seen` has the texts as they were when the check was asked for, other data sets included."""

    def __init__(
        self, report: Report, seen: Mapping[str, str | None], documents: Documents
    ) -> None:
        self.report = report
        # The report of a failure has no texts.
        named = {path: seen.get(path) for path in (report.path, *report.data)}
        texts: Mapping[str, str | None] = report.texts or named
        self._texts = {path: text for path, text in texts.items() if not is_assumption(path)}
        self._beside = {path: text for path, text in seen.items() if path not in texts}
        self._absent = dict.fromkeys(path for path in report.absent if path not in texts)
        self._documents = documents
        self._maps: dict[str, PositionMap] = {}

    def _stand(self, texts: Mapping[str, str | None]) -> bool:
        return all(self._documents.text(path) == text for path, text in texts.items())

    @property
    def is_current(self) -> bool:
        return self._stand(self._texts) and not any(map(self._documents.disk.source, self._absent))

    @property
    def changed_on_disk(self) -> list[str]:
        """The files that are not open, and are no longer as the worker found them."""
        documents, found = self._documents, {**self._absent, **self._texts}
        return [p for p, text in found.items() if p not in documents and documents.text(p) != text]

    @property
    def fixes(self) -> tuple[Fix, ...]:
        """None once any text that they were verified on has changed."""
        return self.report.fixes if self.is_current and self._stand(self._beside) else ()

    def token(self, fix: Fix) -> str:
        """Names a fix together with the texts that it was verified on."""
        return f"{hash((fix.edits, *self._texts.items(), *self._beside.items())):x}"

    @cached_property
    def problems(self) -> dict[int, Core]:
        """By number, the first core of each group that has one cause."""
        cores = self.report.cores
        groups = outline.problems(self.report, range(len(cores)))
        return {first: cores[first] for first, *_ in groups}

    @cached_property
    def sources(self) -> dict[str, Source]:
        return self.report.sources()

    @property
    def unsaved(self) -> list[str]:
        return list(filter(self._documents.is_unsaved, self._texts))

    def follow(self, span: Span) -> Span | None:
        """Its place in the present text. None if that is gone, or is in no file."""
        old, new = self._texts.get(span.path), self._documents.source(span.path)
        if old is None or new is None:
            return None if self.report.texts else span
        positions = self._maps.get(span.path)
        if positions is None or positions.new is not new:
            source = new if old == new.text else self.sources.get(span.path, new)
            positions = self._maps[span.path] = PositionMap(source, new)
        return positions.span(span)


class TrackedModel:
    """`files` are those that it reads, or would read if they were there."""

    def __init__(self, check: Check, documents: Documents) -> None:
        self.check, self.instance = check, check.instance
        self.files = set(check.files)
        self.last_result: Result | None = None
        self._last_conflict: Result | None = None
        self._documents = documents
        self._loader = Loader()
        self._symbols: Symbols | None = None

    @property
    def is_orphan(self) -> bool:
        """A data file that no model reads has only its syntax checked."""
        return is_data_name(self.instance.path)

    @property
    def data(self) -> list[str]:
        """Wherever it is named."""
        return [p for p in self.check.files[1:] if is_data_name(p) and p != self.instance.solution]

    @property
    def name(self) -> str:
        """Tells it from every other model, and from the same one with other data."""
        return "\n".join([self.instance.path, *self.data])

    @property
    def other_data(self) -> set[str]:
        """The files of the other data sets, which its fixes must suit."""
        return set(self.check.others_files) - self.files

    @property
    def result(self) -> Result | None:
        """None if any text has changed since."""
        result = self.last_result
        return result if result and result.is_current else None

    @property
    def conflict(self) -> Result | None:
        """The last result with cores, current or not, until a check gives another verdict."""
        return self._last_conflict

    def accept(self, result: Result) -> None:
        report, self.last_result = result.report, result
        self.files.update(path for path in report.texts if not is_assumption(path))
        self.files.update(report.absent)
        # An edit that is saved half done is still part of the mending.
        if report.status != "error" or not report.texts:
            self._last_conflict = result if report.cores else None
        elif self._last_conflict and self._last_conflict.is_current:
            self._last_conflict = None

    def symbols(self) -> Symbols | None:
        """Parse and check the present text, here in the server, which is quick after an edit."""
        if self._symbols and self._is_current(self._symbols):
            return self._symbols
        self._symbols = None
        if not is_self_contained(self.instance.path):
            with suppress(UnreadableError, OutOfTimeError):
                deadline = Deadline(10)
                model = self._loader.check(self.instance, self._documents.read, deadline)
                self._symbols = Symbols(model, self._loader.checker)
                self.files.update(path for path in model.sources if not is_assumption(path))
                self.files.update(model.absent_files)
        return self._symbols

    def _is_current(self, symbols: Symbols) -> bool:
        model = symbols.model
        return not any(map(stamp, model.absent_files)) and all(
            is_assumption(path) or self._documents.text(path) == source.text
            for path, source in model.sources.items()
        )

    def diagnostics(self) -> Sequence[Diagnostic]:
        """The worker's if they are current, or else those that need no solver."""
        if result := self.result:
            return result.report.diagnostics
        if (symbols := self.symbols()) is None:
            return ()
        model, settings = symbols.model, self.check.settings
        return [
            Diagnostic.of(problem)
            for problem in model.problems
            if problem.code == "syntax-error" or not self.is_orphan
            if problem.is_error
            or (settings.reports(problem.code) and not model.is_ignored(problem.code, problem.span))
        ]
