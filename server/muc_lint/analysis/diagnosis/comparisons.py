"""A member that compares two numbers, as it is written: its term has merged and scaled them."""

from __future__ import annotations

from typing import NamedTuple, cast

from muc_engine.results import Constraint
from muc_engine.terms import build
from muc_engine.terms.terms import Term
from muc_grammar.queries import Expression, Member, Walker
from muc_grammar.values.values import enum_of

# What each comparison asks of `left - right`: its least and its greatest value.
GAPS = {"=": (0, 0), "<=": (None, 0), "<": (None, -1), ">=": (0, None), ">": (1, None)}
_MIRRORED = {"=": "=", "<=": ">=", "<": ">", ">=": "<=", ">": "<"}


class Comparison(NamedTuple):
    """If only one side is fixed, it is on the right."""

    left: Expression
    op: str
    right: Expression

    @property
    def subject(self) -> str:
        return self.left.source if self.left.is_fixed else self.left.text

    @property
    def terms(self) -> tuple[Term, Term]:
        left, right = (build.as_term(cast(Term, side.value)) for side in (self.left, self.right))
        return left, right

    @property
    def amount(self) -> Term:
        """By how much it is missed."""
        (least, most), (left, right) = GAPS[self.op], self.terms
        over = [] if most is None else [build.linear([(1, left), (-1, right), (-1, most)])]
        under = [] if least is None else [build.linear([(1, least), (-1, left), (1, right)])]
        return build.maximum([0, *over, *under])


def comparison_of(walker: Walker, member: Constraint) -> Comparison | None:
    """That of an implication is its conclusion."""
    if not isinstance(member, Member) or member.defines:
        return None
    whole = Expression(walker, member.node, member.scope)
    while getattr(whole.node, "op", "") == "->" and (parts := list(whole.parts())):
        whole = parts[-1]
    sides = list(whole.parts()) if (op := getattr(whole.node, "op", "")) in GAPS else []
    if len(sides) != 2 or not all(_is_number(side) for side in sides):
        return None
    left, right = sides
    is_mirrored = left.is_fixed and not right.is_fixed
    return Comparison(right, _MIRRORED[op], left) if is_mirrored else Comparison(left, op, right)


def _is_number(side: Expression) -> bool:
    """An enum's cases have an order, but no amounts."""
    value = side.value
    return not enum_of(value) and (
        type(value) is int or (isinstance(value, Term) and not value.is_bool)
    )
