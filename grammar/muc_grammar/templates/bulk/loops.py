"""Generators: from the rows of a frame to a row for each combination of loop values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from muc_engine.lazy.layers import Ints, starts_of
from muc_grammar.syntax import nodes
from muc_grammar.templates.bulk.frames import Bulk, Frame, Lists, Picked, Ranges
from muc_grammar.templates.nets.columns import Column, GiveUpError, NotBulkError, numbers, spans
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
