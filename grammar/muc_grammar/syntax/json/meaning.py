"""What a value of JSON means, given its declared type: a list may be an array, a set or a tuple."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from functools import reduce
from typing import NamedTuple

from muc_engine.terms.domain import INFINITY
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError, did_you_mean, nearest


class Kind(NamedTuple):
    """`base` is a keyword, `enum` for the cases of one, or empty for a domain that may be an enum.
    It is `number` for a range whose ends do not show whether it holds integers or floats.

    An array has `dimensions` and an `element`, and a set has just the latter.
    """

    base: str
    is_optional: bool = False
    dimensions: tuple[nodes.Node | None, ...] = ()
    element: Kind | None = None
    fields: tuple[tuple[str, Kind], ...] = ()


ANY = Kind("any", is_optional=True)


class Kinds:
    """Those of the names that these items declare, or else the `library`."""

    def __init__(
        self,
        items: Iterable[nodes.Item],
        library: Callable[[str], nodes.Item | None] = lambda _: None,
    ) -> None:
        self._library = library
        named = (nodes.Declaration, nodes.EnumDeclaration, nodes.TypeAlias)
        self._declared = {item.name.name: item for item in items if isinstance(item, named)}

    def of(self, name: str) -> Kind | None:
        declaration = self._declared.get(name) or self._library(name)
        if isinstance(declaration, nodes.Declaration):
            return self._of_type(declaration.type, frozenset())
        return Kind("enum") if isinstance(declaration, nodes.EnumDeclaration) else None

    def _of_type(self, written: nodes.TypeInst, within: frozenset[str]) -> Kind:
        """`within` are the aliases that are being resolved, which may form a cycle."""
        if written.element:
            kind = self._of_type(written.element, within)
        elif written.fields:
            fields = [(each.name.name, self._of_type(each.type, within)) for each in written.fields]
            kind = Kind(written.base, fields=tuple(fields))
            kind = _concatenated([part for _, part in fields]) if written.base == "++" else kind
        elif written.domain:
            kind = self._of_domain(nodes.unwrapped(written.domain), within)
        else:
            kind = ANY if written.base == "any" else Kind(written.base)
        if written.is_set:
            kind = Kind("set", element=kind)
        if written.is_optional:
            kind = kind._replace(is_optional=True)
        return Kind("array", False, tuple(written.dimensions), kind) if written.dimensions else kind

    def _of_domain(self, domain: nodes.Node, within: frozenset[str]) -> Kind:
        if isinstance(domain, nodes.Name) and domain.name not in within:
            alias = self._declared.get(domain.name)
            if isinstance(alias, nodes.TypeAlias):
                return self._of_type(alias.type, within | {domain.name})
        if isinstance(domain, nodes.Operation) and domain.op == "++":
            return _concatenated([self._of_domain(part, within) for part in domain.operands])
        if isinstance(domain, nodes.Range):
            ends = {type(getattr(end, "value", None)) for end in (domain.lo, domain.hi)}
            return Kind(
                "float"
                if float in ends
                else "int"
                if ends == {int}
                else "number"
                if int in ends
                else ""
            )
        return Kind("")


def _concatenated(parts: list[Kind]) -> Kind:
    return Kind(parts[0].base, fields=tuple(field for part in parts for field in part.fields))


_CASE = Kind("")
_EXPECTED = {
    "int": "an integer",
    "float": "a number",
    "number": "a number",
    "bool": "`true` or `false`",
    "string": "a string",
    "array": "an array",
    "set": 'a set, such as `[1, 2]` or `{"set": [[1, 9]]}`',
    "tuple": "a tuple, written as a list",
    "record": "a record, written as an object",
    "enum": 'the cases of an enum, such as `["A", "B"]`',
    "": "a number or a case of an enum",
}
_FOUND = {int: "an integer", float: "a float", bool: "a Boolean", str: "a string"}
_ADMITTED = {"int": (int, bool), "float": (float, int, bool), "bool": (bool,), "string": (str,)}
_ADMITTED["number"] = _ADMITTED["float"]


class Meaning:
    """`may_be_open` lets `null` and `"_"` stand for `_`, as they do in a partial solution.

    A value that does not fit goes into `errors`, so that one run shows them all.
    """

    def __init__(self, may_be_open: bool) -> None:
        self._may_be_open = may_be_open
        self._path: list[str] = []
        self.errors: list[ModelError] = []

    def of(self, node: Node, kind: Kind, step: str = "") -> Node:
        """`step` is the value's name, its row or its field."""
        self._path.append(step)
        try:
            return self._read(node, kind)
        except ModelError as error:
            self._report(error)
            return node
        finally:
            self._path.pop()

    def _report(self, error: ModelError) -> None:
        name, *steps = self._path
        error.message = f"in {', '.join([f'`{name}`', *filter(None, steps)])}: {error.message}"
        if len(self.errors) < limits.REPEATED_PROBLEMS:
            self.errors.append(error.with_traceback(None))

    def _read(self, node: Node, kind: Kind) -> Node:
        if self._may_be_open and _is_open(node, kind):
            return nodes.Anonymous(node.start, node.end)
        if isinstance(node, nodes.Absent):
            if kind.is_optional:
                return node
            raise _mismatch(node, kind)
        if kind is ANY:
            kind = _guessed(node)
        read = {
            "array": self._array,
            "set": self._set,
            "tuple": self._tuple,
            "record": self._record,
            "enum": self._cases,
        }
        return read.get(kind.base, self._scalar)(node, kind)

    def _scalar(self, node: Node, kind: Kind) -> Node:
        if isinstance(node, nodes.Literal):
            if isinstance(node.value, str) and not kind.base:
                return _name(node, node)
            if type(node.value) in _ADMITTED.get(kind.base, (type(node.value),)):
                return node
        elif kind.base in ("", "int", "float", "number", "any"):
            match _fields(node):
                case {"c": name, "e": argument, **rest} if not rest:
                    return _call(node, _name(name, name), self._scalar(argument, _CASE))
                case {"e": enum, "i": number, **rest} if not rest:
                    return _call(node, "to_enum", _name(enum, enum), self.of(number, Kind("int")))
                case {"e": case, **rest} if not rest:
                    return _name(case, node)
        raise _mismatch(node, kind)

    def _array(self, node: Node, kind: Kind) -> Node:
        assert kind.element
        count = len(kind.dimensions)
        if isinstance(node, nodes.IntegerArray):
            if len(node.shape) not in (1, count):
                message = f"expected {count} levels of lists, but this has {len(node.shape)}"
                raise ModelError("type-error", message, node.start, node.end)
            return node if len(node.shape) == count else _reshaped(node, kind)
        shape, items = list[int](), [(node, "")]
        while len(shape) < count:
            if len(shape) == 1 and items and not isinstance(items[0][0], nodes.ArrayLiteral):
                break  # MiniZinc takes one flat list too
            rows = [_list(row, kind) for row, _ in items]
            shape.append(Counter(map(len, rows)).most_common(1)[0][0] if rows else 0)
            word = "row" if len(shape) == 1 else "column" if len(shape) == count else "layer"
            word = "entry" if count == 1 and not kind.element.fields else word
            inner = []
            for (item, step), row in zip(items, rows, strict=True):
                if len(row) != shape[-1]:
                    usual = "the first has" if len(rows[0]) == shape[-1] else "others have"
                    message = f"{step} has {len(row)} values, but {usual} {shape[-1]}"
                    self._report(ModelError("invalid-value", message, item.start, item.end))
                start = f"{step}, {word}" if step else word
                inner += [(cell, f"{start} {number}") for number, cell in enumerate(row, 1)]
            items = inner
        cells = [self.of(item, kind.element, step) for item, step in items]
        array = nodes.ArrayLiteral(node.start, node.end, cells, tuple(shape))
        return array if len(shape) == count else _reshaped(array, kind)

    def _set(self, node: Node, kind: Kind) -> Node:
        assert kind.element
        singles, parts = [], list[Node]()
        for item in _members(node, kind):
            if isinstance(item, nodes.ArrayLiteral) and len(item.items) == 2:
                lo, hi = (self._scalar(end, kind.element) for end in item.items)
                parts.append(nodes.Range(item.start, item.end, "..", lo, hi))
            else:
                singles.append(self._scalar(item, kind.element))
        if singles:
            parts.append(nodes.SetLiteral(node.start, node.end, singles))
        return _joined(node, "union", parts)

    def _tuple(self, node: Node, kind: Kind) -> Node:
        if len(items := _list(node, kind)) != len(kind.fields):
            message = f"expected a tuple of {len(kind.fields)} values, but this has {len(items)}"
            raise ModelError("type-error", message, node.start, node.end)
        pairs = enumerate(zip(items, kind.fields, strict=True), 1)
        values = [self.of(item, field, f"field {number}") for number, (item, (_, field)) in pairs]
        return nodes.TupleLiteral(node.start, node.end, values)

    def _record(self, node: Node, kind: Kind) -> Node:
        if not isinstance(node, nodes.RecordLiteral):
            raise _mismatch(node, kind)
        given, declared = _fields(node), dict(kind.fields)
        meant = {name: nearest(name, declared) for name in given if name not in declared}
        for name, value in given.items():
            if name in meant:
                message = f"the record has no field `{name}`{did_you_mean(meant[name])}"
                self._report(ModelError("type-error", message, value.start, value.end))
        for name, field in declared.items():
            if name not in (*given, *meant.values()) and not (
                field.is_optional or self._may_be_open
            ):
                message = f"this gives no value to the field `{name}`"
                self._report(ModelError("type-error", message, node.start, node.end))
        omitted = nodes.Anonymous if self._may_be_open else nodes.Absent
        values = {
            name: self.of(value, declared[name], f"field `{name}`")
            for name, value in given.items()
            if name in declared
        }
        values |= {name: omitted(node.end, node.end) for name in declared if name not in given}
        return nodes.RecordLiteral(node.start, node.end, list(values), list(values.values()))

    def _cases(self, node: Node, kind: Kind) -> Node:
        parts: list[Node] = []
        for item in _members(node, kind):
            match _fields(item):
                case {"c": name, "e": source, **rest} if not rest:
                    parts.append(_call(item, _name(name, name), self._source(source)))
                case {"i": source, **rest} if not rest:
                    parts.append(_call(item, "_", self._source(source)))
                case fields:
                    case = _name(fields["e"] if list(fields) == ["e"] else item, item)
                    if not (parts and isinstance(parts[-1], nodes.SetLiteral)):
                        parts.append(nodes.SetLiteral(node.start, node.end, []))
                    assert isinstance(parts[-1], nodes.SetLiteral)
                    parts[-1].items.append(case)
        return _joined(node, "++", parts)

    def _source(self, node: Node) -> Node:
        """What a constructor is applied to: a set, or the name of one."""
        is_set = isinstance(node, nodes.ArrayLiteral) or "set" in _fields(node)
        return self.of(node, Kind("set", element=_CASE) if is_set else _CASE)


