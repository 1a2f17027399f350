"""What an editor asks about names: where each is declared and used, and what it stands for."""

from __future__ import annotations

from collections.abc import Iterator

from muc_engine.deadline import Deadline, OutOfTimeError
from muc_grammar.grounding.wording import one_line
from muc_grammar.loader import CspModel
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Item, Name
from muc_grammar.text import limits
from muc_grammar.typing.checker import Checker
from muc_grammar.typing.tables import Reference
from muc_grammar.typing.types import Type
from muc_grammar.values.values import Array, is_fixed, show


def _plain(name: str) -> str:
    return name.removesuffix("⁻¹")


class Symbols:
    def __init__(self, model: CspModel, checker: Checker) -> None:
        self.model, self.program, self._checker = model, model.program, checker

    def at(self, path: str, offset: int) -> tuple[Item, Reference] | None:
        if found := self.program.item_at(path, offset):
            item, address = found
            for reference in self._checker.references(item):
                if reference.name.start <= address <= reference.name.end:
                    return item, reference
        return None

    def _is_function(self, reference: Reference) -> bool:
        """Functions have names of their own, except for the constructors of enums."""
        name = _plain(reference.name.name)
        is_annotation = name not in self.program.declarations and name in self.program.functions
        return name not in self.program.cases and (reference.is_call or is_annotation)

    def declarations(self, reference: Reference) -> list[Name]:
        program, name = self.program, _plain(reference.name.name)
        if reference.local:
            return [reference.local]
        if self._is_function(reference):
            return [function.name for function in program.functions.get(name, ())]
        if item := program.declarations.get(name) or program.aliases.get(name):
            return [item.name]
        return [program.cases[name][0]] if name in program.cases else []

    def declares(self, name: str) -> bool:
        program = self.program
        tables = (program.declarations, program.cases, program.functions, program.aliases)
        return any(name in table for table in tables)

    def items_naming(self, name: str) -> list[Item]:
        return [
            item for item in self.program.items if name in item.names or f"{name}⁻¹" in item.names
        ]

    def uses(self, item: Item, reference: Reference) -> Iterator[Name]:
        """Declarations included."""
        name, is_function = _plain(reference.name.name), self._is_function(reference)
        for candidate in [item] if reference.local else self.items_naming(name):
            for other in self._checker.references(candidate):
                is_same = _plain(other.name.name) == name and other.local is reference.local
                if is_same and self._is_function(other) == is_function:
                    yield other.name

    def _node_at(self, path: str, offset: int, kind: type = nodes.Node) -> nodes.Node | None:
        """The innermost one that has a type."""
        found, types = self.program.item_at(path, offset), self._checker.table.types
        around = [
            node
            for node in (found[0].walk() if found else ())
            if found
            and node in types
            and isinstance(node, kind)
            and node.start <= found[1] <= node.end
        ]
        return min(around, key=lambda node: node.end - node.start, default=None)

    def type_at(self, path: str, offset: int) -> Type | None:
        node = self._node_at(path, offset)
        found = self._checker.table.types[node] if node else None
        return None if found is None or found.is_open else found

    def overload_at(self, path: str, offset: int) -> nodes.Function | None:
        """The function that the innermost call around the offset has resolved to."""
        node = self._node_at(path, offset, nodes.Call)
        callee = self._checker.table.callees.get(node) if node else None
        return callee.function if callee else None

    def type_of(self, name: str) -> Type | None:
        """Of a top-level name."""
        return self._checker.environment.type_of(name)

    def heading(self, item: Item) -> str:
        """A declaration up to its value, or a function up to its body."""
        end = item.end
        if isinstance(item, nodes.Function) and item.body:
            end = item.body.start
        elif isinstance(item, nodes.Declaration | nodes.EnumDeclaration):
            end = item.name.end
        return one_line(self.program.text(nodes.Node(item.start, end))).rstrip("= ")

    def summary(self, item: Item, reference: Reference) -> list[str]:
        """The declaration, with its domain or value worked out where that is quick."""
        program, name = self.program, _plain(reference.name.name)
        if reference.local:
            for node in item.walk():
                if isinstance(node, nodes.Declaration) and node.name is reference.local:
                    return [self.heading(node)]
                if isinstance(node, nodes.Generator) and reference.local in node.names:
                    return [one_line(program.text(node))]
        if self._is_function(reference):
            return [self.heading(function) for function in program.functions.get(name, ())]
        if name in program.cases:
            return [f"{program.cases[name][1]}: {name}"]
        if name in program.aliases:
            return [self.heading(program.aliases[name])]
        declaration = program.declarations.get(name)
        if declaration is None:
            return []
        heading = self.heading(declaration)
        if isinstance(declaration, nodes.Declaration) and declaration.type.is_var:
            domain = declaration.type.domain and self._value_text(declaration.type.domain)
            return [heading, f"% its domain is {domain}"] if domain else [heading]
        value = self._value_text(declaration.name)
        return [f"{heading} = {value}" if value else heading]

    def _value_text(self, node: nodes.Node) -> str | None:
        if any(problem.is_error for problem in self.model.problems):
            return None
        # The editor waits while the value of a name is worked out.
        self.model.evaluator.deadline = Deadline(0.2)
        try:
            value = self.model.wording.try_value(node, {})
        except OutOfTimeError:
            return None
        if isinstance(value, Array) and len(value.items) > limits.SYMBOL_ITEMS_SHOWN:
            return f"{show(Array(value.items[: limits.SYMBOL_ITEMS_SHOWN]))[:-1]}, ...]"
        return show(value) if value is not None and is_fixed(value) else None

    def local_names(self, path: str, offset: int) -> list[str]:
        """Those of the item at the offset. In an item that does not parse, any name may be one."""
        found = self.program.item_at(path, offset)
        if found is None:
            return []
        if isinstance(found[0], nodes.Broken):
            return sorted(found[0].names)
        return [
            ref.name.name for ref in self._checker.references(found[0]) if ref.local is ref.name
        ]
