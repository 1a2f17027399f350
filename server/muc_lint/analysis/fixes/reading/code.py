"""A model's text and values, as the kinds of fix read them and write about them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from muc_grammar.csp_model import CspModel
from muc_grammar.queries import one_line
from muc_grammar.queries.walker import ends
from muc_grammar.syntax import nodes
from muc_grammar.syntax.chunks import common_length
from muc_grammar.syntax.lexer import Token, tokenize
from muc_grammar.syntax.nodes import Node
from muc_grammar.text.source import Span
from muc_lint import budgets
from muc_lint.analysis.data import Data
from muc_lint.findings import Edit
from muc_lint.text.phrases import place, shortened, squeezed

_ATOMS = (nodes.Name, nodes.Literal, nodes.Index, nodes.Call, nodes.Group)
_UNICODE = {
    "<=": "≤",
    ">=": "≥",
    "!=": "≠",
    "/\\": "∧",
    "\\/": "∨",
    "->": "→",
    "<-": "←",
    "<->": "↔",
}
_PHRASES = (nodes.Operation, nodes.Index, nodes.Range, nodes.Generator, nodes.Call, nodes.Item)
_WORD = re.compile(r"\w+")
_ARITHMETIC = ("+", "*", "div", "mod", "^")


class Splice(NamedTuple):
    """New text between two addresses."""

    start: int
    end: int
    text: str


def put(node: Node | Token, text: str) -> Splice:
    return Splice(node.start, node.end, text)


def wrap(first: Node, last: Node, opening: str = "(", closing: str = ")") -> list[Splice]:
    return [Splice(first.start, first.start, opening), Splice(last.end, last.end, closing)]


def spelt_like(old: str, operator: str) -> str:
    return operator if old.isascii() else _UNICODE.get(operator, operator)


def contains(outer: Node, inner: Node) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def operator_of(node: Node | None) -> str:
    return node.op if isinstance(node, nodes.Operation | nodes.Unary) else ""


def callee_of(node: Node | None) -> str:
    return node.callee.name if isinstance(node, nodes.Call) else ""


def names_in(node: Node) -> list[str]:
    return [part.name for part in node.walk() if isinstance(part, nodes.Name)]


def whole_number(node: Node | None) -> int | None:
    if isinstance(node, nodes.Literal) and type(node.value) is int:
        return node.value
    return None


def offset_of(node: Node) -> tuple[int, int]:
    """Where `n - 1` ends without its number, and that number."""
    if isinstance(node, nodes.Operation) and node.op == "+":
        last, sign = node.operands[-1], 1
        if isinstance(last, nodes.Unary) and last.op == "-":
            last, sign = last.operand, -1
        if (number := whole_number(last)) is not None:
            return node.operands[-2].end, sign * number
    return node.end, 0


class Code:
    def __init__(self, model: CspModel) -> None:
        self.model, self.program = model, model.program
        self.text, self.span = model.program.text, model.program.span
        walker = self.walker = model.walker(60_000, order=ends)
        self.value, self.named = walker.value, walker.named
        self.type_of, self.is_fixed = walker.type_of, walker.is_fixed
        self.data = Data(walker)

    def text_at(self, span: Span) -> str:
        return self.model.sources[span.path].text_at(span)

    def are_alike(self, first: Node, second: Node) -> bool:
        return squeezed(self.text(first)) == squeezed(self.text(second))

    def tokens(self, node: Node) -> list[Token]:
        return list(tokenize(self.text(node), node.start))

    def operators(self, node: nodes.Operation) -> Iterator[tuple[Node, Token, Node]]:
        """Each operator of a chain, between its operands."""
        for left, right in zip(node.operands, node.operands[1:], strict=False):
            if found := self.tokens(Node(left.end, right.start)) or self.tokens(right)[:1]:
                yield left, found[0], right

    def shifted(self, node: Node, change: int) -> Splice:
        """A number added: `n - 1` becomes `n - 2`, and `n`, `n - 1`."""
        if (number := whole_number(node)) is not None:
            return put(node, str(number + change))
        end, number = offset_of(node)
        gap = " " if end == node.end or " " in self.text(Node(end, node.end)) else ""
        number += change
        tail = f"{gap}{'+-'[number < 0]}{gap}{abs(number)}" if number else ""
        if isinstance(node, _ATOMS) or operator_of(node) in (*_ARITHMETIC, "-"):
            return Splice(end, node.end, tail)
        return put(node, f"({self.text(node)}){tail}")

    def edits(self, splices: Iterable[Splice]) -> tuple[Edit, ...]:
        return tuple(Edit(self.span(Node(start, end)), text) for start, end, text in splices)

    def after(self, whole: Node, splices: Sequence[Splice]) -> str:
        text = self.text(whole)
        for start, end, new in sorted(splices, reverse=True):
            text = text[: start - whole.start] + new + text[end - whole.start :]
        return text

    def quoted(self, node: Node) -> str:
        return quoted(self.text(node))

    def line(self, node: Node) -> str:
        return place(self.span(node), self.program.path)

    def phrase_around(self, path: str, start: int, end: int) -> tuple[int, int]:
        """The offsets of the smallest expression that is more than a stretch of a file."""
        item, address = self.program.item_at(path, start) or (None, 0)
        stretch, shift = Node(address, address + end - start), start - address
        around = [
            (node.end - node.start, node.start + shift, node.end + shift)
            for node in (item.walk() if item else ())
            if contains(node, stretch) and isinstance(node, _PHRASES)
        ]
        return min((found for found in around if found[0] > end - start), default=(0, start, end))[
            1:
        ]

    def change(self, whole: Node, splices: Sequence[Splice]) -> str:
        """The title of an edit within `whole`."""
        before, after = contrasted(self.text(whole), self.after(whole, splices))
        return f"Change {before} to {after} on {self.line(Node(*splices[0][:2]))}"


def _one_line(text: str) -> str:
    is_plain = not re.search(r'["%]|/\*', text)  # and so can go the quick way
    return (
        " ".join(text.split()).replace("( ", "(").replace(" )", ")")
        if is_plain
        else one_line(text).strip()
    )


def quoted(text: str) -> str:
    return f"`{shortened(_one_line(text), budgets.QUOTE_WIDTH)}`"


def contrasted(before: str, after: str) -> tuple[str, str]:
    """Both quoted. Of long texts, only the words around their difference are kept."""
    texts = [_one_line(before), _one_line(after)]
    if min(map(len, texts)) > budgets.QUOTE_WIDTH:
        for step in (1, -1):
            texts = [text[::step] for text in texts]
            cut = common_length(texts[0], texts[1], from_end=False) - 12
            words = [word.start() for word in _WORD.finditer(texts[0]) if word.start() <= cut]
            cut = max(words, default=0)
            texts = [(f"...{text[cut:]}" if cut > 8 else text)[::step] for text in texts]
    old, new = (f"`{shortened(text, 2 * budgets.QUOTE_WIDTH)}`" for text in texts)
    return old, new
