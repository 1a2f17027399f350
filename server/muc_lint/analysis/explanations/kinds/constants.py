"""A member that is false before any variable has a value. Only its source can say why."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from muc_grammar.queries import Expression
from muc_grammar.syntax import nodes
from muc_lint.analysis.explanations.kinds.evident import empty_range, evident_fault
from muc_lint.analysis.explanations.kinds.false_calls import false_call
from muc_lint.analysis.explanations.kinds.undefined import missing_value
from muc_lint.findings import Note


class Cause(NamedTuple):
    claim: str
    mark: Note


def why_false(expression: Expression, is_known: bool = False) -> list[Cause]:
    """Empty if there is nothing more to say. If it `is_known` to be, it is not evaluated."""
    node = expression.node
    op = node.callee.name if isinstance(node, nodes.Call) else getattr(node, "op", "")
    if (is_known or expression.value is False) and (operands := _operands(expression, op)):
        false = (each for each in operands if each.value is False)
        if op in ("\\/", "exists"):
            causes = _all_branches(list(islice(false, 3 + 1)))
        else:
            causes = why_false(first) if (first := next(false, None)) else []
        if causes:
            return causes
    if missing := missing_value(expression):
        return [Cause(*missing)]
    if not isinstance(node, nodes.Call):
        claim = evident_fault(expression, op)
    else:
        # A predicate of the model's own may have a global's name, and another meaning.
        arguments = list(expression.parts())
        claim = false_call(op, arguments) if len(arguments) == len(node.arguments) else ""
    return [Cause(claim, Note(expression.span, ""))] if claim else []


def why_empty(declaration: Expression) -> list[Cause]:
    """Where the ends of an empty domain come from."""
    node = declaration.node
    if not (isinstance(node, nodes.Declaration) and node.type.domain):
        return []
    claim = empty_range(domain := declaration.part(node.type.domain))
    return [Cause(claim, Note(domain.span, ""))] if claim else []


def _operands(expression: Expression, op: str) -> Iterator[Expression] | None:
    """The conditions that a connective, a loop or a call of the model's own comes down to."""
    node, parts = expression.node, list(expression.parts())
    if op in ("forall", "exists") and len(parts) == 1:
        if isinstance(loop := parts[0].node, nodes.Comprehension):
            return (part for part in parts[0].parts() if part.node is nodes.unwrapped(loop.body))
        return parts[0].parts() if isinstance(loop, nodes.ArrayLiteral) else None
    if isinstance(node, nodes.Call):
        return iter(parts[-1:]) if len(parts) > len(node.arguments) else None
    if isinstance(node, nodes.If):
        return iter(parts[-1:])
    return iter(parts) if op in ("/\\", "\\/", "->", "<-") or isinstance(node, nodes.Let) else None


def _all_branches(branches: list[Expression]) -> list[Cause]:
    distinct = list({branch.node: branch for branch in reversed(branches)}.values())[::-1]
    causes = [why_false(branch)[:1] for branch in distinct[:3]]
    found = [cause for each in causes for cause in each]
    if not found or len(found) < len(causes):
        return []
    others = [Cause("and no other choice holds either", found[0].mark)]
    return found + others * (len(branches) > len(found))
