"""Equations that force two things to be equal, which another constraint keeps apart."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from muc_engine.reasoning.effort import Effort
from muc_engine.reasoning.formulas import without_fixed
from muc_engine.reasoning.kinds import Values
from muc_engine.reasoning.kinds.rows import (
    Row,
    Rows,
    added_up,
    can_be_added,
    constraints_of,
)
from muc_engine.terms import build, terms
from muc_engine.terms.terms import Term

# A linear form: a coefficient for each atom, one for the constant at None, and at its number a
# weight for each equation that has been added in.
_Form = dict[Term | int | None, Fraction]


class Coincidence(NamedTuple):
    """The equations, times their weights, give `scale` times `equal`, which `apart` forbids."""

    weighted: list[tuple[int, Row]]
    scale: int
    equal: Term
    apart: Term

    @property
    def constraints(self) -> list[Term]:
        return [*constraints_of(self.weighted), self.apart]

    def _difference(self) -> tuple[dict[Term, int], int]:
        equal = self.equal
        row = Row(dict(zip(equal.args, equal.coefs, strict=True)), equal.constant, True, ())
        return added_up([*self.weighted, (-self.scale, row)])

    @property
    def terms(self) -> list[Term]:
        return list(self._difference()[0])

    def holds(self, values: Values) -> bool:
        return without_fixed(*self._difference(), values) == ({}, 0) and can_be_added(
            self.weighted, values, as_equations=True
        )


def find(constraints: Sequence[Term], values: Values, effort: Effort) -> Coincidence | None:
    groups = [(each, group) for each in constraints if (group := _kept_apart(each))]
    equations = [each for each in constraints if each.op == terms.EQ and len(each.args) > 1]
    rows = Rows(values).stated(equations) if groups else []
    pivots: dict[Term, _Form] = {}

    def reduced(coefs: dict[Term, int], constant: int) -> _Form:
        free, total = without_fixed(coefs, -constant, values)
        form: _Form = {None: Fraction(-total)} | {a: Fraction(c) for a, c in free.items()}
        while atom := next((a for a in form if isinstance(a, Term) and a in pivots), None):
            factor = form[atom]
            effort.spend(len(pivots[atom]))
            for key, coef in pivots[atom].items():
                form[key] = form.get(key, 0) - factor * coef
            form = {key: coef for key, coef in form.items() if coef}
        return form

    for number, row in enumerate(rows):
        form = reduced(row.coefs, -row.bound) | {number: Fraction(1)}
        if pivot := next((key for key in form if isinstance(key, Term)), None):
            pivots[pivot] = {key: coef / form[pivot] for key, coef in form.items()}
    for constraint, group in groups if pivots else ():
        effort.spend(len(group))
        for first, second in _alike(group, [reduced(*_parts(term)) for term in group]):
            equal = build.equal(first, second)
            form = reduced(dict(zip(equal.args, equal.coefs, strict=True)), -equal.constant)
            weights = {key: -coef for key, coef in form.items() if isinstance(key, int)}
            scale = lcm(*(weight.denominator for weight in weights.values()))
            weighted = [(int(weights[n] * scale), rows[n]) for n in sorted(weights)]
            if weighted and (found := Coincidence(weighted, scale, equal, constraint)).holds(
                values
            ):
                return found
    return None


def _kept_apart(constraint: Term) -> Sequence[Term]:
    if constraint.op == terms.NOT and (equation := constraint.args[0]).op == terms.EQ:
        return build.left_side(equation), build.as_term(equation.constant)
    return constraint.args if constraint.op == terms.ALL_DIFFERENT else ()


def _parts(term: Term) -> tuple[dict[Term, int], int]:
    if term.op not in (terms.SUM, terms.CONST):
        return {term: 1}, 0
    return dict(zip(term.args, term.coefs, strict=True)), term.constant


def _alike(group: Sequence[Term], forms: Sequence[_Form]) -> Iterator[tuple[Term, Term]]:
    seen: dict[object, Term] = {}
    for term, form in zip(group, forms, strict=True):
        key = frozenset(pair for pair in form.items() if pair[1] and not isinstance(pair[0], int))
        if seen.setdefault(key, term) is not term:
            yield seen[key], term
