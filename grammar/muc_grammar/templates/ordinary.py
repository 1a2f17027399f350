"""What templates ask of the plain evaluator."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from muc_grammar.grounding.evaluator import Evaluator
from muc_grammar.grounding.members import Grounded
from muc_grammar.grounding.rules import lets
from muc_grammar.grounding.shapes import Shape
from muc_grammar.syntax import nodes
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.typing.types import Type
from muc_grammar.values.values import Scope, Truth, UndefinedError, Value


class Attempt(NamedTuple):
    """A value, and when it is defined. If it never is, the value is None."""

    value: Value
    defined: Truth


class PlainEvaluation:
    """Evaluates apart from the item being ground. What lints need to know gathers in `notes`.

    There is no attempt for what is an error, is not supported, or makes variables.
    """

    def __init__(self, evaluator: Evaluator, item: nodes.Item) -> None:
        self.evaluator = evaluator
        self.notes = Grounded(item)

    def value(self, node: nodes.Node, scope: Scope) -> Attempt | None:
        return self.attempt(lambda: self.evaluator.value(node, scope))

    def limited(
        self, declared: nodes.TypeInst, kind: Type, value: Value, scope: Scope
    ) -> Attempt | None:
        """The value as a local name, a parameter or a result of this type has it."""
        evaluator = self.evaluator
        return self.attempt(
            lambda: lets.limited(
                evaluator, Shape.of(evaluator, declared, scope), kind, "", value, scope
            )
        )

    def attempt(self, compute: Callable[[], Value]) -> Attempt | None:
        evaluator = self.evaluator
        # The first try may make the variables of a declaration that comes later in the text.
        for _ in range(2):
            count = evaluator.variable_count
            with evaluator.apart(self.notes):
                try:
                    attempt = Attempt(compute(), evaluator.absorb(True, 0))
                except UndefinedError as error:
                    if error.escapes:
                        return None
                    attempt = Attempt(None, False)
                except (ModelError, UnsupportedError, ArithmeticError, RecursionError):
                    return None
                if evaluator.variable_count == count:
                    return None if evaluator.promised else attempt
        return None
