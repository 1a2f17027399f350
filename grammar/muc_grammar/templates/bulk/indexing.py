"""Array access for many rows at once: by numbers, by one slice, and by variables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from muc_engine.lazy.layers import Ints, starts_of
from muc_engine.terms import operators as opcodes
from muc_engine.terms.terms import Term
from muc_grammar.grounding.rules.access import is_fixed_access
from muc_grammar.syntax import nodes
from muc_grammar.templates.bulk.columns import (
    Column,
    GiveUpError,
    NotBulkError,
    add,
    difference,
    fitting,
    numbers,
    spans,
    truths,
)
from muc_grammar.templates.bulk.frames import Bulk, Cases, Frame, Lists, Picked, Ranges
from muc_grammar.templates.bulk.operators import contains
from muc_grammar.values.values import Array, Value

if TYPE_CHECKING:
    from muc_grammar.templates.bulk.expressions import BulkEvaluator


class _Axis(NamedTuple):
    """An index set, and how far apart its items lie, for each row."""

    indices: Ranges
    stride: Ints


def flattened(value: Bulk) -> tuple[Sequence[Value], Ints, Picked]:
    """The items of the rows' arrays end to end, where each row's start, and the arrays."""
    if not isinstance(value, Picked):
        raise NotBulkError("it is no array")
    arrays = value.used()
    if not all(type(array) is Array for array in arrays.values):
        raise NotBulkError("it is no array")
    lists = [array.items for array in arrays.values]
    bases = starts_of(np.array(list(map(len, lists))))[arrays.which]
    return lists[0] if len(lists) == 1 else list(chain.from_iterable(lists)), bases, arrays


def index_set(lists: Lists) -> Ranges:
    return Ranges(numbers(lists.first), numbers(lists.first + lists.counts - 1))


def _axes(arrays: Picked, count: int) -> list[_Axis]:
    if any(len(array.dimensions) != count or not array.items for array in arrays.values):
        raise NotBulkError("it is empty, or has other dimensions")
    axes, stride = [], np.ones(len(arrays.values), np.int64)
    for axis in reversed(range(count)):
        sets = [array.dimensions[axis] for array in arrays.values]
        fitting(max(max(-s.lo, s.hi) for s in sets))
        bounds = np.array([(s.lo, s.hi) for s in sets]).T
        ends = [numbers(end[arrays.which], sets[0].enum) for end in bounds]
        axes.append(_Axis(Ranges(*ends), stride[arrays.which]))
        stride = stride * np.array([s.size for s in sets])
    return axes[::-1]


def access(bulk: BulkEvaluator, node: nodes.Index, frame: Frame) -> Bulk:
    array = bulk.value(node.array, frame)
    items: Sequence[Value] = ()
    if isinstance(array, Lists):
        if len(node.indices) != 1 or not array.unguarded().items.size:
            raise NotBulkError("it is empty, or has other dimensions")
        axes, positions = [_Axis(index_set(array), np.ones_like(array.first))], array.starts
        count, pick = array.items.size, array.items.take
    else:
        items, positions, arrays = flattened(array)
        axes, count = _axes(arrays, len(node.indices)), len(items)

        def pick(rows: Ints) -> Column:
            return bulk.as_column(Picked(items, rows))

    varying: list[tuple[Column, _Axis]] = []
    slices: list[tuple[Ranges, _Axis]] = []
    for place, axis in zip(node.indices, axes, strict=True):
        if isinstance(place, nodes.Range):
            slices.append((_slice(bulk, place, axis.indices, frame), axis))
            continue
        mark = len(bulk.conditions)
        index = bulk.column(place, frame)
        if len(bulk.conditions) > mark and is_fixed_access(bulk.types(frame), node):
            raise GiveUpError("an undefined value would escape from its index")
        is_inside = contains(bulk.net, axis.indices, index)
        bulk.defined_if(is_inside)
        offset = difference(index, axis.indices.lo)
        if not index.is_fixed:
            varying.append((offset, axis))
            continue
        if not (is_inside.constant.all() or frame.varies(place)):
            # The plain evaluator notes a constant index that is out of range, for a lint.
            bulk.ordinary.value(node, next(iter(Cases(node, frame))))
        positions = positions + offset.constant * is_inside.constant * axis.stride
    if slices:
        if varying or slices[1:]:
            raise NotBulkError("it is no plain list")
        ((picked, axis),) = slices
        offsets = picked.lo.constant - axis.indices.lo.constant
        owner, steps = spans(offsets, picked.counts)
        column = pick(positions[owner] + steps * axis.stride[owner])
        return Lists(column, picked.counts, picked.lo.constant)
    if not varying:
        positions = np.minimum(positions, count - 1)
        is_number = not items or isinstance(items[0], int | Term)
        return pick(positions) if is_number else Picked(items, positions)
    if items and not (table := bulk.table(items)).terms:
        offsets_ = [offset.scaled(axis.stride, count) for offset, axis in varying]
        return bulk.net.look_up(table, clamped(bulk, add([numbers(positions), *offsets_]), count))
    if not all(axis.indices.counts.all() for _, axis in varying):
        raise NotBulkError("it is empty")
    return _element(bulk, pick, positions, varying)


def _slice(bulk: BulkEvaluator, node: nodes.Range, whole: Ranges, frame: Frame) -> Ranges:
    """Empty in the rows where it is out of range."""
    if node.op != "..":
        raise NotBulkError("it is open")
    lo = bulk.fixed(node.lo, frame) if node.lo else whole.lo
    hi = bulk.fixed(node.hi, frame) if node.hi else whole.hi
    is_inside = (whole.lo.constant <= lo.constant) & (hi.constant <= whole.hi.constant)
    bulk.defined_if(truths(is_inside | (lo.constant > hi.constant)))
    return Ranges(lo, numbers(np.where(is_inside, hi.constant, lo.constant - 1)))


def clamped(bulk: BulkEvaluator, positions: Column, count: int) -> Column:
    first, last = (numbers(np.full(positions.size, end)) for end in (0, count - 1))
    return bulk.net.operate(opcodes.MIN, bulk.net.operate(opcodes.MAX, positions, first), last)


def _element(
    bulk: BulkEvaluator,
    pick: Callable[[Ints], Column],
    positions: Ints,
    varying: list[tuple[Column, _Axis]],
) -> Column:
    """One index for all the variable ones picks among the items that the fixed ones leave."""
    size = len(positions)
    owner, selector = np.arange(size), numbers(np.zeros(size, np.int64))
    for offset, axis in varying:
        counts = axis.indices.counts
        selector = add((selector.scaled(counts, int(counts.max())), offset))
        parent, steps = spans(np.zeros_like(owner), counts[owner])
        owner = owner[parent]
        positions = positions[parent] + steps * axis.stride[owner]
    choices = pick(positions)
    operands = Lists.of(selector, np.arange(size), size).followed_by(Lists.of(choices, owner, size))
    chosen = bulk.net.apply(
        opcodes.ELEMENT, operands.items, operands.owner, np.zeros(size, np.int64)
    )
    return chosen._replace(magnitude=choices.magnitude, is_bool=choices.is_bool)
