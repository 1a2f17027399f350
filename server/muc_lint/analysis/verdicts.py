"""A loaded model's verdict and cores, as a report."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from time import perf_counter

from muc_engine.cores.bounds import Bound, relied_bounds
from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.results import Conflict, Constraint, Outcome, Verdict
from muc_engine.session import OUT_OF_TIME, Session
from muc_grammar.model import Model
from muc_grammar.program.instance import Instance
from muc_grammar.text.source import Span
from muc_lint.analysis.case import Progress, Publish
from muc_lint.analysis.conflicts import core_diagnostics, describe_core
from muc_lint.analysis.deciding import Decider
from muc_lint.analysis.undecided import out_of_time, while_solving
from muc_lint.findings import Core, Diagnostic, Report, Statistics
from muc_lint.settings import Settings


class Judgement:
    """One run on one model. `conflicts` and `bounds` have an entry for each core of its report."""

    def __init__(
        self, instance: Instance, settings: Settings, model: Model, decider: Decider, started: float
    ) -> None:
        self._instance, self._settings, self._model = instance, settings, model
        self._decider, self._started = decider, started
        self._described: dict[Conflict, tuple[Core, list[Bound]]] = {}
        self.outcome: Outcome | None = None
        self.conflicts: list[Conflict] = []

    @property
    def bounds(self) -> list[list[Bound]]:
        return [self._described[conflict][1] for conflict in self.conflicts]

    @cached_property
    def _variable_count(self) -> int:
        return len(self._model.variables())

    def reach(self, deadline: Deadline, progress: Progress, publish: Publish | None) -> Report:
        model, settings = self._model, self._settings
        if not model.is_checkable:
            return self._report("error" if any(p.is_error for p in model.problems) else "unknown")

        def on_conflict(conflict: Conflict) -> None:
            if publish and not any(earlier.minimal for earlier in self._described):
                if conflict.minimal or (conflict.minimal_by_line and len(conflict.members) < 1000):
                    report = self._report("unsat", [self._describe(conflict, deadline)])
                else:  # putting so much into words would take the time for shrinking it
                    message = (
                        "the constraints cannot all hold; the conflict is not narrowed down yet"
                    )
                    report = self._report("unsat", remark=("conflict", message))
                if report.cores or not model.expects_unsat:
                    publish(report._replace(repeatable=False))

        enumerates = (settings.all_cores or settings.smallest) and not model.has_empty_domain
        outcome = self.outcome = self._decider.decide(
            model, deadline, 1 if enumerates else None, progress, on_conflict=on_conflict
        )
        self.conflicts = [self._trimmed(conflict, deadline) for conflict in outcome.conflicts]
        status, remark = str(outcome.verdict), None
        if enumerates and outcome.conflicts and not outcome.conflicts[0].members[0].hard:
            progress("enumerating conflicts")
            if shortfall := self._enumerate(deadline):
                remark = "undecided", shortfall
        elif outcome.verdict == Verdict.UNKNOWN and outcome.reason == OUT_OF_TIME:
            remark = "undecided", while_solving(settings, deadline.seconds)
        elif outcome.verdict == Verdict.UNKNOWN:
            remark = "undecided", f"undecided: {outcome.reason}"
        elif outcome.verdict == Verdict.SAT and not model.is_complete:
            status = "unknown"
        elif outcome.verdict == Verdict.SAT and model.was_refuted:
            remark = "unexpected-sat", "CP-SAT called this model infeasible, but it has a solution"
        elif outcome.verdict == Verdict.SAT and model.expects_unsat:
            remark = "unexpected-sat", "this model is marked `expect-unsat`, but it has a solution"
        elif outcome.reason == OUT_OF_TIME and any(each.minimal for each in outcome.conflicts):
            remark = "undecided", "there may be more conflicts: the time for them ran out"
        cores = [self._confirmed(conflict, deadline) for conflict in self.conflicts]
        if not (remark or all(core.confirmed_by for core in cores)):
            remark = "undecided", "a conflict rests on one solver: no other confirmed it in time"
        return self._report(status, cores, remark)

    def _confirmed(self, conflict: Conflict, deadline: Deadline) -> Core:
        core = self._describe(conflict, deadline)
        with deadline.spent_on("confirming"):
            return core._replace(confirmed_by=self._decider.session.confirm(conflict, deadline))

    def _enumerate(self, deadline: Deadline) -> str | None:
        """Replace the disjoint cores by all, or by a smallest. Returns what was left undone."""
        from muc_engine.cores.enumeration import Enumeration, UndecidedError

        settings, found, shortfall = self._settings, list[Conflict](), None
        try:
            deadline = deadline.portion(0.9)
            enumeration = Enumeration(
                self._model.all_constraints(deadline), settings.options, deadline
            )
            if settings.smallest:
                found.append(enumeration.smallest_core())
            else:
                for conflict in islice(enumeration.all_cores(), settings.max_cores):
                    found.append(conflict)
        except (OutOfTimeError, UndecidedError) as error:
            claim = (
                "this core is not proven smallest"
                if settings.smallest
                else "there may be more cores"
            )
            shortfall = f"{claim}: {str(error) or out_of_time(settings)}"
        self.conflicts = sorted(found, key=lambda conflict: len(conflict.members)) or self.conflicts
        return shortfall

    def _trimmed(self, conflict: Conflict, deadline: Deadline) -> Conflict:
        """With only the hard constraints that it needs, if those are found soon."""
        if len(conflict.background) < 2 or not conflict.minimal:
            return conflict
        fixed = [Constraint(member.term, hard=True) for member in conflict.members]
        free = [Constraint(each.term, each.group, origin=each) for each in conflict.background]
        session, budget = Session(self._settings.options), 100_000 + conflict.work
        outcome = session.check([*fixed, *free], deadline.portion(0.1), 1, budget=budget)
        for needed in outcome.conflicts:
            kept = tuple(member.origin for member in needed.members if member.origin)
            return conflict._replace(background=kept)
        return conflict

    def _describe(self, conflict: Conflict, deadline: Deadline) -> Core:
        if conflict not in self._described:
            bounds = relied_bounds(conflict.terms, deadline, lambda variable: variable.origin)
            positions = self._decider.positions(self._model, conflict)
            core = describe_core(self._model, conflict, bounds, positions)
            core = core._replace(minimal_by_line=conflict.minimal_by_line)
            self._described[conflict] = core, bounds
        return self._described[conflict][0]

    def _report(
        self, status: str, cores: list[Core] | None = None, remark: tuple[str, str] | None = None
    ) -> Report:
        """`remark` is the code and the message of a diagnostic about the model as a whole."""
        model, (path, data) = self._model, self._instance[:2]
        found = list(map(Diagnostic.of, model.problems))
        found += [Diagnostic(Span(path, 1, 1, 1, 1), *remark)] if remark else []
        found += self._conflict_diagnostics(cores or [])
        # A model that was not checked must never look clean.
        wanted = [
            d
            for d in found
            if (status == "error" == d.severity)
            or (self._settings.reports(d.code) and not model.is_ignored(d.code, d.span))
        ]
        order = {name: rank for rank, name in enumerate(model.sources)}
        is_undecided = self.outcome is not None and self.outcome.verdict == Verdict.UNKNOWN
        return Report(
            path,
            data,
            status,
            tuple(sorted(wanted, key=lambda d: (order[d.span.path], d.span))),
            tuple(cores or ()),
            statistics=self._statistics(),
            texts={name: source.text for name, source in model.sources.items()},
            supplied=self._instance.supplied_paths,
            absent=tuple(model.absent_files),
            repeatable=not (is_undecided or any(d.code == "missing-file" for d in found)),
        )

    def _conflict_diagnostics(self, cores: list[Core]) -> Iterator[Diagnostic]:
        model = self._model
        for number, core in enumerate(() if model.expects_unsat else cores):
            if model.has_empty_domain:
                message = f"the domain is empty, so nothing can satisfy `{core.members[0].text}`"
                yield Diagnostic(core.members[0].span, "empty-domain", message, number)
            elif not any(model.is_ignored("conflict", span) for span in core.places):
                yield from core_diagnostics(core, number)

    def _statistics(self) -> Statistics:
        model, statistics = self._model, Statistics(seconds=perf_counter() - self._started)
        if model.is_checkable:
            statistics = statistics._replace(variables=self._variable_count, constraints=model.size)
        if self.outcome:
            counts = self.outcome.statistics
            statistics = statistics._replace(
                oracle=counts.oracle, oracle_calls=counts.oracle_calls, by_booster=counts.by_booster
            )
        return statistics
