"""The nodes of one template, and the operators that make them: `build`, for many rows at once.

As there, constants are folded and domains simplify nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter

import numpy as np

from muc_engine.lazy.layers import NOTHING, Ints, Layer, LayeredCircuit, Mask, starts_of
from muc_engine.terms import operators as opcodes
from muc_engine.terms.domain import INFINITY, Domain
from muc_engine.terms.terms import Term, Variable, variables_of
from muc_grammar.grounding.variables import Marker
from muc_grammar.templates.bulk.columns import (
    LARGEST,
    Column,
    GiveUpError,
    NotBulkError,
    add,
    fitting,
    numbers,
    stack,
    total,
    truths,
)
from muc_grammar.text import limits
from muc_grammar.values.values import EnumValue, Value


class Net(LayeredCircuit):
    """Nodes are numbered as they are made. The leaves are the terms of tables."""

    def cut_back(self, size: int) -> None:
        """Forget the nodes made since the net had this size."""
        self.size = size
        self.leaves = {table: first for table, first in self.leaves.items() if first < size}
        self.layers = [(first, layer) for first, layer in self.layers if first < size]

    def pick(self, table: ValueTable, positions: Ints) -> Column:
        column = Column(table.constant[positions], table.magnitude, table.is_bool, enum=table.enum)
        if not table.terms:
            return column
        if table not in self.leaves:
            self.leaves[table] = self.size
            self.size += len(table.terms)
        ranks = table.rank[positions]
        rows = np.flatnonzero(ranks >= 0)
        nodes = ranks[rows] + self.leaves[table]
        return column._replace(rows=rows, nodes=nodes, coefs=np.ones_like(rows))

    def _append(self, layer: Layer) -> Ints:
        """The numbers of the layer's nodes."""
        ranks = np.arange(layer.size)
        if not layer.size:
            return ranks
        if len(layer.inputs) == layer.size and (np.diff(layer.start) == 1).all():
            layer, ranks = _shared(layer)
        self.layers.append((self.size, layer.compact()))
        self.size += layer.size
        return ranks + (self.size - layer.size)

    def _linear(
        self, kind: int, column: Column, mask: Mask, constant: Ints, pool: Ints = NOTHING
    ) -> Ints:
        """A node for each row in the mask."""
        kept = mask[column.rows]
        start = starts_of(column.widths[mask])
        inputs, coefs = column.nodes[kept], column.coefs[kept]
        return self._append(Layer(kind, constant[mask], start, inputs, coefs, pool))

    def nodes(self, column: Column) -> Ints:
        """One node for each row."""
        is_plain = (column.widths == 1) & (column.constant == 0)
        is_plain[column.rows[column.coefs != 1]] = False
        nodes = np.empty(column.size, np.int64)
        nodes[is_plain] = column.nodes[is_plain[column.rows]]
        if not is_plain.all():
            nodes[~is_plain] = self._linear(opcodes.SUM, column, ~is_plain, column.constant)
        return nodes

    def compare(self, kind: int, column: Column) -> Column:
        """Whether each row is at most zero (AT_MOST), or zero (EQUALS)."""
        holds = column.constant <= 0 if kind == opcodes.AT_MOST else column.constant == 0
        if column.is_fixed:
            return truths(holds)
        column = column.merged()
        is_open = ~column.fixed
        if kind == opcodes.EQUALS and np.abs(column.coefs).max(initial=1) > 1:
            factors = np.gcd.reduceat(column.coefs, starts_of(column.widths[is_open])[:-1])
            is_open[is_open] = column.constant[is_open] % factors == 0
        nodes = self._linear(kind, column, is_open, -column.constant)
        return _with_nodes(truths(holds), is_open, nodes)

    def all_of(self, items: Column, owner: Ints, size: int) -> Column:
        """For each of `size` rows, whether the items that it owns are all true."""
        is_possible = np.ones(size, np.bool_)
        is_possible[owner[items.surely(0)]] = False
        if items.is_fixed:
            return truths(is_possible)
        failures = total(items.negation(), owner, size)
        needs_node = is_possible & (np.bincount(owner[~items.fixed], minlength=size) > 1)
        alone = failures.negation().only(is_possible & ~needs_node)
        nodes = self._linear(opcodes.AT_MOST, failures, needs_node, -failures.constant)
        return add((alone, _with_nodes(truths(needs_node), needs_node, nodes))).as_bool()

    def conjunction(self, columns: Sequence[Column]) -> Column:
        if len(columns) == 1:
            return columns[0]
        return self.all_of(*stack(columns), columns[0].size)

    def implication(self, premise: Column, conclusion: Column) -> Column:
        return self.conjunction((premise, conclusion.negation())).negation()

    def apply(
        self, kind: int, items: Column, owner: Ints, constant: Ints, pool: Ints = NOTHING
    ) -> Column:
        """For each row of `constant`, an operator on the items that it owns: at least one."""
        counts = np.bincount(owner, minlength=len(constant))
        is_open = np.zeros(len(constant), np.bool_)
        is_open[owner[items.rows]] = True
        values = np.zeros(len(constant), np.int64)
        if len(inputs := np.flatnonzero(~is_open[owner])):
            fixed = Layer(
                kind, constant[~is_open], starts_of(counts[~is_open]), inputs, NOTHING, pool
            )
            values[~is_open] = fixed.evaluate(items.constant)
        if items.is_fixed:
            return numbers(values)
        inputs = self.nodes(items if is_open.all() else items.take(np.flatnonzero(is_open[owner])))
        start, coefs = starts_of(counts[is_open]), np.ones_like(inputs)
        nodes = self._append(Layer(kind, constant[is_open], start, inputs, coefs, pool))
        return _with_nodes(Column(values, items.magnitude), is_open, nodes)

    def operate(self, kind: int, *operands: Column) -> Column:
        return self.apply(kind, *stack(operands), np.zeros(operands[0].size, np.int64))

    def product(self, left: Column, right: Column) -> Column:
        magnitude = fitting(left.magnitude * right.magnitude)
        if left.is_fixed and right.is_fixed:
            return numbers(left.constant * right.constant)
        parts = [
            right.scaled(left.constant * left.fixed, left.magnitude),
            left.scaled(right.constant * (right.fixed & ~left.fixed), right.magnitude),
        ]
        if (is_open := ~(left.fixed | right.fixed)).any():
            parts.append(self.operate(opcodes.MUL, left.only(is_open), right.only(is_open)))
        return add(parts)._replace(magnitude=magnitude)

    def member(self, column: Column, sets: Sequence[Domain], which: Ints) -> Column:
        """Whether each row is in the set that `which` gives it."""
        pool: list[int] = []
        places = []
        for values in sets:
            places.append(len(pool))
            intervals = (values & Domain.between(-LARGEST, LARGEST)).intervals
            pool += [len(intervals), *(bound for interval in intervals for bound in interval)]
        constant, stored = np.array(places, np.int64)[which], np.array(pool, np.int64)
        column = column.only(stored[constant] > 0)
        return self.apply(
            opcodes.WITHIN, column, np.arange(column.size), constant, stored
        ).as_bool()

    def look_up(self, table: ValueTable, positions: Column) -> Column:
        """A table of constants, at positions that are all inside it."""
        is_open = ~positions.fixed
        nodes = self._linear(opcodes.LOOKUP, positions, is_open, positions.constant, table.constant)
        return _with_nodes(self.pick(table, positions.constant * ~is_open), is_open, nodes)


