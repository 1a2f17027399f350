"""The commonest builtins, for many rows at once."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from muc_engine.terms import operators as opcodes
from muc_grammar.templates.bulk.columns import (
    Column,
    NotBulkError,
    add,
    numbers,
    stack,
    total,
    truths,
)
from muc_grammar.templates.bulk.frames import Bulk, Frame, Lists, Picked
from muc_grammar.templates.bulk.indexing import clamped, index_set
from muc_grammar.templates.bulk.net import ValueTable
from muc_grammar.templates.bulk.operators import compare, power
from muc_grammar.typing.tables import Callee

if TYPE_CHECKING:
    from muc_grammar.templates.bulk.expressions import BulkEvaluator


def apply(bulk: BulkEvaluator, callee: Callee, frame: Frame) -> Bulk:
    name, count = callee.builtin or "", len(callee.arguments)
    if not (name in _ON_PAIRS if count == 2 else count == 1 and name in _ON_NUMBERS | _ON_LISTS):
        raise NotBulkError(f"`{name}`")
    if any(len(kind.indices) > 1 for kind in callee.target.parameters[:1]) and name == "arrayXd":
        raise NotBulkError("it has several dimensions")
    values = [bulk.converted(argument, frame) for argument in callee.arguments if argument]
    if count == 2:
        return _ON_PAIRS[name](bulk, *values)
    if name in _ON_NUMBERS:
        return _ON_NUMBERS[name](bulk, bulk.as_column(values[0]))
    if name in _REFLECTIVE and not isinstance(values[0], Lists):
        raise NotBulkError("the plain evaluator knows its shape")
    return _ON_LISTS[name](bulk, bulk.as_lists(values[0]))


def _conditions(lists: Lists) -> Column:
    if lists.items.size and not lists.items.is_bool:
        raise NotBulkError("they are not Boolean")
    return lists.items.as_bool()


def _sum(bulk: BulkEvaluator, lists: Lists) -> Column:
    items = bulk.net.product(lists.guard, lists.items) if lists.guard else lists.items
    return total(items, lists.owner, len(lists.counts))


def _forall(bulk: BulkEvaluator, lists: Lists) -> Column:
    items = _conditions(lists)
    items = bulk.net.implication(lists.guard, items) if lists.guard else items
    return bulk.net.all_of(items, lists.owner, len(lists.counts))


def _exists(bulk: BulkEvaluator, lists: Lists) -> Column:
    return _forall(bulk, lists._replace(items=_conditions(lists).negation())).negation()


def _on_rows(bulk: BulkEvaluator, kind: int, lists: Lists, least: int) -> Column:
    """An operator on the lists that have at least so many items, and zero for the others."""
    rows = np.flatnonzero(lists.unguarded().counts >= least)
    kept = lists.take(rows)
    values = bulk.net.apply(kind, kept.items, kept.owner, np.zeros(len(rows), np.int64))
    return total(values, rows, len(lists.counts))


def _extremum(name: str, bulk: BulkEvaluator, lists: Lists) -> Column:
    if lists.items.is_bool:
        raise NotBulkError("they are Boolean")
    bulk.defined_if(truths(lists.counts > 0))
    if guard := lists.guard:
        # An item that is left out counts as one that can never be the result.
        bulk.defined_if(_exists(bulk, Lists(guard, lists.counts, lists.first)))
        filler = (
            guard.negation()
            .scaled(1 if name == "min" else -1)
            .scaled(lists.items.magnitude, lists.items.magnitude)
        )
        items = add((bulk.net.product(guard, lists.items), filler))
        lists = Lists(items._replace(enum=lists.items.enum), lists.counts, lists.first)
    values = _on_rows(bulk, opcodes.MIN if name == "min" else opcodes.MAX, lists, 1)
    return values._replace(enum=lists.items.enum)


def _all_different(bulk: BulkEvaluator, lists: Lists) -> Column:
    distinct = _on_rows(bulk, opcodes.DISTINCT, lists, 2)
    return distinct._replace(constant=distinct.constant + (lists.counts < 2)).as_bool()


def _of_pair(name: str, bulk: BulkEvaluator, first: Bulk, second: Bulk) -> Column:
    columns = bulk.as_column(first), bulk.as_column(second)
    return _extremum(name, bulk, Lists.of(*stack(columns), columns[0].size))


def _shaped_like(bulk: BulkEvaluator, pattern: Bulk, values: Bulk) -> Lists:
    shape, lists = bulk.as_lists(pattern), bulk.as_lists(values)
    if not np.array_equal(shape.counts, lists.counts):
        raise NotBulkError("their sizes differ")
    return lists._replace(first=shape.first)


def _table(bulk: BulkEvaluator, values: Bulk, matrix: Bulk) -> Column:
    """Looks the values up among all the tuples within the ranges of the table's columns."""
    if not isinstance(matrix, Picked) or len(matrix.values) > 1 or not matrix.values[0].items:
        raise NotBulkError("its table varies, or is empty")
    lists, width = bulk.as_lists(values).unguarded(), matrix.values[0].dimensions[-1].size
    cells = bulk.table(matrix.values[0].items).constant.reshape(-1, width)
    lows, sizes = cells.min(axis=0), (np.ptp(cells, axis=0) + 1).tolist()
    # A table is spelt out with an entry for every tuple, if it has at most this many.
    if (lists.counts != width).any() or prod(sizes) > (1 << 18):
        raise NotBulkError("its table has another width, or is too sparse")
    allowed = np.zeros(sizes, np.bool_)
    allowed[tuple((cells - lows).T)] = True
    position, parts = numbers(np.zeros_like(lists.counts)), []
    for place, (low, size) in enumerate(zip(lows.tolist(), sizes, strict=True)):
        offset = lists.items.take(lists.starts + place).shifted(-low)
        inside = clamped(bulk, offset, size)._replace(magnitude=size)
        parts.append(compare(bulk.net, "=", offset, inside))
        position = add((position.scaled(size, size), inside))
    found = bulk.net.look_up(ValueTable(allowed.ravel().tolist()), position)
    return bulk.net.conjunction([*parts, found])


