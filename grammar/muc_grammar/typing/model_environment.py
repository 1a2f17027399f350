"""What a model's names mean, kept until an edit affects them."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Collection, Sequence
from copy import copy

from muc_grammar.library import catalogue
from muc_grammar.program.program import Program, enum_parts
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Function
from muc_grammar.syntax.precedence import is_operator
from muc_grammar.text.problems import Speller
from muc_grammar.typing import declarations
from muc_grammar.typing.environment import LIBRARY, Candidate, Choice, Environment
from muc_grammar.typing.types import ANN, INT, UNKNOWN, Type, set_of


class ModelEnvironment(Environment):
    is_library = False
    program: Program

    def __init__(self) -> None:
        super().__init__()
        self._types: dict[str, Type] = {}

    def fork(self) -> ModelEnvironment:
        other = copy(self)
        other._types, other._signatures = dict(self._types), dict(self._signatures)
        other._specialisations, other._choices = dict(self._specialisations), dict(self._choices)
        return other

    def use(self, program: Program, dirty: set[str]) -> None:
        self.program, self.suggest = program, Speller()
        if not dirty:
            return
        self.has_operators = any(map(is_operator, program.functions))
        for name in dirty:
            self._types.pop(name, None)
        self._signatures = {f: s for f, s in self._signatures.items() if f.name.name not in dirty}
        self._choices = {key: kept for key, kept in self._choices.items() if key[0] not in dirty}
        self._specialisations = {
            key: kept
            for key, kept in self._specialisations.items()
            if key[0].name.name not in dirty
        }

    def _remembered(self, name: str, work_out: Callable[[], Type]) -> Type:
        if name not in self._types:
            self._types[name] = UNKNOWN  # for a definition in terms of itself
            self._types[name] = work_out()
        return self._types[name]

    def type_of(self, name: str) -> Type | None:
        program = self.program
        if name in program.declarations:
            return self._types.get(name) or self._remembered(name, lambda: self._declared(name))
        if name in program.cases:
            return Type("int", enum=program.cases[name][1])
        if name in program.aliases:
            return None
        if name in program.functions:
            return ANN if program.functions[name][0].result.base == "ann" else UNKNOWN
        return UNKNOWN if name in program.broken_names else super().type_of(name)

    def _declared(self, name: str) -> Type:
        item, value = self.program.declarations[name], self.program.value_of(name)
        if isinstance(item, nodes.EnumDeclaration):
            return set_of(Type("int", enum=name))
        kind = declarations.declared(typer := self.typer(), item.type, {})
        if declarations.inferred(kind, UNKNOWN) == kind:
            return kind
        return declarations.inferred(kind, typer.type(value, {})) if value else UNKNOWN

    def names(self) -> Collection[str]:
        return ChainMap[str, object](self.program.declarations, self.program.cases)  # type: ignore[arg-type]

    def function_names(self) -> list[str]:
        return [*self.program.functions, *super().function_names()]

    def alias(self, name: str) -> Type | None:
        item = self.program.aliases.get(name)
        if item is None:
            return None
        return self._remembered(name, lambda: declarations.declared(self.typer(), item.type, {}))

    def constructor(self, name: str) -> Type | None:
        case, enum = self.program.constructor(name) or (None, "")
        for part in enum_parts(self.program.value_of(enum)) if case else ():
            if isinstance(part, nodes.Call) and part.callee is case:
                if case.name == name:
                    return Type("int", enum=enum)
                return self.typer().type(part.arguments[0], {}).item if part.arguments else INT
        return None

    def is_broken(self, name: str) -> bool:
        return name in self.program.broken_names

    def overloads(self, name: str) -> Sequence[Function]:
        return [*self.program.functions.get(name, ()), *catalogue.functions(name)]

    def owner(self, function: Function) -> Environment:
        return self if function in self.program.functions.get(function.name.name, ()) else LIBRARY

    def resolve(
        self, name: str, kinds: tuple[Type, ...], keywords: tuple[str, ...]
    ) -> Choice | None:
        if name in self.program.functions:
            return super().resolve(name, kinds, keywords)
        return LIBRARY.resolve(name, kinds, keywords)

    def _candidates(
        self, name: str, kinds: Sequence[Type], keywords: Sequence[str]
    ) -> list[Candidate]:
        """The model's own come first, and beat any global, which it may never have included."""
        found = super()._candidates(name, kinds, keywords)
        own = [each for each in found if self.owner(each.function) is self]
        library = [each for each in found if self.owner(each.function) is not self]
        defined = [each for each in own if each.function.body]
        if not defined:
            return library or own
        bodiless = [each for each in own if not each.function.body]
        return (
            defined
            + bodiless
            + [each for each in library if not catalogue.is_global(each.function)]
        )
