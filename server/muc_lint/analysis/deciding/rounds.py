"""Decides a model that has templates, giving the oracle only the instances that matter.

Each round tests an assignment against all instances in bulk. Local search mends what it can, and
the oracle gets some that still fail, with their neighbours. A conflict among those is a conflict of
the model. Once the rounds have cost half of what grounding everything would, that is done instead.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import count

from muc_engine.deadline import OutOfTimeError
from muc_engine.results import Outcome, SelfCheckError, Verdict
from muc_engine.session import OUT_OF_TIME
from muc_engine.terms.evaluation import violated
from muc_engine.terms.terms import subterms, variables_of
from muc_grammar.templates.instances import Instances
from muc_grammar.templates.nets.columns import GiveUpError
from muc_grammar.templates.searching.failures import Failures
from muc_grammar.templates.searching.selection import Selection
from muc_grammar.templates.searching.walking import Effort, Walker
from muc_lint import budgets
from muc_lint.analysis.deciding.inquiry import Inquiry


class Rounds:
    """If it `is_cold`, the inquiry's first assignment is arbitrary."""

    def __init__(self, instances: Instances, inquiry: Inquiry, is_cold: bool) -> None:
        self._instances, self._inquiry, self._is_cold = instances, inquiry, is_cold
        self._selection = Selection(instances)
        self._walker = Walker(instances, inquiry.question.seed)
        self._allowance = budgets.ROUND_FIRST_ALLOWANCE
        self._is_solved = False

    def outcome(self) -> Outcome:
        instances, inquiry = self._instances, self._inquiry
        try:
            if suspects := inquiry.question.suspects:
                both = {*suspects, *(c for c in instances.ordinary if c.hard)}
                inquiry.ask(sorted(both, key=instances.position), inquiry.question.budget)
            is_settled = False
            with suppress(GiveUpError):
                is_settled = self._go_round()
            if not is_settled:
                self._ask_about_everything()
        except OutOfTimeError:
            inquiry.reason = OUT_OF_TIME
        is_solution = self._is_solved and not inquiry.is_refuted
        if is_solution and violated([c.term for c in instances.sample()], inquiry.assignment):
            raise SelfCheckError("a solution of a template violates its loop")
        inquiry.statistics.work = self._work
        return inquiry.outcome(self._is_solved, instances.position)

    @property
    def _work(self) -> int:
        grounding = budgets.GROUNDING_WORK_PER_MENTION * self._selection.new_cost
        return self._inquiry.statistics.work + self._walker.work + grounding

    @property
    def _work_left(self) -> int:
        return budgets.GROUNDING_WORK_PER_MENTION * self._selection.whole_cost // 2 - self._work

    def _go_round(self) -> bool:
        """False if the oracle had better see everything."""
        inquiry, fruitless = self._inquiry, 0
        for number in count():
            if inquiry.has_enough_cores or fruitless > budgets.FURTHER_CORE_ROUNDS:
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
                self._work - self._walker.work
                > inquiry.question.budget + self._selection.whole_cost
            ):
                break
            known = len(inquiry.conflicts)
            if self._is_cold and not number:
                small = sorted(self._instances.ordinary, key=lambda c: len(c.term.scope))
                self._probe(Failures(small, {}))
            if len(inquiry.conflicts) == known and not inquiry.has_enough_cores:
                self._probe(failures)
            if len(inquiry.conflicts) == known:
                self._allowance *= budgets.ROUND_GROWTH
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
        walker, least = (
            self._walker,
            budgets.ROUND_FEW_FAILURES if number < budgets.ROUNDS_WITHOUT_WALKING else 0,
        )
        has_share = walker.work - walker.first_work <= (self._work - walker.work) // 2
        return number > 0 and failures.number > least and has_share

    def _failures(self) -> Failures:
        instances, inquiry = self._instances, self._inquiry
        inquiry.deadline.check()
        nodes = sum(template.net.size for template in instances.templates)
        inquiry.statistics.work += nodes // budgets.TESTED_NODES_PER_WORK + len(instances.ordinary)
        with inquiry.deadline.spent_on("testing instances"):
            return Failures.of(instances, inquiry.assignment, inquiry.blamed)

    def _walk(self, failures: Failures) -> Failures:
        inquiry, walker = self._inquiry, self._walker
        inquiry.question.progress("looking for more conflicts" if inquiry.is_refuted else "solving")
        is_poor = (
            self._is_cold or failures.number > budgets.POOR_ASSIGNMENT_SHARE * self._instances.size
        )
        effort = Effort(
            budgets.WALKING_WORK_PER_MENTION * self._allowance, self._work_left, inquiry.deadline
        )
        with inquiry.deadline.spent_on("local search"):
            walker.mend(inquiry.assignment, inquiry.blamed, is_poor and not walker.work, effort)
        return self._failures()

    def _probe(self, seeds: Failures) -> None:
        """Ask the oracle about some of these, and about their neighbours."""
        selection, deadline, allowance = self._selection, self._inquiry.deadline, self._allowance
        ordinary = [c.term for c in seeds.ordinary if len(c.term.scope) <= allowance]
        variables = set(variables_of(ordinary[: allowance // budgets.MENTIONS_PER_SEED]))
        with deadline.spent_on("grounding"):
            before = selection.cost
            variables |= selection.add_some(seeds.instances, allowance, deadline)
            # Wide constraints clash with others as wide, which the first reach would leave out.
            reach = max(
                allowance // budgets.ROUND_GROWTH,
                budgets.ROUND_GROWTH * min(selection.cost - before, budgets.ROUND_WIDEST_NEIGHBOUR),
                budgets.ROUND_FIRST_ALLOWANCE,
            )
            selection.add_neighbours(variables, reach, deadline)
        if seeds.number:
            self._inquiry.ask(
                selection.constraints(),
                budgets.SOLVING_WORK_PER_MENTION * max(selection.cost, allowance),
            )

    def _ask_about_everything(self) -> None:
        selection, inquiry = self._selection, self._inquiry
        budget = inquiry.question.budget
        if selection.unground_cost <= max(
            budget // budgets.GROUNDING_WORK_PER_MENTION, budgets.ROUNDS_LEAST_MENTIONS
        ):
            with inquiry.deadline.spent_on("grounding"):
                selection.add_all(inquiry.deadline)
            self._is_solved = inquiry.ask(selection.constraints(), budget) == Verdict.SAT
