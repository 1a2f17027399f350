"""`let` and functions, for many rows at once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from muc_grammar.grounding.members import TYPES
from muc_grammar.grounding.rules import special_forms
from muc_grammar.grounding.rules.calls import is_promised_total
from muc_grammar.grounding.shapes import Shape, is_plain
from muc_grammar.syntax import nodes
from muc_grammar.templates.bulk import builtins
from muc_grammar.templates.bulk.columns import Column, GiveUpError, NotBulkError
from muc_grammar.templates.bulk.frames import Bulk, Cases, Frame, Lists, Picked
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
    is_open = all(size is None or isinstance(size, nodes.TypeInst) for size in declared.dimensions)
    if not (isinstance(value, Lists) and is_open and kind.item.kind == "int" and declared.domain):
        raise NotBulkError("its type needs the plain evaluator")
    if not value.unguarded().items.size:
        return value
    with bulk.within(value.owner, frame.size):
        items = _within(bulk, declared.domain, kind.item, value.items, frame.take(value.owner))
    return value._replace(items=items)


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
        return special_forms.wrapped(bulk.ordinary.evaluator, callee, frame.scope)
    condition, _, *rest = filter(None, callee.arguments)
    if not bulk.truth(condition, frame).surely(1).all():
        raise GiveUpError("an assertion fails")
    return rest[0] if rest else None


def call(bulk: BulkEvaluator, node: nodes.Call, frame: Frame) -> Bulk:
    if (callee := bulk.types(frame).callees.get(node)) is None:
        raise NotBulkError("it is no function")
    if callee.builtin in special_forms.WRAPPERS:
        inner = wrapped(bulk, callee, frame)
        return bulk.converted(inner, frame) if inner else frame.everywhere(True)
    if callee.builtin:
        return builtins.apply(bulk, callee, frame)
    function = callee.function
    if function.body is None or is_promised_total(function):
        raise NotBulkError("it needs the plain evaluator")
    frame = enter(bulk, callee, frame)
    result = bulk.converted(function.body, frame)
    bulk.depth -= 1
    return _limited(bulk, function.result, callee.target.result, result, frame)
