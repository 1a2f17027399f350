"""A Boolean expression takes in the undefinedness of its parts. Any other passes it on."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from muc_engine.terms import build
from muc_grammar.syntax.nodes import Node
from muc_grammar.values.values import (
    Maybe,
    Scope,
    UndefinedError,
    Value,
    both,
    is_boolean,
    maybe,
    truth_of,
)

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator

    Rule = Callable[[Evaluator, Any, Scope], Value]


def is_condition(evaluator: Evaluator, node: Node, scope: Scope) -> bool:
    kind = evaluator.table_of(scope).types.get(node)
    return kind is not None and kind.kind == "bool"


def taken_in(evaluator: Evaluator, node: Node, scope: Scope, value: Value, mark: int) -> Value:
    """A Boolean, optional or not, is false where the conditions from `mark` on fail."""
    if is_boolean(value):
        return evaluator.absorb(value, mark)
    if not (isinstance(value, Maybe) and is_condition(evaluator, node, scope)):
        return value
    is_defined = evaluator.absorb(True, mark)
    occurs = truth_of(build.implication(is_defined, value.occurs))
    return maybe(occurs, both(is_defined, value.value or False))


def confining(rule: Rule) -> Rule:
    """For the expressions that no undefined value `escapes`."""

    def apply(evaluator: Evaluator, node: Node, scope: Scope) -> Value:
        try:
            return rule(evaluator, node, scope)
        except UndefinedError as error:
            error.escapes = False
            raise

    return apply


def partial(rule: Rule) -> Rule:
    def apply(evaluator: Evaluator, node: Node, scope: Scope) -> Value:
        mark = len(evaluator.conditions)
        try:
            value = rule(evaluator, node, scope)
        except UndefinedError as error:
            if not is_condition(evaluator, node, scope):
                raise
            evaluator.place(error, node, scope)
            return evaluator.falsified(error, mark)
        return (
            value
            if len(evaluator.conditions) == mark
            else taken_in(evaluator, node, scope, value, mark)
        )

    return apply
