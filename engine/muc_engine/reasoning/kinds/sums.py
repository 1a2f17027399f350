"""Constraints that contradict each other when added up, with weights, as demand and supply do.

Tests of one variable are taken together, so a nurse counts towards only one shift.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

from muc_engine import budgets
from muc_engine.reasoning.effort import Effort, OutOfWorkError
from muc_engine.reasoning.kinds import Values
from muc_engine.reasoning.kinds.covers import counting_rows
from muc_engine.reasoning.kinds.rows import (
    Combination,
    Row,
    Rows,
    added_up,
    can_be_added,
)
from muc_engine.terms import terms
from muc_engine.terms.domain import INFINITY, Interval
from muc_engine.terms.evaluation import Valuation
from muc_engine.terms.terms import Term, Variable


class Total(Combination):
    """The rows, times their weights, add up to something that cannot hold."""

    def holds(self, values: Values) -> bool:
        coefs, bound = added_up(self.weighted)
        return sum(least_shares(coefs, values).values()) > bound and can_be_added(
            self.weighted, values
        )


def least_shares(coefs: dict[Term, int], values: Values) -> dict[Term, int]:
    """The least that each atom adds to the sum, or each variable for all the tests of it."""
    groups: dict[Term, list[Term]] = {}
    for atom in coefs:
        groups.setdefault(_tested(atom, values) or atom, []).append(atom)
    shares: dict[Term, int] = {}
    for subject, atoms in groups.items():
        if isinstance(subject, Variable) and atoms != [subject]:
            worlds = (Valuation({subject: value}) for value in values(subject))
            shares[subject] = min(sum(coefs[a] * world[a] for a in atoms) for world in worlds)
        else:
            coef, possible = coefs[subject], values(subject)
            shares[subject] = coef * (possible.lo if coef > 0 else possible.hi)
    return shares


def _tested(atom: Term, values: Values) -> Variable | None:
    """The one variable that the atom depends on, if it has few values."""
    scope = atom.scope
    return scope[0] if len(scope) == 1 and values(scope[0]).size <= budgets.SUM_MAX_VALUES else None


def find(constraints: Sequence[Term], values: Values, effort: Effort) -> Total | None:
    constraints = [each for each in constraints if len(each.scope) > 1]
    rows = (maker := Rows(values)).stated(constraints)
    for sign in (1, -1):  # the limits by themselves, and the demands, are the plainest counts
        alike = [
            (1, r)
            for r in rows
            if not r.is_equation and min(sign * c for c in r.coefs.values()) > 0
        ]
        if 1 < len(alike) < len(rows):
            effort.spend(sum(len(row.coefs) for _, row in alike))
            if Total(alike).holds(values):
                rows = [row for _, row in alike]
                break
    if total := _total(rows, values, effort):
        return total
    for stronger in _stronger(rows, maker.implied(constraints, effort) if rows else [], values):
        if total := _total(stronger, values, effort):
            return total
    return None


def _stronger(rows: list[Row], implied: list[Row], values: Values) -> Iterator[list[Row]]:
    """With some rows replaced by what follows from them for whole numbers."""
    if implied:
        replaced = {each for row in implied for each in row.constraints}
        yield [row for row in rows if replaced.isdisjoint(row.constraints)] + implied
    # A limit on weight is tried as a limit on the number of heavy items, for numbers up to this.
    for most in (1, 2, 3) if rows[1:] else ():
        if counts := list(counting_rows(rows, most, values)):
            replaced = {row.constraints[0] for row in counts}
            yield [row for row in rows if replaced.isdisjoint(row.constraints)] + counts


def _total(rows: Sequence[Row], values: Values, effort: Effort) -> Total | None:
    size = sum(len(row.coefs) for row in rows)
    for weights in chain(_plain_signs(rows), _cancelling_weights(rows)):
        effort.spend(2 * size)
        total = Total([(weights[n], row) for n, row in enumerate(rows) if n in weights])
        if total.holds(values):
            if len(total.weighted) > 20:
                total = _heaviest_rows(total, values)
            # Rows are left out one at a time, to see whether they matter, while they are this few.
            for entry in list(total.weighted) if len(total.weighted) <= 20 else ():
                effort.left -= len(entry[1].coefs)  # what is found must not be lost to tidying
                shorter = Total([other for other in total.weighted if other is not entry])
                total = shorter if shorter.holds(values) else total
            return total
    # The simplex is tried on up to this many coefficients, and gets this part of the work that is
    # left.
    if len(rows) > 1 and size <= 2_000:
        share = Effort(effort.deadline, allowed := effort.left // 3)
        try:
            with suppress(OutOfWorkError):
                return _weighted_total(rows, values, share)
        finally:
            effort.left -= allowed - share.left
    return None


def _heaviest_rows(total: Total, values: Values) -> Total:
    """About as few as will do, found by halving."""
    rows = sorted(total.weighted, key=lambda entry: -abs(entry[0] * entry[1].bound))
    count = bisect_left(range(len(rows)), True, key=lambda n: Total(rows[:n]).holds(values))
    kept = {id(entry) for entry in rows[:count]}
    return Total([entry for entry in total.weighted if id(entry) in kept])


def _plain_signs(rows: Sequence[Row]) -> Iterator[dict[int, int]]:
    """Each row once, with each equation turned so that it cancels a part of an earlier row."""
    for default in (1, -1) if any(row.is_equation for row in rows) else (1,) * bool(rows):
        users: dict[Term, list[int]] = {}
        for number, row in enumerate(rows):
            for atom in row.coefs:
                users.setdefault(atom, []).append(number)
        signs = {number: 1 for number, row in enumerate(rows) if not row.is_equation}
        waiting = list(signs)
        for start in range(len(rows)):
            while waiting:
                number = waiting.pop()
                for atom, coef in rows[number].coefs.items():
                    for other in users.pop(atom, ()):
                        if other not in signs:
                            is_alike = signs[number] * coef * rows[other].coefs[atom] > 0
                            signs[other] = -1 if is_alike else 1
                            waiting.append(other)
            if start not in signs:
                signs[start] = default
                waiting.append(start)
        yield signs


def _cancelling_weights(rows: Sequence[Row]) -> Iterator[dict[int, int]]:
    """The widest row, such as a total cost, and each other as often as it cancels part of that."""
    if len(rows) < 2:
        return
    widest = max(range(len(rows)), key=lambda number: len(rows[number].coefs))
    left, weights = dict(rows[widest].coefs), {widest: 1}
    for number, row in enumerate(rows):
        weight = min(-left.get(atom, 0) // coef for atom, coef in row.coefs.items())
        if weight > 0 and number != widest:
            weights[number] = weight
            left |= {atom: left[atom] + weight * coef for atom, coef in row.coefs.items()}
    if max(weights.values()) > 1:
        yield weights


def _weighted_total(rows: Sequence[Row], values: Values, effort: Effort) -> Total | None:
    """A variable that is tested gets a column for each value, and they add up to 1."""
    from muc_engine.reasoning.kinds.simplex import refuting_weights

    atoms = dict.fromkeys(atom for row in rows for atom in row.coefs)
    tested = dict.fromkeys(
        variable for atom in atoms if atom.op != terms.VAR and (variable := _tested(atom, values))
    )
    bounds: list[Interval] = []
    columns: dict[Term, dict[int, int]] = {}
    for variable in tested:
        columns[variable] = dict(enumerate(values(variable), len(bounds)))
        bounds += [(0, INFINITY)] * len(columns[variable])
    for atom in atoms:
        if atom.op != terms.VAR and (variable := _tested(atom, values)):
            effort.spend(len(columns[variable]))
            outcomes = {j: Valuation({variable: v})[atom] for j, v in columns[variable].items()}
            columns[atom] = {j: outcome for j, outcome in outcomes.items() if outcome}
        elif atom not in tested:
            columns[atom] = {len(bounds): 1}
            bounds.append((values(atom).lo, values(atom).hi))
    matrix = [dict.fromkeys(columns[variable], 1) for variable in tested]
    bounds += [(1, 1)] * len(tested)
    for row in rows:
        entries: dict[int, int] = {}
        for atom, coef in row.coefs.items():
            for j, outcome in columns[atom].items():
                entries[j] = entries.get(j, 0) + coef * outcome
        effort.spend(len(entries))
        matrix.append({j: entry for j, entry in entries.items() if entry})
        bounds.append((row.bound if row.is_equation else -INFINITY, row.bound))
    if (weights := refuting_weights(matrix, bounds, effort)) is None:
        return None
    total = Total([pair for pair in zip(weights[len(tested) :], rows, strict=True) if pair[0]])
    return total if total.holds(values) else None
