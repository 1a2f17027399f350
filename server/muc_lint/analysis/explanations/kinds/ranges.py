"""A comparison whose sides cannot meet: how far one can go, and where it would have to be."""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt, prod
from typing import NamedTuple

from muc_engine.reasoning.formulas import tested_in
from muc_engine.terms import build, terms
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import Term
from muc_grammar.printing import set_text
from muc_grammar.values.values import enum_of
from muc_lint.analysis.explanations.kinds import Setting
from muc_lint.analysis.explanations.phrasing import code

_VERBS = {
    "=": "equal",
    "!=": "differ from",
    "<": "be below",
    ">": "be above",
    "<=": "be at most",
    ">=": "be at least",
}
_MIRRORED = str.maketrans("<>", "><")

Side = tuple[Term, str]


class Miss(NamedTuple):
    """Such as "`x + y` is at most 11" and "be 12", and the terms that these two speak of."""

    has: str
    wants: str
    sides: tuple[Term, Term]


def out_of_reach(need: Term, piece: Term, setting: Setting) -> Miss | None:
    """None if the cited steps already say as much."""
    phrasing, values = setting.phrasing, setting.values
    inner = need.args[0] if need.op == terms.NOT else need
    cited = {step.subject for step in setting.cites}
    if inner.op not in (terms.LE, terms.EQ, terms.IN) or _is_evident(inner, cited):
        return None
    if any(map(enum_of, inner.args)):  # its cases are no amounts
        return None
    if inner.op == terms.IN and (test := tested_in(need)):
        has = f"{phrasing.text(test[0], piece)} is {_extent(values(test[0]))}"
        return Miss(has, f"be {_extent(test[1])}", (test[0], build.TRUE))
    for (left, text), op, (right, other_text) in _readings(need, piece, setting):
        if left.op == terms.CONST:
            (left, text), op, right = (right, other_text), op.translate(_MIRRORED), left
        mine, other = values(left), values(right)
        if _cannot_meet(mine, op, other):
            has = f"{text} is {_extent(mine, other)}"
            if right.op == terms.CONST:
                wants = f"{'be' if op == '=' else _VERBS[op]} {right.constant}"
            else:
                wants = f"{_VERBS[op]} {other_text}, which is {_extent(other, mine)}"
            return Miss(has, wants, (left, right))
    return None


def in_a_gap(equation: Term, setting: Setting) -> str | None:
    """For `x * x = y` if no value of `y` is a square, or `100 * x = y` if none is a multiple."""
    for coef, atom in terms.weighted(equation) if equation.op == terms.EQ else ():
        sign, factor = (1 if coef > 0 else -1), abs(coef)
        rest = build.linear([(factor, atom), (-sign, build.left_side(equation))])
        values = setting.values(build.total((rest, sign * equation.constant)))
        if atom.op == terms.MUL and atom.args[0] is atom.args[1] and factor == 1:
            root = isqrt(max(values.lo, 0))
            ends = [(n, n) for n in (root, root + 1)]
        else:
            ends = [(factor, values.lo // factor + n) for n in (0, 1)]
        if prod(ends[0]) < values.lo and values.hi < prod(ends[1]):
            text = setting.phrasing.text(build.linear([(factor, atom)]), equation)
            products = " and ".join(f"{a} × {b} = {a * b}" for a, b in ends)
            return f"{text} would be {_extent(values)}, between {products}"
    return None


def short_of_area(piece: Term, setting: Setting) -> str | None:
    """For the part of `diffn` that sets the area of its rectangles against the box around them."""
    member = setting.phrasing.member(piece)
    if (piece.op, piece.coefs) != (terms.LE, (-1,)) or piece.args[0].op != terms.MUL:
        return None
    if not (member and member.text.startswith("diffn")):
        return None
    width, height = (setting.values(side).hi for side in piece.args[0].args)
    room = f"{width} × {height} = {width * height}"
    claim = f"the rectangles cover {-piece.constant}, and have to fit within {room}"
    return claim if width * height < -piece.constant else None


def _is_evident(comparison: Term, cited: set[Term]) -> bool:
    if len(comparison.args) == 1:
        return comparison.args[0] in cited or not comparison.args[0].args
    is_a_difference = comparison.coefs in ((1, -1), (-1, 1))
    return (
        is_a_difference and all(arg in cited or not arg.args for arg in comparison.args)
    ) or any(subject.op == terms.SUM and {*subject.args} == {*comparison.args} for subject in cited)


def _readings(need: Term, piece: Term, setting: Setting) -> Iterator[tuple[Side, str, Side]]:
    """The comparison as it is written, and then with what cancels taken out."""
    phrasing = setting.phrasing
    if (places := phrasing.places(piece)) and (written := places.comparison(need)):
        left, op, right = written
        if all(isinstance(side.value, int | Term) for side in (left, right)):
            first, second = ((build.as_term(s.value), code(s.text)) for s in (left, right))
            yield first, op, second

    def side(term: Term) -> Side:
        return term, phrasing.text(term, piece)

    inner = need.args[0] if need.op == terms.NOT else need
    op = "<=" if inner.op == terms.LE else "=" if inner is need else "!="
    plus = build.linear((coef, arg) for coef, arg in terms.weighted(inner) if coef > 0)
    minus = build.linear((-coef, arg) for coef, arg in terms.weighted(inner) if coef < 0)
    if plus.op == terms.CONST:
        yield side(build.as_term(-inner.constant)), op, side(minus)
    else:
        yield side(plus), op, side(build.total((minus, inner.constant)))


def _cannot_meet(mine: Domain, op: str, other: Domain) -> bool:
    if op in ("=", "!="):
        return not mine & other if op == "=" else mine == other and mine.size == 1
    low, high = (mine, other) if op[0] == "<" else (other, mine)
    return low.lo + (len(op) == 1) > high.hi


def _extent(values: Domain, target: Domain | None = None) -> str:
    """The side of these values that faces the target."""
    if values.size == 1:
        return str(values.lo)
    if target and values.hi <= target.lo:
        return f"at most {values.hi}"
    if target and values.lo >= target.hi:
        return f"at least {values.lo}"
    if values.is_finite:
        return f"in {set_text(values)}"
    holes = Domain.between(values.lo, values.hi) - values
    limits = [f"at least {values.lo}"] * (values.lo > -INFINITY)
    limits += [f"at most {values.hi}"] * (values.hi < INFINITY)
    gaps = [f"outside {set_text(holes)}" if holes.size > 1 else f"other than {holes.lo}"]
    return " and ".join(limits + gaps * bool(holes))
