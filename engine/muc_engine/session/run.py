"""One check of a network.

It works only on the constraints that the session's assignment violates. It tries a known core,
the suspects, local search, their neighbourhood, and only then their connected parts.
"""

from __future__ import annotations

from collections import deque

from muc_engine import budgets
from muc_engine.cores.extraction import Extraction
from muc_engine.deadline import OUT_OF_TIME, Deadline, OutOfTimeError
from muc_engine.options import Request
from muc_engine.oracles import UNLIMITED, Advice, Answer
from muc_engine.results import Conflict, Constraint, Outcome, Statistics, Verdict
from muc_engine.session.memory import Memory


class Run:
    def __init__(self, memory: Memory, request: Request, deadline: Deadline) -> None:
        self._memory = memory
        self._request = request
        self._deadline = deadline
        self._max_cores = request.options.max_cores
        self._statistics = Statistics()
        self._conflicts: list[Conflict] = []
        self._blamed: set[Constraint] = set()
        self._refuted = False
        self._proof_work = 0
        self._reason = ""

    def outcome(self) -> Outcome:
        memory, statistics = self._memory, self._statistics
        try:
            for conflict in memory.known_conflicts():
                if not self._done:
                    self._report(conflict)
            self._work_on_constants()
            self._work_on_suspects()
            if memory.assignment:
                self._work_nearby()
            self._work_on_parts()
        except OutOfTimeError:
            self._reason = OUT_OF_TIME
        statistics.oracle, statistics.seconds = memory.oracle.name, dict(self._deadline.seconds)
        if self._refuted:
            self._conflicts.sort(key=lambda c: (len(c.members), memory.positions[c.members[0]]))
            return Outcome(Verdict.UNSAT, self._conflicts, {}, self._reason, statistics)
        if memory.broken:
            return Outcome(Verdict.UNKNOWN, [], {}, self._reason, statistics)
        return Outcome(Verdict.SAT, [], dict(memory.assignment), "", statistics)

    @property
    def _done(self) -> bool:
        return self._refuted and len(self._conflicts) >= self._max_cores

    def _pending(self) -> list[Constraint]:
        if self._done:
            return []
        return self._memory.in_order(self._memory.broken.keys() - self._blamed)

    def _report(self, conflict: Conflict) -> None:
        self._refuted = True
        self._blamed.update(conflict.members)
        self._memory.remember(conflict)
        if not self._max_cores:
            return
        self._conflicts.append(conflict)
        if self._request.on_conflict:
            self._request.on_conflict(conflict)
        if len(self._conflicts) == 1:
            self._deadline = self._deadline.portion(budgets.FURTHER_CORES_TIME_SHARE)

    def _work_on_constants(self) -> None:
        memory = self._memory
        for constraint in memory.in_order(c for c in memory.broken if not c.term.scope):
            if not (self._done or constraint in self._blamed):
                self._ask([constraint], UNLIMITED)

    def _work_on_suspects(self) -> None:
        memory = self._memory
        suspects = {c for c in self._request.suspects if c in memory.positions}
        if self._refuted or memory.broken.keys().isdisjoint(suspects):
            return
        # A core is minimal only against all of the hard constraints.
        suspects.update(constraint for constraint in memory.positions if constraint.hard)
        self._ask(memory.in_order(suspects), budgets.FIRST_PASS_WORK)

    def _work_nearby(self) -> None:
        """An edit's effect is usually local, however large its connected part is."""
        memory = self._memory
        for size in budgets.NEIGHBOURHOODS:
            while (pending := self._pending()) and len(pending) <= size:
                from muc_engine.search.walk import repair

                region = memory.graph.around(pending, self._blamed, size)
                # A region that overshoots its size by this factor has met a hub, and is no longer
                # local.
                if len(region) > 4 * size:
                    break
                terms = [constraint.term for constraint in region]
                seed = self._request.options.seed
                if solution := repair(terms, memory.assignment, seed, self._deadline):
                    memory.adopt(solution, region)
                    break
                # A core is minimal only against all of the hard constraints that it can reach.
                # A region is only a short cut, so it gets little work.
                if memory.hard or self._decide(region, 20_000) != Verdict.UNSAT:
                    break

    def _work_on_parts(self) -> None:
        """Easy parts come first, so that a hard one cannot hide a conflict elsewhere."""
        for last_pass in (False, True):
            waiting = deque(self._batches(self._pending(), 0 if last_pass else budgets.BATCH_SIZE))
            while waiting and not self._done:
                batch = waiting.popleft()
                is_alone = last_pass or not (waiting or batch[1:])
                budget = UNLIMITED if is_alone else budgets.FIRST_PASS_WORK
                if self._refuted:
                    # Further cores are a bonus: each may cost this many times what the earlier
                    # proofs did.
                    bonus = 2 * self._proof_work
                    budget = min(budget, bonus + budgets.FIRST_PASS_WORK)
                part = [constraint for piece in batch for constraint in piece]
                if self._decide(part, budget) == Verdict.UNSAT and not self._done:
                    rest = [c for c in part if c in self._memory.broken and c not in self._blamed]
                    waiting.extendleft(reversed(self._batches(rest, budgets.BATCH_SIZE)))
            if self._refuted:
                return

    def _batches(self, seeds: list[Constraint], size: int) -> list[list[list[Constraint]]]:
        """Connected parts, with the small ones bundled to save calls."""
        batches: list[list[list[Constraint]]] = []
        room = 0
        for part in self._memory.graph.parts(seeds, self._blamed):
            if len(part) > room:
                batches.append([])
                room = size
            batches[-1].append(part)
            room -= len(part)
        return batches

    def _decide(self, part: list[Constraint], budget: int) -> Verdict:
        part = self._memory.in_order(part)
        answer = self._ask(part, budget)
        if answer.verdict == Verdict.SAT:
            self._memory.adopt(answer.solution, part)
        return answer.verdict

    def _ask(self, part: list[Constraint], budget: int) -> Answer:
        """Ask the oracle, and if they clash, report a core."""
        memory, request = self._memory, self._request
        terms = list(dict.fromkeys([constraint.term for constraint in part]))
        request.progress("looking for more conflicts" if self._refuted else "solving")
        memory.asked.update(terms)
        self._statistics.oracle_calls += 1
        advice = Advice(memory.assignment, request.guide, request.options.seed, any_will_do=True)
        budget = min(budget, request.budget)
        answer = memory.oracle.solve(terms, self._deadline, budget, self._max_cores > 0, advice)
        self._statistics.work += answer.work
        self._reason = answer.reason or self._reason
        if answer.verdict == Verdict.UNSAT:
            self._proof_work += answer.work
            self._refuted = True
            if self._max_cores:
                self._extract(part, answer)
        return answer

    def _extract(self, part: list[Constraint], proof: Answer) -> None:
        self._request.progress("shrinking a conflict")
        oracle, options = self._memory.oracle, self._request.options
        on_lines = None if self._conflicts else self._request.on_conflict
        if self._conflicts:  # their deadline leaves time for what follows already
            options = options._replace(shrinking_share=1)
        extraction = Extraction(part, proof, oracle, options, self._deadline, self._statistics)
        conflict = extraction.conflict(on_lines)
        is_first = not self._conflicts
        if conflict.minimal_by_line or is_first:
            self._report(conflict)
        if not (conflict.minimal or is_first):
            self._max_cores, self._reason = len(self._conflicts), OUT_OF_TIME
