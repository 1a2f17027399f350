"""Long loops over parameters run as Python functions, which is some ten times as fast.

They are a shortcut only. Whenever one meets anything unusual, such as an undefined value, it gives
up, and the evaluator does the same work and says what is wrong. No text of the model gets into the
Python source, only its integers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from itertools import count, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from muc_grammar.grounding.shapes import is_plain
from muc_grammar.library.builtins import IMPLEMENTATIONS
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.typing.tables import Specialisation, Table
from muc_grammar.typing.types import Type
from muc_grammar.values import sets
from muc_grammar.values.indexing import access
from muc_grammar.values.operators import BINARY
from muc_grammar.values.values import (
    Array,
    IntSet,
    Scope,
    UndefinedError,
    Value,
    as_array,
    check_size,
    is_fixed,
)

if TYPE_CHECKING:
    from muc_grammar.grounding.evaluator import Evaluator

_INFIX = {
    **{op: op for op in ("+", "*", "<", "<=", ">", ">=", "!=")},
    "=": "==",
    "<->": "==",
    "xor": "!=",
    "/\\": "and",
    "\\/": "or",
}
_PURE = frozenset("abs bool2int card length max min product sum count".split())
_SHORT_CIRCUITS = {"forall": "all", "exists": "any"}
Names = dict[str, str]


class UntranslatableError(Exception):
    pass


def _is_scalar(kind: Type) -> bool:
    return kind.kind in ("int", "bool")


def _is_simple(kind: Type) -> bool:
    inner = _is_simple(kind.item) if kind.element else _is_scalar(kind)
    return inner and not (kind.is_var or kind.is_optional)


class Translator:
    """`inputs` are what the source needs values for: whether each is global, and its name.

    `setup` are statements that must run first.
    """

    def __init__(self, table: Table) -> None:
        self.inputs: dict[tuple[bool, str], str] = {}
        self.setup: dict[str, None] = {}
        self._table = table
        self._numbers = count()
        self._calls: list[Specialisation] = []

    def fresh(self) -> str:
        return f"v{next(self._numbers)}"

    def text(self, node: Node, names: Names) -> str:
        kind, wanted = self._table.types.get(node), self._table.conversions.get(node)
        rule = getattr(self, f"_{type(node).__name__.lower()}", None)
        if rule is None or kind is None or not _is_simple(kind) or node in self._table.unsupported:
            raise UntranslatableError
        source: str = rule(node, names)
        if wanted is None:
            return source
        if wanted.kind == "int":
            return f"int({source})"
        if (kind.kind, wanted.kind) == ("set", "array") and kind.item.kind == wanted.item.kind:
            return f"as_array({source})"
        raise UntranslatableError

    def _literal(self, node: nodes.Literal, names: Names) -> str:
        if not isinstance(node.value, int) or abs(node.value) > limits.INTEGER:
            raise UntranslatableError
        return f"({node.value!r})"

    def _name(self, node: nodes.Name, names: Names) -> str:
        if node.name in names:
            return names[node.name]
        key = (bool(self._calls), node.name)
        if key not in self.inputs:
            self.inputs[key] = self.fresh()
        return self.inputs[key]

    def _group(self, node: nodes.Group, names: Names) -> str:
        return self.text(node.inner, names)

    def _unary(self, node: nodes.Unary, names: Names) -> str:
        if node in self._table.callees:
            raise UntranslatableError
        return f"({node.op} {self.text(node.operand, names)})"

    def _operation(self, node: nodes.Operation, names: Names) -> str:
        op, parts = node.op, [self.text(operand, names) for operand in node.operands]
        kinds = [self._table.types[operand] for operand in node.operands]
        if node in self._table.callees or op in ("^", "default", "++"):
            raise UntranslatableError
        if op in ("->", "<-"):
            premise, conclusion = parts if op == "->" else parts[::-1]
            return f"(not {premise} or {conclusion})"
        is_set_equality = op in ("=", "!=") and all(kind.kind == "set" for kind in kinds)
        if op in _INFIX and (all(map(_is_scalar, kinds)) or is_set_equality):
            if op == "*":
                return reduce(lambda left, right: f"fit({left} * {right})", parts)
            return f"{'fit' * (op == '+')}({f' {_INFIX[op]} '.join(parts)})"
        if op == "in" and kinds[1].kind == "set":
            return f"({parts[0]} in {parts[1]})"
        if op == "union":
            return f"union([{', '.join(parts)}])"
        return f"binary[{op!r}](None, {', '.join(parts)})"

    def _range(self, node: nodes.Range, names: Names) -> str:
        if not (node.lo and node.hi and node.op == ".."):
            raise UntranslatableError
        return f"span({self.text(node.lo, names)}, {self.text(node.hi, names)})"

    def _setliteral(self, node: nodes.SetLiteral, names: Names) -> str:
        return f"holding([{', '.join(self.text(item, names) for item in node.items)}])"

    def _index(self, node: nodes.Index, names: Names) -> str:
        types = self._table.types
        if types[node.array].kind != "array" or not all(_is_scalar(types[i]) for i in node.indices):
            raise UntranslatableError
        array, indices = self.text(node.array, names), [self.text(i, names) for i in node.indices]
        if array not in self.inputs.values():
            return f"access(None, {array}, [{', '.join(indices)}])"
        axes = [f"{array}_{axis}" for axis in range(len(indices))]
        self.setup[f"{array}_items, {', '.join(axes)} = layout({array})"] = None
        offsets = [f"{axis}[{index}]" for axis, index in zip(axes, indices, strict=True)]
        return f"{array}_items[{' + '.join(offsets)}]"

    def _if(self, node: nodes.If, names: Names) -> str:
        if len(node.values) == len(node.conditions) and self._table.types[node].kind != "bool":
            raise UntranslatableError
        values = [*(self.text(value, names) for value in node.values), "True"]
        cases = zip(values, node.conditions, strict=False)
        chain = "".join(f"{value} if {self.text(test, names)} else " for value, test in cases)
        return f"({chain}{values[len(node.conditions)]})"

    def _let(self, node: nodes.Let, names: Names, position: int = 0) -> str:
        if position == len(node.items):
            return self.text(node.body, names)
        item = node.items[position]
        if not (isinstance(item, nodes.Declaration) and item.value and is_plain(item.type)):
            raise UntranslatableError
        local = self.fresh()
        rest = self._let(node, names | {item.name.name: local}, position + 1)
        return f"(lambda {local}: {rest})({self.text(item.value, names)})"

    def loops(self, generators: Sequence[nodes.Generator], names: Names) -> tuple[str, Names]:
        clauses = []
        for generator in generators:
            source, kept = self.text(generator.source, names), self.fresh()
            clauses.append(f"for {kept} in [{source}]")
            for name in generator.names:
                names = names | {name.name: kept if generator.assigns else self.fresh()}
                if not generator.assigns:
                    clauses.append(f"for {names[name.name]} in items({kept})")
            if generator.where:
                clauses.append(f"if {self.text(generator.where, names)}")
        return " ".join(clauses), names

    def _comprehension(self, node: nodes.Comprehension, names: Names) -> str:
        if node.key:
            raise UntranslatableError
        clauses, inner = self.loops(node.generators, names)
        whole = "holding" if node.is_set else "Array"
        return f"{whole}(listed({self.text(node.body, inner)} {clauses}))"

    def _call(self, node: nodes.Call, names: Names) -> str:
        callee = self._table.callees.get(node)
        if callee is None or None in callee.arguments:
            raise UntranslatableError
        loop = node.arguments[0] if node.arguments else None
        if callee.builtin in _SHORT_CIRCUITS and isinstance(loop, nodes.Comprehension):
            clauses, inner = self.loops(loop.generators, names)
            # A later loop's source might be undefined, which stopping early would miss.
            opening, closing = "()" if len(loop.generators) == 1 else "[]"
            turns = f"{opening}{self.text(loop.body, inner)} {clauses}{closing}"
            return f"{_SHORT_CIRCUITS[callee.builtin]}({turns})"
        arguments = ", ".join(
            self.text(argument, names) for argument in callee.arguments if argument
        )
        if callee.builtin in _PURE or (callee.builtin or "").startswith("index_set"):
            return f"builtins[{callee.builtin!r}](None, {arguments})"
        return f"({self._function(callee.target)})({arguments})"

    def _function(self, target: Specialisation) -> str:
        function, outer = target.function, self._table
        kinds = [function.result, *(parameter.type for parameter in function.parameters)]
        is_plain_call = all(map(is_plain, kinds)) and not function.capture
        if target.is_library or target in self._calls or not (function.body and is_plain_call):
            raise UntranslatableError
        names = {parameter.name.name: self.fresh() for parameter in function.parameters}
        self._table, self._calls = target.table, [*self._calls, target]
        body = self.text(function.body, names)
        self._table, self._calls = outer, self._calls[:-1]
        return f"lambda {', '.join(names.values())}: {body}"


_UNUSUAL = (KeyError, TypeError, AttributeError, UndefinedError, UnsupportedError, ModelError)


class _Program(NamedTuple):
    function: Callable[..., Value]
    inputs: list[tuple[bool, str]]


@lru_cache(maxsize=64)
def _offsets(lo: int, hi: int, stride: int) -> dict[int, int]:
    return {index: (index - lo) * stride for index in range(lo, hi + 1)}


def _layout(array: Array) -> list[Any]:
    """The items, and for each dimension what each of its indices adds to an item's position."""
    axes, stride = [], 1
    for dimension in reversed(array.dimensions):
        axes.append(_offsets(dimension.lo, dimension.hi, stride) if array.items else {})
        stride *= dimension.size
    return [array.items, *reversed(axes)]


