"""Taking a constraint apart: into what must hold, its branches, and the parts that fail."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from muc_engine.terms import build
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import ALL_DIFFERENT, AND, EQ, HINTED, IN, LE, NOT, OR, VAR, Term


def pieces_of(term: Term) -> Iterator[Term]:
    """The parts that must each hold. A global with a hint is listed as well as its definition."""
    waiting = [term]
    while waiting:
        term = waiting.pop()
        if term.op == HINTED:
            yield term
        if parts := _conjuncts(term):
            waiting += reversed(parts)
        elif term is not build.TRUE:
            yield term


def _conjuncts(term: Term) -> Sequence[Term]:
    if term.op == NOT and term.args[0].op == OR:
        return [build.negation(arg) for arg in term.args[0].args]
    return term.args if term.op in (AND, HINTED) else ()


def branches_of(term: Term) -> list[Term]:
    """If `term` is a disjunction, its branches."""
    if term.op == NOT and term.args[0].op == AND:
        return [build.negation(arg) for arg in term.args[0].args]
    return list(term.args) if term.op == OR else []


def sides_of(term: Term) -> tuple[Term, Term] | None:
    """If `term` says that two conditions are equivalent, those."""
    equation = term.args[0] if term.op == NOT else term
    if equation.op != EQ or len(equation.args) != 2 or not all(a.is_bool for a in equation.args):
        return None
    left, right = equation.args
    if (equation.coefs, equation.constant) not in (((1, -1), 0), ((1, 1), 1)):
        return None
    is_same = (equation.constant == 0) == (equation is term)
    return left, right if is_same else build.negation(right)


def tested_in(condition: Term) -> tuple[Term, Domain] | None:
    """If the condition is about one term's value, that term and the values that make it true."""
    if condition.op == NOT:
        inner = tested_in(condition.args[0])
        return inner and (inner[0], inner[1].complement())
    if condition.op == VAR:
        return condition, Domain.between(1, 1)
    if condition.op == IN:
        return condition.args[0], condition.data
    if condition.op not in (LE, EQ) or len(condition.args) != 1:
        return None
    bound = condition.constant
    values = Domain.between(-INFINITY if condition.op == LE else bound, bound)
    return condition.args[0], values if condition.coefs[0] > 0 else values.negated()


def opposed_pair(conjunction: Term) -> list[Term]:
    """Two of its parts that ask for different values of one term, if there are any."""
    earlier: dict[Term, list[tuple[Term, Domain]]] = {}
    for part in pieces_of(conjunction):
        if test := tested_in(part):
            alike = earlier.setdefault(test[0], [])
            # A test of a term is set against this many of the earlier ones in its conjunction.
            for other, values in alike[:4]:
                if not values & test[1]:
                    return [other, part]
            alike.append((part, test[1]))
    return []


def residue(piece: Term, values: Callable[[Term], Domain]) -> Iterator[Term]:
    """What a piece comes down to, once its conditions are known."""
    rest = None
    if branches := branches_of(piece):
        possible = [branch for branch in branches if 1 in values(branch)]
        rest = possible[0] if len(possible) == 1 else None
    elif sides := sides_of(piece):
        for known, other in (sides, sides[::-1]):
            if values(known).size == 1:
                rest = other if 1 in values(known) else build.negation(other)
                break
    if rest is None:
        yield piece
    else:
        for part in pieces_of(rest):
            yield from residue(part, values)


def without_fixed(
    coefs: dict[Term, int], total: int, values: Callable[[Term], Domain]
) -> tuple[dict[Term, int], int]:
    """An equation with the atoms that have only one value moved to its right side."""
    free = {atom: coef for atom, coef in coefs.items() if values(atom).size > 1}
    return free, total - sum(c * values(atom).lo for atom, c in coefs.items() if atom not in free)


def failing_parts(constraint: Term, values: Callable[[Term], Domain]) -> list[Term]:
    """The simplest conditions, each false, one of which the constraint needs.

    Empty if the values alone do not show it to be false.
    """
    parts: dict[Term, None] = {}
    waiting, seen = ([] if 1 in values(constraint) else [constraint]), set[Term]()
    while waiting:
        term = waiting.pop()
        if term in seen:
            continue
        seen.add(term)
        # Past this many ways to fail, a list of them would tell the reader nothing.
        if len(seen) > 2_000:
            return [constraint]
        if inner := _failing_operands(term, values):
            waiting += reversed(inner)
        else:
            parts[term] = None
    return list(parts)


def _failing_operands(term: Term, values: Callable[[Term], Domain]) -> list[Term]:
    if conjuncts := _conjuncts(term):
        false = [part for part in conjuncts if 1 not in values(part)]
        if not false and (opposed := opposed_pair(term)) and set(opposed) != set(conjuncts):
            return [build.conjunction(opposed)]
        return [min(false, key=lambda part: part.depth)] if false else []
    inner = branches_of(term)
    if sides := sides_of(term):
        inner = [build.negation(side) if 1 in values(side) else side for side in sides]
    elif term.op == ALL_DIFFERENT:
        fixed = [arg for arg in term.args if values(arg).size == 1]
        equal = (pair for pair in combinations(fixed, 2) if values(pair[0]) == values(pair[1]))
        inner = [build.not_equal(*pair)] if (pair := next(equal, None)) else []
    return inner if all(1 not in values(part) for part in inner) else []
