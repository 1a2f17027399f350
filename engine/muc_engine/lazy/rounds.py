"""Decides a model that has templates, giving the oracle only the instances that matter.

Each round tests an assignment against all instances in bulk. Local search mends what it can, and
the oracle gets some that still fail, with their neighbours. A conflict among those is a conflict of
the model. Once the rounds have cost half of what grounding everything would, that is done instead.
Sizes are counted in mentions of variables.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count

from muc_engine import budgets
from muc_engine.deadline import OUT_OF_TIME, Deadline, OutOfTimeError
from muc_engine.lazy.instances import Failures, Instances
from muc_engine.lazy.selection import Selection
from muc_engine.lazy.walking import LocalSearch, WalkBudget
from muc_engine.options import Request
from muc_engine.results import Conflict, Constraint, Outcome, SelfCheckError, Statistics, Verdict
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import Assignment, subterms, variables_of

# Checks some constraints, starting from the values, into which it writes those that it finds.
Check = Callable[[Sequence[Constraint], Assignment, Request, Deadline], Outcome]


class Rounds:
    """`known` are the values from earlier checks. `assignment` takes over each answer's values.

    The members of a conflict are left out of later questions, so the conflicts are disjoint.
    """

    def __init__(
        self,
        instances: Instances,
        known: Assignment,
        check: Check,
        request: Request,
        deadline: Deadline,
    ) -> None:
        self.assignment, self._is_cold = _completed(known, instances), not known
        self._instances, self._check = instances, check
        self._request, self._deadline = request, deadline
        self._selection = Selection(instances)
        self._local_search = LocalSearch(instances, request.options.seed)
        self._allowance = budgets.ROUND_FIRST_ALLOWANCE
        self._statistics, self._reason = Statistics(), ""
        self._conflicts: list[Conflict] = []
        self._blamed: set[Constraint] = set()
        self._is_refuted = self._is_solved = False

    def outcome(self) -> Outcome:
        instances, statistics = self._instances, self._statistics
        try:
            if suspects := self._request.suspects:
                both = {*suspects, *(c for c in instances.ordinary if c.hard)}
                self._ask(sorted(both, key=instances.position), self._request.budget)
            is_settled = False
            with suppress(OverflowError):
                is_settled = self._go_round()
            if not is_settled:
                self._ask_about_everything()
        except OutOfTimeError:
            self._reason = OUT_OF_TIME
        statistics.work, statistics.seconds = self._work, dict(self._deadline.seconds)
        if self._is_refuted:
            self._conflicts.sort(key=lambda c: (len(c.members), instances.position(c.members[0])))
            return Outcome(Verdict.UNSAT, self._conflicts, {}, self._reason, statistics)
        if not self._is_solved:
            return Outcome(Verdict.UNKNOWN, [], {}, self._reason, statistics)
        if violated([member.term for member in instances.sample()], self.assignment):
            raise SelfCheckError("a solution of a template violates its loop")
        return Outcome(Verdict.SAT, [], self.assignment, "", statistics)

    @property
    def _work(self) -> int:
        grounding = budgets.GROUNDING_WORK_PER_MENTION * self._selection.new_cost
        return self._statistics.work + self._local_search.work + grounding

    @property
    def _work_left(self) -> int:
        return budgets.GROUNDING_WORK_PER_MENTION * self._selection.whole_cost // 2 - self._work

    @property
    def _has_enough_cores(self) -> bool:
        is_final = any(each.members[0].hard or not each.minimal for each in self._conflicts)
        return self._is_refuted and (
            is_final or len(self._conflicts) >= self._request.options.max_cores
        )

    def _go_round(self) -> bool:
        """False if the oracle had better see everything."""
        fruitless = 0
        for number in count():
            if self._has_enough_cores or fruitless > 5:  # further cores are only a bonus
                break
            failures = self._failures()
            if self._should_walk(failures, number):
                failures = self._walk(failures)
            if not failures.number:
                self._is_solved = True
                break
            if not (self._work_left > 0 if number else self._is_worth_rounds()):
                return False
            # A round costs more in a larger model, so a budget for a small one would not do.
            if (
                self._work - self._local_search.work
                > self._request.budget + self._selection.whole_cost
            ):
                break
            known = len(self._conflicts)
            if self._is_cold and not number:
                small = sorted(self._instances.ordinary, key=lambda c: len(c.term.scope))
                self._probe(Failures(small, {}))
            if len(self._conflicts) == known and not self._has_enough_cores:
                self._probe(failures)
            if len(self._conflicts) == known:
                self._allowance *= 2  # so that earlier rounds together cost no more than the last
                fruitless += bool(known)
        return True

    def _is_worth_rounds(self) -> bool:
        """Not if most is ground already, or at a cold start if there is little to save."""
        instances, selection = self._instances, self._selection
        if any(len(template.impossible) for template in instances.templates):
            return True
        if 2 * selection.unground_cost < selection.whole_cost:
            return False
        if not self._is_cold:
            return True
        # Each round works on all of the ordinary members, so the templates must outweigh them.
        ordinary = sum(len(term.args) for term in subterms(c.term for c in instances.ordinary))
        return selection.whole_cost >= max(budgets.ROUNDS_LEAST_MENTIONS, 2 * ordinary)

    def _should_walk(self, failures: Failures, number: int) -> bool:
        """Local search suits some models and the oracle others, so after a first try they share."""
        # A few failures are likelier an edit's doing than a bad start: the oracle sees them first.
        search, least = self._local_search, budgets.FEW_MEMBERS if number < 3 else 0
        has_share = search.work - search.first_work <= (self._work - search.work) // 2
        return number > 0 and failures.number > least and has_share

    def _failures(self) -> Failures:
        instances = self._instances
        self._deadline.check()
        nodes = sum(template.net.size for template in instances.templates)
        self._statistics.work += nodes // 50 + len(instances.ordinary)  # nodes are cheap in bulk
        with self._deadline.spent_on("testing instances"):
            return instances.failures(self.assignment, self._blamed)

    def _walk(self, failures: Failures) -> Failures:
        search = self._local_search
        self._request.progress("looking for more conflicts" if self._is_refuted else "solving")
        # An assignment that fails a twentieth of the constraints is no better than a random one.
        is_poor = self._is_cold or 20 * failures.number > self._instances.size
        patience = budgets.WALKING_WORK_PER_MENTION * self._allowance
        budget = WalkBudget(patience, self._work_left, self._deadline)
        with self._deadline.spent_on("local search"):
            search.mend(self.assignment, self._blamed, is_poor and not search.work, budget)
        return self._failures()

    def _probe(self, seeds: Failures) -> None:
        """Ask the oracle about some of these, and about their neighbours."""
        selection, deadline, allowance = self._selection, self._deadline, self._allowance
        ordinary = [c.term for c in seeds.ordinary if len(c.term.scope) <= allowance]
        variables = set(variables_of(ordinary[: allowance // 3]))
        with deadline.spent_on("grounding"):
            before = selection.cost
            variables |= selection.add_some(seeds.instances, allowance, deadline)
            # Wide constraints clash with others as wide, which the first reach would leave out.
            widest = min(selection.cost - before, 1000)
            reach = max(allowance // 2, 2 * widest, budgets.ROUND_FIRST_ALLOWANCE)
            selection.add_neighbours(variables, reach, deadline)
        if seeds.number:
            budget = budgets.SOLVING_WORK_PER_MENTION * max(selection.cost, allowance)
            self._ask(selection.constraints(), budget)

    def _ask_about_everything(self) -> None:
        selection, budget = self._selection, self._request.budget
        affordable = budget // budgets.GROUNDING_WORK_PER_MENTION
        if selection.unground_cost <= max(affordable, budgets.ROUNDS_LEAST_MENTIONS):
            with self._deadline.spent_on("grounding"):
                selection.add_all(self._deadline)
            self._is_solved = self._ask(selection.constraints(), budget) == Verdict.SAT

    def _ask(self, constraints: Sequence[Constraint], budget: int) -> Verdict:
        """They must include all hard constraints, since a core is minimal only against those."""
        request, statistics, known = self._request, self._statistics, len(self._conflicts)
        constraints = [constraint for constraint in constraints if constraint not in self._blamed]
        request = request._replace(
            options=request.options._replace(max_cores=request.options.max_cores - known),
            budget=min(request.budget, budget),
            suspects=(),
            on_conflict=None if known else request.on_conflict,
        )
        outcome = self._check(constraints, self.assignment, request, self._deadline)
        statistics.oracle, self._reason = outcome.statistics.oracle, outcome.reason
        statistics.oracle_calls += outcome.statistics.oracle_calls
        statistics.by_booster += outcome.statistics.by_booster
        # What each constraint adds to a question, apart from the oracle's own work.
        statistics.work += outcome.statistics.work + 15 * len(constraints)
        if outcome.verdict == Verdict.UNSAT:
            self._is_refuted = True
            self._conflicts += [
                each for each in outcome.conflicts if each.minimal_by_line or not known
            ]
            self._blamed.update(member for each in outcome.conflicts for member in each.members)
            if not known:
                self._deadline = self._deadline.portion(budgets.FURTHER_CORES_TIME_SHARE)
        return outcome.verdict


def _completed(known: Assignment, instances: Instances) -> Assignment:
    """A value for every variable. One whose domain was edited takes after its namesake."""
    variables = instances.variables()
    if variables.keys() <= known.keys():
        return dict(known)
    by_name = {variable.name: value for variable, value in known.items()}
    return {
        variable: known[variable]
        if variable in known
        else variable.domain.nearest(by_name.get(variable.name, 0))
        for variable in variables
    }
