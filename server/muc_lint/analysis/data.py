"""Where a value of the data is written: a parameter, an entry, a field, or a row of a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from muc_grammar.program.program import Program
from muc_grammar.queries import Member, Walker, entry_nodes
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text.source import Span
from muc_grammar.values.indexing import flat_position
from muc_grammar.values.values import Array, IntSet, Scope, Structure, UndefinedError, Value, show


class Datum(NamedTuple):
    name: str
    node: Node
    value: Value


class Table(NamedTuple):
    """Each of the `columns` has a stretch of text for each row. `size` counts the rows."""

    name: str
    columns: tuple[tuple[Node, ...], ...]
    size: Node | None = None


class Row(NamedTuple):
    """It may also be an element of a set."""

    table: Table
    position: int
    text: str


def cell_name(name: str, array: Array, position: int) -> str:
    indices = []
    for dimension in reversed(array.dimensions):
        position, offset = divmod(position, dimension.size)
        indices.append(show(dimension.element(dimension.lo + offset)))
    return f"{name}[{', '.join(reversed(indices))}]"


def is_data(program: Program, span: Span) -> bool:
    """Whether it lies in a value of a parameter that is written out, and not computed."""
    offset = program.sources[span.path].offsets(span)[0]
    item, _ = program.item_at(span.path, offset) or (None, 0)
    if span.path in program.instance.data:
        return True
    if not isinstance(item, nodes.Declaration | nodes.Assignment | nodes.EnumDeclaration):
        return False
    kind = getattr(program.declarations.get(item.name.name), "type", None)
    if item.value is None or (kind and kind.is_var) or not program.span(item.value).contains(span):
        return False
    value = item.value.arguments[-1:] if isinstance(item.value, nodes.Call) else [item.value]
    return not any(
        isinstance(part, nodes.Operation | nodes.Comprehension)
        or (isinstance(part, nodes.Name) and part.name in program.declarations)
        for each in value
        for part in each.walk()
    )


class Data:
    def __init__(self, walker: Walker) -> None:
        self._walker, self._program = walker, walker.program
        self._entries: dict[Node, tuple[Node, ...]] = {}
        self._tables: dict[Node, Table | None] = {}

    def entries(self, array: Datum) -> tuple[Node, ...]:
        """Where each is written. There are none if the array is computed."""
        if array.node not in self._entries:
            count = len(array.value.items) if isinstance(array.value, Array) else 0
            found = entry_nodes(array.node, count)
            self._entries[array.node] = tuple(n for n in found if n is not array.node)
        return self._entries[array.node]

    def entry(self, array: Datum, position: int | None) -> Datum | None:
        if position is None or not (isinstance(array.value, Array) and self.entries(array)):
            return None
        name = cell_name(array.name, array.value, position)
        return Datum(name, self.entries(array)[position], array.value.items[position])

    def named(self, name: str) -> Datum | None:
        declaration = self._program.declarations.get(name)
        if not isinstance(declaration, nodes.Declaration) or declaration.type.is_var:
            return None
        written = self._program.value_of(name)
        value = self._walker.named(name, {})
        return Datum(name, nodes.unwrapped(written), value) if written else None

    def locate(self, node: Node, scope: Scope) -> Datum | None:
        """What an expression reads, if that is one piece of the data."""
        node = nodes.unwrapped(node)
        if isinstance(node, nodes.Name) and node.name not in scope:
            return self.named(node.name)
        if isinstance(node, nodes.Name):
            return self._passed.get(id(scope[node.name]), (None,))[0]
        if isinstance(node, nodes.Field) and (whole := self.locate(node.structure, scope)):
            written = _fields(whole.node).get(node.name)
            if written and isinstance(whole.value, Structure):
                return Datum(f"{whole.name}.{node.name}", written, whole.value.fields[node.name])
        if isinstance(node, nodes.Index) and (whole := self.locate(node.array, scope)):
            indices = [self._walker.value(index, scope) for index in node.indices]
            if isinstance(whole.value, Array) and len(indices) == len(whole.value.dimensions):
                with suppress(UndefinedError):
                    return self.entry(whole, flat_position(whole.value, indices))
        return None

    @cached_property
    def _arrays(self) -> list[Datum]:
        named = filter(None, map(self.named, self._program.declarations))
        return [each for each in named if isinstance(each.value, Array) and each.value.items]

    @cached_property
    def _passed(self) -> dict[int, tuple[Datum | None, Datum, int]]:
        """The arrays and their records, by the identity that they keep in a loop or a call."""
        found: dict[int, tuple[Datum | None, Datum, int]] = {}
        for array in self._arrays:
            assert isinstance(array.value, Array)
            found[id(array.value)] = array, array, -1
            for at, item in enumerate(array.value.items):
                if not isinstance(item, Structure):
                    break
                found[id(item)] = self.entry(array, at), array, at
        return found

    def rows(self, member: Member) -> Iterator[Row]:
        """Those without which the member would not be there, innermost first."""
        for _, loop, scope in reversed(member.steps()):
            for generator in reversed(getattr(loop, "generators", ())):
                for name in () if generator.assigns else generator.names:
                    yield from filter(None, [self._row(generator.source, scope[name.name], scope)])

    def _row(self, source: Node, value: Value, scope: Scope) -> Row | None:
        whole = self.locate(source, scope)
        if whole and isinstance(whole.node, nodes.SetLiteral):
            items = whole.node.items
            at = [n for n, item in enumerate(items) if self._walker.value(item, {}) == value]
            is_type = whole.name in self._sizing
            table = Table(whole.name, (tuple(items),))
            return Row(table, at[0], show(value)) if len(at) == 1 and not is_type else None
        if isinstance(value, Structure) and (found := self._passed.get(id(value))) and found[0]:
            row, array, position = found
            fields = (
                f"{name}: " * (not value.is_tuple) + show(value.fields[name])
                for name in _fields(row.node if row else source)
            )
            table = Table(array.name, (self.entries(array),))
            return Row(table, position, f"({', '.join(fields)})")
        if type(value) is int and source not in self._tables:
            self._tables[source] = self._table(nodes.unwrapped(source))
        if type(value) is int and (indexed := self._tables[source]):
            cells = (self._program.text(column[value - 1]) for column in indexed.columns)
            return Row(indexed, value - 1, f"row {value} ({', '.join(cells)})".replace('"', ""))
        return None

    @cached_property
    def _sizing(self) -> set[str]:
        """The names that give variables their indices or their values."""
        items = (d for d in self._program.declarations.values() if isinstance(d, nodes.Declaration))
        return {name for item in items if item.type.is_var for name in self._behind(item.type)}

    def _behind(self, node: Node) -> list[str]:
        """The names in a node, and in their definitions."""
        names = [part.name for part in node.walk() if isinstance(part, nodes.Name)]
        for name in names:
            datum = self.named(name)
            parts = datum.node.walk() if datum and not isinstance(datum.value, Array) else ()
            names += [p.name for p in parts if isinstance(p, nodes.Name) and p.name not in names]
        return [name for name in names if name in self._program.declarations]

    def _table(self, source: Node) -> Table | None:
        """The arrays whose rows a loop counts, unless variables are counted in the same way."""
        names, indices = set(self._behind(source)), self._walker.value(source, {})
        if not (isinstance(indices, IntSet) and indices.lo == 1 and self._sizing.isdisjoint(names)):
            return None
        columns, sizes = {}, [d.node for d in map(self.named, names) if d and d.value == indices.hi]
        for array in self._arrays:
            assert isinstance(array.value, Array)
            axis = self._program.declarations[array.name].type.dimensions[:1]  # type: ignore[union-attr]
            sized_by = {array.name, *(name for each in axis if each for name in self._behind(each))}
            if array.value.dimensions[0] == indices and sized_by & names:
                if not (cells := self.entries(array)):
                    return None
                width = len(cells) // indices.size
                ends = zip(cells[::width], cells[width - 1 :: width], strict=True)
                columns[array.name] = tuple(Node(first.start, last.end) for first, last in ends)
        size = next((node for node in sizes if isinstance(node, nodes.Literal)), None)
        return Table(" and ".join(columns), tuple(columns.values()), size) if columns else None


def _fields(node: Node) -> dict[str, Node]:
    items: Sequence[Node] = getattr(node, "items", ())
    if isinstance(node, nodes.RecordLiteral):
        return dict(zip(node.names, items, strict=True))
    is_tuple = isinstance(node, nodes.TupleLiteral)
    return {str(number): item for number, item in enumerate(items, 1)} if is_tuple else {}
