"""The slice of a core: the data, definitions, loops and declarations that its members rest on."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from itertools import islice, product, takewhile

from muc_engine.results import Constraint
from muc_engine.terms import build
from muc_engine.terms.terms import Variable
from muc_grammar.csp_model import CspModel
from muc_grammar.queries import Expression, Member, Walker, entry_nodes
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.values.indexing import flat_position
from muc_grammar.values.values import Array, IntSet, is_fixed, show
from muc_lint.analysis.data import Data
from muc_lint.findings import Note

_MOST_CELLS = 30  # an array of which more are read is marked as a whole


def slice_notes(
    model: CspModel, members: Sequence[Constraint], bounded: Sequence[Variable]
) -> list[Note]:
    """Numbers come first, and what only sets a size comes last."""
    own = [member for member in members if isinstance(member, Member)]
    sites = list({(member.item, member.node): member for member in own}.values())
    domains = [domain for domain in dict.fromkeys(map(model.domain_of, bounded)) if domain]
    walker = model.walker(3_000)  # expressions: about a hundredth of a second
    found = _Slice(walker)
    for member in takewhile(lambda _: not walker.is_spent, own):
        found.read_member(member)
    if walker.is_spent:
        found = _Slice(model.walker(3_000))
        for member in sites:
            found.follow_names(member.node, member.scope, is_number=True)
    for domain in domains:
        found.follow_names(domain)
    for member in sites:
        found.read_surroundings(member)
    shown = {model.span(member) for member in sites}
    return [note for note in dict.fromkeys(found.notes()) if note.span not in shown]


def _roots(walker: Walker, member: Member) -> Iterator[Expression]:
    """The member, and the arguments, local values and loop conditions that lead to it."""
    for _, node, scope in member.steps():
        if isinstance(node, nodes.Comprehension):
            places = [part for g in node.generators for part in (g.source, g.where) if part]
            indexed = (p for place in places for p in place.walk() if isinstance(p, nodes.Index))
            yield from (Expression(walker, place, scope) for place in indexed)
        elif isinstance(node, nodes.Call):
            call = Expression(walker, node, scope)
            yield from map(call.part, node.arguments)
        elif isinstance(node, nodes.Declaration):
            yield Expression(walker, node, scope)
    yield Expression(walker, member.node, member.scope)


class _Slice:
    def __init__(self, walker: Walker) -> None:
        self._program, self._walker = walker.program, walker
        # For each name, the cells that are read, by position. None stands for all of it.
        self._read: dict[str, dict[int, str] | None] = {}
        self._numbers: set[str] = set()
        self._passed: dict[int, str] = {}  # arrays that the model's own functions were given
        self._code: dict[Node, str] = {}
        self._data = Data(walker)
        self._rows: dict[Node, str] = {}
        self._fields: dict[Node, str] = {}

    def read_member(self, member: Member) -> None:
        # If it is false for want of a value, the numbers in the rest of it play no part.
        is_cut_short = member.undefined and member.term is build.FALSE
        whole = Expression(self._walker, member.node, member.scope)
        for table, position, text in self._data.rows(member):
            self._read.setdefault(table.name.partition("[")[0].partition(" ")[0], {})
            self._rows |= {
                column[position]: f"a row of {table.name}"
                if text[-1] == ")"
                else f"{text} in {table.name}"
                for column in table.columns
            }
        missing = whole.undefined_part() if is_cut_short else None
        has_floats = False
        for root in [missing] if missing else _roots(self._walker, member):
            for expression in root.walk():
                has_floats |= isinstance(expression.value, float)
                if isinstance(expression.node, nodes.Field):
                    if datum := self._data.locate(expression.node, expression.scope):
                        self._fields[datum.node] = datum.name
                elif isinstance(expression.node, nodes.Name):
                    self._read_name(expression.node.name, expression)
                elif isinstance(call := expression.node, nodes.Call):
                    callee = self._walker.callee(call, expression.scope)
                    if callee and not callee.is_library and callee.function.body:
                        self._code[callee.function.body] = call.callee.name
        if not (missing or member.term.scope):  # what made it false may have left no trace
            self.follow_names(member.node, member.scope, is_number=True)
        for name in _free_names(member.node) if has_floats else ():
            declared = self._program.declarations.get(name)
            if isinstance(declared, nodes.Declaration) and declared.type.is_var:
                self._code[declared.type] = f"{name} takes only whole numbers"

    def read_surroundings(self, member: Member) -> None:
        """The loops, conditions and local names without which it would not be there."""
        program, span = self._program, self._program.span(member.node)
        for _, node, scope in member.steps():
            for part in getattr(node, "generators", ()):
                self.follow_names(part, member.scope)
            if isinstance(node, nodes.Call | nodes.Declaration):
                self.follow_names(node, scope)
        used = {part.name for part in member.node.walk() if isinstance(part, nodes.Name)}
        for node in _path(member.item, member.node):
            heads = dict.fromkeys(getattr(node, "generators", ()), "loop")
            for each in node.conditions if isinstance(node, nodes.If) else ():
                heads |= {each: "condition"} if each.end <= member.node.start else {}
            for item in node.items if isinstance(node, nodes.Let) else ():
                name = item.name.name if isinstance(item, nodes.Declaration) else ""
                heads |= {item: name} if name in used else {}
            for head, word in heads.items():
                self.follow_names(head, member.scope)
                if not program.span(head).shares_a_line(span):
                    self._code[head] = word

    def follow_names(
        self, node: Node, hidden: Container[str] = (), is_number: bool = False
    ) -> None:
        """Without evaluating anything, so arrays are taken whole."""
        waiting = [(node, hidden)]
        for node, hidden in waiting:
            for name in _free_names(node):
                if name not in hidden and name not in self._read and self._is_defined(name):
                    self._read[name] = None
                    self._numbers |= {name} if is_number else set()
                    waiting += [(part, ()) for part in self._written(name)]

    def _is_defined(self, name: str) -> bool:
        is_declared = name in self._program.aliases or name in self._program.declarations
        return is_declared and bool(self._written(name))

    def _written(self, name: str) -> list[Node]:
        alias = self._program.aliases.get(name)
        written = alias.type if alias else self._program.value_of(name)
        return [written] if written else []

    def _read_name(self, name: str, expression: Expression) -> None:
        value, outer = expression.value, expression.parent
        if name in expression.scope:
            name = self._passed.get(id(getattr(value, "items", None)), "")
        declaration = self._program.declarations.get(name)
        if not isinstance(declaration, nodes.Declaration) or value is None:
            return
        node = outer.node if outer else None
        if outer and isinstance(node, nodes.Index) and node.array is expression.node:
            if outer.evaluation.undefined or outer.evaluation.conditions:
                for dimension in filter(None, declaration.type.dimensions):
                    self._code[dimension] = f"the index set of {name}"
                    self.follow_names(dimension)
            if isinstance(value, Array) and is_fixed(value) and self._is_defined(name):
                self._read_cells(name, value, outer)
                return
        elif isinstance(value, Array) and _callee(node) in self._program.functions:
            self._passed[id(value.items)] = name
            return
        if self._read.get(name):
            del self._read[name]
        self.follow_names(declaration.name, is_number=not _sets_a_range(expression))

    def _read_cells(self, name: str, array: Array, access: Expression) -> None:
        assert isinstance(access.node, nodes.Index)
        if name not in self._read:
            self._read[name] = {}
            self.follow_names(self._written(name)[0], is_number=True)
        self._numbers.add(name)
        cells, axes = self._read[name], []
        for place, whole in zip(access.node.indices, array.dimensions, strict=False):
            index = access.part(place).value
            picked = IntSet.range(index, index) if isinstance(index, int) else index
            inside = whole & picked if isinstance(picked, IntSet) else whole
            axes.append([whole.element(i) for i in islice(inside, _MOST_CELLS + 2)])
        for indices in product(*axes):
            if cells is None or len(cells) > _MOST_CELLS:
                self._read[name] = None
                return
            if (position := flat_position(array, indices)) is not None:
                cells[position] = f"{name}[{', '.join(map(show, indices))}]"

    def notes(self) -> Iterator[Note]:
        span, numbers = self._program.span, [name for name in self._read if name in self._numbers]
        rows = [Note(span(node), name) for node, name in (self._fields | self._rows).items()]
        # A row is shown whole, and a record that is read by its fields is not.
        whole = list(map(span, self._rows))
        yield from (
            r for r in rows if r.span in whole or not any(s.contains(r.span) for s in whole)
        )
        for note in (note for name in numbers for note in self._notes_on(name)):
            yield from () if any(note.span.contains(row.span) for row in rows) else [note]
        yield from (Note(span(node), word) for node, word in self._code.items())
        for name in self._read:
            yield from () if name in numbers else self._notes_on(name)

    def _notes_on(self, name: str) -> Iterator[Note]:
        program, cells, (written,) = self._program, self._read[name], self._written(name)
        value = self._walker.named(name, {}) if cells else None
        entries = entry_nodes(written, len(value.items)) if isinstance(value, Array) else [written]
        if cells and entries[0] is not written:
            yield from (Note(program.span(entries[at]), cells[at]) for at in sorted(cells))
        elif cells != {} and program.locate(written.start):
            span = program.span(written)
            if span.end_line > span.line + 2:  # a long table goes by its name
                item = program.assignments.get(name) or program.declarations.get(name)
                span = program.span(item.name) if item else span
            yield Note(span, name)


def _callee(node: Node | None) -> str:
    return node.callee.name if isinstance(node, nodes.Call) else ""


def _free_names(node: Node) -> Iterator[str]:
    parts = list(node.walk())
    bound = {
        name.name for part in parts if isinstance(part, nodes.Generator) for name in part.names
    }
    return (p.name for p in parts if isinstance(p, nodes.Name) and p.name not in bound)


def _path(outer: Node, inner: Node) -> Iterator[Node]:
    """The nodes around `inner`, outermost first."""
    node: Node | None = outer
    while node and node is not inner:
        yield node
        node = next((c for c in node.children() if c.start <= inner.start < c.end), None)


def _sets_a_range(expression: Expression) -> bool:
    """Whether it only says how far a loop goes, or which entry is meant."""
    outer = expression.parent
    while outer and not isinstance(outer.node, nodes.Range | nodes.Index):
        outer = outer.parent
    return outer is not None and not (outer.parent and getattr(outer.parent.node, "op", "") == "in")
