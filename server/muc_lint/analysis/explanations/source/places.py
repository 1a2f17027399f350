"""Finds the expression that a term was grounded from."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from muc_engine.terms import build, terms
from muc_engine.terms.terms import Term
from muc_grammar.syntax import nodes

if TYPE_CHECKING:
    from muc_grammar.queries import Expression

_OPPOSITES = {"=": "!=", "==": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class Comparison(NamedTuple):
    left: Expression
    op: str
    right: Expression


class Places:
    """Those of one member. It is read only as far as the questions need."""

    def __init__(self, root: Expression) -> None:
        self.root = root
        self._unread: Iterator[Expression] = root.walk(only_variable=True)
        self._by_value: dict[Term, Expression] = {}
        self._by_condition: dict[Term, Expression] = {}

    def _read_one(self) -> bool:
        if (expression := next(self._unread, None)) is None:
            return False
        if isinstance(expression.node, nodes.Comprehension | nodes.Declaration):
            return True
        value, conditions, _ = expression.evaluation
        if isinstance(value, Term):
            if value.op == terms.AND and is_comparison(expression):
                value = value.args[-1]  # the rest says that its sides are defined
            known = self._by_value.setdefault(value, expression)
            if expression.parent is known and _is_transparent(known):
                self._by_value[value] = expression
        # The last to come is the innermost, which is where the condition arose.
        self._by_condition.update(dict.fromkeys(conditions, expression))
        return True

    def of(self, term: Term) -> Expression | None:
        while (term not in self._by_value or _is_transparent(self._by_value[term])) and (
            self._read_one()
        ):
            pass
        return self._by_value.get(term)

    def either_way(self, condition: Term) -> Expression | None:
        """Where it is written, or else its opposite."""
        return self.of(condition) or self.of(build.negation(condition))

    def comparison(self, condition: Term) -> Comparison | None:
        expression = self.of(condition)
        is_negated = not (expression and is_comparison(expression))
        expression = self.of(build.negation(condition)) if is_negated else expression
        if expression is None or not is_comparison(expression):
            return None
        assert isinstance(expression.node, nodes.Operation)
        op, (left, right) = expression.node.op, map(expression.part, expression.node.operands)
        return Comparison(left, _OPPOSITES[op] if is_negated else op.replace("==", "="), right)

    def needing(self, condition: Term) -> Expression | None:
        """The access or division that is defined only if the condition holds."""
        while self._read_one():
            pass
        return self._by_condition.get(condition)


def is_comparison(expression: Expression) -> bool:
    return isinstance(expression.node, nodes.Operation) and expression.node.op in _OPPOSITES


def _is_transparent(expression: Expression) -> bool:
    """A connective that comes to the same as one of its parts says less than that part."""
    node = expression.node
    is_connective = isinstance(node, nodes.Operation) and node.op in ("/\\", "\\/", "->", "<-")
    return is_connective or isinstance(node, nodes.If | nodes.Let)