def _listed(values: Iterable[Value]) -> list[Value]:
    found = list(islice(values, limits.ELEMENTS + 1))
    check_size(len(found))
    return found


def _fit(number: int) -> int:
    if abs(number) > limits.INTEGER:
        raise UnsupportedError("a large number")
    return number


_HELPERS = {
    "fit": _fit,
    "Array": Array,
    "as_array": as_array,
    "access": access,
    "layout": _layout,
    "span": IntSet.range,
    "holding": IntSet.holding,
    "union": sets.union,
    "listed": _listed,
    "binary": BINARY,
    "builtins": IMPLEMENTATIONS,
}


def _translate(translator: Translator, node: nodes.Node) -> str:
    if not isinstance(node, nodes.Generator):
        return translator.text(node, {})
    assert node.where
    names = {name.name: translator.fresh() for name in node.names}
    clauses = " ".join(f"for {local} in items(source)" for local in names.values())
    test = translator.text(node.where, names)
    if len(names) < len(node.names):
        raise UntranslatableError
    return f"listed(({', '.join(names.values())},) {clauses} if {test})"


def _compile(table: Table, node: nodes.Node) -> _Program | None:
    translator = Translator(table)
    try:
        result = _translate(translator, node)
        parameters = ", ".join(["items", "source", *translator.inputs.values()])
        lines = [f"def loop({parameters}):", *translator.setup, f"return {result}"]
        namespace: dict[str, Any] = dict(_HELPERS)
        exec("\n    ".join(lines), namespace)
    except (UntranslatableError, SyntaxError, MemoryError):  # Python's limits on nesting
        return None
    return _Program(namespace["loop"], list(translator.inputs))


