"""Whether an edit suits the other data sets, and the other models, that read the same files."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import islice

from muc_engine.deadline import OutOfTimeError
from muc_engine.results import Verdict
from muc_grammar.program.instance import Instance, Reader
from muc_grammar.program.program import Program
from muc_grammar.text.source import Span, UnreadableError
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.deciding import Decider
from muc_lint.analysis.fixes.trials import Edits, Trials
from muc_lint.findings import Edit
from muc_lint.text.phrases import listed, place

_ERROR = "error"


class _Other:
    """`paths` are the files that it reads, unless the time was up before they were known."""

    def __init__(self, instance: Instance, case: Case, trials: Trials, stays_warm: bool) -> None:
        self.instance, self._trials, self._options = instance, trials, case.settings.options
        self._model, self._decider = trials.model, Decider(self._options) if stays_warm else None
        self.paths: Collection[str] = case.model.sources
        with suppress(UnreadableError, OutOfTimeError):
            self.paths = Program(instance, case.read, trials.deadline, self._model.program).sources
        own = [path for path in (*self.paths, *instance.data) if path not in case.model.sources]
        where = place(Span(own[-1] if own else instance.path, 1, 1, 1, 1), case.instance.path)
        self.name = where.partition(" of ")[2] or "other data"

    @cached_property
    def before(self) -> str:
        return self.status(())

    def status(self, edits: Edits) -> str:
        try:
            return self._decide(self._trials.reader(edits))
        except UnreadableError:
            return _ERROR
        except OutOfTimeError:
            return Verdict.UNKNOWN

    def _decide(self, read: Reader) -> str:
        trials = self._trials
        deadline = trials.deadline.portion(budgets.DECISION_SHARE)
        model = self._model.reloaded(self.instance, read, deadline)
        self._model = model if self._decider else self._model
        trials.work += budgets.WORK_PER_STEP * model.loading_steps
        if not model.is_checkable:
            return _ERROR
        decider = self._decider or Decider(self._options)
        outcome = decider.decide(model, deadline, 0, budget=budgets.FAVOURITE_CALL)
        trials.work += budgets.WORK_PER_TRIAL + outcome.statistics.work
        if outcome.verdict == Verdict.SAT and not model.is_complete:
            return Verdict.UNKNOWN
        if model.expects_unsat and outcome.verdict != Verdict.UNKNOWN:
            return Verdict.SAT if outcome.verdict == Verdict.UNSAT else Verdict.UNSAT
        return outcome.verdict


class DataSets:
    def __init__(self, case: Case, trials: Trials) -> None:
        self._case, self._trials = case, trials
        self._others: dict[Instance, _Other] = {}

    def _affected(self, edits: Edits) -> Iterable[_Other]:
        for instance in self._case.settings.other_instances:
            if instance not in self._others:
                # A solver that is kept reserves megabytes, however small its model is.
                stays_warm = len(self._others) < 8
                self._others[instance] = _Other(instance, self._case, self._trials, stays_warm)
            other = self._others[instance]
            if any(span.path in other.paths for span, _ in edits):
                yield other

    def has_a_sound_one(self) -> bool:
        """Whether this model has a solution with other data. Only a few are tried."""
        others = self._affected((Edit(Span(self._case.instance.path, 1, 1, 1, 1), ""),))
        own = (other for other in others if other.instance.path == self._case.instance.path)
        return any(other.before == Verdict.SAT for other in islice(own, 3))

    def reservations(self, edits: Edits) -> tuple[str, str] | None:
        """Those that stay unsatisfiable, and those left undecided. None if the edits break one."""
        failing, undecided = list[str](), list[str]()
        for other in self._affected(edits):
            status = other.status(edits)
            if status in (_ERROR, Verdict.UNSAT) and other.before not in (status, _ERROR):
                return None
            if status in (Verdict.UNSAT, Verdict.UNKNOWN):
                (failing if status == Verdict.UNSAT else undecided).append(other.name)
        return listed(failing, 3), listed(undecided, 3)