def _with_nodes(fixed: Column, mask: Mask, nodes: Ints) -> Column:
    """The rows in the mask become these nodes."""
    rows, constant = np.flatnonzero(mask), fixed.constant * ~mask
    return fixed._replace(constant=constant, rows=rows, nodes=nodes, coefs=np.ones_like(rows))


def _shared(layer: Layer) -> tuple[Layer, Ints]:
    """A layer whose nodes have one input each, without repeats, and where each node went."""
    keys, room = np.zeros(layer.size, np.int64), 1
    for part in (layer.inputs, layer.constant, layer.coefs):
        least = int(part.min())
        extent = int(part.max()) - least + 1
        room *= extent
        # Equal nodes are shared if a table of this many entries a node finds them.
        if room > 4 * layer.size:
            return layer, np.arange(layer.size)
        keys = keys * extent + (part - least)
    witness = np.full(room, -1)
    witness[keys] = np.arange(layer.size)
    kept = witness[witness >= 0]
    witness[witness >= 0] = np.arange(len(kept))
    parts = layer.constant[kept], np.arange(len(kept) + 1), layer.inputs[kept], layer.coefs[kept]
    return Layer(layer.kind, *parts, layer.pool), witness[keys]


class ValueTable:
    """Item i is `constant[i]`, or else `terms[rank[i]]` where that rank is not negative.

    If it `is_plain`, all of its terms are variables.
    """

    def __init__(self, items: Sequence[Value]) -> None:
        self.items = items
        kinds = set(map(type, items))
        if not kinds <= {int, bool, EnumValue, Term, Variable}:
            raise NotBulkError("these are not integers or Booleans")
        self.terms: Sequence[Term] = items
        self.constant, self.rank = np.zeros(len(items), np.int64), np.arange(len(items))
        plain: Sequence[int] = ()
        if not kinds <= {Term, Variable}:
            is_term = np.zeros(len(items), np.bool_)
            self.terms, plain = (), items
            if kinds & {Term, Variable}:
                is_term = np.array([isinstance(item, Term) for item in items])
                self.terms = [item for item in items if isinstance(item, Term)]
                plain = [item for item in items if not isinstance(item, Term)]
            if max(map(abs, plain)) > LARGEST:
                raise NotBulkError("it might overflow")
            self.constant[~is_term] = plain
            self.rank = np.where(is_term, np.cumsum(is_term) - 1, -1)
        # Deeper terms are links of a chain, whose scopes together take quadratic time.
        if Term in kinds and max(map(attrgetter("depth"), self.terms)) > 40:
            raise GiveUpError("its terms are too deep to look through one by one")
        if Term in kinds and any(type(v) is Marker for term in self.terms for v in term.scope):
            raise NotBulkError("it has a local variable")
        sorts = set(map(attrgetter("is_bool"), self.terms))
        sorts |= {kind is bool for kind in kinds - {Term, Variable}}
        if len(sorts) > 1:
            raise NotBulkError("it mixes integers and Booleans")
        self.is_bool = True in sorts
        self.enum = plain[0].enum if kinds == {EnumValue} else None  # type: ignore[attr-defined]
        bounds = {*map(attrgetter("lo"), self.terms), *map(attrgetter("hi"), self.terms)}
        self.is_plain = Term not in kinds
        self.is_bounded = all(abs(bound) < INFINITY for bound in bounds)
        # What an unbounded term is taken to stay within. An assignment beyond that is not judged in
        # bulk.
        sizes = [abs(bound) if abs(bound) < INFINITY else (1 << 28) for bound in bounds]
        self.magnitude = fitting(max([int(np.abs(self.constant).max(initial=1)), *sizes]))

    @cached_property
    def variables(self) -> dict[Variable, None]:
        return dict.fromkeys(self.terms if self.is_plain else variables_of(self.terms))  # type: ignore[arg-type]


class ValueTables:
    """The tables of the long lists that were used last."""

    def __init__(self) -> None:
        self._kept: dict[int, ValueTable] = {}

    def of(self, items: Sequence[Value]) -> ValueTable:
        # A table holds on to its list, so no other list can have the same id.
        table = self._kept.pop(id(items), None) or ValueTable(items)
        if len(items) >= limits.NET_KEPT_TABLE_LENGTH:
            self._kept[id(items)] = table
            # Only so many are kept, since edits leave tables behind that nothing uses.
            if len(self._kept) > 64:
                del self._kept[next(iter(self._kept))]
        return table
