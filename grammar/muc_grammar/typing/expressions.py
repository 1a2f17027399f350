"""The types of names, literals, array accesses, loops, `if` and `let`."""

from __future__ import annotations

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Name, Node
from muc_grammar.text.problems import did_you_mean, nearest
from muc_grammar.typing import calls, declarations, operators
from muc_grammar.typing.tables import Reference
from muc_grammar.typing.typer import Rule, Scope, Typer
from muc_grammar.typing.types import (
    BOOL,
    BOTTOM,
    FLOAT,
    INT,
    STRING,
    UNKNOWN,
    VAR_INT,
    Type,
    array_of,
    as_array,
    is_empty_array,
    set_of,
    structure,
)

_LITERALS = {bool: BOOL, int: INT, float: FLOAT, str: STRING}


def _name(typer: Typer, node: Name, scope: Scope) -> Type:
    local = scope.get(node.name)
    typer.references.append(Reference(node, local.declared_at if local else None))
    found = local.type if local else typer.environment.type_of(node.name)
    if found is None and not typer.is_quiet:
        suggestion = typer.environment.suggest(
            node.name, scope, ("true", "false"), typer.environment.names()
        )
        message = f"`{node.name}` is not declared{did_you_mean(suggestion)}"
        typer.error("unknown-name", message, node, suggestion)
    return found or UNKNOWN


def _anonymous(typer: Typer, node: Node, scope: Scope) -> Type:
    """It becomes a new variable, unless a declaration takes it for a blank to fill."""
    typer.table.conversions[node] = VAR_INT
    return BOTTOM.as_var()


def _annotated(typer: Typer, node: nodes.Annotated, scope: Scope) -> Type:
    typer.quietly([node.annotation], scope)
    return typer.type(node.inner, scope)


def _text(typer: Typer, node: nodes.Text, scope: Scope) -> Type:
    for part in node.parts:
        typer.type(part, scope)
    return STRING


def _index(typer: Typer, node: nodes.Index, scope: Scope) -> Type:
    array = as_array(typer.type(node.array, scope))
    indices = [typer.type(index, scope) for index in node.indices]
    typer.expect(array.kind == "array", "an array", node.array, array)
    if array.kind != "array":
        return UNKNOWN
    count = len(array.indices)
    if count != len(indices):
        message = (
            f"this array takes {count} {'index' if count == 1 else 'indices'}, not {len(indices)}"
        )
        return typer.error("type-error", message, node)
    kept = []
    for index, found, enum in zip(node.indices, indices, array.indices, strict=True):
        scalar = found.item if found.kind == "set" else found
        typer.expect(scalar.kind in ("int", "bool"), "an index", index, scalar)
        is_fine = not (enum and scalar.enum) or enum == scalar.enum
        typer.expect(is_fine, f"a value of `{enum}`", index, found)
        kept += [enum] * (found.kind == "set")
    if any(index.kind == "unknown" for index in indices):
        return UNKNOWN
    item = array.item.var_if(any(index.is_var for index in indices))
    item = item.optional_if(any(index.is_optional for index in indices))
    return array_of(item, tuple(kept)) if kept else item


def _field(typer: Typer, node: nodes.Field, scope: Scope) -> Type:
    def part_of(whole: Type) -> Type:
        if whole.kind == "array":
            return whole.with_parts(part_of)
        fields = dict(whole.fields)
        typer.expect(whole.is_structure, "a tuple or a record", node.structure, whole)
        if fields and node.name not in fields:
            hint = did_you_mean(nearest(node.name, fields)) or f"; it has {', '.join(fields)}"
            typer.error("type-error", f"this {whole.kind} has no field `{node.name}`{hint}", node)
        return fields.get(node.name, UNKNOWN).optional_if(whole.is_optional)

    return part_of(typer.type(node.structure, scope))


def _tuple(typer: Typer, node: nodes.TupleLiteral, scope: Scope) -> Type:
    return structure("tuple", [("", typer.type(item, scope)) for item in node.items])


def _record(typer: Typer, node: nodes.RecordLiteral, scope: Scope) -> Type:
    kinds = [typer.type(item, scope) for item in node.items]
    return structure("record", zip(node.names, kinds, strict=True))


def _set(typer: Typer, node: nodes.SetLiteral, scope: Scope) -> Type:
    element = typer.join(node.items, scope)
    typer.expect(element.is_number, "a number", node.items[0] if node.items else node, element)
    return set_of(element if element.is_number else UNKNOWN, element.is_var)


