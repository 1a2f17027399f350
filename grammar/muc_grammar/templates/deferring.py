"""Which loops are large enough to become templates. This needs no numpy."""

from __future__ import annotations

import gc
from typing import TYPE_CHECKING

from muc_grammar.grounding.evaluator import Evaluator
from muc_grammar.grounding.members import TYPES, Grounded, Trail
from muc_grammar.grounding.top_level import TopLevel
from muc_grammar.syntax import nodes
from muc_grammar.templates.ordinary import PlainEvaluation
from muc_grammar.text import limits
from muc_grammar.values.values import Array, IntSet, Scope, Value

if TYPE_CHECKING:
    from muc_grammar.templates.bulk.net import ValueTables


class Deferrer:
    """The grounder's hook. It keeps the tables of long arrays from one load to the next."""

    def __init__(self) -> None:
        self._tables: ValueTables | None = None
        self._eager: set[tuple[nodes.Item, nodes.Node]] = set()
        self._made = 0
        self.is_lazy = False

    def start(self) -> None:
        self._eager.clear()
        self.is_lazy = False

    def defer(
        self,
        top_level: TopLevel,
        loop: nodes.Comprehension,
        scope: Scope,
        trail: Trail | None,
        result: Grounded,
    ) -> bool:
        if (result.item, loop) in self._eager or result.item in top_level.program.hard:
            return False
        evaluator = top_level.evaluator
        # How deeply the estimate of a weight follows calls, which may be recursive.
        weight = _weight(evaluator, loop, scope, 3)
        if weight >= (
            limits.LATER_TEMPLATE_WEIGHT if self.is_lazy else limits.FIRST_TEMPLATE_WEIGHT
        ):
            from muc_grammar.templates.bulk.net import ValueTables
            from muc_grammar.templates.template import template_of

            self._tables = self._tables or ValueTables()
            self._made += weight
            # The templates of tried edits are few objects but many megabytes, so Python's own count
            # of objects would leave them uncollected. This much weight takes some 200 MB.
            if self._made > 1_000_000:
                self._made = weight
                gc.collect()
            if template := template_of(evaluator, self._tables, loop, scope, trail, result):
                result.deferred.append(template)
                self.is_lazy = True
                return True
        self._eager.add((result.item, loop))
        return False


def _weight(evaluator: Evaluator, node: nodes.Node, scope: Scope, depth: int) -> int:
    """About how many iterations a node takes, judged by the middle one of each loop."""
    if isinstance(node, nodes.Comprehension):
        count = 1
        for generator in node.generators:
            source = _value(evaluator, generator.source, scope)
            size, middle = (1, source) if generator.assigns else _size_and_middle(source)
            if not size:
                return 0
            count *= size ** len(generator.names)
            scope = scope | {name.name: middle for name in generator.names}
        return count * (1 + _weight(evaluator, node.body, scope, depth))
    if isinstance(node, nodes.Let):
        for item in node.items:
            if isinstance(item, nodes.Declaration):
                scope = scope | {
                    item.name.name: item.value and _value(evaluator, item.value, scope)
                }
    weight = sum(_weight(evaluator, child, scope, depth) for child in node.children())
    callee = evaluator.callee(node, scope) if depth else None
    if callee and callee.function.body and not callee.is_library:
        inner: Scope = {TYPES: callee.target.table}
        for parameter, argument in zip(callee.function.parameters, callee.arguments, strict=True):
            inner[parameter.name.name] = argument and _value(evaluator, argument, scope)
        weight += _weight(evaluator, callee.function.body, inner, depth - 1)
    elif callee and callee.function.body:
        values = [_value(evaluator, argument, scope) for argument in callee.arguments if argument]
        lines = [v for v in values if isinstance(v, Array) and len(v.dimensions) == 1]
        # A global of the library goes through its arguments about this many times.
        weight = 3 * max([weight, *(len(line.items) for line in lines)])
    return weight


def _value(evaluator: Evaluator, node: nodes.Node, scope: Scope) -> Value:
    """None for what would make terms, and for whatever uses a name that has no value."""
    kind = evaluator.table_of(scope).types.get(node)
    if kind is None or (kind.is_var and not _only_picks(node)):
        return None
    names = scope.keys() & {part.name for part in node.walk() if isinstance(part, nodes.Name)}
    if any(scope[name] is None for name in names):
        return None
    attempt = PlainEvaluation(evaluator, evaluator.result.item).attempt(
        lambda: evaluator.converted(node, scope)
    )
    return attempt and attempt.value


def _only_picks(node: nodes.Node) -> bool:
    """A name or a slice, which makes no terms."""
    is_line = isinstance(node, nodes.Call) and node.callee.name in ("row", "col")
    is_slice = isinstance(node, nodes.Index) and nodes.Range in map(type, node.indices)
    return is_line or is_slice or isinstance(node, nodes.Name)


def _size_and_middle(source: Value) -> tuple[int, Value]:
    if isinstance(source, IntSet) and source and source.is_finite:
        return source.size, source.element(source.nearest((source.lo + source.hi) // 2))
    if isinstance(source, Array) and source.items:
        return len(source.items), source.items[len(source.items) // 2]
    return 0, None
