"""A choice by index, as in `[0, a div b][1 + (b > 0)]`, where only `if` spares the other value."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations

from muc_grammar.syntax import nodes
from muc_lint.analysis.fixes.candidates import Candidate
from muc_lint.analysis.fixes.evidence import Sign
from muc_lint.analysis.fixes.reading.code import callee_of, operator_of, put, whole_number
from muc_lint.analysis.fixes.reading.context import Context
from muc_lint.analysis.fixes.reading.locations import Location


def propose(context: Context, location: Location) -> Iterator[Candidate]:
    node = location.node
    if not (isinstance(node, nodes.Index) and isinstance(node.array, nodes.ArrayLiteral)):
        return
    index, values = nodes.unwrapped(node.indices[0]), node.array.items
    if len(values) != 2 or not (isinstance(index, nodes.Operation) and index.op == "+"):
        return
    rest = [nodes.unwrapped(part) for part in index.operands if whole_number(part) != 1]
    partial = [
        part
        for value in values
        for part in value.walk()
        if operator_of(part) in ("div", "mod", "/") or isinstance(part, nodes.Index)
    ]
    if len(index.operands) == 2 and len(rest) == 1 and partial:
        test = rest[0].arguments[0] if callee_of(rest[0]) == "bool2int" else rest[0]  # type: ignore[attr-defined]
        reason = f"{context.quoted(partial[0])} must be defined even when it is not picked"
        # That the first value is for `false` is easily missed.
        for is_swapped, (otherwise, then) in enumerate(permutations(map(context.text, values))):
            text = f"if {context.text(test)} then {then} else {otherwise} endif"
            clues = [Sign.EAGER_CHOICE(reason=reason), Sign.UNUSUAL(is_swapped)]
            yield context.propose(location, [put(node, text)], clues)
