"""One run of the search for fixes, from the history to the last resort."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.oracles import UNLIMITED
from muc_lint import budgets
from muc_lint.analysis.case import Case
from muc_lint.analysis.changes import Changes
from muc_lint.analysis.diagnosis.places import Kind, Place
from muc_lint.analysis.diagnosis.releasing import Diagnosis
from muc_lint.analysis.fixes import kinds, shortlist
from muc_lint.analysis.fixes.blame import Blame
from muc_lint.analysis.fixes.corrections.undoing import Undoing
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.scanning import scanned
from muc_lint.analysis.fixes.search import Search
from muc_lint.analysis.fixes.trials import REFUTED, SOLVED, Trials
from muc_lint.analysis.fixes.verifying import Verified, Verifier
from muc_lint.findings import Report
from muc_lint.text.phrases import shortened

# Ranks the suspects again, given the best fixes.
Rerank = Callable[[Report, Sequence[Verified]], Report]


class Mending:
    def __init__(
        self, case: Case, trials: Trials, diagnosis: Diagnosis, changes: Changes, deadline: Deadline
    ) -> None:
        self._case, self._trials, self._diagnosis = case, trials, diagnosis
        self._changes, self._deadline = changes, deadline
        self._context = Context(trials.model, case.conflicts, case.bounds, deadline)
        self._verifier = Verifier(case, self._context, trials)
        self._search = Search(self._context, trials, self._verifier, diagnosis.is_refuted)
        self._blame = Blame(trials.model.program, case.settings.blame)

    def run(self, report: Report, numbers: list[int], rerank: Rerank) -> Report:
        """`numbers` are those of the case's conflicts in the report."""
        search, trials = self._search, self._trials
        sites = list({site: None for number in numbers for site in report.cores[number].places})

        def with_fixes(shown: list[Verified]) -> Report:
            self._add_diagnoses()
            self._diagnosis.side = self._blame.side
            noted = report._replace(notes=(*report.notes, *filter(None, [self._blame.note])))
            return rerank(shortlist.added_to(noted, shown, numbers), shown)

        def publish(shown: list[Verified]) -> None:
            self._case.publish(with_fixes(shown)._replace(repeatable=False))

        search.announce = lambda: publish(self._ranked())
        # The rest of the time is for a removal, and for mending all.
        trials.work, trials.deadline = 0, self._deadline.portion(0.75)
        with suppress(OutOfTimeError):
            self._read_the_history()
        has_priorities = self._blame.side == "data" or bool(trials.model.program.costs)
        if has_priorities:  # single changes first, in half of the time
            trials.deadline = self._deadline.portion(0.5)
        changed = [span for edits in search.found for span, _ in edits]
        with suppress(OutOfTimeError):
            found = kinds.candidates(self._context, changed, self._case.last_edit)
            search.add(map(self._blame.weighed, filter(self._blame.allows, found)))
            search.run()
            search.try_the_data(self._blame.side == "data")
            if self._blame.side == "data":
                slices = [report.cores[number].data for number in numbers]
                for candidate in scanned(self._context, trials, slices, self._ranked()):
                    search.accept(candidate)
        trials.deadline = self._deadline
        with suppress(OutOfTimeError):
            if has_priorities:
                self._find_the_cheapest(is_wanted=True)
            search.remove_a_line()
            search.insist()
            if not has_priorities and len(numbers) > 1 and not any(map(_is_a_cure, self._ranked())):
                self._find_the_cheapest(is_wanted=False)
            self._mend_all()
        # A planner chooses among the ways out, so more of them are listed.
        shown = shortlist.handful(
            self._ranked(), budgets.HANDFUL * (1 + (self._blame.side == "data"))
        )
        if self._case.settings.all_fixes:
            publish(shown)
            with suppress(OutOfTimeError):
                share = 400_000 // len(sites)
                limit = trials.work + 2_000_000
                for site in (site for site in sites if trials.work < limit):
                    search.mend_line(site, trials.work + share)
            shown = shortlist.distinct(shown + self._ranked())
        return with_fixes(shown)

    def _read_the_history(self) -> None:
        blame, changes, search = self._blame, self._changes, self._search
        for undoing in filter(
            blame.allows, Undoing(self._context, self._trials, changes).propose()
        ):
            search.accept(undoing)
        is_sound = self._verifier.data_sets.has_a_sound_one
        is_of_data = blame.is_of_data(changes.undoings)
        is_of_data &= set(changes.new_files) <= {*self._case.instance.data}
        if is_of_data and (
            (changes.new_files and is_sound())
            or (changes.undoings and self._trials.decide(changes.undoings) == SOLVED)
        ):
            blame.settle_on_data(changes.reason)
        blame.favours_data = blame.side == "any" and not search.found and is_sound()

    def _find_the_cheapest(self, is_wanted: bool) -> None:
        """Unless it `is_wanted`, it may make only about one change for each conflict."""
        from muc_lint.analysis.fixes.cheapest import Cheapest

        case, diagnosis = self._case, self._diagnosis
        if self._blame.side == "model" or (case.model.size > budgets.MOST_GROUND and not is_wanted):
            return
        work = UNLIMITED if is_wanted else budgets.LAST_RESORT_WORK + case.work
        cheapest = Cheapest(case, self._context, diagnosis.constraints)
        way_out = cheapest.find(work, self._deadline.portion(0.7))
        if way_out and (is_wanted or way_out.changes <= len(case.conflicts) + 2):
            candidate, plan, cost, changes = way_out
            proof = "proven cheapest" if plan.is_cheapest else "the cheapest that was found"
            candidate = candidate._replace(remark=f"{proof}, at a cost of {cost}", tunable=None)
            case.decider.suggest(case.model, plan.values)
            # Unasked, many changes to the data are more likely to hide a mistake in the model.
            candidate = candidate.given(Sign.UNUSUAL(0 if is_wanted else changes - 1))
            is_first = is_wanted and (plan.is_cheapest or not any(map(_is_a_cure, self._ranked())))
            if self._search.accept(candidate.given(Sign.CHEAPEST(is_first))) and is_first:
                diagnosis.plan = plan

    def _ranked(self) -> list[Verified]:
        found = list(self._search.found.values())
        # An index has many mends. If one mistake explains all, the right one gives a solution.
        if self._diagnosis.solutions:
            found = [
                v
                for v in found
                if v.decision != REFUTED or not v.candidate.shows(Sign.MENDS_ACCESS)
            ]
        return shortlist.distinct(sorted(found, key=lambda verified: -verified.score))

    def _mend_all(self) -> None:
        ranked = self._ranked()
        if ranked and all(verified.decision == REFUTED for verified in ranked):
            from muc_lint.analysis.fixes.joint import mend_all

            parts = [verified.candidate for verified in ranked]
            removable = () if self._blame.side == "data" else self._diagnosis.correction_set
            if whole := mend_all(self._context, self._trials, removable, parts):
                self._search.accept(whole)

    def _add_diagnoses(self) -> None:
        """An edit of one place that gives a solution proves that place to be a diagnosis."""
        diagnosis = self._diagnosis
        for fix in self._ranked():
            candidate = fix.candidate
            if fix.decision != SOLVED or candidate.is_joint or not _is_one_place(fix):
                continue
            solution = self._trials.solutions[candidate.edits]
            around = [p for p in diagnosis.places if p.span.contains(candidate.place)]
            for place in around[:1]:
                if (
                    diagnosis.is_undecided(place)
                    and all(place.span.shares_a_line(s) for s, _ in candidate.edits)
                    and (candidate.is_removal or place.ends)
                ):
                    diagnosis.add(place, solution)
            is_news = not any(p.span.contains(candidate.place) for p in diagnosis.solutions)
            if is_news and not (candidate.is_removal or candidate.shows(Sign.EXEMPTION)):
                kind = Kind.VALUE if self._blame.is_of_data(candidate.edits) else Kind.CHANGE
                code = (
                    f"`{shortened(' '.join(self._context.text_at(candidate.place).split()), 50)}`"
                )
                is_row = candidate.shows(Sign.ROW)
                words = (
                    f"without {candidate.subject}"
                    if is_row
                    else f"with {candidate.subject or code} changed"
                )
                diagnosis.add(Place(candidate.place, kind, words, candidate.cores), solution)


def _is_a_cure(fix: Verified) -> bool:
    return fix.decision != REFUTED and (fix.candidate.is_correction or bool(fix.candidate.subject))


def _is_one_place(fix: Verified) -> bool:
    place = fix.candidate.place
    return bool(fix.candidate.subject) or all(
        s.shares_a_line(place) for s, _ in fix.candidate.edits
    )
