"""Facts about expressions that several constraints speak of, such as `x - y` or a whole sum.

From `x <= y` and `x != y`, people conclude `x < y` without a thought for the values of either.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from muc_engine.reasoning.formulas import branches_of, opposed_pair, sides_of
from muc_engine.reasoning.narrowing import Coordinates, DomainOf, ImpossibleError, Narrowing
from muc_engine.terms import build, terms
from muc_engine.terms.domain import INFINITY, Domain, Interval
from muc_engine.terms.terms import Term

_COMPARISONS = (terms.LE, terms.EQ)
_NEVER_SUBJECTS = (*_COMPARISONS, terms.IN, terms.NOT, terms.VAR, terms.CONST, terms.SUM)
_ZERO = Domain.between(0, 0)


class Sharing:
    def __init__(self, constraints: Sequence[Term]) -> None:
        self._sums: dict[frozenset[tuple[int, Term]], Term] = {}
        self._statements: dict[Term, tuple[Term, Domain]] = {}
        self._within: dict[Term, list[Term]] = {}
        self.gaps: dict[Term, list[Term]] = {}  # the differences that an all_different keeps from 0
        parts = terms.subterms(constraints)
        uses = Counter([*constraints, *(arg for part in parts for arg in part.args)])
        for part in reversed(parts):
            if part.op == terms.NOT:
                uses[part.args[0]] += uses[part] - 1
            elif part.op in _COMPARISONS and len(part.args) > 1:
                uses[self.statement(part)[0]] += uses[part]
        sums = list(dict.fromkeys(self._sums.values()))
        differences = [each for each in sums if each.coefs == (1, -1)]
        for part in parts if differences else ():
            if part.op == terms.ALL_DIFFERENT:
                operands = set(part.args)
                self.gaps[part] = [each for each in differences if operands.issuperset(each.args)]
                uses.update(self.gaps[part])
        self.subjects = {each for each in sums if uses[each] > 1} | {
            part for part in parts if uses[part] > 1 and part.op not in _NEVER_SUBJECTS
        }
        self.coordinates = _coordinates_of_indices(parts)
        self.extremes = _extremes_within(constraints, parts)
        self._hidden = {index: found[1] for index, found in self.coordinates.items()}
        self._hidden |= self.extremes
        self.subjects.update(each for group in self._hidden.values() for each in group if each.args)
        self._hidden |= self.gaps
        self.absurd = {part for part in parts if part.op == terms.AND and opposed_pair(part)}

    def statement(self, comparison: Term) -> tuple[Term, Domain]:
        """The sum that is compared, whichever way round it is written, and its values if true."""
        if comparison not in self._statements:
            bound, parts = comparison.constant, list(terms.weighted(comparison))
            values = Domain.between(-INFINITY if comparison.op == terms.LE else bound, bound)
            opposite = [(-coef, arg) for coef, arg in parts]
            if frozenset(parts) not in self._sums and (
                frozenset(opposite) in self._sums or parts[0][0] < 0
            ):
                parts, values = opposite, values.negated()
            subject = self._sums.setdefault(frozenset(parts), build.linear(parts))
            self._statements[comparison] = subject, values
        return self._statements[comparison]

    def shared_statement(self, term: Term) -> tuple[Term, Domain] | None:
        if term.op not in _COMPARISONS or len(term.args) == 1:
            return None
        statement = self.statement(term)
        return statement if statement[0] in self.subjects else None

    def within(self, term: Term) -> Sequence[Term]:
        """The variables and the shared expressions of a term."""
        if not self.subjects:
            return term.scope
        if term not in self._within:
            found: dict[Term, None] = dict.fromkeys(term.scope)
            for part in terms.subterms([term]):
                statement = self.shared_statement(part)
                for each in (statement[0] if statement else part, *self._hidden.get(part, ())):
                    if each in self.subjects:
                        found[each] = None
            self._within[term] = list(found)
        return self._within[term]


def _coordinates_of_indices(parts: Sequence[Term]) -> dict[Term, Coordinates]:
    """`grid[i + a, j]` has the index `n * i + n * a + j`, but `i + a` is what is kept in range."""
    ranged: dict[Term, list[Term]] = {}
    for part in parts:
        if part.op == terms.IN and (inner := part.args[0]).op == terms.SUM and inner.args[1:]:
            ranged.setdefault(inner.args[0], []).append(inner)
    found: dict[Term, Coordinates] = {}
    for index in (part.args[0] for part in parts if ranged and part.op == terms.ELEMENT):
        rest = dict(zip(index.args, index.coefs, strict=True)) if index.op == terms.SUM else {}
        strides, offset = dict[Term, int](), index.constant
        for inner in [inner for arg in rest for inner in ranged.get(arg, ())]:
            stride = rest.get(inner.args[0], 0) // inner.coefs[0]
            if all(rest.get(arg) == stride * coef for coef, arg in terms.weighted(inner)):
                rest = {arg: coef for arg, coef in rest.items() if arg not in inner.args}
                strides[inner], offset = stride, offset - stride * inner.constant
        if strides:
            strides |= rest
            found[index] = list(strides.values()), list(strides), offset
    return found


def _extremes_within(
    constraints: Sequence[Term], parts: Sequence[Term]
) -> dict[Term, Sequence[Term]]:
    """For a condition on all the operands of a `max` or `min` that is elsewhere, those."""
    by_variable: dict[Term, list[Term]] = {}
    for part in parts:
        if part.op in (terms.MAX, terms.MIN) and part.scope[1:]:
            by_variable.setdefault(part.scope[0], []).append(part)
    found: dict[Term, Sequence[Term]] = {}
    for constraint in constraints if by_variable else ():
        if branches_of(constraint) or sides_of(constraint):
            scope = set(constraint.scope)
            near = (each for variable in constraint.scope for each in by_variable.get(variable, ()))
            found[constraint] = [each for each in near if scope.issuperset(each.scope)]
    return found


class SharedNarrowing(Narrowing):
    """`domain_of` also answers for the shared expressions, and they too can change."""

    def __init__(self, domain_of: DomainOf, sharing: Sharing) -> None:
        super().__init__(domain_of)
        self._sharing = sharing
        self._own_bounds: dict[Term, Interval] = {}

    def _require(self, constraint: Term) -> None:
        super()._require(constraint)
        # A fact that makes a part true hides it from the walk above, so pass each one down.
        for subject in self._sharing.within(constraint)[len(constraint.scope) :]:
            self.bounds(subject)
            known = self.changed.get(subject) or self._domain_of(subject)
            self._restrict_operands(subject, known, *self._own_bounds[subject])

    def values(self, term: Term) -> Domain:
        values = super().values(term)
        if term in self._sharing.subjects:
            return values & self._domain_of(term) or values
        return values

    def _coordinates(self, index: Term) -> Coordinates:
        return self._sharing.coordinates.get(index) or super()._coordinates(index)

    def _compute_bounds(self, term: Term) -> Interval:
        is_absurd = term in self._sharing.absurd
        lo, hi = (0, 0) if is_absurd else super()._compute_bounds(term)
        if term in self._sharing.subjects:
            self._own_bounds[term] = lo, hi
            # If the two disagree, `_require` will find that out.
            if known := Domain.between(lo, hi) & self._domain_of(term):
                return known.lo, known.hi
        elif lo != hi and (statement := self._sharing.shared_statement(term)):
            values = self.values(statement[0])
            return int(values <= statement[1]), int(bool(values & statement[1]))
        return lo, hi

    def restrict(self, term: Term, allowed: Domain) -> None:
        if term not in self._sharing.subjects:
            super().restrict(term, allowed)
        elif not (possible := self.values(term)) <= allowed:
            known = (self.changed.get(term) or self._domain_of(term)) & allowed
            if not possible & known:
                raise ImpossibleError
            if known != self._domain_of(term):
                self.changed[term] = known
            super().restrict(term, known)

    def _restrict_formula(self, term: Term, holds: bool) -> None:
        super()._restrict_formula(term, holds)
        if statement := self._sharing.shared_statement(term):
            self.restrict(statement[0], statement[1] if holds else statement[1].complement())
        for gap in self._sharing.gaps.get(term, ()) if holds else ():
            self.restrict(gap, _ZERO.complement())
