"""What one constraint implies about its variables, by interval arithmetic up and down the term."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from math import isqrt, prod
from operator import mul
from typing import Any

from muc_engine.terms import terms
from muc_engine.terms.domain import INFINITY, Domain, Interval, clamp_high, clamp_low
from muc_engine.terms.operators import interval_of
from muc_engine.terms.terms import Term

_TRUE, _FALSE, _OPEN = (1, 1), (0, 0), (0, 1)
_HOLDS, _FAILS = Domain.between(1, 1), Domain.between(0, 0)

# Both are about variables, and for a subclass also about other terms.
DomainOf = Callable[[Any], Domain]
Narrowed = dict[Any, Domain] | None
# The strides, the terms and the offset that make up an index.
Coordinates = tuple[Sequence[int], Sequence[Term], int]


class ImpossibleError(Exception):
    """Some term has no value left."""


def narrow(constraint: Term, domain_of: DomainOf) -> Narrowed:
    """The domains that shrink, or None if the constraint cannot hold."""
    return Narrowing(domain_of).by(constraint)


def possible_values(term: Term, domain_of: DomainOf) -> Domain:
    return Narrowing(domain_of).values(term)


def _truth(always: bool, never: bool) -> Interval:
    return _TRUE if always else _FALSE if never else _OPEN


class Narrowing:
    def __init__(self, domain_of: DomainOf) -> None:
        self._domain_of = domain_of
        self._bounds: dict[Term, Interval] = {}
        self._elements: dict[Term, Domain] = {}
        self._restricted: set[tuple[Term, Domain]] = set()
        self.changed: dict[Term, Domain] = {}
        self.clash: tuple[Term, Domain, Domain] | None = None  # two demands on one variable

    def by(self, constraint: Term) -> Narrowed:
        try:
            self._require(constraint)
        except ImpossibleError:
            return None
        return self.changed

    def _require(self, constraint: Term) -> None:
        self.restrict(constraint, _HOLDS)

    def values(self, term: Term) -> Domain:
        if term.op == terms.VAR:
            return self._domain_of(term)
        if term.op == terms.SUM and term.coefs in ((1,), (-1,)):
            values = self.values(term.args[0])
            return (values if term.coefs[0] == 1 else values.negated()).shifted(term.constant)
        if term.op == terms.ELEMENT:
            return self._picked_values(term)
        return Domain.between(*self.bounds(term))

    def _picked_values(self, element: Term) -> Domain:
        if element not in self._elements:
            items = [self.values(item) for _, item in self._choices(element)]
            self._elements[element] = Domain.covering(
                interval for values in items for interval in values.intervals
            )
        return self._elements[element]

    def bounds(self, term: Term) -> Interval:
        known = self._bounds.get(term)
        if known is None:
            known = self._bounds[term] = self._compute_bounds(term)
        return known

    def _shares(self, term: Term) -> list[Interval]:
        shares = []
        for coef, arg in zip(term.coefs, term.args, strict=True):
            lo, hi = self.bounds(arg)
            shares.append((coef * lo, coef * hi) if coef > 0 else (coef * hi, coef * lo))
        return shares

    def _compute_bounds(self, term: Term) -> Interval:
        op = term.op
        if op == terms.VAR:
            domain = self._domain_of(term)
            return domain.lo, domain.hi
        if op in (terms.CONST, terms.SUM, terms.LE, terms.EQ):
            shares, constant = self._shares(term), term.constant
            lo, hi = sum(share[0] for share in shares), sum(share[1] for share in shares)
            if op == terms.LE:
                return _truth(hi <= constant, lo > constant)
            if op == terms.EQ:
                is_missed = not lo <= constant <= hi or self._falls_in_a_hole(term)
                return _truth(lo == hi == constant, is_missed)
            return clamp_low(lo + constant), clamp_high(hi + constant)
        if op == terms.IN:
            values = self.values(term.args[0])
            return _truth(values <= term.data, not values & term.data)
        if op == terms.ELEMENT:
            values = self._picked_values(term)
            return values.lo, values.hi
        parts = [self.bounds(arg) for arg in term.args]
        if op == terms.NOT:
            return 1 - parts[0][1], 1 - parts[0][0]
        if op in (terms.AND, terms.HINTED, terms.OR):
            return interval_of(terms.MAX if op == terms.OR else terms.MIN, parts)
        fixed = [lo for lo, hi in parts if lo == hi]
        if op == terms.ALL_DIFFERENT:
            return _truth(len(set(fixed)) == len(parts), len(set(fixed)) < len(fixed))
        if op == terms.TABLE:
            rows = self._possible_rows(term)
            return _truth(bool(rows) and len(fixed) == len(parts), not rows)
        if op == terms.MUL and term.args[0] is term.args[1]:
            parts = [interval_of(terms.ABS, parts[:1])] * 2
        return interval_of(op, parts)

    def _falls_in_a_hole(self, equation: Term) -> bool:
        if equation.coefs == (1,):
            return equation.constant not in self.values(equation.args[0])
        if equation.coefs == (1, -1):
            left, right = map(self.values, equation.args)
            return not left & right.shifted(equation.constant)
        return False

    def _choices(self, element: Term) -> list[tuple[Interval, Term]]:
        """The items that may be picked, each with the indices that pick it."""
        indices, items = self.values(element.args[0]), element.args[1:]
        if cells := self._cells(element.args[0]):
            indices &= Domain.of(index for index, _ in cells)
        choices = []
        for position, item in enumerate(items, element.constant):
            lo = position if position > element.constant else -INFINITY
            hi = position if position < element.constant + len(items) - 1 else INFINITY
            if position in indices or (lo != hi and indices & Domain.between(lo, hi)):
                choices.append(((lo, hi), item))
        return choices

    def _coordinates(self, index: Term) -> Coordinates:
        return index.coefs, index.args, index.constant

    def _cells(self, index: Term) -> list[tuple[int, tuple[int, ...]]]:
        """Each value of an index such as `3 * row + column`, with its coordinates, if few.

        Its bounds alone would let a fixed column take in every row from end to end.
        """
        if index.op != terms.SUM or index.coefs in ((1,), (-1,)):
            return []
        strides, coordinates, offset = self._coordinates(index)
        options = list(map(self.values, coordinates))
        # An index of several coordinates is gone through cell by cell while it can reach this few.
        if prod(each.size for each in options) > 200:
            return []
        return [(offset + sum(map(mul, strides, cell)), cell) for cell in product(*options)]

    def _restrict_index(self, index: Term, allowed: Domain) -> None:
        self.restrict(index, allowed)
        if cells := self._cells(index):
            kept = [cell for value, cell in cells if value in allowed]
            for number, coordinate in enumerate(self._coordinates(index)[1]):
                self.restrict(coordinate, Domain.of(cell[number] for cell in kept))

    def _possible_rows(self, table: Term) -> list[terms.Row]:
        rows: list[terms.Row] = table.data.rows
        for position, arg in enumerate(table.args):
            values = self.values(arg)
            cells = {row[position] for row in rows}
            possible = {cell for cell in cells if cell is None or cell in values}
            rows = [row for row in rows if row[position] in possible]
        return rows

    def restrict(self, term: Term, allowed: Domain) -> None:
        if term.op == terms.VAR:
            before = self.changed.get(term) or self._domain_of(term)
            after = before & allowed
            if not after:
                self.clash = (term, before, allowed) if term in self.changed and allowed else None
                raise ImpossibleError
            if after != before:
                self.changed[term] = after
            return
        # A shared part can be reached in exponentially many ways, each with other values.
        if (term, allowed) in self._restricted or len(self._restricted) > 20_000:
            return
        self._restricted.add((term, allowed))
        self._restrict_operands(term, allowed, *self.bounds(term))

    def _restrict_operands(self, term: Term, allowed: Domain, lo: int, hi: int) -> None:
        possible = allowed & Domain.between(lo, hi)
        if not possible:
            raise ImpossibleError
        if possible.size > hi - lo:
            return
        if term.is_bool and term.op != terms.ELEMENT:
            self._restrict_formula(term, possible.lo == 1)
        else:
            # Below this depth, what is asked of a part is first cut to its bounds, so that more
            # repeats.
            self._restrict_number(term, allowed if term.depth < 20 else possible)

    def _restrict_formula(self, term: Term, holds: bool) -> None:
        op, args = term.op, term.args
        wanted = _HOLDS if holds else _FAILS
        if op in (terms.LE, terms.EQ):
            allowed = Domain.between(-INFINITY if op == terms.LE else term.constant, term.constant)
            self._restrict_sum(term, allowed if holds else allowed.complement())
        elif op == terms.IN:
            self.restrict(args[0], term.data if holds else term.data.complement())
        elif op == terms.NOT:
            self.restrict(args[0], _FAILS if holds else _HOLDS)
        elif op in (terms.AND, terms.OR, terms.HINTED):
            undecided = [arg for arg in args if self.bounds(arg) == _OPEN]
            if (op == terms.OR) != holds or len(undecided) == 1:
                for arg in undecided:
                    self.restrict(arg, wanted)
        elif op == terms.ALL_DIFFERENT and holds:
            parts = [self.bounds(arg) for arg in args]
            free = Domain.of(lo for lo, hi in parts if lo == hi).complement()
            for arg, (lo, hi) in zip(args, parts, strict=True):
                if lo != hi:
                    self.restrict(arg, free)
        elif op == terms.TABLE:
            self._restrict_table(term, holds)

    def _restrict_table(self, table: Term, holds: bool) -> None:
        rows = self._possible_rows(table)
        unfixed = [i for i, arg in enumerate(table.args) if self.values(arg).size > 1]
        for position in unfixed if holds or len(unfixed) == 1 else ():
            cells = [row[position] for row in rows]
            if None not in cells:
                seen = Domain.of(cell for cell in cells if cell is not None)
                self.restrict(table.args[position], seen if holds else seen.complement())

    def _restrict_number(self, term: Term, allowed: Domain) -> None:
        op, args = term.op, term.args
        if op == terms.SUM:
            self._restrict_sum(term, allowed.shifted(-term.constant))
        elif op == terms.ABS:
            magnitudes = allowed & Domain.between(0, INFINITY)
            self.restrict(args[0], magnitudes | magnitudes.negated())
        elif op == terms.ELEMENT:
            choices = [choice for choice in self._choices(term) if self.values(choice[1]) & allowed]
            self._restrict_index(args[0], Domain.covering(indices for indices, _ in choices))
            if len(choices) == 1:
                self.restrict(choices[0][1], allowed)
        elif op in (terms.MIN, terms.MAX):
            limits = (allowed.lo, INFINITY) if op == terms.MIN else (-INFINITY, allowed.hi)
            for arg in args:
                self.restrict(arg, Domain.between(*limits))
            if len(able := [arg for arg in args if self.values(arg) & allowed]) == 1:
                self.restrict(able[0], allowed)
        elif op == terms.MUL:
            self._restrict_product(*args, allowed=allowed)
        elif op == terms.DIV and (divisor := self.values(args[1])).size == 1 and divisor.lo > 0:
            slack = divisor.lo - 1  # a quotient is rounded towards zero
            lo, hi = allowed.lo * divisor.lo, allowed.hi * divisor.lo
            self.restrict(args[0], Domain.between(lo - slack * (lo <= 0), hi + slack * (hi >= 0)))

    def _restrict_product(self, *factors: Term, allowed: Domain) -> None:
        if factors[0] is factors[1]:
            least = isqrt(allowed.lo - 1) + 1 if allowed.lo > 0 else 0
            most = isqrt(allowed.hi) if allowed.hi < INFINITY else INFINITY
            roots = Domain.between(least, most)
            self.restrict(factors[0], roots | roots.negated())
            return
        for factor, other in (factors, factors[::-1]):
            lo, hi = self.bounds(factor)
            if lo == hi != 0:
                self.restrict(other, _divided(allowed, lo))
            elif lo > 0 or (lo == 0 and 0 not in allowed):
                lo = max(lo, 1)
                least = -(-allowed.lo // (hi if allowed.lo > 0 else lo))
                most = allowed.hi // (lo if allowed.hi >= 0 else hi)
                least = -INFINITY if allowed.lo == -INFINITY else least
                self.restrict(
                    other, Domain.between(least, most if allowed.hi < INFINITY else INFINITY)
                )
            elif 0 not in allowed or hi < 0:
                largest = max(-allowed.lo, allowed.hi)
                self.restrict(other, Domain.between(-largest, largest))

    def _restrict_sum(self, term: Term, allowed: Domain) -> None:
        shares = self._shares(term)
        # Clamping makes each infinite share exactly INFINITY, so it can be taken out again.
        lows = [clamp_low(lo) for lo, _ in shares]
        highs = [clamp_high(hi) for _, hi in shares]
        least, most = sum(lows), sum(highs)
        if allowed.size == 1 and term.coefs in ((1, -1), (-1, 1)):
            left, right = term.args[:: term.coefs[0]]
            self.restrict(left, self.values(right).shifted(allowed.lo))
            self.restrict(right, self.values(left).shifted(-allowed.lo))
            return
        for coef, arg, lo, hi in zip(term.coefs, term.args, lows, highs, strict=True):
            rest_lo, rest_hi = clamp_low(least - lo), clamp_high(most - hi)
            if lo == hi:
                continue
            if rest_lo == rest_hi:
                self.restrict(arg, _divided(allowed.shifted(-rest_lo), coef))
                continue
            room = clamp_low(allowed.lo - rest_hi), clamp_high(allowed.hi - rest_lo)
            if room[0] > lo or room[1] < hi:
                self.restrict(arg, _divided(Domain.between(*room), coef))


def _divided(multiples: Domain, factor: int) -> Domain:
    """The integers whose product with `factor` is in `multiples`."""
    if factor < 0:
        multiples, factor = multiples.negated(), -factor
    if factor == 1:
        return multiples
    return Domain.covering(
        (clamp_low(-(-lo // factor)), clamp_high(hi // factor)) for lo, hi in multiples.intervals
    )
