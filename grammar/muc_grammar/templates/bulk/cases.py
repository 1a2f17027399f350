"""What cannot be evaluated in bulk goes to the ordinary evaluator, once for each distinct case."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from muc_engine.lazy.layers import Ints
from muc_grammar.syntax import nodes
from muc_grammar.templates.bulk.frames import Bulk, Frame, Picked, Ranges, names_in
from muc_grammar.templates.nets.columns import Column, NotBulkError
from muc_grammar.values.values import IntSet, Scope, Value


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
    raise NotBulkError("the ordinary evaluator has no value for this")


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