_ON_PAIRS: dict[str, Callable[[BulkEvaluator, Bulk, Bulk], Bulk]] = {
    "min": partial(_of_pair, "min"),
    "max": partial(_of_pair, "max"),
    "pow": lambda bulk, a, b: power(bulk.net, bulk.as_column(a), bulk.as_column(b)),
    "arrayXd": _shaped_like,
    "table": _table,
}
_ON_NUMBERS: dict[str, Callable[[BulkEvaluator, Column], Column]] = {
    "abs": lambda bulk, column: bulk.net.operate(opcodes.ABS, column),
    "absent": lambda _, column: truths(np.zeros(column.size, np.bool_)),
    "occurs": lambda _, column: truths(np.ones(column.size, np.bool_)),
    "deopt": lambda _, column: column,
    "bool2int": lambda _, column: column._replace(is_bool=False),
}
_REFLECTIVE: dict[str, Callable[[BulkEvaluator, Lists], Bulk]] = {
    "length": lambda _, lists: numbers(lists.unguarded().counts),
    "index_set": lambda _, lists: index_set(lists.unguarded()),
    "array1d": lambda _, lists: lists._replace(first=np.ones_like(lists.first)),
}
_ON_LISTS: dict[str, Callable[[BulkEvaluator, Lists], Bulk]] = {
    "sum": _sum,
    "count": lambda bulk, lists: _sum(bulk, lists._replace(items=_conditions(lists))),
    "forall": _forall,
    "exists": _exists,
    "min": partial(_extremum, "min"),
    "max": partial(_extremum, "max"),
    "all_different": _all_different,
    **_REFLECTIVE,
}
