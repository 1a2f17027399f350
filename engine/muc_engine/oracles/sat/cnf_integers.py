"""Clauses for arithmetic on order-encoded integers.

A `guard` is a literal that switches the clauses on.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from muc_engine import budgets
from muc_engine.oracles.sat.cnf import FALSE, TRUE, Cnf, Integer
from muc_engine.terms.domain import Domain


def add(cnf: Cnf, a: Integer, b: Integer, floor: int, cap: int, exact: bool) -> Integer:
    """`a + b`, clipped to floor..cap. Unless `exact`, the result may be larger than that."""
    sums: set[int] = set()
    for u in a.values:
        cnf.deadline.check()
        sums.update([u + v for v in b.values])
    result = cnf.new_integer({min(max(value, floor), cap) for value in sums})
    below = dict(zip(result.values, result.below(), strict=True))
    at_most = dict(zip(result.values, result.order, strict=True))
    lowest, highest = result.values[0], result.values[-1]
    b_below = list(zip(b.values, b.below(), strict=True))
    b_at_most = list(zip(b.values, b.order, strict=True))[::-1]
    clauses = cnf.clauses
    for u, a_below, a_at_most in zip(a.values, a.below(), a.order, strict=True):
        cnf.deadline.check()
        for v, literal in b_below:
            if u + v >= highest:
                clauses.append((a_below, literal, -below[highest]))
                break
            if u + v > lowest:
                clauses.append((a_below, literal, -below[u + v]))
        for v, literal in b_at_most if exact else ():
            if u + v <= lowest:
                clauses.append((-a_at_most, -literal, at_most[lowest]))
                break
            if u + v < highest:
                clauses.append((-a_at_most, -literal, at_most[u + v]))
    return result


def require_at_most(cnf: Cnf, a: Integer, b: Integer, bound: int, guard: int) -> None:
    """`a + b <= bound`."""
    if len(a.values) > len(b.values):
        a, b = b, a
    previous = TRUE
    for value, below in zip(a.values, a.below(), strict=True):
        rest = b.at_most(bound - value)
        if rest != previous:
            cnf.clauses.append((-guard, below, rest))
            previous = rest


def require_equal(cnf: Cnf, a: Integer, b: Integer, guard: int) -> None:
    if len(a.values) > len(b.values):
        a, b = b, a
    for value, at_most, below in zip(a.values, a.order, a.below(), strict=True):
        cnf.clauses += [
            (-guard, -at_most, b.at_most(value)),
            (-guard, below, -b.at_most(value - 1)),
        ]
    if len(a.values) > 1 and 2 < len(b.values) <= budgets.SAT_SMALL_DOMAIN:
        for source, target in ((cnf.direct(a), cnf.direct(b)), (cnf.direct(b), cnf.direct(a))):
            cnf.clauses += [
                (-guard, -literal, target.get(value, FALSE)) for value, literal in source.items()
            ]


def require_different(cnf: Cnf, a: Integer, b: Integer, offset: int, guard: int) -> None:
    """`a != b + offset`."""
    first, second = cnf.direct(a), cnf.direct(b)
    cnf.clauses += [
        (-guard, -literal, -second[value - offset])
        for value, literal in first.items()
        if value - offset in second
    ]


def unary_function(cnf: Cnf, function: Callable[[int], int], a: Integer) -> Integer:
    sources: dict[int, list[int]] = {}
    for value, literal in cnf.direct(a).items():
        sources.setdefault(function(value), []).append(literal)
    result = cnf.new_integer(sources)
    for value, image in cnf.direct(result).items():
        cnf.clauses += [(-literal, image) for literal in sources[value]]
        cnf.clauses.append([-image, *sources[value]])
    return result


def binary_function(
    cnf: Cnf, function: Callable[[int, int], int], a: Integer, b: Integer
) -> Integer:
    cases = []
    for u, x in cnf.direct(a).items():
        cnf.deadline.check()
        cases += [(-x, -y, function(u, v)) for v, y in cnf.direct(b).items()]
    result = cnf.new_integer({value for _, _, value in cases})
    images = cnf.direct(result)
    cnf.clauses += [(x, y, images[value]) for x, y, value in cases]
    return result


def maximum(cnf: Cnf, operands: Sequence[Integer]) -> Integer:
    lowest = max(operand.values[0] for operand in operands)
    values = sorted({v for operand in operands for v in operand.values if v >= lowest})
    return Integer(values, [cnf.all_of([a.at_most(v) for a in operands]) for v in values])


def selection(cnf: Cnf, options: Sequence[tuple[int, Integer]]) -> Integer:
    """The integer whose literal is true. Exactly one of the literals must be."""
    sources: dict[int, list[int]] = {}
    for chosen, option in options:
        for value in option.values:
            sources.setdefault(value, []).append(chosen)
    result = cnf.new_integer(sources)
    for chosen, option in options:
        cnf.deadline.check()
        require_equal(cnf, option, result, chosen)
    for value, literals in sources.items():
        if len(literals) < len(options):
            cnf.clauses.append([-cnf.direct(result)[value], *literals])
    return result


# A variable that a model takes apart with `div` and `mod`, as a square into its row and column.
#
# Encoded as those two, a step of search touches a row's worth of literals, and not the board's.


class Digits(NamedTuple):
    """The value is `base * high + low`."""

    base: int
    high: Integer
    low: Integer

    @staticmethod
    def suit(domain: Domain, base: int) -> bool:
        return len(domain.intervals) == 1 and domain.lo >= 0 and 1 < base <= domain.size // 2

    @staticmethod
    def of(cnf: Cnf, domain: Domain, base: int) -> Digits:
        (first, least), (last, most) = divmod(domain.lo, base), divmod(domain.hi, base)
        high, low = cnf.new_integer(range(first, last + 1)), cnf.new_integer(range(base))
        cnf.clauses.append((-high.at_most(first), -low.at_most(least - 1)))
        cnf.clauses.append((high.at_most(last - 1), low.at_most(most)))
        return Digits(base, high, low)

    def whole(self, cnf: Cnf, domain: Domain) -> Integer:
        rows = self.high.scaled(self.base)
        return add(cnf, rows, self.low, domain.lo, domain.hi, exact=True)

    def require_different(self, cnf: Cnf, other: Digits, guard: int) -> None:
        in_high, in_low = cnf.new_literal(), cnf.new_literal()
        cnf.clauses.append((-guard, in_high, in_low))
        require_different(cnf, self.high, other.high, 0, in_high)
        require_different(cnf, self.low, other.low, 0, in_low)

    def value_in(self, model: Sequence[int]) -> int:
        return self.base * self.high.value_in(model) + self.low.value_in(model)
