"""Reads JSON as it is written: lists are array literals, and objects are record literals."""

from __future__ import annotations

import json
import math
import re
from itertools import accumulate, chain

from muc_engine.deadline import Deadline
from muc_grammar.syntax import nodes
from muc_grammar.syntax.nodes import Node
from muc_grammar.text import limits
from muc_grammar.text.problems import ModelError

STRING = r'"(?:[^"\\\r\n]|\\.)*+"'
_TOKEN = re.compile(
    rf"""[\s\ufeff\x1a]*+(?: (?P<string>{STRING}) | (?P<mark>[][{{}}:,]) | (?P<end>\Z)
        | (?P<number>-?[0-9]+(?P<fraction>(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?))(?![\w.])
        | (?P<word>[-+\w.]+ | (?s:.)) )""",
    re.VERBOSE,
)
_INTEGERS = re.compile(r"\[[-0-9,\s\[\]]++")
_DIGITS = len(str(limits.INTEGER)) + 1
_MEANT = {"True": "true", "False": "false", "None": "null", "TRUE": "true", "FALSE": "false"}
_CAUSES = {
    '"': "this string is not closed",
    "'": "JSON puts strings in double quotes",
    "“": "JSON puts strings in straight double quotes",
    "/": "JSON has no comments",
    "%": "JSON has no comments",
    "#": "JSON has no comments",
}


class JsonReader:
    """`base` is the address of `text`. As MiniZinc does, it lets a comma end a list."""

    def __init__(self, text: str, base: int, deadline: Deadline) -> None:
        self._text, self._base, self._deadline = text, base, deadline
        self._last_end = 0
        self.is_ignored = False  # a value that nothing reads may hold any number
        self._move_to(0)

    def _move_to(self, position: int) -> None:
        token = _TOKEN.match(self._text, position)
        assert token and token.lastgroup
        self._last_end, self._token, self._kind = position, token, token.lastgroup
        self._word = token[self._kind]

    @property
    def start(self) -> int:
        return self._base + self._token.start(self._kind)

    @property
    def is_at_end(self) -> bool:
        return self._kind == "end"

    def accept(self, mark: str) -> bool:
        if is_there := self._word == mark:
            self._move_to(self._token.end())
        return is_there

    def expect(self, mark: str, description: str = "") -> None:
        if not self.accept(mark):
            raise self.unexpected(description or f"`{mark}`")

    def unexpected(self, expected: str) -> ModelError:
        word, after = self._word, self._base + self._last_end
        if self.is_at_end:
            return ModelError("syntax-error", f"expected {expected} after this", after, after)
        message = _CAUSES.get(word, f"expected {expected}, found `{word[:30]}`")
        meant = _MEANT.get(word) if expected == "a value" else None
        return ModelError("syntax-error", message, self.start, self.start + len(word), meant)

    def key(self) -> nodes.Name:
        if self._kind != "string":
            raise self.unexpected("a name in double quotes")
        literal = self._scalar()
        self.expect(":")
        return nodes.Name(literal.start + 1, literal.end - 1, str(literal.value))

    def value(self, may_pack: bool = False, depth: int = 0) -> Node:
        """With `may_pack`, a long and regular array of integers gets no node for each."""
        start = self.start
        self._deadline.check()
        if depth > limits.NESTING:
            raise ModelError("limit-exceeded", limits.TOO_DEEP, start, start + 1)
        if may_pack and (packed := self._packed()):
            return packed
        if self.accept("["):
            items = []
            while not self.accept("]"):
                items.append(self.value(False, depth + 1))
                if self._word != "]":
                    self.expect(",", "`,` or `]`")
            return nodes.ArrayLiteral(start, self._base + self._last_end, items, (len(items),))
        if self.accept("{"):
            fields: dict[str, Node] = {}
            while not self.accept("}"):
                if (key := self.key()).name in fields:
                    message = f"`{key.name}` is already given a value"
                    raise ModelError("duplicate-name", message, key.start, key.end)
                fields[key.name] = self.value(False, depth + 1)
                if self._word != "}":
                    self.expect(",", "`,` or `}`")
            end = self._base + self._last_end
            return nodes.RecordLiteral(start, end, list(fields), list(fields.values()))
        if self.accept("null"):
            return nodes.Absent(start, self._base + self._last_end)
        return self._scalar()

    def _scalar(self) -> nodes.Literal:
        word, start = self._word, self.start
        end = start + len(word)
        value: int | float | str
        if self._kind == "string":
            try:
                value = json.loads(word, strict=False)
            except ValueError:  # MiniZinc keeps an escape that it does not know
                value = word[1:-1]
        elif word in ("true", "false"):
            value = word == "true"
        elif self._kind != "number":
            raise self.unexpected("a value")
        elif self.is_ignored:
            value = 0
        elif self._token["fraction"]:
            if math.isinf(value := float(word)):
                raise ModelError("overflow", "this is too large for a float", start, end)
        elif len(word) > _DIGITS or not ~limits.INTEGER <= (value := int(word)) <= limits.INTEGER:
            raise ModelError("overflow", "this integer does not fit in 64 bits", start, end)
        self._move_to(self._token.end())
        return nodes.Literal(start, end, value)

    def _packed(self) -> nodes.IntegerArray | None:
        """None for whatever needs a closer look, errors included."""
        match = _INTEGERS.match(self._text, self.start - self._base)
        if not match or len(match[0]) <= limits.PACKED_ARRAY_TEXT:
            return None
        # Python's decoder recurses in C, where deep nesting would overflow the stack.
        if (
            max(accumulate(1 if mark == "[" else -1 for mark in re.findall(r"[][]", match[0])))
            > limits.NESTING
        ):
            return None
        try:
            values, length = json.JSONDecoder().raw_decode(match[0])
        except ValueError:
            return None
        shape = [len(values)]
        while (kinds := set(map(type, values))) == {list} and len(set(map(len, values))) == 1:
            shape.append(len(values[0]))
            values = list(chain.from_iterable(values))
        if kinds != {int} or max(map(abs, values)) > limits.INTEGER:
            return None
        start = self.start
        self._move_to(match.start() + length)
        return nodes.IntegerArray(
            start, start + length, match[0][:length], tuple(values), tuple(shape)
        )
