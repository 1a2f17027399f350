"""Help with `% muc-lint:` comments: writing the one that names data, and completing them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence

from lsprotocol import types

from muc_grammar.syntax.directives import written
from muc_grammar.text.problems import ERRORS, WARNINGS
from muc_grammar.text.source import Source, Span
from muc_lint.findings import Edit, Mend
from muc_lint.lsp.state.documents import Documents
from muc_lint.lsp.state.models import TrackedModel
from muc_lint.project.file_kinds import is_data_name

Kind = types.CompletionItemKind

_OPENING = re.compile(r"(?:%|/\*)\s*muc-lint\s*:")
_FILE = re.compile(
    r"""\b(?:data|solution)\s*=\s*(?:(?:"[^"]*"|[^\s,"]+)\s*,\s*)*(?P<typed>"[^"]*|[^\s,"]*)$"""
)
_CODE = re.compile(r"\bignore\s*\[[^]]*?(?P<typed>[\w-]*)$")
_WORD = re.compile(r"(?P<typed>[\w-]*)$")
_DIRECTIVES = {
    "data=": "the data files to check this model with",
    "solution=": "a file of values that must stay a solution",
    "hard": "this constraint is never blamed, or changed by a fix",
    "ignore": "say nothing of this item; `ignore[code]` for some codes only",
    "expect-unsat": "this model is meant to have no solution",
}


def naming(model: TrackedModel, data_sets: Sequence[Sequence[str]], documents: Documents) -> Mend:
    path = model.instance.path
    lines = [written("data", path, files) for files in data_sets]
    line_end = re.search(r"\r\n?|\n", documents.text(path) or "")
    text = "".join(line + (line_end[0] if line_end else "\n") for line in lines)
    title = (
        f"Write `{lines[0]}`"
        if len(lines) == 1
        else f"Write a `data=` line for each of the {len(lines)} data sets"
    )
    return Mend(title, (Edit(Span(path, 1, 1, 1, 1), text),))


def offers(model: TrackedModel, documents: Documents) -> Iterator[Mend]:
    candidates = [(file,) for file in model.check.candidates]
    # A longer menu is no help, and the picker has them all.
    yield from (naming(model, [files], documents) for files in candidates[:12])
    if len(candidates) > 1:
        yield naming(model, candidates, documents)


def completions(
    source: Source, offset: int, documents: Documents
) -> list[types.CompletionItem] | None:
    """None unless the offset is in a directive."""
    line = source.text[source.offset(source.position(offset)[0], 1) : offset]
    opening = _OPENING.search(line)
    if opening is None or "*/" in line[opening.end() :]:
        return None
    entries: Iterator[tuple[str, str, Kind, str | None]]
    if match := _FILE.search(line, opening.end()):
        is_closed = source.text.startswith('"', offset)
        entries = _files(os.path.dirname(source.path), match["typed"], is_closed)
    elif match := _CODE.search(line, opening.end()):
        entries = ((code, code, Kind.Value, None) for code in ERRORS + WARNINGS)
    else:
        match = _WORD.search(line, opening.end())
        entries = ((word, word, Kind.Keyword, about) for word, about in _DIRECTIVES.items())
    assert match
    typed = documents.range(source.span(offset - len(match["typed"]), offset))
    return [
        types.CompletionItem(
            label,
            kind=documents.client.kind(kind, Kind.File),
            detail=detail,
            filter_text=text if match["typed"].startswith('"') else label,
            text_edit=types.TextEdit(typed, text),
        )
        for label, text, kind, detail in entries
    ]


def _files(folder: str, typed: str, is_closed: bool) -> Iterator[tuple[str, str, Kind, None]]:
    stem = typed.lstrip('"')
    stem = stem[: stem.rfind("/") + 1]
    try:
        entries = sorted(os.scandir(os.path.join(folder, stem)), key=lambda entry: entry.name)
    except (OSError, ValueError):
        return
    for entry in entries:
        is_folder = entry.is_dir()
        if not entry.name.startswith(".") and (is_folder or is_data_name(entry.name)):
            text = name = f"{stem}{entry.name}{'/' if is_folder else ''}"
            if typed.startswith('"') or re.search(r"[\s,]", name):
                text = f'"{name}' if is_folder or is_closed else f'"{name}"'
            yield name, text, Kind.Folder if is_folder else Kind.File, None
