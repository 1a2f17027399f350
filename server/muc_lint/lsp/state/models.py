"""One model with its data, and what is known about it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_grammar.loader import Loader
from muc_grammar.program.instance import is_assumption
from muc_grammar.symbols import Symbols
from muc_grammar.text.source import UnreadableError
from muc_lint.findings import Diagnostic
from muc_lint.lsp.state.documents import Documents
from muc_lint.lsp.state.results import Result
from muc_lint.project.file_kinds import is_data_name, is_self_contained, stamp
from muc_lint.project.planning import Check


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
    def name(self) -> str:
        """Tells it from every other model, and from the same one with other data."""
        data = filter(is_data_name, self.check.files[1:])
        return "\n".join([self.instance.path, *(d for d in data if d != self.instance.solution)])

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
