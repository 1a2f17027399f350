"""Compiles the translation of a loop once, and runs it. Each function gives None if it gives up."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from muc_grammar.grounding.compiled.translation import Translator, UntranslatableError
from muc_grammar.library.builtins import IMPLEMENTATIONS
from muc_grammar.syntax import nodes
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError, UnsupportedError
from muc_grammar.typing.tables import Table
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
        evaluator.steps += 1 + size // limits.COMPILED_TURNS_PER_STEP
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
