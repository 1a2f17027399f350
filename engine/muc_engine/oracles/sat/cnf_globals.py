"""Clauses for all_different and table, over direct encodings (value to literal)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from muc_engine.oracles.sat.cnf import Cnf
from muc_engine.terms.terms import Relation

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
