"""Ranges, and the items of arrays and structures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from muc_engine.terms.domain import INFINITY
from muc_grammar.grounding.rules.definedness import is_condition, taken_in
from muc_grammar.syntax import nodes
from muc_grammar.typing.tables import Table
from muc_grammar.typing.types import UNKNOWN
from muc_grammar.values import arithmetic, sets
from muc_grammar.values.indexing import access
from muc_grammar.values.values import (
    ABSENT,
    Array,
    IntSet,
    Maybe,
    Scope,
    Structure,
    UndefinedError,
    Value,
    as_array,
    maybe,
    mismatch,
)

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator


def span(
    evaluator: Evaluator, node: nodes.Range, scope: Scope, whole: IntSet | None = None
) -> Value:
    """An open end is that of `whole`, or of the other end's enum, or else infinite."""
    if node.lo and node.hi and node.op == "..":
        return sets.make_range(evaluator.value(node.lo, scope), evaluator.value(node.hi, scope))
    kind = evaluator.table_of(scope).types.get(node)
    if whole is None and kind and kind.item.enum:
        whole = evaluator.lookup(kind.item.enum)
    lo = evaluator.value(node.lo, scope) if node.lo else -INFINITY if whole is None else whole.lo
    hi = evaluator.value(node.hi, scope) if node.hi else INFINITY if whole is None else whole.hi
    lo, hi = arithmetic.add([lo, node.op[0] == "<"]), arithmetic.add([hi, -(node.op[-1] == "<")])
    values = sets.make_range(lo, hi)
    return IntSet(values.intervals, whole.enum) if whole and isinstance(values, IntSet) else values


def indices(evaluator: Evaluator, node: nodes.Index, array: Array, scope: Scope) -> list[Value]:
    values: list[Value] = []
    for place in node.indices:
        if type(place) is not nodes.Range:
            values.append(evaluator.value(place, scope))
        elif place.op == ".." and not (place.lo or place.hi):
            values.append(array.dimensions[len(values)])
        else:
            values.append(span(evaluator, place, scope, array.dimensions[len(values)]))
    return values


def index(evaluator: Evaluator, node: nodes.Index, scope: Scope) -> Value:
    mark = len(evaluator.conditions)
    try:
        array = evaluator.value(node.array, scope)
        array = array if type(array) is Array else as_array(array)
        try:
            values = indices(evaluator, node, array, scope)
        except UndefinedError as error:
            error.escapes |= is_fixed_access(evaluator.table_of(scope), node)
            raise
        if len(values) == 1 == len(array.dimensions) and type(values[0]) is int:
            position = values[0] - array.dimensions[0].lo
            if 0 <= position < len(array.items) and len(evaluator.conditions) == mark:
                return array.items[position]
        try:
            item = access(evaluator, array, values)
        except UndefinedError as error:
            _note_outside(evaluator, node, scope, array, values, error)
            raise
    except UndefinedError as error:
        if is_condition(evaluator, node, scope):
            return evaluator.falsified(error, mark)
        raise
    return (
        item if len(evaluator.conditions) == mark else taken_in(evaluator, node, scope, item, mark)
    )


def is_fixed_access(table: Table, node: nodes.Index) -> bool:
    """Whether the model's own text picks one variable of an array by parameters alone."""
    if table.is_library or not table.types.get(node.array, UNKNOWN).is_var:
        return False
    kinds = [table.types.get(place, UNKNOWN) for place in node.indices]
    return all(kind.kind == "int" and not kind.is_var for kind in kinds)


def _note_outside(
    evaluator: Evaluator,
    node: nodes.Index,
    scope: Scope,
    array: Array,
    values: list[Value],
    error: UndefinedError,
) -> None:
    if evaluator.table_of(scope).is_library:
        return
    error.start, error.end = node.start, node.end
    for place, value, dimension in zip(node.indices, values, array.dimensions, strict=True):
        if isinstance(value, int) and value not in dimension:
            names = (part.name for part in place.walk() if isinstance(part, nodes.Name))
            if scope.keys().isdisjoint(names):
                evaluator.result.bad_constant_indices.setdefault(node, error.message)


def field(evaluator: Evaluator, node: nodes.Field, scope: Scope) -> Value:
    def part_of(whole: Value) -> Value:
        if isinstance(whole, Array):
            return Array(list(map(part_of, whole.items)), whole.dimensions)
        if isinstance(whole, Maybe):
            return whole if whole is ABSENT else maybe(whole.occurs, part_of(whole.value))
        if not isinstance(whole, Structure) or node.name not in whole.fields:
            raise mismatch(f"a structure with the field `{node.name}`", whole)
        return whole.fields[node.name]

    return part_of(evaluator.value(node.structure, scope))
