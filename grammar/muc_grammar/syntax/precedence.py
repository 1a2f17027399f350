"""Shapes a flat chain of operands and binary operators into a tree."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from muc_grammar.syntax.lexer import SPELLINGS, Token
from muc_grammar.syntax.nodes import Call, Group, Literal, Name, Node, Operation, Range, Unary
from muc_grammar.text.problems import ModelError

COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
CONNECTIVES = ("/\\", "\\/", "->", "<-", "<->", "xor")
DOTS = ("..", "<..", "..<", "<..<")
_LOOSEST_FIRST = (
    ("<->",),
    ("->", "<-"),
    ("\\/", "xor"),
    ("/\\",),
    (*COMPARISONS, "~=", "~!="),
    ("in", "subset", "superset"),
    ("union", "diff", "symdiff"),
    ("intersect",),
    DOTS,
    ("+", "-", "~+", "~-"),
    ("*", "/", "div", "mod", "~*", "~/", "~div"),
    ("^",),  # tighter than a sign
    ("not",),
    ("++",),
    ("default",),
)
_LEVEL = {op: level for level, ops in enumerate(_LOOSEST_FIRST) for op in ops}
_BACKTICK_LEVEL = len(_LOOSEST_FIRST)
_NOT_CHAINABLE = (_LEVEL["="], _LEVEL["in"], _LEVEL[".."])
_FLAT = ("+", "*", "/\\", "\\/", "++", "union")


def shape(parts: Sequence[Node | Token]) -> Node:
    """A `..` may lack the operand on either side."""
    operands, operators = list[Node | None](), list[Token]()
    for part in parts:
        if isinstance(part, Node):
            operands.append(part)
            continue
        if len(operands) == len(operators):
            operands.append(None)
        operators.append(part)
    operands += [None] * (len(operands) == len(operators))
    whole = _shape(operands, operators)
    assert whole
    return whole


def _level(operator: Token) -> int:
    return _LEVEL.get(operator.text, _BACKTICK_LEVEL)


def _shape(operands: list[Node | None], operators: list[Token]) -> Node | None:
    done: list[Node | None] = []
    waiting: list[Token] = []
    position = 0
    while True:
        operand, last = operands[position], position
        prefixes = []
        while isinstance(operand, Unary):
            prefixes.append(operand)
            operand = operand.operand
        if prefixes:
            reach = _LEVEL["not" if prefixes[0].op == "not" else "*"]
            while last < len(operators) and _level(operators[last]) > reach:
                last += 1
            tight = [operand, *operands[position + 1 : last + 1]]
            operand = _shape(tight, operators[position:last])
            assert operand
            operand = reduce(_prefixed, reversed(prefixes), operand)
        done.append(operand)
        level = _level(operators[last]) if last < len(operators) else -1
        while waiting and _level(waiting[-1]) >= level:
            if _level(waiting[-1]) == level and level in _NOT_CHAINABLE:
                raise ChainError(done[-1] or operators[last], operators[last])
            done[-2:] = [_combine(done[-2], waiting.pop(), done[-1])]
        if level < 0:
            return done[0]
        waiting.append(operators[last])
        position = last + 1


def _prefixed(operand: Node, prefix: Unary) -> Node:
    if prefix.op == "-" and isinstance(operand, Literal) and type(operand.value) is int:
        return Literal(prefix.start, operand.end, -operand.value)
    return Unary(prefix.start, operand.end, prefix.op, operand)


class ChainError(ModelError):
    """As in `a < b < c`. The parser, which has the text, adds the replacement."""

    def __init__(self, middle: Node | Token, operator: Token) -> None:
        self.is_comparison = operator.text in COMPARISONS
        message = f"`{operator.text}` cannot be chained; use parentheses"
        if self.is_comparison:
            message = "comparisons cannot be chained; join them with `/\\`, as in `a < b /\\ b < c`"
        super().__init__("syntax-error", message, middle.start, middle.end)


def _combine(left: Node | None, operator: Token, right: Node | None) -> Node:
    op, start, end = operator.text, (left or operator).start, (right or operator).end
    if op in DOTS:
        return Range(start, end, op, left, right)
    if not (left and right):
        message = f"expected an expression on each side of `{op}`"
        raise ModelError("syntax-error", message, operator.start, operator.end)
    if op == "-":
        op, right = "+", Unary(operator.start, end, "-", right, is_subtraction=True)
    if op in _FLAT and isinstance(left, Operation) and left.op == op:
        left.operands.append(right)
        left.end = end
        return left
    if op[0] == "`":
        return Call(start, end, Name(operator.start + 1, operator.end - 1, op[1:-1]), [left, right])
    return Operation(start, end, op, [left, right], operator.start, operator.end)


def quoted_operator(call: Call) -> Node:
    """`'+'(a, b)` as `a + b`. Any other call stays as it is."""
    name, arguments = call.callee, call.arguments
    op = SPELLINGS.get(name.name, name.name)
    if len(arguments) == 1 and op in ("-", "+", "not"):
        inner: Node = Unary(name.start, call.end, op, arguments[0])
    elif len(arguments) == 2 and op in _LEVEL:
        left = Group(arguments[0].start, arguments[0].end, arguments[0])
        inner = _combine(left, Token("OPERATOR", op, name.start, name.end), arguments[1])
        inner.start, inner.end = call.start, call.end
    else:
        return call
    return Group(call.start, call.end, inner)


def is_operator(name: str) -> bool:
    return name in _LEVEL
