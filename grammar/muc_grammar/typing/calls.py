"""The types of calls, and the errors of those that fit no overload."""

from __future__ import annotations

from collections.abc import Sequence

from muc_grammar.library import catalogue
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Function, Node
from muc_grammar.text.problems import did_you_mean, nearest
from muc_grammar.typing.overloads import has_the_shape
from muc_grammar.typing.tables import Callee, Reference
from muc_grammar.typing.typer import Scope, Typer
from muc_grammar.typing.types import ANN, INT, UNKNOWN, Type, set_of


def call(typer: Typer, node: nodes.Call, scope: Scope) -> Type:
    name, environment = node.callee.name, typer.environment
    typer.references.append(Reference(node.callee, None, is_call=True))
    kinds = tuple([typer.type(argument, scope) for argument in node.arguments])
    if len(kinds) <= 1 and (constructed := environment.constructor(name)):
        return _constructed(constructed, kinds)
    if found := _resolve(typer, node, name, node.arguments, node.keywords):
        return found
    if catalogue.is_annotation(name) and not environment.overloads(name):
        return ANN
    typer.table.unsupported[node] = f"`{name}`"
    if not (typer.is_quiet or environment.is_broken(name) or name in ("anon_enum", "_")):
        _explain_failure(typer, node, kinds, scope)
    return UNKNOWN


def _constructed(element: Type, kinds: Sequence[Type]) -> Type:
    def mapped(kind: Type) -> Type:
        if kind.kind == "array":
            return kind.with_parts(mapped)
        whole = set_of(element) if kind.kind == "set" else element
        return whole.var_if(kind.is_var).optional_if(kind.is_optional)

    return mapped(kinds[0] if kinds else set_of(INT))


def _resolve(
    typer: Typer, node: Node, name: str, arguments: Sequence[Node], keywords: tuple[str, ...] = ()
) -> Type | None:
    kinds = tuple([typer.table.types[argument] for argument in arguments])
    chosen = typer.environment.resolve(name, kinds, keywords)
    if chosen is None:
        return None
    ordered = tuple(None if place is None else arguments[place] for place in chosen.order)
    for argument, expected in zip(ordered, chosen.target.parameters, strict=True):
        if argument:
            typer.convert(argument, expected)
    typer.table.callees[node] = Callee(chosen.target, ordered)
    return chosen.result


def own_operator(
    typer: Typer, node: nodes.Unary | nodes.Operation, operands: list[Node]
) -> Type | None:
    """A model may define an operator for types that the language has none for."""
    if not typer.environment.has_operators:
        return None
    is_subtraction = len(operands) == 2 and operands[1] is not getattr(node, "operands", [])[1]
    name = "-" if is_subtraction else node.op
    chosen = typer.environment.resolve(name, tuple(typer.table.types[o] for o in operands), ())
    return _resolve(typer, node, name, operands) if chosen and chosen.is_exact else None


def own_operation(typer: Typer, node: nodes.Operation, scope: Scope) -> Type | None:
    first, *rest = node.operands
    operands = [first, *(o.operand if getattr(o, "is_subtraction", False) else o for o in rest)]  # type: ignore[attr-defined]
    names = {node.op} | ({"-"} if operands != node.operands else set())
    if not any(map(typer.environment.overloads, names)):
        return None
    kinds = [typer.type(operand, scope) for operand in operands]
    if len(operands) == 2:
        return own_operator(typer, node, operands)
    if any(typer.environment.resolve(name, tuple(kinds[:2]), ()) for name in names):
        typer.table.unsupported[node] = f"a chain of the model's own `{node.op}`"
        return UNKNOWN
    return None


def _explain_failure(typer: Typer, node: nodes.Call, kinds: Sequence[Type], scope: Scope) -> None:
    """What may be a form or a function of MiniZinc's that we lack is no error, and gets skipped."""
    name, environment = node.callee.name, typer.environment
    functions = environment.overloads(name)
    if catalogue.is_known_but_unsupported(name):
        return
    if not functions:
        _report_unknown_function(typer, node, scope)
        return
    typer.table.unsupported[node] = f"this form of `{name}`"
    alike = [function for function in functions if len(function.parameters) == len(kinds)]
    known = {parameter.name.name for function in functions for parameter in function.parameters}
    if catalogue.has_unsupported_forms(name):
        return
    if stray := [keyword for keyword in node.keywords if keyword not in known]:
        message = f"`{name}` has no parameter `{stray[0]}`{did_you_mean(nearest(stray[0], known))}"
        typer.error("type-error", message, node)
    elif not alike:
        counts = sorted({len(function.parameters) for function in functions})
        expected = " or ".join(map(str, counts)) + (" argument" if counts == [1] else " arguments")
        typer.error("type-error", f"`{name}` takes {expected}, not {len(kinds)}", node)
    elif name in ("forall", "exists") and kinds[0].kind == "array":
        place = getattr(node.arguments[0], "body", node.arguments[0])
        typer.expect(False, "a condition, such as `x > 0`", place, kinds[0].item)
    elif not any(_might_take(typer, function, kinds) for function in alike):
        listed = ", ".join(f"`{kind.text}`" for kind in kinds)
        typer.error("type-error", f"`{name}` does not take {listed}", node)


def _might_take(typer: Typer, function: Function, kinds: Sequence[Type]) -> bool:
    parameters = typer.environment.signature(function).parameters
    return all(map(has_the_shape, kinds, parameters))


def _report_unknown_function(typer: Typer, node: nodes.Call, scope: Scope) -> None:
    name = node.callee.name
    if name in scope or name in typer.environment.names():
        typer.error("type-error", f"`{name}` is no function; index it with `{name}[...]`", node)
    elif suggestion := nearest(name, typer.environment.function_names(), 0.8):
        message = f"there is no function `{name}`{did_you_mean(suggestion)}"
        typer.error("unknown-name", message, node.callee, suggestion)
