"""Which indices each array access takes, and how well an edit's indices would fit the arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from muc_engine.terms.terms import Term
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.values.values import Array, IntSet, Scope, Value, show
from muc_lint.analysis.fixes.evidence import Clue, Sign
from muc_lint.analysis.fixes.reading.code import Code, contains
from muc_lint.analysis.fixes.reading.locations import Location

Extent = tuple[int, int] | None


def extent_of(value: Value) -> Extent:
    if isinstance(value, Term) or (isinstance(value, IntSet) and value):
        return value.lo, value.hi
    return (value, value) if isinstance(value, int) else None


class Row(NamedTuple):
    """One reading of an access."""

    scope: Scope
    dimensions: Sequence[IntSet]
    indices: tuple[Extent, ...]

    def outside(self) -> tuple[int, IntSet] | None:
        for extent, dimension in zip(self.indices, self.dimensions, strict=True):
            for end in extent or ():
                if not (dimension and dimension.lo <= end <= dimension.hi):
                    return end, dimension
        return None

    def with_index(self, axis: int, extent: Extent) -> Row:
        return self._replace(indices=(*self.indices[:axis], extent, *self.indices[axis + 1 :]))

    def shifted(self, axis: int, change: int) -> Row:
        old = self.indices[axis]
        return self.with_index(axis, old and (old[0] + change, old[1] + change))


class Access:
    """It `is_blamed` if a member of a core is undefined here."""

    def __init__(self, code: Code, location: Location, node: nodes.Index, is_blamed: bool) -> None:
        self.location, self.node, self.is_blamed = location, node, is_blamed
        loops = [s.node for s in location.outwards() if isinstance(s.node, nodes.Comprehension)]
        self.family = code.text(node.array), loops[-1] if loops else None
        self.rows: list[Row] = []
        for scope in location.scopes:
            array = code.value(node.array, scope)
            if isinstance(array, Array) and len(array.dimensions) == len(node.indices):
                indices = [
                    None if _is_open(index) else extent_of(code.value(index, scope))
                    for index in node.indices
                ]
                self.rows.append(Row(scope, array.dimensions, tuple(indices)))
        self.fault = ""
        if strays := [found for row in self.rows if (found := row.outside())]:
            index, dimension = strays[0]
            self.fault = f"{code.quoted(node)} reaches index {index}, outside {show(dimension)}"


class Accesses:
    def __init__(
        self, code: Code, locations: Iterable[Location], undefined: set[tuple[int, int]]
    ) -> None:
        self.at = {
            location: Access(code, location, node, (node.start, node.end) in undefined)
            for location in locations
            if isinstance(node := location.node, nodes.Index)
        }
        self._families: dict[object, list[Access]] = {}
        for access in self.at.values():
            self._families.setdefault(access.family, []).append(access)

    def within(self, node: Node) -> list[Access]:
        return [access for access in self.at.values() if contains(node, access.node)]

    def keeping(self, loop: Node, keep: Callable[[Scope], bool]) -> list[Clue]:
        """The clues for an edit that leaves a loop only some of its instances."""
        rows = {a: [row for row in a.rows if keep(row.scope)] for a in self.within(loop)}
        return self.judge(rows) or []

    def judge(self, changed: Mapping[Access, list[Row]], alone: bool = False) -> list[Clue] | None:
        """None if an index would leave its array. `alone`, each access must cover its array."""
        faults, covering = [], []
        for access, rows in changed.items():
            if not any(row.outside() for row in rows):
                faults += [access] if access.fault else []
            elif not access.fault:
                return None
            family = [access] if alone else self._families[access.family]
            before = [row for other in family for row in other.rows]
            after = [row for other in family for row in changed.get(other, other.rows)]
            covering += [
                _covers(after, axis) - _covers(before, axis)
                for axis in range(len(access.node.indices))
            ]
        clues = []
        if gain := max(covering, default=0) + min(covering, default=0):
            clues.append(Sign.COVERS_INDEX_SET(max(-1, min(gain, 1))))
        if any(access.is_blamed and access.fault and access not in faults for access in changed):
            clues.append(Sign.UNUSUAL(2))
        elif faults:
            access = max(faults, key=lambda access: access.is_blamed)
            sign = Sign.MENDS_ACCESS if access.is_blamed else Sign.MENDS_STRAY_ACCESS
            clues.append(sign(reason=access.fault))
        return clues


def _is_open(index: Node) -> bool:
    return isinstance(index, nodes.Range) and not (index.lo and index.hi)


def _covers(rows: Sequence[Row], axis: int) -> bool:
    ends = [end for row in rows if axis < len(row.indices) for end in row.indices[axis] or ()]
    if not ends or axis >= len(rows[0].dimensions) or not (dimension := rows[0].dimensions[axis]):
        return False
    return (min(ends), max(ends)) == (dimension.lo, dimension.hi)
