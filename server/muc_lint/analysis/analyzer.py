"""From files to findings. The command line and the editor both come through here."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from time import perf_counter
from typing import TYPE_CHECKING

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.recursion import deep_recursion
from muc_engine.results import Outcome
from muc_grammar.model import Model
from muc_grammar.program.instance import Instance, Reader
from muc_grammar.text.source import Source, Span, UnreadableError, read_source
from muc_lint.analysis.case import Case, Progress, Publish
from muc_lint.analysis.deciding import Decider
from muc_lint.analysis.deciding.warm_start import WarmStart
from muc_lint.analysis.facts import values_text
from muc_lint.analysis.undecided import READING, while_reading
from muc_lint.analysis.verdicts import Judgement
from muc_lint.findings import Report
from muc_lint.project.file_kinds import is_proto_name, is_xcsp3_name
from muc_lint.settings import Settings

if TYPE_CHECKING:
    from muc_grammar.loader import Loader


def reader(overlays: Mapping[str, str]) -> Reader:
    """Reads files, except those whose text is given: an editor's buffers, or standard input."""

    def read(path: str) -> Source:
        return Source(path, overlays[path]) if path in overlays else read_source(path)

    return read


class Analyzer:
    """One model with its data. Analysing it again redoes only what an edit touched.

    `publish`, where given, gets a whole report each time that there is more to show.
    """

    def __init__(
        self, instance: Instance, settings: Settings, loader: Loader | None = None
    ) -> None:
        self.instance = instance
        self.settings = settings
        self.model: Model | None = None
        self.last_satisfiable: Mapping[str, str] | None = None
        self.loader = loader
        self._decider = Decider(settings.options)
        self._warm_start = WarmStart(instance, self._decider, settings.cache)
        self._judgement: Judgement | None = None
        self._read: Reader = read_source

    @property
    def outcome(self) -> Outcome | None:
        return self._judgement.outcome if self._judgement else None

    @deep_recursion()
    def analyse(
        self, read: Reader, deadline: Deadline, progress: Progress, publish: Publish | None = None
    ) -> Report:
        """The verdict, the cores and the diagnostics."""
        started = perf_counter()
        path, data = self.instance[:2]
        self._read = read
        self.model = self._judgement = None
        progress("reading")
        try:
            with deadline.spent_on(READING):
                model = self.model = self._load(read, deadline)
        except UnreadableError as error:
            return Report.failure(
                path, data, "unreadable-file", f"cannot read {error.path}: {error}"
            )
        except OutOfTimeError:
            message = while_reading(
                self.settings, path, self.loader.stopped_at if self.loader else None
            )
            return Report.failure(path, data, "undecided", message)
        self._judgement = Judgement(self.instance, self.settings, model, self._decider, started)
        if model.is_checkable:
            self._warm_start.apply(model)
        report = self._judgement.reach(deadline, progress, publish)
        if self.outcome:
            self._warm_start.keep(model, self.outcome)
        if report.status == "sat":
            self.last_satisfiable = report.texts
        return self._timed(report, started, deadline) if model.is_checkable else report

    def _load(self, read: Reader, deadline: Deadline) -> Model:
        if is_xcsp3_name(self.instance.path):
            from muc_grammar.xcsp3.reader import XcspModel

            return XcspModel(read(self.instance.path), deadline)
        if self.instance.recording or is_proto_name(self.instance.path):
            from muc_grammar.cpsat.reader import CpSatModel

            return CpSatModel(self.instance, read, deadline)
        from muc_grammar.loader import Loader

        self.loader = self.loader or Loader()
        return self.loader.load(self.instance, read, deadline)

    def _timed(self, report: Report, started: float, deadline: Deadline) -> Report:
        # Some steps get half of the time that is left, so a longer run may have been cut.
        is_unhurried = deadline.remaining > (1 - 0.4) * self.settings.time_limit
        return report._replace(
            statistics=report.statistics._replace(seconds=perf_counter() - started),
            repeatable=report.repeatable and is_unhurried,
        )

    def has_advice(self, report: Report) -> bool:
        wants_a_plan = self.settings.nearest or bool(report.supplied)
        return bool(report.cores) or (report.status == "sat" and wants_a_plan)

    @deep_recursion()
    def advise(
        self,
        report: Report,
        deadline: Deadline,
        progress: Progress,
        last_edit: Span | None = None,
        publish: Publish | None = None,
    ) -> Report:
        """Add explanations, exports and fixes to the report that `analyse` has just given."""
        if self.model is None or self._judgement is None or not self.has_advice(report):
            return report
        from muc_lint.analysis.advice import add_advice
        from muc_lint.analysis.explanations.stage import add_explanations
        from muc_lint.analysis.figures import add_figures

        started = perf_counter() - report.statistics.seconds
        case = Case(
            self.instance,
            self.settings,
            self._read,
            self.model,
            self._decider,
            self._judgement.conflicts,
            self._judgement.bounds,
            self.outcome.statistics.work if self.outcome else 0,
            last_edit,
            self.last_satisfiable,
            progress,
            publish or (lambda _: None),
        )
        if self.outcome and not report.cores:
            from muc_lint.analysis.witness import add_witness

            with suppress(OutOfTimeError):
                return add_witness(case, report, self.outcome.solution, deadline)
            return report
        explained = add_figures(case, add_explanations(case, report, deadline), deadline)
        if explained != report:
            case.publish(explained._replace(repeatable=False))
        return self._timed(add_advice(case, explained, deadline), started, deadline)

    @deep_recursion()
    def solution_text(self) -> str:
        """The solution that `analyse` has just found, a variable to a line."""
        assert self.model and self.outcome
        return values_text(self.model, self.outcome.solution, by_cell=True)


def guarded(instance: Instance, work: Callable[[], Report]) -> Report:
    """Whatever goes wrong costs this model alone, and shows no traceback."""
    try:
        return work()
    except MemoryError:
        message = "the memory limit was reached; `memory-limit` in the configuration raises it"
        return Report.failure(instance.path, instance.data, "limit-exceeded", message)
    except Exception as error:
        message = f"muc-lint failed on this file, which is a bug ({type(error).__name__}: {error})"
        return Report.failure(instance.path, instance.data, "internal-error", message)


def lint(
    instance: Instance,
    settings: Settings,
    overlays: Mapping[str, str] | None = None,
    progress: Progress = lambda _: None,
    publish: Publish | None = None,
    deadline: Deadline | None = None,
    parsed: dict[str, Loader] | None = None,
) -> Report:
    """Everything about one instance. `parsed` keeps the last model for its next data set."""
    parsed = {} if parsed is None else parsed
    analyzer = Analyzer(instance, settings, parsed.get(instance.path))
    read = reader(overlays or {})
    parsed.clear()
    until = deadline or Deadline(settings.time_limit)
    report = guarded(instance, lambda: analyzer.analyse(read, until, progress, publish))
    if analyzer.model and analyzer.loader:
        parsed[instance.path] = analyzer.loader.for_other_data()
    if publish and report.cores:
        publish(report)
    advised = guarded(instance, lambda: analyzer.advise(report, until, progress, None, publish))
    if advised.status == report.status:
        return advised
    # A failure while advising must not cost the conflicts that were found.
    return report._replace(diagnostics=report.diagnostics + advised.diagnostics, repeatable=False)
