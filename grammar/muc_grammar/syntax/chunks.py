"""A file as chunks that each end with a semicolon. An edit re-parses only those it touches."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Protocol, Self

from muc_engine.deadline import Deadline
from muc_grammar.syntax.directives import Directive, read_directives
from muc_grammar.syntax.lexer import COMMENT, scan_string
from muc_grammar.syntax.nodes import Item
from muc_grammar.syntax.parser import ChunkParser
from muc_grammar.text.problems import ModelError
from muc_grammar.text.source import Source

_LANDMARK = re.compile(rf"""{COMMENT}|/\*|'[^'\r\n]*'?|(?:\#|//)[^\r\n]*|\blet\b|[;{{}}"]""")
_REST_OF_LINE = re.compile(r"[^\r\n]*")
_next_address = 0


def _landmarks(text: str, position: int) -> Iterator[re.Match[str]]:
    """Comments, `let`, braces and semicolons, outside strings."""
    while match := _LANDMARK.search(text, position):
        position = match.end()
        if match[0] == "/*":
            return
        if match[0] != '"':
            yield match
        elif (position := scan_string(text, match.start())[0]) < 0:
            line = _REST_OF_LINE.match(text, match.end())
            assert line
            position = line.end() - line[0].endswith(";")


def _chunk_end(text: str, start: int) -> int:
    depth, after_let = 0, False
    for match in _landmarks(text, start):
        mark = match[0]
        if mark == ";" and not depth:
            return match.end()
        if mark == "{" and (depth or after_let):
            depth += 1
        elif mark == "}" and depth:
            depth -= 1
        after_let = mark == "let" or (after_let and len(mark) > 1)
    return len(text)


class Parsed(Protocol):
    items: list[Item]
    errors: list[ModelError]


# From a chunk's text and its address.
Parser = Callable[[str, int], Parsed]


class Chunk:
    """An item with the space and comments before it. `base` is the address of `text`."""

    __slots__ = ("base", "directives", "errors", "items", "text")

    def __init__(self, text: str, parse: Parser = ChunkParser) -> None:
        global _next_address  # noqa: PLW0603
        self.text, self.base = text, _next_address
        _next_address += len(text) + 1
        parser = parse(text, self.base)
        self.items, self.errors = parser.items, parser.errors
        self.directives: list[Directive] = []
        for comment in _landmarks(text, 0) if "muc-lint" in text else ():
            directives, errors = read_directives(comment[0], self.base + comment.start())
            self.directives += directives
            self.errors += errors


class ParsedFile:
    """`offsets` holds where each chunk starts, and then the length of the text."""

    def __init__(
        self,
        source: Source,
        previous: ParsedFile | None,
        deadline: Deadline,
        parse: Parser = ChunkParser,
    ) -> None:
        self.source, self._parse = source, parse
        self._spare: dict[str, Chunk] = dict(previous._spare) if previous else {}
        self.chunks: list[Chunk] = []
        if previous is None:
            self._parse_from(0, {}, deadline)
        else:
            self._reparse(previous, deadline)
        self._gather()

    @classmethod
    def of(cls, source: Source, chunks: list[Chunk]) -> Self:
        """For a text that semicolons do not divide."""
        file = cls.__new__(cls)
        file.source, file.chunks = source, chunks
        file._gather()
        return file

    def _gather(self) -> None:
        self.offsets = list(accumulate([len(chunk.text) for chunk in self.chunks], initial=0))
        self.items = [item for chunk in self.chunks for item in chunk.items]
        self.remarkable = [chunk for chunk in self.chunks if chunk.errors or chunk.directives]

    def _reparse(self, previous: ParsedFile, deadline: Deadline) -> None:
        old, new = previous.source.text, self.source.text
        prefix = common_length(old, new, from_end=False)
        suffix = min(common_length(old, new, from_end=True), min(len(old), len(new)) - prefix)
        # The last chunk may lack its semicolon, and one with errors may depend on what follows.
        first = max(min(bisect_right(previous.offsets, prefix), len(previous.chunks)) - 1, 0)
        first = next((i for i in range(first) if previous.chunks[i].errors), first)
        last = max(bisect_left(previous.offsets, len(old) - suffix), first)
        self.chunks = previous.chunks[:first]
        for chunk in previous.chunks[first:last]:
            self._spare[chunk.text] = chunk
        shift = len(new) - len(old)
        boundaries = {
            offset + shift: index for index, offset in enumerate(previous.offsets[last:], last)
        }
        rejoined = self._parse_from(previous.offsets[first], boundaries, deadline)
        self.chunks += previous.chunks[rejoined:] if rejoined is not None else []
        # Parsed chunks that are gone from the text are kept, since an edit is often undone.
        self._spare = dict(list(self._spare.items())[-64:])

    def _parse_from(self, start: int, boundaries: dict[int, int], deadline: Deadline) -> int | None:
        """Stops at an old boundary in unchanged text, and returns the old chunk that follows it."""
        text = self.source.text
        while start < len(text):
            if start in boundaries:
                return boundaries[start]
            deadline.check()
            piece = text[start : _chunk_end(text, start)]
            spare = self._spare.pop(piece, None)
            self.chunks.append(spare or Chunk(piece, self._parse))
            start += len(piece)
        return None


def common_length(first: str, second: str, from_end: bool) -> int:
    def differs(length: int) -> bool:
        if from_end:
            return not second.endswith(first[len(first) - length :])
        return not second.startswith(first[:length])

    return bisect_left(range(min(len(first), len(second)) + 1), True, key=differs) - 1
