"""The assignment that breaks some constraints least, and keeps all the others."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_engine.results import Conflict, Constraint, Verdict
from muc_engine.terms import build, terms
from muc_engine.terms.evaluation import Valuation, violated
from muc_engine.terms.terms import Assignment, Term

if TYPE_CHECKING:
    from muc_engine.session import Session


class Plan(NamedTuple):
    """What is proven: that no plan costs less, and that none of this cost misses by less."""

    values: Assignment
    broken: list[Constraint]
    is_cheapest: bool
    is_nearest: bool


def distance(term: Term) -> Term:
    """How far a constraint is from holding. Where that has no measure, it is 0 or 1."""
    if term.op in (terms.LE, terms.EQ):
        excess = build.linear([(1, build.left_side(term)), (-1, term.constant)])
        return build.absolute(excess) if term.op == terms.EQ else build.maximum([excess, 0])
    return build.total(map(distance, term.args)) if term.op == terms.AND else build.negation(term)


class NearestSearch:
    """Breaking one of the soft constraints costs what `costs` says. The `others` must hold.

    It improves on `values`, which should satisfy the others, until its `work` is spent.
    """

    def __init__(
        self,
        session: Session,
        others: Sequence[Constraint],
        costs: Mapping[Constraint, int],
        values: Assignment,
        work: int,
        deadline: Deadline,
    ) -> None:
        self._session, self._others, self._costs = session, others, costs
        self._values, self._work, self._deadline = values, work, deadline

    def run(self, cores: Sequence[Conflict], measure: Callable[[Constraint], Term]) -> Plan | None:
        """First the least cost, and then the least sum of the amounts that `measure` gives."""
        costs, is_cheapest, is_nearest = self._costs, False, False
        is_sound = not violated((other.term for other in self._others), self._values)
        if not is_sound and self._try([]) != Verdict.SAT:
            return None
        lost = [constraint for constraint in costs if constraint.term is build.FALSE]
        blamed, least = set(lost), sum(costs[constraint] for constraint in lost)
        for core in cores:  # each of some disjoint cores costs at least its cheapest member
            soft = [member for member in core.members + core.background if member in costs]
            if soft and blamed.isdisjoint(soft):
                least += min(costs[member] for member in soft)
                blamed.update(soft)

        with suppress(OutOfTimeError):
            if not blamed.issuperset(self._broken()):
                self._try([c for c in costs if c not in blamed])
            is_cheapest = self._lower(self._cost, least, blamed)
            broken = self._broken()
            is_nearest = self._lower(
                lambda free: build.total(map(measure, free)),
                len(broken) if is_cheapest and len(set(costs.values())) == 1 else 1,
                blamed,
                sum(costs[constraint] for constraint in broken),
            )
        return Plan(self._values, self._broken(), is_cheapest, is_cheapest and is_nearest)

    def _cost(self, free: Collection[Constraint]) -> Term:
        return build.linear([(self._costs[c], build.negation(c.term)) for c in free])

    def _broken(self) -> list[Constraint]:
        valuation = Valuation(self._values)
        return [constraint for constraint in self._costs if not valuation[constraint.term]]

    def _lower(
        self,
        objective: Callable[[Collection[Constraint]], Term],
        least: int,
        blamed: Collection[Constraint],
        most_cost: int | None = None,
    ) -> bool:
        """Returns whether the end is proven least. The blamed are freed before all are."""
        near = dict.fromkeys([*self._broken(), *(c for c in self._costs if c in blamed)])
        is_proven = False
        for free in (near, self._costs)[len(near) == len(self._costs) :]:
            if Valuation(self._values)[objective(self._broken())] <= least:
                return True
            self._work -= 100 * len(free)  # to build and encode the sum
            if self._work <= 0:
                return False
            kept, total = [c for c in self._costs if c not in free], objective(free)
            if most_cost is not None:
                kept.append(Constraint(build.less_equal(self._cost(free), most_cost)))
            low, step, is_proven = least, 0, True
            while low < (best := Valuation(self._values)[total]):
                # The least is tried first, then one less than the best, and then halves.
                target = (low, best - 1)[step] if step < 2 else (low + best - 1) // 2
                verdict = self._try([*kept, Constraint(build.less_equal(total, target))])
                low = low if verdict == Verdict.SAT else target + 1
                is_proven = is_proven if verdict == Verdict.SAT else verdict == Verdict.UNSAT
                step += 1
        return is_proven

    def _try(self, more: Sequence[Constraint]) -> Verdict:
        if self._work <= 0:
            return Verdict.UNKNOWN
        self._deadline.check()
        constraints = [*self._others, *more]
        outcome = self._session.check(constraints, self._deadline, 0, budget=self._work // 3 + 1)
        self._work -= outcome.statistics.work + 1_000 + 8 * len(constraints)
        if outcome.verdict == Verdict.SAT:
            self._values = outcome.solution
        return outcome.verdict
