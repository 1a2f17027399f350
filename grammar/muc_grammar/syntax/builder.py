"""Builds nodes as Lark reduces the rules of `csp.lark`. Each method is named after its rule."""

from __future__ import annotations

from typing import NamedTuple

from muc_engine.terms.domain import INFINITY
from muc_grammar.syntax import matrices, nodes, type_rules
from muc_grammar.syntax.lexer import Token, integer_rows
from muc_grammar.syntax.nodes import Name, Node
from muc_grammar.syntax.parts import Parts, extent, nodes_in, syntax_error
from muc_grammar.syntax.precedence import quoted_operator, shape
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError


class Argument(NamedTuple):
    """Its `chain` is not shaped yet, since the `=` of a generator binds more loosely than any."""

    keyword: Node | None
    chain: Parts
    where: Node | None


def _name(token: Token) -> Name:
    return Name(token.start, token.end, token.text)


def literal(token: Token) -> Node:
    text, start, end = token.text, token.start, token.end
    if text[0] == "[":
        rows = integer_rows(text) or []
        sizes = (len(rows), len(rows[0])) if text[1] == "|" else (len(rows[0]),)
        return nodes.IntegerArray(start, end, text, tuple(v for row in rows for v in row), sizes)
    if text[0] == "-":
        return nodes.Literal(start, end, int(text))
    if not text[0].isdigit():
        if text == "_":
            return nodes.Anonymous(start, end)
        if text == "<>":
            return nodes.Absent(start, end)
        return nodes.Literal(start, end, INFINITY if text == "infinity" else text == "true")
    has_base = text[1:2] in ("x", "X", "o", "b")
    if has_base and "p" in text.lower():
        return nodes.Literal(start, end, float.fromhex(text))
    if not has_base and not text.isdigit():
        return nodes.Literal(start, end, float(text))
    if len(text) > 100 or (value := int(text, 0 if has_base else 10)) > limits.INTEGER:
        raise ModelError("overflow", "this number does not fit in 64 bits", start, end)
    return nodes.Literal(start, end, value)


def _result_implied_by(keyword: Token) -> nodes.TypeInst:
    base, is_var = "ann" if keyword.text == "annotation" else "bool", keyword.text == "predicate"
    return nodes.TypeInst(keyword.start, keyword.end, [], is_var, False, False, base, None)


def _expression(parts: Parts) -> Node:
    first: Node = parts[0]
    is_plain = len(parts) == 1 and not isinstance(first, Token | nodes.Unary)
    return first if is_plain else shape(parts)


def _generators(arguments: list[Argument]) -> list[nodes.Generator]:
    generators, names = [], []
    for keyword, (first, *rest), where in arguments:
        if isinstance(first, nodes.Anonymous):
            first = Name(first.start, first.end, "_")
        has_source = len(rest) > 1 and rest[0].text in ("in", "=")
        if keyword or not isinstance(first, Name) or ((rest or where) and not has_source):
            place = Node(*extent([first, *rest]))
            raise syntax_error("expected a generator, such as `i in 1..n`", place)
        names.append(first)
        if has_source:
            source, assigns = _expression(rest[1:]), rest[0].text == "="
            start, end = names[0].start, (where or source).end
            generators.append(nodes.Generator(start, end, names, source, where, assigns))
            names = []
    if names:
        raise syntax_error(f"expected `in` and a set after `{names[-1].name}`", names[-1])
    return generators


def _keywords(nodes_before_colons: list[Node]) -> list[str]:
    names: list[str] = []
    for node in nodes_before_colons:
        if not isinstance(node, Name) or node.name in names:
            raise syntax_error("expected a name here that the others do not have", node)
        names.append(node.name)
    return names


def _entries(parts: Parts) -> tuple[list[Node], list[Node]]:
    """What stands before a colon, and all the rest, between brackets."""
    keys, items = list[Node](), list[Node]()
    for node, separator in zip(parts[1:-1:2], parts[2::2], strict=False):
        (keys if separator.text == ":" else items).append(node)
    return keys, items


