"""Clauses, gates, and integers as literals."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import combinations, pairwise

from muc_engine.deadline import Deadline
from muc_engine.terms.terms import Relation

TRUE = 1
FALSE = -1


class Integer:
    """The order encoding: `order[i]` is true when the integer is at most `values[i]`.

    `direct` maps each value to the literal for equality, once `Cnf.direct` has made them.
    """

    __slots__ = ("direct", "order", "values")

    def __init__(self, values: list[int], order: list[int]) -> None:
        self.values = values
        self.order = order
        self.direct: dict[int, int] | None = None

    @staticmethod
    def constant(value: int) -> Integer:
        return Integer([value], [TRUE])

    @staticmethod
    def indicator(literal: int) -> Integer:
        if abs(literal) == TRUE:
            return Integer.constant(int(literal == TRUE))
        return Integer([0, 1], [-literal, TRUE])

    def at_most(self, bound: int) -> int:
        position = bisect_right(self.values, bound)
        return self.order[position - 1] if position else FALSE

    def below(self) -> list[int]:
        """For each value, the literal for being less than it."""
        return [FALSE, *self.order[:-1]]

    def scaled(self, factor: int, offset: int = 0) -> Integer:
        """A view: it shares this integer's literals."""
        values = [value * factor + offset for value in self.values]
        if factor > 0:
            return Integer(values, self.order)
        return Integer(values[::-1], [-literal for literal in reversed(self.below())])

    def mapped(self, non_decreasing: Callable[[int], int]) -> Integer:
        """A view: it shares this integer's literals."""
        order = dict(zip(map(non_decreasing, self.values), self.order, strict=True))
        return Integer(list(order), list(order.values()))

    def value_in(self, model: Sequence[int]) -> int:
        def holds(literal: int) -> bool:
            return (model[abs(literal) - 1] > 0) == (literal > 0)

        return self.values[bisect_left(self.order, True, key=holds)]


class Cnf:
    """`clauses` holds those that no solver has taken yet."""

    def __init__(self) -> None:
        self.deadline = Deadline()
        self.size = TRUE
        self.clauses: list[Sequence[int]] = [(TRUE,)]
        self._gates: dict[tuple[int, ...], int] = {}

    def new_literal(self) -> int:
        self.size += 1
        return self.size

    def new_integer(self, values: Iterable[int]) -> Integer:
        ordered = sorted(values)
        first = self.size + 1
        self.size += len(ordered) - 1
        order = list(range(first, self.size + 1))
        self.clauses += [(-lower, upper) for lower, upper in pairwise(order)]
        return Integer(ordered, [*order, TRUE])

    def all_of(self, literals: Iterable[int]) -> int:
        """A literal equivalent to the conjunction."""
        inputs = tuple(sorted({literal for literal in literals if literal != TRUE}))
        if FALSE in inputs:
            return FALSE
        if len(inputs) <= 1:
            return inputs[0] if inputs else TRUE
        gate = self._gates.get(inputs)
        if gate is None:
            gate = self._gates[inputs] = self.new_literal()
            self.clauses += [(-gate, literal) for literal in inputs]
            self.clauses.append([gate, *[-literal for literal in inputs]])
        return gate

    def equals(self, integer: Integer, value: int) -> int:
        if integer.direct is not None:
            return integer.direct.get(value, FALSE)
        at_most, below = integer.at_most(value), integer.at_most(value - 1)
        return FALSE if at_most == below else self.all_of((at_most, -below))

    def direct(self, integer: Integer) -> dict[int, int]:
        if integer.direct is None:
            triples = zip(integer.values, integer.order, integer.below(), strict=True)
            integer.direct = {
                value: self.all_of((at_most, -below)) for value, at_most, below in triples
            }
        return integer.direct

    def at_most_one(self, literals: Sequence[int], guard: int) -> None:
        # Up to this many literals, all pairs are fewer clauses than a ladder.
        if len(literals) <= 6:
            self.clauses += [(-guard, -a, -b) for a, b in combinations(literals, 2)]
            return
        seen = literals[0]
        for literal in literals[1:]:
            seen_now = self.new_literal()
            self.clauses += [(-guard, -seen, -literal), (-seen, seen_now), (-literal, seen_now)]
            seen = seen_now


Direct = dict[int, int]


def require_all_different(cnf: Cnf, columns: Sequence[Direct], guard: int) -> None:
    takers: dict[int, list[int]] = {}
    for column in columns:
        for value, literal in column.items():
            takers.setdefault(value, []).append(literal)
    if len(takers) < len(columns):
        cnf.clauses.append((-guard,))
        return
    for literals in takers.values():
        cnf.deadline.check()
        cnf.at_most_one(literals, guard)
        if len(takers) == len(columns):  # a permutation uses every value
            cnf.clauses.append([-guard, *literals])


def require_table(
    cnf: Cnf, columns: Sequence[Direct], relation: Relation, positive: bool, guard: int
) -> None:
    """The columns match a row, or if not `positive`, match none."""
    # A binary table with up to this many pairs gets clauses of supports, and no literal for each
    # row.
    if len(columns) == 2 and len(columns[0]) * len(columns[1]) <= 10_000:
        literals = [-guard]
        for column in columns:
            literals += column.values()
        literals += [-literal for literal in reversed(literals[1:])]
        pattern = _binary_pattern(relation, positive, tuple(columns[0]), tuple(columns[1]))
        cnf.clauses += [[literals[slot] for slot in clause] for clause in pattern]
        return
    rows = [
        row
        for row in relation.rows
        if all(cell is None or cell in column for cell, column in zip(row, columns, strict=True))
    ]
    cells = [
        [column[cell] for cell, column in zip(row, columns, strict=True) if cell is not None]
        for row in rows
    ]
    cnf.deadline.check()
    if not positive:
        cnf.clauses += [[-guard, *[-literal for literal in row]] for row in cells]
        return
    chosen = [cnf.new_literal() for _ in rows]
    cnf.clauses.append([-guard, *chosen])
    cnf.clauses += [(-c, literal) for c, row in zip(chosen, cells, strict=True) for literal in row]
    for position, column in enumerate(columns):
        cnf.deadline.check()
        supports: dict[int | None, list[int]] = {}
        for literal, row in zip(chosen, rows, strict=True):
            supports.setdefault(row[position], []).append(literal)
        for value, literal in column.items():
            cnf.clauses.append(
                [-guard, -literal, *supports.get(value, ()), *supports.get(None, ())]
            )


@lru_cache(maxsize=1024)
def _binary_pattern(
    relation: Relation, positive: bool, first: tuple[int, ...], second: tuple[int, ...]
) -> list[list[int]]:
    """Arc-consistent clauses, where 0 is the guard and the values are numbered from 1."""
    allowed = [[relation.matches((u, v)) == positive for v in second] for u in first]
    sides = (
        (1, len(first) + 1, allowed),
        (len(first) + 1, 1, list(map(list, zip(*allowed, strict=True)))),
    )
    clauses: dict[tuple[int, ...], None] = {}
    for start, other_start, matrix in sides:
        for slot, row in enumerate(matrix, start):
            forbidden = [other for other, ok in enumerate(row, other_start) if not ok]
            if len(forbidden) == 1:
                clauses[0, *sorted((-slot, -forbidden[0]))] = None
            elif forbidden:
                clauses[0, -slot, *(other for other, ok in enumerate(row, other_start) if ok)] = (
                    None
                )
    return [list(clause) for clause in clauses]
