"""One run of the search for fixes, from the history to the last resort."""

from __future__ import annotations

from contextlib import suppress

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_grammar.csp_model import CspModel
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.changes import Changes
from muc_lint.analysis.fixes import kinds, shortlist
from muc_lint.analysis.fixes.corrections.undoing import Undoing
from muc_lint.analysis.fixes.reading.scene import Scene
from muc_lint.analysis.fixes.search import Search
from muc_lint.analysis.fixes.trials import REFUTED, Trials
from muc_lint.analysis.fixes.verifying import Verified, Verifier
from muc_lint.analysis.suspects import with_suspects
from muc_lint.findings import Report


class Mending:
    """`numbers` are those of the report's cores that want a fix."""

    def __init__(
        self, case: Case, report: Report, numbers: list[int], changes: Changes, deadline: Deadline
    ) -> None:
        assert isinstance(case.model, CspModel)
        self._case, self._report, self._numbers = case, report, numbers
        self._changes, self._deadline = changes, deadline
        conflicts = [case.conflicts[number] for number in numbers]
        self._cores = [report.cores[number] for number in numbers]
        self._sites = list({site: None for core in self._cores for site in core.places})
        self.scene = Scene(case.model, conflicts, [case.bounds[n] for n in numbers], deadline)
        self.trials = Trials(case, conflicts, deadline.portion(budgets.SEARCH_SHARE))
        verifier = Verifier(case, self.scene, self.trials)
        self.search = Search(self.scene, self.trials, verifier, self._publish)

    def run(self) -> Report:
        search, trials = self.search, self.trials
        with suppress(OutOfTimeError):
            for undoing in Undoing(self.scene, trials, self._changes).propose():
                search.accept(undoing)
        changed = [span for edits in search.found for span, _ in edits]
        with suppress(OutOfTimeError):
            search.add(kinds.candidates(self.scene, changed, self._case.last_edit))
            search.run()
        trials.deadline = self._deadline
        with suppress(OutOfTimeError):
            search.remove_a_line()
            search.insist()
            self._mend_all()
        shown = shortlist.handful(self._ranked())
        if self._case.settings.all_fixes:
            self._case.publish(self._with(shown)._replace(repeatable=False))
            with suppress(OutOfTimeError):
                share = budgets.EVERY_LINE_WORK // len(self._sites)
                limit = trials.work + budgets.EVERY_REMOVAL_WORK
                for site in (site for site in self._sites if trials.work < limit):
                    search.mend_line(site, trials.work + share)
            shown = shortlist.distinct(shown + self._ranked())
        return self._with(shown)

    def _ranked(self) -> list[Verified]:
        return shortlist.distinct(sorted(self.search.found.values(), key=lambda v: -v.score))

    def _mend_all(self) -> None:
        ranked = self._ranked()
        if ranked and all(verified.decision == REFUTED for verified in ranked):
            from muc_lint.analysis.fixes.joint import mend_all

            parts = [verified.candidate for verified in ranked]
            if whole := mend_all(self.scene, self.trials, self._case.settings.options, parts):
                self.search.accept(whole)

    def _publish(self) -> None:
        self._case.publish(self._with(self._ranked())._replace(repeatable=False))

    def _with(self, shown: list[Verified]) -> Report:
        report = self._report._replace(fixes=shortlist.as_fixes(shown, self._cores, self._numbers))
        mended = list(shortlist.suspects(shown, self._cores))
        return with_suspects(report, self._changes, mended)
