"""Source lines with underlines and labels, in the manner of rustc, cut to the screen's width."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from muc_grammar.text.source import Source, Span
from muc_lint.render.columns import fitting, visible, width, wrapped
from muc_lint.render.terminal import Screen
from muc_lint.text.phrases import short_path

_CUT = "..."
_STROKES = {"note": "-", "fix": "+"}


class Mark(NamedTuple):
    """`details` go on lines of their own, under the underline."""

    span: Span
    style: str
    label: str = ""
    details: Sequence[str] = ()


class _Stroke(NamedTuple):
    """The part of a mark that is on one line, between two offsets."""

    start: int
    end: int
    mark: Mark


class _Window(NamedTuple):
    """The part of a line that is shown."""

    text: str
    left: int
    right: int

    @property
    def prefix(self) -> str:
        return _CUT if self.text[: self.left].strip() else ""

    def __str__(self) -> str:
        suffix = _CUT if self.right < len(self.text) else ""
        return visible(self.prefix + self.text[self.left : self.right] + suffix)

    def column(self, offset: int) -> int:
        return width(self.prefix + self.text[self.left : max(min(offset, self.right), self.left)])


def _window(text: str, start: int, end: int, room: int) -> _Window | None:
    """As much of the line as fits around `start` and `end`, if they fit at all."""
    if fitting(text, room) == len(text):
        return _Window(text, 0, len(text))
    # A few characters after the mark are kept, if there is room.
    for right in (min(end + 12, len(text)), min(end, len(text))):
        spare = room - len(_CUT) * (right < len(text))
        if fitting(text[:right], spare) == right:
            return _Window(text, 0, max(fitting(text, room - len(_CUT)), right))
        left = right - fitting(text[:right][::-1], spare - len(_CUT))
        if left <= start:
            return _Window(text, max(text.find(" ", left, start), left), right)
    return None


def _folds(text: str, start: int, end: int, room: int) -> list[_Window]:
    """A mark that is wider than the screen is folded, and loses its middle if it is very long."""
    windows, room = list[_Window](), room - 2 * len(_CUT)
    while start < end:
        if len(windows) == 2:  # the third row is the last
            start = max(start, end - fitting(text[:end][::-1], room))
        right = start + max(fitting(text[start:], room), 1)
        if right < end and (space := text.rfind(" ", start + room // 2, right)) > 0:
            right = space + 1
        windows.append(_Window(text, start, right))
        start = right
    return windows


def _shown_lines(span: Span) -> list[int]:
    lines = range(span.line, span.end_line + 1)
    return list(lines) if len(lines) <= 6 else [*lines[:3], *lines[-2:]]


def _strokes(text: str, number: int, marks: Sequence[Mark]) -> Iterator[_Stroke]:
    for mark in marks:
        span = mark.span
        start = span.column - 1 if number == span.line else len(text) - len(text.lstrip())
        if number == span.end_line:
            yield _Stroke(start, span.end_column - 1, mark)
        elif start < len(text):
            yield _Stroke(start, len(text), Mark(span, mark.style))


def _rows(strokes: Sequence[_Stroke]) -> list[list[_Stroke]]:
    """Strokes share a row, up to one that has something to say."""
    rows: list[list[_Stroke]] = []
    for stroke in strokes:
        last = rows[-1][-1] if rows else None
        is_free = last and last.end < stroke.start and not (last.mark.label or last.mark.details)
        if last and is_free and last.mark.style == stroke.mark.style:
            rows[-1].append(stroke)
        else:
            rows.append([stroke])
    return rows


class Excerpt:
    def __init__(self, marks: Sequence[Mark], sources: Mapping[str, Source], screen: Screen):
        self._marks, self._sources, self._paint = marks, sources, screen.paint
        self.margin = " " * max(len(str(mark.span.end_line)) for mark in marks)
        self._room = screen.width - len(f"{self.margin} | ")

    def _gutter(self, number: object = "") -> str:
        return self._paint("note", f"{number:>{len(self.margin)}} |")

    def lines(self) -> Iterator[str]:
        """The first mark's file comes first. A path is never broken, so that it can be clicked."""
        for path, marks in self._by_file().items():
            arrow = self._paint("note", "-->")
            _, line, column, *_ = marks[0].span
            place = f"{short_path(path)}:{line}:{column}"
            yield f"{self.margin}{arrow} {self._paint('', place)}"
            if path in self._sources:
                yield self._gutter()
                yield from self._file(self._sources[path], marks)
                yield self._gutter()

    def bare_lines(self) -> Iterator[str]:
        for path, marks in self._by_file().items():
            yield from self._file(self._sources[path], marks)

    def _by_file(self) -> dict[str, list[Mark]]:
        files: dict[str, list[Mark]] = {}
        for mark in self._marks:
            files.setdefault(mark.span.path, []).append(mark)
        return files

    def _file(self, source: Source, marks: list[Mark]) -> Iterator[str]:
        by_line: dict[int, list[Mark]] = {}
        for mark in sorted(marks, key=lambda mark: (mark.style != "note", mark.span)):
            for number in _shown_lines(mark.span):
                by_line.setdefault(number, []).append(mark)
        previous = None
        for number in sorted(by_line):
            if previous and number > previous + 1:
                yield self._paint("note", _CUT)
            previous, text = number, source.line(number).rstrip()
            yield from self._line(text, number, list(_strokes(text, number, by_line[number])))

    def _line(self, text: str, number: int, strokes: list[_Stroke]) -> Iterator[str]:
        def around(strokes: Sequence[_Stroke]) -> _Window | None:
            start = min((stroke.start for stroke in strokes), default=0)
            return _window(text, start, max((s.end for s in strokes), default=0), self._room)

        if whole := around(strokes):
            yield from self._view(whole, number, strokes)
            return
        groups: list[list[_Stroke]] = []
        for stroke in strokes:
            if groups and around([*groups[-1], stroke]):
                groups[-1].append(stroke)
            else:
                groups.append([stroke])
        for group in groups:
            first, window = group[0], around(group)
            *folds, last = [window] if window else _folds(text, first.start, first.end, self._room)
            silent = first._replace(mark=Mark(first.mark.span, first.mark.style))
            for fold in folds:
                yield from self._view(fold, number, [silent])
            yield from self._view(last, number, group)

    def _view(self, window: _Window, number: int, strokes: Sequence[_Stroke]) -> Iterator[str]:
        yield f"{self._gutter(number)} {window}".rstrip()
        for row in _rows(strokes):
            _, style, label, details = row[-1].mark
            underline = ""
            for start, end, _ in row:
                length = max(window.column(end) - window.column(start), 1)
                underline = (
                    underline.ljust(window.column(start)) + _STROKES.get(style, "^") * length
                )
            indent = len(underline) - len(underline.lstrip())
            if len(underline) + 1 + width(label) <= self._room:
                underline, label = f"{underline} {label}".rstrip(), ""
            elif f'"{label}"' in str(window):  # not worth a line, since it stands just above
                label = ""
            yield f"{self._gutter()} {' ' * indent}{self._paint(style, underline[indent:])}"
            yield from self._remarks([label] if label else [], style, indent)
            yield from self._remarks(details, "", indent)

    def _remarks(self, texts: Sequence[str], style: str, indent: int) -> Iterator[str]:
        """Under their underline, or as near as there is room."""
        indent = max(min(indent, self._room - max(map(width, texts), default=0)), 0)
        for text in texts:
            for line in wrapped(text, self._room - indent, 4):
                yield f"{self._gutter()} {' ' * indent}{self._paint(style, line)}"
