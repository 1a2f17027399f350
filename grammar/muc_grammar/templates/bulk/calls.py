"""`let`, functions and the commonest builtins, for many rows at once."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from muc_engine.terms import operators as opcodes
from muc_grammar.grounding.members import TYPES
from muc_grammar.grounding.rules import calls
from muc_grammar.grounding.rules.calls import is_promised_total
from muc_grammar.grounding.shapes import Shape, is_plain
from muc_grammar.syntax import nodes
from muc_grammar.templates.bulk.columns import (
    Column,
    GiveUpError,
    NotBulkError,
    numbers,
    stack,
    total,
    truths,
)
from muc_grammar.templates.bulk.frames import Bulk, Cases, Frame, Lists, Picked
from muc_grammar.templates.bulk.indexing import index_set
from muc_grammar.templates.bulk.operators import contains
from muc_grammar.typing.tables import Callee
from muc_grammar.typing.types import Type

if TYPE_CHECKING:
    from muc_grammar.templates.bulk.expressions import BulkEvaluator


def let(bulk: BulkEvaluator, node: nodes.Let, frame: Frame) -> Bulk:
    for item in node.items:
        if isinstance(item, nodes.Declaration):
            frame = declare(bulk, item, frame)
        else:
            bulk.defined_if(bulk.truth(item.condition, frame))
    return bulk.value(node.body, frame)


def declare(bulk: BulkEvaluator, item: nodes.Declaration, frame: Frame) -> Frame:
    if item.value is None or nodes.blanks_in(item.value):
        raise GiveUpError("it has a local variable")
    kind, value = bulk.types(frame).types[item.name], bulk.converted(item.value, frame)
    return frame.bind(item.name.name, _limited(bulk, item.type, kind, value, frame))


def _limited(
    bulk: BulkEvaluator, declared: nodes.TypeInst, kind: Type, value: Bulk, frame: Frame
) -> Bulk:
    """The value in the declared shape, and defined only within its domain."""
    if is_plain(declared):
        return value
    if kind.is_var and bulk.ordinary.evaluator.has_reflection and not bulk.types(frame).is_library:
        raise GiveUpError("`lb` and its like would see this range, in later iterations too")
    if isinstance(value, Picked):
        cases = Cases(declared, frame.bind("", value), also="")
        if kind.kind != "int" or len(cases) == 1:
            attempts = [bulk.ordinary.limited(declared, kind, scope[""], scope) for scope in cases]
            return bulk.take_over(attempts, cases.which)
        value = bulk.as_column(value)
    if isinstance(value, Column) and kind.kind == "int" and declared.domain:
        return _within(bulk, declared.domain, kind, value, frame)
    raise NotBulkError("its type needs the plain evaluator")


def _within(
    bulk: BulkEvaluator, domain: nodes.Node, kind: Type, items: Column, frame: Frame
) -> Column:
    if isinstance(domain, nodes.Name) and bulk.ordinary.evaluator.names.alias(domain.name):
        raise NotBulkError("its type needs the plain evaluator")
    values = bulk.value(domain, frame)
    is_one_set = isinstance(values, Picked) and len(values.values) == 1
    if not (is_one_set and kind.enum and Shape(domain=values.values[0]).is_whole_enum):  # type: ignore[union-attr]
        bulk.defined_if(contains(bulk.net, values, items))
    return items


def enter(bulk: BulkEvaluator, callee: Callee, frame: Frame) -> Frame:
    """The frame of a function's body. The caller takes one off `depth` when it is done."""
    target, arguments = callee.target, list(filter(None, callee.arguments))
    bulk.depth += 1
    # Deeper calls are recursive, and a layer of nodes for each would hold few rows.
    if bulk.depth > 12 or target.function.capture or None in callee.arguments:
        raise NotBulkError("it is recursive, or takes more than its arguments")
    inner = Frame(frame.size, {TYPES: target.table}, {})
    values = [bulk.converted(argument, frame) for argument in arguments]
    for parameter, kind, value in zip(
        target.function.parameters, target.parameters, values, strict=True
    ):
        inner = inner.bind(parameter.name.name, _limited(bulk, parameter.type, kind, value, inner))
    return inner


def wrapped(bulk: BulkEvaluator, callee: Callee, frame: Frame) -> nodes.Node | None:
    """What a call such as `assert` stands for, or None for true."""
    if callee.builtin != "assert":
        return calls.wrapped(bulk.ordinary.evaluator, callee, frame.scope)
    condition, _, *rest = filter(None, callee.arguments)
    if not bulk.truth(condition, frame).surely(1).all():
        raise GiveUpError("an assertion fails")
    return rest[0] if rest else None


