"""The table of operators: what each means, on numbers and on intervals, and how it is written.

A new operator needs a name in `terms`, a row here and a constructor in `build`. Then
tests/engine/test_operators.py says which back ends still lack it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul
from typing import NamedTuple

from muc_engine.terms import terms
from muc_engine.terms.domain import Interval, clamp_high, clamp_low
from muc_engine.terms.terms import Term

# The kinds of node in a circuit. The first five keep a running total.
SUM, AT_MOST, EQUALS, LOOKUP, DISTINCT = range(5)
MUL, DIV, MOD, ABS, MIN, MAX, ELEMENT, WITHIN, ROWS, INPUT = range(5, 15)


class Operator(NamedTuple):
    """`meaning` takes the term and its operands' values. `opcode` is its kind of node.

    A non-linear operator has `bounds`: numbers that span its results, given its operands' bounds.
    `symbol` stands between the operands.
    """

    meaning: Callable[[Term, list[int]], int]
    opcode: int
    bounds: Callable[..., Sequence[int]] | None = None
    symbol: str = ""


def quotient(dividend: int, divisor: int) -> int:
    magnitude = abs(dividend) // (abs(divisor) or 1)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def remainder(dividend: int, divisor: int) -> int:
    magnitude = abs(dividend) % (abs(divisor) or 1)
    return -magnitude if dividend < 0 else magnitude


def _quotients(dividend: Interval, divisor: Interval) -> list[int]:
    divisors = [d for d in (*divisor, -1, 0) if divisor[0] <= d <= divisor[1]]
    return [quotient(a, d) for a in dividend for d in divisors]


def _remainders(dividend: Interval, divisor: Interval) -> list[int]:
    lo, hi = dividend
    if lo == hi and divisor[0] == divisor[1]:
        return [remainder(lo, divisor[0])]
    largest = max(*map(abs, divisor), 1) - 1
    return [max(min(lo, 0), -largest), min(max(hi, 0), largest)]


def _dot(term: Term, values: list[int]) -> int:
    total: int = sum(map(mul, term.coefs, values))
    return total


OPERATORS = {
    terms.CONST: Operator(lambda term, _: term.constant, SUM),
    terms.SUM: Operator(lambda term, v: _dot(term, v) + term.constant, SUM),
    terms.LE: Operator(lambda term, v: _dot(term, v) <= term.constant, AT_MOST, symbol="<="),
    terms.EQ: Operator(lambda term, v: _dot(term, v) == term.constant, EQUALS, symbol="="),
    terms.MUL: Operator(
        lambda _, v: v[0] * v[1], MUL, lambda a, b: [x * y for x in a for y in b], "*"
    ),
    terms.DIV: Operator(lambda _, v: quotient(*v), DIV, _quotients, "div"),
    terms.MOD: Operator(lambda _, v: remainder(*v), MOD, _remainders, "mod"),
    terms.ABS: Operator(
        lambda _, v: abs(v[0]), ABS, lambda a: (max(a[0], -a[1], 0), max(-a[0], a[1]))
    ),
    terms.MIN: Operator(lambda _, v: min(v), MIN, lambda *a: [*map(min, zip(*a, strict=True))]),
    terms.MAX: Operator(lambda _, v: max(v), MAX, lambda *a: [*map(max, zip(*a, strict=True))]),
    terms.ELEMENT: Operator(
        lambda term, v: v[min(max(v[0] - term.constant + 1, 1), len(v) - 1)], ELEMENT
    ),
    terms.IN: Operator(lambda term, v: v[0] in term.data, WITHIN),
    terms.NOT: Operator(lambda _, v: not v[0], EQUALS),
    terms.AND: Operator(lambda _, v: all(v), AT_MOST, symbol="/\\"),
    terms.OR: Operator(lambda _, v: any(v), AT_MOST, symbol="\\/"),
    terms.ALL_DIFFERENT: Operator(lambda _, v: len(set(v)) == len(v), DISTINCT),
    terms.TABLE: Operator(lambda term, v: term.data.matches(v), ROWS),
    terms.HINTED: Operator(lambda _, v: v[0], AT_MOST, symbol="/\\"),
}


def interval_of(op: str, operands: Sequence[Interval]) -> Interval:
    """Bounds on the result of a non-linear operator, given bounds on its operands."""
    if (bounds := OPERATORS[op].bounds) is None:
        raise ValueError(f"{op} is not an arithmetic operator")
    results = bounds(*operands)
    return clamp_low(min(results)), clamp_high(max(results))
