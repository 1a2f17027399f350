"""How a text differs from an earlier one, by tokens, so that layout and comments do not count."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

from muc_grammar.syntax.lexer import COMMENT

_TOKEN = re.compile(
    rf"""{COMMENT}|("(?:[^"\\\r\n]|\\.)*"|\d+\.\d+|\w+|<->|->|<-|[<>=!]=|/\\|\\/|\.\.|\+\+|\S)"""
)
Block = tuple[int, int, int, int]


class Hunk(NamedTuple):
    """The new text from `start` to `end` used to be `old`."""

    start: int
    end: int
    old: str


def hunks(old: str, new: str, most_tokens: int) -> list[Hunk]:
    """A changed stretch of over `most_tokens` is one hunk, unless its tokens pair up."""
    before, after = ([m for m in _TOKEN.finditer(text) if m[1]] for text in (old, new))
    a, b = [m[0] for m in before], [m[0] for m in after]
    blocks: list[Block] = []
    for block in _changed_items(a, b):
        for i1, i2, j1, j2 in _changed_tokens(a, b, block, most_tokens):
            if blocks and _belong_together(a, b, blocks[-1], (i1, i2, j1, j2)):
                i1, _, j1, _ = blocks.pop()
            blocks.append((i1, i2, j1, j2))
    line_end = "\r\n" if "\r\n" in new else "\n"
    return [_hunk(old, new, before, after, block, line_end) for block in blocks]


def _differences(a: Sequence[object], b: Sequence[object]) -> Iterator[Block]:
    matcher = SequenceMatcher(None, a, b, autojunk=False)
    return (tuple(ends) for tag, *ends in matcher.get_opcodes() if tag != "equal")  # type: ignore[misc]


def _changed_items(a: list[str], b: list[str]) -> Iterator[Block]:
    def items(words: list[str]) -> list[tuple[str, ...]]:
        ends = [at + 1 for at, word in enumerate(words) if word == ";"]
        return [tuple(words[i:j]) for i, j in zip([0, *ends], [*ends, len(words)], strict=True)]

    old, new = items(a), items(b)
    starts, new_starts = (list(accumulate(map(len, each), initial=0)) for each in (old, new))
    for i1, i2, j1, j2 in _differences(old, new):
        if i1 == i2 or i2 - i1 == j2 - j1:
            for step in range(j2 - j1):
                i, j = i1 + step * (i1 < i2), j1 + step
                yield starts[i], starts[i + (i1 < i2)], new_starts[j], new_starts[j + 1]
        else:
            yield starts[i1], starts[i2], new_starts[j1], new_starts[j2]


def _changed_tokens(a: list[str], b: list[str], block: Block, most: int) -> Iterator[Block]:
    i1, i2, j1, j2 = block
    while i1 < i2 and j1 < j2 and a[i1] == b[j1]:
        i1, j1 = i1 + 1, j1 + 1
    while i1 < i2 and j1 < j2 and a[i2 - 1] == b[j2 - 1]:
        i2, j2 = i2 - 1, j2 - 1
    pairs = list(zip(range(i1, i2), range(j1, j2), strict=False))
    unlike = [(i, j) for i, j in pairs if a[i] != b[j]]
    if i2 - i1 == j2 - j1 and all(a[i].isalnum() and b[j].isalnum() for i, j in unlike):
        yield from ((i, i + 1, j, j + 1) for i, j in unlike)
    elif max(i2 - i1, j2 - j1) > most:
        yield i1, i2, j1, j2
    else:
        for k1, k2, l1, l2 in _differences(a[i1:i2], b[j1:j2]):
            yield i1 + k1, i1 + k2, j1 + l1, j1 + l2


def _belong_together(a: list[str], b: list[str], first: Block, second: Block) -> bool:
    """The halves of a swap make no sense apart, and nor do those of a pair of brackets."""
    gone, come = a[first[0] : first[1]], b[first[2] : first[3]]
    if ";" in b[first[2] : second[2]]:
        return False
    if any(gone.count(x) - gone.count(y) != come.count(x) - come.count(y) for x, y in ("()", "[]")):
        return True
    moved = {*gone} & {*b[second[2] : second[3]]} | {*come} & {*a[second[0] : second[1]]}
    # Changes that trade tokens are one swap if only a few tokens lie between them.
    return bool(moved) and second[2] - first[3] <= 3


def _hunk(
    old: str,
    new: str,
    before: list[re.Match[str]],
    after: list[re.Match[str]],
    block: Block,
    line_end: str,
) -> Hunk:
    i1, i2, j1, j2 = block
    text = old[before[i1].start() : before[i2 - 1].end()] if i1 < i2 else ""
    start = end = after[j1 - 1].end() if j1 else 0
    if j1 == j2:
        gap = old[before[i1 - 1].end() if i1 else 0 : before[i1].start()]
        text = ("\n" if gap.strip() else gap) + text
    else:
        end = after[j2 - 1].end()
        if text or new[start : after[j1].start()].strip(" \t"):
            start = after[j1].start()
    # Words must not run into their neighbours.
    if re.fullmatch(r"\w\w", new[start - 1 : start] + (text or new[end : end + 1])[:1]):
        text = f" {text}"
    if re.fullmatch(r"\w\w", text[-1:] + new[end : end + 1]):
        text += " "
    return Hunk(start, end, re.sub(r"\r?\n", line_end, text))
