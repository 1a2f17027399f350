"""Floats that depend on integer variables, as exact fractions.

A constant such as 0.1 stands for the simple fraction that rounds to it. MiniZinc computes with the
rounded value, so where a comparison is a tie, or too close to one, its outcome is left open.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from typing import TYPE_CHECKING

from muc_engine.terms import build, terms
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import Term
from muc_grammar.text import limits
from muc_grammar.text.problems import UnsupportedError
from muc_grammar.values.values import (
    Context,
    Ratio,
    Truth,
    UndefinedError,
    Value,
    as_integer,
    checked,
    truth_of,
)

if TYPE_CHECKING:
    from fractions import Fraction

_TOO_FINE = "floats of this many digits together with variables"


def as_ratio(value: Value) -> Ratio:
    if isinstance(value, Ratio):
        return value
    if not isinstance(value, float):
        return Ratio(build.total([as_integer(value)]))
    from fractions import Fraction

    # A float that a fraction this simple rounds to is taken to mean it.
    simple = Fraction(value).limit_denominator(10**7)
    return _constant(simple if float(simple) == value else Fraction(value))


def _constant(number: Fraction) -> Ratio:
    rounded = frozenset([] if float(number) == number else [abs(number)])
    return Ratio(build.as_term(number.numerator), number.denominator, rounded)


def _times(left: int | Term, right: int | Term) -> int | Term:
    return (
        left * right
        if isinstance(left, int) and isinstance(right, int)
        else build.product(left, right)
    )


def _over_one_bottom(values: Sequence[Value]) -> tuple[list[Term], Ratio]:
    """The tops of the values, over the bottom of the ratio that is returned with them."""
    parts = list(map(as_ratio, values))
    common = lcm(*[part.bottom for part in parts if isinstance(part.bottom, int)])
    varying = list({part.bottom: None for part in parts if isinstance(part.bottom, Term)})

    def scaled(top: int | Term, bottom: int | Term) -> int | Term:
        top = _times(top, common // bottom if isinstance(bottom, int) else common)
        for factor in varying:
            top = top if factor is bottom else _times(top, factor)
        return top

    tops = [build.as_term(scaled(part.top, part.bottom)) for part in parts]
    rounded = frozenset().union(*[part.rounded for part in parts])
    return tops, Ratio(build.TRUE, scaled(1, 1), rounded)


def combined(values: Sequence[Value], combine: Callable[[list[Term]], Term]) -> Ratio:
    """For a function that commutes with scaling by any factor, as sums and choices do."""
    tops, common = _over_one_bottom(values)
    return common._replace(top=combine(tops))


def monotone(values: Sequence[Value], combine: Callable[[list[Term]], Term]) -> Ratio:
    """For a function that commutes with scaling by a positive factor, as `max` and `abs` do."""
    tops, common = _over_one_bottom(values)
    if isinstance(common.bottom, Term):
        is_positive = build.less(0, common.bottom)
        tops = [build.choice(is_positive, top, build.product(-1, top)) for top in tops]
        common = common._replace(bottom=build.absolute(common.bottom))
    return common._replace(top=combine(tops))


def product(left: Value, right: Value) -> Ratio:
    a, b = as_ratio(left), as_ratio(right)
    return Ratio(build.product(a.top, b.top), _times(a.bottom, b.bottom), a.rounded | b.rounded)


def quotient(context: Context, left: Value, right: Value) -> Ratio:
    divisor = as_ratio(right)
    if divisor.top.op != terms.CONST:
        context.defined_if(build.not_equal(divisor.top, 0))
        return product(left, Ratio(build.as_term(divisor.bottom), divisor.top, divisor.rounded))
    if not divisor.top.constant:
        raise UndefinedError("this divides by zero")
    if isinstance(divisor.bottom, Term):
        return quotient(context, product(left, divisor.bottom), divisor.top.constant)
    from fractions import Fraction

    inverse = _constant(Fraction(divisor.bottom, divisor.top.constant))
    return product(left, inverse._replace(rounded=inverse.rounded | divisor.rounded))


def floor(value: Ratio) -> Value:
    if not _is_faithful(value.rounded):
        raise UnsupportedError("the rounding of a float that is itself inexact")
    positive = monotone([value], lambda tops: tops[0])
    rest = build.modulo(positive.top, positive.bottom)
    towards_zero = build.division(positive.top, positive.bottom)
    return checked(build.linear([(1, towards_zero), (-1, build.less(rest, 0))]))


def compare(op: str, context: Context, left: Value, right: Value) -> Truth:
    difference = combined((left, right), lambda tops: build.linear(zip((1, -1), tops, strict=True)))
    gap, error = _coarse(difference.top)
    holds = build.COMPARISONS[op](gap, 0)
    if isinstance(difference.bottom, Term) and op not in ("=", "!="):
        turned = build.COMPARISONS[op](0, gap)
        holds = build.choice(build.less(0, difference.bottom), holds, turned)
    if error or not _is_faithful(difference.rounded):
        tie = build.member(gap, Domain.between(-error, error))
        if tie is not build.FALSE:
            holds = build.choice(tie, context.rounding_at(tie), holds)
    return truth_of(holds)


def _is_faithful(rounded: frozenset[Fraction]) -> bool:
    """One rounded constant does no harm if its error is below half of any float's last digit."""
    return len(rounded) <= 1 and all(
        abs(type(number)(float(number)) - number) <= number / 2**54 for number in rounded
    )


def _coarse(gap: Term) -> tuple[Term, int]:
    """A term with the sign of `gap` wherever it is further from zero than the error returned."""
    size = max(-gap.lo, gap.hi)
    if size >= INFINITY:
        size = max(abs(n) for t in terms.subterms([gap]) for n in (*t.coefs, t.constant))
    # Floats tell integers apart up to this size, with bits left for rounding.
    if size <= (1 << 48):
        return gap, 0
    reach = sum(max(-arg.lo, arg.hi) for arg in gap.args)
    if gap.op != terms.SUM or reach > limits.COARSE_FLOAT:
        raise UnsupportedError(_TOO_FINE)
    scale = size // (limits.COARSE_FLOAT * 1024)
    parts = [(coef // scale, arg) for coef, arg in terms.weighted(gap)]
    return build.linear([*parts, (1, gap.constant // scale)]), reach + 2
