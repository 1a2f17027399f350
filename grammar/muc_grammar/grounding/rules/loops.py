"""Literals and comprehensions. Under a condition on variables, an item is optional."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import TYPE_CHECKING

from muc_grammar.grounding.members import IN_LABEL
from muc_grammar.grounding.rules.definedness import confining
from muc_grammar.library.builtins.strings import as_minizinc_shows, as_text
from muc_grammar.syntax import nodes
from muc_grammar.text import limits
from muc_grammar.values import operators, sets
from muc_grammar.values.indexing import keyed_array
from muc_grammar.values.values import (
    ABSENT,
    Array,
    IntSet,
    Scope,
    Structure,
    Truth,
    Value,
    VariableSet,
    as_array,
    as_int,
    both,
    check_size,
    maybe,
    opened,
)

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator

# The values that a loop variable takes, each with the condition that it counts under.
Choices = list[tuple[Truth, Value]]


@confining
def comprehension(evaluator: Evaluator, node: nodes.Comprehension, scope: Scope) -> Value:
    if (
        _is_long(evaluator, node, scope)
        and (whole := _compiled(evaluator, node, scope)) is not None
    ):
        return whole
    items: list[Value] = []
    keys, body = [], node.body
    for inner, guard in iterate(evaluator, node.generators, scope, True):
        if guard is True:
            items.append(evaluator.value(body, inner))
        else:
            item = evaluator.value_if(guard, body, inner)
            items.append(ABSENT if item is None else maybe(guard, item))
        if node.key:
            keys.append(key(evaluator, node.key, inner))
        if len(items) > limits.ELEMENTS:
            check_size(len(items))
    if node.is_set:
        return sets.make_set(items)
    if node.key and not items:
        return Array([], (IntSet(()),) * len(evaluator.table_of(scope).types[node].indices))
    return keyed_array(keys, items) if keys else Array(items)


def _is_long(evaluator: Evaluator, node: nodes.Comprehension, scope: Scope) -> bool:
    """Whether it is fixed, and likely to have many turns. Only a cheap source is looked at."""
    kind, first = evaluator.table_of(scope).types.get(node), node.generators[0]
    if kind is None or kind.is_var or first.assigns:
        return False
    if isinstance(first.source, nodes.Comprehension | nodes.Let | nodes.Operation):
        return False
    source = evaluator.try_fixed(first.source, scope)
    size = len(source.items) if isinstance(source, Array) else getattr(source, "size", 0)
    depth = sum(len(generator.names) for generator in node.generators)
    return bool(size ** min(depth, 3) >= limits.COMPILED_TURNS)


def _compiled(evaluator: Evaluator, node: nodes.Node, scope: Scope, source: Value = None) -> Value:
    from muc_grammar.grounding.compiled import run

    return run(evaluator, node, scope, source)


def iterate(
    evaluator: Evaluator, generators: Sequence[nodes.Generator], scope: Scope, guard: Truth
) -> Iterator[tuple[Scope, Truth]]:
    generator, rest = generators[0], generators[1:]
    source, where = evaluator.value(generator.source, scope), generator.where
    turns: Iterable[tuple[Scope, Truth]]
    passing = _passing(evaluator, generator, source, scope) if where else None
    if passing is None:
        turns = _combinations(generator.names, choices(generator, source), scope, guard)
    else:
        names, where = [name.name for name in generator.names], None
        turns = (({**scope, **dict(zip(names, row, strict=True))}, guard) for row in passing)
    check = evaluator.deadline.check
    for inner, present in turns:
        evaluator.steps += 1
        check()
        if where and present is not False:
            present = both(present, evaluator.truth(where, inner))
        if present is False:
            continue
        if rest:
            yield from iterate(evaluator, rest, inner, present)
        else:
            yield inner, present


def _passing(
    evaluator: Evaluator, generator: nodes.Generator, source: Value, scope: Scope
) -> Value:
    """The combinations that pass a fixed `where`, if they are many and can be found at speed."""
    if generator.assigns or not isinstance(source, IntSet | Array):
        return None
    size = len(source.items) if isinstance(source, Array) else source.size
    if size ** min(len(generator.names), 3) < limits.COMPILED_TURNS:
        return None
    return _compiled(evaluator, generator, scope, source)


def choices(generator: nodes.Generator, source: Value) -> Choices:
    if generator.assigns:
        return [(True, source)]
    if isinstance(source, VariableSet):
        return [opened(item) for item in as_array(source).items if item is not ABSENT]
    return [(True, item) for item in as_array(source).items]


def _combinations(
    names: Sequence[nodes.Name], options: Choices, scope: Scope, guard: Truth
) -> Iterator[tuple[Scope, Truth]]:
    name, rest = names[0].name, names[1:]
    for present, value in options:
        present = guard if present is True else both(guard, present)
        if rest:
            yield from _combinations(rest, options, {**scope, name: value}, present)
        else:
            yield {**scope, name: value}, present


def text(evaluator: Evaluator, node: nodes.Text, scope: Scope) -> Value:
    """A label, or a message of the library's, shows a string without its quotes."""
    is_for_people = IN_LABEL in scope or evaluator.table_of(scope).is_library
    values = [evaluator.value(part, scope) for part in node.parts]
    values[1::2] = map(as_text if is_for_people else as_minizinc_shows, values[1::2])
    return operators.concatenate(values)


def tuple_literal(evaluator: Evaluator, node: nodes.TupleLiteral, scope: Scope) -> Value:
    return operators.tuple_of([evaluator.value(item, scope) for item in node.items])


def record(evaluator: Evaluator, node: nodes.RecordLiteral, scope: Scope) -> Value:
    fields = sorted(zip(node.names, node.items, strict=True), key=lambda field: field[0])
    return Structure({name: evaluator.value(item, scope) for name, item in fields})


def set_literal(evaluator: Evaluator, node: nodes.SetLiteral, scope: Scope) -> Value:
    return sets.make_set([evaluator.converted(item, scope) for item in node.items])


def key(evaluator: Evaluator, node: nodes.Node, scope: Scope) -> tuple[int, ...]:
    index = evaluator.value(node, scope)
    return tuple(map(as_int, index.fields.values() if isinstance(index, Structure) else [index]))


def _from_one(shape: tuple[int, ...]) -> tuple[IntSet, ...]:
    return tuple([IntSet.range(1, size) for size in shape])


def array(evaluator: Evaluator, node: nodes.ArrayLiteral, scope: Scope) -> Value:
    items = [evaluator.converted(item, scope) for item in node.items]
    if not node.keys:
        return Array(items, _from_one(node.shape))
    keys = [key(evaluator, each, scope) for each in node.keys]
    if len(keys) < len(items):  # the first key alone says where the indices start
        keys = [keys[0], *((keys[0][0] + n,) for n in range(1, len(items)))]
    return keyed_array(keys, items)


def headed_matrix(evaluator: Evaluator, node: nodes.HeadedMatrix, scope: Scope) -> Value:
    cells = evaluator.value(node.cells, scope)
    axes = [
        [as_int(evaluator.value(header, scope)) for header in headers] or plain.elements()
        for headers, plain in zip((node.rows, node.columns), cells.dimensions, strict=True)
    ]
    return keyed_array(list(product(*axes)), cells.items)


def integer_array(evaluator: Evaluator, node: nodes.IntegerArray, scope: Scope) -> Value:
    return Array(list(node.values), _from_one(node.shape))
