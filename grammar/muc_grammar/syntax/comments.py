"""People name a constraint in a comment: above it, or at the end of its line."""

from __future__ import annotations

import re

from muc_grammar.text.source import Source, Span

_TRAILING = re.compile(r"[\s;,)\]/\\]*(?:endif[\s;)]*)*(?:%+(.*)|/\*+(.*?)\*+/\s*)")
_WHOLE_LINE = re.compile(r"\s*(?:%+(.*)|/\*+(.*?)\*+/\s*)")
_RULER = re.compile(r"([-=*#~_+%/<>])\1{2}")
_CODE = re.compile(
    r";\s*(%|$)|/\\|\\/|^(forall|exists|sum)\s*\(|^constraint .*[=<>(]|\w\[.*[=<>]|[=<>] *\w+\[|\($"
)
_HEADING = re.compile(
    r"((the|all|model|hard|soft|main|basic|other|problem)\s+)*(constraints?|rules|restric\w+"
    r"|contraintes?|vincoli|model|variables|parameters)\W*\d*\W*",
    re.IGNORECASE,
)
_NUMBERING = re.compile(
    r"^((constraint|rule|restricci.n|[cr])\s*)?\(?\d+[.):-]+\s+|^constraint:\s*", re.I
)


def name_in_comments(source: Source, item: Span, site: Span) -> str | None:
    """That of the constraint at `site` itself, or else that of its item."""
    is_first = not source.line(item.line)[: item.column - 1].strip()
    head = source.line(item.line).partition("%")[2] if item.line < site.line else ""
    blocks = [
        _trailing(source, site),
        _above(source, site.line) if site.line > item.line else [],
        _above(source, item.line) if is_first else [],
        [head],
        _trailing(source, item) if item.line == item.end_line else [],
    ]
    return next(filter(None, map(_as_name, blocks)), None)


def _trailing(source: Source, span: Span) -> list[str]:
    found = _TRAILING.fullmatch(source.line(span.end_line), span.end_column - 1)
    return [found[1] or found[2] or ""] if found else []


def _above(source: Source, line: int) -> list[str]:
    block: list[str] = []
    while line > 1 and (found := _WHOLE_LINE.fullmatch(source.line(line := line - 1))):
        block.insert(0, found[1] or found[2] or "")
    return block


def _as_name(block: list[str]) -> str:
    """The first sentence of the last paragraph. What stands between two rulers is a heading."""
    lines = [text for line in block if not (text := line.strip()).startswith("muc-lint")]
    if lines and not re.search(r"[^\W\d_]", lines[-1]):
        return ""
    words: list[str] = []
    for text in lines:
        is_prose = re.search(r"[^\W\d_]{2}", text) and not (
            _RULER.search(text) or _CODE.search(text)
        )
        words = [*words, text] if is_prose and not _HEADING.fullmatch(text) else []
    name = re.split(r"(?<=\w{3})[.!?](?:\s|$)", _NUMBERING.sub("", " ".join(words)))[0].strip(" :.")
    return name if len(name) <= 60 else f"{name[:58].rpartition(' ')[0] or name[:57]}..."