class Builder:
    expression = staticmethod(_expression)
    type = staticmethod(type_rules.base_type)
    array_type = staticmethod(type_rules.array_type)
    set_of = staticmethod(type_rules.set_of)
    structure = staticmethod(type_rules.structure)
    matrix = staticmethod(matrices.matrix)

    def leaf(self, parts: Parts) -> Node:
        token = parts[0]
        return token.node if token.kind == "STRING" else literal(token)

    def name(self, parts: Parts) -> Node:
        return _name(parts[0])

    def group(self, parts: Parts) -> Node:
        start, end = parts[0].start, parts[-1].end
        if len(parts) == 3:
            return nodes.Group(start, end, parts[1])
        keys, items = _entries(parts)
        if not keys:
            return nodes.TupleLiteral(start, end, items)
        if len(keys) < len(items):
            raise syntax_error("each field of a record needs a name", Node(start, end))
        return nodes.RecordLiteral(start, end, _keywords(keys), items)

    def unary(self, parts: Parts) -> Node:
        sign, operand = parts
        if sign.kind == "INST":
            return type_rules.base_type([sign, None, None, operand])
        return nodes.Unary(sign.start, operand.end, sign.text, operand)

    def field(self, parts: Parts) -> Node:
        name = parts[1].text[1:].strip().strip("'")
        return nodes.Field(parts[0].start, parts[1].end, parts[0], name)

    def annotated(self, parts: Parts) -> Node:
        return nodes.Annotated(parts[0].start, parts[2].end, parts[0], parts[2])

    def annotations(self, parts: Parts) -> list[Node]:
        return parts[1::2]

    def indexed(self, parts: Parts) -> Node:
        return nodes.Index(parts[0].start, parts[-1].end, parts[0], parts[2:-1:2])

    def argument(self, parts: Parts) -> Argument:
        return Argument(parts[0], parts[2:-2], parts[-1])

    def call(self, parts: Parts) -> Node:
        start, end, callee = parts[0].start, parts[-1].end, _name(parts[0])
        arguments = [part for part in parts if isinstance(part, Argument)]
        if isinstance(parts[-2], Node):
            if not arguments:
                raise syntax_error("expected a generator, such as `i in 1..n`", parts[2])
            loop = nodes.Comprehension(
                parts[1].start, end, _generators(arguments), parts[-2], False
            )
            return nodes.Call(start, end, callee, [loop])
        if any(argument.where for argument in arguments):
            raise syntax_error("expected the body of this loop after it, in parentheses", parts[-1])
        keywords = _keywords([argument.keyword for argument in arguments if argument.keyword])
        if not all(argument.keyword for argument in arguments[len(arguments) - len(keywords) :]):
            raise syntax_error("the arguments with names must come last", callee)
        values = [_expression(argument.chain) for argument in arguments]
        return quoted_operator(nodes.Call(start, end, callee, values, tuple(keywords)))

    def comprehension(self, parts: Parts) -> Node:
        key, body = (parts[1], parts[3]) if parts[2].text == ":" else (None, parts[1])
        generators = _generators([part for part in parts if isinstance(part, Argument)])
        return nodes.Comprehension(*extent(parts), generators, body, parts[0].text == "{", key)

    def set(self, parts: Parts) -> Node:
        return nodes.SetLiteral(parts[0].start, parts[-1].end, parts[1:-1:2])

    def array(self, parts: Parts) -> Node:
        keys, items = _entries(parts)
        return nodes.ArrayLiteral(parts[0].start, parts[-1].end, items, (len(items),), keys)

    def conditional(self, parts: Parts) -> Node:
        conditions, values = list[Node](), list[Node]()
        for keyword, node in zip(parts[:-1:2], parts[1::2], strict=True):
            (conditions if keyword.text in ("if", "elseif") else values).append(node)
        return nodes.If(parts[0].start, parts[-1].end, conditions, values)

    def let(self, parts: Parts) -> Node:
        return nodes.Let(parts[0].start, parts[-1].end, nodes_in(parts[:-1]), parts[-1])

    def declaration(self, parts: Parts) -> Node:
        kind, _, name, annotations, _, value = parts
        end = (value or (annotations[-1] if annotations else name)).end
        return nodes.Declaration(kind.start, end, kind, _name(name), annotations, value)

    def parameter(self, parts: Parts) -> Node:
        if parts[1:]:
            return self.declaration(parts)
        kind = parts[0]
        return nodes.Declaration(
            kind.start, kind.end, kind, Name(kind.end, kind.end, "_"), [], None
        )

    def capture(self, parts: Parts) -> Node:
        return _name(parts[-1])

    def parameters(self, parts: Parts) -> tuple[list[Node], int]:
        return nodes_in(parts), parts[-1].end

    def function(self, parts: Parts) -> Node:
        start, (name, parameters, capture, annotations, _, body) = parts[0].start, parts[-6:]
        parameters, end = parameters or ([], name.end)
        result = parts[-8] if parts[7:] else _result_implied_by(parts[0])
        end = body.end if body else end
        return nodes.Function(
            start, end, _name(name), result, parameters, annotations, body, capture
        )

    def assignment(self, parts: Parts) -> Node:
        return nodes.Assignment(*extent(parts), _name(parts[0]), parts[2])

    def constraint(self, parts: Parts) -> Node:
        label = parts[2].node if parts[2] else None
        return nodes.ConstraintItem(parts[0].start, parts[-1].end, label, parts[-1])

    def enum(self, parts: Parts) -> Node:
        return nodes.EnumDeclaration(*extent(parts), _name(parts[1]), parts[-1])

    def include(self, parts: Parts) -> Node:
        return nodes.Include(*extent(parts), parts[1].node)

    def alias(self, parts: Parts) -> Node:
        return nodes.TypeAlias(*extent(parts), _name(parts[1]), parts[-1])

    def solve(self, parts: Parts) -> Node:
        return nodes.Solve(*extent(parts), parts[1] + parts[3:], parts[2].text)

    def output(self, parts: Parts) -> Node:
        return nodes.Ignored(*extent(parts), nodes_in(parts))
