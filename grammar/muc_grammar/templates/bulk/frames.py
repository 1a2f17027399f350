"""What expressions come to for many rows at once, and the scope of those rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from muc_engine.lazy.layers import Ints, Mask, starts_of
from muc_grammar.syntax import nodes
from muc_grammar.templates.bulk.columns import Column, NotBulkError, add, spans, total
from muc_grammar.values.values import IntSet, Scope, Value


class Picked(NamedTuple):
    """Row r has `values[which[r]]`, a value of the plain evaluator."""

    values: Sequence[Value]
    which: Ints

    def take(self, rows: Ints) -> Picked:
        return Picked(self.values, self.which[rows])

    def used(self) -> Picked:
        """Without the values that no row has."""
        if len(self.values) == 1:
            return self
        kept, which = np.unique(self.which, return_inverse=True)
        return Picked([self.values[position] for position in kept.tolist()], which)


class Ranges(NamedTuple):
    """A range with fixed ends for each row."""

    lo: Column
    hi: Column

    @property
    def counts(self) -> Ints:
        return np.maximum(self.hi.constant - self.lo.constant + 1, 0)

    def take(self, rows: Ints) -> Ranges:
        return Ranges(self.lo.take(rows), self.hi.take(rows))


class Lists(NamedTuple):
    """An array of one dimension for each row: `counts[r]` items, indexed from `first[r]`.

    With a `guard`, an item is there only if that holds.
    """

    items: Column
    counts: Ints
    first: Ints
    guard: Column | None = None

    @staticmethod
    def of(items: Column, owner: Ints, size: int, guard: Column | None = None) -> Lists:
        return Lists(items, np.bincount(owner, minlength=size), np.ones(size, np.int64), guard)

    @property
    def owner(self) -> Ints:
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @property
    def starts(self) -> Ints:
        return starts_of(self.counts)[:-1]

    def unguarded(self) -> Lists:
        if self.guard is not None:
            raise NotBulkError("its items depend on variables")
        return self

    def followed_by(self, other: Lists) -> Lists:
        counts = self.unguarded().counts + other.unguarded().counts
        starts, size = starts_of(counts)[:-1], self.items.size + other.items.size
        mine, theirs = spans(starts, self.counts)[1], spans(starts + self.counts, other.counts)[1]
        items = add((total(self.items, mine, size), total(other.items, theirs, size)))
        is_bool = all(part.is_bool or not part.size for part in (self.items, other.items))
        return Lists(items.as_bool() if is_bool else items, counts, np.ones_like(counts))

    def take(self, rows: Ints) -> Lists:
        items = self.unguarded().items.take(spans(self.starts[rows], self.counts[rows])[1])
        return Lists(items, self.counts[rows], self.first[rows])


Bulk = Column | Picked | Ranges | Lists


class Frame(NamedTuple):
    """Names that are the same in all rows are in `scope`. The others are worked out on demand."""

    size: int
    scope: Scope
    varying: dict[str, Callable[[], Bulk]]

    def varies(self, node: nodes.Node) -> bool:
        return not names_in(node).isdisjoint(self.varying)

    def get(self, name: str) -> Bulk:
        return self.varying[name]() if name in self.varying else self.everywhere(self.scope[name])

    def bind(self, name: str, value: Bulk) -> Frame:
        if isinstance(value, Picked) and len(value.values) == 1:
            others = {key: get for key, get in self.varying.items() if key != name}
            return Frame(self.size, {**self.scope, name: value.values[0]}, others)
        return Frame(self.size, self.scope, {**self.varying, name: lambda: value})

    def take(self, rows: Ints) -> Frame:
        varying = {name: cache(partial(_taken, get, rows)) for name, get in self.varying.items()}
        return Frame(len(rows), self.scope, dict(varying))

    def where(self, mask: Mask) -> tuple[Frame, Ints]:
        """These rows alone, and where they were."""
        rows = np.flatnonzero(mask)
        return self if len(rows) == self.size else self.take(rows), rows

    def everywhere(self, value: Value) -> Picked:
        return Picked([value], np.zeros(self.size, np.int64))


def _taken(get: Callable[[], Bulk], rows: Ints) -> Bulk:
    return get().take(rows)


@lru_cache(maxsize=128)
def names_in(node: nodes.Node) -> frozenset[str]:
    return frozenset(part.name for part in node.walk() if isinstance(part, nodes.Name))


def value_at(bulk: Bulk, row: int) -> Value:
    """For what `_keys` accepts."""
    if isinstance(bulk, Picked):
        return bulk.values[bulk.which[row]]
    if isinstance(bulk, Ranges):
        return IntSet.range(value_at(bulk.lo, row), value_at(bulk.hi, row))
    assert isinstance(bulk, Column)
    number = int(bulk.constant[row])
    return bool(number) if bulk.is_bool else bulk.enum.value(number) if bulk.enum else number


def _keys(bulk: Bulk) -> Sequence[Ints]:
    if isinstance(bulk, Picked):
        return [bulk.which]
    if isinstance(bulk, Ranges):
        return [bulk.lo.constant, bulk.hi.constant]
    if isinstance(bulk, Column) and bulk.is_fixed:
        return [bulk.constant]
    raise NotBulkError("the plain evaluator has no value for this")


class Cases:
    """The distinct values of the names in a node, and of `also`. Row r is case `which[r]`."""

    def __init__(self, node: nodes.Node, frame: Frame, also: str | None = None) -> None:
        names = {*names_in(node), also}
        self._scope = frame.scope
        self._used = {name: get() for name, get in frame.varying.items() if name in names}
        self._rows, self.which = np.zeros(1, np.int64), np.zeros(frame.size, np.int64)
        for key in [key for bulk in self._used.values() for key in _keys(bulk)]:
            distinct, ranks = np.unique(key, return_inverse=True)
            _, self._rows, self.which = np.unique(
                self.which * len(distinct) + ranks, return_index=True, return_inverse=True
            )

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Scope]:
        for row in self._rows.tolist():
            yield self._scope | {name: value_at(bulk, row) for name, bulk in self._used.items()}
