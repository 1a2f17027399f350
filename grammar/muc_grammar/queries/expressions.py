"""A member's source, unrolled on demand: each expression with its loop values and its value."""

from __future__ import annotations

from collections.abc import Iterator

from muc_engine.terms.terms import Term, Variable
from muc_grammar.grounding.wording import one_line
from muc_grammar.queries.walker import Evaluation, Walker, operands
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text.source import Span
from muc_grammar.values.values import Scope, Value, is_fixed, show


class Expression:
    def __init__(
        self, walker: Walker, node: Node, scope: Scope, parent: Expression | None = None
    ) -> None:
        self._walker, self.node = walker, nodes.unwrapped(node)
        self.scope, self.parent = scope, parent
        self._depth: int = parent._depth + 1 if parent else 0

    @property
    def evaluation(self) -> Evaluation:
        return self._walker.evaluate(self.node, self.scope)

    @property
    def value(self) -> Value:
        return self.evaluation.value

    @property
    def is_fixed(self) -> bool:
        value, conditions, _ = self.evaluation
        return value is not None and is_fixed(value) and not conditions

    @property
    def span(self) -> Span:
        return self._walker.program.span(self.node)

    @property
    def source(self) -> str:
        """As it is written."""
        return one_line(self._walker.program.text(self.node))

    @property
    def text(self) -> str:
        """With the values of its parameters put in."""
        if isinstance(self.value, int | float | Variable) and not isinstance(self.value, bool):
            return show(self.value)
        return self._walker.wording.text(self.node, self.scope)

    @property
    def loop_values(self) -> str:
        """Those of the loops around it that it uses."""
        names = {part.name for part in self.node.walk() if isinstance(part, nodes.Name)}
        used = {name: self.scope[name] for name in self.scope if name in names}
        shown = {name: show(value) for name, value in used.items() if isinstance(value, int)}
        return ", ".join(f"{name} = {value}" for name, value in shown.items())

    def part(self, node: Node, scope: Scope | None = None) -> Expression:
        return Expression(self._walker, node, self.scope if scope is None else scope, self)

    def parts(self) -> Iterator[Expression]:
        """Its operands, or a loop's instances, and the body or definition that it names."""
        node, walker = self.node, self._walker
        if walker.is_spent or self._depth > 60:  # a recursive predicate is followed no deeper
            return
        if isinstance(node, nodes.Name | nodes.Declaration):
            yield from self._definition(node)
            return
        conditions = [generator.where for generator in getattr(node, "generators", ())]
        for child in operands(node):
            for scope in walker.scopes(node, child, self.scope):
                part = self.part(getattr(child, "condition", child), scope)
                # A `where` that fails leaves nothing behind, unless a value was missing in it.
                if child not in conditions or part.value is not False or part.evaluation.undefined:
                    yield part
        if isinstance(node, nodes.Call) and (found := walker.called(node, self.scope)):
            yield from (self.part(body, found[1]) for body in operands(found[0]))

    def _definition(self, node: nodes.Name | nodes.Declaration) -> Iterator[Expression]:
        program = self._walker.program
        if isinstance(node, nodes.Declaration):
            is_top_level = program.declarations.get(node.name.name) is node
            value = program.value_of(node.name.name) if is_top_level else node.value
            yield from [self.part(value)] if value else ()
        elif node.name in program.declarations and node.name not in self.scope:
            value = program.value_of(node.name) if isinstance(self.value, Term) else None
            yield from [self.part(value, {})] if value else ()

    def walk(self, only_variable: bool = False) -> Iterator[Expression]:
        """Itself and all that it is made from, the largest first."""
        waiting = [self]
        for expression in waiting:
            if self._walker.is_spent:
                return
            self._walker.work -= 1
            yield expression
            is_value = not isinstance(expression.node, nodes.Declaration | nodes.Comprehension)
            if not (only_variable and is_value and expression.is_fixed):
                waiting += expression.parts()

    def undefined_part(self) -> Expression | None:
        """The innermost part that has no value, whatever the variables are."""
        inner = self
        if self.evaluation.undefined or isinstance(self.node, nodes.Declaration):
            while deeper := next((p for p in inner.parts() if p.evaluation.undefined), None):
                inner = deeper
        return inner if inner.evaluation.undefined else None
