"""Builtins on arrays and sets."""

from __future__ import annotations

from functools import partial

from muc_grammar.library.builtins.registry import builtin
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.values import arithmetic, sets
from muc_grammar.values.choices import defaulted
from muc_grammar.values.comparisons import contains
from muc_grammar.values.values import (
    Array,
    Context,
    IntSet,
    UndefinedError,
    Value,
    VariableSet,
    as_array,
    as_set,
    checked,
    mapped,
    opened,
)

_MAX_DIMENSIONS = 6


@builtin("length")
def _length(_: Context, values: Array) -> int:
    return len(values.items)


def _reshape(_: Context, *arguments: Value) -> Array:
    *index_sets, values = arguments
    if index_sets:
        return Array.shaped(values.items, list(map(as_set, index_sets)))
    return Array(values.items)


@builtin("arrayXd")
def _reshape_like(_: Context, pattern: Array, values: Array) -> Array:
    return Array.shaped(values.items, pattern.dimensions)


def _index_set(axis: int, _: Context, values: Array) -> IntSet:
    return values.dimensions[axis]


for _count in range(1, _MAX_DIMENSIONS + 1):
    builtin(f"array{_count}d")(_reshape)
    for _axis in range(_count):
        _name = f"index_set_{_axis + 1}of{_count}" if _count > 1 else "index_set"
        builtin(_name)(partial(_index_set, _axis))


@builtin("index_sets_agree")
def _index_sets_agree(_: Context, first: Array, second: Array) -> bool:
    return first.dimensions == second.dimensions


@builtin("reverse")
def _reverse(_: Context, values: Array) -> Array:
    return Array(values.items[::-1], values.dimensions)


@builtin("sort_by")
def _sort_by(_: Context, values: Array, keys: Array) -> Array:
    items, ranks = values.items, keys.items
    if not all(isinstance(rank, int | float) for rank in ranks):
        raise UnsupportedError("sorting by variables")
    if len(items) != len(ranks):
        raise ModelError("invalid-value", "there must be one key for each value")
    return Array([items[position] for position in sorted(range(len(ranks)), key=ranks.__getitem__)])


@builtin("card")
def _card(_: Context, values: Value) -> Value:
    if isinstance(values, VariableSet):
        return arithmetic.add([opened(item)[0] for item in as_array(values).items])
    return checked(as_set(values).size)


@builtin("set2array")
def _set2array(_: Context, values: Value) -> Array:
    return as_array(values)


@builtin("array2set")
def _array2set(_: Context, values: Array) -> Value:
    return sets.make_set(values.items)


@builtin("array_union")
def _array_union(_: Context, values: Array) -> Value:
    return sets.union([defaulted(item, IntSet(())) for item in values.items])


@builtin("array_intersect")
def _array_intersect(_: Context, values: Array) -> Value:
    if not values.items:
        raise UndefinedError("there is no intersection of nothing")
    return sets.intersection(values.items)


@builtin("to_enum")
def _to_enum(context: Context, cases: IntSet, value: Value) -> Value:
    if isinstance(value, Array):
        return Array([_to_enum(context, cases, item) for item in value.items], value.dimensions)
    if isinstance(value, IntSet | VariableSet):
        context.defined_if(sets.is_subset(value, cases))
        return sets.intersection((cases, value))
    context.defined_if(contains(context, defaulted(value, cases.lo), cases))
    return mapped(lambda part: cases.element(part) if isinstance(part, int) else part, value)


def _enum_step(step: int, context: Context, cases: IntSet, value: Value) -> Value:
    return _to_enum(context, cases, mapped(lambda part: arithmetic.add((part, step)), value))


builtin("enum_next")(partial(_enum_step, 1))
builtin("enum_prev")(partial(_enum_step, -1))
