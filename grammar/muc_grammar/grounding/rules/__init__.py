"""How each kind of expression is evaluated."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from muc_grammar.grounding.rules import access, calls, lets, loops, operations
from muc_grammar.grounding.rules.definedness import partial
from muc_grammar.syntax import nodes
from muc_grammar.values.values import ABSENT, Scope, Value

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator

RULES: dict[type, Callable[[Evaluator, Any, Scope], Value]] = {
    nodes.Name: lambda evaluator, node, _: evaluator.lookup(node.name),
    nodes.Anonymous: lets.anonymous,
    nodes.Absent: lambda *_: ABSENT,
    nodes.Group: lambda evaluator, node, scope: evaluator.value(node.inner, scope),
    nodes.Annotated: calls.annotated,
    nodes.Text: loops.text,
    nodes.TupleLiteral: loops.tuple_literal,
    nodes.RecordLiteral: loops.record,
    nodes.SetLiteral: loops.set_literal,
    nodes.ArrayLiteral: loops.array,
    nodes.HeadedMatrix: loops.headed_matrix,
    nodes.IntegerArray: loops.integer_array,
    nodes.Unary: operations.unary,
    nodes.Operation: operations.operation,
    nodes.Range: access.span,
    nodes.Comprehension: loops.comprehension,
    nodes.Index: access.index,
    nodes.Field: partial(access.field),
    nodes.If: partial(operations.conditional),
    nodes.Let: partial(lets.let),
    nodes.Call: partial(calls.call),
}
