"""The wrong sign or operator."""

from __future__ import annotations

from collections.abc import Iterator

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.code import (
    callee_of,
    offset_of,
    operator_of,
    put,
    whole_number,
)
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location

# Each operator's replacements, and how unusual each is.
_CHANGES = {
    "+": (("-", 0), ("*", 0.8)),
    "-": (("+", -0.3),),
    "*": (("+", 1.2),),
    "/": (("div", 0),),
}


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    node = location.node
    if not (isinstance(node, nodes.Operation) and node.op in _CHANGES and location.scopes):
        return
    is_index = isinstance(location.outer, nodes.Index)
    for left, token, right in context.operators(node):
        if is_index and right is node.operands[-1] and offset_of(node)[1]:
            continue  # an offset, which `indices` judges better
        for op, oddness in _CHANGES.get(token.text, ()):
            kind = Sign.WHOLE_DIVISION if (token.text, op) == ("/", "div") else Sign.OPERATOR
            reason = "`/` gives a float, and does not round" * (kind is Sign.WHOLE_DIVISION)
            clues = [kind(reason=reason), Sign.UNUSUAL(oddness)]
            if token.text == "+":
                clues += _against_plus(context, location, node, left, right, op)
            if op in ("*", "div") and 1 in (whole_number(left), whole_number(right)):
                continue  # nobody multiplies by one
            if (
                fit := _fit(context, location, right) if {token.text, op} == {"+", "-"} else []
            ) is None:
                continue
            clues += fit
            is_tight = op.isalpha() and (left.end == token.start or token.end == right.start)
            yield context.propose(location, [put(token, f" {op} " if is_tight else op)], clues)


def _fit(context: Context, location: Location, term: Node) -> list[Clue] | None:
    """How a sum that is an index would fit its array, with the sign of one term changed."""
    access = context.accesses.at.get(location.parent) if location.parent else None
    if not access or location.node not in access.node.indices:
        return []
    axis, rows = access.node.indices.index(location.node), []
    for row in access.rows:
        value = context.value(term, row.scope)
        rows.append(
            row.shifted(axis, -2 * value) if type(value) is int else row.with_index(axis, None)
        )
    return context.accesses.judge({access: rows})


def _against_plus(
    context: Context, location: Location, node: nodes.Operation, left: Node, right: Node, op: str
) -> Iterator[Clue]:
    if op == "-":
        if callee_of(location.outer) == "abs" and len(node.operands) == 2:
            yield Sign.DISTANCE(reason=f"{context.quoted(node)} in `abs` is a sum, not a distance")
        return
    scope = location.scopes[0]
    fixed = [context.is_fixed(side, scope) for side in (left, right)]
    loop = next((s for s in location.outwards() if s.node is location.outer), location)
    is_summed = isinstance(loop.node, nodes.Comprehension) and callee_of(loop.outer) == "sum"
    has_products = any(operator_of(operand) == "*" for operand in node.operands)
    is_coefficient = whole_number(left) is not None and not fixed[1] and operator_of(right) != "*"
    is_indicator = "bool2int" in (callee_of(left), callee_of(right))
    if (is_summed and len(node.operands) == 2 and (sum(fixed) == 1 or is_indicator)) or (
        has_products and is_coefficient
    ):
        weight = left if fixed[0] or callee_of(right) else right
        reason = f"{context.quoted(weight)} looks like a coefficient, but is added"
        yield Sign.WEIGHTED_SUM(reason=reason)
    elif context.text(left) == context.text(right):
        yield Sign.WEIGHTED_SUM(0.6, f"{context.quoted(left)} is added to itself")
    elif operator_of(left) == "*" == operator_of(right):
        yield Sign.UNUSUAL(2)
