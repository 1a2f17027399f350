"""The quick fixes last offered. The protocol does not say which was taken, but the text does."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from muc_grammar.text.source import Source, Span
from muc_lint.findings import Edit
from muc_lint.text.edits import edited


class _Change(NamedTuple):
    before: Source
    edits: list[Edit]

    def gives(self, text: str) -> bool:
        sizes = ((self.before.offsets(span), len(new)) for span, new in self.edits)
        growth = sum(size - (end - start) for (start, end), size in sizes)
        if len(text) != len(self.before.text) + growth:
            return False
        return edited({self.before.path: self.before}, self.edits)[self.before.path].text == text


class OfferedEdits:
    """`origin` is the file that they were offered in."""

    def __init__(self, origin: str = "") -> None:
        self.origin = origin
        self._changes: list[_Change] = []

    def add(self, before: Source, edits: Iterable[Edit]) -> None:
        own = sorted(edit for edit in edits if edit.span.path == before.path)
        self._changes.append(_Change(before, own))

    def taken(self, now: Source) -> Span | None:
        """If an offer made this text, where the first of its edits now stands."""
        for change in self._changes:
            if change.before.path == now.path and change.gives(now.text):
                self._changes.remove(change)
                return new_span(change.before, change.edits[0], now)
        return None


def new_span(before: Source, first_edit: Edit, after: Source) -> Span:
    start = before.offsets(first_edit.span)[0]
    return after.span(start, start + len(first_edit.new_text))
