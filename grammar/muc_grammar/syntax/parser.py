"""Parses a chunk of text, which is one item unless it has errors."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from muc_grammar.syntax import mistakes, nodes
from muc_grammar.syntax.builder import Builder
from muc_grammar.syntax.lexer import ITEM_KEYWORDS, Token, scan_string, tokenize
from muc_grammar.syntax.precedence import ChainError
from muc_grammar.text import limits
from muc_grammar.text.cache_folder import cache_folder
from muc_grammar.text.problems import ModelError

if TYPE_CHECKING:
    from lark import Lark

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]{1,2})|([0-7]{1,3})|(.))")
_END = Token("", "", 0, 0)
_END.type = "$END"
_REST_OF_LINE = re.compile(r"[^\r\n]*")


class _UnexpectedError(Exception):
    """The token at `position` does not fit. It may be the end."""

    def __init__(self, position: int) -> None:
        self.position = position


@cache
def _lark() -> tuple[Lark, dict[str, str]]:
    """The parser of `csp.lark`, and its name for each kind of token that the grammar spells out."""
    from lark import Lark

    with suppress(OSError):
        os.makedirs(cache_folder(), mode=0o700, exist_ok=True)
    lark = Lark.open(
        "csp.lark",
        rel_to=__file__,
        parser="lalr",
        lexer="basic",
        keep_all_tokens=True,
        transformer=Builder(),
        cache=os.path.isdir(cache_folder()) and os.path.join(cache_folder(), "parser-tables.lark"),
    )
    return lark, {terminal.pattern.value: terminal.name for terminal in lark.terminals}


class ChunkParser:
    def __init__(self, text: str, base: int) -> None:
        self._text = text
        self._base = base
        self._names: set[str] = set()
        self.items: list[nodes.Item] = []
        self.errors: list[ModelError] = []
        tokens = list(tokenize(text, base))
        while tokens:
            tokens = self._parse_item(tokens[:-1] if tokens[-1].kind == ";" else tokens)

    def _parse_item(self, tokens: list[Token]) -> list[Token]:
        """Returns the tokens that are left over."""
        if not tokens:
            return []
        resume = len(tokens)
        try:
            self._accept(tokens)
            return []
        except _UnexpectedError as failure:
            resume = failure.position
            before, token = tokens[:resume], tokens[resume] if resume < len(tokens) else None
            expected = _expected_after(before)
            if token and token.kind == "ERROR":
                rest = _REST_OF_LINE.match(self._text, token.end - self._base)
                assert rest
                self.errors.append(mistakes.stray_text(token, rest[0], "OPERATOR" in expected))
                if token.text in ("#", "//") and not before:
                    return [other for other in tokens if other.start >= self._base + rest.end()]
            elif token and ";" in expected and (token.kind == ";" or self._starts_item(token)):
                if token.kind != ";":
                    self.errors.append(mistakes.missing_semicolon(before[-1]))
                self._parse_item(before)
                return tokens[resume + (token.kind == ";") :]
            elif before and token and token.kind != "NAME" and self._starts_item(token, True):
                # The item is half written, and the next one is not to blame.
                self.errors.append(mistakes.unexpected(before, None, expected))
            else:
                self.errors.append(mistakes.unexpected(before, token, expected))
        except ModelError as error:
            if isinstance(error, ChainError) and error.is_comparison:
                middle = self._text[error.start - self._base : error.end - self._base]
                error.replacement = f"{middle} /\\ {middle}"
            self.errors.append(error.with_traceback(None))
        resume = max(resume, 1)
        while resume < len(tokens) and not (
            tokens[resume].kind != "NAME" and self._starts_item(tokens[resume], at_margin=True)
        ):
            resume += 1
        self.items.append(_broken(tokens[:resume]))
        return tokens[resume:]

    def _starts_item(self, token: Token, at_margin: bool = False) -> bool:
        is_at_margin = self._text[token.start - self._base - 1] in "\r\n"
        if token.kind == "NAME":
            return is_at_margin and token.text.lower() not in ("and", "or")
        return token.text in ITEM_KEYWORDS and (is_at_margin or not at_margin)

    def _accept(self, tokens: list[Token]) -> None:
        self._names = set()
        item = self._feed(tokens)
        if len(tokens) > limits.NESTING:
            _check_nesting(item)
        item.names = frozenset(self._names)
        self.items.append(item)

    def _feed(self, tokens: list[Token]) -> Any:
        from lark import UnexpectedToken

        (lark, terminals), position = _lark(), 0
        feed: Callable[[Any], Any] = lark.parse_interactive().feed_token
        try:
            for token in tokens:
                kind = token.kind
                if kind == "NAME" or (kind == "OPERATOR" and token.text[0] == "`"):
                    self._names.add(token.text.strip("`"))
                elif kind == "STRING":
                    token.node = self._string(token)
                token.type = terminals.get(kind, kind)
                feed(token)
                position += 1
            return feed(_END)
        except UnexpectedToken:
            raise _UnexpectedError(position) from None

    def _string(self, token: Token) -> nodes.Node:
        base, text = self._base, self._text
        position = token.start - base + 1
        parts: list[nodes.Node] = []
        for start, end in scan_string(text, position - 1)[1]:
            parts.append(self._plain_string(position, start - 2))
            # An expression is parsed as the condition of a constraint item.
            tokens = [Token("constraint", "", base + start, base + start)]
            tokens += tokenize(text, base, start, end)
            try:
                parts.append(self._feed(tokens).condition)
            except _UnexpectedError:
                message = "expected an expression inside `\\(...)`"
                raise ModelError(
                    "syntax-error", message, base + start - 2, base + end + 1
                ) from None
            position = end + 1
        last = self._plain_string(position, token.end - base - 1)
        if parts:
            return nodes.Text(token.start, token.end, [*parts, last])
        return nodes.Literal(token.start, token.end, last.value)

    def _plain_string(self, start: int, end: int) -> nodes.Literal:
        value = _ESCAPE.sub(_unescaped, self._text[start:end])
        return nodes.Literal(self._base + start, self._base + end, value)


def _unescaped(escape: re.Match[str]) -> str:
    hexadecimal, octal, other = escape.groups()
    if other:
        return _ESCAPES.get(other, other)
    return chr(int(hexadecimal, 16) if hexadecimal else int(octal, 8))


def _expected_after(tokens: list[Token]) -> set[str]:
    """The kinds of token that could follow these, which have been fed once already."""
    lark, terminals = _lark()
    parser: Any = lark.parse_interactive()
    for token in tokens:
        parser.feed_token(token)
    kinds = {name: kind for kind, name in terminals.items()} | {_END.type: ";"}
    return {kinds.get(name, name) for name in parser.accepts()}


def _check_nesting(item: nodes.Node) -> None:
    level = [item]
    for _ in range(limits.NESTING):
        level = [child for node in level for child in node.children()]
        if not level:
            return
    raise ModelError("limit-exceeded", limits.TOO_DEEP, level[0].start, level[0].start + 1)


def _broken(tokens: list[Token]) -> nodes.Broken:
    names = frozenset(token.text for token in tokens if token.kind == "NAME")
    may_declare = any(token.kind in (":", "enum", "predicate", "test") for token in tokens)
    may_declare |= tokens[0].kind not in ("constraint", "solve", "output")
    return nodes.Broken(tokens[0].start, tokens[-1].end, may_declare, names=names)