def _is_open(node: Node, kind: Kind) -> bool:
    if isinstance(node, nodes.Literal):
        return node.value == "_" and kind.base != "string"
    return isinstance(node, nodes.Absent) and not kind.is_optional


def _guessed(node: Node) -> Kind:
    """For `any`, which leaves the type to the value."""
    if isinstance(node, nodes.ArrayLiteral):
        return Kind("array", dimensions=(None,), element=ANY)
    fields = _fields(node)
    if list(fields) == ["set"]:
        return Kind("set", element=ANY)
    is_record = fields and "e" not in fields
    return Kind("record", fields=tuple((name, ANY) for name in fields)) if is_record else ANY


def _fields(node: Node) -> dict[str, Node]:
    if isinstance(node, nodes.RecordLiteral):
        return dict(zip(node.names, node.items, strict=True))
    return {}


def _list(node: Node, kind: Kind) -> list[Node]:
    if not isinstance(node, nodes.ArrayLiteral):
        raise _mismatch(node, kind)
    return node.items


def _members(node: Node, kind: Kind) -> list[Node]:
    fields = _fields(node)
    return _list(fields["set"] if list(fields) == ["set"] else node, kind)


def _name(string: Node, place: Node) -> nodes.Name:
    if not (isinstance(string, nodes.Literal) and isinstance(string.value, str) and string.value):
        raise ModelError("type-error", "expected a name in double quotes", string.start, string.end)
    margin = int(place is string)  # inside the quotes, so that a mend leaves them
    name = unicodedata.normalize("NFC", string.value)
    return nodes.Name(place.start + margin, place.end - margin, name)


