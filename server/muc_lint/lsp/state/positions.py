"""Where the places of an earlier text are in the present one."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from muc_grammar.syntax.chunks import common_length
from muc_grammar.text.source import Source, Span


class _Change(NamedTuple):
    old_start: int
    old_end: int
    new_start: int
    new_end: int


def difference(old: str, new: str) -> tuple[int, int, int]:
    """Where two texts start to differ, and where the difference ends in each."""
    start = common_length(old, new, from_end=False)
    shared = min(common_length(old, new, from_end=True), len(old) - start, len(new) - start)
    return start, len(old) - shared, len(new) - shared


class PositionMap:
    """It compares the texts rather than adding up edits, so that an undo brings a place back."""

    def __init__(self, old: Source, new: Source) -> None:
        self._old, self.new = old, new
        changes = () if old is new else _changed_lines(old, new)
        self._changes = [_narrowed(change, old, new) for change in changes]

    def span(self, span: Span) -> Span | None:
        """None if its text has been deleted."""
        if not self._changes:
            return span
        old_start, old_end = self._old.offsets(span)
        start, end = self._start(old_start), self._end(old_end)
        if old_start == old_end:
            return self.new.span(start, start)
        return self.new.span(start, end) if self.new.text[start:end].strip() else None

    def _start(self, offset: int) -> int:
        """What is typed just before a place stays outside it, as does what is typed just after."""
        if not (rank := bisect_right(self._changes, offset, key=lambda change: change.old_start)):
            return offset
        _, old_end, new_start, new_end = self._changes[rank - 1]
        return new_start if offset < old_end else offset - old_end + new_end

    def _end(self, offset: int) -> int:
        if not (rank := bisect_left(self._changes, offset, key=lambda change: change.old_start)):
            return offset
        _, old_end, _, new_end = self._changes[rank - 1]
        return new_end + max(offset - old_end, 0)


def _changed_lines(old: Source, new: Source) -> Iterator[_Change]:
    start, old_end, new_end = difference(old.text, new.text)
    first = min(old.position(start)[0], new.position(start)[0]) - 1
    kept = min(
        len(source.line_starts) - source.position(end)[0]
        for source, end in ((old, old_end), (new, new_end))
    )
    before, after = (
        [*source.line_starts, len(source.text)][first : len(source.line_starts) + 1 - kept]
        for source in (old, new)
    )
    # Matching lines can take quadratic time, so edits far apart count as one.
    if max(len(before), len(after)) > 10_000:
        yield _Change(start, old_end, start, new_end)
        return
    old_lines = [old.text[a:b] for a, b in pairwise(before)]
    new_lines = [new.text[a:b] for a, b in pairwise(after)]
    matcher = SequenceMatcher(None, [*map(str.strip, old_lines)], [*map(str.strip, new_lines)])
    for _, i, i_end, j, j_end in matcher.get_opcodes():
        if i_end - i == j_end - j:
            for a, b in zip(range(i, i_end), range(j, j_end), strict=True):
                if old_lines[a] != new_lines[b]:
                    yield _Change(before[a], before[a + 1], after[b], after[b + 1])
        else:
            yield _Change(before[i], before[i_end], after[j], after[j_end])


def _narrowed(change: _Change, old: Source, new: Source) -> _Change:
    """From whole lines down to the words that differ, so that `4` to `40` stays in its span."""
    a, a_end, b, b_end = change
    before, after = old.text[a:a_end], new.text[b:b_end]
    start, old_end, new_end = difference(before, after)
    while start and before[start - 1].isalnum() and after[start : start + 1].isalnum():
        start -= 1
    return _Change(a + start, a + old_end, b + start, b + new_end)