def _indices(key: Type) -> tuple[str | None, ...]:
    return tuple(part.enum for _, part in key.fields) or (key.enum,)


def _array(typer: Typer, node: nodes.ArrayLiteral, scope: Scope) -> Type:
    item = typer.join(node.items, scope)
    if node.keys:
        return array_of(item, _indices(typer.join(node.keys, scope)))
    return array_of(item, (None,) * len(node.shape))


def _headed_matrix(typer: Typer, node: nodes.HeadedMatrix, scope: Scope) -> Type:
    indices = tuple(typer.join(headers, scope).enum for headers in (node.rows, node.columns))
    return array_of(typer.type(node.cells, scope).item, indices)


def _comprehension(typer: Typer, node: nodes.Comprehension, scope: Scope) -> Type:
    is_guarded = False
    for generator in node.generators:
        source = typer.type(generator.source, scope)
        if not generator.assigns:
            is_fine = source.kind in ("set", "array")
            typer.expect(is_fine, "a set or an array", generator.source, source)
            is_guarded |= source.is_var and source.kind == "set"
        for name in generator.names:
            scope = typer.bind(name, source if generator.assigns else source.item, scope)
        if generator.where:
            is_guarded |= typer.condition(generator.where, scope).is_var
    item = typer.type(node.body, scope).var_if(is_guarded).optional_if(is_guarded)
    if node.is_set:
        typer.expect(item.is_number, "a number", node.body, item)
        return set_of(item if item.is_number else UNKNOWN, item.is_var)
    return array_of(item, _indices(typer.type(node.key, scope)) if node.key else (None,))


def _if(typer: Typer, node: nodes.If, scope: Scope) -> Type:
    conditions = [typer.condition(condition, scope) for condition in node.conditions]
    result = typer.join(node.values, scope)
    has_default = result.kind in ("bool", "string", "ann", "array") or result.is_open
    if len(node.values) == len(conditions) and not has_default:
        noun = "a number" if result.is_number else str(result)
        typer.error("type-error", f"an `if` that gives {noun} needs an `else`", node)
    is_var = any(condition.is_var for condition in conditions)
    return result if is_empty_array(result) else result.var_if(is_var)


def _let(typer: Typer, node: nodes.Let, scope: Scope) -> Type:
    is_var = False
    for item in node.items:
        if isinstance(item, nodes.ConstraintItem):
            is_var |= constraint(typer, item, scope).is_var
            continue
        kind = declarations.declaration(typer, item, scope)
        if item.value is None and kind.has_parameters:
            typer.error("type-error", f"the parameter `{item.name.name}` needs a value", item)
        scope, is_var = typer.bind(item.name, kind, scope), is_var or kind.is_var
    result = typer.type(node.body, scope)
    return result.var_if(is_var and result.kind == "bool")


def constraint(typer: Typer, item: nodes.ConstraintItem, scope: Scope) -> Type:
    typer.quietly([item.label] if item.label else [], scope)
    return typer.condition(item.condition, scope)


def _misplaced_type(typer: Typer, node: Node, scope: Scope) -> Type:
    return typer.error("type-error", "expected a value, but this is a type", node)


RULES: dict[type, Rule] = {
    nodes.Literal: lambda _, node, __: _LITERALS[type(node.value)],
    nodes.Anonymous: _anonymous,
    nodes.Absent: lambda *_: BOTTOM.optional_if(True),
    nodes.IntegerArray: lambda _, node, __: array_of(INT, (None,) * len(node.shape)),
    nodes.Group: lambda typer, node, scope: typer.type(node.inner, scope),
    nodes.Name: _name,
    nodes.Annotated: _annotated,
    nodes.Text: _text,
    nodes.Unary: operators.unary,
    nodes.Operation: operators.operation,
    nodes.Range: operators.span,
    nodes.Index: _index,
    nodes.Field: _field,
    nodes.TupleLiteral: _tuple,
    nodes.RecordLiteral: _record,
    nodes.SetLiteral: _set,
    nodes.ArrayLiteral: _array,
    nodes.HeadedMatrix: _headed_matrix,
    nodes.Comprehension: _comprehension,
    nodes.If: _if,
    nodes.Let: _let,
    nodes.Call: calls.call,
    nodes.TypeInst: _misplaced_type,
}
