"""A scheduling conflict as an attempt at a schedule, in which some task ends too late.

Tasks are recognised by the shape of their constraints: `a + 3 <= b`, a choice between two of
those, or a global on a resource.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from muc_engine.reasoning.narrowing import narrow
from muc_engine.results import Conflict, Constraint
from muc_engine.session.nearest import Plan
from muc_engine.terms import terms
from muc_engine.terms.domain import INFINITY
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term, Variable
from muc_grammar.model import Model
from muc_grammar.queries import Expression, Member
from muc_grammar.text.source import Span
from muc_lint import budgets
from muc_lint.analysis.facts import has_syntax
from muc_lint.analysis.figures.limits import Limits, own_limits
from muc_lint.findings import Task, Timeline


class _Order(NamedTuple):
    """`first + gap <= second`."""

    first: Variable
    second: Variable
    gap: int


class _Resource(NamedTuple):
    """`uses` gives each task's length and demand."""

    uses: dict[Variable, tuple[int, int]]
    capacity: int

    def fits(self, task: Variable, time: int, starts: dict[Variable, int]) -> bool:
        placed = [(starts[t], *use) for t, use in self.uses.items() if t in starts]
        length, demand = self.uses[task]
        moments = [m for m in (time, *(p[0] for p in placed)) if time <= m < time + length]
        return all(
            demand + sum(need for start, lasts, need in placed if start <= moment < start + lasts)
            <= self.capacity
            for moment in moments
        )


def _order(term: Term) -> _Order | None:
    if term.op not in (terms.LE, terms.EQ) or sorted(term.coefs) != [-1, 1]:
        return None
    (first, second), gap = term.args[:: term.coefs[0]], -term.constant
    if term.op == terms.EQ and gap < 0:
        first, second, gap = second, first, -gap
    if isinstance(first, Variable) and isinstance(second, Variable) and gap >= 0:
        return _Order(first, second, gap)
    return None


def _resource(term: Term) -> _Resource | None:
    if term.op == terms.HINTED and term.data.kind == "cumulative":
        starts, lengths, demands, (capacity,) = term.data.operands
        uses = {
            start: (length.lo, demand.lo)
            for start, length, demand in zip(starts, lengths, demands, strict=True)
            if isinstance(start, Variable) and length.lo > 0 and demand.lo > 0
        }
        return _Resource(uses, capacity.hi)
    if term.op == terms.OR and len(term.args) == 2 and all(a.op == terms.LE for a in term.args):
        one, other = map(_order, term.args)
        if one and other and one[:2] == other[1::-1]:
            return _Resource({one.first: (one.gap, 1), other.first: (other.gap, 1)}, 1)
    return None


def _parts(term: Term) -> Iterator[Term]:
    """Like `conjuncts`, but a global stays whole."""
    for part in term.args if term.op == terms.AND else ():
        yield from _parts(part)
    if term.op != terms.AND:
        yield term


