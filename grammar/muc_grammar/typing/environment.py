"""What the library's own text can refer to, and how a call finds its function."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from muc_grammar.library import catalogue
from muc_grammar.syntax.nodes import Function
from muc_grammar.text.problems import Speller
from muc_grammar.typing import declarations
from muc_grammar.typing.expressions import RULES
from muc_grammar.typing.overloads import Match, Signature, match
from muc_grammar.typing.tables import Specialisation, Table
from muc_grammar.typing.typer import Typer
from muc_grammar.typing.types import ANN, UNKNOWN, Type, needs_conversion

Question = tuple[str, tuple[Type, ...], tuple[str, ...]]


class Choice(NamedTuple):
    """`order` has the position of each parameter's argument. It `is_exact` if none is converted."""

    target: Specialisation
    order: tuple[int | None, ...]
    result: Type
    is_exact: bool


class Candidate(NamedTuple):
    function: Function
    order: tuple[int | None, ...]
    match: Match


class Environment:
    """`ModelEnvironment` puts a model's names in front of these."""

    is_library = True
    has_operators = False

    def __init__(self) -> None:
        self.suggest = Speller()
        self._signatures: dict[Function, Signature] = {}
        self._specialisations: dict[tuple[Function, tuple[Type, ...]], Specialisation] = {}
        self._choices: dict[Question, Choice | None] = {}
        self._depth = 0

    def typer(self) -> Typer:
        return Typer(self, RULES)

    def type_of(self, name: str) -> Type | None:
        if flag := catalogue.declaration(name):
            return declarations.declared(LIBRARY.typer(), flag.type, {})
        return ANN if catalogue.is_annotation(name) else None

    def names(self) -> Collection[str]:
        return ()

    def function_names(self) -> list[str]:
        return catalogue.public_names()

    def alias(self, name: str) -> Type | None:
        return None

    def constructor(self, name: str) -> Type | None:
        """The type of what an enum's constructor, or its inverse, gives."""
        return None

    def is_broken(self, name: str) -> bool:
        return False

    def overloads(self, name: str) -> Sequence[Function]:
        return catalogue.functions(name)

    def owner(self, function: Function) -> Environment:
        return self

    def signature(self, function: Function) -> Signature:
        owner = self.owner(function)
        if function not in owner._signatures:
            owner._signatures[function] = Signature((UNKNOWN,) * len(function.parameters), UNKNOWN)
            owner._signatures[function] = declarations.signature(owner.typer(), function)[0]
        return owner._signatures[function]

    def resolve(
        self, name: str, kinds: tuple[Type, ...], keywords: tuple[str, ...]
    ) -> Choice | None:
        question = (name, kinds, keywords)
        if question not in self._choices:
            self._choices[question] = self._choose(self._candidates(*question), kinds)
        return self._choices[question]

    def _candidates(
        self, name: str, kinds: Sequence[Type], keywords: Sequence[str]
    ) -> list[Candidate]:
        found, is_fixed = [], not any(kind.is_var for kind in kinds)
        for function in self.overloads(name):
            order = _order(function, len(kinds), keywords)
            if order is not None:
                given = [None if place is None else kinds[place] for place in order]
                signature = self.signature(function)
                if is_fixed and not function.body and self.owner(function).is_library:
                    fixed = tuple(kind.as_var(False) for kind in signature.parameters)
                    signature = signature._replace(parameters=fixed)  # as MiniZinc has one
                if fit := match(signature, given):
                    found.append(Candidate(function, order, fit))
        return found

    def _choose(self, candidates: list[Candidate], kinds: Sequence[Type]) -> Choice | None:
        # Depth of calls that each need a function on new types, which might never end.
        if not candidates or self._depth > 200:
            return None
        function, order, fit = min(candidates, key=lambda c: (c.match.cost, None in c.order))
        given = [UNKNOWN if place is None else kinds[place] for place in order]
        # As in MiniZinc, a call within the function takes the fixed overload for a fixed argument.
        parameters = tuple(
            expected if found.is_var or place is None else expected.as_var(False)
            for found, expected, place in zip(given, fit.parameters, order, strict=True)
        )
        target = self.owner(function).specialised(function, parameters, fit.result)
        result = _result(target)
        if any(map(_is_unknown, kinds)):
            is_agreed = all(other.match.result.kind == result.kind for other in candidates)
            result = result if is_agreed and result.kind in ("bool", "string") else UNKNOWN
        return Choice(target, order, result, not any(map(needs_conversion, given, parameters)))

    def specialised(
        self, function: Function, parameters: tuple[Type, ...], result: Type
    ) -> Specialisation:
        key = (function, parameters)
        if key not in self._specialisations:
            target = Specialisation(function, parameters, result, self.is_library, self._type_body)
            self._specialisations[key] = target
            if not self.is_library:
                _ = target.table  # now, while the model's names mean what they do
        return self._specialisations[key]

    def _type_body(self, target: Specialisation) -> Table:
        typer = self.typer()
        self._depth += 1
        try:
            declarations.specialised_body(typer, target)
        finally:
            self._depth -= 1
        return typer.table


LIBRARY = Environment()


def _is_unknown(kind: Type) -> bool:
    return kind.kind == "unknown" or (kind.element is not None and _is_unknown(kind.element))


def _order(
    function: Function, count: int, keywords: Sequence[str]
) -> tuple[int | None, ...] | None:
    positional, parameters = count - len(keywords), function.parameters
    named = {keyword: place for place, keyword in enumerate(keywords, positional)}
    order = [*range(positional), *(named.pop(p.name.name, None) for p in parameters[positional:])]
    if named or len(order) != len(parameters):
        return None
    is_complete = all(p.value or at is not None for p, at in zip(parameters, order, strict=True))
    return tuple(order) if is_complete else None


def _result(target: Specialisation) -> Type:
    """A function that is declared `var` gives a parameter if it only has parameters to go on."""
    result, body = target.result, target.function.body
    is_inferred = declarations.inferred(result, UNKNOWN) != result
    is_fixed = not any(parameter.is_var for parameter in target.parameters)
    if target.is_library and not is_inferred:
        return result.as_var(False) if is_fixed else result
    if body is None or target.is_being_typed:
        found = UNKNOWN.var_if(body is None)
    else:
        found = target.table.types[body]
    whole = declarations.inferred(result, found)
    return whole.as_var(False) if is_fixed and not found.is_var else whole
