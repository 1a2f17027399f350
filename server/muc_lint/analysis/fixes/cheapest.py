"""The cheapest change to the data that ends every conflict.

It is the nearest plan once more, with rows and limits as what may give way. The data is then
changed to fit that plan.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from muc_engine.deadline import Deadline
from muc_engine.oracles import UNLIMITED
from muc_engine.results import Conflict, Constraint
from muc_engine.session.nearest import NearestSearch, Plan
from muc_engine.terms import build
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term
from muc_grammar.queries import Member
from muc_lint.analysis.case import Case
from muc_lint.analysis.data import Data, Datum, Row
from muc_lint.analysis.diagnosis.breaches import Breaches
from muc_lint.analysis.diagnosis.comparisons import GAPS
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.joint import joined
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.relaxations.numbers import tunable_of
from muc_lint.analysis.fixes.relaxations.rows import dropping, without


class WayOut(NamedTuple):
    """`plan` is a solution once the data is changed. It breaks members of the model as it is."""

    candidate: Candidate
    plan: Plan
    cost: int
    changes: int


class Cheapest:
    def __init__(self, case: Case, context: Context, constraints: Sequence[Constraint]) -> None:
        self._case, self._context, self._others = case, context, list[Constraint]()
        self._breaches = Breaches(context.model, context.span(context.program.items[0]))
        self._data = Data(context.model.walker(UNLIMITED))
        self._ways: dict[object, Row | Datum] = {}
        groups: dict[object, list[Constraint]] = {}
        for constraint in constraints:
            way = self._way(constraint)
            if way is None:
                self._others.append(constraint)
            else:
                key = way.node.start if isinstance(way, Datum) else (way.table.name, way.position)
                self._ways[key] = way
                groups.setdefault(key, []).append(constraint)
        self._members = {
            Constraint(build.conjunction(m.term for m in members), origin=key): members
            for key, members in groups.items()
        }

    def _way(self, member: Constraint) -> Row | Datum | None:
        """The number that is its limit, or else the row that it is for."""
        if member.hard or not isinstance(member, Member):
            return None
        if comparison := self._breaches.comparison(member):
            limit = self._data.locate(comparison.right.node, comparison.right.scope)
            if limit and (tunable := tunable_of(self._context, limit)) and tunable.least != 1:
                return limit
        return next(self._data.rows(member), None)

    def find(self, work: int, deadline: Deadline) -> WayOut | None:
        members, case = self._members, self._case
        costs = {soft: sum(self._breaches.costs(own).values()) for soft, own in members.items()}
        owners = {member: soft for soft, own in members.items() for member in own}
        cores = [
            Conflict(tuple(dict.fromkeys(owners[m] for m in core.members if m in owners)), False)
            for core in case.conflicts
        ]
        if not all(core.members for core in cores):
            return None
        search = NearestSearch(case.session, self._others, costs, {}, work, deadline)
        if not ((plan := search.run(cores, self._amount)) and plan.broken):
            return None
        valuation = Valuation(plan.values)
        broken = [m for soft in plan.broken for m in members[soft] if not valuation[m.term]]
        cost, whole = sum(costs[soft] for soft in plan.broken), self._mend(plan.broken, valuation)
        return whole and WayOut(whole, plan._replace(broken=broken), cost, len(plan.broken))

    def _amount(self, soft: Constraint) -> Term:
        if isinstance(self._ways[soft.origin], Row):
            return build.negation(soft.term)
        return build.maximum(map(self._breaches.amount, self._members[soft]))

    def _mend(self, broken: Iterable[Constraint], valuation: Valuation) -> Candidate | None:
        context, parts, rows = self._context, list[Candidate](), dict[str, list[Row]]()
        for soft in broken:
            way = self._ways[soft.origin]
            if isinstance(way, Row):
                rows.setdefault(way.table.name, []).append(way)
                continue
            failing = (m for m in self._members[soft] if not valuation[m.term])
            changes = []
            for comparison in filter(None, map(self._breaches.comparison, failing)):
                left, right = (valuation[side] for side in comparison.terms)
                least, most = GAPS[comparison.op]
                is_over = most is not None and left - right > most
                changes.append(left - right - ((most if is_over else least) or 0))
            if not (changes and (tunable := tunable_of(context, way))):
                return None
            parts.append(tunable.moved(max(changes, key=abs), context.every_core))
        for first, *rest in rows.values():
            # Rows of one table share their separators and their count.
            edits = without(context, first.table, [row.position for row in (first, *rest)])
            parts.append(dropping(context, first)._replace(edits=edits))
            parts += [dropping(context, row)._replace(edits=()) for row in rest]
        return joined(context, parts)
