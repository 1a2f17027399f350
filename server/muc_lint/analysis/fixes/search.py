"""Tries the candidates, the likeliest first, until none that is left could matter."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from itertools import count
from typing import NamedTuple

from muc_grammar.text.source import Span
from muc_lint import budgets
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.trials import REFUTED, UNDECIDED, Edits, Trials
from muc_lint.analysis.fixes.tuning import Tuning
from muc_lint.analysis.fixes.verifying import Verified, Verifier

# A candidate waits to be tried as a whole cure, to be moved further, or as a partial cure.
_CURE, _TUNE, _PARTIAL = range(3)


class _Entry(NamedTuple):
    order: float
    ticket: int
    hope: float
    task: int
    candidate: Candidate


class Search:
    """`found` holds the verified fixes so far. `announce` is called for the first.

    `is_refuted` says that the model has no solution even without a constraint.
    """

    def __init__(
        self,
        context: Context,
        trials: Trials,
        verifier: Verifier,
        is_refuted: Callable[[Hashable], bool],
    ) -> None:
        self.found: dict[Edits, Verified] = {}
        self._context, self._trials, self._verifier = context, trials, verifier
        self._is_refuted = is_refuted
        self.announce: Callable[[], None] = lambda: None
        self._queue: list[_Entry] = []
        self._wasted = Counter[Sign]()
        self._tickets = count()
        self._passed_over: list[_Entry] = []
        self._rivals: dict[int, tuple[list[Verified], Verified | None]] = {}
        self._removals: list[Candidate] = []

    def add(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            if candidate.is_removal:
                self._removals.append(candidate)
            else:
                self._push(candidate, _CURE if self._reaches_all(candidate) else _PARTIAL)
        self._removals.sort(key=lambda each: (not self._reaches_all(each), -each.score))

    def _reaches_all(self, candidate: Candidate) -> bool:
        return candidate.cores == self._context.every_core

    def _push(self, candidate: Candidate, task: int) -> None:
        hope = candidate.score
        if task == _TUNE and candidate.tunable:
            hope = candidate.tunable.moved(2 * candidate.change, candidate.cores).score
        if task == _PARTIAL or not self._reaches_all(candidate):
            hope += candidate.if_partial.weight
        heapq.heappush(self._queue, _Entry(-hope, next(self._tickets), hope, task, candidate))

    def accept(self, candidate: Candidate, budget: int = budgets.MODEL_CALL) -> Verified | None:
        known = self.found.get(candidate.edits)
        if known and (known.candidate.shows(Sign.UNDOES_CHANGE) or known.candidate.remark):
            candidate = known.candidate._replace(remark=known.candidate.remark or candidate.remark)
        if verified := self._verifier.verify(candidate, budget):
            self.found[candidate.edits] = verified
            self._rivals = {core: self._rivals_for(core) for core in self._context.every_core}
            if len(self.found) == 1:
                self.announce()
        return verified

    def _rivals_for(self, core: int) -> tuple[list[Verified], Verified | None]:
        """The best first, and the best that is no removal.

        An undoing is no rival to the mends that keep what the change was for.
        """
        own = [v for v in self.found.values() if core in v.candidate.cores]
        rivals = [v for v in own if not v.candidate.shows(Sign.UNDOES_CHANGE)]
        rivals.sort(key=lambda verified: -verified.score)
        return rivals, next((v for v in rivals if not v.candidate.is_removal), None)

    def run(self) -> None:
        while self._queue and not self._is_spent(
            budgets.LAST_RESORT_WORK, budgets.LAST_RESORT_TRIALS
        ):
            entry = heapq.heappop(self._queue)
            _, _, hope, task, candidate = entry
            kind = candidate.clues[0].sign
            # Where trials are dear, a kind of edit that keeps failing lets the others go first.
            if (order := self._wasted[kind] // 400_000 - hope) > entry.order:
                heapq.heappush(self._queue, entry._replace(order=order))
            elif any(self._could_matter(candidate, hope, core) for core in candidate.cores):
                work, known = self._trials.work, len(self.found)
                self._try(task, candidate)
                self._wasted[kind] += (self._trials.work - work) * (len(self.found) == known)
            else:
                self._passed_over.append(entry)

    def _is_spent(self, work: int, loads: int) -> bool:
        return self._trials.work > work + loads * self._trials.dearest_load

    def _could_matter(self, candidate: Candidate, hope: float, core: int) -> bool:
        rivals, best = self._rivals.get(core, ([], None))
        if best is None or (best.decision == REFUTED and hope > best.score):
            return True
        # An edit this far below the best, in log odds, is not worth a trial.
        if hope < rivals[0].score - 5.0:
            return False
        if hope > best.score:
            return not self._is_spent(budgets.SEARCH_WORK, budgets.SEARCH_TRIALS)
        if hope + Sign.TIGHT_FIT.weight > best.score:
            # Only what its trial shows could put it first, so it gets less.
            return not self._is_spent(200_000, budgets.SEARCH_TRIALS)
        is_wanted = sum(v.score >= hope for v in rivals) < budgets.HANDFUL
        return is_wanted and not self._is_spent(budgets.BROWSING_WORK, 1)

    def _try(self, task: int, candidate: Candidate) -> None:
        if candidate.edits in self.found and task != _TUNE:
            return
        if task == _TUNE:
            self._tune(candidate)
        elif task == _PARTIAL:
            if (
                not self.accept(candidate)
                and candidate.tunable
                and not self._reaches_all(candidate)
            ):
                self._push(candidate, _TUNE)
        elif self._is_hopeless(candidate):
            self._push(candidate, _PARTIAL)
        elif (
            self._verifier.may_solve(candidate) and self._trials.decide(candidate.edits) != REFUTED
        ):
            self.accept(candidate)
        else:
            self._push(candidate, _PARTIAL)
            if candidate.tunable:
                self._push(candidate, _TUNE)

    def _is_hopeless(self, candidate: Candidate) -> bool:
        """No edit inside a constraint does more than leaving that constraint out."""
        site = candidate.location and candidate.location.site
        if not (site and self._is_refuted(site)):
            return False
        return all(self._context.span(site).contains(span) for span, _ in candidate.edits)

    def _tune(self, step: Candidate) -> None:
        trials = self._trials
        # A number of the data is often the whole answer, so it gets more trials.
        loads = budgets.LAST_RESORT_TRIALS * (2 if step.subject else 1)
        cutoff = trials.work + budgets.SEARCH_WORK + loads * trials.dearest_load
        tuning = Tuning(trials, step, cutoff)
        if (moved := tuning.resolving()) is None:
            return
        if self._reaches_all(moved) and trials.decide(moved.edits) == REFUTED:
            self._push(moved, _PARTIAL)
            moved = tuning.satisfying(moved, [c.term for c in self._context.model.constraints])
        if moved:
            self.accept(moved)

    def try_the_data(self, is_blamed: bool) -> None:
        """Each piece of data gets a try, since it is a diagnosis if it gives a solution."""
        limit = self._trials.work + (
            budgets.LAST_RESORT_WORK if is_blamed else budgets.BROWSING_WORK
        )
        self._queue, self._passed_over = [], sorted(self._queue + self._passed_over)
        for entry in list(self._passed_over):
            if entry.candidate.subject and (is_blamed or entry.task != _PARTIAL):
                self._passed_over.remove(entry)
                heapq.heappush(self._queue, entry)
        while self._queue and self._trials.work < limit:
            *_, task, candidate = heapq.heappop(self._queue)
            self._try(task, candidate)

    def remove_a_line(self) -> None:
        """The last resort for each core: one that gives a solution, if an early one does."""
        limit = self._trials.work + budgets.SEARCH_WORK
        for removal in self._removals:
            rivals = [v for v in self.found.values() if v.candidate.is_removal]
            lacking = removal.cores.difference(*(v.candidate.cores for v in rivals))
            better = [v for v in rivals if v.decision != REFUTED and v.score >= removal.score]
            is_cure_wanted = self._reaches_all(removal) and not better and self._trials.work < limit
            if is_cure_wanted or (lacking and self._trials.work < limit + budgets.LAST_RESORT_WORK):
                self.accept(removal)

    def insist(self) -> None:
        """The best fix gets a longer try, if that is all that keeps it from claiming a solution."""
        undecided = [v for v in self.found.values() if v.decision == UNDECIDED]
        best = max(undecided, key=lambda v: v.candidate.score, default=None)
        if best and all(best.candidate.score >= v.score for v in self.found.values()):
            self.accept(best.candidate, budgets.FAVOURITE_CALL)

    def mend_line(self, site: Span, limit: int) -> None:
        """Find a line its own fix, a removal if no gentler one comes by the `limit` of work."""
        waiting = sorted(self._queue + self._passed_over, key=lambda e: (-e.hope, e.ticket))
        for *_, candidate in (e for e in waiting if serves(e.candidate, site) and e.task != _TUNE):
            own = [v for v in self.found.values() if serves(v.candidate, site)]
            if self._trials.work > limit or any(v.score >= candidate.score for v in own):
                break
            if (
                candidate.edits not in self.found
                and not self.accept(candidate)
                and candidate.tunable
            ):
                self._tune(candidate)
        if not any(is_on(v.candidate, site) and v.decision != REFUTED for v in self.found.values()):
            for removal in (each for each in self._removals if each.place == site):
                self.accept(removal)


def serves(candidate: Candidate, site: Span) -> bool:
    """Whether it edits a line, or a value that the line reads."""
    return site in candidate.readers or is_on(candidate, site)


def is_on(candidate: Candidate, site: Span) -> bool:
    spans = [candidate.place, *(edit.span for edit in candidate.edits)]
    return any(span.shares_a_line(site) for span in spans)
