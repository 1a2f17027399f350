"""Calls of the overloads that the checker has chosen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from muc_engine.terms import build
from muc_engine.terms.domain import INTEGERS, Domain
from muc_engine.terms.terms import Term, Variable, values_of
from muc_grammar.grounding.conversion import converted, type_of
from muc_grammar.grounding.enums import Constructor
from muc_grammar.grounding.members import TYPES
from muc_grammar.grounding.rules import lets
from muc_grammar.grounding.shapes import Shape, is_plain
from muc_grammar.library import catalogue
from muc_grammar.library.builtins import IMPLEMENTATIONS, reflection
from muc_grammar.library.builtins.strings import as_text
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.typing.environment import LIBRARY
from muc_grammar.typing.tables import Callee, Specialisation
from muc_grammar.typing.types import needs_conversion
from muc_grammar.values.values import (
    Annotation,
    IntSet,
    Scope,
    UndefinedError,
    Value,
    enum_of,
    is_fixed,
    kind_of,
    mapped,
    settled,
)

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator


def call(evaluator: Evaluator, node: nodes.Call, scope: Scope) -> Value:
    table = evaluator.table_of(scope)
    callee = table.callees.get(node)
    if callee is None:
        return _without_overload(evaluator, node, scope)
    target = callee.target
    if target.builtin in FORMS:
        return evaluate(evaluator, callee, scope)
    values = arguments(evaluator, callee, scope)
    if target.builtin in reflection.NAMES and not table.is_library:
        evaluator.reflection_count += not all(map(is_fixed, values))
        values = [as_declared(evaluator, value) for value in values]
    if target.is_library or not all(isinstance(value, int) for value in values):
        return _apply(evaluator, target, values)
    return _remembered(evaluator, target, values)


def _remembered(evaluator: Evaluator, target: Specialisation, values: list[Value]) -> Value:
    """A function of the model's own, on integers. A plain number that it gives is kept."""
    if (key := (target, *values)) in evaluator.results:
        return evaluator.results[key]
    before = evaluator.effects()
    result = _apply(evaluator, target, values)
    if isinstance(result, int | float) and evaluator.effects() == before:
        evaluator.results[key] = result
    return result


def arguments(evaluator: Evaluator, callee: Callee, scope: Scope) -> list[Value]:
    return [node and evaluator.converted(node, scope) for node in callee.arguments]


def _without_overload(evaluator: Evaluator, node: nodes.Call, scope: Scope) -> Value:
    table = evaluator.table_of(scope)
    if node not in table.types:
        raise UnsupportedError("a call that was not checked")
    is_known = node not in table.unsupported
    # An argument may be the reason that no overload fits, and can then say so itself.
    if is_known or (isinstance(node, nodes.Call) and catalogue.functions(node.callee.name)):
        values = [evaluator.value(argument, scope) for argument in node.arguments]
    if not is_known:
        raise UnsupportedError(table.unsupported[node])
    name = node.callee.name
    if table.types[node].kind == "ann":
        return Annotation(name, tuple(values))
    constructor = evaluator.lookup(f"{name.removesuffix('⁻¹')}⁻¹")
    assert isinstance(constructor, Constructor)
    return constructor.apply(evaluator, (values or [constructor.source])[0], name.endswith("⁻¹"))


def call_on_values(evaluator: Evaluator, name: str, values: list[Value]) -> Value:
    """For readers of other formats, which have no expressions to type."""
    kinds = tuple(map(type_of, values))
    chosen = LIBRARY.resolve(name, kinds, ())
    if chosen is None:
        raise ModelError("type-error", f"`{name}` does not take {', '.join(map(kind_of, values))}")
    fitted = [
        converted(value, expected) if needs_conversion(found, expected) else value
        for value, found, expected in zip(values, kinds, chosen.target.parameters, strict=False)
    ]
    mark = len(evaluator.conditions)
    result = _apply(evaluator, chosen.target, fitted + [None] * (len(chosen.order) - len(values)))
    return evaluator.absorb(result, mark) if chosen.result.kind == "bool" else result


def bind(
    evaluator: Evaluator, target: Specialisation, values: Sequence[Value], is_root: bool
) -> Scope:
    function, scope = target.function, {TYPES: target.table}
    if function.capture:
        raise UnsupportedError("the annotations of a call")
    for parameter, kind, value in zip(function.parameters, target.parameters, values, strict=True):
        name = parameter.name.name
        if value is None and parameter.value:
            value = evaluator.converted(parameter.value, scope)
        if not is_plain(parameter.type):
            shape = Shape.of(evaluator, parameter.type, scope)
            value = lets.limited(evaluator, shape, kind, name, value, scope, is_root)
        scope[name] = value
    return scope


def _apply(evaluator: Evaluator, target: Specialisation, values: Sequence[Value]) -> Value:
    function = target.function
    if target.builtin:
        return IMPLEMENTATIONS[target.builtin](evaluator, *values)
    if function.body is None:
        if target.result.kind == "ann":
            return Annotation(function.name.name, tuple(values))
        raise UnsupportedError(f"`{function.name.name}`, a predicate without a body")
    depth = evaluator.depth
    try:
        evaluator.enter()
        scope = bind(evaluator, target, values, is_root=False)
        mark, is_total = len(evaluator.conditions), is_promised_total(function)
        body, inner = (
            _at_root(evaluator, function.body, scope) if is_total else (function.body, scope)
        )
        result = evaluator.value(body, inner)
        if kind := target.table.conversions.get(function.body):
            result = converted(result, kind)
        if not is_plain(function.result):
            result = _limited_result(evaluator, target, result, scope)
        if is_total:
            evaluator.promised += evaluator.conditions[mark:]
            del evaluator.conditions[mark:]
        return result
    except ModelError as error:
        if target.is_library and error.code == "type-error":
            raise UnsupportedError(f"this form of `{function.name.name}`") from None
        raise
    finally:
        evaluator.depth = depth


