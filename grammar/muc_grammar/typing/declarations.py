"""The types that declarations state, and whether their values have them."""

from __future__ import annotations

from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Name, Node, TypeInst
from muc_grammar.text import limits
from muc_grammar.typing.overloads import Signature, distance, erased
from muc_grammar.typing.tables import Reference, Specialisation
from muc_grammar.typing.typer import Scope, Typer
from muc_grammar.typing.types import UNKNOWN, Type, array_of, set_of, structure


def declared(typer: Typer, node: TypeInst, scope: Scope) -> Type:
    indices = []
    for dimension in node.dimensions:
        name, source = nodes.index_binder(dimension)
        if isinstance(source, TypeInst):
            indices.append(source.base or None)
        else:
            index = _elements(typer, source, scope) if source else UNKNOWN
            indices.append(index.enum)
            scope = typer.bind(name, index, scope) if name else scope
    if node.cardinality:
        typer.type(node.cardinality, scope)
    kind = declared(typer, node.element, scope) if node.element else _base(typer, node, scope)
    kind = set_of(kind) if node.is_set else kind
    if not (node.element or kind.kind == "any"):
        kind = kind.var_if(node.is_var).optional_if(node.is_optional)
    typer.table.types[node] = whole = array_of(kind, tuple(indices)) if indices else kind
    return whole


def _base(typer: Typer, node: TypeInst, scope: Scope) -> Type:
    base, domain = node.base, node.domain
    if domain:
        return _elements(typer, domain, scope)
    if base.startswith("$$"):
        return Type("int", enum=base)
    if base.startswith("$"):
        return Type("any" if node.is_any and not node.is_set else "$", enum=base)
    fields = [(field.name.name, declared(typer, field.type, scope)) for field in node.fields]
    if base != "++":
        return structure(base, fields) if fields else Type(base)
    kinds = {part.kind for _, part in fields}
    if kinds in ({"tuple"}, {"record"}):
        return structure(kinds.pop(), [field for _, part in fields for field in part.fields])
    if "unknown" not in kinds:
        typer.error("type-error", "only types of tuples, or of records, can be joined", node)
    return UNKNOWN


def _elements(typer: Typer, node: Node, scope: Scope) -> Type:
    is_global = isinstance(node, Name) and node.name not in scope
    if isinstance(node, Name) and is_global and (alias := typer.environment.alias(node.name)):
        typer.references.append(Reference(node, None))
        return alias
    found = typer.type(node, scope)
    typer.expect(found.kind == "set", "a set, such as `1..9`", node, found)
    if found.is_var:
        typer.error("type-error", "a type cannot depend on variables", node)
    if found.kind != "set":
        return UNKNOWN
    return Type("int") if found.item.kind == "bottom" else found.item


def inferred(kind: Type, found: Type) -> Type:
    """A declared type with its `any` filled in from the value."""
    if kind.kind == "array" and kind.item.kind == "any":
        return array_of(found.item, kind.indices)
    return found if kind.kind == "any" else kind


def declaration(typer: Typer, item: nodes.Declaration, scope: Scope) -> Type:
    kind, value = declared(typer, item.type, scope), item.value
    if "$" in kind.text:  # a local of a polymorphic function
        kind = Type("any") if value else erased(kind)
    if value:
        kind = definition(typer, item, kind, value, scope)
    elif inferred(kind, UNKNOWN) != kind:
        kind = UNKNOWN
    typer.quietly(item.annotations, scope)
    return kind


def definition(
    typer: Typer, item: nodes.Declaration, kind: Type, value: Node, scope: Scope
) -> Type:
    is_ignored = "ann" in (kind.kind, kind.item.kind)
    if is_ignored or nodes.is_annotated(item.annotations, "output_only"):
        typer.quietly([value], scope)
        return inferred(kind, typer.table.types[value])
    before, subject = len(typer.errors), f"`{item.name.name}` is a parameter"
    kind = inferred(kind, typer.type(value, scope))
    _assign(typer, subject, kind, value)
    if typer.errors[before:] and kind.kind == "array" and not kind.is_var:
        whole, typer.errors[before:] = typer.errors[before:], []
        _assign_parts(typer, subject, kind, value, f"in `{item.name.name}`")
        others = [error for error in whole if error.code != "type-error"]
        typer.errors[before:] = (
            [*others, *typer.errors[before:]] if typer.errors[before:] else whole
        )
    for blank in nodes.blanks_in(value):
        typer.table.conversions.pop(blank, None)
    return kind


