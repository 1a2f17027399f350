"""The operators, for many rows at once."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from muc_engine.terms import operators as opcodes
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.templates.bulk.columns import Column, NotBulkError, add, difference, stack, truths
from muc_grammar.templates.bulk.frames import Bulk, Frame, Lists, Picked, Ranges
from muc_grammar.templates.bulk.loops import listed
from muc_grammar.templates.bulk.net import Net
from muc_grammar.values.values import IntSet

if TYPE_CHECKING:
    from muc_grammar.templates.bulk.expressions import BulkEvaluator

_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")


def unary(bulk: BulkEvaluator, node: nodes.Unary, frame: Frame) -> Column:
    if node.op == "not":
        return bulk.truth(node.operand, frame).negation()
    return bulk.column(node.operand, frame).scaled(-1 if node.op == "-" else 1)


def operation(bulk: BulkEvaluator, node: nodes.Operation, frame: Frame) -> Bulk:
    op, operands, net = node.op, node.operands, bulk.net
    if op in ("/\\", "\\/"):
        is_either = op == "\\/"
        holds = _all(bulk, [(operand, not is_either) for operand in operands], frame)
        return holds.negation() if is_either else holds
    if op in ("->", "<-"):
        premise, conclusion = operands if op == "->" else operands[::-1]
        return _all(bulk, [(premise, True), (conclusion, False)], frame).negation()
    if op in ("+", "*"):
        columns = [bulk.column(operand, frame) for operand in operands]
        return add(columns) if op == "+" else reduce(net.product, columns)
    kinds = [bulk.types(frame).types.get(operand) for operand in operands]
    if op == "++" and all(kind and len(kind.indices) == 1 for kind in kinds):
        lists = [bulk.as_lists(bulk.converted(operand, frame)) for operand in operands]
        return reduce(Lists.followed_by, lists)
    if len(operands) != 2 or op not in (*_COMPARISONS, "<->", "xor", "in", "div", "mod"):
        raise NotBulkError(f"`{op}`")
    if op in ("<->", "xor"):
        left, right = (bulk.truth(operand, frame) for operand in operands)
        return compare(net, "=" if op == "<->" else "!=", left, right)
    left = bulk.column(operands[0], frame)
    if op == "in":
        return _is_in(bulk, left, operands[1], frame)
    right = bulk.column(operands[1], frame)
    if op in _COMPARISONS:
        return compare(net, op, left, right)
    bulk.defined_if(net.compare(opcodes.EQUALS, right).negation())
    return net.operate(opcodes.DIV if op == "div" else opcodes.MOD, left, right)


def compare(net: Net, op: str, left: Column, right: Column) -> Column:
    gap = difference(right, left) if op[0] == ">" else difference(left, right)
    if op in ("=", "!="):
        equal = net.compare(opcodes.EQUALS, gap)
        return equal if op == "=" else equal.negation()
    return net.compare(opcodes.AT_MOST, gap if op[-1] == "=" else gap.shifted(1))


def _all(bulk: BulkEvaluator, parts: list[tuple[Node, bool]], frame: Frame) -> Column:
    """Whether each node has the value beside it. A row stops at the first that surely has not."""
    is_open, columns = np.ones(frame.size, np.bool_), []
    for node, wanted in parts:
        holds = bulk.truth_where(node, frame, is_open)
        columns.append(holds if wanted else holds.negation())
        is_open = is_open & ~columns[-1].surely(0)
    return bulk.net.conjunction(columns)


def _is_in(bulk: BulkEvaluator, element: Column, node: Node, frame: Frame) -> Column:
    if isinstance(literal := nodes.unwrapped(node), nodes.SetLiteral) and frame.varies(literal):
        items = [bulk.column(item, frame) for item in literal.items]
        misses = [compare(bulk.net, "!=", element, item) for item in items]
        return bulk.net.all_of(*stack(misses), frame.size).negation()
    if isinstance(literal, nodes.Comprehension) and literal.is_set and frame.varies(literal):
        lists = listed(bulk, literal, frame).unguarded()
        differs = compare(bulk.net, "!=", element.take(lists.owner), lists.items)
        return bulk.net.all_of(differs, lists.owner, frame.size).negation()
    return contains(bulk.net, bulk.value(node, frame), element)


def contains(net: Net, sets: Bulk, element: Column) -> Column:
    if isinstance(sets, Ranges):
        ends = compare(net, "<=", sets.lo, element), compare(net, "<=", element, sets.hi)
        return net.conjunction((truths(sets.counts > 0), *ends))
    if isinstance(sets, Picked):
        values, which = sets.used()
        if all(type(value) is IntSet for value in values):
            return net.member(element, values, which)
    raise NotBulkError("it is no fixed set")