def _call(place: Node, callee: nodes.Name | str, *arguments: Node) -> nodes.Call:
    name = nodes.Name(place.start, place.start, callee) if isinstance(callee, str) else callee
    return nodes.Call(place.start, place.end, name, list(arguments))


def _joined(place: Node, op: str, parts: list[Node]) -> Node:
    if len(parts) > 1:
        return nodes.Operation(place.start, place.end, op, parts, place.start, place.start)
    return parts[0] if parts else nodes.SetLiteral(place.start, place.end, [])


def _reshaped(flat: nodes.ArrayLiteral | nodes.IntegerArray, kind: Kind) -> Node:
    """One index set may be left open, and is then as long as the others leave room for."""
    start, end = flat.start, flat.end
    known = [each for each in kind.dimensions if each and not _is_endless(each)]
    if len(known) < len(kind.dimensions) - 1:
        message = f"expected {len(kind.dimensions)} levels of lists, but this has 1"
        raise ModelError("type-error", message, start, end)

    def divided(count: Node, dimension: Node) -> Node:
        return nodes.Operation(start, end, "div", [count, _call(flat, "card", dimension)], end, end)

    size: Node = nodes.Literal(start, start, flat.shape[0])
    length, one = reduce(divided, known, size), nodes.Literal(start, start, 1)

    def closed(dimension: Node | None) -> Node:
        if dimension and not _is_endless(dimension):
            return dimension
        lo = getattr(dimension, "lo", None) or one
        hi = _joined(flat, "+", [lo, length, nodes.Literal(start, start, -1)])
        return nodes.Range(start, end, "..", lo, hi)

    return _call(flat, f"array{len(kind.dimensions)}d", *map(closed, kind.dimensions), flat)


def _is_endless(dimension: Node) -> bool:
    if not isinstance(dimension, nodes.Range):
        return False
    return dimension.hi is None or getattr(dimension.hi, "value", 0) == INFINITY


def _mismatch(node: Node, kind: Kind) -> ModelError:
    if isinstance(node, nodes.Literal):
        found = _FOUND[type(node.value)]
    elif isinstance(node, nodes.Absent):
        found = "`null`, which is for an `opt` type"
    else:
        found = "an object" if isinstance(node, nodes.RecordLiteral) else "a list"
    message = f"expected {_EXPECTED.get(kind.base, 'a value')}, but this is {found}"
    return ModelError("type-error", message, node.start, node.end)