def _limited_result(
    evaluator: Evaluator, target: Specialisation, value: Value, scope: Scope
) -> Value:
    declared, name = target.function.result, f"{target.function.name.name}(...)"
    try:
        return lets.limited(
            evaluator, Shape.of(evaluator, declared, scope), target.result, name, value, scope
        )
    except UndefinedError as error:
        error.is_of_variable = any(getattr(part, "is_var", False) for part in declared.walk())
        raise


def is_promised_total(function: nodes.Function) -> bool:
    return bool(function.annotations) and nodes.is_annotated(function.annotations, "promise_total")


def _at_root(evaluator: Evaluator, node: Node, scope: Scope) -> tuple[Node, Scope]:
    """Go into the `let`s of a total function, so that a Boolean does not take in their items."""
    inner, table = nodes.unwrapped(node), evaluator.table_of(scope)
    if isinstance(inner, nodes.Let):
        return _at_root(evaluator, inner.body, lets.enter(evaluator, inner, scope))
    if isinstance(inner, nodes.If) and table.types[inner].kind == "bool":
        for condition, branch in zip([*inner.conditions, None], inner.values, strict=False):
            holds = evaluator.truth(condition, scope) if condition else True
            if holds is not False:
                return _at_root(evaluator, branch, scope) if holds is True else (node, scope)
    return node, scope


def annotated(evaluator: Evaluator, node: nodes.Annotated, scope: Scope) -> Value:
    require_inert(evaluator, node.annotation, scope)
    return evaluator.value(node.inner, scope)


def require_inert(evaluator: Evaluator, annotation: Node, scope: Scope) -> None:
    """An annotation of the model's own may constrain what it stands on, if it is given that."""
    name = getattr(getattr(annotation, "callee", annotation), "name", "")
    if name in evaluator.active_annotations and not evaluator.table_of(scope).is_library:
        raise UnsupportedError(f"`{name}`, an annotation with constraints of its own")


# What declarations say of a value, besides the domains of its variables.
#
# That is a variable's definition, and the range of a local name or a parameter at the root. It is
# never what constraints imply, which would hide those constraints from a core.


def as_declared(evaluator: Evaluator, value: Value) -> Value:
    """A stand-in for the value, good only for reading its bounds."""
    done: dict[Term, Term] = {}

    def narrowed(term: Term) -> Term:
        if term not in done:
            done[term] = _within(_from_parts(term), evaluator.known.get(term))
        return done[term]

    def _from_parts(term: Term) -> Term:
        if not isinstance(term, Variable):
            changed = {v: narrowed(v) for v in term.scope if narrowed(v) is not v}
            return build.substitution(changed)(term) if changed else term
        definition = evaluator.names.defined_as(term)
        if definition is None:
            return _within(term, term.domain)
        return _within(term, values_of(narrowed(build.as_term(definition))))

    def leaf(part: Value) -> Value:
        if not isinstance(part, Term):
            return part
        result, enum = settled(narrowed(part)), enum_of(part)
        return enum.value(result) if enum and isinstance(result, int) else result

    return mapped(leaf, value)


def _within(term: Term, domain: Domain | None) -> Term:
    if domain is None or not (values := values_of(term) & domain):
        return term
    if values.size == 1:
        return build.as_term(bool(values.lo) if term.is_bool else values.lo)
    return (
        term if values == values_of(term) else Variable("", values, getattr(term, "origin", None))
    )


_FLAGS = {
    "redundant_constraint": "mzn_ignore_redundant_constraints",
    "symmetry_breaking_constraint": "mzn_ignore_symmetry_breaking_constraints",
}
# Each gives its last argument, or else true.
WRAPPERS = frozenset(("assert", "trace", "trace_exp", *_FLAGS))
FORMS = WRAPPERS | {"enum_of"}


def wrapped(evaluator: Evaluator, callee: Callee, scope: Scope) -> Node | None:
    """What a call of one of the WRAPPERS stands for, or None for true."""
    name, arguments = callee.builtin, list(filter(None, callee.arguments))
    if name in _FLAGS:
        return None if evaluator.lookup(_FLAGS[name]) is True else arguments[0]
    if name == "assert":
        before = evaluator.reflection_count
        holds = evaluator.truth(arguments[0], scope)
        if holds is False and evaluator.reflection_count > before:
            raise UnsupportedError("an assertion on bounds that MiniZinc may derive as it compiles")
        if isinstance(holds, Term):
            raise UnsupportedError("an assertion about variables")
        if not holds:
            raise ModelError("assertion-failed", as_text(evaluator.value(arguments[1], scope)))
    return arguments[-1] if len(arguments) > {"assert": 2, "trace": 1}.get(name or "", 0) else None


def evaluate(evaluator: Evaluator, callee: Callee, scope: Scope) -> Value:
    if callee.builtin == "enum_of":
        enum = callee.target.result.item.enum
        return evaluator.lookup(enum) if enum else IntSet(INTEGERS.intervals)
    inner = wrapped(evaluator, callee, scope)
    return evaluator.converted(inner, scope) if inner else True
