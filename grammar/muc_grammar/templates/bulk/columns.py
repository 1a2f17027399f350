"""An integer or Boolean expression for many rows at once: each row is a weighted sum of nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from muc_engine.lazy.layers import NOTHING, Ints, Mask, run_sums, starts_of
from muc_grammar.text import limits
from muc_grammar.values.values import Enum

# Up to here no sum of two values overflows, in numpy or in the kernels.
LARGEST = 1 << 61


class NotBulkError(Exception):
    """This expression needs the plain evaluator."""


class GiveUpError(Exception):
    """The whole loop is left to ordinary grounding, which also reports what is wrong with it."""


class Column(NamedTuple):
    """Row r is `constant[r]`, plus `coefs[i]` times node `nodes[i]` wherever `rows[i]` is r.

    `rows` ascends. No value is further from zero than `magnitude`.
    """

    constant: Ints
    magnitude: int
    is_bool: bool = False
    rows: Ints = NOTHING
    nodes: Ints = NOTHING
    coefs: Ints = NOTHING
    enum: Enum | None = None

    @property
    def size(self) -> int:
        return len(self.constant)

    @property
    def is_fixed(self) -> bool:
        return not len(self.rows)

    @property
    def widths(self) -> Ints:
        return np.bincount(self.rows, minlength=self.size)

    @property
    def fixed(self) -> Mask:
        mask = np.ones(self.size, np.bool_)
        mask[self.rows] = False
        return mask

    def surely(self, value: int) -> Mask:
        """The rows that have this value whatever the variables are."""
        return self.fixed & np.equal(self.constant, value)

    def take(self, rows: Ints) -> Column:
        taken = self._replace(constant=self.constant[rows])
        if self.is_fixed:
            return taken
        widths = self.widths
        owner, entries = spans(starts_of(widths)[rows], widths[rows])
        return taken._replace(rows=owner, nodes=self.nodes[entries], coefs=self.coefs[entries])

    def scaled(self, factors: Ints | int, magnitude: int = 1) -> Column:
        """`magnitude` bounds the factors."""
        magnitude = fitting(self.magnitude * max(magnitude, 1))
        coefs = self.coefs * (factors if isinstance(factors, int) else factors[self.rows])
        kept = slice(None) if coefs.all() else np.flatnonzero(coefs)
        entries = self.rows[kept], self.nodes[kept], coefs[kept]
        return Column(self.constant * factors, magnitude, False, *entries)

    def only(self, mask: Mask) -> Column:
        """Zero in the other rows."""
        return self if mask.all() else self.scaled(mask.astype(np.int64))

    def shifted(self, offset: int) -> Column:
        magnitude = fitting(self.magnitude + abs(offset))
        return Column(self.constant + offset, magnitude, False, self.rows, self.nodes, self.coefs)

    def negation(self) -> Column:
        return Column(1 - self.constant, 1, True, self.rows, self.nodes, -self.coefs)

    def as_bool(self) -> Column:
        """For a column that is known to hold only 0 and 1."""
        return self._replace(magnitude=1, is_bool=True)

    def merged(self) -> Column:
        """With each node at most once in a row, so that `x - x` is fixed."""
        keys = self.rows * (int(self.nodes.max(initial=0)) + 1) + self.nodes
        if (keys[1:] > keys[:-1]).all():
            return self
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        coefs = np.add.reduceat(self.coefs[order], firsts)
        kept = order[firsts[coefs != 0]]
        return self._replace(rows=self.rows[kept], nodes=self.nodes[kept], coefs=coefs[coefs != 0])


def fitting(magnitude: int) -> int:
    if magnitude > LARGEST:
        raise NotBulkError("it might overflow")
    return magnitude


def numbers(values: Ints, enum: Enum | None = None) -> Column:
    return Column(values, int(np.abs(values).max(initial=1)), enum=enum)


def truths(values: Mask) -> Column:
    return Column(values.astype(np.int64), 1, True)


def spans(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """The ranges end to end: which range each number is from, and the number."""
    if counts.sum(dtype=np.float64) > limits.BULK_ROWS:
        raise GiveUpError("it has too many rows")
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - starts_of(counts)[:-1])[owner]


def total(items: Column, owner: Ints, size: int) -> Column:
    """For each of `size` rows, the sum of the items that it owns. `owner` ascends."""
    counts = np.bincount(owner, minlength=size)
    magnitude = fitting(items.magnitude * int(counts.max(initial=1)))
    constant = run_sums(items.constant, starts_of(counts))
    return Column(constant, magnitude, False, owner[items.rows], items.nodes, items.coefs)


def add(columns: Sequence[Column]) -> Column:
    magnitude = fitting(sum(column.magnitude for column in columns))
    constant = sum((column.constant for column in columns[1:]), columns[0].constant)
    varying = [column for column in columns if not column.is_fixed]
    if not varying:
        return numbers(constant)
    return Column(constant, magnitude, False, *_entries(varying, [c.rows for c in varying]))


def difference(left: Column, right: Column) -> Column:
    return add((left, right.scaled(-1)))


def stack(columns: Sequence[Column]) -> tuple[Column, Ints]:
    """Each row's value from every column in turn, and the row that each item is from."""
    count, size = len(columns), columns[0].size
    if count * size > limits.BULK_ROWS:
        raise GiveUpError("it has too many rows")
    items = Column(
        np.stack([column.constant for column in columns], axis=1).ravel(),
        max(column.magnitude for column in columns),
        all(column.is_bool for column in columns),
        *_entries(columns, [column.rows * count + k for k, column in enumerate(columns)]),
    )
    return items, np.repeat(np.arange(size), count)


def _entries(columns: Sequence[Column], rows: Sequence[Ints]) -> tuple[Ints, Ints, Ints]:
    if len(columns) == 1:
        return rows[0], columns[0].nodes, columns[0].coefs
    joined = np.concatenate(rows)
    order = np.argsort(joined, kind="stable")
    nodes = np.concatenate([column.nodes for column in columns])
    coefs = np.concatenate([column.coefs for column in columns])
    return joined[order], nodes[order], coefs[order]