class _Shop:
    def __init__(self, model: Model, constraints: Sequence[Constraint]) -> None:
        self.orders: list[_Order] = []
        self.resources: list[_Resource] = []
        self.others: list[Term] = []
        self.lengths: dict[Variable, int] = {}
        self.spans: dict[Variable, Span] = {}
        for constraint in constraints:
            for part in _parts(constraint.term):
                for task, length in self._read(part):
                    self.lengths[task] = max(length, self.lengths.get(task, 0))
                    self.spans.setdefault(task, model.span(constraint))
        for constraint in constraints:
            if len(scope := constraint.term.scope) == 1 and self.lengths.get(scope[0]) == 0:
                self.lengths[scope[0]] = _written_length(model, constraint)
                self.spans[scope[0]] = model.span(constraint)

    @property
    def is_drawable(self) -> bool:
        """A chain of `<` has gaps of 1, and is seldom about time."""
        is_schedule = bool(self.resources) or any(order.gap > 1 for order in self.orders)
        return is_schedule and len(self.lengths) <= 30

    def _read(self, term: Term) -> list[tuple[Variable, int]]:
        if order := _order(term):
            self.orders.append(order)
            return [(order.first, order.gap), (order.second, 0)]
        if resource := _resource(term):
            self.resources.append(resource)
            return [(task, length) for task, (length, _) in resource.uses.items()]
        self.others.append(term)
        return []

    def attempt(self, limits: Limits, given: dict[Variable, int]) -> dict[Variable, int]:
        """Each other task as early as it can go, the most urgent first. Empty if one cannot."""
        before = {t: [order for order in self.orders if order.second is t] for t in self.lengths}
        needs = {task: [order.first for order in orders] for task, orders in before.items()}
        latest = {task: limits[task].hi for task in needs}
        for task in reversed(list(TopologicalSorter(needs).static_order())):
            for first, _, gap in before[task]:
                latest[first] = min(latest[first], latest[task] - gap)
        starts = dict(given)
        while len(starts) < len(needs):
            ready = [t for t in needs if t not in starts and all(n in starts for n in needs[t])]
            task = min(ready, key=lambda t: (latest[t] + self.lengths[t], limits[t].lo))
            earliest = max([limits[task].lo, *(starts[o.first] + o.gap for o in before[task])])
            used = [resource for resource in self.resources if task in resource.uses]
            ends = [starts[t] + use[0] for r in used for t, use in r.uses.items() if t in starts]
            times = sorted({earliest, *(end for end in ends if end > earliest)})
            time = next((t for t in times if all(r.fits(task, t, starts) for r in used)), None)
            if time is None or time <= -INFINITY // 2:
                return {}
            starts[task] = time
        return starts

    def latest_starts(self, limits: Limits, given: dict[Variable, int]) -> dict[Variable, int]:
        """A task whose start is given does not move, so it limits those that must make way."""
        latest = {task: limits[task].hi for task in self.lengths}
        for first, second, gap in self.orders:
            if second in given:
                latest[first] = min(latest[first], given[second] - gap)
        for resource in self.resources:
            fixed = {task: given[task] for task in resource.uses if task in given}
            for task, start in fixed.items():
                others = {other: time for other, time in fixed.items() if other is not task}
                if not resource.fits(task, start, others):
                    later = [t - resource.uses[task][0] for t in others.values() if t >= start]
                    latest[task] = min([latest[task], *later])
        return latest


def _written_length(model: Model, constraint: Constraint) -> int:
    """In a term, `start + 4 <= 13` has become `start <= 9`. The text still has the length."""
    if not (has_syntax(model) and isinstance(constraint, Member)):
        return 0
    written = Expression(model.walker(100), constraint.node, constraint.scope)
    sides = [side.value for side in written.parts()]
    sums = [s for s in sides if isinstance(s, Term) and s.op == terms.SUM and s.coefs == (1,)]
    return max([0, *(side.constant for side in sums)])


def timeline(model: Model, conflict: Conflict, limits: Limits) -> Timeline | None:
    shop = _Shop(model, conflict.members + conflict.background)
    if not (shop.is_drawable and all(limits.values())):
        return None
    limits = dict(limits)
    for term in shop.others:  # such as a makespan, which limits several tasks at once
        limits |= narrow(term, limits.__getitem__) or {}
    hard = own_limits([constraint.term for constraint in conflict.background])
    given = {t: hard[t].lo for t in shop.lengths if t in hard and hard[t].lo == hard[t].hi}
    latest = shop.latest_starts(limits, given)
    try:
        starts = shop.attempt(limits, given)
    except CycleError:
        return None
    if all(start <= latest[task] for task, start in starts.items()):
        return None  # the conflict lies in something that a time line does not show
    tasks = []
    for task in sorted(starts, key=starts.__getitem__):
        start, length = starts[task], shop.lengths[task]
        window = limits[task].lo, latest[task] + length
        tasks.append(Task(task.name, shop.spans[task], start, start + length, *window))
    return Timeline(tuple(tasks), is_forced=not shop.resources)


def timeline_of_plan(model: Model, plan: Plan) -> Timeline | None:
    if model.size > budgets.FIGURE_MAX_MEMBERS:
        return None
    constraints = [*plan.broken, *model.all_constraints()]
    shop = _Shop(model, [c for c in constraints if not isinstance(c.origin, Variable)])
    if not shop.is_drawable:
        return None
    valuation, limits = Valuation(plan.values), own_limits([c.term for c in constraints])
    tasks = []
    for task in sorted(shop.lengths, key=valuation.__getitem__):
        start, length, window = valuation[task], shop.lengths[task], limits[task] or task.domain
        ends = start, start + length, window.lo, window.hi + length
        tasks.append(Task(task.name, shop.spans[task], *ends))
    return Timeline(tuple(tasks), is_forced=False, is_plan=True)
