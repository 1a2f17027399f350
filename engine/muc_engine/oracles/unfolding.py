"""Terms that are cheaper, or only possible, to encode as logic."""

from __future__ import annotations

from collections.abc import Sequence

from muc_engine.deadline import Deadline
from muc_engine.terms import build
from muc_engine.terms.terms import ABS, EQ, LE, MAX, MIN, MOD, Term


def unfolded(term: Term) -> Term | None:
    """An equivalent of a comparison between abs, min or max and a number, without that operator."""
    # Unfolding abs, min and max makes new comparisons at every level, so deeper terms are left
    # alone.
    if len(term.coefs) != 1 or term.op not in (LE, EQ) or term.depth > 8:
        return None
    inner, sign, bound = term.args[0], term.coefs[0], term.constant
    if inner.op == ABS:
        operand = inner.args[0]
        if term.op == EQ:
            sides = (build.equal(operand, bound), build.equal(operand, -bound))
            return build.disjunction(sides if bound >= 0 else ())
        cases = [build.compare(LE, [(side, operand)], bound) for side in (1, -1)]
    elif inner.op in (MIN, MAX) and term.op == LE:
        cases = [build.compare(LE, [(sign, arg)], bound) for arg in inner.args]
    else:
        return None
    every = (inner.op == MIN) == (sign < 0)
    return build.conjunction(cases) if every else build.disjunction(cases)


def any_two_equal(operands: Sequence[Term], deadline: Deadline) -> Term:
    """The negation of all_different."""
    clashes = []
    for position, operand in enumerate(operands):
        deadline.check()
        clashes += [build.equal(earlier, operand) for earlier in operands[:position]]
    return build.disjunction(clashes)


def with_positive_divisor(term: Term) -> Term:
    """An equivalent of a `div` or `mod` whose divisor is at least 1."""
    dividend, divisor = term.args
    magnitude = build.maximum((build.absolute(divisor), 1))
    if term.op == MOD:
        return build.modulo(dividend, magnitude)
    unsigned = build.division(dividend, magnitude)
    if divisor.lo >= 0:
        return unsigned
    return build.choice(build.less(divisor, 0), build.linear([(-1, unsigned)]), unsigned)
