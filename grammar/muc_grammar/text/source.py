"""Files as people save them: decoding, writing back, and places in the text."""

from __future__ import annotations

import codecs
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

from muc_grammar.text import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Span(NamedTuple):
    """Lines and columns count from 1, in code points. The end is exclusive."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int

    def contains(self, inner: Span) -> bool:
        return self.path == inner.path and self[1:3] <= inner[1:3] and inner[3:] <= self[3:]

    def shares_a_line(self, other: Span) -> bool:
        return (
            self.path == other.path and self.line <= other.end_line and other.line <= self.end_line
        )


class UnreadableError(Exception):
    """A file cannot be read as text. The message says why."""

    def __init__(self, path: str, reason: str) -> None:
        super().__init__(reason)
        self.path = path


class Source:
    """`text` keeps its line ends, so that `encode` gives back the file's own bytes."""

    def __init__(self, path: str, text: str, encoding: str = "utf-8", mark: bytes = b"") -> None:
        self.path = path
        self.text = text
        self.encoding = encoding
        self._mark = mark
        self._line_starts: list[int] | None = None

    @staticmethod
    def decode(path: str, data: bytes) -> Source:
        if len(data) > limits.FILE_BYTES:
            raise UnreadableError(
                path, f"it is larger than the limit of {limits.FILE_BYTES >> 20} MB"
            )
        mark, encoding = next((m for m in _MARKS if data.startswith(m[0])), (b"", _guess(data)))
        body = data[len(mark) :]
        # Latin-1 reads the five bytes that Windows-1252 leaves undefined.
        for candidate in (encoding, "cp1252", "latin-1") if encoding == "utf-8" else (encoding,):
            try:
                return Source(path, body.decode(candidate), candidate, mark)
            except UnicodeDecodeError:
                continue
        raise UnreadableError(path, f"it starts as {encoding.upper()}, but is not valid as that")

    def encode(self) -> bytes:
        return self._mark + self.text.encode(self.encoding, "surrogatepass")

    def with_text(self, text: str) -> Source:
        return Source(self.path, text, self.encoding, self._mark)

    @property
    def line_starts(self) -> list[int]:
        """Only CR and LF end a line. `str.splitlines` would also split on form feeds."""
        if self._line_starts is None:
            # Each kind of line end becomes "\n" in place, which is far quicker than a search.
            lines = self.text.replace("\r\n", " \n").replace("\r", "\n").split("\n")
            self._line_starts = list(accumulate([len(line) + 1 for line in lines[:-1]], initial=0))
        return self._line_starts

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def offset(self, line: int, column: int) -> int:
        return self.line_starts[line - 1] + column - 1

    def span(self, start: int, end: int) -> Span:
        return Span(self.path, *self.position(start), *self.position(end))

    def text_at(self, span: Span) -> str:
        return self.text[slice(*self.offsets(span))]

    def offsets(self, span: Span) -> tuple[int, int]:
        return self.offset(span.line, span.column), self.offset(span.end_line, span.end_column)

    def line(self, number: int) -> str:
        starts = self.line_starts
        end = starts[number] if number < len(starts) else len(self.text)
        return self.text[starts[number - 1] : end].rstrip("\r\n")


def _guess(data: bytes) -> str:
    """UTF-16 without a mark shows as zero bytes in every other place."""
    head = data[:200]
    if head[1::2].count(0) > len(head) / 4 and head[:1] != b"\0":
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4 and head[1:2] != b"\0":
        return "utf-16-be"
    return "utf-8"


def read_bytes(path: str) -> bytes:
    """The content of a file, decompressed, and cut off just past the size limit."""
    suffix = path.rpartition(".")[2].lower()
    try:
        with open(path, "rb") as file:
            if suffix in ("gz", "xz", "lzma"):
                from muc_grammar.text.compression import decompress

                return decompress(file, suffix)
            head = file.read(1 << 16)
            return head if len(head) < 1 << 16 else head + file.read(limits.FILE_BYTES)
    except (OSError, ValueError) as error:
        raise UnreadableError(path, getattr(error, "strerror", None) or str(error)) from None


def read_source(path: str) -> Source:
    return Source.decode(path, read_bytes(path))
