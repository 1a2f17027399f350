"""Declared variables as the engine's integers and Booleans, and the values that a domain admits.

A set variable is a Boolean for each element. An optional one is a Boolean beside its value.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from muc_engine.terms import build, terms
from muc_engine.terms.domain import INTEGERS, Domain
from muc_engine.terms.terms import Term, Variable
from muc_grammar.grounding.shapes import Leaf, Shape
from muc_grammar.library.builtins import IMPLEMENTATIONS
from muc_grammar.syntax.nodes import Declaration, Node
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.values import sets
from muc_grammar.values.comparisons import compare, contains
from muc_grammar.values.values import (
    ABSENT,
    ANONYMOUS,
    Annotation,
    Context,
    FloatRange,
    IntSet,
    Maybe,
    Truth,
    Value,
    VariableOrigin,
    VariableSet,
    both,
    show,
    truth_of,
)

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator


class FloatVariableError(UnsupportedError):
    """A float variable without a definition."""


class Maker:
    """Makes the variables of one declaration, reusing those of the same name and domain in `old`.

    `places` has the text of the domain, for each field.
    """

    def __init__(
        self, evaluator: Evaluator, item: Declaration, old: Sequence[Mapping[str, Variable]] = ()
    ) -> None:
        self.variables: dict[str, Variable] = {}
        self.places: dict[str, Node | None] = {}
        self._evaluator, self._item, self._old = evaluator, item, old

    @property
    def count(self) -> int:
        return len(self.variables)

    def make(self, leaf: Leaf) -> Value:
        kind, name, domain = leaf.kind, leaf.name, leaf.shape.domain
        if not kind.is_var:
            if kind.is_optional or kind.kind == "ann":
                return ABSENT if kind.is_optional else Annotation(name)
            raise ModelError("invalid-value", f"`{name}` is a parameter, so it cannot be left open")
        if kind.kind == "set":
            return self._set(leaf, name)
        if kind.is_optional and domain is not None and domain.lo > domain.hi:
            return ABSENT
        (value,) = self.scalars(leaf, [name])
        if not kind.is_optional:
            return value
        return Maybe(self._make(leaf, "occurs", None, [f"occurs({name})"])[0], value)

    @staticmethod
    def unmet(leaf: Leaf) -> Shape:
        """What a leaf's type asks for that its new variables do not give by themselves."""
        return leaf.shape if leaf.kind.kind == "bool" else leaf.shape._replace(domain=None)

    def scalars(self, leaf: Leaf, names: Iterable[str]) -> list[Variable]:
        """An empty domain is reported elsewhere. Here, it only has to be some domain."""
        domain = leaf.shape.domain
        if leaf.kind.kind == "float" or isinstance(domain, FloatRange):
            raise FloatVariableError("float variables")
        if leaf.kind.kind not in ("int", "bool"):
            raise UnsupportedError("a variable of a type that could not be worked out")
        if leaf.kind.kind == "bool":
            return self._make(leaf, "value", None, names)
        return self._make(leaf, "value", domain or IntSet(INTEGERS.intervals), names)

    def _set(self, leaf: Leaf, name: str) -> VariableSet:
        candidates = leaf.shape.domain
        if candidates is None and leaf.kind.item.kind == "bool":
            candidates = IntSet.holding([False, True])
        if not isinstance(candidates, IntSet) or not candidates.is_finite:
            raise UnsupportedError("a set variable without a finite domain")
        elements = list(candidates.elements())
        flags = self._make(leaf, "element", None, [f"{show(e)} in {name}" for e in elements])
        return sets.from_members(candidates, dict(zip(elements, flags, strict=True)), name)

    def _make(
        self, leaf: Leaf, role: str, values: IntSet | None, names: Iterable[str]
    ) -> list[Variable]:
        field, place = leaf.field, leaf.shape.place
        origin = VariableOrigin(self._item, values.enum if values else None, role, field, place)
        domain = None if values is None else Domain(values.intervals)
        self.places[field] = place
        made = [Variable(name, domain, origin) for name in names]
        self._evaluator.count_variables(len(made))
        for generation in self._old if made else ():
            first = generation.get(made[0].name) or generation.get(made[-1].name)
            if first and _signature(first) == _signature(made[0]):
                kept = [generation.get(variable.name) for variable in made]
                made = [
                    old if old and _is_like(old, first) else new
                    for old, new in zip(kept, made, strict=True)
                ]
                break
        self.variables.update({variable.name: variable for variable in made})
        return made


def _signature(variable: Variable) -> object:
    enum = variable.origin.enum
    return variable.domain, variable.is_bool, enum and (enum.name, enum.cases)


def _is_like(variable: Variable, other: Variable) -> bool:
    return variable.domain is other.domain or _signature(variable) == _signature(other)


def admits(context: Context, shape: Shape, value: Value) -> Truth:
    """Whether a leaf's value is in its domain."""
    if value is ANONYMOUS or value is ABSENT:
        return True
    if isinstance(value, Maybe):
        return truth_of(build.implication(value.occurs, admits(context, shape, value.value)))
    domain = shape.domain
    if isinstance(value, FloatRange):
        return domain is None or domain.lo <= value.lo <= value.hi <= domain.hi
    if not isinstance(value, IntSet | VariableSet):
        return domain is None or contains(context, value, domain)
    holds = not isinstance(domain, IntSet) or sets.is_subset(value, domain)
    if shape.cardinality is None:
        return holds
    size, allowed = IMPLEMENTATIONS["card"](context, value), shape.cardinality
    if isinstance(allowed, IntSet | VariableSet):
        return both(holds, contains(context, size, allowed))
    return both(holds, compare("=", context, size, allowed))


# Local variables without a definition, as in `let { var 1..9: y } in ...`.
#
# Such a `let` means "there is a y". Making y a variable of the network keeps that meaning only if
# the `let` is not negated. So each one leaves a marker in its term, to be checked at the end.


_MONOTONE = (terms.AND, terms.OR, terms.HINTED, terms.MIN, terms.MAX)


class Marker(Variable):
    __slots__ = ()


def without_markers(term: Term) -> Term:
    markers = [variable for variable in term.scope if isinstance(variable, Marker)]
    if not markers:
        return term
    seen: set[tuple[Term, int]] = set()
    stack = [(term, 1)]
    while stack:
        entry = current, sign = stack.pop()
        if isinstance(current, Marker) and sign != 1:
            raise UnsupportedError("a local variable without a definition under a negation")
        if entry not in seen:
            seen.add(entry)
            stack += zip(current.args, (sign * own for own in _signs(current)), strict=True)
    return build.substitution(dict.fromkeys(markers, build.TRUE))(term)


def _signs(term: Term) -> list[int]:
    """For each argument: 1 if raising it can only raise the term, -1 if only lower it, else 0."""
    if term.op in (terms.SUM, terms.LE):
        return [1 if (coef > 0) == (term.op == terms.SUM) else -1 for coef in term.coefs]
    if term.op == terms.ELEMENT:
        return [0] + [1] * (len(term.args) - 1)
    return [1 if term.op in _MONOTONE else -1 if term.op == terms.NOT else 0] * len(term.args)
