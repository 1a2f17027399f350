"""Checks a whole program, item by item, and again only where an edit could make a difference."""

from __future__ import annotations

from copy import copy

from muc_engine.deadline import Deadline
from muc_grammar.program.changes import Changes
from muc_grammar.program.program import Program, enum_parts
from muc_grammar.syntax import nodes
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError
from muc_grammar.typing import declarations, expressions
from muc_grammar.typing.model_environment import ModelEnvironment
from muc_grammar.typing.tables import Reference, Table
from muc_grammar.typing.typer import Typer
from muc_grammar.typing.types import UNKNOWN


class Checker:
    """`table` has the types of the last program checked, with function bodies as declared."""

    def __init__(self) -> None:
        self.table = Table()
        self.environment = ModelEnvironment()
        self._changes = Changes()
        self._tables: dict[nodes.Item, Table] = {}
        self._faulty: list[nodes.Item] = []
        self._broken_names: set[str] = set()

    def fork(self) -> Checker:
        other = copy(self)
        other.table, other.environment = Table(), self.environment.fork()
        other.table.add(self.table)
        other._changes, other._tables = copy(self._changes), dict(self._tables)
        return other

    def check(self, program: Program, deadline: Deadline) -> list[ModelError]:
        dirty = self._changes.update(program) | (self._broken_names ^ program.broken_names)
        self._broken_names = program.broken_names
        self.environment.use(program, dirty)
        stale, self._faulty = self._faulty, []
        if dirty or len(self._tables) > len(program.items) + limits.SPARE_ITEMS:
            live = set(program.items)
            stale = stale + [
                i for i in self._tables if i not in live or self._changes.affect(i, dirty)
            ]
        for item in stale:
            if item in self._tables:
                self.table.remove(self._tables.pop(item))
        errors: list[ModelError] = []
        for item in [item for item in program.items if item not in self._tables]:
            if not (errors or program.errors):
                deadline.check()
            elif deadline.expired:
                break  # the errors so far are worth more than "undecided"
            typer = self._run(item)
            self._tables[item] = typer.table
            self.table.add(typer.table)
            if typer.errors:
                errors += typer.errors
                self._faulty.append(item)
        return errors

    def references(self, item: nodes.Item) -> list[Reference]:
        """What each name in an item of the last program checked refers to."""
        return self._run(item).references

    def needs_value(self, item: nodes.Declaration | nodes.EnumDeclaration) -> bool:
        if isinstance(item, nodes.EnumDeclaration) or item.type.base == "any":
            return True
        kind = self.environment.type_of(item.name.name) or UNKNOWN
        is_unknown = (kind.element or kind).kind == "unknown"
        return (
            not (item.type.is_var or item.type.is_optional) if is_unknown else kind.has_parameters
        )

    def _run(self, item: nodes.Item) -> Typer:
        typer = self.environment.typer()
        if isinstance(item, nodes.ConstraintItem):
            expressions.constraint(typer, item, {})
        elif isinstance(item, nodes.Function):
            declarations.function_item(typer, item)
        elif isinstance(item, nodes.Solve) and item.objective:
            typer.quietly(item.annotations, {})
            typer.number(item.objective, {})
        elif isinstance(item, nodes.Ignored):
            typer.quietly(item.parts, {})
        elif isinstance(item, nodes.TypeAlias):
            typer.references.append(Reference(item.name, None))
            declarations.declared(typer, item.type, {})
        elif isinstance(item, nodes.Declaration | nodes.EnumDeclaration | nodes.Assignment):
            typer.references.append(Reference(item.name, None))
            self._named(typer, item)
        return typer

    def _named(
        self, typer: Typer, item: nodes.Declaration | nodes.EnumDeclaration | nodes.Assignment
    ) -> None:
        name = item.name.name
        declaration = self.environment.program.declaration_of(name)
        kind = typer.table.types[item.name] = self.environment.type_of(name) or UNKNOWN
        if isinstance(item, nodes.Declaration):
            declarations.declaration(typer, item, {})
        elif item.value and isinstance(declaration, nodes.Declaration):
            declarations.definition(typer, declaration, kind, item.value, {})
        elif item.value and declaration is None:
            typer.quietly([item.value], {})
        else:
            for part in enum_parts(item.value):
                if isinstance(part, nodes.Call):
                    typer.references.append(Reference(part.callee, None, is_call=True))
                for child in part.arguments if isinstance(part, nodes.Call) else [part]:
                    typer.type(child, {})
