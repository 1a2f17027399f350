"""Arithmetic on integers, floats and terms. In a sum or product, an absent value counts as none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from muc_engine.terms import build
from muc_engine.terms.domain import Domain
from muc_engine.terms.operators import quotient, remainder
from muc_engine.terms.terms import Term
from muc_grammar.text import limits
from muc_grammar.text.problems import UnsupportedError
from muc_grammar.values import ratios
from muc_grammar.values.choices import defaulted
from muc_grammar.values.values import (
    ABSENT,
    Context,
    Maybe,
    Ratio,
    UndefinedError,
    Value,
    as_integer,
    both,
    checked,
    mapped,
    maybe,
    mismatch,
    opened,
    settled,
)


def widest(values: Sequence[Value]) -> type:
    """`int` or `float` for fixed numbers, and else `Term`, `Ratio` or `Maybe`."""
    found: type = int
    for value in values:
        if isinstance(value, int):
            continue
        if isinstance(value, Term):
            found = Term if found is int or found is Term else Ratio
        elif isinstance(value, float):
            found = float if found is int or found is float else Ratio
        elif isinstance(value, Ratio):
            found = Ratio
        elif isinstance(value, Maybe):
            return Maybe
        else:
            raise mismatch("a number", value)
    return found


def add(values: Sequence[Value]) -> Value:
    kind = widest(values)
    if kind is Term:
        return settled(build.linear([(1, value) for value in values]))
    if kind is Maybe:
        return add([_or_zero(value) for value in values])
    return ratios.combined(values, build.total) if kind is Ratio else checked(sum(values))


def _or_zero(value: Value) -> Value:
    if isinstance(value, Maybe) and isinstance(value.value, int):
        return build.linear([(value.value, value.occurs)])
    if isinstance(value, Maybe) and isinstance(value.value, Term) and value.value.is_bool:
        return defaulted(value, False)
    return defaulted(value, 0)


def subtract(left: Value, right: Value) -> Value:
    occurs, value = opened(left)
    return ABSENT if left is ABSENT else maybe(occurs, add((value, negate(right))))


def multiply(values: Sequence[Value]) -> Value:
    kind = widest(values)
    if kind is Term:
        return reduce(lambda a, b: checked(build.product(a, b)), values, 1)
    if kind is Maybe:
        return multiply([defaulted(value, 1) for value in values])
    if kind is Ratio:
        return reduce(ratios.product, values)
    return reduce(lambda a, b: checked(a * b), values, 1)


def negate(value: Value) -> Value:
    if isinstance(value, int | float):
        return -value
    return mapped(negate, value) if isinstance(value, Maybe) else multiply((-1, value))


def _divide(op: str, context: Context, left: Value, right: Value) -> Value:
    if isinstance(left, Maybe) or isinstance(right, Maybe):
        occurs, dividend = opened(left)
        occurs = both(occurs, opened(right)[0]) if op == "mod" else occurs
        if occurs is False:
            return ABSENT
        return maybe(occurs, _divide(op, context, dividend, defaulted(right, 1)))
    if not isinstance(right, Term | Ratio) and right == 0:
        raise UndefinedError("this divides by zero")
    if op == "/":
        is_fixed = widest((left, right)) in (int, float)
        return float(left / right) if is_fixed else ratios.quotient(context, left, right)
    dividend, divisor = as_integer(left), as_integer(right)
    if isinstance(divisor, Term):
        context.defined_if(build.not_equal(divisor, 0))
    elif isinstance(dividend, int):
        return (quotient if op == "div" else remainder)(dividend, divisor)
    return checked((build.division if op == "div" else build.modulo)(dividend, divisor))


def power(context: Context, base: Value, exponent: Value) -> Value:
    kind = widest((base, exponent))
    if kind is float:
        result = float(base) ** exponent if base or exponent >= 0 else None
        if not isinstance(result, float):
            raise UndefinedError("this power has no real value")
        return result
    if kind is Ratio:
        if exponent not in range(1, limits.EXPONENT):
            raise UnsupportedError("this power of a float, together with variables")
        return multiply([base] * int(exponent))
    base = as_integer(base)
    if isinstance(exponent, Term):
        if exponent.hi - exponent.lo > 2 * limits.EXPONENT:
            raise UnsupportedError("an exponent with a wide domain")
        context.defined_if(build.disjunction((build.not_equal(base, 0), build.less(-1, exponent))))
        powers = [_total_power(base, n) for n in range(exponent.lo, exponent.hi + 1)]
        return checked(build.element(exponent, powers, exponent.lo))
    if as_integer(exponent) < 0:  # type: ignore[operator]
        context.defined_if(settled(build.not_equal(base, 0)))
    return _total_power(base, exponent)


def _total_power(base: int | Term, exponent: int) -> Value:
    """A negative power is `1 div` the positive one, so it is zero unless the base is 1 or -1."""
    if exponent < 0:
        unit = build.member(base, Domain.of((-1, 1)))
        return settled(build.choice(unit, build.total([base if exponent % 2 else 1]), 0))
    return multiply([base] * min(exponent, limits.EXPONENT + exponent % 2))


Binary = Callable[[Context, Value, Value], Value]
OPERATORS: dict[str, Binary] = {
    "+": lambda _, left, right: add((left, right)),
    "-": lambda _, left, right: subtract(left, right),
    "*": lambda _, left, right: multiply((left, right)),
    "div": lambda context, left, right: _divide("div", context, left, right),
    "mod": lambda context, left, right: _divide("mod", context, left, right),
    "/": lambda context, left, right: _divide("/", context, left, right),
    "^": power,
}


def weakly(op: str, context: Context, left: Value, right: Value) -> Value:
    """As in `a ~+ b`, which is absent if either is."""
    occurs = both(opened(left)[0], opened(right)[0])
    if occurs is False:
        return ABSENT
    second = defaulted(right, 1) if op in ("div", "/") else opened(right)[1]
    return maybe(occurs, OPERATORS[op](context, opened(left)[1], second))
