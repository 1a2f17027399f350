"""Unary and binary operators, and `if`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from muc_engine.terms import build
from muc_engine.terms.terms import Term
from muc_grammar.grounding.rules import calls
from muc_grammar.grounding.rules.definedness import partial
from muc_grammar.syntax import nodes
from muc_grammar.syntax.precedence import COMPARISONS
from muc_grammar.text import limits
from muc_grammar.values import arithmetic
from muc_grammar.values.choices import choose, defaulted
from muc_grammar.values.comparisons import ORDERINGS, compare_weakly
from muc_grammar.values.operators import BINARY, N_ARY
from muc_grammar.values.values import (
    Annotation,
    Array,
    IntSet,
    Maybe,
    Scope,
    Truth,
    UndefinedError,
    Value,
    both,
    mapped,
    opened,
    settled,
)

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator
    from muc_grammar.grounding.rules.definedness import Rule

_own_operator = partial(calls.call)


def _is_optional(evaluator: Evaluator, node: nodes.Node, scope: Scope) -> bool:
    kind = evaluator.table_of(scope).types.get(node)
    return kind is not None and kind.is_optional


def unary(evaluator: Evaluator, node: nodes.Unary, scope: Scope) -> Value:
    if evaluator.has_operators and evaluator.callee(node, scope):
        return _own_operator(evaluator, node, scope)
    if node.op != "not":
        operand = evaluator.value(node.operand, scope)
        if node.op == "-":
            return arithmetic.negate(operand)
        return mapped(lambda number: arithmetic.add([number]), operand)
    if _is_optional(evaluator, node, scope):
        return mapped(lambda b: settled(build.negation(b)), evaluator.value(node.operand, scope))
    return settled(build.negation(evaluator.truth(node.operand, scope)))


def operation(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    if evaluator.has_operators:
        table = evaluator.table_of(scope)
        if node in table.callees or node in table.unsupported:
            return _own_operator(evaluator, node, scope)
    return _RULES.get(node.op, _binary)(evaluator, node, scope)


def _binary(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    first, second = node.operands
    return BINARY[node.op](evaluator, evaluator.value(first, scope), evaluator.value(second, scope))


def _test(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    mark, op = len(evaluator.conditions), node.op
    try:
        left = evaluator.value(node.operands[0], scope)
        right = evaluator.value(node.operands[1], scope)
        if type(left) is int is type(right) and op in ORDERINGS:
            holds = ORDERINGS[op](left, right)
        else:
            holds = BINARY[op](evaluator, left, right)
    except UndefinedError as error:
        return evaluator.falsified(error, mark)
    return holds if len(evaluator.conditions) == mark else evaluator.absorb(holds, mark)


def _n_ary(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    return N_ARY[node.op]([evaluator.converted(operand, scope) for operand in node.operands])


def _product(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    return arithmetic.multiply([evaluator.value(operand, scope) for operand in node.operands])


def _sum(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    operands = node.operands
    try:  # `confining` would slow down the commonest operator
        if len(operands) == 2:
            values = [evaluator.value(operands[0], scope), evaluator.value(operands[1], scope)]
            if type(values[0]) is int is type(values[1]):
                total = values[0] + values[1]
                if abs(total) <= limits.INTEGER:
                    return total
        else:
            values = [evaluator.value(operand, scope) for operand in operands]
    except UndefinedError as error:
        error.escapes = False
        raise
    if not isinstance(values[0], Maybe):
        return arithmetic.add(values)
    # Taking away from an absent value leaves it absent. What was taken is negated already.
    result = values[0]
    for operand, value in zip(operands[1:], values[1:], strict=True):
        if getattr(operand, "is_subtraction", False):
            result = arithmetic.subtract(result, arithmetic.negate(value))
        else:
            result = arithmetic.add((result, value))
    return result


def _junction(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    decisive, parts = node.op == "\\/", []
    for operand in node.operands:
        part = evaluator.truth(operand, scope, not decisive)
        if part is decisive:
            return part
        if isinstance(part, Term):
            parts.append(part)
    if not parts:
        return not decisive
    return settled(build.disjunction(parts) if decisive else build.conjunction(parts))


def _implication(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    first, second = node.operands if node.op == "->" else node.operands[::-1]
    try:
        premise = evaluator.truth(first, scope, if_absent=False)
    except UndefinedError:
        if evaluator.try_fixed(second, scope) is True:  # MiniZinc looks at a fixed side first
            return True
        raise
    return premise is False or settled(build.implication(premise, evaluator.truth(second, scope)))


def _equivalence(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    left, right = (
        (evaluator.value if _is_optional(evaluator, side, scope) else evaluator.truth)(side, scope)
        for side in node.operands
    )
    if node.op == "<->":
        return compare_weakly("=", evaluator, left, right)
    # This is how MiniZinc's `xor` treats absent values.
    left = settled(build.implication(opened(right)[0], defaulted(left, True)))
    return settled(build.negation(build.equivalence(left, defaulted(right, False))))


def _default(evaluator: Evaluator, node: nodes.Operation, scope: Scope) -> Value:
    first, second = node.operands
    value, is_defined = evaluator.value_and_need(first, scope)
    occurs, value = opened(value)
    usable = both(is_defined, occurs)
    if isinstance(usable, bool):
        return value if usable else evaluator.converted(second, scope)
    fallback = evaluator.value_if(build.negation(usable), second, scope)
    return value if fallback is None else choose(usable, value, fallback)


_RULES: dict[str, Rule] = {
    **dict.fromkeys((*COMPARISONS, "~=", "~!=", "in", "subset", "superset"), _test),
    **dict.fromkeys(N_ARY, _n_ary),
    **dict.fromkeys(("/\\", "\\/"), _junction),
    **dict.fromkeys(("->", "<-"), _implication),
    **dict.fromkeys(("<->", "xor"), _equivalence),
    "+": _sum,
    "*": _product,
    "default": partial(_default),
}


_DEFAULTS = {"string": "", "ann": Annotation("empty_annotation")}


def conditional(evaluator: Evaluator, node: nodes.If, scope: Scope) -> Value:
    branches: list[tuple[Term, Value]] = []
    reached: Truth = True
    last = node.values[-1] if len(node.values) > len(node.conditions) else None
    for condition, branch in zip(node.conditions, node.values, strict=False):
        holds = evaluator.truth(condition, scope)
        if holds is True:
            last = branch
            break
        if isinstance(holds, Term):
            branches.append((holds, evaluator.value_if(both(reached, holds), branch, scope)))
            reached = both(reached, build.negation(holds))
    if last is None:
        kind = evaluator.table_of(scope).types[node]
        empty = Array([], (IntSet(()),) * len(kind.indices))
        result = empty if kind.kind == "array" else _DEFAULTS.get(kind.kind, True)
    elif branches:
        result = evaluator.value_if(reached, last, scope)
    else:
        return evaluator.converted(last, scope)
    for holds, value in reversed(branches):
        if value is not None:
            result = value if result is None else choose(holds, value, result)
    if result is None:
        raise UndefinedError("no branch of this `if` has a value")
    return result
