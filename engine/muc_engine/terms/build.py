"""Constructors of terms.

They fold constants, but never use the variables' domains to simplify: a core must still show
which bounds it relies on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from math import gcd
from typing import Any
from weakref import ref

from muc_engine import budgets
from muc_engine.terms.domain import INFINITY, Domain, clamp_high, clamp_low
from muc_engine.terms.operators import interval_of, quotient, remainder
from muc_engine.terms.terms import (
    ABS,
    ALL_DIFFERENT,
    AND,
    CONST,
    DIV,
    ELEMENT,
    EQ,
    HINTED,
    IN,
    LE,
    MAX,
    MIN,
    MOD,
    MUL,
    NOT,
    OR,
    SUM,
    TABLE,
    VAR,
    Hint,
    Relation,
    Term,
    weighted,
)

Operand = Term | int
Weighted = Iterable[tuple[int, Operand]]

TRUE = Term(CONST, (), (), 1, None, 1, 1, True)
FALSE = Term(CONST, (), (), 0, None, 0, 0, True)

_FLATTENED = (SUM, CONST)
_interned: dict[tuple[Any, ...], ref[Term]] = {}
_sweep_at = budgets.FIRST_SWEEP


def _intern(key: tuple[Any, ...], term: Term) -> Term:
    """Dead entries are swept in bulk, which costs far less than a callback for each."""
    global _sweep_at  # noqa: PLW0603
    _interned[key] = ref(term)
    if len(_interned) > _sweep_at:
        keys = list(_interned)
        while keys:  # newest first, since a dead term's key still holds its arguments
            old = keys.pop()
            if _interned.get(old, bool)() is None:
                _interned.pop(old, None)
        _sweep_at = max(budgets.FIRST_SWEEP, budgets.SWEEP_GROWTH * len(_interned))
    return term


def _formula(
    op: str,
    args: tuple[Term, ...],
    coefs: tuple[int, ...] = (),
    constant: int = 0,
    data: Any = None,
) -> Term:
    key = (op, args, coefs, constant, data)
    kept = _interned.get(key)
    return (kept and kept()) or _intern(key, Term(op, args, coefs, constant, data, 0, 1, True))


def _number(
    op: str,
    args: tuple[Term, ...],
    bounds: tuple[int, int],
    coefs: tuple[int, ...] = (),
    constant: int = 0,
) -> Term:
    key = (op, args, coefs, constant, None)
    kept = _interned.get(key)
    if not (term := kept and kept()):
        is_bool = op == ELEMENT and all(arg.is_bool for arg in args[1:])
        term = _intern(key, Term(op, args, coefs, constant, None, *bounds, is_bool))
    return term


def as_term(operand: Operand) -> Term:
    if isinstance(operand, Term):
        return operand
    if isinstance(operand, bool):
        return TRUE if operand else FALSE
    return _constant(operand)


@lru_cache(maxsize=4096)
def _constant(number: int) -> Term:
    value = int(number)
    return _number(CONST, (), (value, value), constant=value)


def _flatten(parts: Weighted) -> tuple[dict[Term, int], int]:
    coefs: dict[Term, int] = {}
    constant = 0
    for coef, part in parts:
        if not isinstance(part, Term):
            constant += coef * part
        elif part.op == SUM:
            constant += coef * part.constant
            for inner, arg in zip(part.coefs, part.args, strict=True):
                coefs[arg] = coefs.get(arg, 0) + coef * inner
        elif part.op == CONST:
            constant += coef * part.constant
        else:
            coefs[part] = coefs.get(part, 0) + coef
    if 0 in coefs.values():
        coefs = {term: coef for term, coef in coefs.items() if coef}
    return coefs, constant


def linear(parts: Weighted) -> Term:
    """A weighted sum. The result is never Boolean, so this also converts a Boolean."""
    coefs, constant = _flatten(parts)
    if not coefs:
        return as_term(constant)
    lo = hi = constant
    for term, coef in coefs.items():
        lo += coef * (term.lo if coef > 0 else term.hi)
        hi += coef * (term.hi if coef > 0 else term.lo)
    if len(coefs) == 1 and coef == 1 and constant == 0 and not term.is_bool:
        return term
    bounds = clamp_low(lo), clamp_high(hi)
    return _number(SUM, tuple(coefs), bounds, tuple(coefs.values()), constant)


def total(operands: Iterable[Operand]) -> Term:
    return linear([(1, operand) for operand in operands])


def compare(op: str, parts: Weighted, bound: int = 0) -> Term:
    """The weighted sum is at most `bound` (LE), or equal to it (EQ)."""
    coefs, constant = _flatten(parts)
    bound -= constant
    if not coefs:
        return TRUE if (bound >= 0 if op == LE else bound == 0) else FALSE
    weights = tuple(coefs.values())
    factor = gcd(*weights)
    if op == EQ:
        if bound % factor:
            return FALSE
        if weights[0] < 0:
            factor = -factor
    if factor != 1:
        weights = tuple([weight // factor for weight in weights])
    return _formula(op, tuple(coefs), weights, bound // factor)


def _compare_two(op: str, left: Operand, right: Operand, bound: int) -> Term:
    """`left - right` against `bound`. Most comparisons need no flattening."""
    if isinstance(left, Term) and left.op not in _FLATTENED:
        if not isinstance(right, Term):
            return _formula(op, (left,), (1,), bound + right)
        if right.op not in _FLATTENED and right is not left:
            return _formula(op, (left, right), (1, -1), bound)
    return compare(op, ((1, left), (-1, right)), bound)


def less_equal(left: Operand, right: Operand) -> Term:
    return _compare_two(LE, left, right, 0)


def less(left: Operand, right: Operand) -> Term:
    return _compare_two(LE, left, right, -1)


def equal(left: Operand, right: Operand) -> Term:
    return _compare_two(EQ, left, right, 0)


def not_equal(left: Operand, right: Operand) -> Term:
    return negation(equal(left, right))


COMPARISONS: dict[str, Callable[[Operand, Operand], Term]] = {
    "=": equal,
    "!=": not_equal,
    "<": less,
    "<=": less_equal,
    ">": lambda left, right: less(right, left),
    ">=": lambda left, right: less_equal(right, left),
}


def member(operand: Operand, domain: Domain) -> Term:
    term = as_term(operand)
    if term.op == CONST or not domain:
        return as_term(term.constant in domain)
    if domain.size == 1:
        return equal(term, domain.lo)
    if len(domain.intervals) == 1 and not domain.is_finite:
        if domain.lo > -INFINITY:
            return less_equal(domain.lo, term)
        return less_equal(term, domain.hi) if domain.hi < INFINITY else TRUE
    return _formula(IN, (term,), data=domain)


def negation(operand: Operand) -> Term:
    term = as_term(operand)
    if term.op == CONST:
        return FALSE if term.constant else TRUE
    if term.op == NOT:
        return term.args[0]
    if term.op == LE:
        return _formula(LE, term.args, tuple([-coef for coef in term.coefs]), -term.constant - 1)
    return _formula(NOT, (term,))


def _junction(op: str, operands: Iterable[Operand], neutral: Term, absorbing: Term) -> Term:
    parts: dict[Term, None] = {}
    for operand in operands:
        term = operand if isinstance(operand, Term) else as_term(operand)
        if term.op == CONST:
            if term.constant == absorbing.constant:
                return absorbing
        # A nested `and` or `or` is merged up to this length. Copying long ones could take quadratic
        # time.
        elif term.op == op and len(term.args) <= 32:
            parts.update(dict.fromkeys(term.args))
        else:
            parts[term] = None
    if len(parts) > 1:
        return _formula(op, tuple(parts))
    return next(iter(parts), neutral)


def conjunction(operands: Iterable[Operand]) -> Term:
    return _junction(AND, operands, TRUE, FALSE)


def disjunction(operands: Iterable[Operand]) -> Term:
    return _junction(OR, operands, FALSE, TRUE)


def implication(premise: Operand, conclusion: Operand) -> Term:
    return disjunction((negation(premise), conclusion))


def equivalence(left: Operand, right: Operand) -> Term:
    for fixed, other in ((as_term(left), right), (as_term(right), left)):
        if fixed.op == CONST:
            return as_term(other) if fixed.constant else negation(other)
    return equal(left, right)


def _arithmetic(op: str, args: tuple[Term, ...]) -> Term:
    return _number(op, args, interval_of(op, [(arg.lo, arg.hi) for arg in args]))


def product(left: Operand, right: Operand) -> Term:
    a, b = as_term(left), as_term(right)
    if a.op == CONST:
        return linear([(a.constant, b)])
    if b.op == CONST:
        return linear([(b.constant, a)])
    return _arithmetic(MUL, (a, b))


def division(left: Operand, right: Operand) -> Term:
    a, b = as_term(left), as_term(right)
    if a.op == b.op == CONST:
        return as_term(quotient(a.constant, b.constant))
    return _arithmetic(DIV, (a, b))


def modulo(left: Operand, right: Operand) -> Term:
    a, b = as_term(left), as_term(right)
    if a.op == b.op == CONST:
        return as_term(remainder(a.constant, b.constant))
    return _arithmetic(MOD, (a, b))


def absolute(operand: Operand) -> Term:
    term = as_term(operand)
    return as_term(abs(term.constant)) if term.op == CONST else _arithmetic(ABS, (term,))


def _extremum(op: str, operands: Iterable[Operand]) -> Term:
    terms = dict.fromkeys(map(as_term, operands))
    args = [term for term in terms if term.op != CONST]
    if constants := [term.constant for term in terms if term.op == CONST]:
        args.append(as_term(min(constants) if op == MIN else max(constants)))
    return total(args) if len(args) == 1 else _arithmetic(op, tuple(args))


def minimum(operands: Iterable[Operand]) -> Term:
    return _extremum(MIN, operands)


def maximum(operands: Iterable[Operand]) -> Term:
    return _extremum(MAX, operands)


def element(index: Operand, items: Sequence[Operand], first: int = 0) -> Term:
    """`items[index - first]`. An index past either end gives the item at that end."""
    position = as_term(index)
    if position.op == CONST:
        return as_term(items[min(max(position.constant - first, 0), len(items) - 1)])
    terms = list(map(_constant if set(map(type, items)) == {int} else as_term, items))
    distinct = set(terms)
    if len(distinct) == 1:
        return terms[0]
    bounds = min([term.lo for term in distinct]), max([term.hi for term in distinct])
    return _number(ELEMENT, (position, *terms), bounds, constant=first)


def choice(condition: Operand, then: Operand, otherwise: Operand) -> Term:
    if as_term(then).is_bool and as_term(otherwise).is_bool:
        return conjunction((implication(condition, then), disjunction((condition, otherwise))))
    return element(condition, (otherwise, then))


def all_different(operands: Iterable[Operand]) -> Term:
    terms = tuple([total([operand]) for operand in operands])
    if len(set(terms)) < len(terms):
        return FALSE
    if len(terms) < 2 or all(term.op == CONST for term in terms):
        return TRUE
    return _formula(ALL_DIFFERENT, terms)


def table(operands: Iterable[Operand], relation: Relation) -> Term:
    terms = tuple(map(as_term, operands))
    if not relation.rows or all(term.op == CONST for term in terms):
        return as_term(relation.matches([term.constant for term in terms]))
    return _formula(TABLE, terms, data=relation)


def spelt_out(table: Term) -> Term:
    """A table as a disjunction of its rows."""
    rows = (zip(table.args, row, strict=True) for row in table.data.rows)
    return disjunction(
        conjunction(equal(arg, cell) for arg, cell in row if cell is not None) for row in rows
    )


def hinted(definition: Term, hint: Hint) -> Term:
    return definition if definition.op == CONST else _formula(HINTED, (definition,), data=hint)


_REBUILDERS: dict[str, Callable[[Term, list[Term]], Term]] = {
    SUM: lambda term, args: linear([*zip(term.coefs, args, strict=True), (1, term.constant)]),
    LE: lambda term, args: compare(LE, zip(term.coefs, args, strict=True), term.constant),
    EQ: lambda term, args: compare(EQ, zip(term.coefs, args, strict=True), term.constant),
    MUL: lambda _, args: product(*args),
    DIV: lambda _, args: division(*args),
    MOD: lambda _, args: modulo(*args),
    ABS: lambda _, args: absolute(*args),
    MIN: lambda _, args: minimum(args),
    MAX: lambda _, args: maximum(args),
    ELEMENT: lambda term, args: element(args[0], args[1:], term.constant),
    IN: lambda term, args: member(args[0], term.data),
    NOT: lambda _, args: negation(*args),
    AND: lambda _, args: conjunction(args),
    OR: lambda _, args: disjunction(args),
    ALL_DIFFERENT: lambda _, args: all_different(args),
    TABLE: lambda term, args: table(args, term.data),
}


def substitution(replacements: Mapping[Any, Term]) -> Callable[[Term], Term]:
    """A function that rewrites terms with the given variables replaced."""
    done: dict[Term, Term] = dict(replacements)

    def rewrite(term: Term) -> Term:
        result = done.get(term)
        if result is None:
            args = [rewrite(arg) for arg in term.args]
            if term.op == HINTED:
                operands = tuple(tuple(map(rewrite, group)) for group in term.data.operands)
                result = hinted(args[0], Hint(term.data.kind, operands))
            elif term.op in (VAR, CONST) or tuple(args) == term.args:
                result = term
            else:
                result = _REBUILDERS[term.op](term, args)
            done[term] = result
        return result

    return rewrite


def left_side(comparison: Term) -> Term:
    """The weighted sum that an LE or EQ term compares with its constant."""
    return linear(weighted(comparison))