def run(evaluator: Evaluator, node: nodes.Node, scope: Scope, source: Value = None) -> Value:
    """The value of a comprehension, or the tuples from `source` that pass a generator's `where`."""
    table = evaluator.table_of(scope)
    if node not in table.compiled:
        table.compiled[node] = _compile(table, node)
    program: _Program | None = table.compiled[node]
    if program is None:
        return None

    def items(values: IntSet | Array) -> Iterable[Value]:
        evaluator.deadline.check()
        size = len(values.items) if isinstance(values, Array) else values.size
        # A step of the evaluator takes as long as this many iterations here.
        evaluator.steps += 1 + size // 16
        return values.items if isinstance(values, Array) else values.elements()

    try:
        values = [
            evaluator.lookup(name) if is_global or name not in scope else scope[name]
            for is_global, name in program.inputs
        ]
        # A local variable of a library function may reach a value whose type is fixed.
        is_sure = not table.is_library or all(map(is_fixed, [source, *values]))
        return program.function(items, source, *values) if is_sure and _look_fixed(values) else None
    except _UNUSUAL:
        return None


def _look_fixed(values: Sequence[Value]) -> bool:
    samples = (v.items[0] if isinstance(v, Array) and v.items else v for v in values)
    return all(type(sample) is int or is_fixed(sample) for sample in samples)
