"""Constraints as linear rows over atoms, which are whatever is not itself a sum."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from muc_engine.reasoning.effort import Effort
from muc_engine.reasoning.formulas import branches_of
from muc_engine.reasoning.kinds import Values
from muc_engine.reasoning.kinds.pigeonholes import cliques, disequalities, kept_apart
from muc_engine.terms import build, terms
from muc_engine.terms.domain import BOOLEAN, INFINITY, Domain
from muc_engine.terms.terms import Term

_NOT_NEGATIVE = Domain.between(0, INFINITY)


class Row(NamedTuple):
    """By `constraints`, the atoms times their `coefs` come to at most `bound`, or exactly that.

    It holds only while each term of `premises` keeps to its values. If it counts what fits within
    the limit that its first constraint sets, `overflow` has the least amounts that do not, and that
    limit.
    """

    coefs: dict[Term, int]
    bound: int
    is_equation: bool
    constraints: Sequence[Term]
    premises: Sequence[tuple[Term, Domain]] = ()
    overflow: tuple[Sequence[int], int] | None = None


Weighted = Sequence[tuple[int, Row]]


class Combination(NamedTuple):
    """Rows, each with the weight that it has in their sum."""

    weighted: list[tuple[int, Row]]

    @property
    def constraints(self) -> list[Term]:
        return constraints_of(self.weighted)

    @property
    def terms(self) -> list[Term]:
        return [*added_up(self.weighted)[0], *premises_of(self.weighted)]


def constraints_of(weighted: Weighted) -> list[Term]:
    return list({each: None for _, row in weighted for each in row.constraints})


def premises_of(weighted: Weighted) -> list[Term]:
    return [term for _, row in weighted for term, _ in row.premises]


def can_be_added(weighted: Weighted, values: Values, as_equations: bool = False) -> bool:
    return all(
        (row.is_equation or (weight > 0 and not as_equations))
        and all(values(term) <= allowed for term, allowed in row.premises)
        for weight, row in weighted
    )


def added_up(weighted: Weighted) -> tuple[dict[Term, int], int]:
    coefs: dict[Term, int] = {}
    for weight, row in weighted:
        for atom, coef in row.coefs.items():
            coefs[atom] = coefs.get(atom, 0) + weight * coef
    bound = sum(weight * row.bound for weight, row in weighted)
    return {atom: coef for atom, coef in coefs.items() if coef}, bound


class Rows:
    """Makes rows in which a condition and its opposite are one atom."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self._atoms: dict[Term, None] = {}

    def row(
        self, parts: Iterable[tuple[int, Term]], bound: int, is_equation: bool, *why: Term
    ) -> Row:
        whole, coefs = build.linear(parts), dict[Term, int]()
        is_flat = whole.op in (terms.SUM, terms.CONST)
        bound -= whole.constant if is_flat else 0
        for coef, atom in terms.weighted(whole) if is_flat else [(1, whole)]:
            is_new_test = atom.op == terms.LE and atom not in self._atoms
            if atom.op == terms.NOT or (is_new_test and build.negation(atom) in self._atoms):
                atom, coef, bound = build.negation(atom), -coef, bound - coef
            self._atoms[atom] = None
            coefs[atom] = coefs.get(atom, 0) + coef
        return Row({atom: coef for atom, coef in coefs.items() if coef}, bound, is_equation, why)

    def stated(self, constraints: Sequence[Term]) -> list[Row]:
        """Those that the constraints amount to, each by itself."""
        rows = []
        for each in constraints:
            if each.op in (terms.LE, terms.EQ):
                rows.append(
                    self.row(terms.weighted(each), each.constant, each.op == terms.EQ, each)
                )
            elif branches := branches_of(each):
                rows.append(self.row([(-1, branch) for branch in branches], -1, False, each))
            elif each.op == terms.ALL_DIFFERENT:
                rows += self._spread(each.args, [each])
        return [row for row in rows if row.coefs]

    def implied(self, constraints: Sequence[Term], effort: Effort) -> list[Row]:
        """Those that follow from what the atoms so far mean, or from several constraints."""
        rows = [row for atom in list(self._atoms) for row in self._product(atom)]
        rows += [row for each in constraints for row in self._picked(each)]
        apart = disequalities(constraints)
        for clique in cliques(apart, effort):
            rows += self._spread(clique, [apart[a][b] for a, b in combinations(clique, 2)])
        apart = _exclusions(constraints, self._values)
        for clique in cliques(apart, effort, least=2):
            why = dict.fromkeys(apart[a][b] for a, b in combinations(clique, 2))
            row = self.row([(1, each) for each in clique], 1, False, *why)
            rows.append(row._replace(premises=[(e, BOOLEAN) for e in clique if not e.is_bool]))
        return [row for row in rows if row.coefs]

    def _spread(self, operands: Sequence[Term], why: list[Term]) -> Iterator[Row]:
        """Different values add up to no less than the smallest do, and no more than the largest."""
        within = Domain.covering(i for each in operands for i in self._values(each).intervals)
        is_exact = within.size == len(operands)
        for sign in () if within.size < len(operands) else (1,) if is_exact else (1, -1):
            values = within.negated() if sign == 1 else within
            if values.lo > -INFINITY:
                most = -sum(islice(values, len(operands)))
                one_side = values | Domain.between(values.hi, INFINITY)
                allowed = within if is_exact else one_side.negated() if sign == 1 else one_side
                row = self.row([(sign, each) for each in operands], most, is_exact, *why)
                yield row._replace(premises=[(each, allowed) for each in operands])

    def _product(self, atom: Term) -> Iterator[Row]:
        """A product is at least the one factor times the least that the other can be."""
        for factor, other in (atom.args, atom.args[::-1]) if atom.op == terms.MUL else ():
            if (least := self._values(factor).lo) > 0 and self._values(other).lo >= 0:
                premises = [(factor, Domain.between(least, INFINITY)), (other, _NOT_NEGATIVE)]
                yield self.row([(least, other), (-1, atom)], 0, False)._replace(premises=premises)

    def _picked(self, constraint: Term) -> Iterator[Row]:
        """If the item that is picked has to be so large, so has the sum of all that may be."""
        if (constraint.op, constraint.coefs) not in ((terms.EQ, (1,)), (terms.LE, (-1,))):
            return
        element, least = constraint.args[0], constraint.constant * constraint.coefs[0]
        if element.op == terms.ELEMENT and least > 0:
            indices, first = self._values(element.args[0]), element.constant
            items = [item for at, item in enumerate(element.args[1:], first) if at in indices]
            if len(items) == indices.size and all(self._values(item).lo >= 0 for item in items):
                premises = [(element.args[0], indices), *((item, _NOT_NEGATIVE) for item in items)]
                row = self.row([(-1, item) for item in items], -least, False, constraint)
                yield row._replace(premises=premises)


def _exclusions(constraints: Sequence[Term], values: Values) -> dict[Term, dict[Term, Term]]:
    """For each two conditions or flags that cannot both be set, the constraint that says so."""
    return kept_apart(
        (pair, constraint)
        for constraint in constraints
        for pair in _excluded_pairs(constraint)
        if all(values(each) <= BOOLEAN for each in pair)
    )


def _excluded_pairs(constraint: Term) -> Iterable[Sequence[Term]]:
    if len(branches := branches_of(constraint)) == 2:
        return [list(map(build.negation, branches))]
    if (constraint.op, constraint.coefs, constraint.constant) == (terms.LE, (1, 1), 1):
        return [constraint.args]
    are_pairs = all(arg.op == terms.AND and len(arg.args) == 2 for arg in constraint.args)
    counts_none = constraint.op in (terms.LE, terms.EQ) and constraint.constant == 0
    if counts_none and are_pairs and min(constraint.coefs) > 0:
        return [arg.args for arg in constraint.args]
    return []