def call(bulk: BulkEvaluator, node: nodes.Call, frame: Frame) -> Bulk:
    if (callee := bulk.types(frame).callees.get(node)) is None:
        raise NotBulkError("it is no function")
    if callee.builtin in calls.WRAPPERS:
        inner = wrapped(bulk, callee, frame)
        return bulk.converted(inner, frame) if inner else frame.everywhere(True)
    if callee.builtin:
        return apply(bulk, callee, frame)
    function = callee.function
    if function.body is None or is_promised_total(function):
        raise NotBulkError("it needs the plain evaluator")
    frame = enter(bulk, callee, frame)
    result = bulk.converted(function.body, frame)
    bulk.depth -= 1
    return _limited(bulk, function.result, callee.target.result, result, frame)


def apply(bulk: BulkEvaluator, callee: Callee, frame: Frame) -> Bulk:
    name, count = callee.builtin or "", len(callee.arguments)
    if not (
        name in ("min", "max") if count == 2 else count == 1 and name in _ON_NUMBERS | _ON_LISTS
    ):
        raise NotBulkError(f"`{name}`")
    values = [bulk.converted(argument, frame) for argument in callee.arguments if argument]
    if count == 2:
        return _of_pair(name, bulk, *values)
    if name in _ON_NUMBERS:
        return _ON_NUMBERS[name](bulk, bulk.as_column(values[0]))
    if name in _REFLECTIVE and not isinstance(values[0], Lists):
        raise NotBulkError("the plain evaluator knows its shape")
    return _ON_LISTS[name](bulk, bulk.as_lists(values[0]))


def _conditions(lists: Lists) -> Column:
    if lists.items.size and not lists.items.is_bool:
        raise NotBulkError("they are not Boolean")
    return lists.items.as_bool()


def _sum(bulk: BulkEvaluator, lists: Lists) -> Column:
    items = bulk.net.product(lists.guard, lists.items) if lists.guard else lists.items
    return total(items, lists.owner, len(lists.counts))


def _forall(bulk: BulkEvaluator, lists: Lists) -> Column:
    items = _conditions(lists)
    items = bulk.net.implication(lists.guard, items) if lists.guard else items
    return bulk.net.all_of(items, lists.owner, len(lists.counts))


def _exists(bulk: BulkEvaluator, lists: Lists) -> Column:
    return _forall(bulk, lists._replace(items=_conditions(lists).negation())).negation()


def _on_rows(bulk: BulkEvaluator, kind: int, lists: Lists, least: int) -> Column:
    """An operator on the lists that have at least so many items, and zero for the others."""
    rows = np.flatnonzero(lists.unguarded().counts >= least)
    kept = lists.take(rows)
    values = bulk.net.apply(kind, kept.items, kept.owner, np.zeros(len(rows), np.int64))
    return total(values, rows, len(lists.counts))


def _extremum(name: str, bulk: BulkEvaluator, lists: Lists) -> Column:
    if lists.items.is_bool:
        raise NotBulkError("they are Boolean")
    bulk.defined_if(truths(lists.counts > 0))
    values = _on_rows(bulk, opcodes.MIN if name == "min" else opcodes.MAX, lists, 1)
    return values._replace(enum=lists.items.enum)


def _all_different(bulk: BulkEvaluator, lists: Lists) -> Column:
    distinct = _on_rows(bulk, opcodes.DISTINCT, lists, 2)
    return distinct._replace(constant=distinct.constant + (lists.counts < 2)).as_bool()


def _of_pair(name: str, bulk: BulkEvaluator, first: Bulk, second: Bulk) -> Column:
    columns = bulk.as_column(first), bulk.as_column(second)
    return _extremum(name, bulk, Lists.of(*stack(columns), columns[0].size))


_ON_NUMBERS: dict[str, Callable[[BulkEvaluator, Column], Column]] = {
    "abs": lambda bulk, column: bulk.net.operate(opcodes.ABS, column),
    "absent": lambda _, column: truths(np.zeros(column.size, np.bool_)),
    "occurs": lambda _, column: truths(np.ones(column.size, np.bool_)),
    "deopt": lambda _, column: column,
    "bool2int": lambda _, column: column._replace(is_bool=False),
}
_REFLECTIVE: dict[str, Callable[[BulkEvaluator, Lists], Bulk]] = {
    "length": lambda _, lists: numbers(lists.unguarded().counts),
    "index_set": lambda _, lists: index_set(lists.unguarded()),
    "array1d": lambda _, lists: lists._replace(first=np.ones_like(lists.first)),
}
_ON_LISTS: dict[str, Callable[[BulkEvaluator, Lists], Bulk]] = {
    "sum": _sum,
    "count": lambda bulk, lists: _sum(bulk, lists._replace(items=_conditions(lists))),
    "forall": _forall,
    "exists": _exists,
    "min": partial(_extremum, "min"),
    "max": partial(_extremum, "max"),
    "all_different": _all_different,
    **_REFLECTIVE,
}
