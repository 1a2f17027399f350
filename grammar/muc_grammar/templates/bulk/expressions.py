"""Evaluates an expression for all the rows of a frame at once, as the plain evaluator would.

A partial operation adds to `conditions`, which the nearest Boolean expression takes in. In a row
where one is false, the value is arbitrary.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from muc_engine.lazy.layers import Ints, Mask
from muc_engine.terms.terms import Variable
from muc_grammar.grounding.conversion import converted
from muc_grammar.grounding.rules.definedness import is_condition
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.templates.bulk import calls, indexing, loops, operators
from muc_grammar.templates.bulk.columns import (
    Column,
    GiveUpError,
    NotBulkError,
    spans,
    total,
    truths,
)
from muc_grammar.templates.bulk.frames import Bulk, Cases, Frame, Lists, Picked, Ranges
from muc_grammar.templates.bulk.net import Net, ValueTable, ValueTables
from muc_grammar.templates.ordinary import Attempt, PlainEvaluation
from muc_grammar.text import limits
from muc_grammar.typing import tables
from muc_grammar.values.values import Array, Value, is_boolean, is_fixed


class BulkEvaluator:
    def __init__(self, ordinary: PlainEvaluation, shared: ValueTables) -> None:
        self.ordinary, self._shared_tables = ordinary, shared
        self._tables: dict[int, ValueTable] = {}
        self.net: Net = Net()
        self.conditions: list[Column] = []
        self.depth = 0
        self._credit = limits.BULK_FIRST_CREDIT

    def value(self, node: Node, frame: Frame) -> Bulk:
        """The frame must have a row."""
        self.ordinary.evaluator.deadline.check()
        if isinstance(node, nodes.Name) and node.name in frame.varying:
            return frame.varying[node.name]()
        self._credit += frame.size - limits.BULK_ROWS_PER_NODE
        if self._credit < 0:
            raise GiveUpError("its rows are too few for its size")
        mark, size, depth = len(self.conditions), self.net.size, self.depth
        handler = _HANDLERS.get(type(node))
        # `x[1]` must be the same node as `x[i]` is where i is 1.
        is_bulk = frame.varies(node) or isinstance(node, nodes.Index)
        try:
            if handler is None or not is_bulk or self.is_overloaded(node, frame):
                raise NotBulkError
            value = handler(self, node, frame)
        except NotBulkError:
            del self.conditions[mark:]
            self.net.cut_back(size)
            self.depth = depth
            value = self._by_cases(node, frame)
        if len(self.conditions) == mark:
            return value
        absorbs = is_condition(self.ordinary.evaluator, node, frame.scope)
        if absorbs != _is_boolean(value):
            raise GiveUpError("it is not clear where its undefinedness ends")
        return self.absorb(self.as_column(value), mark) if absorbs else value

    def types(self, frame: Frame) -> tables.Table:
        return self.ordinary.evaluator.table_of(frame.scope)

    def is_overloaded(self, node: Node, frame: Frame) -> bool:
        """Whether it is an operator that the model defines."""
        table = self.types(frame)
        return not isinstance(node, nodes.Call) and (
            node in table.callees or node in table.unsupported
        )

    def converted(self, node: Node, frame: Frame) -> Bulk:
        """The value, in the type that its place asks for."""
        value, kind = self.value(node, frame), self.types(frame).conversions.get(node)
        if kind is None:
            return value
        if isinstance(value, Picked):
            values, which = value.used()
            attempts = [self.ordinary.attempt(partial(converted, each, kind)) for each in values]
            return self.take_over(attempts, which)
        wanted = kind.item.kind if isinstance(value, Lists | Ranges) else kind.kind
        if wanted not in ("int", "bool") or isinstance(value, Ranges) != (kind.kind == "set"):
            raise NotBulkError("it becomes another kind of value")
        if isinstance(value, Lists) and wanted == "int":
            return value._replace(items=value.items._replace(is_bool=False))
        return (
            value._replace(is_bool=False)
            if isinstance(value, Column) and wanted == "int"
            else value
        )

    def column(self, node: Node, frame: Frame) -> Column:
        return self.as_column(self.value(node, frame))

    def fixed(self, node: Node, frame: Frame) -> Column:
        column = self.column(node, frame)
        if not column.is_fixed:
            raise NotBulkError("it depends on variables")
        return column

    def truth(self, node: Node, frame: Frame) -> Column:
        column = self.column(node, frame)
        if not column.is_bool:
            raise NotBulkError("it is not Boolean")
        return column

    def truth_where(self, node: Node, frame: Frame, mask: Mask) -> Column:
        """False outside the mask, where the node is not evaluated."""
        inner, rows = frame.where(mask)
        if not inner.size:
            return truths(mask)
        holds = self.truth(node, inner)
        return holds if inner is frame else total(holds, rows, frame.size).as_bool()

    def table(self, items: Sequence[Value]) -> ValueTable:
        """The same each time, so that a variable is one node."""
        if id(items) not in self._tables:
            self._tables[id(items)] = self._shared_tables.of(items)
        return self._tables[id(items)]

    def as_column(self, value: Bulk) -> Column:
        if isinstance(value, Picked):
            return self.net.pick(self.table(value.values), value.which)
        if not isinstance(value, Column):
            raise NotBulkError("it is not a number")
        return value

    def as_lists(self, value: Bulk) -> Lists:
        """Arrays of several dimensions are flattened, and their `first` means nothing."""
        if isinstance(value, Lists):
            return value
        items, bases, arrays = indexing.flattened(value)
        counts = np.array([len(array.items) for array in arrays.values])
        positions = spans(bases, counts[arrays.which])[1]
        firsts = np.array([array.dimensions[0].lo for array in arrays.values])
        return Lists(
            self.as_column(Picked(items, positions)), counts[arrays.which], firsts[arrays.which]
        )

    def defined_if(self, condition: Column) -> None:
        if not (condition.is_fixed and condition.constant.all()):
            self.conditions.append(condition)

    def absorb(self, value: Column, mark: int) -> Column:
        whole = self.net.conjunction([*self.conditions[mark:], value])
        del self.conditions[mark:]
        return whole

    @contextmanager
    def within(self, owner: Ints, size: int, guard: Column | None = None) -> Iterator[None]:
        """For inner rows: each of `size` rows needs the conditions of those that it owns."""
        mark = len(self.conditions)
        yield
        if len(self.conditions) > mark:
            needed = self.absorb(self.conditions.pop(), mark)
            needed = needed if guard is None else self.net.implication(guard, needed)
            self.defined_if(self.net.all_of(needed, owner, size))

    def take_over(self, tries: Sequence[Attempt | None], which: Ints) -> Picked:
        """Values of the plain evaluator, with their conditions."""
        attempts = list(filter(None, tries))
        if len(attempts) < len(tries):
            raise GiveUpError("the plain evaluator has something to say")
        values = [attempt.value for attempt in attempts]
        stand_in = next((value for value in values if value is not None), None)
        if stand_in is None:
            raise GiveUpError("it is never defined, so nothing shows what kind of value it is")
        if any(attempt.defined is not True for attempt in attempts):
            self.defined_if(
                self.net.pick(ValueTable([attempt.defined for attempt in attempts]), which)
            )
        return Picked([stand_in if value is None else value for value in values], which)

    def _by_cases(self, node: Node, frame: Frame) -> Picked:
        cases, attempts = Cases(node, frame), []
        is_cheap = len(cases) <= max(limits.BULK_CASES_SHARE * frame.size, 1)
        for scope in cases:
            self.ordinary.evaluator.deadline.check()
            if (attempt := self.ordinary.value(node, scope)) is None:
                raise GiveUpError("the plain evaluator has something to say")
            if not (is_cheap or _has_no_new_terms(attempt.value)):
                raise GiveUpError("nearly every row needs a term of its own")
            attempts.append(attempt)
        return self.take_over(attempts, cases.which)

    def _inner(self, node: nodes.Group | nodes.Annotated, frame: Frame) -> Bulk:
        return self.value(node.inner, frame)


def _has_no_new_terms(value: Value) -> bool:
    if isinstance(value, Array):
        return all(type(item) is Variable or is_fixed(item) for item in value.items)
    return type(value) is Variable or is_fixed(value)


def _is_boolean(value: Bulk) -> bool:
    if isinstance(value, Picked):
        return is_boolean(value.values[value.which[0]])
    return isinstance(value, Column) and value.is_bool


_HANDLERS: dict[type, Callable[[BulkEvaluator, Any, Frame], Bulk]] = {
    nodes.Group: BulkEvaluator._inner,
    nodes.Annotated: BulkEvaluator._inner,
    nodes.Range: loops.span,
    nodes.ArrayLiteral: loops.array,
    nodes.Comprehension: loops.comprehension,
    nodes.If: loops.conditional,
    nodes.Unary: operators.unary,
    nodes.Operation: operators.operation,
    nodes.Index: indexing.access,
    nodes.Let: calls.let,
    nodes.Call: calls.call,
}