def _assign_parts(typer: Typer, subject: str, expected: Type, value: Node, where: str) -> None:
    """A table that does not fit as a whole, cell by cell, so that all of its faults are shown."""
    fields, before = dict(expected.fields), len(typer.errors)
    parts: list[tuple[str, Type, Node]] = []
    is_nested = typer.table.types[value].item.kind == "array" != expected.item.kind
    if isinstance(value, nodes.ArrayLiteral) and expected.kind == "array" and not is_nested:
        width = value.shape[-1] if len(value.shape) == 2 else 0
        noun = "row" if expected.item.fields else "entry"
        for rank, cell in enumerate(value.items):
            step = (
                f"row {rank // width + 1}, column {rank % width + 1}"
                if width
                else f"{noun} {rank + 1}"
            )
            parts.append((step, expected.item, cell))
    elif isinstance(value, nodes.RecordLiteral) and fields.keys() <= set(value.names) and fields:
        for name, cell in zip(value.names, value.items, strict=True):
            if name in fields:
                parts.append((f"field `{name}`", fields[name], cell))
            else:
                typer.error("type-error", f"the record has no field `{name}`", cell)
    elif isinstance(value, nodes.Absent) and not expected.is_optional:
        typer.error("type-error", f"expected {expected}, but this is `<>`", value)
    elif "," in where:  # else it is no literal, and the first message stands
        _assign(typer, subject, expected, value)
    for error in typer.errors[before:]:
        error.message = f"{where}: {error.message}"
    for step, kind, cell in parts:
        if len(typer.errors) < limits.REPEATED_PROBLEMS:
            _assign_parts(typer, subject, kind, cell, f"{where}, {step}")


def _assign(typer: Typer, subject: str, expected: Type, value: Node) -> None:
    found = typer.table.types[value]
    if found.is_var and not expected.is_var and nodes.blanks_in(value):
        found = found.as_var(False)  # grounding says which one is left open
    if distance(found, expected) is not None:
        typer.convert(value, expected)
    elif distance(found.as_var(False), expected) is not None:
        message = f"{subject}, but this depends on variables; declare it with `var`"
        typer.error("type-error", message, value)
    elif expected.kind == found.kind == found.item.kind == "array" != expected.item.kind:
        message = "this is an array of arrays; write a matrix as `[| 1, 2 | 3, 4 |]`"
        typer.error("type-error", message, value)
    elif expected.kind == found.kind == "array" and len(expected.indices) != len(found.indices):
        message = f"expected {len(expected.indices)} dimensions, but this has {len(found.indices)}"
        typer.error("type-error", message, value)
    elif missing := _missing_fields(found, expected):
        typer.error("type-error", f"this lacks the field `{missing[0]}`", value)
    elif str(expected) == str(found):
        message = (
            f"expected `{expected.as_var(False).text}`, but this is `{found.as_var(False).text}`"
        )
        typer.error("type-error", message, value)
    else:
        typer.expect(False, str(expected), value, found)


def _missing_fields(found: Type, expected: Type) -> list[str]:
    if found.kind == expected.kind == "array":
        return _missing_fields(found.item, expected.item)
    are_records = found.kind == expected.kind == "record"
    return [name for name, _ in expected.fields if are_records and name not in dict(found.fields)]


def signature(typer: Typer, function: nodes.Function) -> tuple[Signature, Scope]:
    """Also the scope in which the body is checked before any call."""
    scope, parameters = Scope(), []
    for parameter in function.parameters:
        parameters.append(declared(typer, parameter.type, scope))
        if parameter.value:
            typer.type(parameter.value, scope)
        scope = typer.bind(parameter.name, erased(parameters[-1]), scope)
    return Signature(tuple(parameters), declared(typer, function.result, scope)), scope


def function_item(typer: Typer, function: nodes.Function) -> None:
    typer.references.append(Reference(function.name, None, is_call=True))
    (_, result), scope = signature(typer, function)
    typer.is_quiet = result.kind in ("ann", "string")
    _body(typer, function, erased(result), scope)


def specialised_body(typer: Typer, target: Specialisation) -> None:
    function, scope = target.function, Scope()
    for parameter, kind in zip(function.parameters, target.parameters, strict=True):
        declared(typer, parameter.type, scope)
        if parameter.value:
            typer.type(parameter.value, scope)
            typer.convert(parameter.value, kind)
        scope = typer.bind(parameter.name, kind, scope)
    declared(typer, function.result, scope)
    _body(typer, function, target.result, scope)


def _body(typer: Typer, function: nodes.Function, result: Type, scope: Scope) -> None:
    if function.capture:
        scope = typer.bind(function.capture, array_of(Type("ann")), scope)
    if not function.body:
        return
    if result.kind == "bool":
        typer.condition(function.body, scope, may_be_absent=result.is_optional)
    else:
        found = typer.type(function.body, scope)
        # Whether it is a variable is left to each call, since a `test` may `fix` one.
        _assign(typer, "", inferred(result, found).var_if(found.is_var), function.body)
