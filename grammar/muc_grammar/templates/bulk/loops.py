"""Generators, ranges, lists and `if`, for many rows at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from muc_engine.lazy.layers import Ints, starts_of
from muc_grammar.syntax import nodes
from muc_grammar.templates.bulk.columns import (
    Column,
    GiveUpError,
    NotBulkError,
    add,
    numbers,
    spans,
    stack,
    total,
    truths,
)
from muc_grammar.templates.bulk.frames import Bulk, Frame, Lists, Picked, Ranges
from muc_grammar.text import limits
from muc_grammar.values.values import Array, IntSet, as_array

if TYPE_CHECKING:
    from muc_grammar.templates.bulk.expressions import BulkEvaluator

# Before a loop variable's name in a frame: where its value stands in what it goes through.
RANK = "%rank "


class _Elements(NamedTuple):
    """Row r loops over `at` the `counts[r]` positions from `starts[r]`."""

    starts: Ints
    counts: Ints
    at: Callable[[Ints], Bulk]


def expand(
    bulk: BulkEvaluator,
    generators: Sequence[nodes.Generator],
    frame: Frame,
    keeps_ranks: bool = False,
) -> tuple[Frame, Ints, Column | None]:
    """The new rows, the old row that each is from, and the condition on variables that it has."""
    size, owner = frame.size, np.arange(frame.size)
    guard: Column | None = None
    for generator in generators:
        if not frame.size:
            break
        with bulk.within(owner, size):
            source = bulk.value(generator.source, frame)
        if generator.assigns:
            frame = frame.bind(generator.names[0].name, source)
        else:
            elements = _elements(source)
            for name in generator.names:
                where = generator.where if name is generator.names[-1] else None
                rows, positions = _candidates(bulk, name.name, elements, where, frame)
                frame, owner = frame.take(rows).bind(name.name, elements.at(positions)), owner[rows]
                if keeps_ranks:
                    frame = frame.bind(RANK + name.name, numbers(positions - elements.starts[rows]))
                guard = guard and guard.take(rows)
                if name is not generator.names[-1]:
                    elements = _Elements(elements.starts[rows], elements.counts[rows], elements.at)
        if generator.where and frame.size:
            holds = bulk.truth(generator.where, frame)
            holds = bulk.net.conjunction((guard, holds)) if guard else holds
            frame, rows = frame.where(~holds.surely(0))
            owner, guard = owner[rows], None if holds.is_fixed else holds.take(rows)
    return frame, owner, guard


def _candidates(
    bulk: BulkEvaluator, name: str, elements: _Elements, where: nodes.Node | None, frame: Frame
) -> tuple[Ints, Ints]:
    """The row and the position of each element, leaving out some that `where` rules out."""
    starts, counts, at = elements
    ends = np.cumsum(counts)
    if where is None or counts.sum() <= limits.BULK_PIECE_ROWS:
        return spans(starts, counts)
    cuts = np.unique(
        np.searchsorted(ends, np.arange(0, ends[-1], limits.BULK_PIECE_ROWS), "right")
    ).tolist()
    kept, count, size = [], 0, bulk.net.size
    for first, last in pairwise([*cuts, frame.size]):
        rows, positions = spans(starts[first:last], counts[first:last])
        holds = bulk.truth(where, frame.take(rows + first).bind(name, at(positions)))
        bulk.net.cut_back(size)
        is_possible = ~holds.surely(0)
        kept.append((rows[is_possible] + first, positions[is_possible]))
        if (count := count + len(kept[-1][0])) > limits.BULK_ROWS:
            raise GiveUpError("it has too many rows")
    rows, positions = map(np.concatenate, zip(*kept, strict=True))
    return rows, positions


def _elements(source: Bulk) -> _Elements:
    if isinstance(source, Ranges):
        if source.counts.max(initial=0) > limits.ELEMENTS:
            raise GiveUpError("it has too many elements")
        enum = source.lo.enum or source.hi.enum
        return _Elements(source.lo.constant, source.counts, lambda values: numbers(values, enum))
    if isinstance(source, Lists):
        return _Elements(source.starts, source.counts, source.unguarded().items.take)
    if not isinstance(source, Picked):
        raise NotBulkError("it is no set or array")
    collections, which = source.used()
    if not all(type(value) in (Array, IntSet) for value in collections):
        raise NotBulkError("it is no fixed set or array")
    if sum(value.size for value in collections if type(value) is IntSet) > limits.ELEMENTS:
        raise GiveUpError("it has too many elements")
    lists = [as_array(value).items for value in collections]
    items = lists[0] if len(lists) == 1 else list(chain.from_iterable(lists))
    counts = np.array(list(map(len, lists)), np.int64)
    return _Elements(starts_of(counts)[which], counts[which], lambda at: Picked(items, at))


def span(bulk: BulkEvaluator, node: nodes.Range, frame: Frame) -> Ranges:
    if not (node.lo and node.hi and node.op == ".."):
        raise NotBulkError("it is open")
    return Ranges(bulk.fixed(node.lo, frame), bulk.fixed(node.hi, frame))


def array(bulk: BulkEvaluator, node: nodes.ArrayLiteral, frame: Frame) -> Lists:
    if node.keys or len(node.shape) != 1:
        raise NotBulkError("it is no plain list")
    columns = [bulk.as_column(bulk.converted(item, frame)) for item in node.items]
    return Lists.of(*stack(_of_one_sort(columns)), frame.size)


def comprehension(bulk: BulkEvaluator, node: nodes.Comprehension, frame: Frame) -> Lists:
    if node.is_set or node.key:
        raise NotBulkError("it is no plain list")
    return listed(bulk, node, frame)


def listed(bulk: BulkEvaluator, node: nodes.Comprehension, frame: Frame) -> Lists:
    inner, owner, guard = expand(bulk, node.generators, frame)
    if not inner.size:
        return Lists.of(numbers(owner), owner, frame.size)
    with bulk.within(owner, frame.size, guard):
        items = bulk.column(node.body, inner)
    return Lists.of(items, owner, frame.size, guard)


def conditional(bulk: BulkEvaluator, node: nodes.If, frame: Frame) -> Column:
    """The sum of the branches, each times whether it is taken."""
    net, size, parts, values = bulk.net, frame.size, [], []
    reached = truths(np.ones(size, np.bool_))
    for position in range(len(node.conditions) + 1):
        taken = reached
        if position < len(node.conditions):
            holds = bulk.truth_where(node.conditions[position], frame, ~reached.surely(0))
            taken = net.conjunction((reached, holds))
            reached = net.conjunction((reached, holds.negation()))
        inner, rows = frame.where(~taken.surely(0))
        if inner.size:
            guard, value = taken.take(rows), truths(np.ones(inner.size, np.bool_))
            with bulk.within(rows, size, guard):
                if position < len(node.values):
                    value = bulk.as_column(bulk.converted(node.values[position], inner))
            values.append(value)
            parts.append(total(net.product(guard, value), rows, size))
    _of_one_sort(values)
    whole = add(parts)
    return whole.as_bool() if values[0].is_bool else whole._replace(enum=values[0].enum)


def _of_one_sort(columns: list[Column]) -> list[Column]:
    if len({column.is_bool for column in columns}) != 1:
        raise NotBulkError("it mixes integers and Booleans")
    return columns
