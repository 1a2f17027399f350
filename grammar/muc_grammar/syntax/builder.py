"""Builds nodes as Lark reduces the rules of `csp.lark`. Each method is named after its rule."""

from __future__ import annotations

from itertools import groupby
from typing import Any, NamedTuple

from muc_engine.terms.domain import INFINITY
from muc_grammar.syntax import nodes
from muc_grammar.syntax.lexer import Token, integer_rows
from muc_grammar.syntax.nodes import Declaration, Name, Node, TypeInst
from muc_grammar.syntax.precedence import quoted_operator, shape
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError

# Tokens, nodes, what inner rules returned, and None for an absent option.
Parts = list[Any]


def nodes_in(parts: Parts) -> list[Any]:
    return [part for part in parts if isinstance(part, Node)]


def extent(parts: Parts) -> tuple[int, int]:
    placed = [part for part in parts if isinstance(part, Node | Token)]
    return placed[0].start, placed[-1].end


def syntax_error(message: str, place: Node | Token) -> ModelError:
    return ModelError("syntax-error", message, place.start, place.end)


def set_of(parts: Parts) -> tuple[Token, Node | None]:
    return parts[0], next(iter(nodes_in(parts)), None)


def base_type(parts: Parts) -> TypeInst:
    inst, optional, in_set, last = parts
    keyword, cardinality = in_set or (None, None)
    if isinstance(last, nodes.Operation) and last.op == "++":
        first, *rest = last.operands
        joined = [base_type([inst, optional, in_set, first]), *map(_plain, rest)]
        fields = [_unnamed(kind) for kind in joined]
        return TypeInst(joined[0].start, last.end, [], False, False, False, "++", None, fields)
    kind, start = _plain(last), extent([inst, optional, keyword, last])[0]
    if inst:
        kind.is_var, kind.is_any = inst.text != "par", inst.text == "any"
    kind.start, kind.is_optional = start, bool(optional)
    kind.is_set, kind.cardinality = bool(keyword), cardinality
    return kind


def array_type(parts: Parts) -> TypeInst:
    entries = [None] if parts[0].text == "list" else parts[2:-3:2]
    items: TypeInst = parts[-1]
    start, dimensions = parts[0].start, [_dimension(entry) for entry in entries]
    if not items.dimensions:
        return nodes.replaced(items, start=start, dimensions=dimensions)
    return TypeInst(
        start, items.end, dimensions, items.is_var, False, False, "array", None, [], items
    )


def structure(parts: Parts) -> TypeInst:
    keyword, (fields, end) = parts
    names = [field.name.name for field in fields]
    for position, field in enumerate(fields):
        if keyword.text == "record" and field.name.name in ("_", *names[:position]):
            raise syntax_error("each field of a record needs a name of its own", field)
    return TypeInst(keyword.start, end, [], False, False, False, keyword.text, None, fields)


def _plain(last: Node | Token) -> TypeInst:
    if isinstance(last, TypeInst):
        return last
    base, domain = ("", last) if isinstance(last, Node) else (last.text, None)
    return TypeInst(last.start, last.end, [], False, False, False, base, domain)


def _unnamed(kind: TypeInst) -> Declaration:
    return Declaration(kind.start, kind.end, kind, Name(kind.end, kind.end, "_"), [], None)


def _dimension(entry: Node | Token | None) -> Node | None:
    if isinstance(entry, Token):
        return _plain(entry) if entry.text.startswith("$") else None
    return entry


def matrix(parts: Parts) -> Node:
    start, end = parts[0].start, parts[-1].end
    rows, columns, cells = _split_headers(parts[1:-1])
    array = nodes.ArrayLiteral(start, end, nodes_in(cells), ())
    array.shape = _matrix_shape(cells, array)
    if not (rows or columns):
        return array
    if array.shape != (len(rows) or array.shape[0], len(columns) or array.shape[1]):
        raise syntax_error("each row or column needs one header, if any has", array)
    return nodes.HeadedMatrix(start, end, rows, columns, array)


def _split_headers(parts: Parts) -> tuple[list[Node], list[Node], Parts]:
    """What stands before a colon is a header: of a column, if the first row holds nothing else."""
    texts = [part.text if isinstance(part, Token) else "" for part in parts]
    colons = [i for i, text in enumerate(texts) if text == ":" and i and not texts[i - 1]]
    bar = texts.index("|") if "|" in texts else 0
    count = bar // 2 if bar and texts[:bar] == ["", ":"] * (bar // 2) else 0
    headers = [parts[i - 1] for i in colons]
    left_out = {*colons, *(i - 1 for i in colons), bar if count else -1}
    return headers[count:], headers[:count], [p for i, p in enumerate(parts) if i not in left_out]


def _matrix_shape(cells: Parts, whole: Node) -> tuple[int, ...]:
    """Cells are separated by commas, rows by one bar, and the layers of a cube by two."""
    layers: list[list[list[Node]]] = [[[]]]
    for is_cell, run in groupby(cells, key=lambda cell: isinstance(cell, Node)):
        if is_cell:
            layers[-1][-1] += run
            continue
        separators = list(run)
        bars = sum(token.text == "|" for token in separators)
        if not bars and len(separators) > 1:
            raise syntax_error("expected a value between these commas", separators[1])
        if bars and layers[-1][-1]:
            layers.append([[]]) if bars > 1 else layers[-1].append([])
    layers = [rows for layer in layers if (rows := [row for row in layer if row])]
    if not layers:
        return (0, 0)
    width = len(layers[0][0])
    for row in (row for layer in layers for row in layer):
        if len(row) != width:
            message = f"this row has {len(row)} values, but the first has {width}"
            raise ModelError("syntax-error", message, row[0].start, row[-1].end)
    if len({len(layer) for layer in layers}) > 1:
        raise syntax_error("the layers of this array differ in size", whole)
    is_cube = isinstance(cells[0], Token) or len(layers) > 1
    return (len(layers), len(layers[0]), width) if is_cube else (len(layers[0]), width)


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
    type = staticmethod(base_type)
    array_type = staticmethod(array_type)
    set_of = staticmethod(set_of)
    structure = staticmethod(structure)
    matrix = staticmethod(matrix)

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
            return base_type([sign, None, None, operand])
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
